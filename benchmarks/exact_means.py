"""The time to a randomized algorithm's mean: exactly, against sampling it in a plain script."""

import random
import time
from collections.abc import Iterator
from functools import partial

import yao
from adversary import Compact
from benchmarks.measure import HARDPACK, Row, least_seconds, python
from benchmarks.versions import scratch
from yao.exact.enumeration import enumerate_adversary

_COIN = """
from hardpack import accept, discard

def coin(item, view):
    blockers = view.blockers(item)
    return accept(blockers) if not blockers or view.choose([False, True]) else discard()
"""
_PRECISION, _Z = 0.001, 1.96  # a 95% normal interval of ±0.1%


def _plain_sample(sequences: list[list[frozenset[int]]]) -> tuple[float, int]:
    """The mean and the number of games. The sequences are given, and sets stand for items."""
    rng, count, total, squares = random.Random(0), 0, 0, 0
    while True:
        for _ in range(1000):
            held: list[frozenset[int]] = []
            for item in rng.choice(sequences):
                others = [one for one in held if one.isdisjoint(item)]
                if len(others) == len(held) or rng.random() < 0.5:
                    held = [*others, item]
            count, total, squares = count + 1, total + len(held), squares + len(held) ** 2
        mean = total / count
        if _Z * ((squares / count - mean**2) / count) ** 0.5 <= _PRECISION * mean:
            return mean, count


def exact_means() -> Iterator[Row]:
    (path := scratch() / "coin.py").write_text(_COIN)
    name = f"{path}:coin"
    for k in (2, 3, 5):
        exact = partial(yao.analyse, Compact(k), [name], exact=True)
        [found] = exact().estimates  # this starts the fresh interpreters, which are then reused
        listed = enumerate_adversary(Compact(k)).sequences  # all are equally likely
        start = time.perf_counter()
        mean, games = _plain_sample([[frozenset(i.dims.tolist()) for i in s] for s in listed])
        plain = time.perf_counter() - start
        assert found.kind == "certified" and abs(mean / found.mean - 1) < 3 * _PRECISION
        command = partial(python, *HARDPACK, "yao", "compact", f"-k{k}", "-a", name, "--exact")
        times = least_seconds(3, exact, command)
        for how, ours in zip(("in a running program", "as a command"), times, strict=True):
            work = f"a fair coin against compact, k = {k}: E[ALG] = {found.mean}, {how}"
            cells = f"{ours:.2f} s", f"plain: {plain:.2f} s for {games:,} games"
            yield Row(work, *cells, f"{plain / ours:.1f} times as fast", "sooner", ours < plain)
