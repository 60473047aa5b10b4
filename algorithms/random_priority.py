"""A randomized baseline that ignores values."""

from hardpack import Decision, Item, View, accept, discard


class RandomPriority:
    """Wins when its random rank beats every blocker's."""

    def __init__(self) -> None:
        self._rank: dict[int, float] = {}

    def decide(self, item: Item, view: View) -> Decision:
        rank = self._rank[item.id] = view.rng.random()
        blockers = view.blockers(item)
        if all(rank > self._rank[i] for i in blockers) and view.fits(item, without=blockers):
            return accept(dispose=blockers)
        return discard()
