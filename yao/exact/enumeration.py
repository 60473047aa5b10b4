"""Enumerates all outcomes of random choices, by running the code once for each.

The code is an adversary that calls ``stage.choose``, or an algorithm that calls ``view.choose``. A
run takes the first option at each new choice. Every other option is left to a later run, which
replays this one up to that choice.

Those later runs are charged to the budget as soon as they are known, and the ones that branch off
earliest are made first. So a list that is too long is refused after a few hundred runs.
"""

import heapq
import itertools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, NoReturn, TypeVar

from adversary import is_built_in
from hardpack import Adversary, Distribution, Item, Refusal
from hardpack.game.adversary_runner import AdversaryRunner
from hardpack.game.choices import Odds, Pick
from hardpack.game.stage import StageSources
from hardpack.plugins.exact_runs import Unrepeatable, repeatable_adversary
from hardpack.progress import working
from yao.exact.state_graph import MAX_STATES, StateBudget

T = TypeVar("T")

# Some runs are repeated, to detect hidden randomness: about _TARGET_REPEATS, evenly spaced.
_MIN_REPEATS, _TARGET_REPEATS, _MAX_STRIDE = 32, 256, 17


class Adaptivity(Refusal):
    """The adversary is adaptive (it reads what is held), so it has no fixed list of sequences."""


class _Choice(NamedTuple):
    options: Sequence[int]  # those of positive probability
    odds: Odds
    steps_before: int
    taken: int  # an index into options


def possible_options(count: int, odds: Odds) -> Sequence[int]:
    return range(count) if odds is None else [i for i in range(count) if odds[i]]


class Run(Generic[T]):
    """One run of the code. It starts with the ``steps`` and ``choices`` that it must repeat.

    A step is what the caller records for each item. Call ``next_step`` for every one.
    """

    def __init__(
        self, steps: list[T], choices: list[_Choice], spend: Callable[[int], None]
    ) -> None:
        self.steps, self.choices, self._spend = steps, choices, spend
        self._step_count = self._choice_count = 0
        self._has_diverged = False

    def pick(self, count: int, odds: Odds, nonzeros: int = 0) -> int:
        """Choose an option. ``nonzeros``, the weights offered so far, sets a replay's cost."""
        options = possible_options(count, odds)
        if self._choice_count == len(self.choices):
            # Repeated steps are charged at half the rate, as they add nothing to memory.
            repeat_cost = cost(max(self._step_count, self._choice_count), nonzeros) // 2
            self._spend(1 + (len(options) - 1) * (1 + repeat_cost))
            self.choices.append(_Choice(options, odds, self._step_count, taken=0))
        choice = self.choices[self._choice_count]
        if choice[:3] != (options, odds, self._step_count):
            self._has_diverged = True  # remembered, in case the code catches the error
            raise Unrepeatable
        self._choice_count += 1
        return options[choice.taken]

    def next_step(self) -> T | None:
        """The step that is being repeated, or None if it is new and must be added to ``steps``."""
        self._step_count += 1
        return self.steps[self._step_count - 1] if self._step_count <= len(self.steps) else None

    def check_finished(self) -> None:
        self._spend(0)  # raises the budget's error again, if the code caught it
        is_short = self._choice_count < len(self.choices) or self._step_count < len(self.steps)
        if is_short or self._has_diverged:
            raise Unrepeatable

    def taken(self, from_step: int = 0) -> tuple[int, ...]:
        """The options of the choices that were made after ``from_step`` steps, or later."""
        return tuple(c.options[c.taken] for c in self.choices if c.steps_before >= from_step)

    def probability(self, from_step: int = 0) -> Fraction:
        """The probability of this run's choices, ignoring those before step ``from_step``."""
        numerator, denominator = 1, 1
        for options, odds, steps_before, taken in reversed(self.choices):
            if steps_before < from_step:
                break
            part, whole = odds[options[taken]].as_integer_ratio() if odds else (1, len(options))
            numerator, denominator = numerator * part, denominator * whole
        return Fraction(numerator, denominator)


def every_run(spend: Callable[[int], None] = lambda amount: None) -> Iterator[Run[T]]:
    """Yield a Run for each outcome. The caller must finish each before asking for the next."""
    # Each entry: the index of a choice, a tie-break, a run that made the choice, an option to try.
    waiting: list[tuple[int, int, Run[T], int]] = []
    run, tie_breaks = Run[T]([], [], spend), itertools.count()
    while True:
        repeated = len(run.choices)
        yield run
        run.check_finished()
        for index in range(repeated, len(run.choices)):
            if len(run.choices[index].options) > 1:
                heapq.heappush(waiting, (index, next(tie_breaks), run, 1))
        if not waiting:
            return
        index, tie_break, earlier, option = heapq.heappop(waiting)
        choice = earlier.choices[index]._replace(taken=option)
        if option + 1 < len(choice.options):
            heapq.heappush(waiting, (index, tie_break, earlier, option + 1))
        run = Run(earlier.steps[: choice.steps_before], [*earlier.choices[:index], choice], spend)


def all_runs(procedure: Callable[[Pick], T]) -> Iterator[tuple[T, Fraction]]:
    """Each result of ``procedure(pick)``, with its probability.

    >>> [(total, str(p)) for total, p in all_runs(lambda pick: pick(2, None) and 1 + pick(2, None))]
    [(0, '1/2'), (1, '1/4'), (2, '1/4')]
    """
    runs: Iterator[Run[None]] = every_run()
    return ((procedure(run.pick), run.probability()) for run in runs)


def cost(items: int, nonzeros: int) -> int:
    """The budget for generating these items. An item takes about as long as visiting a state."""
    return items + nonzeros // 16


def is_same(first: Item, second: Item) -> bool:
    """Whether the items are equal apart from their ids. Avoids slow comparisons of fractions."""
    ours, theirs = first.vector, second.vector
    is_uniform = len(ours.weights) == len(theirs.weights) == 1
    return (
        ours.packed == theirs.packed
        and (ours.peak == theirs.peak if is_uniform else ours.weights == theirs.weights)
        and (first.value is second.value or first.value == second.value)
        and first.name == second.name
        and first.covers == second.covers
    )


def enumerate_adversary(adversary: Adversary, max_states: int = MAX_STATES) -> Distribution:
    """All the adversary's sequences, with their probabilities.

    >>> from adversary import NoSlack
    >>> enumerate_adversary(NoSlack(2)).probabilities
    (Fraction(1, 2), Fraction(1, 2))
    """
    with repeatable_adversary(adversary) as repeatable:
        opponent = repeatable.adversary
        if isinstance(opponent, Distribution):
            return opponent
        if (size := opponent.size()) and size.outcomes:
            StateBudget(max_states).spend(size.outcomes * cost(size.items, size.nonzeros))
        sequences, odds = list_sequences(opponent, max_states, repeat=not is_built_in(opponent))
    listed = Distribution(
        sequences, odds, opponent.objective, slack=opponent.slack, name=opponent.name
    )
    listed.assumes = repeatable.assumes
    return listed.set_promised_k(opponent.promised_k)


def list_sequences(
    adversary: Adversary, max_states: int, repeat: bool
) -> tuple[list[list[Item]], list[Fraction]]:
    """The sequences in the order of their choices, and their probabilities."""
    spend, runs = StateBudget(max_states).spend, list[tuple[Run[Item], Fraction]]()
    distinct: dict[object, Item] = {}  # equal items are stored once

    def refuse_rng() -> NoReturn:
        reason = (
            "it draws from stage.rng; only stage.choose can be enumerated, so sample it instead"
        )
        raise Refusal(f"cannot enumerate {adversary.name}: {reason}")

    def refuse_looking() -> NoReturn:
        raise Adaptivity(
            f"cannot enumerate {adversary.name}: it looks at what the algorithm holds, so it is no "
            "distribution; hardpack prove follows every reply, and gives its bound for "
            "deterministic algorithms"
        )

    def make(run: Run[Item]) -> None:
        def pick(count: int, odds: Odds) -> int:
            return run.pick(count, odds, offers.evidence.nonzeros)

        sources = StageSources(pick, refuse_rng, refuse_looking)
        offers = AdversaryRunner(
            adversary, sources, f"adversary {adversary.name}", keep_weights=False
        )
        for item in offers:
            if (earlier := run.next_step()) is None:
                spend(cost(1, item.vector.sparsity))
                key = item.vector, item.value.as_integer_ratio(), item.name, item.covers, item.id
                run.steps.append(distinct.setdefault(key, item))
            elif not is_same(item, earlier):
                raise Unrepeatable

    with working("listing sequences", 1) as advance:
        run: Run[Item]
        for run in every_run(spend):
            make(run)
            runs.append((run, probability := run.probability()))
            advance(probability.numerator / probability.denominator)
    runs.sort(key=lambda entry: [choice.taken for choice in entry[0].choices])
    stride = min(len(runs) // _TARGET_REPEATS | 1, _MAX_STRIDE)
    for run, _ in runs[::stride] * max(1, _MIN_REPEATS // len(runs)) if repeat else ():
        make(again := Run(run.steps.copy(), run.choices.copy(), spend))
        again.check_finished()
        if len(again.steps) > len(run.steps) or len(again.choices) > len(run.choices):
            raise Unrepeatable
    return [run.steps for run, _ in runs], [probability for _, probability in runs]
