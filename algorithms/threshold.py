"""The usual preemptive baseline."""

from hardpack import Decision, Item, View, accept, discard


def threshold(item: Item, view: View, factor: int = 2) -> Decision:
    """Swaps when the gain beats twice the loss."""
    blockers = view.blockers(item)
    if view.marginal(item) > factor * view.loss(blockers) and view.fits(item, without=blockers):
        return accept(dispose=blockers)
    return discard()
