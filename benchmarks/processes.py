"""Whole commands: memory, start-up, workers, and the reach of the exact search."""

import itertools
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import HARDPACK, Row, least_seconds, peak_megabytes, python

_SWEEP = "sweep phased --ell 4,8,16 -a newest -a greedy --trials 320"
_EXACT = (
    "import adversary, yao; yao.best_response(adversary.NoSlack({}), max_states=10**9, reduce={})"
)


def memory() -> Iterator[Row]:
    for line in ("demo phased --ell 64", "demo adaptive -k 5000"):
        peak = peak_megabytes(*HARDPACK, *line.split())
        yield Row(line, f"{peak:.0f} MB", "", f"{peak / 1000:.2f} GB", "under 1", peak < 1000)


def startup() -> Iterator[Row]:
    ours, imports = least_seconds(
        10, partial(python, *HARDPACK, "demo"), partial(python, "-c", "import numpy, networkx")
    )
    cells = f"{ours:.2f} s", f"imports: {imports:.2f} s", f"{ours / imports:.2f} times as long"
    yield Row("demo, whole process", *cells, "at most 2", ours <= 2 * imports)


def _sweep_afresh(file: Path, jobs: int) -> None:
    file.unlink(missing_ok=True)
    python(*HARDPACK, *_SWEEP.split(), "--jobs", str(jobs), "--out", str(file))


def workers() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        files = {jobs: Path(folder) / f"{jobs}.csv" for jobs in (1, 2)}
        one, two = least_seconds(3, *(partial(_sweep_afresh, f, n) for n, f in files.items()))
        same = files[1].read_bytes() == files[2].read_bytes()
    result = f"{one / two:.2f} times faster, {'the same' if same else 'ANOTHER'} file"
    met = same and one >= 1.7 * two
    yield Row("sweep with --jobs 2", f"{two:.1f} s", f"one job: {one:.1f} s", result, "1.7", met)


def _largest_k_in_a_minute(reduce: bool) -> tuple[int, float]:
    solved = (0, 0.0)
    for k in itertools.count(2):
        start = time.perf_counter()
        try:
            subprocess.run([sys.executable, "-c", _EXACT.format(k, reduce)], timeout=60, check=True)
        except subprocess.TimeoutExpired:
            break
        solved = (k, time.perf_counter() - start)
    return solved


def reach() -> Iterator[Row]:
    (k, seconds), (plain_k, plain_seconds) = map(_largest_k_in_a_minute, (True, False))
    yield Row(
        "no-slack --exact, largest k in a minute",
        f"k = {k} in {seconds:.0f} s",
        f"unreduced: k = {plain_k} in {plain_seconds:.0f} s",
        f"{k - plain_k} further",
    )
