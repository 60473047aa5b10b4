"""Clocks and memory gauges."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

HARDPACK = ("-m", "hardpack_cli")
# A child's peak starts from its parent's, so a small process stands between it and this one.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.check_output(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    reference: str
    result: str
    target: str = ""
    met: bool = True


def least_seconds(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """Each job's best time. They take turns, so that a busy spell hurts them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for place, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[place] = min(best[place], time.perf_counter() - start)
    return best


def python(*arguments: str, env: dict[str, str] | None = None) -> str:
    """The output of a fresh interpreter."""
    return subprocess.check_output([sys.executable, *arguments], text=True, env=env)


def peak_megabytes(*arguments: str, env: dict[str, str] | None = None) -> float:
    """The peak resident memory of a fresh interpreter."""
    peak = int(python("-c", _LAUNCHER, sys.executable, *arguments, env=env))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def tenfold_growth(work: str, count: int, commands: Sequence[tuple[str, ...]]) -> Row:
    """How time and memory grow from `count` items to ten times as many.

    The commands are a fresh interpreter's arguments for 0, `count` and 10 * `count` items, and each
    prints the seconds that it took. Times are means, as a best time would favour the short runs.
    Memory is what exceeds that for no items.
    """
    empty, few, many = commands
    turns = [few, few, many, few, few, many, few, few]
    times = [(command, float(python(*command))) for command in turns]
    few_s, many_s = (statistics.mean(t for c, t in times if c == one) for one in (few, many))
    idle = peak_megabytes(*empty)
    few_mb, many_mb = (peak_megabytes(*command) - idle for command in (few, many))
    longer, larger = many_s / few_s, many_mb / few_mb
    return Row(
        work,
        f"{many_s:.1f} s, {many_mb:.0f} MB",
        f"{count:,}: {few_s:.2f} s, {few_mb:.0f} MB",
        f"{longer:.1f} times the time, {larger:.1f} the memory",
        "at most 12",
        max(longer, larger) <= 12,
    )
