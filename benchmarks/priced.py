"""`priced` beside the other algorithms: its speed on crowded dimensions, and its usual ratio."""

import itertools
import random
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from pathlib import Path

import algorithms
from benchmarks.measure import Row, least_seconds, tenfold_growth
from hardpack import InputError, Instance, Item, compare, play, read_instance

_SIZES = (0, 100_000, 1_000_000)
_DATA = Path(__file__).parents[2] / "shared" / "data"
_OR_LIBRARY = ("mknap1.txt", "mknap2.txt", "mknapcb1.txt")
_COMPARED = ("greedy", "threshold", "fractional", "priced")
# The value of item i, given a random number from 1 to 100.
_VALUES = {
    "rising": lambda i, r: r * (1 + i // 100),
    "doubling every 500 items": lambda i, r: r << i // 500,
    "rising at every item": lambda i, r: i + 1,
}


def crowded(count: int, values: str, slack: str) -> Instance:
    """Items on the same 4 dimensions, with room for about 200. Their true slack is 99/100."""
    rng, weights = random.Random(0), [Fraction(n, 10_000) for n in range(1, 101)]
    items = (
        Item(
            {dim: rng.choice(weights) for dim in range(4)}, _VALUES[values](i, rng.randint(1, 100))
        )
        for i in range(count)
    )
    return Instance(items, slack=slack)


def _game(instance: Instance, name: str) -> None:
    play(instance, algorithms.load(name), time_limit=0)


def speed() -> Iterator[Row]:
    for values in _VALUES:
        for slack in ("1/4", "99/100"):
            instance = crowded(100_000, values, slack)
            names = ("greedy", "priced", "fractional")
            greedy, priced = least_seconds(3, *(partial(_game, instance, n) for n in names[:2]))
            [fractional] = least_seconds(1, partial(_game, instance, names[2]))
            yield Row(
                f"100,000 crowded items, values {values}, slack {instance.slack}",
                f"priced: {priced:.2f} s",
                f"greedy: {greedy:.2f} s; fractional: {fractional / greedy:.0f} times as long",
                f"{priced / greedy:.1f} times as long",
                "at most 6",
                priced <= 6 * greedy,
            )


def scaling() -> Iterator[Row]:
    for slack in ("1/4", "99/100"):
        work = f"priced, {_SIZES[2]:,} crowded items, values rising, slack {slack}"
        commands = [("-m", __name__, str(count), slack) for count in _SIZES]
        yield tenfold_growth(work, _SIZES[1], commands)


def or_library() -> Iterator[Row]:
    """Mean ratios on every problem of the files that has slack, in the order of its items."""
    for file in _OR_LIBRARY:
        if not (_DATA / file).exists():
            yield Row(file, "", "", f"skipped: put OR-Library's {file} in {_DATA}")
            continue
        played = [
            compare(one, _COMPARED, time_limit=10) for one in _problems(_DATA / file) if one.slack
        ]
        means = (statistics.mean(float(games[i].ratio) for games in played) for i in range(4))
        solved = sum(games[0].optimum.tight for games in played)
        work = f"{file}: {len(played)} problems, {solved} solved to the optimum"
        yield Row(
            work, "", "", ", ".join(f"{n} {m:.2f}" for n, m in zip(_COMPARED, means, strict=True))
        )


def _problems(path: Path) -> Iterator[Instance]:
    with suppress(InputError):  # the number is past the file's last problem
        for number in itertools.count(1):
            yield read_instance(path, problem=number)


if __name__ == "__main__":
    made = crowded(int(sys.argv[1]), "rising", sys.argv[2])
    start = time.perf_counter()
    _game(made, "priced")
    print(time.perf_counter() - start)
