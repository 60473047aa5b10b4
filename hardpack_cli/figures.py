"""The command plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import yao
from hardpack import InputError, remarks
from hardpack.errors import unknown_name
from hardpack.files.kinds import kind_of
from hardpack.files.text import Source
from hardpack_cli import options as opt
from hardpack_cli.sweeps import rows_json
from hardpack_cli.terminal import computing, print_json, quantity, say
from yao.claims.randomized import DEFAULT_ELL
from yao.curves import shared_slack
from yao.exact.proofs import Proof
from yao.sweeps.csv_files import sweep_in

_FIGURES = ("ratio", "lemma11", "lemma12")
_OVER = "The parameter on the x axis.  [default: the one varied, or k]"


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
    over: Annotated[str | None, typer.Option("--over", metavar="NAME", help=_OVER)] = None,
    algorithm: opt.Algorithms = None,
    k: Annotated[
        int | None, typer.Option("-k", metavar="K", help="Draw the paper's curves, up to this k.")
    ] = None,
    ell: opt.Ell = None,
    slack: opt.Slack = None,
    trials: opt.Trials = None,
    seed: opt.Seed = 0,
    where: opt.Where,
    as_json: opt.Json = False,
) -> None:
    """Draw sweeps and proofs, or the figure of a lemma.

    A sweep is drawn over the parameter that it varied, with its own adversary's bounds. For a
    game's conflict graph, use --graph on demo or play.

    \b
    Examples:
      hardpack plot --out ratio.png
      hardpack plot runs.csv proof.json --out runs.pdf
      hardpack plot --figure lemma11 --ell 4 --out lemma11.svg
    """
    if figure not in _FIGURES:
        raise unknown_name("figure", figure, _FIGURES)
    unused: dict[str, object]
    if figure != "ratio":
        unused = {"a file": files, "--over": over, "-k": k, "--slack": slack}
        unused["-a"] = figure == "lemma11" and algorithm
    elif files:
        unused = {"--ell": ell, "-a": algorithm, "--trials": trials}
    else:
        unused = {"--ell": ell, "--over": over}
    for option in (name for name, given in unused.items() if given):
        what = "saved results" if files and figure == "ratio" else f"the figure {figure}"
        raise InputError(f"{option} does not apply to {what}")
    opt.check_outputs([(out, "figure")], files or ())
    import plots  # matplotlib is slow to load

    runner, names = yao.Runner(**where), algorithm or ()
    phases = DEFAULT_ELL if ell is None else ell
    rows, proofs = _read(files or ())
    with computing(as_json):
        if figure == "lemma11":
            curve = yao.threshold_curve(phases, trials=trials, seed=seed, runner=runner)
            axes = plots.plot_threshold(curve)
        elif figure == "lemma12":
            kept = yao.kept_items(phases, names, trials=trials, seed=seed, runner=runner)
            axes = plots.plot_kept(kept)
        elif files:
            opt.note_unused("saved results are drawn without a game", "--seed", *opt.WORKER_FLAGS)
            curves = None
            if k is not None or slack is not None:
                ks = [*(row.k for row in rows), *(proof.theorem.k for proof in proofs)]
                most_k = max(16, 2 * max(ks)) if k is None else k
                curves = yao.proved_curves(most_k, slack or shared_slack(rows))
            axes = plots.plot_ratios(rows, curves, over=over, proofs=proofs)
        else:
            curves = yao.proved_curves(6401 if k is None else k, slack or shared_slack(()))
            rows = yao.default_sweep(names, slack=slack, trials=trials, seed=seed, runner=runner)
            proofs = yao.included_proofs()
            axes = plots.plot_ratios(rows, curves, proofs=proofs)
        plots.save_figure(axes, out)
    if as_json:
        drawn = {**rows_json(rows), "proofs": list(map(_proof_json, proofs))}
        print_json({"out": str(out), "figure": figure, "seed": None if files else seed, **drawn})
    else:
        say(f"Wrote {out}" + ("." if files else f" (seed {seed})."))


def _read(files: Sequence[Path]) -> tuple[list[yao.SweepRow], list[Proof]]:
    rows, proofs = [], []
    for source in map(Source.read, files):
        if (kind := kind_of(source)) == "proof" or (
            kind == "other" and source.text.lstrip().startswith("{")
        ):
            proofs.append(Proof(source.text, source.name))  # it says what is wrong with other JSON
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
