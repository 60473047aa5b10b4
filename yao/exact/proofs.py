"""Proofs of lower bounds as data: made by the search, and believed once the checker agrees."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

import hardpack.checker as checker
from hardpack import Budget, Cardinality, Coverage, Distribution, InputError, Linear
from hardpack.display import Displayable, ResultTable, with_decimals
from hardpack.errors import check_limit, quoted
from hardpack.files.json_instances import document_text, item_json, objective_json
from hardpack.files.proofs import adversary_of_proof, checked_theorem, packings_of_proof
from hardpack.files.text import MAX_BYTES, PathLike, Source
from hardpack.game.strategies import History, Strategy
from hardpack.model.custom_objectives import ObjectiveFunction, as_objective
from hardpack.model.objectives import Objective
from hardpack.rationals import fraction_text
from yao.exact.best_responses import best_packings, offline_optima, yao_bound_and_policy
from yao.exact.outlines import Branch, distribution_outline, strategy_outline
from yao.exact.state_graph import MAX_STATES, StateGraph
from yao.exact.strategies import Catalogue, Exploration


@dataclass(frozen=True)
class Proof(Displayable):
    """Every algorithm of the kind ``against`` has a competitive ratio of at least ``bound``.

    ``text`` is the proof's file. Making a Proof runs the checker on it, and raises InputError
    unless it is valid. So the bound takes nothing on trust; ``assumes`` is what it takes to say
    that the proof is a faithful record of the adversary that it was made from.
    """

    text: str = field(repr=False)
    name: str = "the proof"
    assumes: tuple[str, ...] = ()
    bound: Fraction = field(init=False)
    against: Literal["deterministic", "randomized"] = field(init=False)
    theorem: checker.Theorem = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise InputError(f"a Proof is made from the text of its file, not {quoted(self.text)}")
        theorem = checked_theorem(self.text, self.name)
        vars(self).update(theorem=theorem, bound=theorem.bound, against=theorem.against)

    @cached_property
    def adversary(self) -> Distribution | Strategy:
        """The proof as an opponent: a Distribution, if it is against randomized algorithms."""
        return adversary_of_proof(self.text, self.name)

    @property
    def best_play(self) -> History | None:
        """Against a strategy, a play with the least ratio: each item, and the ids held after it."""
        strategy = self.adversary
        return strategy.history(strategy.best_path()) if isinstance(strategy, Strategy) else None

    def outline(self, most: int = 2000) -> Branch:
        """The proof as a tree of phrases; its ``lines()`` are for reading.

        Cases that differ only in the names of dimensions appear once. If the tree still takes
        more than ``most`` lines, this raises InputError.
        """
        if isinstance(self.adversary, Strategy):
            return strategy_outline(self.adversary, most)
        return distribution_outline(self.adversary, packings_of_proof(self.text), most)

    def _tables(self) -> list[ResultTable]:
        row = ("bound", with_decimals(self.bound, "down"), "proved: the checker accepts the proof")
        notes = [str(self.theorem), *credit_notes(self)]
        title = f"{self.name}: a proof against {self.against} algorithms"
        return [ResultTable(rows=[row], title=title, notes=notes)]


def credit_notes(proof: Proof) -> list[str]:
    """A note on what is assumed in crediting the bound to the proof's adversary, if anything is."""
    assumed = "; and that ".join(proof.assumes)
    note = f"The bound is checked. That it came from {proof.name} assumes that {assumed}."
    return [note] if assumed else []


def proof_of_distribution(distribution: Distribution, *, max_states: int = MAX_STATES) -> Proof:
    """The distribution's Yao bound, which holds for randomized algorithms too.

    >>> big, third, rest = (Item({0: w}, w) for w in ("67/100", "1/3", "2/3"))
    >>> proof_of_distribution(Distribution([[big, third], [big, third, rest]], ["1/2"] * 2)).bound
    Fraction(167, 134)
    """
    if not isinstance(distribution, Distribution):
        raise InputError(f"{quoted(distribution)} is no Distribution")
    distribution.check_playable()
    catalogue = Catalogue(savable(distribution.objective))
    chances: dict[tuple[int, ...], Fraction] = {}
    for sequence, chance in zip(
        distribution.sequences, distribution.probabilities or (), strict=True
    ):
        if chance:
            check_limit(len(sequence), checker.MAX_PLAY, "items in one play of a proof")
            numbers = tuple(map(catalogue.number, sequence))
            chances[numbers] = chances.get(numbers, 0) + chance
    sequences = ([catalogue.items[number] for number in numbers] for numbers in chances)
    plain = Distribution(sequences, chances.values(), catalogue.objective)
    graph = StateGraph(plain, max_states, use_symmetry=True)
    bound = yao_bound_and_policy(graph, offline_optima(graph), list(chances.values()))[0].ratio
    entries = [
        {
            "probability": fraction_text(chance),
            "items": numbers,
            "packing": [numbers[place] for place in packing],
        }
        for (numbers, chance), packing in zip(chances.items(), best_packings(graph), strict=True)
    ]
    text = _text("randomized", bound, catalogue, {"sequences": entries})
    return Proof(text, distribution.name, distribution.assumes)


def strategy_text(found: Exploration) -> str:
    nodes = [
        {"held": node.held, "packing": node.packing}
        if node.offer is None
        else {"held": node.held, "offer": node.offer, "next": node.next}
        for node in found.nodes
    ]
    bound = Fraction(found.ratio)  # an algorithm can keep the best item, so this is finite
    return _text("deterministic", bound, found.catalogue, {"nodes": nodes})


def savable(given: Objective | ObjectiveFunction) -> Objective:
    objective = as_objective(given)
    if type(objective) not in (Linear, Cardinality, Budget, Coverage):
        raise InputError(
            "an objective function of your own cannot go into a proof, as the checker runs no "
            "code; use Linear, Cardinality, Budget or Coverage, or for a distribution yao --exact"
        )
    return objective


def _text(against: str, bound: Fraction, catalogue: Catalogue, body: Mapping[str, object]) -> str:
    objective = catalogue.objective
    text = document_text(
        {
            "format": "hardpack-proof",
            "format_version": checker.FORMAT_VERSION,
            "against": against,
            "bound": fraction_text(bound),
            "objective": objective_json(objective),
            "items": [item_json(item, objective, compact=True) for item in catalogue.items],
            **body,
        }
    )
    check_limit(len(text), MAX_BYTES, "bytes in a proof")
    return text


def read_proof(path: PathLike) -> Proof:
    """Read a proof and check it. An invalid one raises InputError, which names its fault."""
    source = Source.read(path)
    return Proof(source.text, source.name)
