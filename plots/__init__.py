"""Figures for print. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from plots import backend  # noqa: F401  (it must come before any other import of matplotlib)
from plots.best_bounds import plot_bounds
from plots.canvas import save_figure
from plots.conflicts import plot_conflicts
from plots.lemmas import plot_kept, plot_threshold
from plots.proof_trees import plot_proof
from plots.ratios import plot_ratios

__all__ = [
    "plot_bounds",
    "plot_conflicts",
    "plot_kept",
    "plot_proof",
    "plot_ratios",
    "plot_threshold",
    "save_figure",
]
