"""Every way in which a procedure's choices can fall, found by running it again and again."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

from hardpack.errors import InputError
from hardpack.game.choices import Odds
from hardpack.rationals import ONE

T = TypeVar("T")
Pick: TypeAlias = Callable[[int, Odds], int]

UNREPEATABLE = (
    "it acts differently on the same choices; draw all its randomness from stage.choose, "
    "and keep no state between games"
)


class _Script:
    """The choices of one run. Each is a place among the options of positive probability."""

    def __init__(self) -> None:
        self._choices: list[tuple[int, Sequence[int]]] = []
        self._made = 0
        self._share, self._ways = ONE, 1  # uniform choices stay out of the slow Fraction

    @property
    def probability(self) -> Fraction:
        return self._share / self._ways

    def pick(self, count: int, odds: Odds) -> int:
        options = range(count) if odds is None else [i for i in range(count) if odds[i]]
        if self._made == len(self._choices):
            self._choices.append((0, options))
        place, expected = self._choices[self._made]
        if options != expected:
            raise InputError(UNREPEATABLE)
        self._made += 1
        if odds is None:
            self._ways *= count
        else:
            self._share *= odds[options[place]]
        return options[place]

    def advance(self) -> bool:
        """Move on to the next run, if there is one."""
        if self._made != len(self._choices):
            raise InputError(UNREPEATABLE)
        self._made, self._share, self._ways = 0, ONE, 1
        while self._choices:
            place, options = self._choices.pop()
            if place + 1 < len(options):
                self._choices.append((place + 1, options))
                return True
        return False


def all_runs(run: Callable[[Pick], T]) -> Iterator[tuple[T, Fraction]]:
    """Each result of ``run(pick)``, with its probability.

    >>> [(total, str(p)) for total, p in all_runs(lambda pick: pick(2, None) and 1 + pick(2, None))]
    [(0, '1/2'), (1, '1/4'), (2, '1/4')]
    """
    script = _Script()
    while True:
        result = run(script.pick)
        yield result, script.probability
        if not script.advance():
            return
