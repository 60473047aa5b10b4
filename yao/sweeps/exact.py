"""A sweep with ``--exact``: each setting's proved bound, and exact means where possible."""

from collections.abc import Sequence
from contextlib import suppress

from adversary import is_built_in
from hardpack import Adversary, Distribution, remarks
from hardpack.errors import LimitError
from yao.exact.best_responses import mean_and_max_opt, respond_to
from yao.exact.enumeration import Adaptivity, enumerate_adversary
from yao.exact.means import exact_estimate
from yao.exact.proving import prove
from yao.sampling.runner import Runner
from yao.sweeps.builders import ProvedBound, RowBuilder
from yao.sweeps.store import Store


def solve_setting(
    builders: Sequence[RowBuilder], max_states: int, runner: Runner | None, store: Store
) -> None:
    """Give the exact results to builders that share one adversary, and save each at once."""
    adversary, blank = builders[0].adversary, builders[0].blank
    closed_form = adversary.bound() if is_built_in(adversary) else None
    # A stored row that was sampled may get its exact mean now, under a higher max_states.
    unsolved = [b for b in builders if not b.proved or (b.exact_opt and not b.has_exact_mean)]
    if not unsolved or (closed_form and closed_form.against == "deterministic"):
        return
    listed, proved = None, None
    try:
        with suppress(Adaptivity):
            listed = enumerate_adversary(adversary, max_states)
        if not all(builder.proved for builder in unsolved):
            proved = _prove_bound(adversary, listed, max_states)
    except LimitError as error:
        if not closed_form:
            raise LimitError(f"{blank.adversary} with {blank.parameters}: {error}") from None
        remarks.warn(
            f"{blank.adversary} with {blank.parameters} is too large for the exact search, so its "
            "bound comes from its formula and its ratios are sampled"
        )
        return
    for builder in unsolved:
        builder.proved = proved or builder.proved
        opt, algorithm = builder.exact_opt, builder.algorithm
        if listed and opt:
            exact, builder.difference = exact_estimate(listed, algorithm, opt, max_states, runner)
            if exact:
                builder.set_exact_mean(exact)
        if builder.outcomes:
            store.save([builder])


def _prove_bound(adversary: Adversary, listed: Distribution | None, max_states: int) -> ProvedBound:
    """Prove the adversary's bound. ``listed`` has its sequences, or is None if it is adaptive."""
    if listed is None:
        proof = prove(adversary, max_states=max_states)
        return ProvedBound(proof.bound, opt=None, assumes=proof.assumes)
    response = respond_to(listed, max_states)
    return ProvedBound(response.bound.ratio, mean_and_max_opt(response), response.assumes)
