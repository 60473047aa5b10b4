"""Running a sweep. Results are saved as they come, so that a second run can continue."""

import itertools
import time
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from hardpack import Distribution, InputError, Instance, remarks
from hardpack.display import ResultList
from hardpack.errors import quoted
from hardpack.files.text import PathLike
from hardpack.plugins.plugged_adversary import exact_options
from hardpack.plugins.supervision import Players
from hardpack.rationals import to_integer
from yao.exact.state_graph import MAX_STATES
from yao.sampling.estimates import BASELINES, Outcome, game_batch, players, trial_count
from yao.sampling.runner import Runner, run_trials
from yao.sweeps.builders import Key, RowBuilder
from yao.sweeps.exact import solve_setting
from yao.sweeps.grid import grid, value_lists
from yao.sweeps.rows import SweepRow
from yao.sweeps.store import Store

_SAVE_EVERY_SECONDS = 1.0


def sweep(
    adversary: object,
    ks: Sequence[int] = (),
    algorithms: Players = BASELINES,
    *,
    out: PathLike | None = None,
    ells: Sequence[int] = (),
    vary: Mapping[str, Iterable[object]] | None = None,
    exact: bool = False,
    max_states: int = MAX_STATES,
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
    **given: object,
) -> list[SweepRow]:
    """Each algorithm's ratio in each setting. ``adversary`` is as for ``adversary.load``.

    ``vary`` lists values for parameters of the adversary, or of the algorithms that have them.
    ``exact`` proves each setting's bound, and finds exact means in place of samples where it can.
    Rows already in ``out`` are kept and extended, and all rows are returned.

    >>> [(row.k, row.ratio) for row in sweep("adaptive", [2, 3], ["greedy"], trials=1)]
    [(2, 2.0), (3, 3.0)]
    """
    plugins, seed = players(algorithms), to_integer(seed, "the seed")
    if exact not in (True, False):
        raise InputError(f"exact is True or False, not {quoted(exact)}")
    max_states = to_integer(max_states, "max_states", 1)
    lists = value_lists(ks, ells, {} if vary is None else vary)
    builders = grid(adversary, plugins, lists, vary or (), exact_options(**given), seed)
    store = Store(out)
    # The user chooses these names, so a stored row of the same name may be of something else.
    is_named_by_user = isinstance(adversary, Instance | Distribution)
    replay = is_named_by_user or isinstance(algorithms, Mapping)
    store.resume(builders, runner, replay)
    # No replay can confirm an exact mean or a proved bound, so these are found again.
    doubtful = [
        b for b in builders if (replay and b.has_exact_mean) or (is_named_by_user and b.proved)
    ]
    for builder in doubtful:
        builder.forget_exact_results()
    wanted = {builder.key: trial_count(builder.adversary, trials) for builder in builders}
    play = partial(_play, store=store, seed=seed, runner=runner)
    if exact:
        for setting in _by_setting(builders):
            solve_setting(setting, max_states, runner, store)
            # Against an adaptive adversary, one deterministic game gives the exact mean.
            play(setting, {builder.key: 1 for builder in setting})
            play([builder for builder in setting if builder.row().kind != "certified"], wanted)
        if trials is not None and all(builder.row().kind == "certified" for builder in builders):
            remarks.no_effect("--trials", "each algorithm got its exact mean")
    else:
        for setting in _by_setting(doubtful):
            solve_setting(setting, max_states, runner, store)
        play(builders, wanted)
        if max_states != MAX_STATES and not doubtful:
            remarks.no_effect("--max-states", "--exact is not given")
    return ResultList(store.rows())


def _by_setting(builders: Sequence[RowBuilder]) -> list[list[RowBuilder]]:
    return [list(group) for _, group in itertools.groupby(builders, lambda b: id(b.adversary))]


def _play(
    builders: Sequence[RowBuilder],
    wanted: Mapping[Key, int],
    store: Store,
    seed: int,
    runner: Runner | None,
) -> None:
    """Play until each builder has its wanted number of games. Save now and then, and on exit."""
    builders = [builder for builder in builders if not builder.has_exact_mean]
    batches = []
    for builder in builders:
        trials = range(builder.outcomes.total(), wanted[builder.key])
        needs_opt = not builder.exact_opt
        batches.append(game_batch(builder.adversary, builder.algorithm, seed, trials, needs_opt))
    unsaved: set[int] = set()
    next_save = time.monotonic() + _SAVE_EVERY_SECONDS

    def save() -> None:
        store.save(builders[index] for index in unsaved)
        unsaved.clear()

    def receive(index: int, outcomes: list[Outcome]) -> None:
        nonlocal next_save
        if outcomes:
            builders[index].add_games(outcomes)
            unsaved.add(index)
        if (now := time.monotonic()) > next_save:
            save()
            # A large file is saved less often, so that saving takes at most 5% of the time.
            next_save = now + max(_SAVE_EVERY_SECONDS, 20 * (time.monotonic() - now))

    try:
        run_trials(batches, runner, receive)
    finally:
        if unsaved:
            save()
