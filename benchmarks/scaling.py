"""How reading and playing grow with the number of items."""

import json
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import algorithms
import hardpack
from benchmarks.measure import Row, tenfold_growth

_SIZES = (0, 20_000, 200_000)


def sparse_json(count: int) -> str:
    """Three dimensions an item, out of count / 2, so that the held set grows with the file."""
    rng = random.Random(count)
    items = [
        {
            "value": rng.randint(1, 1000),
            "weights": {
                f"d{d}": rng.randint(1, 75) / 100 for d in rng.sample(range(count // 2), 3)
            },
        }
        for _ in range(count)
    ]
    return json.dumps({"items": items})


def dense_csv(count: int) -> str:
    """Four dimensions that all items share, with room for about a tenth of them."""
    rng = random.Random(count)
    rows = (",".join(str(rng.randint(1, 100)) for _ in range(5)) for _ in range(count))
    capacities = f",{5 * count + 1}" * 4
    return f"name,value,a,b,c,d\ncapacity,{capacities}\n" + "".join(f",{row}\n" for row in rows)


def scaling() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in (("json", sparse_json), ("csv", dense_csv)):
            paths = [Path(folder) / f"{count}.{suffix}" for count in _SIZES]
            for path, count in zip(paths, _SIZES, strict=True):
                path.write_text(content(count))
            for name in ("greedy", "fractional"):
                work = f"{_SIZES[2]:,} items from {suffix.upper()}, {name}"
                commands = [("-m", __name__, str(path), name) for path in paths]
                yield tenfold_growth(work, _SIZES[1], commands)


if __name__ == "__main__":
    start = time.perf_counter()
    instance = hardpack.read_instance(sys.argv[1], slack="1/4")
    hardpack.play(instance, algorithms.load(sys.argv[2]), time_limit=0)
    print(time.perf_counter() - start)
