"""An algorithm that asks the user at the prompt for each decision."""

from collections.abc import Collection

from hardpack import Decision, Item, View, accept, discard
from hardpack.display import shortened
from hardpack.rationals import number_text

_HELP = """\
Keep as much value as you can. You may dispose of what you hold, but nothing comes back.
  a       accept, and dispose of the items in the way
  a 2 5   accept, and dispose of exactly items 2 and 5
  d       discard (d 2 also disposes of item 2)
  q       stop: any further items are discarded"""
_MEANS_ACCEPT = {"a": True, "accept": True, "y": True, "yes": True}
_MEANS_ACCEPT |= {"d": False, "discard": False, "n": False, "no": False}


class Human:
    """You, at the prompt."""

    interactive = True

    def __init__(self) -> None:
        self.stopped_at: int | None = None

    def decide(self, item: Item, view: View) -> Decision:
        if self.stopped_at is None:
            print(_HELP + "\n" if item.id == 0 else "", _situation(item, view), sep="\n")
        while self.stopped_at is None:
            try:
                words = input("[a]ccept, [d]iscard or [q]uit? ").lower().replace(",", " ").split()
            except EOFError:
                words = ["q"]
            except UnicodeDecodeError:
                words = []
            if words in (["q"], ["quit"]):
                print("\nYou stopped. Any further items are discarded.")
                self.stopped_at = item.id
            elif isinstance(answer := _decision_or_complaint(words, item, view), Decision):
                return answer
            else:
                print(answer)
        return discard()


def _listed(numbers: Collection[int]) -> str:
    return shortened(list(numbers), 12) or "nothing"


def _situation(item: Item, view: View) -> str:
    """What the player is told about the arriving item, and about what they hold."""
    blockers = view.blockers(item)
    room = f"In its way: {_listed(blockers)}." if blockers else "It fits."
    if not view.fits(item, without=blockers):
        room = "It can never fit."
    dims = item.dims.tolist()
    weights = f"up to {number_text(item.vector.heaviest)} on dimensions {_listed(dims)}"
    if len(dims) <= 6:
        weight_texts = (f"{number_text(item.weight(dim))} on {dim}" for dim in dims)
        weights = ", ".join(weight_texts).replace(" on ", " on dimension ", 1) or "nothing"
    return (
        f"Item {item.id} would add a value of {number_text(view.marginal(item))}. "
        f"It weighs {weights}.\n"
        f"You hold: {_listed(view.held)}. {room}"
    )


def _decision_or_complaint(words: list[str], item: Item, view: View) -> Decision | str:
    """The decision that the typed words stand for, or a message that says what is wrong."""
    if not words or words[0] not in _MEANS_ACCEPT:
        return "Please answer a, d or q."
    held = {str(item_id): item_id for item_id in view.held}
    if any(word not in held for word in words[1:]):
        return f"You can dispose only of what you hold: {_listed(view.held)}."
    named = [held[word] for word in words[1:]]
    if not _MEANS_ACCEPT[words[0]]:
        return discard(dispose=named)
    dispose = named or view.blockers(item)
    return accept(dispose) if view.fits(item, without=dispose) else "It would not fit."
