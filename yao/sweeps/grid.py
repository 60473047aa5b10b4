"""From what was asked for to the cells of a sweep: each setting, with each algorithm."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

import adversary as adversaries
from hardpack import Adversary, InputError
from hardpack.errors import check_limit, each, quoted, unknown_name
from hardpack.game.adversary_protocol import DEFAULT_SLACK
from hardpack.plugins.loading import Plugin
from hardpack.plugins.parameters import split_parameters, value_text
from hardpack.plugins.plugged_adversary import Options, exact_options, flag
from hardpack.rationals import to_fraction, to_integer
from yao.sweeps.cells import Cell
from yao.sweeps.csv_files import storable
from yao.sweeps.rows import SweepRow

Lists: TypeAlias = dict[str, list[object]]

MAX_ROWS = 10_000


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
            _check_once(name, lists)
            lists[name] = [to_integer(value, name, 1) for value in values]
    return lists


def grid(
    name: object,
    plugins: Sequence[Plugin],
    lists: Lists,
    named: Iterable[str],
    options: Options,
    seed: int,
) -> list[Cell]:
    """``named`` are the lists that were given as ``vary``, and not as a list of sizes."""
    lists, options, varied = dict(lists), dict(options), [n for n in named if n != "k"]
    if isinstance(name, str) and (spec := split_parameters(name))[0] in adversaries.BUILT_IN:
        # A built-in's rows bear its bare name, so what follows the name counts as options.
        name, in_name = spec
        if twice := in_name.keys() & options.keys():
            raise InputError(f"{min(twice)} is given twice: as an option, and after {name}")
        options = exact_options(**options, **in_name)
    for option in options:
        _check_once(option, lists)
    if "k" in options:
        lists["k"] = [options.pop("k")]
    if "k" in lists and "ell" not in varied and len(lists.get("ell", ())) == 1:
        options = exact_options(**options, ell=lists.pop("ell")[0])
    if not lists and (sizes := getattr(adversaries.BUILT_IN.get(str(name)), "sweep_sizes", ())):
        lists["k"] = list(sizes)
    takers = {p.name: [n for n in varied if n in _open_parameters(p)] for p in plugins}
    accepted = adversaries.accepted(name) if varied else ()
    for parameter in varied:
        if parameter not in accepted and not any(parameter in own for own in takers.values()):
            raise _nobody_takes(parameter, accepted, plugins)
    theirs = {n: values for n, values in lists.items() if n in accepted or n not in varied}
    sizes_of_grids = (math.prod(len(lists[n]) for n in {*theirs, *own}) for own in takers.values())
    check_limit(sum(sizes_of_grids), MAX_ROWS, "rows in a sweep")
    settings = [(values, *_made(name, values, options)) for values in _combinations(theirs)]
    first = settings[0][1]
    if "ell" in theirs and "ell" not in varied and not _k_tells_ell(settings):
        varied.append("ell")
    if options.get("slack") == DEFAULT_SLACK and adversaries.is_built_in(first):
        del options["slack"]
    cells = {}
    for (values, made, k), plugin in itertools.product(settings, plugins):
        own = takers[plugin.name]
        for more in _combinations({n: lists[n] for n in own if n not in values}):
            chosen = values | more
            recorded = {"k": made.k, **made.parameters}
            blank = SweepRow(
                storable(made.name),
                storable(plugin.name),
                k,
                trials=0,
                ratio=math.nan,
                parameters=_pairs_text(recorded),
                seed=str(seed),
                options=_pairs_text(options),
                varied=_pairs_text({n: recorded.get(n, chosen[n]) for n in varied if n in chosen}),
            )
            player = plugin.with_parameters(**{n: chosen[n] for n in own}) if own else plugin
            cell = Cell(made, player, blank)
            cells[cell.key] = cell
    return list(cells.values())


def _listed(values: Iterable[object], what: str) -> list[object]:
    listed = list(itertools.islice(each(values, what, "[2, 3]"), MAX_ROWS + 1))
    check_limit(len(listed), MAX_ROWS, "rows in a sweep")
    return [_exact(value) for value in listed]


def _exact(value: object) -> object:
    """1.5 from Python is the 3/2 of the command line, so that either continues the other's file."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float | Fraction) and math.isfinite(value):
        number = to_fraction(abs(value)) * (-1 if value < 0 else 1)
        return number.numerator if number.denominator == 1 else number
    return value


def _check_once(name: str, lists: Lists) -> None:
    if name in lists:
        raise InputError(f"{flag(name)} would have no effect, as {name} is varied; give only one")


def _open_parameters(plugin: Plugin) -> list[str]:
    return [name for name in plugin.accepted if name not in plugin.parameters]


def _nobody_takes(name: str, accepted: Iterable[str], plugins: Sequence[Plugin]) -> InputError:
    for plugin in plugins:
        if name in plugin.parameters:
            return InputError(f"{name} cannot be varied, as {plugin.name} fixes it")
    known = dict.fromkeys([*accepted, *(n for p in plugins for n in _open_parameters(p))])
    players = ", ".join(plugin.name for plugin in plugins)
    return InputError(f"for the adversary and {players}: {unknown_name('parameter', name, known)}")


def _combinations(lists: Lists) -> Iterator[dict[str, object]]:
    return (dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values()))


def _made(name: object, values: Options, options: Options) -> tuple[Adversary, int]:
    """The adversary, with the k that was asked for, or else its own."""
    made = adversaries.load(name, **values, **options)
    made.check_playable()
    if (k := exact_options(**values, **options).get("k", made.k)) is None:
        raise InputError(f"{made.name} does not state its sparsity; give -k")
    return made, k


def _k_tells_ell(settings: Sequence[tuple[Options, Adversary, int]]) -> bool:
    """Whether a list of ell only names sizes. For a plug-in, one value cannot show that."""
    ells, ks = {values["ell"] for values, _, _ in settings}, {k for _, _, k in settings}
    if any("k" in values for values, _, _ in settings) or len(ks) < len(ells):
        return False
    return len(ells) > 1 or adversaries.is_built_in(settings[0][1])


def _pairs_text(values: Options) -> str:
    return storable(" ".join(f"{name}={_word(value)}" for name, value in values.items()))


def _word(value: object) -> str:
    text = value_text(value)
    return repr(text) if not isinstance(value, str) and re.search(r"[\s,'\"]", text) else text
