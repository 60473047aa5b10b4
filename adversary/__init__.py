"""The built-in adversaries: inputs that force a high ratio OPT / ALG on online algorithms.

k is the most non-zero weights that an item has, and no weight is above 1 - slack (the slack is
epsilon in formulas). Two items conflict if they do not fit together. README.md cites "the paper".
A construction proves bounds on OPT as it plays: ``stage.witness`` adds items to a feasible
packing (a lower bound), and ``stage.clique`` names items that conflict pairwise (an upper bound).
"""

from adversary.adaptive import Adaptive
from adversary.bait import Bait
from adversary.chain import Chain
from adversary.compact import Compact
from adversary.graded import Graded
from adversary.light_items import LightItems
from adversary.no_slack import NoSlack
from adversary.phased import Phased
from adversary.small_weights import SmallWeights
from hardpack import Adversary
from hardpack.files.installed_proofs import installed_proofs
from hardpack.files.proofs import adversary_of_proof, checked_theorem
from hardpack.plugins.loading import Plugin, as_plugin, find_plugin
from hardpack.plugins.plugged_adversary import (
    accepted_by,
    as_opponent,
    check_options,
    configure,
    exact_options,
    is_ours,
)
from hardpack.plugins.provenance import register_built_in

__all__ = [
    "Adaptive",
    "Bait",
    "Chain",
    "Compact",
    "Graded",
    "LightItems",
    "NoSlack",
    "Phased",
    "SmallWeights",
    "load",
]

BUILT_IN = register_built_in(
    {
        "adaptive": Adaptive,
        "phased": Phased,
        "compact": Compact,
        "bait": Bait,
        "no-slack": NoSlack,
        "small-weights": SmallWeights,
        "graded": Graded,
        "light-items": LightItems,
        "chain": Chain,
    }
)


def load(name: object, **options: object) -> Adversary:
    """An adversary by its built-in name, ``file.py:name``, ``module:name`` or entry point.

    ``name`` may also be a plug-in's function, class or instance itself, or the name of an
    installed proof, such as ``k2-deterministic``. The options go to the adversary.

    >>> load("compact", k=65).bound().ratio
    Fraction(595, 43)
    """
    if isinstance(name, Adversary) and not exact_options(**options):
        return as_opponent(name)
    if isinstance(name, str) and name in installed_proofs():
        check_options("a proof", exact_options(**options), [])
        text = installed_proofs()[name].read_text(encoding="utf-8")
        checked_theorem(text, name)
        return adversary_of_proof(text, name)
    return configure(_plugin(name), options)


def accepted(name: object) -> list[str]:
    """The names of the options that ``load`` takes for this adversary."""
    is_proof = isinstance(name, str) and name in installed_proofs()
    return [] if is_proof else accepted_by(_plugin(name))


def is_built_in(candidate: Adversary) -> bool:
    """Whether this package proves the candidate's bound. False for a subclass, which may differ."""
    return type(candidate) in BUILT_IN.values() and is_ours(candidate)


def _plugin(name: object) -> Plugin:
    name = next((known for known, cls in BUILT_IN.items() if cls is name), name)
    if isinstance(name, str):
        return find_plugin(name, "adversary", {**BUILT_IN, **installed_proofs()})
    return as_plugin(name, "adversary")
