"""The usual preemptive baseline."""

from hardpack import Decision, InputError, Item, Number, Refusal, View, accept, discard, to_fraction


def threshold(item: Item, view: View, factor: Number = 2) -> Decision:
    """Swaps when the gain beats factor (2) times the loss."""
    try:
        exact_factor = to_fraction(factor, "the factor of threshold")
    except InputError as error:
        raise Refusal(str(error)) from None
    blockers = view.blockers(item)
    is_worth_it = view.marginal(item) > exact_factor * view.loss(blockers)
    if is_worth_it and view.fits(item, without=blockers):
        return accept(dispose=blockers)
    return discard()
