"""The commands for bounds on all algorithms: yao and solve."""

from pathlib import Path
from typing import Annotated

import typer

import hardpack
import yao
from hardpack.plugins.timeouts import DEFAULT_LIMIT
from hardpack.rationals import is_readable, to_float
from hardpack_cli import bound_reports
from hardpack_cli import options as opt
from hardpack_cli.exports import say_written
from hardpack_cli.opponents import Opponent, open_opponent
from hardpack_cli.terminal import computing, print_json, quantity, show
from yao.exact.state_graph import MAX_STATES


def yao_bound(
    source: Opponent,
    algorithm: opt.Algorithms = None,
    *,
    construction: opt.Construction,
    exact: Annotated[
        bool, typer.Option("--exact", help="List all sequences, and find the best algorithm.")
    ] = False,
    max_states: opt.MaxStates = MAX_STATES,
    trials: opt.Trials = None,
    seed: opt.Seed = 0,
    workers: opt.Workers,
    as_json: opt.Json = False,
) -> None:
    """Bound every algorithm by Yao's principle.

    Algorithms named with -a are estimated by sampling. With --exact, an algorithm whose only
    source of randomness is view.choose gets its exact mean.

    \b
    Examples:
      hardpack yao phased --ell 4 -a newest -a greedy
      hardpack yao no-slack -k 6 --exact
      hardpack yao sequences.json
    """
    with computing(as_json):
        runner = yao.Runner(**workers)
        analysis = yao.analyse(
            open_opponent(source, construction)[0],
            algorithm or (),
            exact=exact,
            trials=trials,
            seed=seed,
            runner=runner,
            max_states=max_states,
        )
    if not analysis.estimates:
        opt.note_unused("no algorithm is named with -a", "--seed", *opt.WORKER_FLAGS)
    if not analysis.response:
        opt.note_unused("--exact is not given", "--max-states")
    if as_json:
        print_json(bound_reports.analysis_json(analysis))
    else:
        show(analysis)


def solve(
    source: Opponent,
    *,
    construction: opt.Construction,
    save: Annotated[
        Path | None,
        typer.Option("--save", metavar="FILE", help="Save the hardest distribution, for yao."),
    ] = None,
    max_states: opt.MaxStates = MAX_STATES,
    time_limit: opt.TimeLimit = None,
    as_json: opt.Json = False,
) -> None:
    """Find the hardest distribution over a list of sequences, or over an adversary's.

    Also gives the best deterministic and the best randomized ratio on that list.

    \b
    Examples:
      hardpack solve sequences.json --save hardest.json
      hardpack solve no-slack -k 3
    """
    opt.check_outputs([(save, "list of sequences")], [source])
    with computing(as_json):
        sequences, _ = open_opponent(source, construction, with_probabilities=False)
        solution = yao.solve(
            sequences, max_states=max_states, time_limit=time_limit or DEFAULT_LIMIT
        )
        if save:
            hardpack.save_distribution(solution.hardest, save)
    probabilities = solution.hardest.probabilities or ()
    is_short = all(map(is_readable, probabilities))
    if as_json:
        print_json(
            {
                **quantity("ratio", solution.ratio, "down"),
                **quantity("ratio_upper", solution.ratio_upper, "up"),
                **quantity("gap", solution.gap, "up"),
                **quantity("deterministic_ratio", solution.deterministic_ratio, "down"),
                "distribution": [to_float(p) for p in probabilities],
                **({"distribution_exact": list(map(str, probabilities))} if is_short else {}),
                "assumes": solution.assumes,
            }
        )
        return
    show(solution)
    say_written(save)
