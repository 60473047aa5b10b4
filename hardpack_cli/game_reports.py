"""A game as text and as JSON."""

from dataclasses import replace
from fractions import Fraction

from hardpack import Bound, Game, Optimum
from hardpack.display import ResultTable, tables_of, with_decimals
from hardpack.rationals import decimal_text, number_text
from hardpack_cli.terminal import quantity, say, show_tables


def game_json(game: Game) -> dict[str, object]:
    """The game as ``demo --json`` prints it. Lower bounds are rounded down, and upper ones up."""
    optimum = game.optimum
    document: dict[str, object] = {
        "adversary": game.adversary,
        "algorithm": game.algorithm,
        "seed": game.seed,
        "k": game.k,
        "items": len(game.items),
        **quantity("slack", game.slack, "down"),
        **quantity("augment", game.augment, "up"),
        **quantity("alg", game.alg),
        **quantity("opt", game.opt, "nearest" if optimum.tight else "down"),
        **quantity("opt_upper", optimum.upper, "nearest" if optimum.tight else "up"),
        "opt_basis": optimum.basis,
        "opt_certified": optimum.certified,
        **quantity("ratio", game.ratio if _has_ratio(game) else None, "down"),
        **quantity("ratio_upper", game.ratio_upper if _has_ratio(game) else None, "up"),
        "adaptive": game.adaptive,
        "random_algorithm": game.random_algorithm,
        "held": game.held,
        "witness": optimum.witness,
        "assumes": game.assumes,
    }
    if any(item.name for item in game.items):
        document["held_names"] = [game.items[i].name for i in game.held]
        document["witness_names"] = [game.items[i].name for i in optimum.witness]
    return document


def show_stated_optimum(stated: Fraction, optimum: Optimum) -> None:
    """Say whether the optimum that an instance file states agrees with the one found."""
    possible = optimum.value <= stated and (optimum.upper is None or stated <= optimum.upper)
    verdict = "differs" if not possible else "agrees" if optimum.tight else "is within that range"
    say(f"The file states an optimum of {number_text(stated)}, which {verdict}.")


def show_outcome(game: Game, bound: Bound | None) -> None:
    """Print a demo's result and what it shows. ``bound`` is the adversary's proved bound."""
    [result] = tables_of(game)
    if game.augment:  # the bound is for algorithms without extra capacity
        show_tables(replace(result, title=""))
        return
    is_one_draw = game.random_adversary and bound and bound.against == "randomized"
    show_tables(
        ResultTable(rows=result.rows),
        *([_beside_expected(result, bound)] if bound and is_one_draw else []),
        ResultTable(notes=[_what_it_shows(game, bound), *result.notes]),
    )


def _beside_expected(result: ResultTable, bound: Bound) -> ResultTable:
    """This game's numbers beside the means over all draws, as far as the bound gives them."""
    expected = {"ratio": f"at least {with_decimals(bound.ratio, 'down')}, as E[OPT] / E[ALG]"}
    if bound.best_online is not None and bound.opt is not None:
        expected["ALG"] = f"at most {with_decimals(bound.best_online, 'up')}, for every algorithm"
        expected["OPT"] = "at least " * bound.opt_is_lower_bound + with_decimals(bound.opt, "down")
    rows = [(name, value, expected[name]) for name, value, _ in result.rows if name in expected]
    return ResultTable(("", "this game", "expected over all draws (proved)"), rows)


def _what_it_shows(game: Game, bound: Bound | None) -> str:
    name = game.algorithm
    if game.stopped_at is not None:
        return f"You stopped at item {game.stopped_at}, so this game shows nothing."
    if game.adaptive and game.random_algorithm:
        return (
            f"The adversary saw each random choice of {name}, so this says nothing of its ratio "
            "against an oblivious adversary, which sees none."
        )
    if game.random_algorithm:
        claim = f"The ratio of {name} is E[OPT] / E[ALG] over many games"
    elif not game.alg and game.opt:
        claim = f"This game shows that {name} is not competitive at any ratio"
    else:
        ratio = number_text(game.ratio, "down")
        claim = f"This game shows that the competitive ratio of {name} is at least {ratio}"
    if game.random_adversary:
        if bound and game.ratio < bound.ratio:
            return f"This was a lucky draw for {name}. The ratio that counts is the expected one."
        return f"{claim}. It is only one draw; hardpack yao with -a gives the mean over many."
    if bound is None or bound.ratio <= 1:
        return f"{claim}; it proves nothing about other algorithms{' at this size' * bool(bound)}."
    whom = "deterministic algorithm" if bound.against == "deterministic" else "algorithm"
    least = decimal_text(bound.ratio, "down", 6)
    return f"{claim}; this adversary is proved to force {least} or more on every {whom}."


def _has_ratio(game: Game) -> bool:
    """A player who quit while holding nothing gets no ratio, instead of an unbounded one."""
    return game.stopped_at is None or bool(game.alg)
