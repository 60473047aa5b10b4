"""All claims by name: the paper's lemmas, and one for each built-in that declares a bound."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import adversary
import algorithms
from hardpack import Adversary, Declaration
from hardpack.declarations import declarations_of
from hardpack.plugins.loading import Plugin, summary
from yao.claims import deterministic, distributions, fractional, guarantees, phased
from yao.claims.reports import Findings
from yao.claims.samples import Sampling, playable

_Check = Callable[[Sampling, Any], Findings]


@dataclass(frozen=True)
class Claim:
    """A statement about a built-in class, and how it is checked.

    ``build`` turns the options into the second argument of ``check``. It is a step of its own so
    that bad options fail before any claim is checked. ``plays`` says how the user's algorithms
    take part: in many games, in one, not at all, or only if they are subclasses of the built-in.
    """

    built_in: Any
    statement: str
    check: _Check
    build: Callable[..., object]
    plays: Literal["samples", "once", "never", "variants"]

    @property
    def declaration(self) -> Declaration:
        declared: Declaration = self.built_in.declaration
        return declared

    @property
    def options(self) -> Mapping[str, inspect.Parameter]:
        is_adversary = issubclass(self.built_in, Adversary)
        return inspect.signature(self.built_in if is_adversary else self.build).parameters

    def takes(self, plugin: Plugin) -> bool:
        """Whether this algorithm of the user's has a part in the check."""
        if self.plays == "variants":
            return guarantees.is_variant(plugin, self.built_in)
        return self.plays != "never"


def _declared(built_in: Any, check: _Check | None = None) -> Claim:
    """The claim that a built-in declares, with ``check`` or else the general one for its kind."""
    declared: Declaration = built_in.declaration
    claim = partial(Claim, built_in, declared.statement)
    if not issubclass(built_in, Adversary):
        setting = partial(guarantees.Setting.of, built_in, **declared.default_case)
        return claim(check or guarantees.check, setting, "variants")

    def build(**options: object) -> Adversary:
        instance: Adversary = built_in(**{**declared.default_case, **options})
        return playable(instance)

    if declared.against == "deterministic":
        return claim(check or deterministic.check, build, "once")
    return claim(check or distributions.check, build, "samples")


def _about_fractional(check: _Check) -> Claim:
    setting = partial(guarantees.Setting.of, algorithms.Fractional)
    return Claim(algorithms.Fractional, summary(check), check, setting, "variants")


def _about_phased(check: _Check, plays: Literal["samples", "never"]) -> Claim:
    return Claim(adversary.Phased, summary(check), check, phased.construction, plays)


# The lemmas that have a check of their own.
CLAIMS = {
    "lemma5": _declared(adversary.Bait, deterministic.lemma5),
    "lemma6": _about_fractional(fractional.lemma6),
    "fact3.1": _about_fractional(fractional.fact3_1),
    "lemma7": _about_fractional(fractional.lemma7),
    "lemma8": _about_fractional(fractional.lemma8),
    "theorem9": _declared(algorithms.Fractional, fractional.theorem9),
    "lemma10": _declared(adversary.Adaptive, deterministic.lemma10),
    "claim3.1": _about_phased(phased.claim3_1, "never"),
    "lemma11": _about_phased(phased.lemma11, "never"),
    "lemma12": _about_phased(phased.lemma12, "samples"),
    "corollary13": _about_phased(phased.corollary13, "samples"),
}
# Every other built-in gets the general check. The paper's results come first.
_BUILT_IN = {**adversary.BUILT_IN, **algorithms.BUILT_IN}
for _declaration in sorted(declarations_of(_BUILT_IN), key=lambda declared: not declared.source):
    CLAIMS.setdefault(_declaration.claim, _declared(_BUILT_IN[_declaration.name]))

GROUPS = {"theorem2": ["lemma10", "claim3.1", "lemma11", "lemma12", "corollary13"]}
