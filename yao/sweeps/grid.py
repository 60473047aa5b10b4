"""The rows that a sweep must fill: each setting of the adversary, with each algorithm."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

import adversary as adversaries
from hardpack import Adversary, InputError, remarks
from hardpack.declarations import Options
from hardpack.errors import check_limit, quoted, require_iterable, unknown_name
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.plugins.loading import Plugin
from hardpack.plugins.parameters import split_parameters, value_text
from hardpack.plugins.plugged_adversary import PluggedAdversary, exact_options, flag
from hardpack.rationals import to_fraction, to_integer
from yao.sweeps.builders import RowBuilder
from yao.sweeps.columns import FORMAT, first_value, pairs_text, storable
from yao.sweeps.rows import BUILT_IN_SOURCE, SweepRow

Lists: TypeAlias = dict[str, list[object]]  # the values of each parameter

MAX_ROWS = 10_000


class _Setting(NamedTuple):
    values: dict[str, object]  # one from each of the adversary's lists
    adversary: Adversary
    k: int  # as asked for; the adversary may need less


def value_lists(ks: Iterable[int], ells: Iterable[int], vary: object) -> Lists:
    """The values of each parameter: those in ``vary``, and then k and ell."""
    if not isinstance(vary, Mapping) or not all(isinstance(name, str) for name in vary):
        raise InputError(f"vary is a dict such as {{'factor': [2, 3]}}, not {quoted(vary)}")
    lists = {name: _listed(values, f"the values of {name}") for name, values in vary.items()}
    for name, values in lists.items():
        if not values:
            raise InputError(f"there are no values for {name} to run over")
    for name, given in (("k", ks), ("ell", ells)):
        if values := _listed(given, f"{name}s"):
            _check_not_varied(name, lists)
            lists[name] = [to_integer(value, name, 1) for value in values]
    return lists


def grid(
    name: object,
    algorithms: Sequence[Plugin],
    lists: Lists,
    vary: Iterable[str],
    options: Options,
    seed: int,
) -> list[RowBuilder]:
    """An empty builder for each row. ``vary`` names the parameters given with --vary."""
    lists, options, varied = dict(lists), dict(options), [n for n in vary if n != "k"]
    if isinstance(name, str) and (spec := split_parameters(name))[0] in adversaries.BUILT_IN:
        # A built-in's rows have its bare name, so the parameters after the name become options.
        name, in_name = spec
        if twice := in_name.keys() & options.keys():
            raise InputError(f"{min(twice)} is given twice: as an option, and after {name}")
        options = exact_options(**options, **in_name)
    for option in options:
        _check_not_varied(option, lists)
    if "k" in options:
        lists["k"] = [options.pop("k")]
    if "k" in lists and "ell" not in varied and len(lists.get("ell", ())) == 1:
        options = exact_options(**options, ell=lists.pop("ell")[0])
    if not lists and (sizes := getattr(adversaries.BUILT_IN.get(str(name)), "sweep_sizes", ())):
        lists["k"] = list(sizes)
    adversary_lists, taken_by = _assign_parameters(name, algorithms, lists, varied)
    settings = [_setting(name, values, options) for values in _combinations(adversary_lists)]
    if "ell" in adversary_lists and "ell" not in varied and not _ell_sets_k(settings):
        varied.append("ell")
    if options.get("slack") == DEFAULT_SLACK and adversaries.is_built_in(settings[0].adversary):
        del options["slack"]
    builders = {}
    for (values, built, k), algorithm in itertools.product(settings, algorithms):
        taken, recorded = taken_by[algorithm.name], {"k": built.k, **built.parameters}
        for more in _combinations({n: lists[n] for n in taken if n not in values}):
            chosen = values | more
            passed = {n: chosen[n] for n in taken}
            varied_text = pairs_text({n: recorded.get(n, chosen[n]) for n in varied if n in chosen})
            player = algorithm.with_parameters(**passed) if passed else algorithm
            blank = SweepRow(
                storable(built.name),
                storable(algorithm.name),
                k,
                trials=0,
                ratio=math.nan,
                parameters=pairs_text(recorded),
                seed=str(seed),
                options=pairs_text(options),
                adversary_source=_source(plugin_of(built), recorded),
                algorithm_source=_source(player, passed),
                format=FORMAT,
                varied=varied_text,
                value=first_value(varied_text),
            )
            builder = RowBuilder(built, player, blank)
            builders[builder.key] = builder
    return list(builders.values())


def plugin_of(adversary: Adversary) -> Plugin | None:
    return adversary.plugin if isinstance(adversary, PluggedAdversary) else None


def _source(plugin: Plugin | None, parameters: Options) -> str:
    """The hash of the code; empty if an edit could go undetected, which forbids resuming."""
    if plugin is None or plugin.is_built_in:
        return BUILT_IN_SOURCE
    # A row records only the name of a parameter value that is a function or an object.
    is_recorded = all(value_text(v) in (str(v), repr(v)) for v in parameters.values())
    return plugin.fingerprint if is_recorded else ""


def _assign_parameters(
    name: object, algorithms: Sequence[Plugin], lists: Lists, varied: Sequence[str]
) -> tuple[Lists, dict[str, list[str]]]:
    """The adversary's lists of values, and for each algorithm the varied parameters it takes."""
    free = {a.name: [n for n in a.accepted if n not in a.parameters] for a in algorithms}
    accepted = adversaries.accepted(name) if varied else []
    known = dict.fromkeys(itertools.chain(accepted, *free.values()))
    for parameter in (n for n in varied if n not in known):
        if fixed_by := [a.name for a in algorithms if parameter in a.parameters]:
            raise InputError(f"{parameter} cannot be varied, as {fixed_by[0]} fixes it")
        cause = unknown_name("parameter", parameter, known)
        raise InputError(f"for the adversary and {', '.join(free)}: {cause}")
    for algorithm in (a.name for a in algorithms if "k" in free[a.name] and not a.is_built_in):
        remarks.warn(
            f"the parameter k of {algorithm} keeps its default, as a sweep gives k only to the "
            "adversary; an algorithm reads the sparsity from view.k"
        )
    adversary_lists = {n: values for n, values in lists.items() if n in accepted or n not in varied}
    taken_by = {a: [n for n in varied if n in free[a]] for a in free}
    counts = (math.prod(len(lists[n]) for n in {*adversary_lists, *t}) for t in taken_by.values())
    check_limit(sum(counts), MAX_ROWS, "rows in a sweep")
    return adversary_lists, taken_by


def _listed(values: Iterable[object], what: str) -> list[object]:
    listed = list(
        map(_exact, itertools.islice(require_iterable(values, what, "[2, 3]"), MAX_ROWS + 1))
    )
    check_limit(len(listed), MAX_ROWS, "rows in a sweep")
    by_text: dict[str, object] = {}
    for value in listed:
        first = by_text.setdefault(pairs_text({"": value}), value)
        if first is not value and repr(first) != repr(value):
            raise InputError(f"two of {what} would both be recorded as {value_text(value)}")
    return listed


def _exact(value: object) -> object:
    """Turn 1.5 into 3/2, as on the command line, so that both can resume the same file."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float | Fraction) and math.isfinite(value):
        number = to_fraction(abs(value)) * (-1 if value < 0 else 1)
        return number.numerator if number.denominator == 1 else number
    return value


def _check_not_varied(name: str, lists: Lists) -> None:
    if name in lists:
        raise InputError(f"{flag(name)} would have no effect, as {name} is varied; give only one")


def _combinations(lists: Lists) -> Iterator[dict[str, object]]:
    return (dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values()))


def _setting(name: object, values: dict[str, object], options: Options) -> _Setting:
    built = adversaries.load(name, **values, **options)
    built.check_playable()
    if (k := exact_options(**values, **options).get("k", built.k)) is None:
        raise InputError(f"{built.name} does not state its sparsity; give -k")
    return _Setting(values, built, k)


def _ell_sets_k(settings: Sequence[_Setting]) -> bool:
    """Whether each ell gives its own k. For a plug-in, a single value cannot show that."""
    ells, ks = {s.values["ell"] for s in settings}, {s.k for s in settings}
    if "k" in settings[0].values or len(ks) < len(ells):
        return False
    return len(ells) > 1 or adversaries.is_built_in(settings[0].adversary)
