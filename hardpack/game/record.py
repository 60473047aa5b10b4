"""The record of a finished game."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from hardpack.display import Displayable, ResultTable, id_list, trust_notes, with_decimals
from hardpack.errors import InputError
from hardpack.game.decisions import Decision
from hardpack.game.result_rows import items_text, optimum_rows, ratio_mark, ratio_text
from hardpack.model.items import Item
from hardpack.model.objectives import Objective
from hardpack.offline.certificates import Optimum
from hardpack.rationals import Ratio, number_text, ratio_of


@dataclass(frozen=True)
class Game(Displayable):
    """What happened, and what is known of the optimum.

    ``alg`` is the value of the items ``held`` at the end. ``k`` is the most non-zero weights in
    any item. The algorithm had a capacity of ``1 + augment``; OPT always has 1. A ``streamed``
    game did not keep its items' weights. ``assumes`` lists the unchecked assumptions behind the
    results. ``revealed`` has a pair for each time that the adversary added to its packing for OPT
    (``stage.witness``): the number of items that had arrived, and the ids added.
    """

    adversary: str
    algorithm: str
    seed: int
    k: int
    slack: Fraction
    augment: Fraction
    objective: Objective
    items: tuple[Item, ...] = field(repr=False)
    decisions: tuple[Decision, ...] = field(repr=False)
    phase_starts: tuple[int, ...] = field(repr=False)
    held: tuple[int, ...]
    alg: Fraction
    optimum: Optimum
    adaptive: bool
    random_adversary: bool
    random_algorithm: bool
    streamed: bool
    assumes: tuple[str, ...] = ()
    revealed: tuple[tuple[int, tuple[int, ...]], ...] = field(default=(), repr=False)
    stopped_at: int | None = None  # the item at which an interactive player quit
    promised_k: int | None = field(default=None, repr=False)  # the k told to the algorithm

    @property
    def opt(self) -> Fraction:
        """The value of the best packing found; ``optimum`` says whether it is the best."""
        return self.optimum.value

    @property
    def ratio(self) -> Ratio:
        """``opt / alg``, a lower bound on the true ratio; ``math.inf`` if unbounded."""
        return ratio_of(self.opt, self.alg)

    @property
    def ratio_upper(self) -> Ratio | None:
        upper = self.optimum.upper
        return None if upper is None else ratio_of(upper, self.alg)

    def holdings(self) -> Iterator[set[int]]:
        """Yield the held ids after each move. It is the same set each time, changed in place."""
        held: set[int] = set()
        for index, decision in enumerate(self.decisions):
            held.difference_update(decision.dispose)
            if decision.accept:
                held.add(index)
            yield held

    def weighted_items(self) -> tuple[Item, ...]:
        """All the items. Raises InputError if their weights were not kept."""
        if self.streamed:
            raise InputError("this game was streamed; play it with record=True to keep its weights")
        return self.items

    def _tables(self) -> list[ResultTable]:
        held = items_text(self.items, self.held)
        has_ratio = self.stopped_at is None or self.alg  # a player who left at once has not lost
        ratio = (ratio_text(self.alg, self.optimum), ratio_mark(self.optimum))
        rows = [
            ("ALG", with_decimals(self.alg), f"certified: it holds {held}"),
            *optimum_rows(self.items, self.optimum),
            ("ratio", *(ratio if has_ratio else ("-", ""))),
        ]
        title = f"{self.algorithm} against {self.adversary}: k = {self.k}, seed {self.seed}"
        return [ResultTable(rows=rows, title=title, notes=self._notes([self]))]

    @classmethod
    def _tables_of_list(cls, results: Sequence["Game"]) -> list[ResultTable]:
        """Games on one instance, which share their OPT."""
        items, optimum = results[0].items, results[0].optimum
        header = ("algorithm", "ALG (certified)", f"ratio ({ratio_mark(optimum)})", "held")
        rows = [
            (g.algorithm, with_decimals(g.alg), ratio_text(g.alg, optimum), id_list(g.held, most=2))
            for g in results
        ]
        below = ResultTable(rows=optimum_rows(items, optimum), notes=cls._notes(results))
        return [ResultTable(header, rows), below]

    @staticmethod
    def _notes(games: Sequence["Game"]) -> list[str]:
        notes = []
        if games[0].augment:
            notes.append(
                "Bi-criteria result: the algorithm could exceed each capacity by "
                f"{number_text(games[0].augment, 'up')}; OPT could not."
            )
        for game in games:
            name = game.algorithm
            if game.random_algorithm:
                notes.append(f"{name} is randomized: this is one run, and not its expected ratio.")
            notes += trust_notes(game.assumes, name if len(games) > 1 else "")
        return notes
