"""Saved games: writing them, checking them, and reading their items to play again."""

from contextlib import AbstractContextManager

import hardpack.checker as checker
from hardpack.errors import InputError, check_limit
from hardpack.files.json_instances import (
    apply_promises,
    item_json,
    item_with_fields,
    objective_json,
    read_objective,
    write_document,
)
from hardpack.files.json_nodes import JsonNode, to_json_number
from hardpack.files.text import PathLike, Source, check_type
from hardpack.game.adversary_runner import keeping_at_most
from hardpack.game.instances import Instance
from hardpack.game.record import Game
from hardpack.model.objectives import Objective
from hardpack.model.vectors import MAX_DIM, Vector

MAX_SAVED_NONZEROS = 10_000_000
_SAVED = "non-zero weights in a saved game"


def check_saveable(nonzeros: int) -> None:
    way_out = "choose a smaller game, or do not save it"
    check_limit(nonzeros, MAX_SAVED_NONZEROS, _SAVED, way_out)


def stopping_unsaveable() -> AbstractContextManager[None]:
    """Within this context, a game stops with an error once it is too large to save."""
    return keeping_at_most(MAX_SAVED_NONZEROS, _SAVED)


def save_game(game: Game, path: PathLike) -> None:
    """Write the game, with everything that the checker needs."""
    check_type(game, Game, "save_game")
    items, optimum = game.weighted_items(), game.optimum
    check_saveable(sum(item.vector.sparsity for item in items))
    document = {
        "format": "hardpack-game",
        "format_version": checker.FORMAT_VERSION,
        "adversary": game.adversary,
        "algorithm": game.algorithm,
        "seed": game.seed,
        "k": game.k,
        "promised_k": game.promised_k,
        "slack": to_json_number(game.slack),
        "augment": to_json_number(game.augment),
        "objective": objective_json(game.objective),
        "alg": to_json_number(game.alg),
        "held": game.held,
        "opt": to_json_number(optimum.value),
        "witness": optimum.witness,
        "opt_upper": None if optimum.upper is None else to_json_number(optimum.upper),
        "opt_basis": optimum.basis,
        "cliques": [{"items": c.items, "price": to_json_number(c.price)} for c in optimum.cliques],
        "decisions": [{"accept": d.accept, "dispose": d.dispose} for d in game.decisions],
        "items": [item_json(item, game.objective, compact=True) for item in items],
    }
    write_document(path, document)


def check_game(path: PathLike) -> checker.Report:
    """Check a saved game with the standalone checker."""
    source = Source.read(path)
    try:
        return checker.check(source.text)
    except checker.NotAGame as error:
        raise InputError(f"{source.name}: {error}") from None


def read_saved_items(source: Source, objective: Objective | None) -> Instance:
    """The game's items as an instance. A custom objective must be supplied again."""
    document = JsonNode.parse(source)
    top = dict(document.pairs())
    if "format_version" not in top:
        raise document.error("the saved game has no 'format_version'")
    if top["format_version"].number("the format version") != checker.FORMAT_VERSION:
        raise top["format_version"].error("this format version is unknown; try a newer hardpack")
    for key in ("items", "objective", "slack"):
        if key not in top:
            raise document.error(f"the saved game has no {key!r}")
    if objective is None and top["objective"].value == {"type": "custom"}:
        raise top["objective"].error("the game had a custom objective; give it with --objective")
    items = []
    for index, node in enumerate(top["items"].elements()):
        fields = node.fields(("name", "value", "covers", "weights", "weight", "dims"))
        items.append(item_with_fields(_vector(node, fields), fields, index))
    objective = objective or read_objective(top["objective"])
    return apply_promises(source, Instance(items, objective, name=source.name), "promised_k")


def _vector(node: JsonNode, fields: dict[str, JsonNode]) -> Vector:
    if "weights" in fields:
        amounts = {key: weight.number("a weight") for key, weight in fields["weights"].pairs()}
        dims, weight = list(amounts), None
    elif "weight" in fields and "dims" in fields:
        dims = [dim.text() for dim in fields["dims"].elements()]
        weight = fields["weight"].number("a weight")
    else:
        raise node.error('an item needs "weights", or "weight" and "dims"')
    if not all(dim.isdecimal() and len(dim) <= 10 and int(dim) <= MAX_DIM for dim in dims):
        raise node.error(f"a dimension must be written in digits only, up to {MAX_DIM:,}")
    if len(set(numbers := list(map(int, dims)))) < len(dims):
        raise node.error("a dimension stands twice")
    if weight is None:
        return Vector.of(dict(zip(numbers, amounts.values(), strict=True)))
    return Vector.uniform(numbers, weight)
