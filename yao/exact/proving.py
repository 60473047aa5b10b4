"""From any adversary to a checked proof of its bound."""

from collections.abc import Iterator
from types import MappingProxyType
from typing import NoReturn

from hardpack import Adversary, Item, Refusal
from hardpack.game.adversary_runner import AdversaryRunner
from hardpack.game.stage import StageSources
from hardpack.game.strategies import History
from hardpack.model.items import copy_item
from hardpack.plugins.exact_runs import Unrepeatable, repeatable_adversary
from hardpack.plugins.plugged_adversary import as_opponent
from yao.exact.enumeration import Adaptivity, enumerate_adversary, is_same
from yao.exact.proofs import Proof, checkable_objective, proof_of_distribution, strategy_text
from yao.exact.state_graph import MAX_STATES
from yao.exact.strategies import ExploredStrategy


def prove(adversary: Adversary, *, max_states: int = MAX_STATES) -> Proof:
    """A bound for all algorithms, with a proof that the standalone checker has accepted.

    A distribution gives its Yao bound, against randomized algorithms. An adversary that looks
    at what is held gives the least ratio over all maximal replies, against deterministic ones.

    >>> from adversary import Adaptive, Compact
    >>> [(str(p.bound), p.against) for p in map(prove, (Adaptive(3), Compact(2)))]
    [('3', 'deterministic'), ('4/3', 'randomized')]
    """
    opponent = as_opponent(adversary)
    objective = checkable_objective(opponent.objective)
    try:
        distribution = enumerate_adversary(opponent, max_states)
    except Adaptivity:
        pass
    else:
        return proof_of_distribution(distribution, max_states=max_states)
    with repeatable_adversary(opponent) as repeatable:
        replayer = _Replayer(repeatable.adversary)
        found = ExploredStrategy(replayer.offer, objective, max_states, replayer.packing)
    return Proof(strategy_text(found), opponent.name, repeatable.assumes)


class _Replayer:
    """Tells what an adaptive adversary offers after any given history.

    A running generator cannot be copied. So unless the history continues the last one that was
    asked about, the adversary is started again and taken through that history.
    """

    def __init__(self, adversary: Adversary) -> None:
        self._adversary = adversary
        self._last_history: History | None = None

    def offer(self, history: History) -> Item | None:
        if not history or history[:-1] != self._last_history:
            self._start()
            for item, ids in history[:-1]:
                self._expect(item)
                self._hold(item, ids)
            if history:
                self._expect(history[-1][0])
        if history:
            self._hold(*history[-1])
        offered = next(self._offers, None)
        self._last_history = None if offered is None else history
        return offered

    def packing(self, history: History) -> tuple[int, ...] | None:
        """The adversary's own packing, if it is optimal or ``witness_suffices``; else None."""
        optimum = self._runner.optimum()
        is_enough = optimum is not None and (optimum.tight or self._adversary.witness_suffices)
        return optimum.witness if optimum and is_enough else None

    def _start(self) -> None:
        self._held: dict[int, Item] = {}
        sources = StageSources(
            self._refuse_draw, self._refuse_draw, lambda: MappingProxyType(self._held)
        )
        who = f"adversary {self._adversary.name}"
        self._runner = AdversaryRunner(self._adversary, sources, who, keep_weights=True)
        self._offers: Iterator[Item] = iter(self._runner)

    def _expect(self, item: Item) -> None:
        """Take the next offer, and check that it equals ``item``, as in the earlier run."""
        again = next(self._offers, None)
        if again is None or not is_same(again, item):
            raise Unrepeatable

    def _hold(self, item: Item, ids: frozenset[int]) -> None:
        """Let the adversary see that the algorithm holds these ids after this item."""
        for gone in self._held.keys() - ids:
            del self._held[gone]
        if item.id in ids:  # as in a real game, it sees the objective's value and no name
            value = self._runner.objective.alone(item)
            self._held[item.id] = copy_item(item, item.id, value=value, name="")

    def _refuse_draw(self, *_: object) -> NoReturn:
        raise Refusal(
            f"cannot prove a bound from {self._adversary.name}: it both looks at what is held and "
            "draws at random. An adversary that only draws bounds all algorithms, and one that "
            "only looks bounds the deterministic ones"
        )
