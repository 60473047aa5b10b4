"""The best response to the distributions `phased`, `compact`, `graded` and `no-slack`."""

from hardpack import Decision, Item, View, accept, discard


def newest(item: Item, view: View) -> Decision:
    """Always accepts, and disposes of the blockers.

    Blockers are the held items on a dimension that would overflow. If it is enough to dispose of
    those that conflict with the item on their own, the others stay. This matters on `no-slack`,
    where the items worth keeping have a tiny weight on every dimension still in use, and so are
    always blockers. Disposing of them would leave ALG = 1.
    """
    if item.vector.oversized and item.vector.heaviest > view.capacity:
        return discard()
    blockers = view.blockers(item)
    if len(blockers) > 1:
        conflicting = [i for i in blockers if item.conflicts(view.held[i])]
        if len(conflicting) < len(blockers) and view.fits(item, without=conflicting):
            return accept(dispose=conflicting)
    return accept(dispose=blockers)
