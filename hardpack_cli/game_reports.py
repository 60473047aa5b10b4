"""A game as text and as JSON."""

from dataclasses import replace
from fractions import Fraction

from hardpack import Adversary, Bound, Game, Optimum
from hardpack.display import settings_text, tables_of
from hardpack.rationals import decimal_text, number_text
from hardpack_cli.moves import show_moves
from hardpack_cli.terminal import heading, quantity, say, show_tables


def game_json(game: Game) -> dict[str, object]:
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
    possible = optimum.value <= stated and (optimum.upper is None or stated <= optimum.upper)
    verdict = "differs" if not possible else "agrees" if optimum.tight else "is within that range"
    say(f"The file states an optimum of {number_text(stated)}, which {verdict}.")


def show_demo(game: Game, adversary: Adversary, bound: Bound | None, full: bool) -> None:
    setting = settings_text({"k": game.k, **adversary.parameters}.items())
    heading(f"{game.algorithm} against {game.adversary}: {setting}, seed {game.seed}")
    say()
    show_moves(game, full)
    [result] = tables_of(game)
    meaning = [] if game.augment else [_meaning(game, bound)]
    show_tables(replace(result, title="", notes=[*meaning, *result.notes]))


def _meaning(game: Game, bound: Bound | None) -> str:
    """One sentence on what the game proves."""
    if game.stopped_at is not None:
        return f"You stopped at item {game.stopped_at}, so this game shows nothing."
    if game.adaptive and game.random_algorithm:
        return (
            f"The adversary saw each random choice of {game.algorithm}, so this says nothing of "
            "its ratio against an oblivious adversary."
        )
    if game.random_algorithm:
        own = f"The ratio of {game.algorithm} is E[OPT] / E[ALG] over many games"
    elif not game.alg and game.opt:
        own = f"This game shows that {game.algorithm} is not competitive at any ratio"
    else:
        ratio = number_text(game.ratio, "down")
        own = f"This game shows that the competitive ratio of {game.algorithm} is at least {ratio}"
    if bound is None or bound.ratio <= 1:
        small = " at this size" * (bound is not None)
        return f"{own}; it proves nothing about other algorithms{small}."
    forces = f"this adversary is proved to force {decimal_text(bound.ratio, 'down', 6)} or more"
    if bound.against == "deterministic":
        return f"{own}; {forces} on every deterministic algorithm."
    if game.ratio < bound.ratio and game.random_adversary:
        return (
            f"This was a lucky draw for {game.algorithm}. The ratio that counts is E[OPT] / E[ALG] "
            f"over all draws, and there {forces} on every algorithm. Try another --seed."
        )
    return f"{own}; over all its draws, {forces} on every algorithm."


def _has_ratio(game: Game) -> bool:
    """To leave with nothing is not to lose."""
    return game.stopped_at is None or bool(game.alg)
