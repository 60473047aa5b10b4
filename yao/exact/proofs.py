"""Proofs of lower bounds. A Proof is the text of a proof file that the checker has accepted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import hardpack.checker as checker
from hardpack import Budget, Cardinality, Coverage, Distribution, InputError, Linear
from hardpack.declarations import Against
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
from yao.exact.strategies import ExploredStrategy, ItemNumbering


@dataclass(frozen=True)
class Proof(Displayable):
    """Every algorithm of the kind ``against`` has a competitive ratio of at least ``bound``.

    ``text`` is the proof's file. Making a Proof runs the checker on it, and raises InputError
    unless it is valid, so the bound needs no assumption. ``assumes`` is what must be true for the
    proof to be a faithful record of the adversary that it was made from.
    """

    text: str = field(repr=False)
    name: str = "the proof"
    assumes: tuple[str, ...] = ()
    bound: Fraction = field(init=False)
    against: Against = field(init=False)
    theorem: checker.Theorem = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise InputError(f"a Proof is made from the text of its file, not {quoted(self.text)}")
        theorem = checked_theorem(self.text, self.name)
        vars(self).update(theorem=theorem, bound=theorem.bound, against=theorem.against)

    @cached_property
    def adversary(self) -> Distribution | Strategy:
        """An adversary that plays the proof: a Distribution, if it bounds all algorithms."""
        return adversary_of_proof(self.text, self.name)

    @property
    def best_play(self) -> History | None:
        """For a strategy, the algorithm's best game, as (item, ids held after it) pairs."""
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
    """A note on the assumptions under which the proof came from its adversary, if it has any."""
    assumed = "; and that ".join(proof.assumes)
    note = f"The bound is checked. That it came from {proof.name} assumes that {assumed}."
    return [note] if assumed else []


def proof_of_distribution(distribution: Distribution, *, max_states: int = MAX_STATES) -> Proof:
    """A proof of the distribution's Yao bound, which holds for randomized algorithms too.

    >>> from hardpack import Item
    >>> big, third, rest = (Item({0: w}, w) for w in ("67/100", "1/3", "2/3"))
    >>> proof_of_distribution(Distribution([[big, third], [big, third, rest]], ["1/2"] * 2)).bound
    Fraction(167, 134)
    """
    if not isinstance(distribution, Distribution):
        raise InputError(f"{quoted(distribution)} is no Distribution")
    distribution.check_playable()
    numbering = ItemNumbering(checkable_objective(distribution.objective))
    probabilities: dict[tuple[int, ...], Fraction] = {}
    for sequence, probability in zip(
        distribution.sequences, distribution.probabilities or (), strict=True
    ):
        if probability:
            check_limit(len(sequence), checker.MAX_PLAY, "items in one play of a proof")
            numbers = tuple(map(numbering.number, sequence))
            probabilities[numbers] = probabilities.get(numbers, 0) + probability
    sequences = ([numbering.items[number] for number in numbers] for numbers in probabilities)
    deduplicated = Distribution(sequences, probabilities.values(), numbering.objective)
    graph = StateGraph(deduplicated, max_states, use_symmetry=True)
    bound, _ = yao_bound_and_policy(graph, offline_optima(graph), list(probabilities.values()))
    entries = [
        {
            "probability": fraction_text(probability),
            "items": numbers,
            "packing": [numbers[index] for index in packing],
        }
        for (numbers, probability), packing in zip(
            probabilities.items(), best_packings(graph), strict=True
        )
    ]
    text = _file_text("randomized", bound.ratio, numbering, {"sequences": entries})
    return Proof(text, distribution.name, distribution.assumes)


def strategy_text(found: ExploredStrategy) -> str:
    """The text of the proof file for this strategy."""
    nodes = [
        {"held": node.held, "packing": node.packing}
        if node.offer is None
        else {"held": node.held, "offer": node.offer, "next": node.next}
        for node in found.nodes
    ]
    bound = Fraction(found.ratio)  # an algorithm can keep the best item, so this is finite
    return _file_text("deterministic", bound, found.numbering, {"nodes": nodes})


def checkable_objective(given: Objective | ObjectiveFunction) -> Objective:
    """The objective, if the checker knows its kind. Otherwise this raises InputError."""
    objective = as_objective(given)
    if type(objective) not in (Linear, Cardinality, Budget, Coverage):
        raise InputError(
            "an objective function of your own cannot go into a proof, as the checker runs no "
            "code. Use Linear, Cardinality, Budget or Coverage. For a distribution, yao --exact "
            "gives the bound without a proof file"
        )
    return objective


def _file_text(
    against: str, bound: Fraction, numbering: ItemNumbering, body: Mapping[str, object]
) -> str:
    objective = numbering.objective
    text = document_text(
        {
            "format": "hardpack-proof",
            "format_version": checker.FORMAT_VERSION,
            "against": against,
            "bound": fraction_text(bound),
            "objective": objective_json(objective),
            "items": [item_json(item, objective, compact=True) for item in numbering.items],
            **body,
        }
    )
    check_limit(len(text), MAX_BYTES, "bytes in a proof")
    return text


def read_proof(path: PathLike) -> Proof:
    """Read a proof and check it. An invalid one raises InputError, which names its fault."""
    source = Source.read(path)
    return Proof(source.text, source.name)
