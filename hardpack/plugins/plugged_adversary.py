"""Making an adversary from a plug-in and the user's options."""

import copy
import inspect
import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from hardpack.declarations import Options
from hardpack.errors import FalseEvidence, InputError, PluginError, blaming
from hardpack.game.adversary_protocol import DEFAULT_SLACK, Adversary, Bound, Size
from hardpack.game.instances import Distribution, Instance
from hardpack.game.stage import Stage
from hardpack.model.custom_objectives import Custom, as_objective
from hardpack.model.items import Item, copy_item
from hardpack.model.objectives import Linear, Objective
from hardpack.plugins.fresh_copies import fresh_copy, innermost, is_class
from hardpack.plugins.loading import Plugin, as_plugin
from hardpack.plugins.parameters import check_names, split_parameters
from hardpack.plugins.process_lock import scan_of, user_code_lock
from hardpack.plugins.provenance import OUR_PACKAGES, is_built_in, top_of
from hardpack.plugins.watching import UserCode
from hardpack.rationals import to_fraction, to_integer

_OPTIONS = ("k", "block", "copies", "slack", "ell")  # the order in which stored sweeps have them
_PROTOCOL_METHODS = frozenset({"items", "size", "bound"})
_LINEAR = Linear()
CHANGED_OBJECTIVE = (
    "its objective differs from game to game, or changes during one; fix it before the first "
    "item, in the class or in __init__, and let values vary through the items"
)


def flag(option: str) -> str:
    """The option as it is written on the command line."""
    return "-k" if option == "k" else f"--{option}" if option in _OPTIONS else option


def exact_options(**options: object) -> dict[str, Any]:
    """The options that were given, with the five standard ones as exact numbers, in order."""
    exact: dict[str, Any] = {
        name: to_fraction(value, "the slack") if name == "slack" else to_integer(value, name, 1)
        for name in _OPTIONS
        if (value := options.get(name)) is not None
    }
    return exact | {name: options[name] for name in sorted(options) if name not in _OPTIONS}


def check_options(who: str, options: Mapping[str, object], accepted: list[str]) -> None:
    for name in options:
        if name not in accepted and name in _OPTIONS:
            takes = ", ".join(map(flag, accepted)) or "no options"
            raise InputError(f"{flag(name)} does not apply to {who}, which takes {takes}")
    check_names(who, options, accepted)


def accepted_by(plugin: Plugin) -> list[str]:
    """The plug-in's options. A user's adversary always takes k, which the referee enforces."""
    return list(dict.fromkeys([*(() if plugin.is_built_in else ("k",)), *plugin.accepted]))


def configure(plugin: Plugin, options: Mapping[str, object]) -> Adversary:
    """The adversary with the parameters in its name, and with the options."""
    given, named = exact_options(**options), exact_options(**plugin.parameters)
    for name in given.keys() & named.keys():
        if given[name] != named[name]:
            raise InputError(f"{name} is given twice: as {flag(name)}, and in {plugin.name}")
    merged = exact_options(**(named | given))
    if not plugin.keywords[1]:
        check_options(split_parameters(plugin.name)[0], merged, accepted_by(plugin))
    if plugin.is_built_in and hasattr(innermost(plugin.bare), "items"):
        adversary: Adversary = plugin.bare(**merged)
        return adversary
    return PluggedAdversary(replace(plugin, parameters={}), merged)


def is_ours(adversary: Adversary) -> bool:
    """Whether its ``items``, ``size`` and ``bound`` are all our own code."""
    cls = type(adversary)
    if is_built_in(cls):
        return _PROTOCOL_METHODS.isdisjoint(vars(adversary)) and "objective" not in vars(adversary)
    return isinstance(adversary, Instance | Distribution) and all(
        _is_inherited(adversary, name) for name in _PROTOCOL_METHODS
    )


def _is_inherited(instance: object, name: str) -> bool:
    """Whether the attribute ``name`` comes from a hardpack class, and is not overridden."""
    if name in getattr(instance, "__dict__", ()):
        return False
    owner = next((cls for cls in type(instance).__mro__ if name in vars(cls)), None)
    return owner is not None and top_of(owner.__module__) in OUR_PACKAGES


def as_opponent(adversary: object) -> Adversary:
    """Any form of adversary, ready to play. Users' code is wrapped in PluggedAdversary."""
    if not isinstance(adversary, Adversary):
        return configure(as_plugin(adversary, "adversary"), {})
    if isinstance(adversary, PluggedAdversary) or is_ours(adversary):
        return adversary
    keeps_name = isinstance(adversary, Instance | Distribution) or not _is_inherited(
        adversary, "name"
    )
    name = adversary.name if keeps_name else type(adversary).__name__
    return PluggedAdversary(Plugin(name, adversary, "adversary"), {})


def users_code(opponent: Adversary) -> list[UserCode]:
    """The user's code on the adversary's side, if there is any."""
    if isinstance(opponent, PluggedAdversary):
        return [UserCode("adversary", opponent.target, opponent.plugin.drew_at_import)]
    objective = as_objective(opponent.objective)
    return [UserCode("adversary", objective.function)] if isinstance(objective, Custom) else []


class PluggedAdversary(Adversary):
    """A user's generator function ``f(stage)``, or class or instance with ``items(self, stage)``.

    It receives the options that its signature names, and is made anew for each game. A subclass
    of a built-in inherits neither its size nor its bound.
    """

    def __init__(self, plugin: Plugin, options: Options) -> None:
        self.plugin, self._options = plugin, dict(options)
        named, takes_any = plugin.keywords
        if named.get("slack") is inspect.Parameter.empty:
            named["slack"] = DEFAULT_SLACK
        self._arguments: dict[str, Any] = named | {
            name: value
            for name, value in options.items()
            if name in named or (takes_any and name != "k")
        }
        for name, value in self._arguments.items():
            if value is inspect.Parameter.empty:
                if name in _OPTIONS:
                    raise InputError(f"{plugin.name} needs {flag(name)}")
                example = f"give it as in '{split_parameters(plugin.name)[0]}({name}=...)'"
                hint = "an algorithm goes after -a" if name == "view" else example
                raise InputError(f"adversary {plugin.name} has a parameter {name}; {hint}")
        self.target = partial(plugin.bare, **self._arguments) if self._arguments else plugin.bare
        with user_code_lock(), blaming(f"adversary {plugin.name}"):
            self._read_declared_attributes(self._fresh())

    def __reduce__(self) -> tuple[Any, ...]:
        return PluggedAdversary, (self.plugin, self._options)

    @property
    def name(self) -> str:
        return self.plugin.name

    @property
    def parameters(self) -> dict[str, Any]:
        if isinstance(self.plugin.bare, Adversary):
            return self.plugin.bare.parameters
        given = {name: value for name, value in self._options.items() if name != "k"}
        return {**given, "slack": self.slack}

    def items(self, stage: Stage) -> Iterator[Item]:
        instance = self._fresh()
        is_function = callable(instance) and not (
            is_class(self.target) or isinstance(instance, Adversary)
        )
        offers = instance(stage) if is_function else instance.items(stage)
        if offers is None:
            raise PluginError("it returned None; it must yield its items")
        yield from _under_one_objective(offers, self.objective, innermost(instance))

    def bound(self) -> Bound | None:
        with user_code_lock(), blaming(f"the bound of adversary {self.name}"):
            claim = _users_value(innermost(self._fresh()), "bound")
            if claim is None:
                return None
            return Bound(to_fraction(claim.ratio if isinstance(claim, Bound) else claim, "it"))

    def size(self) -> Size | None:
        return self._size

    def _fresh(self) -> Any:
        return fresh_copy(self.target, scan_of(self.target).shared)

    def _read_declared_attributes(self, instance: Any) -> None:
        if is_class(self.target) and not hasattr(instance, "items"):
            raise PluginError("the class has no method items(self, stage)")
        instance = innermost(instance)
        promised = (getattr(instance, "k", None), self._options.get("k", self._arguments.get("k")))
        self.k = min((to_integer(k, "k") for k in promised if k is not None), default=None)
        slack = getattr(instance, "slack", None) or self._arguments.get("slack") or 0
        self.slack = to_fraction(slack, "the slack")
        objective = _objective_of(instance)
        self.objective: Objective = (
            objective if isinstance(objective, Custom) else copy.deepcopy(objective)
        )
        self.witness_suffices = bool(getattr(instance, "witness_suffices", False))
        has_size = callable(getattr(instance, "size", None))
        size = _users_value(instance, "size") if has_size else None
        self._size = None
        if isinstance(size, Size):
            alg, opt = (to_fraction(amount, "its size") for amount in (size.alg, size.opt))
            self._size = replace(size, alg=alg, opt=opt)


def _users_value(instance: object, name: str) -> Any:
    """The value of the attribute or method ``name``, or None if hardpack defines it."""
    member = None if _is_inherited(instance, name) else getattr(instance, name, None)
    return member() if callable(member) else member


def _objective_of(instance: object) -> Objective:
    return as_objective(getattr(instance, "objective", _LINEAR))


def _under_one_objective(
    offers: Iterable[Item], fixed: Objective, instance: object
) -> Iterator[Item]:
    """Pass on the offers, and raise FalseEvidence if the objective ever differs from ``fixed``."""
    offered: list[Item] = []
    values: list[Fraction] = []
    checked: object = None

    def check() -> None:
        now = _objective_of(instance)
        if not isinstance(fixed, Custom):
            is_same = now == fixed
        else:
            is_same = isinstance(now, Custom) and now(offered) == fixed(offered)
            is_same = is_same and values == [now([item]) for item in offered]
        if not is_same:
            raise FalseEvidence(CHANGED_OBJECTIVE)

    # The lambda gives each item a new stack frame, so run_timed can tell progress from a hang.
    for offer in map(lambda rest: next(rest), itertools.repeat(iter(offers))):  # noqa: C417
        if isinstance(fixed, Custom) and isinstance(offer, Item):
            offered.append(copy_item(offer, len(offered)))
            values.append(fixed(offered[-1:]))
        # A method is a new object each time that it is looked up, but an equal one.
        if (stated := getattr(instance, "objective", None)) is not checked and stated != checked:
            check()
            checked = stated
        yield offer
    check()
