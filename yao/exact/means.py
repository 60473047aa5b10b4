"""One algorithm's exact E[ALG], if its only randomness is ``view.choose``.

The algorithm is played once for each outcome of its choices. A run stops early when, after a
choice, its held set and internal state equal those of another run at the same item. So a coin toss
at every item costs one run per distinct state, and not one per series of tosses.
"""

import time
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from hardpack import Distribution, Game, Instance, Item, PluginError, Refusal, View, remarks
from hardpack.game.choices import Odds, Pick
from hardpack.game.referee import Decide, referee
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import copy_item
from hardpack.plugins.exact_runs import Unrepeatable, from_initial_state
from hardpack.plugins.fresh_interpreters import find_difference
from hardpack.plugins.loading import Plugin
from hardpack.plugins.snapshots import snapshot
from hardpack.plugins.supervision import calling_first, fresh_player, supervise
from hardpack.plugins.timeouts import restart_game_clock
from hardpack.plugins.watching import DETERMINISTIC, UserCode, Watched
from hardpack.rationals import ZERO
from hardpack.seeds import Stream
from yao.exact.enumeration import Run, every_run, possible_options
from yao.exact.state_graph import MAX_STATES
from yao.sampling.chunks import Batch, game_seed
from yao.sampling.estimates import Estimate, Outcome, game_cost, summarise
from yao.sampling.runner import Runner, run_trials

ONLY_CHOOSE = "the algorithm uses no chance but view.choose (none was seen)"
_MERGES_TESTED = 8


class _NotExact(Refusal):
    """The algorithm's mean cannot be computed exactly. The message says why."""


class _Differed(_NotExact):
    """Fresh interpreters did not confirm the mean."""


class _Merged(Refusal):
    """Ends a run that has reached a known state. The referee lets a Refusal pass unchanged."""


@dataclass
class _State:
    """A state before the item ``move``, or at the end of the game."""

    move: int
    # For the options that the next choices may take: their probability, and the state after them.
    successors: dict[tuple[int, ...], tuple[Fraction, "_State"]] = field(default_factory=dict)
    mean: Fraction = ZERO  # E[ALG] from here on
    final_ids: frozenset[int] | None = None  # what is held, if this is the end


class ExactAttempt(NamedTuple):
    estimate: Estimate | None  # None if the algorithm must be sampled
    difference: str = ""  # what fresh interpreters found, which puts a sample in doubt too


class _SequenceMean(NamedTuple):
    sequence: int  # its index in the distribution
    alg: Fraction
    assumes: tuple[str, ...]
    spent: int  # how much of max_states it used
    seconds: float


def expected_alg(instance: Instance, plugin: Plugin, max_states: int) -> Fraction | None:
    """E[ALG] on one instance; None if past ``max_states``, or if there is other randomness.

    The result is not repeated in fresh interpreters, so it must not be reported as certified.
    """
    with suppress(_NotExact):
        return _Enumeration(instance, plugin, max_states, seed=0).mean()
    return None


def exact_estimate(
    inputs: Instance | Distribution,
    plugin: Plugin,
    opt: tuple[Fraction, Fraction],
    max_states: int = MAX_STATES,
    runner: Runner | None = None,
) -> ExactAttempt:
    """The certified E[ALG] and ratio; or none, after a note that says why they must be sampled.

    ``opt`` is the mean of OPT and its largest value.
    """
    odds = (inputs.probabilities or ()) if isinstance(inputs, Distribution) else (Fraction(1),)
    indices = [index for index, probability in enumerate(odds) if probability]
    try:
        means = _sequence_means(inputs, indices, plugin, max_states, runner)
    except _NotExact as reason:
        remarks.note(f"{plugin.name} is sampled against {inputs.name}, as {reason}")
        return ExactAttempt(None, str(reason) if isinstance(reason, _Differed) else "")
    mean = sum((odds[one.sequence] * one.alg for one in means), ZERO)
    assumes = {sentence for one in means for sentence in one.assumes}
    if ONLY_CHOOSE in assumes:
        assumes.discard(DETERMINISTIC["algorithm"])
    outcome = Outcome.exact(mean, opt[0], (*assumes, *inputs.assumes))
    return ExactAttempt(summarise(plugin.name, {outcome: len(means)}, Instance(()), opt))


def _sequence_means(
    inputs: Instance | Distribution,
    indices: list[int],
    plugin: Plugin,
    max_states: int,
    runner: Runner | None,
) -> list[_SequenceMean]:
    """The mean on each of these sequences. A plug-in's is confirmed in fresh interpreters."""
    means: list[_SequenceMean] = []

    def receive(_: int, found: list[_SequenceMean]) -> None:
        means.extend(found)
        if sum(one.spent for one in means) > max_states:
            raise _too_large(max_states)

    # The runner gives a trial nothing but its seed, so the seed must name the sequence.
    by_seed = {game_seed(0, trial): index for trial, index in enumerate(indices)}
    task = partial(_sequence_mean, inputs, by_seed, plugin, max_states)
    label, cost = f"algorithm {plugin.name} against {inputs.name}", game_cost(inputs)
    try:
        run_trials([Batch(task, label, 0, range(len(indices)), cost)], runner, receive)
    except PluginError as error:  # drop the advice to repeat the game by its seed, which would fail
        raise type(error)(str(error).partition("\n  in trial ")[0]) from error
    if not plugin.is_built_in or isinstance(inputs.objective, Custom):
        algs = {one.sequence: one.alg for one in means}
        if difference := find_difference(
            task,
            lambda again: all(one.alg == algs[one.sequence] for one in again),
            max(one.seconds for one in means),
        ):
            raise _Differed(difference)
    return means


def _sequence_mean(
    inputs: Instance | Distribution,
    by_seed: dict[int, int],
    plugin: Plugin,
    max_states: int,
    seed: int,
) -> _SequenceMean:
    """The mean on the sequence ``by_seed[seed]``; for an unknown seed, on an arbitrary one."""
    index = by_seed[seed] if seed in by_seed else [*by_seed.values()][seed % len(by_seed)]
    instance = inputs if isinstance(inputs, Instance) else _instance_of(inputs, index)
    started, spent = time.perf_counter(), 0
    try:
        game = supervise(instance, plugin, seed=seed)
        alg, assumes = game.alg, game.assumes
        if game.random_adversary:
            raise _NotExact("the objective uses chance")
        if game.random_algorithm:
            enumeration = _Enumeration(instance, plugin, max_states, seed)
            alg, spent = enumeration.mean(), enumeration.spent
            assumes += (ONLY_CHOOSE,) * (not plugin.is_built_in)
    except PluginError as error:
        where = f"\n  on sequence {index + 1} of {inputs.name}" * (instance is not inputs)
        raise type(error)(f"{error}{where}") from error
    return _SequenceMean(index, alg, assumes, spent, time.perf_counter() - started)


def _instance_of(listed: Distribution, index: int) -> Instance:
    """One sequence as an algorithm sees it: with the declared k and slack, and no item names."""
    items = listed.sequences[index]
    if not isinstance(listed.objective, Custom):
        items = tuple(copy_item(item, item.id, name="") if item.name else item for item in items)
    instance = Instance(items, listed.objective, slack=listed.slack, name=listed.name)
    return instance.set_promised_k(listed.promised_k)


def _too_large(max_states: int) -> _NotExact:
    return _NotExact(f"its exact mean is past the limit of {max_states:,} states (--max-states)")


class _Enumeration:
    """All runs of an algorithm on one instance. A run's steps are its states before each move."""

    def __init__(self, instance: Instance, plugin: Plugin, max_states: int, seed: int) -> None:
        self._instance, self._plugin, self._seed = instance, plugin, seed
        self._max_states, self.spent = max_states, 0
        self._stream = Stream(seed, "algorithm")
        self._start(may_merge=True)

    def _start(self, may_merge: bool) -> None:
        self._may_merge = may_merge
        self._states = [_State(0)]
        self._known: dict[Hashable, _State] = {}
        self._merged: list[tuple[int, ...]] = []  # the options that each stopped run took

    def mean(self) -> Fraction:
        code = UserCode("algorithm", self._plugin.target, self._plugin.drew_at_import)
        failure = None
        with from_initial_state(code, self._seed) as watched:
            try:
                self._play_all(watched)
                if not self._plugin.is_built_in and not self._merges_pass_test(watched):
                    self._start(may_merge=False)
                    self._play_all(watched)
            except (Unrepeatable, _NotExact) as error:  # hidden randomness may be the real cause
                failure = error
        if chance := watched.chance or ("view.rng" if self._stream.used else ""):
            raise _NotExact(f"it uses {chance}; only view.choose can be followed exactly")
        if unwatched := watched.scan.unwatched:
            raise _NotExact(f"it may keep state between games in {unwatched}")
        if failure:
            raise _NotExact(str(failure))
        for state in sorted(self._states, key=lambda state: -state.move):
            state.mean += sum(p * successor.mean for p, successor in state.successors.values())
        return self._states[0].mean

    def _spend(self, amount: int) -> None:
        self.spent += amount
        # A draw from view.rng ends the runs too. ``mean`` then gives that as the reason.
        if self.spent > self._max_states or self._stream.used:
            raise _too_large(self._max_states)

    def _play_all(self, watched: Watched) -> None:
        """Make every run; or none if runs cannot be repeated, which ``mean`` then refuses."""
        run: Run[_State]
        for run in every_run(self._spend) if watched.is_repeatable else ():
            try:
                self._play(run, watched)
            except _Merged:
                self._merged.append(run.taken())
            except PluginError as error:
                taken = ", ".join(map(str, run.taken()))
                where = f"\n  after view.choose took the options at the indices {taken}"
                raise type(error)(f"{error}{where * bool(taken)}") from error

    def _fresh_player(self, watched: Watched) -> Decide:
        restart_game_clock()
        for slot in watched.scan.slots:
            slot.write(slot.initial)
        return fresh_player(self._plugin, self._seed)

    def _game(self, decide: Decide, pick: Pick) -> Game:
        name = self._plugin.name
        return referee(self._instance, decide, name=name, stream=self._stream, pick=pick)

    def _play(self, run: Run[_State], watched: Watched) -> None:
        player = self._fresh_player(watched)

        def record_state(item: Item, view: View) -> None:
            if run.next_step() is None:
                run.steps.append(self._state_before(item.id, run, player, view, watched))

        game = self._game(calling_first(record_state, player), run.pick)
        self._link(run, _State(len(run.steps), mean=game.alg, final_ids=frozenset(game.held)))

    def _merges_pass_test(self, watched: Watched) -> bool:
        """Whether some stopped runs, picked at random, go on as the states predict."""
        rng = Stream(self._seed, "merges").generator()
        tested = rng.permutation(len(self._merged))[:_MERGES_TESTED]
        return all(self._ends_as_predicted(self._merged[index], rng, watched) for index in tested)

    def _ends_as_predicted(
        self, first_options: tuple[int, ...], rng: "np.random.Generator", watched: Watched
    ) -> bool:
        """Play a whole game that takes these options and then random ones, following the states."""
        planned = iter(first_options)
        state, taken = self._states[0], tuple[int, ...]()

        def pick(count: int, odds: Odds) -> int:
            nonlocal state, taken
            options = possible_options(count, odds)
            if (option := next(planned, -1)) not in options:
                option = options[int(rng.integers(len(options)))]
            taken += (option,)
            if taken in state.successors:
                state, taken = state.successors[taken][1], ()
            return option

        game = self._game(self._fresh_player(watched), pick)
        end = state.successors[()][1] if () in state.successors else state
        return not taken and end.final_ids == frozenset(game.held)

    def _state_before(
        self, move: int, run: Run[_State], player: Decide, view: View, watched: Watched
    ) -> _State:
        """The state before ``move``: new only after a choice. Raises _Merged if already seen."""
        self._spend(1)
        if not run.choices or run.choices[-1].steps_before < move:
            return run.steps[-1] if move else self._states[0]
        state = new = _State(move)
        if self._may_merge and (memory := snapshot(player, watched.scan)) is not None:
            self._spend((len(memory) + len(view.held)) // 8)
            state = self._known.setdefault((move, tuple(view.held), memory), new)
        self._link(run, state)
        if state is not new:
            raise _Merged
        self._states.append(new)
        return new

    def _link(self, run: Run[_State], state: _State) -> None:
        """Record that the run's last move leads to this state."""
        previous = run.steps[-1] if run.steps else self._states[0]
        step = len(run.steps)
        previous.successors[run.taken(step)] = run.probability(step), state
