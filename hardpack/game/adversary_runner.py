"""Runs an adversary for one game, and checks that its items respect its k and slack."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

from hardpack.errors import FalseEvidence, PluginError, blame, check_limit, quoted
from hardpack.game.adversary_protocol import MAX_ITEMS, MAX_KEPT_NONZEROS, Adversary
from hardpack.game.stage import Stage, StageSources
from hardpack.model.custom_objectives import as_objective
from hardpack.model.items import Item, copy_item
from hardpack.offline.certificates import Evidence, Optimum
from hardpack.rationals import number_text, to_fraction

_nonzeros_limit = ContextVar("kept", default=(MAX_KEPT_NONZEROS, "non-zero weights kept in memory"))
_END = object()


@contextmanager
def keeping_at_most(nonzeros: int, what: str) -> Iterator[None]:
    """Within this block, a game that stores over ``nonzeros`` weights raises LimitError."""
    token = _nonzeros_limit.set((nonzeros, what))
    try:
        yield
    finally:
        _nonzeros_limit.reset(token)


class AdversaryRunner:
    """Iterates over the items of one game, numbered and checked against k and the slack.

    ``who`` names the adversary in error messages.
    """

    def __init__(
        self, adversary: Adversary, sources: StageSources, who: str, keep_weights: bool
    ) -> None:
        adversary.check_playable()
        self.objective = as_objective(adversary.objective)
        self.evidence = Evidence(self.objective, keep_weights)
        self.sparsity = 0
        slack = adversary.slack
        self.slack = slack if type(slack) is Fraction else to_fraction(slack, "the slack")
        self._adversary = adversary
        self._stage = Stage(self.evidence, sources)
        self._who = who

    @property
    def adaptive(self) -> bool:
        return self._stage._looked

    @property
    def phase_starts(self) -> tuple[int, ...]:
        starts = self._stage._phase_starts
        return tuple(starts if starts[-1] < self._stage.count else starts[:-1])

    def __iter__(self) -> Iterator[Item]:
        adversary, evidence, stage, index = self._adversary, self.evidence, self._stage, 0
        try:
            offers = iter(adversary.items(stage))
        except BaseException as error:
            raise blame(self._who, stage._refusal or error) from error
        # Weights are compared as pairs of integers, which is quicker than as fractions.
        slack_numerator, cap_denominator = self.slack.as_integer_ratio()
        cap_numerator, max_nonzeros = cap_denominator - slack_numerator, _nonzeros_limit.get()[0]
        while True:
            try:
                offer = next(offers, _END)
                if stage._refusal:
                    raise stage._refusal
                if offer is _END:
                    return
                if not isinstance(offer, Item):
                    raise PluginError(f"it offered {quoted(offer)}, which is not an Item")
                vector = offer.vector
                if vector.sparsity > self.sparsity:
                    self._update_sparsity(vector.sparsity)
                numerator, denominator = vector.peak
                is_too_heavy = numerator * cap_denominator > cap_numerator * denominator
                if is_too_heavy and not vector.oversized:
                    raise FalseEvidence(
                        f"it promised weights up to {number_text(1 - self.slack)}, "
                        f"but offered {number_text(vector.heaviest)}"
                    )
                if index >= MAX_ITEMS or evidence.nonzeros > max_nonzeros:
                    self._check_limits(index)
            except BaseException as error:
                raise blame(f"{self._who} at move {index}", stage._refusal or error) from error
            item = offer if offer.id == index else copy_item(offer, index)
            evidence.add(item)
            index += 1
            yield item

    def optimum(self) -> Optimum | None:
        try:
            return self.evidence.optimum()
        except BaseException as error:
            raise blame(self._who, error) from error

    def _update_sparsity(self, sparsity: int) -> None:
        k, self.sparsity = self._adversary.k, sparsity
        if k is not None and sparsity > k:
            raise FalseEvidence(f"it promised k = {k}, but offered {sparsity} dimensions")

    def _check_limits(self, index: int) -> None:
        check_limit(index + 1, MAX_ITEMS, "items in a game")
        check_limit(self.evidence.nonzeros, *_nonzeros_limit.get())
