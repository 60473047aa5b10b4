"""Playing a stored row's first games again, before a sweep relies on them."""

from collections import Counter
from collections.abc import Sequence

from hardpack import InputError
from yao.sampling.estimates import Outcome, column, game_batch
from yao.sampling.runner import Runner, sample
from yao.sweeps.builders import RowBuilder

_GAMES_TO_REPLAY = 8


def check_by_replay(builders: Sequence[RowBuilder], runner: Runner | None) -> None:
    """Refuse rows whose first games do not reproduce. Uncertify those that now show randomness."""
    builders = [builder for builder in builders if not builder.has_exact_mean]
    batches = []
    for builder in builders:
        seed, trials = int(builder.blank.seed), range(builder.outcomes.total())[:_GAMES_TO_REPLAY]
        batches.append(game_batch(builder.adversary, builder.algorithm, seed, trials))
    for builder, batch, replayed in zip(builders, batches, sample(batches, runner), strict=True):
        is_random = any(outcome.random for outcome in replayed)
        # Unseeded randomness never reproduces, so in that case a mismatch is no sign of an edit.
        if not _is_among(replayed, builder.outcomes) and (
            not is_random or [replayed] == sample([batch], runner)
        ):
            raise InputError(
                f"the games of {builder.blank.algorithm} at k = {builder.blank.k} do not repeat, "
                "so a plug-in was edited after those results were made, or they were wrong"
            )
        if is_random:
            assumes = {s for outcome in (*builder.outcomes, *replayed) for s in outcome.assumes}
            builder.update_outcomes(random=True, assumes=tuple(assumes))


def _is_among(replayed: Counter[Outcome], stored: Counter[Outcome]) -> bool:
    # Where OPT is known only from below, the solver may find another packing this time.
    opt_is_exact = all(outcome.tight for outcome in (*replayed, *stored))
    return column(replayed, "alg") <= column(stored, "alg") and (
        not opt_is_exact or column(replayed, "opt") <= column(stored, "opt")
    )
