"""The referee, what it offers to algorithms and adversaries, and the record of a game."""
