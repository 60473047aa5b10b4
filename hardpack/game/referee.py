"""The referee, which plays every game. It trusts neither side, and checks each move exactly."""

import numbers
from collections.abc import Callable, Collection, Container
from typing import TypeAlias

import numpy as np

from hardpack.errors import PluginError, blame, check_limit, quoted
from hardpack.game.adversary_protocol import MAX_KEPT_NONZEROS, Adversary
from hardpack.game.adversary_runner import AdversaryRunner
from hardpack.game.choices import Pick
from hardpack.game.decisions import Decision
from hardpack.game.instances import Instance
from hardpack.game.record import Game
from hardpack.game.stage import StageSources
from hardpack.game.view import HeldBasket, View
from hardpack.model.custom_objectives import Custom
from hardpack.model.items import Item, copy_item
from hardpack.model.knapsack import Knapsack
from hardpack.model.objectives import Linear
from hardpack.offline.certificates import Optimum
from hardpack.progress import has_listener, working
from hardpack.rationals import ZERO, Number, number_text, to_fraction, to_integer
from hardpack.seeds import Stream

Decide: TypeAlias = Callable[[Item, View], Decision]


def referee(
    adversary: Adversary,
    decide: Decide,
    *,
    name: str = "the script",
    seed: int = 0,
    augment: Number = ZERO,
    record: bool = False,
    stream: Stream | None = None,
    pick: Pick | None = None,
) -> Game:
    """Play one game. OPT is bounded by the adversary's witness and cliques; no solver is run.

    ``stream`` and ``pick`` replace the sources behind ``view.rng`` and ``view.choose``.
    """
    seed = to_integer(seed, "the seed")
    extra = ZERO if augment is ZERO else to_fraction(augment, "the augmentation")
    knapsack = Knapsack(1 + extra) if extra else Knapsack()
    adversary_stream = Stream(seed, "adversary")
    algorithm_stream = stream or Stream(seed, "algorithm")
    sources = StageSources.sampled(adversary_stream, knapsack.held)
    runner = AdversaryRunner(
        adversary, sources, f"adversary {adversary.name} (seed {seed})", keep_weights=record
    )
    size = adversary.size() if record or has_listener() else None
    if record and size:
        check_limit(size.nonzeros, MAX_KEPT_NONZEROS, "non-zero weights to record")
    objective, arrived = runner.objective, runner.evidence.items
    decisions: list[Decision] = []
    basket = HeldBasket(objective, arrived, decisions)
    k = adversary.promised_k
    view = View(knapsack, basket, objective, arrived, runner.slack, algorithm_stream, k, pick)
    who = f"algorithm {name} (seed {seed})"
    is_custom = isinstance(objective, Custom)  # checked for submodularity at every move
    # An item's name could give away which sequence of a distribution is coming.
    hides_names = not is_custom and not isinstance(adversary, Instance)
    needs_values = type(objective) is not Linear

    with working(f"playing {name}", size.items if size else None) as advance:
        for item in runner:
            if needs_values and (alone := objective.alone(item)) is not item.value:
                item = copy_item(item, item.id, value=alone)
            if item.name and hides_names:
                item = copy_item(item, item.id, name="")
            try:
                decision = _checked_decision(decide(item, view), item, knapsack)
            except BaseException as error:
                raise blame(f"{who} at move {item.id}", error) from error
            for item_id in decision.dispose:
                knapsack.remove(item_id)
            if decision.accept:
                knapsack.add(item)
            decisions.append(decision)
            if is_custom:
                basket.catch_up()
            advance(1)

    held = tuple(knapsack.held)
    alg = basket.value if is_custom else objective([arrived[item_id] for item_id in held])
    optimum = runner.optimum() or Optimum(objective(()), witness=(), upper=None, basis="none")
    return Game(
        adversary=adversary.name,
        algorithm=name,
        seed=seed,
        k=runner.sparsity,
        slack=runner.slack,
        augment=extra,
        objective=objective,
        items=tuple(arrived),
        decisions=tuple(decisions),
        phase_starts=runner.phase_starts,
        held=held,
        alg=alg,
        optimum=optimum if extra else optimum.at_least(alg, held),
        adaptive=runner.adaptive,
        random_adversary=adversary_stream.used,
        random_algorithm=algorithm_stream.used,
        streamed=runner.evidence.forgotten > 0,
        revealed=tuple(runner.evidence.revealed),
        promised_k=k,
    )


def _checked_decision(answer: object, item: Item, knapsack: Knapsack) -> Decision:
    """The answer as a Decision of plain Python values. Raises PluginError if it breaks a rule."""
    held, decision = knapsack.held, answer
    dispose: Collection[int]
    # A quick test for the usual answers, which need no conversion.
    if not (
        type(decision) is Decision
        and type(decision.accept) is bool
        and type(dispose := decision.dispose) is tuple
        and (not dispose or (len(dispose) == 1 and type(dispose[0]) is int and dispose[0] in held))
    ):
        decision = _normalized_decision(answer, held)
        dispose = set(decision.dispose)
    if decision.accept and not knapsack.fits(item, dispose):
        dim, load = knapsack.first_overflow(item, dispose)
        never_fits = item.vector.heaviest > knapsack.capacity
        raise PluginError(
            f"it accepted item {item.id}, which overfills dimension {dim} to "
            f"{number_text(load, 'up')} of its capacity"
            + ("; the item never fits, as view.fits(item, without=...) tells" if never_fits else "")
        )
    return decision


def _normalized_decision(answer: object, held: Container[int]) -> Decision:
    if not isinstance(answer, Decision) or not isinstance(answer.accept, (bool, np.bool_)):
        raise PluginError(f"it returned {quoted(answer)}, not accept(...) or discard(...)")
    dispose: set[int] = set()
    for entry in answer.dispose:
        if isinstance(entry, bool) or not isinstance(entry, (int, numbers.Integral)):
            raise PluginError(f"it disposed of {quoted(entry)}, which is not an item's id")
        if int(entry) not in held:
            raise PluginError(f"it disposed of item {entry}, which it does not hold")
        dispose.add(int(entry))
    return Decision(bool(answer.accept), tuple(sorted(dispose)))
