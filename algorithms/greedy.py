"""The algorithm that never uses free disposal."""

from hardpack import Decision, Item, View, accept, discard


def greedy(item: Item, view: View) -> Decision:
    """Takes what fits, and never disposes."""
    return accept() if view.fits(item) else discard()
