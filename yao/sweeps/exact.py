"""The exact search in a sweep: the bound of a setting, and exact means where they can be had."""

from collections.abc import Sequence

from adversary import is_built_in
from hardpack import remarks
from hardpack.errors import LimitError
from yao.exact.best_responses import mean_and_top_opt, respond_to
from yao.exact.enumeration import Adaptivity, enumerate_adversary
from yao.exact.means import exact_estimate
from yao.exact.proving import prove
from yao.sampling.runner import Runner
from yao.sweeps.builders import Proved, RowBuilder
from yao.sweeps.store import Store


def solve_setting(
    builders: Sequence[RowBuilder], max_states: int, runner: Runner | None, store: Store
) -> None:
    """Give the exact results to builders that share one adversary, and save each at once."""
    adversary, blank = builders[0].adversary, builders[0].blank
    closed_form = adversary.bound() if is_built_in(adversary) else None
    unsolved = [builder for builder in builders if not builder.proved]
    if not unsolved or (closed_form and closed_form.against == "deterministic"):
        return
    listed = None
    try:
        try:
            listed = enumerate_adversary(adversary, max_states)
        except Adaptivity:
            proof = prove(adversary, max_states=max_states)
            proved = Proved(proof.bound, None, proof.assumes)
        else:
            response = respond_to(listed, max_states)
            proved = Proved(response.bound.ratio, mean_and_top_opt(response), response.assumes)
    except LimitError as error:
        if not closed_form:
            raise LimitError(f"{blank.adversary} with {blank.parameters}: {error}") from None
        remarks.warn(
            f"{blank.adversary} with {blank.parameters} is too large for the exact search, so its "
            "bound is the closed form and its ratios are sampled"
        )
        return
    for builder in unsolved:
        builder.proved = proved
        opt, algorithm = proved.opt, builder.algorithm
        if listed and opt and (exact := exact_estimate(listed, algorithm, opt, max_states, runner)):
            builder.set_exact_mean(exact)
        if builder.outcomes:
            store.save([builder])
