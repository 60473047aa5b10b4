"""Instances and lists of sequences in JSON."""

import difflib
import json
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction

from hardpack.errors import InputError, quoted, unknown_name
from hardpack.files.capacities import relative, warn_of_heavy
from hardpack.files.json_nodes import Node, to_json_number
from hardpack.files.text import (
    PathLike,
    Source,
    check_type,
    collector_paused,
    listed,
    write_atomically,
)
from hardpack.game.choices import check_total
from hardpack.game.instances import Distribution, Instance
from hardpack.model.items import Item
from hardpack.model.objectives import Budget, Cardinality, Coverage, Linear, Objective
from hardpack.model.vectors import Vector
from hardpack.rationals import ONE, fraction_text

_SHARED_KEYS = ("capacity", "objective", "name", "description")
_OBJECTIVE_KEYS = {"linear": (), "cardinality": (), "coverage": ("weights",), "budget": ("cap",)}


class _ItemReader:
    """Numbers the named dimensions in the order in which they first appear."""

    def __init__(self, top: Mapping[str, Node]) -> None:
        self.objective = read_objective(top.get("objective"))
        self._top = top
        stated = dict(top["capacity"].pairs()) if "capacity" in top else {}
        self.dims = {name: dim for dim, name in enumerate(stated)}
        self.capacities = {self.dims[n]: node.number("a capacity") for n, node in stated.items()}
        self._capped = {_folded(name): name for name in stated}
        self._weighed: set[str] = set()
        self._read: list[Item] = []
        self._saw_null = False

    def items(self, node: Node) -> list[Item]:
        items = [self._item(element, place) for place, element in enumerate(node.elements())]
        self._read += items
        return items

    def finish(self, source: Source) -> None:
        """Warn of what the items that were read do not bear out."""
        if self._read and "capacity" in self._top:
            _warn_of_unused(self._top["capacity"], self._weighed, "no item has a weight in")
        covered = {element for item in self._read for element in item.covers}
        if self._read and isinstance(self.objective, Coverage) and self.objective.weights:
            weights = dict(self._top["objective"].pairs())["weights"]
            _warn_of_unused(weights, covered, "no item covers")
        for names, kind in ((self._weighed, "dimensions"), (covered, "elements")):
            if twins := _twins(names):
                source.warn(None, f"{twins} were read as two {kind}; if they are one, spell it so")
        warn_of_heavy(source, self._read, list(self.dims), self.capacities)

    def _item(self, node: Node, place: int) -> Item:
        fields = node.fields(("name", "value", "weights", "covers"), ("weights",))
        if "covers" in fields and not isinstance(self.objective, Coverage):
            raise fields["covers"].error('covers needs "objective": "coverage" at the top level')
        if "covers" not in fields and isinstance(self.objective, Coverage):
            raise node.error('with a coverage objective, each item needs a list "covers"')
        if "value" not in fields and not self._saw_null and "value" in dict(node.pairs()):
            self._saw_null = True
            node.warn("a value of null was read as 1")
        vector = relative(self._weights(fields["weights"]), self.capacities)
        return labelled_item(vector, fields, place)

    def _weights(self, node: Node) -> list[tuple[int, Fraction]]:
        weights = []
        for name, weight in node.pairs():
            if name not in self.dims:
                if twin := self._capped.get(_folded(name)):
                    raise weight.error(f"{quoted(name)} is spelt {quoted(twin)} in the capacities")
                self.dims[name] = len(self.dims)
            self._weighed.add(name)
            weights.append((self.dims[name], weight.number("a weight")))
        return weights


def _folded(name: str) -> str:
    return name.strip().casefold()


def _twins(names: Iterable[str]) -> str:
    """Two names that differ only in case or padding. Single letters often do so on purpose."""
    seen: dict[str, str] = {}
    for name in sorted(name for name in names if len(name) > 1):
        if (first := seen.setdefault(_folded(name), name)) != name:
            return f"{quoted(first)} and {quoted(name)}"
    return ""


def _warn_of_unused(amounts: Node, used: Collection[str], lack: str) -> None:
    stated = dict(amounts.pairs())
    if unused := [name for name in stated if name not in used]:
        others = {_folded(name): name for name in sorted(used) if name not in stated}
        candidates = list(others)[:1000]
        close = difflib.get_close_matches(_folded(unused[0]), candidates, 1)
        guess = close or (candidates if len(candidates) == 1 else [])
        stated[unused[0]].warn(
            f"{lack} {listed(unused)}, so what is stated there is unused"
            + (f"; did you mean {quoted(others[guess[0]])}?" if guess else "")
        )


def labelled_item(vector: Vector, fields: Mapping[str, Node], place: int) -> Item:
    """An item with the value, name and elements in ``fields``."""
    return Item(
        vector,
        fields["value"].number("a value") if "value" in fields else ONE,
        name=fields["name"].text() if "name" in fields else "",
        covers=[e.text() for e in fields["covers"].elements()] if "covers" in fields else (),
        id=place,
    )


def read_objective(node: Node | None) -> Objective:
    if node is None:
        return Linear()
    named = isinstance(node.value, str)
    fields = {"type": node} if named else node.fields(("type", "weights", "cap"), ("type",))
    kind = fields["type"].text().casefold()
    if kind not in _OBJECTIVE_KEYS:
        raise node.error(unknown_name("objective", kind, _OBJECTIVE_KEYS))
    if not named:
        node.fields(("type", *_OBJECTIVE_KEYS[kind]))
    if kind == "budget":
        if "cap" not in fields:
            raise node.error('a budget is written {"type": "budget", "cap": 10}')
        return Budget(fields["cap"].number("the cap"))
    if kind == "coverage":
        weights = fields["weights"].pairs() if "weights" in fields else ()
        return Coverage({name: weight.number("an element's weight") for name, weight in weights})
    return Cardinality() if kind == "cardinality" else Linear()


def read_json_instance(document: Node, source: Source) -> Instance:
    top = document.fields(("items", *_SHARED_KEYS), ("items",))
    reader = _ItemReader(top)
    items = reader.items(top["items"])
    reader.finish(source)
    return Instance(items, reader.objective, name=source.name, dimension_names=reader.dims)


def read_json_sequences(document: Node, source: Source, with_probabilities: bool) -> Distribution:
    top = document.fields(("instances", *_SHARED_KEYS), ("instances",))
    reader = _ItemReader(top)
    nodes = list(top["instances"].elements())
    if not nodes:
        raise top["instances"].error("the list of instances is empty")
    entries = [node.fields(("probability", "items", "name"), ("items",)) for node in nodes]
    sequences = [reader.items(entry["items"]) for entry in entries]
    probabilities = None
    if with_probabilities and any("probability" in entry for entry in entries):
        for node, entry in zip(nodes, entries, strict=True):
            if "probability" not in entry:
                raise node.error("this instance has no probability, though others do")
        probabilities = [entry["probability"].number("a probability") for entry in entries]
        try:
            check_total(probabilities)
        except InputError as error:
            raise top["instances"].error(error) from None
    reader.finish(source)
    return Distribution(sequences, probabilities, reader.objective, name=source.name)


@collector_paused()
def read_distribution(path: PathLike, *, with_probabilities: bool = True) -> Distribution:
    """Read a list of sequences, with their probabilities if it has any and they are wanted."""
    source = Source.read(path)
    if not source.text.lstrip().startswith("{"):
        raise source.error(1, 'a list of sequences is JSON, and starts {"instances": [')
    with source.reporting():
        distribution = read_json_sequences(Node.parse(source), source, with_probabilities)
    distribution.format, distribution.warnings = "json", tuple(source.warnings)
    return distribution


def objective_json(objective: Objective) -> dict[str, object]:
    if isinstance(objective, Budget):
        return {"type": "budget", "cap": to_json_number(objective.cap)}
    if isinstance(objective, Coverage):
        weights = {name: to_json_number(weight) for name, weight in objective.weights.items()}
        return {"type": "coverage", "weights": weights}
    kinds = {Cardinality: "cardinality", Linear: "linear"}
    return {"type": next((kind for cls, kind in kinds.items() if type(objective) is cls), "custom")}


def item_json(item: Item, objective: Objective, compact: bool = False) -> dict[str, object]:
    """``compact`` writes equal weights once, beside a list of the dimensions."""
    entry: dict[str, object] = {"name": item.name} if item.name else {}
    if item.value != 1:
        entry["value"] = to_json_number(item.value)
    if isinstance(objective, Coverage) or (compact and item.covers):
        entry["covers"] = sorted(item.covers)
    vector = item.vector
    if compact and len(vector.weights) == 1:
        return {**entry, "weight": to_json_number(vector.heaviest), "dims": item.dims.tolist()}
    return {**entry, "weights": {str(dim): to_json_number(w) for dim, w in vector.entries()}}


def write_document(path: PathLike, document: Mapping[str, object]) -> None:
    write_atomically(path, document_text(document).encode())


def document_text(document: Mapping[str, object]) -> str:
    """JSON with a line for each key, and for each object in a list."""
    lines = []
    for key, value in document.items():
        text = json.dumps(value)
        if isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[\n" + ",\n".join(f"  {json.dumps(entry)}" for entry in value) + "\n ]"
        lines.append(f" {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def save_distribution(distribution: Distribution, path: PathLike) -> None:
    """Write what ``read_distribution`` reads, with weights relative to capacities of 1."""
    check_type(distribution, Distribution, "save_distribution")
    objective = objective_json(distribution.objective)
    if objective["type"] == "custom":
        raise InputError("a distribution with a custom objective cannot be saved")
    entries: list[dict[str, object]] = [
        {"items": [item_json(item, distribution.objective) for item in sequence]}
        for sequence in distribution.sequences
    ]
    for place, probability in enumerate(distribution.probabilities or ()):
        entries[place] = {"probability": fraction_text(probability), **entries[place]}
    write_document(path, {"objective": objective, "instances": entries})
