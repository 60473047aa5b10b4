"""The command plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import yao
from hardpack import DEFAULT_SLACK, InputError, remarks
from hardpack.errors import unknown_name
from hardpack.files.kinds import kind_of
from hardpack.files.text import Source
from hardpack_cli import options as opt
from hardpack_cli.bounds import Values
from hardpack_cli.sweeps import rows_json
from hardpack_cli.terminal import computing, print_json, quantity, say
from yao.claims.phased import DEFAULT_ELL
from yao.curves import DEFAULT_MOST_K, shared_slack
from yao.exact.proofs import Proof
from yao.sweeps.csv_files import sweep_in

_FIGURES = ("ratio", "bounds", "lemma11", "lemma12")
_OPTIONS_OF = {
    "saved results": ("a file", "--over", "-k", "--slack"),
    "the figure ratio": ("-k", "--slack", "-a", "--trials"),
    "the figure bounds": ("-k", "--slack", "--values"),
    "the figure lemma11": ("--ell", "--trials"),
    "the figure lemma12": ("--ell", "-a", "--trials"),
}
_OVER_HELP = "The parameter on the x axis.  [default: the one varied, or k]"


def plot(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="Sweeps and proofs; with none, Theorem 2 is played."),
    ] = None,
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="A .png, .svg or .pdf file.")
    ] = Path("hardpack.png"),
    figure: Annotated[
        str, typer.Option("--figure", metavar="NAME", help=", ".join(_FIGURES) + ".")
    ] = "ratio",
    *,
    over: Annotated[str | None, typer.Option("--over", metavar="NAME", help=_OVER_HELP)] = None,
    algorithm: opt.Algorithms = None,
    k: Annotated[
        int | None, typer.Option("-k", metavar="K", help="The largest k to draw and to play.")
    ] = None,
    ell: opt.Ell = None,
    slack: opt.Slack = None,
    values: Values = None,
    trials: opt.Trials = None,
    seed: opt.Seed = 0,
    workers: opt.Workers,
    as_json: opt.Json = False,
) -> None:
    """Draw the ratio against k, what is known, or a lemma.

    With no file, it plays Theorem 2's adversaries and draws the games beside the proved bounds.
    A sweep is drawn over the parameter that it varied, with its own adversary's bounds. For a
    game's conflict graph, use --graph on demo or play.

    \b
    Examples:
      hardpack plot --out ratio.png
      hardpack plot --figure bounds -k 100 --out bounds.pdf
      hardpack plot runs.csv proof.json --out runs.pdf
      hardpack plot --figure lemma11 --ell 4 --out lemma11.svg
    """
    if figure not in _FIGURES:
        raise unknown_name("figure", figure, _FIGURES)
    what = "saved results" if files and figure == "ratio" else f"the figure {figure}"
    given = {"a file": files, "--over": over, "-k": k, "--slack": slack, "--values": values}
    for option, value in (given | {"--ell": ell, "-a": algorithm, "--trials": trials}).items():
        if value is not None and option not in _OPTIONS_OF[what]:
            raise InputError(f"{option} does not apply to {what}")
    opt.check_outputs([(out, "figure")], files or ())
    import plots  # matplotlib is slow to load

    runner, names = yao.Runner(**workers), algorithm or ()
    phases, most_k = DEFAULT_ELL if ell is None else ell, DEFAULT_MOST_K if k is None else k
    rows, proofs = _read(files or ())
    is_played = not files and figure != "bounds"
    if not is_played:
        opt.note_unused("no game is played for this figure", "--seed", *opt.WORKER_FLAGS)
    with computing(as_json):
        if figure == "bounds":
            axes = plots.plot_bounds(
                most_k, DEFAULT_SLACK if slack is None else slack, values or "any"
            )
        elif figure == "lemma11":
            curve = yao.threshold_curve(phases, trials=trials, seed=seed, runner=runner)
            axes = plots.plot_threshold(curve)
        elif figure == "lemma12":
            kept = yao.kept_items(phases, names, trials=trials, seed=seed, runner=runner)
            axes = plots.plot_kept(kept)
        elif files:
            curves = None
            if k is not None or slack is not None:
                ks = [*(row.k for row in rows), *(proof.theorem.k for proof in proofs)]
                most_k = max(16, 2 * max(ks)) if k is None else k
                curves = yao.proved_curves(most_k, slack or shared_slack(rows))
            axes = plots.plot_ratios(rows, curves, over=over, proofs=proofs)
        else:
            curves = yao.proved_curves(most_k, slack or DEFAULT_SLACK)
            rows = yao.default_sweep(
                names, slack=slack, trials=trials, seed=seed, runner=runner, most_k=most_k
            )
            axes = plots.plot_ratios(rows, curves)
        plots.save_figure(axes, out)
    if as_json:
        drawn = {**rows_json(rows), "proofs": list(map(_proof_json, proofs))}
        print_json(
            {"out": str(out), "figure": figure, "seed": seed if is_played else None, **drawn}
        )
    else:
        say(f"Wrote {out}" + (f" (seed {seed})." if is_played else "."))


def _read(files: Sequence[Path]) -> tuple[list[yao.SweepRow], list[Proof]]:
    rows, proofs = [], []
    for source in map(Source.read, files):
        if (kind := kind_of(source)) == "proof" or (
            kind == "other" and source.text.lstrip().startswith("{")
        ):
            proofs.append(Proof(source.text, source.name))  # on other JSON, it raises a clear error
        elif kind not in ("sweep", "other"):
            raise InputError(f"{source.name} is a {kind}, not a proof or a sweep")
        elif found := sweep_in(source):
            rows += found
        else:
            remarks.warn(f"{source.name} has no rows")
    if files and not rows and not proofs:
        raise InputError(f"{files[0]} has no rows to draw")
    return rows, proofs


def _proof_json(proof: Proof) -> dict[str, object]:
    return {
        "name": proof.name,
        **quantity("bound", proof.bound, "down"),
        "against": proof.against,
        "k": proof.theorem.k,
        **quantity("slack", proof.theorem.slack, "down"),
    }
