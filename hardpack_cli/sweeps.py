"""The commands sweep and table."""

import ast
import math
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import yao
from hardpack import InputError
from hardpack.files.text import write_atomically
from hardpack.plugins.parameters import as_number, parse_value
from hardpack.rationals import is_readable
from hardpack_cli import options as opt
from hardpack_cli.terminal import computing, print_json, say, show_tables
from yao.exact.state_graph import MAX_STATES
from yao.sampling.estimates import BASELINES
from yao.sweeps.rows import cautions, exact_value, parse_pairs, result_table

_FORMATS_BY_SUFFIX = {".tex": "latex", ".md": "markdown"}
_VARY_HELP = "Values of a parameter of the adversary or the algorithms. Repeatable."


def sweep(
    adversary: Annotated[str, typer.Argument(metavar="ADVERSARY", help="A name or a plug-in.")],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE.csv", help="A rerun continues this file.")
    ] = None,
    algorithm: opt.Algorithms = None,
    ks: Annotated[
        str | None, typer.Option("-k", metavar="K,K,...", help="Values of k.  [default: a few]")
    ] = None,
    ells: Annotated[
        str | None, typer.Option("--ell", metavar="L,L,...", help="Numbers of phases to run over.")
    ] = None,
    *,
    vary: Annotated[
        list[str] | None, typer.Option("--vary", metavar="NAME=V,V,...", help=_VARY_HELP)
    ] = None,
    construction: opt.ConstructionWithoutSize,
    exact: Annotated[
        bool, typer.Option("--exact", help="Prove the bounds, and find exact means where possible.")
    ] = False,
    max_states: opt.MaxStates = MAX_STATES,
    trials: opt.Trials = None,
    seed: opt.Seed = 0,
    workers: opt.Workers,
    as_json: opt.Json = False,
) -> None:
    """Find ratios over a list of k, or of any other parameter.

    Finished work is saved as it goes. The same command continues after an interruption, and
    more trials, values or algorithms extend the file.

    \b
    Examples:
      hardpack sweep compact -k 5,17,33 -a greedy -a newest --out runs.csv
      hardpack sweep bait -k 4 -a threshold --vary factor=1.5,2,3 --out factor.csv
      hardpack sweep mine.py:Chain --ell 2,3,4 --exact --out chain.csv
    """
    opt.check_outputs([(out, "sweep")])
    try:
        with computing(as_json):
            rows = yao.sweep(
                adversary,
                opt.whole_numbers(ks, "k"),
                algorithm or BASELINES,
                out=out,
                ells=opt.whole_numbers(ells, "ell"),
                vary=_parse_vary(vary or ()),
                exact=exact,
                max_states=max_states,
                trials=trials,
                seed=seed,
                runner=yao.Runner(**workers),
                **construction,
            )
    except KeyboardInterrupt:
        if out:
            print(
                "\nFinished games are saved; the same command continues.", end="", file=sys.stderr
            )
        raise
    if as_json:
        print_json({"seed": seed, "out": out and str(out), **rows_json(rows)})
        return
    table = result_table(rows).laid_out()
    header = ["" if name == "assumes" else name for name in table.header]  # to fit 80 columns
    show_tables(replace(table, header=header))
    if trials and any(row.trials > trials and row.outcomes for row in rows):
        say(f"Rows that already had more than {trials} trials keep them.")
    say(f"Saved in {out}, for hardpack plot and table." if out else "Not saved; --out saves it.")


def _parse_vary(lists: Sequence[str]) -> dict[str, list[object]]:
    varied: dict[str, list[object]] = {}
    for text in lists:
        name, _, values = map(str.strip, text.partition("="))
        # Split at commas outside quotes.
        words = re.findall(r"""(?:'[^']*'|"[^"]*"|[^,])+""", values)
        if not name.isidentifier() or not words:
            raise InputError(f"--vary takes a name and values, as in factor=1.5,2,3; not {text}")
        varied.setdefault(name, []).extend(parse_value(word.strip()) for word in words)
    return varied


def write_table(
    files: Annotated[list[Path], typer.Argument(metavar="FILE.csv", help="Sweeps.")],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="A .tex or .md file.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option("--format", metavar="NAME", help="latex or markdown.  [default: by --out]"),
    ] = None,
    as_json: opt.Json = False,
) -> None:
    """Write sweeps as a LaTeX or Markdown table.

    Without --out it is printed. LaTeX needs the package booktabs.

    \b
    Example:
      hardpack table runs.csv --out runs.tex
    """
    opt.check_outputs([(out, "table")], files)
    by_suffix = _FORMATS_BY_SUFFIX[out.suffix.lower()] if out else "markdown"
    if out and format in _FORMATS_BY_SUFFIX.values() and format != by_suffix:
        raise InputError(f"--format {format} contradicts the name {out.name}; leave it out")
    rows = [row for file in files for row in yao.read_sweep(file)]
    text = yao.sweep_table(rows, format or by_suffix)
    if out:
        write_atomically(out, text.encode())
    if as_json:
        print_json({"out": out and str(out), "table": text, **rows_json(rows)})
    elif out:
        say(f"Wrote {out}.")
    else:
        sys.stdout.write(text)


def rows_json(rows: Sequence[yao.SweepRow]) -> dict[str, object]:
    return {"rows": list(map(_row_json, rows)), "cautions": cautions(rows)}


def _row_json(row: yao.SweepRow) -> dict[str, object]:
    columns = ("adversary", "algorithm", "k", "trials", "ratio", "ratio_low", "ratio_high", "kind")
    entry = {c: getattr(row, c) for c in (*columns, "bound", "bound_against", "assumes", "numpy")}
    entry = {key: None if value == math.inf else value for key, value in entry.items()}
    for key in ("ratio", "bound"):
        if getattr(row, key) == math.inf:
            entry[f"{key}_exact"] = "inf"
        elif (fraction := exact_value(row, key)) is not None and is_readable(fraction):
            entry[f"{key}_exact"] = str(fraction)
    varied = {name: _value_json(text) for name, text in parse_pairs(row.varied).items()}
    return entry | {"varied": varied, "opt_is_lower_bound": row.opt_kind == "at least"}


def _value_json(text: str) -> object:
    """A varied parameter's value. If JSON has no type for it, its text is returned."""
    if (number := as_number(text)) is not None:
        return int(number) if number.denominator == 1 else float(number)
    with suppress(ValueError, SyntaxError):
        if isinstance(value := ast.literal_eval(text), str | bool | None):
            return value
    return text
