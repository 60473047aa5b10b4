"""Exact bounds: the game's states, best responses, linear programs and proof files."""
