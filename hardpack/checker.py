"""Check a saved hardpack game:  python checker.py GAME.json

This file needs only the standard library, so it can travel with a paper. All arithmetic is
exact. Every capacity is 1; the algorithm alone may use 1 + augment. The exit status is 0 for
a valid game, 1 for an invalid one, and 2 for a file that is not a saved game.
"""

import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
MAX_SEARCH = 12  # with no more items than this, every packing is tried
NUMBER = re.compile(r"\d{1,4000}(/\d{1,4000}|(\.\d{1,4000})?([eE][+-]?\d{1,3})?)", re.ASCII)


class NotAGame(Exception):
    """The file cannot be judged."""


class Fault(Exception):
    """Something that the file says is untrue."""


@dataclass
class Report:
    """What was confirmed, what could not be checked, and the first fault if there is one."""

    confirmed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    fault: str | None = None

    @property
    def valid(self) -> bool:
        return self.fault is None

    def lines(self) -> list[str]:
        lines = [f"checked: {line}" for line in self.confirmed]
        lines += [f"not checked: {line}" for line in self.unchecked]
        return [*lines, "valid" if self.valid else f"INVALID: {self.fault}"]


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Fault(fault)


def number(raw: Any, what: str) -> Fraction:
    require(type(raw) in (int, str) and NUMBER.fullmatch(str(raw)), f"{what} is not a number >= 0")
    return Fraction(raw)


class Game:
    def __init__(self, saved: dict[str, Any]) -> None:
        self.saved = saved
        self.kind = saved["objective"]["type"]
        known = ("linear", "cardinality", "budget", "coverage", "custom")
        require(self.kind in known, "the objective is unknown")
        self.weights: list[dict[int, Fraction]] = []
        for place, item in enumerate(saved["items"]):
            what = f"a weight of item {place}"
            if "weights" in item:
                pairs = [(int(dim), number(w, what)) for dim, w in item["weights"].items()]
            else:
                weight = number(item["weight"], what)
                pairs = [(int(dim), weight) for dim in item["dims"]]
            require(len(dict(pairs)) == len(pairs), f"item {place} names a dimension twice")
            self.weights.append({dim: weight for dim, weight in pairs if weight})
        self.fitting = [i for i, w in enumerate(self.weights) if max(w.values(), default=0) <= 1]

    def ids(self, raw: Any, what: str) -> list[int]:
        known = isinstance(raw, list) and all(type(i) is int for i in raw)
        known = known and all(0 <= i < len(self.weights) for i in raw)
        require(known and len(set(raw)) == len(raw), f"{what} is not a list of distinct item ids")
        return list(raw)

    def value(self, ids: list[int]) -> Fraction:
        objective, items = self.saved["objective"], [self.saved["items"][i] for i in ids]
        if self.kind == "coverage":
            covered = {element for item in items for element in item["covers"]}
            parts = [objective["weights"].get(element, 1) for element in covered]
        else:
            parts = [1 if self.kind == "cardinality" else item.get("value", 1) for item in items]
        total = sum((number(part, "a value") for part in parts), Fraction(0))
        return min(total, number(objective["cap"], "the cap")) if self.kind == "budget" else total

    def pack(self, load: dict[int, Fraction], item: int, capacity: Fraction | int) -> int | None:
        """Add the item to the load, and return a dimension that it overfills, if any."""
        for dim, weight in self.weights[item].items():
            load[dim] = load[dim] + weight if dim in load else weight
        return next((dim for dim in self.weights[item] if load[dim] > capacity), None)

    def packings(self, chosen: list[int], load: dict[int, Fraction]) -> Iterator[list[int]]:
        yield chosen
        for item in self.fitting:
            if item > max(chosen, default=-1) and self.pack(more := dict(load), item, 1) is None:
                yield from self.packings([*chosen, item], more)

    def is_clique(self, ids: list[int]) -> bool:
        heavy = Counter(d for i in ids for d, w in self.weights[i].items() if 2 * w > 1)
        return len(ids) in heavy.values() or all(
            any(a[dim] + b[dim] > 1 for dim in a.keys() & b.keys())
            for a, b in combinations((self.weights[i] for i in ids), 2)
        )


def check_promises(game: Game, report: Report) -> None:
    k, slack = number(game.saved["k"], "k"), number(game.saved["slack"], "slack")
    for place, weights in enumerate(game.weights):
        require(len(weights) <= k, f"sparsity: item {place} has more than k = {k} dimensions")
    for place in game.fitting:
        heaviest = max(game.weights[place].values(), default=0)
        require(heaviest <= 1 - slack, f"slack: item {place} weighs more than 1 - {slack}")
    report.confirmed.append(f"all {len(game.weights)} items keep sparsity {k} and slack {slack}")


def replay(game: Game, report: Report) -> list[int]:
    capacity, decisions = 1 + number(game.saved["augment"], "augment"), game.saved["decisions"]
    require(len(decisions) == len(game.weights), "decisions: there must be one for each item")
    held: set[int] = set()
    load: dict[int, Fraction] = {}
    for move, decision in enumerate(decisions):
        for item in game.ids(decision["dispose"], f"decisions: the disposal at move {move}"):
            require(item in held, f"decisions: move {move} disposes of item {item}, not held")
            held.remove(item)
            for dim, weight in game.weights[item].items():
                load[dim] -= weight
        require(type(decision["accept"]) is bool, f"decisions: move {move} is not true or false")
        if decision["accept"]:
            held.add(move)
            full = game.pack(load, move, capacity)
            require(full is None, f"decisions: move {move} overfills dimension {full}")
    stated = game.ids(game.saved["held"], "held")
    require(set(stated) == held, "held is not what the decisions leave, so alg is unproved")
    report.confirmed.append(f"every move is legal, at capacity {capacity}")
    return stated


def check_values(game: Game, held: list[int], report: Report) -> None:
    witness, load = game.ids(game.saved["witness"], "witness"), dict[int, Fraction]()
    for item in witness:
        dim = game.pack(load, item, 1)
        require(dim is None, f"witness: it overfills dimension {dim}")
    report.confirmed.append("the witness fits")
    alg, opt = number(game.saved["alg"], "alg"), number(game.saved["opt"], "opt")
    if game.kind == "custom":
        report.unchecked.append("alg, opt and opt_upper: the objective is the author's own code")
        return
    require(alg == game.value(held), f"alg is {alg}, but the decisions give {game.value(held)}")
    require(opt == game.value(witness), f"opt is {opt}, but the witness has {game.value(witness)}")
    require(opt >= alg or number(game.saved["augment"], "augment"), "opt is less than alg")
    report.confirmed.append(f"ALG = {alg}, and OPT >= {opt}")
    check_upper_bound(game, opt, report)


def check_upper_bound(game: Game, opt: Fraction, report: Report) -> None:
    proved, paid = game.value(game.fitting), defaultdict[int, Fraction](Fraction)
    cliques, basis = game.saved["cliques"], game.saved["opt_basis"]
    for place, clique in enumerate(cliques):
        ids, price = game.ids(clique["items"], "a clique"), number(clique["price"], "a price")
        require(game.is_clique(ids), f"cliques: two items of clique {place} do not conflict")
        for item in ids:
            paid[item] += price
    if cliques:
        for item in game.fitting:
            require(paid[item] >= game.value([item]), f"cliques: item {item} is not covered")
        proved = min(proved, sum((number(c["price"], "a price") for c in cliques), Fraction(0)))
    if searched := proved > opt and len(game.fitting) <= MAX_SEARCH:
        proved = max(map(game.value, game.packings([], {})))
    if game.saved["opt_upper"] is None:
        report.unchecked.append("whether a better packing exists: the game claims none")
        return
    upper = number(game.saved["opt_upper"], "opt_upper")
    require(upper >= opt, f"opt_upper is {upper}, which is less than opt")
    if upper >= proved:
        report.confirmed.append(f"OPT <= {upper}")
    else:
        require(not searched, f"opt_upper is {upper}, but a packing is worth {proved}")
        require(basis == "solver", f"opt_upper is {upper}, but its evidence gives {proved}")
        report.unchecked.append(f"OPT <= {upper}: that is the solver's word")


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key stands twice")
    return dict(pairs)


def check(text: str | bytes) -> Report:
    try:
        saved = json.loads(text, parse_float=str, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise NotAGame(f"it is not readable JSON: {error}") from None
    if not isinstance(saved, dict) or "format_version" not in saved:
        raise NotAGame("it has no format_version, so it is not a saved game")
    if saved["format_version"] != FORMAT_VERSION:
        raise NotAGame(
            f"its format_version is not the number {FORMAT_VERSION}; try a newer checker"
        )
    report = Report()
    try:
        game = Game(saved)
        check_promises(game, report)
        check_values(game, replay(game, report), report)
    except Fault as fault:
        report.fault = str(fault)
    except KeyError as error:
        report.fault = f"{error} is missing"
    except (TypeError, ValueError, AttributeError, ArithmeticError) as error:
        report.fault = f"the game is malformed: {error}"
    report.unchecked.append("that the named algorithm and adversary made these moves")
    return report


def main(paths: list[str]) -> int:
    try:
        if len(paths) != 1:
            raise NotAGame("usage: python checker.py GAME.json")
        report = check(Path(paths[0]).read_bytes())
    except (NotAGame, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(*report.lines(), sep="\n")
    return 0 if report.valid else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
