"""Listing an adversary's sequences, by running it once for each way its choices can fall.

A choice shows that other runs must follow, and how they start. They are paid for at once, and
those that branch off earliest are made first. So a list that cannot fit the limit is refused
after a few hundred runs, on a count and not on a guess.
"""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, NoReturn

from hardpack import Adversary, Item, Refusal
from hardpack.game.adversary_runner import AdversaryRunner
from hardpack.game.choices import Odds
from hardpack.game.stage import Chance
from hardpack.progress import working
from yao.exact.replay import UNREPEATABLE
from yao.exact.state_graph import StateBudget

# Chance that cannot be watched would go unnoticed in a single pass, so some runs are repeated.
_LEAST_REPEATS, _ENOUGH_REPEATS, _WIDEST_STRIDE = 32, 256, 17
_USES_RNG = "it draws from stage.rng; only stage.choose can be enumerated"
_LOOKS = (
    "it looks at what the algorithm holds, so it is no distribution; hardpack prove follows "
    "every reply, and gives its bound for deterministic algorithms"
)


class Adaptivity(Refusal):
    """The adversary looks at what is held, so it has no list of sequences."""


class _Choice(NamedTuple):
    options: Sequence[int]  # those of positive probability
    odds: Odds
    items_before: int
    taken: int  # a place in options


class _Run(NamedTuple):
    items: list[Item]
    choices: list[_Choice]


def cost(items: int, nonzeros: int) -> int:
    """Making an item takes about as long as visiting a state."""
    return items + nonzeros // 16


def is_same(first: Item, second: Item) -> bool:
    """Equality apart from ids, which spares the slow comparison of fractions where it can."""
    ours, theirs = first.vector, second.vector
    is_even = len(ours.weights) == len(theirs.weights) == 1
    return (
        ours.packed == theirs.packed
        and (ours.peak == theirs.peak if is_even else ours.weights == theirs.weights)
        and (first.value is second.value or first.value == second.value)
        and first.name == second.name
        and first.covers == second.covers
    )


def list_sequences(
    adversary: Adversary, max_states: int, repeat: bool
) -> tuple[list[list[Item]], list[Fraction]]:
    """The sequences in the order of their choices, and their probabilities."""
    lister, runs = _Lister(adversary, max_states), []
    with working("listing sequences", 1) as advance:
        run: _Run | None = lister.run(_Run([], []))
        while run:
            runs.append(([choice.taken for choice in run.choices], run, odds := _probability(run)))
            advance(odds.numerator / odds.denominator)
            run = lister.next_run()
    runs.sort(key=lambda entry: entry[0])
    if repeat:
        stride = min(len(runs) // _ENOUGH_REPEATS | 1, _WIDEST_STRIDE)
        for _, run, _ in runs[::stride] * max(1, _LEAST_REPEATS // len(runs)):
            lister.run(run, is_whole=True)
    return [run.items for _, run, _ in runs], [probability for _, _, probability in runs]


def _probability(run: _Run) -> Fraction:
    top, bottom = 1, 1
    for options, odds, _, taken in run.choices:
        part, whole = odds[options[taken]].as_integer_ratio() if odds else (1, len(options))
        top, bottom = top * part, bottom * whole
    return Fraction(top, bottom)


class _Lister:
    def __init__(self, adversary: Adversary, max_states: int) -> None:
        self._adversary, self._allowance = adversary, StateBudget(max_states)
        self._distinct: dict[object, Item] = {}
        # The number of a choice, a tie-break, a run that made the choice, and the option to try.
        self._waiting: list[tuple[int, int, _Run, int]] = []
        self._count = 0

    def next_run(self) -> _Run | None:
        if not self._waiting:
            return None
        number, order, earlier, option = heapq.heappop(self._waiting)
        options, odds, before, _ = earlier.choices[number]
        if option + 1 < len(options):
            heapq.heappush(self._waiting, (number, order, earlier, option + 1))
        choices = [*earlier.choices[:number], _Choice(options, odds, before, option)]
        return self.run(_Run(earlier.items[:before], choices))

    def run(self, start: _Run, is_whole: bool = False) -> _Run:
        """Repeat ``start``, and extend it by first options, unless it is whole."""
        (items, choices), name = start, self._adversary.name
        known, made, spend = len(items), 0, self._allowance.spend

        def pick(count: int, odds: Odds) -> int:
            nonlocal made
            options = range(count) if odds is None else [i for i in range(count) if odds[i]]
            arrived = len(dealer.evidence.items)
            if made == len(choices) and not is_whole:
                # Half price for a repeated start, which adds nothing to memory or to the search.
                again = cost(max(arrived, made), dealer.evidence.nonzeros) // 2
                spend(1 + (len(options) - 1) * (1 + again))
                choices.append(_Choice(options, odds, arrived, 0))
                if len(options) > 1:
                    self._count += 1
                    heapq.heappush(self._waiting, (made, self._count, start, 1))
            elif made == len(choices) or choices[made][:3] != (options, odds, arrived):
                self._unrepeatable()
            made += 1
            return options[choices[made - 1].taken]

        chance = Chance(
            pick,
            partial(self._refuse, Refusal, _USES_RNG),
            partial(self._refuse, Adaptivity, _LOOKS),
        )
        dealer = AdversaryRunner(self._adversary, chance, f"adversary {name}", keep_weights=False)
        for item in dealer:
            if item.id < known:
                if not is_same(item, items[item.id]):
                    self._unrepeatable()
            elif not is_whole:
                spend(cost(1, item.vector.sparsity))
                key = item.vector, item.value.as_integer_ratio(), item.name, item.covers, item.id
                items.append(self._distinct.setdefault(key, item))
            else:
                self._unrepeatable()
        if made < len(choices) or len(dealer.evidence.items) < known:
            self._unrepeatable()
        return start

    def _refuse(self, kind: type[Refusal], reason: str) -> NoReturn:
        raise kind(f"cannot enumerate {self._adversary.name}: {reason}")

    def _unrepeatable(self) -> NoReturn:
        self._refuse(Refusal, UNREPEATABLE)
