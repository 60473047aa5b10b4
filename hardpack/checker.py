"""Check a saved hardpack game, or a proof of a lower bound:  python checker.py FILE.json

This file needs only Python 3.9 or later, so it can be sent along with a paper. All arithmetic is
exact. Every capacity is 1; in a game, the algorithm alone may use 1 + augment. The exit status
is 0 for a valid file, 1 for an invalid one, and 2 for one that cannot be judged. A file is
invalid only if a check raises Fault. Any other error is the checker's own, and gives status 2.

ALG is the value that the online algorithm holds at the end, and OPT that of the best packing. An
item has at most k non-zero weights, and none above 1 - slack unless it can never fit. A witness is
a packing that bounds OPT from below. A clique is a set of items of which no two fit together.

The code has four parts: what both kinds of file share, games, proofs, and reading a file.
"""

import functools
import json
import math
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import Any, Optional, Union

if sys.version_info < (3, 9):  # noqa: UP036 (the traceback would end with status 1, "invalid")
    print("error: the checker needs Python 3.9 or later", file=sys.stderr)
    sys.exit(2)

FORMAT_VERSION = 1
ONE = Fraction(1)
MAX_NESTING = 32
MAX_SEARCH = 12  # in a game with no more items than this, every packing is tried
MAX_PLAY = 1000  # items in one play of a proof
MAX_ENTRIES = 1_000_000  # items, nodes or sequences in a proof
MAX_BITS = 50_000  # in a common denominator
BASE_STEPS, STEPS_PER_BYTE = 10_000_000, 100  # the limit on the work of checking a proof
NUMBER = re.compile(r"\d{1,4000}(/\d{1,4000}|(\.\d{1,4000})?([eE][+-]?\d{1,3})?)", re.ASCII)


class NotAGame(Exception):
    """The file cannot be judged: it is neither a game nor a proof, or the checker failed."""


class TooLarge(NotAGame):
    """The proof is past a limit."""


class Fault(Exception):
    """Something that the file says is untrue."""


@dataclass(frozen=True)
class Theorem:
    """A bound, and the class of instances that it holds on, as measured on the proof's items."""

    bound: Fraction
    against: str
    k: int
    slack: Fraction
    dimensions: int
    items: int  # the most in one play
    values: str  # a key of VALUES
    oversized: bool

    def __str__(self) -> str:
        return (
            f"Every {ALGORITHMS[self.against]} has a competitive ratio of at least "
            f"{short(self.bound)} on instances of at most {counted(self.items, 'item')} in "
            f"{counted(self.dimensions, 'dimension')}, with sparsity k = {self.k}, slack "
            f"{short(self.slack)}{' (apart from items that never fit)' * self.oversized} and "
            f"{VALUES[self.values]}."
        )


ALGORITHMS = {
    "deterministic": "deterministic online algorithm with free disposal",
    "randomized": "online algorithm with free disposal, randomized or not,",
}
VALUES = {
    "unit": "all values 1",
    "weight": "each value equal to the item's total weight",
    "linear": "a linear objective",
    "budget": "a budget objective",
    "coverage": "a coverage objective",
}


@dataclass
class Report:
    """What was confirmed, what could not be checked, and the first fault if there is one."""

    confirmed: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    fault: Optional[str] = None
    is_proof: bool = False
    theorem: Optional[Theorem] = None  # what a valid proof shows

    @property
    def valid(self) -> bool:
        return self.fault is None

    def lines(self) -> list[str]:
        lines = [f"checked: {line}" for line in self.confirmed]
        lines += [f"not checked: {line}" for line in self.unchecked]
        lines.append("valid" if self.valid else f"INVALID: {self.fault}")
        return [*lines, str(self.theorem)] if self.theorem else lines


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Fault(fault)


def member(parent: dict[str, Any], key: str, kind: type = object) -> Any:
    """``parent[key]``, which must be there. ``kind`` may ask for a list or a dict."""
    require(key in parent, f"{key!r} is missing")
    wanted = "a list" if kind is list else "an object in braces"
    require(isinstance(parent[key], kind), f"{key!r} is malformed: it is not {wanted}")
    return parent[key]


def objects(parent: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """``parent[key]``, which must be a list of JSON objects."""
    entries: list[Any] = member(parent, key, list)
    require(all(type(entry) is dict for entry in entries), f"an entry of {key!r} is malformed")
    return entries


def dimension(raw: Any, who: str) -> int:
    try:
        return int(raw)
    except (TypeError, ValueError, OverflowError):
        raise Fault(f"a dimension of {who} is not written as a whole number") from None


def number(raw: Any, what: str) -> Fraction:
    """A number from the file as a Fraction. ``parse`` has left decimals as text."""
    value = fraction(str(raw)) if type(raw) in (int, str) else None
    if value is None:
        raise Fault(f"{what} is not a number >= 0")
    return value


@functools.lru_cache(maxsize=4096)
def fraction(text: str) -> Optional[Fraction]:
    return Fraction(text) if NUMBER.fullmatch(text) and not re.search("/0+$", text) else None


def short(value: Fraction, rounding: str = ROUND_FLOOR) -> str:
    """The fraction if it is short. Otherwise 15 digits, rounded down by default, after a ~."""
    if max(value.numerator, value.denominator) < 10**15:
        return str(value)
    return f"~{Context(15, rounding).divide(value.numerator, value.denominator):g}"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


class Items:
    """The file's list of items, with its objective."""

    def __init__(self, saved: dict[str, Any]) -> None:
        self.saved, objective = saved, member(saved, "objective", dict)
        self.kind = member(objective, "type")
        known = ("linear", "cardinality", "budget", "coverage", "custom")
        require(self.kind in known, "the objective is unknown")
        self.cap = number(member(objective, "cap"), "the cap") if self.kind == "budget" else None
        elements = member(objective, "weights", dict) if self.kind == "coverage" else {}
        self.elements = {e: number(w, "an element's weight") for e, w in elements.items()}
        self.weights: list[dict[int, Fraction]] = []
        self.values: list[Fraction] = []
        self.covers: list[frozenset[str]] = []
        for index, item in enumerate(objects(saved, "items")):
            self.read(item, f"item {index}")

    def read(self, item: dict[str, Any], who: str) -> None:
        what = f"a weight of {who}"
        if "weights" in item:
            weights = member(item, "weights", dict)
            pairs = [(dimension(dim, who), number(w, what)) for dim, w in weights.items()]
        else:
            weight = number(member(item, "weight"), what)
            require(type(member(item, "dims")) is list, f"the dims of {who} are not a list")
            pairs = [(dimension(dim, who), weight) for dim in item["dims"]]
        require(len(dict(pairs)) == len(pairs), f"{who} names a dimension twice")
        self.weights.append({dim: weight for dim, weight in pairs if weight})
        # A value or a list of elements that the objective does not use is ignored.
        value = item.get("value", 1) if self.kind in ("linear", "budget") else 1
        self.values.append(self.capped(number(value, f"the value of {who}")))
        covers = member(item, "covers") if self.kind == "coverage" else []
        named = type(covers) is list and all(type(element) is str for element in covers)
        require(named, f"what {who} covers is not a list of names")
        self.covers.append(frozenset(covers))

    def capped(self, total: Fraction) -> Fraction:
        return total if self.cap is None else min(total, self.cap)

    def value(self, ids: Iterable[int]) -> Fraction:
        if self.kind == "coverage":
            covered = {element for i in ids for element in self.covers[i]}
            return Fraction(sum(self.elements.get(element, 1) for element in covered))
        return self.capped(sum((self.values[i] for i in ids), Fraction(0)))


# ---- Games ----


class Game(Items):
    """A saved game's items. ``fitting`` has the ids of those that fit an empty knapsack."""

    def __init__(self, saved: dict[str, Any]) -> None:
        super().__init__(saved)
        self.fitting = [i for i, w in enumerate(self.weights) if max(w.values(), default=0) <= 1]

    def ids(self, raw: Any, what: str) -> list[int]:
        known = isinstance(raw, list) and all(type(i) is int for i in raw)
        known = known and all(0 <= i < len(self.weights) for i in raw)
        require(known and len(set(raw)) == len(raw), f"{what} is not a list of distinct item ids")
        return list(raw)

    def pack(self, load: dict[int, Fraction], item: int, capacity: Fraction = ONE) -> Optional[int]:
        """Add the item to the load, and return a dimension that it overfills, if any."""
        for dim, weight in self.weights[item].items():
            load[dim] = load[dim] + weight if dim in load else weight
        return next((dim for dim in self.weights[item] if load[dim] > capacity), None)

    def packings(self, chosen: list[int], load: dict[int, Fraction]) -> Iterator[list[int]]:
        """Every packing that extends ``chosen`` by later items."""
        yield chosen
        for item in self.fitting:
            if item > max(chosen, default=-1):
                larger_load = dict(load)
                if self.pack(larger_load, item) is None:
                    yield from self.packings([*chosen, item], larger_load)

    def is_clique(self, ids: list[int]) -> bool:
        """Whether every two of these items overfill some dimension."""
        heavy = Counter(d for i in ids for d, w in self.weights[i].items() if 2 * w > 1)
        return len(ids) in heavy.values() or all(
            any(a[dim] + b[dim] > 1 for dim in a.keys() & b.keys())
            for a, b in combinations((self.weights[i] for i in ids), 2)
        )


def check_promises(game: Game, report: Report) -> None:
    k, slack = number(member(game.saved, "k"), "k"), number(member(game.saved, "slack"), "slack")
    require(k.denominator == 1 and k < 10**15, "k is not a whole number below 10^15")
    shown = short(slack)
    for index, weights in enumerate(game.weights):
        require(len(weights) <= k, f"sparsity: item {index} has more than k = {k} dimensions")
    for index in game.fitting:
        heaviest = max(game.weights[index].values(), default=0)
        require(heaviest <= 1 - slack, f"slack: item {index} weighs more than 1 - {shown}")
    report.confirmed.append(f"all {len(game.weights)} items keep sparsity {k} and slack {shown}")


def replay(game: Game, report: Report) -> list[int]:
    """Check that every move is legal, and return the ids held at the end."""
    capacity = 1 + number(member(game.saved, "augment"), "augment")
    decisions = objects(game.saved, "decisions")
    require(len(decisions) == len(game.weights), "decisions: there must be one for each item")
    held: set[int] = set()
    load: dict[int, Fraction] = {}
    for move, decision in enumerate(decisions):
        disposed = game.ids(member(decision, "dispose"), f"decisions: the disposal at move {move}")
        for item in disposed:
            require(item in held, f"decisions: move {move} disposes of item {item}, not held")
            held.remove(item)
            for dim, weight in game.weights[item].items():
                load[dim] -= weight
        accept = member(decision, "accept")
        require(type(accept) is bool, f"decisions: move {move} is not true or false")
        if accept:
            held.add(move)
            bad_dim = game.pack(load, move, capacity)
            require(bad_dim is None, f"decisions: move {move} overfills dimension {bad_dim}")
    stated = game.ids(member(game.saved, "held"), "held")
    require(set(stated) == held, "held is not what the decisions leave, so alg is unproved")
    report.confirmed.append(f"every move is legal, at capacity {short(capacity, ROUND_CEILING)}")
    return stated


def check_values(game: Game, held: list[int], report: Report) -> None:
    witness, load = game.ids(member(game.saved, "witness"), "witness"), dict[int, Fraction]()
    for item in witness:
        dim = game.pack(load, item)
        require(dim is None, f"witness: it overfills dimension {dim}")
    report.confirmed.append("the witness fits")
    alg, opt = number(member(game.saved, "alg"), "alg"), number(member(game.saved, "opt"), "opt")
    if game.kind == "custom":
        report.unchecked.append("alg, opt and opt_upper: the objective is the author's own code")
        return
    kept, packed = game.value(held), game.value(witness)
    require(alg == kept, f"alg is {short(alg)}, but the decisions give {short(kept)}")
    require(opt == packed, f"opt is {short(opt)}, but the witness has {short(packed)}")
    require(opt >= alg or number(member(game.saved, "augment"), "augment"), "opt is less than alg")
    report.confirmed.append(f"ALG = {short(alg, ROUND_CEILING)}, and OPT >= {short(opt)}")
    check_upper_bound(game, opt, report)


def check_upper_bound(game: Game, opt: Fraction, report: Report) -> None:
    """Check opt_upper against the total value, the cliques' prices, or every packing."""
    proved, paid = game.value(game.fitting), defaultdict[int, Fraction](Fraction)
    cliques, basis = objects(game.saved, "cliques"), member(game.saved, "opt_basis")
    for index, clique in enumerate(cliques):
        ids = game.ids(member(clique, "items"), "a clique")
        price = number(member(clique, "price"), "a price")
        require(game.is_clique(ids), f"cliques: two items of clique {index} do not conflict")
        for item in ids:
            paid[item] += price
    if cliques:
        for item in game.fitting:
            require(paid[item] >= game.value([item]), f"cliques: item {item} is not covered")
        proved = min(proved, sum((number(c["price"], "a price") for c in cliques), Fraction(0)))
    searched = proved > opt and len(game.fitting) <= MAX_SEARCH
    if searched:
        proved = max(map(game.value, game.packings([], {})))
    if member(game.saved, "opt_upper") is None:
        report.unchecked.append("whether a better packing exists: the game claims none")
        return
    upper = number(member(game.saved, "opt_upper"), "opt_upper")
    shown = short(upper, ROUND_CEILING)
    require(upper >= opt, f"opt_upper is {shown}, which is less than opt")
    if upper >= proved:
        report.confirmed.append(f"OPT <= {shown}")
    else:
        require(not searched, f"opt_upper is {shown}, but a packing is worth {short(proved)}")
        require(basis == "solver", f"opt_upper is {shown}, but its evidence gives {short(proved)}")
        report.unchecked.append(f"OPT <= {shown}: that is the solver's word")


def check_game(saved: dict[str, Any], report: Report) -> None:
    game = Game(saved)
    check_promises(game, report)
    check_values(game, replay(game, report), report)


# ---- Proofs ----
# A reply is the set that the algorithm holds after an offer. Only maximal replies matter: those in
# which nothing that it gives up would still fit. Disposal is free and the objective is monotone, so
# an algorithm that holds a subset can do nothing that it could not do with the whole set.

Bag = tuple[int, ...]  # item numbers in increasing order; a number occurs once for each copy


def limit(amount: int, most: int, what: str) -> None:
    if amount > most:
        raise TooLarge(f"the proof is past the checker's limit of {most:,} {what}")


def common_denominator(fractions: Iterable[Fraction]) -> int:
    scale = 1
    for denominator in {f.denominator for f in fractions}:
        scale = math.lcm(scale, denominator)
        limit(scale.bit_length(), MAX_BITS, "bits in a common denominator")
    return scale


def ratio(opt: Fraction, alg: Fraction) -> Union[Fraction, float]:
    """OPT / ALG. It is infinite if only ALG is 0, and 1 if both are."""
    return opt / alg if alg else math.inf if opt else Fraction(1)


def without(bag: Bag, item: int) -> Bag:
    index = bag.index(item)
    return bag[:index] + bag[index + 1 :]


def only_keys(entry: dict[str, Any], known: str, who: str) -> None:
    """Refuse a key that is not among the words of ``known``: it would go unchecked."""
    for key in entry.keys() - known.split():
        raise Fault(f"{who} has the unknown key {key[:40]!r}")


class Proof(Items):
    """A proof's items. ``first[i]`` is the first item equal to item i, and stands for it."""

    def __init__(self, saved: dict[str, Any], most_steps: int) -> None:
        limit(len(member(saved, "items", list)), MAX_ENTRIES, "items")
        super().__init__(saved)
        require(self.kind != "custom", "a proof cannot have a custom objective")
        only_keys(saved["objective"], "type cap weights", "the objective")
        for index, item in enumerate(objects(saved, "items")):
            only_keys(item, "weights weight dims value covers name", f"item {index}")
        self.steps, self.most_steps = 0, most_steps
        # Weights are scaled to integers (``sizes``), so a capacity of 1 becomes this number.
        self.capacity = common_denominator(w for item in self.weights for w in item.values())
        amounts = [*self.values, *self.elements.values(), self.cap or Fraction(0)]
        self.unit = common_denominator(amounts)  # any value times this is whole
        # A step is about one dictionary operation. It costs more if the integers are long.
        self.step_cost = 1 + (self.capacity * self.unit).bit_length() // 256
        self.spend(sum(map(len, self.weights)))
        self.sizes = [
            {dim: w.numerator * (self.capacity // w.denominator) for dim, w in item.items()}
            for item in self.weights
        ]
        self.numbers: dict[object, int] = {}
        self.first = [self.numbers.setdefault(self.key(i), i) for i in range(len(self.sizes))]

    def key(self, item: int) -> object:
        return frozenset(self.sizes[item].items()), self.values[item], self.covers[item]

    def spend(self, steps: int) -> None:
        """Count work, so that a small file cannot keep the checker busy for hours."""
        self.steps += steps * self.step_cost
        limit(self.steps, self.most_steps, "steps for a file of its size")

    def listed(self, raw: Any, what: str) -> list[int]:
        """A list of item numbers from the file, each replaced by that of the first equal item."""
        known = type(raw) is list and all(type(i) is int and 0 <= i < len(self.first) for i in raw)
        require(known, f"{what} is not made of item numbers")
        limit(len(raw), MAX_PLAY, "items in one play")
        return [self.first[i] for i in raw]

    def worth(self, bag: Sequence[int]) -> Fraction:
        self.spend(sum(8 + len(self.covers[item]) for item in bag))
        return self.value(bag)

    def overfull(self, bag: Iterable[int]) -> Optional[int]:
        """A dimension that these items overfill, if there is one."""
        load: dict[int, int] = {}
        steps = 20
        for item in bag:
            steps += 2 + len(self.sizes[item])
            for dim, size in self.sizes[item].items():
                load[dim] = load.get(dim, 0) + size
        self.spend(steps)
        return next((dim for dim, total in load.items() if total > self.capacity), None)

    def packed(self, raw: Any, offered: Counter[int], who: str) -> Fraction:
        """The value of a packing, which must fit and use only what was offered."""
        packing = self.listed(raw, f"the packing of {who}")
        for item, copies in Counter(packing).items():
            require(copies <= offered[item], f"{who} packs item {item} more often than it came")
        dim = self.overfull(packing)
        require(dim is None, f"the packing of {who} overfills dimension {dim}")
        return self.worth(packing)

    def replies(self, held: Bag, offer: int) -> set[Bag]:
        """Every maximal subset of the held items and the offer that fits."""
        whole = tuple(sorted((*held, offer)))
        waiting: list[tuple[Bag, Bag]] = [(whole, ())]
        seen, found = {whole}, set()
        while waiting:
            kept, dropped = waiting.pop()
            dim = self.overfull(kept)
            if dim is not None:  # one of the items there must go: try each
                for item in {item for item in kept if dim in self.sizes[item]}:
                    self.spend(2 + len(kept))
                    less = without(kept, item)
                    if less not in seen:
                        seen.add(less)
                        waiting.append((less, (*dropped, item)))
            elif all(self.overfull((*kept, item)) is not None for item in set(dropped)):
                found.add(kept)
        return found

    def cut(self, item: int, dims: frozenset[int]) -> int:
        """The number of an item like this one, but with no weight outside these dimensions."""
        self.spend(10 + len(self.sizes[item]))
        self.sizes.append({dim: size for dim, size in self.sizes[item].items() if dim in dims})
        self.values.append(self.values[item])
        self.covers.append(self.covers[item])
        return self.numbers.setdefault(self.key(-1), len(self.sizes) - 1)

    def theorem(self, bound: Fraction, offers: set[int], longest: int) -> Theorem:
        weights = [self.weights[item] for item in offers]
        peaks = [max(item.values(), default=Fraction(0)) for item in weights]
        values = self.kind
        if self.kind in ("linear", "cardinality"):
            if all(self.values[item] == 1 for item in offers):
                values = "unit"
            elif all(self.values[item] == sum(self.weights[item].values()) for item in offers):
                values = "weight"
        return Theorem(
            bound,
            self.saved["against"],
            k=max(map(len, weights), default=0),
            slack=1 - max((peak for peak in peaks if peak <= 1), default=Fraction(0)),
            dimensions=len({dim for item in weights for dim in item}),
            items=longest,
            values=values,
            oversized=any(peak > 1 for peak in peaks),
        )


def check_strategy(proof: Proof, bound: Fraction, report: Report) -> Theorem:
    """Check an adversary's strategy. Each node offers an item, or stops with a packing for OPT."""
    nodes = objects(proof.saved, "nodes")
    limit(len(nodes), MAX_ENTRIES, "nodes")
    held = [tuple(sorted(proof.listed(member(node, "held"), "a node's held"))) for node in nodes]
    require(held[:1] == [()], "the first node must hold nothing")
    # A node that several paths reach may pack only what was offered on all of them.
    offered, depths, offers = {0: Counter[int]()}, [0] * len(nodes), set()
    replies = functools.cache(proof.replies)
    for index, node in enumerate(nodes):
        who = f"node {index}"
        only_keys(node, "held offer next" if "offer" in node else "held packing", who)
        require(index in offered, f"no earlier node leads to {who}")
        before = offered.pop(index)
        if "offer" not in node:
            opt, alg = proof.packed(member(node, "packing"), before, who), proof.worth(held[index])
            if ratio(opt, alg) < bound:
                shown = f"OPT is {short(opt)} and ALG is {short(alg)}"
                raise Fault(f"the bound {short(bound)} is too high: at {who}, {shown}")
            continue
        [offer] = proof.listed([node["offer"]], f"the offer of {who}")
        offers.add(offer)
        before[offer] += 1
        limit(depths[index] + 1, MAX_PLAY, "items in one play")
        for child in member(node, "next", list):
            require(type(child) is int and 0 <= child < len(nodes), f"{who} leads to no node")
            require(child > index, f"{who} leads back to node {child}, which allows a cycle")
            proof.spend(len(before))
            offered[child] = offered[child] & before if child in offered else before.copy()
            depths[child] = max(depths[child], depths[index] + 1)
        answered, possible = {held[child] for child in node["next"]}, replies(held[index], offer)
        for reply in sorted(possible - answered):
            raise Fault(f"a reply is missing at {who}: the algorithm may hold {list(reply)}")
        for reply in sorted(answered - possible):
            raise Fault(f"at {who}, holding {list(reply)} is not a maximal reply")
    report.confirmed += [
        f"the strategy has {counted(len(nodes), 'node')}, and answers every maximal reply",
        f"each play ends with a packing that fits, worth at least {short(bound)} times ALG",
    ]
    return proof.theorem(bound, offers, max(depths))


@dataclass
class Prefix:
    """The sequences that start alike, which an algorithm cannot yet tell apart."""

    mass: int = 0  # their total probability, times a common denominator
    ending: int = 0  # the same, for those that end here
    after: dict[int, "Prefix"] = field(default_factory=dict)  # by the next item
    later: frozenset[int] = frozenset()  # the dimensions that items still to come use
    best: dict[Bag, int] = field(default_factory=dict)  # for each held set: mass times E[ALG]


def best_online(proof: Proof, prefixes: list[Prefix]) -> Fraction:
    """The best E[ALG], times the first prefix's mass. Each prefix comes before its extensions."""
    for prefix in reversed(prefixes):
        for item, child in prefix.after.items():
            prefix.later = prefix.later.union(child.later, proof.sizes[item])
            proof.spend(20 + len(prefix.later))
    cut, additive = functools.cache(proof.cut), proof.kind in ("linear", "cardinality")
    worth = functools.cache(lambda bag: int(proof.worth(bag) * proof.unit))

    @functools.cache
    def moves(held: Bag, item: int, later: frozenset[int]) -> list[tuple[int, Bag]]:
        """Each maximal reply, as (value that can no longer be lost, the other items held).

        Weights on dimensions that no later item uses are dropped. If values add up, an item with
        no weight left can be kept to the end, so its value cannot be lost.
        """
        found = []
        for reply in proof.replies(held, item):
            kept = sorted(cut(i, later) for i in reply)
            secured = tuple(i for i in kept if additive and not proof.sizes[i])
            found.append((worth(secured), tuple(i for i in kept if i not in secured)))
        return found

    prefixes[0].best[()] = 0
    for prefix in prefixes:  # forwards: every set that can be held
        for item, child in prefix.after.items():
            for held in prefix.best:
                options = moves(held, item, child.later)
                proof.spend((4 + len(held)) * len(options))
                child.best.update((kept, 0) for _, kept in options)
    for prefix in reversed(prefixes):  # backwards: the best E[ALG] from each held set
        for held in prefix.best:
            prefix.best[held] = prefix.ending * worth(held) + sum(
                max(
                    child.mass * secured + child.best[kept]
                    for secured, kept in moves(held, i, child.later)
                )
                for i, child in prefix.after.items()
            )
    return Fraction(prefixes[0].best[()], proof.unit)


def check_distribution(proof: Proof, bound: Fraction, report: Report) -> Theorem:
    """Yao's principle: no algorithm's ratio is below E[OPT] over the best deterministic E[ALG]."""
    sequences = objects(proof.saved, "sequences")
    limit(len(sequences), MAX_ENTRIES, "sequences")
    probabilities = [
        number(member(sequence, "probability"), "a probability") for sequence in sequences
    ]
    scale = common_denominator(probabilities)
    proof.step_cost += scale.bit_length() // 256
    total = sum(probabilities, Fraction(0))
    side = ROUND_CEILING if total > 1 else ROUND_FLOOR
    require(total == 1, f"the probabilities sum to {short(total, side)}, not 1")
    prefixes, opt = [Prefix(scale)], Fraction(0)
    for index, (sequence, probability) in enumerate(zip(sequences, probabilities)):
        who, prefix, mass = f"sequence {index}", prefixes[0], int(probability * scale)
        only_keys(sequence, "probability items packing", who)
        items = proof.listed(member(sequence, "items"), who)
        opt += probability * proof.packed(member(sequence, "packing"), Counter(items), who)
        for item in items:
            if item not in prefix.after:
                prefix.after[item] = Prefix()
                prefixes.append(prefix.after[item])
                limit(len(prefixes), MAX_ENTRIES, "prefixes")
            prefix = prefix.after[item]
            prefix.mass += mass
        prefix.ending += mass
    alg = best_online(proof, prefixes) / scale
    found = f"E[OPT] >= {short(opt)}, and the best algorithm has E[ALG] = "
    found += short(alg, ROUND_CEILING)
    require(ratio(opt, alg) >= bound, f"the bound {short(bound)} is too high: {found}")
    report.confirmed += [
        f"{counted(len(sequences), 'sequence')}: each packing fits, and the probabilities sum to 1",
        found,
    ]
    offers = {item for prefix in prefixes for item in prefix.after}
    return proof.theorem(bound, offers, max(len(sequence["items"]) for sequence in sequences))


def check_proof(saved: dict[str, Any], size: int, report: Report) -> None:
    against, bound = member(saved, "against"), number(member(saved, "bound"), "the bound")
    require(against in list(ALGORITHMS), 'against is neither "deterministic" nor "randomized"')
    if against == "randomized":
        require("nodes" not in saved, "a strategy proves nothing about randomized algorithms")
    else:
        require("sequences" not in saved, 'a list of sequences goes with "randomized"')
    known = "format format_version against bound name description objective items nodes sequences"
    only_keys(saved, known, "the proof")
    proof = Proof(saved, BASE_STEPS + STEPS_PER_BYTE * size)
    check_body = check_distribution if against == "randomized" else check_strategy
    report.theorem = check_body(proof, bound, report)


# ---- Reading a file ----


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key stands twice")
    return dict(pairs)


def parse(text: Union[str, bytes]) -> dict[str, Any]:
    too_deep = NotAGame(f"it is nested past the limit of {MAX_NESTING} levels")
    try:
        saved = json.loads(text, parse_float=str, object_pairs_hook=without_repeats)
    except ValueError as error:
        raise NotAGame(f"it is not readable JSON: {error}") from None
    except RecursionError:
        raise too_deep from None
    if not isinstance(saved, dict) or "format_version" not in saved:
        raise NotAGame("it has no format_version, so it is not a saved game or a proof")
    level: list[Any] = [saved]
    for _ in range(MAX_NESTING):
        inside = (part.values() if type(part) is dict else part for part in level)
        level = [part for parts in inside for part in parts if type(part) in (dict, list)]
    if level:
        raise too_deep
    version = fraction(str(saved["format_version"])) or Fraction(0)
    if version != FORMAT_VERSION:
        advice = "; try a newer checker" * (version > FORMAT_VERSION and version.denominator == 1)
        raise NotAGame(f"its format_version is not the number {FORMAT_VERSION}{advice}")
    return saved


def check(text: Union[str, bytes]) -> Report:
    saved = parse(text)
    is_proof = saved.get("format") == "hardpack-proof" or bool(saved.keys() & {"against", "bound"})
    report = Report(is_proof=is_proof)
    try:
        if is_proof:
            check_proof(saved, len(text), report)
        else:
            check_game(saved, report)
    except Fault as fault:
        report.fault = str(fault)
    except NotAGame:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise NotAGame(f"the checker failed, and has no verdict on this file ({cause})") from error
    if not is_proof:
        report.unchecked.append("that the named algorithm and adversary made these moves")
    return report


def main(paths: list[str]) -> int:
    """Print the report on one file, and return the exit status."""
    try:
        if len(paths) != 1:
            raise NotAGame("usage: python checker.py FILE.json")
        report = check(Path(paths[0]).read_bytes())
        # In ASCII, so that no terminal's encoding can make this fail.
        print("\n".join(report.lines()).encode("ascii", "backslashreplace").decode(), flush=True)
    except Exception as error:
        print(f"error: {str(error) or type(error).__name__}", file=sys.stderr)
        return 2
    return 0 if report.valid else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
