"""Reading and writing instances and lists of sequences in JSON."""

import difflib
import json
import re
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import TypeVar

from hardpack.errors import InputError, quoted, unknown_name
from hardpack.files.capacities import relative_vector, warn_of_heavy
from hardpack.files.json_nodes import JsonNode, to_json_number
from hardpack.files.text import (
    PathLike,
    Source,
    check_type,
    quoted_list,
    write_atomically,
)
from hardpack.game.choices import check_total
from hardpack.game.instances import Distribution, Instance
from hardpack.model.items import Item
from hardpack.model.objectives import Budget, Cardinality, Coverage, Linear, Objective
from hardpack.model.vectors import MAX_DIM, Vector
from hardpack.rationals import ONE, fraction_text, number_text

_SHARED_KEYS = ("capacity", "objective", "name", "description", "k", "slack", "dimensions")
_OBJECTIVE_KEYS = {"linear": (), "cardinality": (), "coverage": ("weights",), "budget": ("cap",)}
_Listed = TypeVar("_Listed", Instance, Distribution)


class _ItemReader:
    """Reads lists of items, and numbers their dimensions in the order of first appearance.

    With ``"dimensions": "numbered"``, each dimension's name is its number instead.
    """

    def __init__(self, top: Mapping[str, JsonNode]) -> None:
        self.objective = read_objective(top.get("objective"))
        self._top = top
        stated = dict(top["capacity"].pairs()) if "capacity" in top else {}
        self.is_numbered = "dimensions" in top
        if self.is_numbered and top["dimensions"].value != "numbered":
            raise top["dimensions"].error('the key "dimensions" can only be "numbered"')
        self.dims: dict[str, int] = {}
        for name, node in stated.items():
            self._add_dimension(name, node)
        self.capacities = {self.dims[n]: node.number("a capacity") for n, node in stated.items()}
        self._capacity_names = {_normalized(name): name for name in stated}
        self._used_dimensions: set[str] = set()
        self._all_items: list[Item] = []
        self._saw_null = False

    def items(self, node: JsonNode) -> list[Item]:
        items = [self._item(element, index) for index, element in enumerate(node.elements())]
        self._all_items += items
        return items

    def finish(self, source: Source) -> None:
        """Once all items are read, warn of unused capacities, near-duplicate names and so on."""
        if self._all_items and "capacity" in self._top:
            _warn_of_unused(self._top["capacity"], self._used_dimensions, "no item has a weight in")
        covered = {element for item in self._all_items for element in item.covers}
        if self._all_items and isinstance(self.objective, Coverage) and self.objective.weights:
            weights = dict(self._top["objective"].pairs())["weights"]
            _warn_of_unused(weights, covered, "no item covers")
        for names, kind in ((self._used_dimensions, "dimensions"), (covered, "elements")):
            if pair := _near_duplicates(names):
                source.warn(None, f"{pair} were read as two {kind}; if they are one, spell it so")
        warn_of_heavy(source, self._all_items, self.dimension_names(), self.capacities)

    def dimension_names(self) -> list[str]:
        return [] if self.is_numbered else list(self.dims)

    def _add_dimension(self, name: str, node: JsonNode) -> None:
        if self.is_numbered and not (
            re.fullmatch("0|[1-9][0-9]{0,9}", name) and int(name) <= MAX_DIM
        ):
            raise node.error(f"a numbered dimension is a whole number up to {MAX_DIM:,}")
        self.dims[name] = int(name) if self.is_numbered else len(self.dims)

    def _item(self, node: JsonNode, index: int) -> Item:
        fields = node.fields(("name", "value", "weights", "covers"), required=("weights",))
        if "covers" in fields and not isinstance(self.objective, Coverage):
            raise fields["covers"].error('covers needs "objective": "coverage" at the top level')
        if "covers" not in fields and isinstance(self.objective, Coverage):
            raise node.error('with a coverage objective, each item needs a list "covers"')
        if "value" not in fields and not self._saw_null and "value" in dict(node.pairs()):
            self._saw_null = True
            node.warn("a value of null was read as 1")
        vector = relative_vector(self._weights(fields["weights"]), self.capacities)
        return item_with_fields(vector, fields, index)

    def _weights(self, node: JsonNode) -> list[tuple[int, Fraction]]:
        weights = []
        for name, weight in node.pairs():
            if name not in self.dims:
                if spelling := self._capacity_names.get(_normalized(name)):
                    raise weight.error(
                        f"{quoted(name)} is spelt {quoted(spelling)} in the capacities"
                    )
                self._add_dimension(name, weight)
            self._used_dimensions.add(name)
            weights.append((self.dims[name], weight.number("a weight")))
        return weights


def apply_promises(source: Source, listed: _Listed, k_key: str = "k") -> _Listed:
    """Set the k and the slack that the file states. Raises InputError if an item violates them."""
    top = dict(JsonNode.parse(source).pairs())
    if node := top.get(k_key):
        k = None if node.value is None else node.integer("k", most=10**300)  # null: no limit
        if k is not None and k < (listed.k or 0):
            raise node.error(f"k is {k}, but an item has {listed.k} non-zero weights")
        listed.set_promised_k(k)
    if (node := top.get("slack")) and node.value is not None:
        if (slack := node.number("the slack")) > listed.slack:
            raise node.error(f"the items leave a slack of only {number_text(listed.slack, 'down')}")
        listed.slack = slack
    return listed


def _normalized(name: str) -> str:
    return name.strip().casefold()


def _near_duplicates(names: Iterable[str]) -> str:
    """Two names that differ only in case or padding. Single letters often do so on purpose."""
    seen: dict[str, str] = {}
    for name in sorted(name for name in names if len(name) > 1):
        if (first := seen.setdefault(_normalized(name), name)) != name:
            return f"{quoted(first)} and {quoted(name)}"
    return ""


def _warn_of_unused(amounts: JsonNode, used: Collection[str], complaint: str) -> None:
    stated = dict(amounts.pairs())
    if unused := [name for name in stated if name not in used]:
        others = {_normalized(name): name for name in sorted(used) if name not in stated}
        candidates = list(others)[:1000]  # difflib is slow on more
        close = difflib.get_close_matches(_normalized(unused[0]), candidates, n=1)
        guess = close or (candidates if len(candidates) == 1 else [])
        stated[unused[0]].warn(
            f"{complaint} {quoted_list(unused)}, so what is stated there is unused"
            + (f"; did you mean {quoted(others[guess[0]])}?" if guess else "")
        )


def item_with_fields(vector: Vector, fields: Mapping[str, JsonNode], index: int) -> Item:
    """An item with the value, name and elements in ``fields``."""
    return Item(
        vector,
        fields["value"].number("a value") if "value" in fields else ONE,
        name=fields["name"].text() if "name" in fields else "",
        covers=[e.text() for e in fields["covers"].elements()] if "covers" in fields else (),
        id=index,
    )


def read_objective(node: JsonNode | None) -> Objective:
    if node is None:
        return Linear()
    named = isinstance(node.value, str)
    fields = (
        {"type": node} if named else node.fields(("type", "weights", "cap"), required=("type",))
    )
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


def read_json_instance(source: Source) -> Instance:
    top = JsonNode.parse(source).fields(("items", *_SHARED_KEYS), required=("items",))
    reader = _ItemReader(top)
    items = reader.items(top["items"])
    reader.finish(source)
    names = reader.dimension_names()
    return apply_promises(
        source, Instance(items, reader.objective, name=source.name, dimension_names=names)
    )


def read_json_sequences(source: Source, with_probabilities: bool) -> Distribution:
    top = JsonNode.parse(source).fields(("instances", *_SHARED_KEYS), required=("instances",))
    reader = _ItemReader(top)
    nodes = list(top["instances"].elements())
    if not nodes:
        raise top["instances"].error("the list of instances is empty")
    entries = [node.fields(("probability", "items", "name"), required=("items",)) for node in nodes]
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
    return apply_promises(
        source, Distribution(sequences, probabilities, reader.objective, name=source.name)
    )


def objective_json(objective: Objective) -> dict[str, object]:
    if isinstance(objective, Budget):
        return {"type": "budget", "cap": to_json_number(objective.cap)}
    if isinstance(objective, Coverage):
        weights = {name: to_json_number(weight) for name, weight in objective.weights.items()}
        return {"type": "coverage", "weights": weights}
    kinds = {Cardinality: "cardinality", Linear: "linear"}
    return {"type": next((kind for cls, kind in kinds.items() if type(objective) is cls), "custom")}


def item_json(item: Item, objective: Objective, compact: bool = False) -> dict[str, object]:
    """The item as a JSON object. ``compact`` writes equal weights once, beside the dimensions."""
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
    """Write a file from which ``read_distribution`` gives the same games, k and slack."""
    check_type(distribution, Distribution, "save_distribution")
    entries: list[dict[str, object]] = [
        {"items": [item_json(item, distribution.objective) for item in sequence]}
        for sequence in distribution.sequences
    ]
    for index, probability in enumerate(distribution.probabilities or ()):
        entries[index] = {"probability": fraction_text(probability), **entries[index]}
    write_document(path, {**_setting_json(distribution), "instances": entries})


def save_instance(instance: Instance, path: PathLike) -> None:
    """Write a file from which ``read_instance`` gives the same game, k and slack."""
    items = [item_json(item, instance.objective) for item in instance.sequence]
    write_document(path, {**_setting_json(instance), "items": items})


def _setting_json(listed: Instance | Distribution) -> dict[str, object]:
    objective = objective_json(listed.objective)
    if objective["type"] == "custom":
        raise InputError("items with a custom objective cannot be saved")
    slack = to_json_number(listed.slack)
    return {
        "objective": objective,
        "k": listed.promised_k,
        "slack": slack,
        "dimensions": "numbered",
    }
