"""Reading a proof file: checking it, and making an adversary that plays it."""

from collections.abc import Iterable

import hardpack.checker as checker
from hardpack.errors import InputError, LimitError
from hardpack.game.instances import Distribution
from hardpack.game.strategies import Strategy, StrategyNode, indices_of
from hardpack.model.items import Item
from hardpack.model.objectives import Budget, Cardinality, Coverage, Linear, Objective
from hardpack.plugins.provenance import register_built_in

register_built_in({"strategy": Strategy})
_NO_STEP_LIMIT = 10**18  # the proof has passed the checker's limits already


def checked_theorem(text: str, name: str) -> checker.Theorem:
    """What the text of a proof file proves. Raises InputError unless the checker accepts it."""
    try:
        report = checker.check(text)
    except checker.NotAGame as error:
        kind = LimitError if isinstance(error, checker.TooLarge) else InputError
        raise kind(f"{name}: {error}") from None
    if not report.is_proof:
        raise InputError(f"{name} is a saved game, not a proof")
    if report.theorem is None:
        raise InputError(f"{name} is not a valid proof: {report.fault}")
    return report.theorem


def adversary_of_proof(text: str, name: str) -> Distribution | Strategy:
    """The adversary that plays a checked proof: a Distribution if it bounds all algorithms."""
    saved = checker.parse(text)
    # The checker reads the items, so that what is played is what was checked.
    proof = checker.Proof(saved, _NO_STEP_LIMIT)
    parts = zip(proof.weights, proof.values, proof.covers, strict=True)
    items = [Item(weights, value, covers=covers) for weights, value, covers in parts]
    objective: Objective = Cardinality() if proof.kind == "cardinality" else Linear()
    if proof.kind == "coverage":
        objective = Coverage(proof.elements)
    elif proof.cap is not None:
        objective = Budget(proof.cap)
    if "sequences" in saved:
        sequences = ([items[i] for i in entry["items"]] for entry in saved["sequences"])
        probabilities = (entry["probability"] for entry in saved["sequences"])
        return Distribution(sequences, probabilities, objective, name=name)

    def bag(numbers: Iterable[int]) -> checker.Bag:
        """The item numbers, sorted, with each replaced by that of the first equal item."""
        return tuple(sorted(proof.first[number] for number in numbers))

    nodes = [
        StrategyNode(bag(node["held"]), proof.first[node["offer"]], tuple(node["next"]))
        if "offer" in node
        else StrategyNode(bag(node["held"]), packing=bag(node["packing"]))
        for node in saved["nodes"]
    ]
    return Strategy(name, items, nodes, objective)


def packings_of_proof(text: str) -> list[list[int]]:
    """For each sequence of a checked proof, the indices in it of the items that OPT packs."""
    saved = checker.parse(text)
    first = checker.Proof(saved, _NO_STEP_LIMIT).first
    return [
        indices_of((first[i] for i in entry["packing"]), [first[i] for i in entry["items"]])
        for entry in saved.get("sequences", ())
    ]
