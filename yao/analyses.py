"""Applies Yao's principle to one adversary: proved and claimed bounds, and estimated ratios."""

from dataclasses import dataclass, replace
from fractions import Fraction

from adversary import is_built_in
from hardpack import Adversary, Bound, Distribution, InputError, remarks
from hardpack.checker import counted
from hardpack.declarations import EVIDENCE
from hardpack.display import Displayable, ResultTable, settings_text, trust_notes, with_decimals
from hardpack.plugins.plugged_adversary import as_opponent
from hardpack.plugins.supervision import Players
from hardpack.rationals import decimal_text, to_integer
from yao.exact.best_responses import BestResponse, mean_and_max_opt, respond_to, yao_bound_rows
from yao.exact.enumeration import enumerate_adversary
from yao.exact.means import exact_estimate
from yao.exact.state_graph import MAX_STATES
from yao.sampling.estimates import (
    BASELINES,
    Estimate,
    all_with_difference,
    game_batch,
    players,
    summarise,
    trial_count,
)
from yao.sampling.runner import Runner, sample


@dataclass(frozen=True)
class Analysis(Displayable):
    """The bounds from one adversary, and estimates for some algorithms against it.

    ``closed_form`` (a built-in's formula) and ``response`` (the exact search) are proved.
    ``claimed`` is the bound that a user's adversary states, without proof.
    """

    adversary: Adversary
    seed: int
    closed_form: Bound | None
    response: BestResponse | None
    claimed: Fraction | None
    estimates: tuple[Estimate, ...]

    @property
    def k(self) -> int | None:
        """The sparsity at which the bound holds, if it is known."""
        return self.response.k if self.response else self.adversary.k

    @property
    def bound(self) -> Bound | None:
        """The strongest proved bound, or None if nothing is proved."""
        return self.response.bound if self.response else self.closed_form

    @property
    def assumes(self) -> tuple[str, ...]:
        """The unverified assumptions behind the bound. Each estimate has its own."""
        return self.response.assumes if self.response else ()

    def _tables(self) -> list[ResultTable]:
        adversary = self.adversary
        setting = settings_text({"k": self.k, **adversary.parameters}.items())
        if isinstance(adversary, Distribution):
            setting = f"{counted(len(adversary.sequences), 'sequence')}, k = {adversary.k}"
        title = f"{adversary.name}: {setting}, seed {self.seed}"
        return [
            ResultTable(rows=self._bound_rows(), title=title, notes=trust_notes(self.assumes)),
            *(Estimate._tables_of_list(self.estimates) if self.estimates else ()),
            ResultTable(notes=self._conclusion()),
        ]

    def _bound_rows(self) -> list[tuple[str, str, str]]:
        bound, closed, response = self.bound, self.closed_form, self.response
        method = f"exact search over {response.states:,} states" if response else "closed form"
        rows = yao_bound_rows(bound, method) if bound else []
        if bound and closed and response:
            relation = "equal" if closed.ratio == bound.ratio else "weaker"
            relation = "ABOVE the exact value" if closed.ratio > bound.ratio else relation
            rows.append(("closed form", with_decimals(closed.ratio, "down"), relation))
        if closed and closed.paper:
            paper = with_decimals(closed.paper, "down")
            rows.append(("the paper's", paper, "its formula, ell / 6"))
        if self.claimed is not None:
            verdict = "not checked"
            if bound:
                verdict = "confirmed" if self.claimed <= bound.ratio else "too high"
            claimed = with_decimals(self.claimed, "down")
            rows.append(("claimed", claimed, f"the plug-in's claim: {verdict}"))
        return rows

    def _conclusion(self) -> list[str]:
        if self.bound:
            least = decimal_text(self.bound.ratio, "down", 6)
            lines = [
                f"By Yao's principle, no algorithm, randomized or not, has a ratio below {least}."
            ]
            if not self.response and (declared := getattr(self.adversary, "declaration", None)):
                lines.append(f"The closed form rests on {EVIDENCE[declared.evidence]}.")
            return lines
        advice = "If all its random choices are by stage.choose, --exact proves a bound."
        if any(estimate.adaptive for estimate in self.estimates):
            advice = "If it makes no random choice, hardpack prove bounds all deterministic ones."
        return ["Nothing is proved: another algorithm may do better than these.", advice]


def analyse(
    adversary: Adversary,
    algorithms: Players = (),
    *,
    exact: bool = False,
    trials: int | None = None,
    seed: int = 0,
    runner: Runner | None = None,
    max_states: int = MAX_STATES,
) -> Analysis:
    """The bound for all algorithms, and estimates for the named ones.

    A ``Distribution`` is always solved exactly. Where nothing can be proved and no algorithm
    is named, the baselines are estimated. With ``exact``, an algorithm gets its exact mean if it
    is random only through ``view.choose``, and that takes at most ``max_states`` states.

    >>> from adversary import Compact
    >>> analyse(Compact(65)).bound.ratio
    Fraction(595, 43)
    """
    adversary = as_opponent(adversary)
    own_bound, built_in = adversary.bound(), is_built_in(adversary)
    if built_in and own_bound and own_bound.against == "deterministic":
        raise InputError(
            f"{adversary.name} watches the algorithm, so it is no distribution and Yao's "
            "principle does not apply; hardpack prove gives its bound for deterministic "
            "algorithms, and demo, sweep and verify play it"
        )
    max_states = to_integer(max_states, "max_states", 1)
    is_solved = exact or isinstance(adversary, Distribution)
    plugins = players(algorithms) or players(() if is_solved or built_in else BASELINES)
    count, seed = trial_count(adversary, trials), to_integer(seed, "the seed")
    batches = {p.name: game_batch(adversary, p, seed, range(count), not is_solved) for p in plugins}
    response, exact_opt, found = None, None, {}
    differences: dict[str, str] = {}
    if is_solved:
        listed = enumerate_adversary(adversary, max_states)
        response = respond_to(listed, max_states)
        exact_opt = mean_and_max_opt(response)
        for plugin in plugins if exact else ():
            attempt = exact_estimate(listed, plugin, exact_opt, max_states, runner)
            differences[plugin.name] = attempt.difference
            if attempt.estimate:
                found[plugin.name] = _with_assumptions(attempt.estimate, response)
                del batches[plugin.name]
    if trials is not None and not batches:
        cause = "each algorithm got its exact mean" if plugins else "no algorithm is named with -a"
        remarks.no_effect("--trials", cause)
    for name, sampled in zip(batches, sample(list(batches.values()), runner), strict=True):
        outcomes = all_with_difference(sampled, differences.get(name, ""))
        found[name] = _with_assumptions(summarise(name, outcomes, adversary, exact_opt), response)
    estimates = tuple(found[plugin.name] for plugin in plugins)
    claimed = own_bound.ratio if own_bound and not built_in else None
    return Analysis(adversary, seed, own_bound if built_in else None, response, claimed, estimates)


def _with_assumptions(estimate: Estimate, response: BestResponse | None) -> Estimate:
    """Add the exact search's assumptions to an estimate, which uses that search's E[OPT]."""
    more = response.assumes if response else ()
    return replace(estimate, assumes=tuple(dict.fromkeys([*estimate.assumes, *more])))
