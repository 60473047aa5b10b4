"""Ratios over lists of parameters, kept on disk as they come, so that a rerun continues."""

import itertools
import time
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from hardpack import InputError, remarks
from hardpack.display import ResultList
from hardpack.errors import quoted
from hardpack.files.text import PathLike
from hardpack.plugins.plugged_adversary import exact_options
from hardpack.rationals import to_integer
from yao.exact.state_graph import MAX_STATES
from yao.sampling.estimates import BASELINES, Outcome, Players, game_batch, players, trial_count
from yao.sampling.runner import Runner, run_trials
from yao.sweeps.cells import Cell, Key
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
    ``exact`` proves each setting's bound, and gives a deterministic algorithm its exact mean.
    Rows already in ``out`` are kept and extended, and all rows are returned.

    >>> [(row.k, row.ratio) for row in sweep("adaptive", [2, 3], ["greedy"], trials=1)]
    [(2, 2.0), (3, 3.0)]
    """
    plugins, seed = players(algorithms), to_integer(seed, "the seed")
    if exact not in (True, False):
        raise InputError(f"exact is True or False, not {quoted(exact)}")
    max_states = to_integer(max_states, "max_states", 1)
    lists = value_lists(ks, ells, {} if vary is None else vary)
    cells = grid(adversary, plugins, lists, vary or (), exact_options(**given), seed)
    store = Store(out)
    store.resume(cells, runner)
    counts = {cell.key: trial_count(cell.adversary, trials) for cell in cells}
    play = partial(_play, store=store, seed=seed, runner=runner)
    if not exact:
        play(cells, counts)
    for _, group in itertools.groupby(cells if exact else (), lambda cell: id(cell.adversary)):
        setting = list(group)
        solve_setting(setting, max_states, runner, lambda cell: store.save([cell]))
        # Against an adaptive adversary, one game without chance is the exact mean.
        play(setting, {cell.key: 1 for cell in setting})
        play([cell for cell in setting if cell.row().kind != "certified"], counts)
    if not exact and max_states != MAX_STATES:
        remarks.no_effect("--max-states", "--exact is not given")
    if exact and trials is not None and all(cell.row().kind == "certified" for cell in cells):
        remarks.no_effect("--trials", "each algorithm got its exact mean")
    return ResultList(store.rows())


def _play(
    cells: Sequence[Cell], counts: Mapping[Key, int], store: Store, seed: int, runner: Runner | None
) -> None:
    cells = [cell for cell in cells if not cell.is_whole]
    batches = [
        game_batch(
            c.adversary, c.plugin, seed, range(c.tally.total(), counts[c.key]), not c.exact_opt
        )
        for c in cells
    ]
    changed: set[int] = set()
    due = time.monotonic() + _SAVE_EVERY_SECONDS

    def save() -> None:
        store.save(cells[index] for index in changed)
        changed.clear()

    def receive(index: int, outcomes: list[Outcome]) -> None:
        nonlocal due
        if outcomes:
            cells[index].add(outcomes)
            changed.add(index)
        if (now := time.monotonic()) > due:
            save()
            due = now + max(_SAVE_EVERY_SECONDS, 20 * (time.monotonic() - now))

    try:
        run_trials(batches, runner, receive)
    finally:
        if changed:
            save()
