"""Estimates by sampling: running trials in parallel, and confidence intervals."""
