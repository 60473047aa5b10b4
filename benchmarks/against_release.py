"""This version beside the latest release, on the same seeds. Their answers must be equal.

The two take turns, and each one's least processor time counts.
"""

from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.measure import Row, peak_megabytes
from benchmarks.scaling import dense_csv, sparse_json
from benchmarks.versions import CURRENT, Run, Version, release, scratch

_NO_SLOWER = 0.95  # what is left of 1 allows for noise
_TINY_GAMES = 2 / 3  # they may take half as long again, for the sake of plain code
_TRIANGLE = "yao preemptive_matching.py:Triangle --exact --ell "
_SMALL = (("compact", 2, 3000), ("compact", 5, 2000), ("compact", 33, 50), ("no-slack", 10, 200))
_PLAYERS = {"built in": "newest", "a plug-in": "mine.py:newest"}


def _race(
    work: str,
    run: Callable[[Version], Run],
    target: float,
    rounds: int,
    agree: Callable[[Any, Any], bool] = lambda ours, theirs: ours == theirs,
) -> Row:
    turns = [(run(release()), run(CURRENT)) for _ in range(rounds)]
    theirs, ours = (min(one.seconds for one in runs) for runs in zip(*turns, strict=True))
    agreed = all(agree(new.answer, old.answer) for old, new in turns)
    result = f"{theirs / ours:.2f} times as fast" + ("" if agreed else ", with ANOTHER answer")
    wanted = "no slower" if target == _NO_SLOWER else f"at least {target:.2f}"
    met = agreed and theirs >= target * ours
    return Row(work, f"{ours:.2f} s", f"release: {theirs:.2f} s", result, wanted, met)


def _job(*arguments: object) -> Callable[[Version], Run]:
    return lambda version: version.job(*arguments)


def _command(line: str) -> Callable[[Version], Run]:
    return lambda version: version.command(line)


def _same(key: str) -> Callable[[Any, Any], bool]:
    return lambda ours, theirs: ours[key] == theirs[key]


def games() -> Iterator[Row]:
    for name, k, count in _SMALL:
        for kind, player in _PLAYERS.items():
            work = f"{name}, k = {k}: a sample of {count:,} games, {kind}"
            yield _race(work, _job("sample", name, k, player, count), _TINY_GAMES, rounds=3)
    for kind, player in _PLAYERS.items():
        work = f"compact, k = 5: 1,000 calls of play, {kind}"
        yield _race(work, _job("one_by_one", "compact", 5, player, 1000), _TINY_GAMES, rounds=3)


def _sweep(version: Version) -> Run:
    (scratch() / "sweep.csv").unlink(missing_ok=True)
    run = version.command("sweep phased --ell 4,8,16 -a newest --trials 20 --out sweep.csv")
    return Run(run.seconds, [row["ratio"] for row in run.answer["rows"]])


def large() -> Iterator[Row]:
    """The work of the other parts, at sizes that take seconds."""
    (scratch() / "few.csv").write_text(dense_csv(20_000))
    (scratch() / "few.json").write_text(sparse_json(20_000))
    jobs = {
        "phased, ell = 16": _job("large", "phased", "ell", 16),
        "phased, ell = 32": _job("large", "phased", "ell", 32),
        "adaptive, k = 1,000": _job("large", "adaptive", "k", 1000),
        "20,000 items from JSON, greedy": _job("from_file", "few.json", "greedy"),
        "20,000 items from JSON, fractional": _job("from_file", "few.json", "fractional"),
        "20,000 items from CSV, fractional": _job("from_file", "few.csv", "fractional"),
        "no-slack, k = 6, best response": _job("exact", "no-slack", 6),
        "sweep of phased, 20 trials": _sweep,
    }
    for work, run in jobs.items():
        yield _race(work, run, _NO_SLOWER, rounds=3)
    yield _race("Triangle, ell = 7", _command(_TRIANGLE + "7"), _NO_SLOWER, 2, _same("bound_exact"))
    yield _race("demo, whole process", _command("demo"), _NO_SLOWER, 10, _same("alg"))
    for line in ("demo phased --ell 64", "demo adaptive -k 5000"):
        theirs, ours = (
            peak_megabytes("-P", "-m", "hardpack_cli", *line.split(), env=version.environment)
            for version in (release(), CURRENT)
        )
        cells = f"{ours:.0f} MB", f"release: {theirs:.0f} MB", f"{ours / theirs:.2f} of the memory"
        yield Row(line, *cells, "no larger", _NO_SLOWER * ours <= theirs)
