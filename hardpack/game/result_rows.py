"""A game's ALG, OPT and ratio as text, each with its evidence."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from hardpack.display import id_list, shortened, with_decimals
from hardpack.model.items import Item
from hardpack.offline.certificates import Optimum
from hardpack.rationals import decimal_text, number_text, ratio_of


def items_text(items: Sequence[Item], ids: Iterable[int]) -> str:
    """The items with these ids: by name if all have one, and otherwise by number."""
    numbers = sorted(ids)
    if numbers and all(items[i].name for i in numbers):
        return shortened([items[i].name for i in numbers], most=12)
    return f"item{'s' * (len(numbers) > 1)} {id_list(numbers, most=10)}" if numbers else "nothing"


def optimum_rows(items: Sequence[Item], optimum: Optimum) -> list[tuple[str, str, str]]:
    """The rows for OPT and for its witness, which is the best packing that was found."""
    witness = items_text(items, optimum.witness)
    return [("OPT", _opt_text(optimum), _opt_evidence(optimum)), ("witness", "", witness)]


def ratio_text(alg: Fraction, optimum: Optimum) -> str:
    """OPT / ALG, or the range that it lies in if OPT is not known exactly."""
    ratio = ratio_of(optimum.value, alg)
    upper = None if optimum.upper is None else ratio_of(optimum.upper, alg)
    if upper == ratio or (not alg and optimum.value):
        return with_decimals(ratio, "down")
    least = decimal_text(ratio, "down", digits=6)
    return f"≥ {least}" if upper is None else f"{least} to {decimal_text(upper, 'up', digits=6)}"


def ratio_mark(optimum: Optimum) -> str:
    """The label that says whether both bounds on the ratio were checked, or only the lower."""
    return "certified" if optimum.upper_certified else "certified from below"


def _opt_text(optimum: Optimum) -> str:
    if optimum.tight:
        return with_decimals(optimum.value)
    least = number_text(optimum.value, "down")
    if optimum.upper is None:
        return f"≥ {least}"
    return f"{least} to {number_text(optimum.upper, 'up')}"


def _opt_evidence(optimum: Optimum) -> str:
    if optimum.upper is None:
        return "certified from below only: the witness fits, but OPT may be larger"
    if optimum.certified:
        count = len(optimum.cliques)
        cover = f"{count:,} cliques cover all items" if count > 1 else "one clique covers all items"
        reasons = {
            "search": "an exhaustive search found none better",
            "total": "all items together are worth no more",
        }
        return f"certified: the witness fits, and {reasons.get(optimum.basis, cover)}"
    if optimum.tight:
        return "the witness is certified; that none is better is the solver's word"
    upper = "is too" if optimum.upper_certified else "is the solver's word"
    return f"not settled: the lower end is certified, and the upper {upper}"
