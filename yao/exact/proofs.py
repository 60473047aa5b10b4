"""Proofs of lower bounds as data: made by the search, and believed once the checker agrees."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal

import hardpack.checker as checker
from hardpack import Budget, Cardinality, Coverage, Distribution, InputError, Item, Linear
from hardpack.display import Displayable, ResultTable, with_decimals
from hardpack.errors import LimitError, check_limit, quoted
from hardpack.files.json_instances import document_text, item_json, objective_json
from hardpack.files.text import MAX_BYTES, PathLike, Source, write_atomically
from hardpack.model.custom_objectives import ObjectiveFunction, as_objective
from hardpack.model.objectives import Objective
from hardpack.rationals import fraction_text
from yao.exact.best_responses import best_packings, offline_optima, respond
from yao.exact.outlines import Branch, outline
from yao.exact.state_graph import MAX_STATES, StateGraph
from yao.exact.strategies import Catalogue, Exploration, History, Node, Offer, Strategy, places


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
        try:
            report = checker.check(self.text)
        except checker.NotAGame as error:
            kind = LimitError if isinstance(error, checker.TooLarge) else InputError
            raise kind(f"{self.name}: {error}") from None
        if not report.is_proof:
            raise InputError(f"{self.name} is a saved game, not a proof")
        if (theorem := report.theorem) is None:
            raise InputError(f"{self.name} is not a valid proof: {report.fault}")
        vars(self).update(theorem=theorem, bound=theorem.bound, against=theorem.against)

    @cached_property
    def adversary(self) -> Distribution | Strategy:
        """The proof as an opponent: a Distribution, if it is against randomized algorithms."""
        saved = checker.parse(self.text)
        # The checker's own reading, so that what is played is what was checked.
        read = checker.Proof(saved, 10**18)
        parts = zip(read.weights, read.values, read.covers, strict=True)
        items = [Item(weights, value, covers=covers) for weights, value, covers in parts]
        objective: Objective = Cardinality() if read.kind == "cardinality" else Linear()
        if read.kind == "coverage":
            objective = Coverage(read.elements)
        elif read.cap is not None:
            objective = Budget(read.cap)
        if self.against == "randomized":
            sequences = ([items[i] for i in entry["items"]] for entry in saved["sequences"])
            odds = (entry["probability"] for entry in saved["sequences"])
            return Distribution(sequences, odds, objective, name=self.name)

        def bag(numbers: Iterable[int]) -> checker.Bag:
            return tuple(sorted(read.first[number] for number in numbers))

        nodes = [
            Node(bag(node["held"]), read.first[node["offer"]], tuple(node["next"]))
            if "offer" in node
            else Node(bag(node["held"]), packing=bag(node["packing"]))
            for node in saved["nodes"]
        ]
        return Strategy(self.name, items, nodes, objective)

    @property
    def best_play(self) -> History | None:
        """Against a strategy, a play with the least ratio: each item, and the ids held after it."""
        strategy = self.adversary
        return strategy.history(strategy.best_path()) if isinstance(strategy, Strategy) else None

    def outline(self, most: int = 2000) -> Branch:
        """The proof as a tree of phrases; its ``lines()`` are for reading.

        A tree of more than ``most`` offers and ends raises InputError.
        """
        packings = []
        if isinstance(self.adversary, Distribution):
            saved = checker.parse(self.text)
            first = checker.Proof(saved, 10**18).first
            packings = [
                places((first[i] for i in entry["packing"]), [first[i] for i in entry["items"]])
                for entry in saved["sequences"]
            ]
        return outline(self.adversary, packings, most)

    def _tables(self) -> list[ResultTable]:
        row = ("bound", with_decimals(self.bound, "down"), "proved: the checker accepts the proof")
        notes = [str(self.theorem)]
        if self.assumes:
            assumes = "; and that ".join(self.assumes)
            notes.append(
                f"The bound is checked. That it came from {self.name} assumes that {assumes}."
            )
        title = f"{self.name}: a proof against {self.against} algorithms"
        return [ResultTable(rows=[row], title=title, notes=notes)]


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
    graph = StateGraph(plain, max_states, fold=True)
    bound = respond(graph, offline_optima(graph), list(chances.values()))[0].ratio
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


def proof_of_strategy(
    offer: Offer,
    objective: Objective | None = None,
    *,
    name: str = "the strategy",
    max_states: int = MAX_STATES,
) -> Proof:
    """The least ratio of any deterministic algorithm against a strategy.

    ``offer(history)`` gets each item so far, with the ids held after it, and returns the next
    item, or None to stop. It is asked only about maximal replies, and only once about replies
    that differ in which of equal items they keep.

    >>> def golden(history):
    ...     if len(history) < 2 or (len(history) == 2 and 1 in history[-1][1]):
    ...         weight = ("0.382", "0.619", "0.618")[len(history)]
    ...         return Item({0: weight}, weight)
    >>> proof_of_strategy(golden).bound
    Fraction(1000, 619)
    """
    if not callable(offer):
        raise InputError(f"a strategy is a function of the history, not {quoted(offer)}")
    found = Exploration(offer, savable(objective or Linear()), max_states)
    return Proof(strategy_text(found), name)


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


def save_proof(proof: Proof, path: PathLike) -> None:
    """Write the proof, for ``hardpack check`` or the standalone checker."""
    if not isinstance(proof, Proof):
        raise InputError(f"{quoted(proof)} is no Proof; yao.prove makes one")
    write_atomically(path, proof.text.encode())


def read_proof(path: PathLike) -> Proof:
    """Read a proof and check it. An invalid one raises InputError, which names its fault."""
    source = Source.read(path)
    return Proof(source.text, source.name)
