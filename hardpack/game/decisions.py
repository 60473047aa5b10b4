"""The two answers that an algorithm can give."""

from collections.abc import Iterable
from dataclasses import dataclass

from hardpack.errors import require_iterable


@dataclass(frozen=True, slots=True)
class Decision:
    """Whether to take the arriving item, and the ids of the held items to give up first."""

    accept: bool
    dispose: tuple[int, ...] = ()


_PLAIN_ACCEPT, _PLAIN_DISCARD = Decision(True), Decision(False)


def accept(dispose: Iterable[int] = ()) -> Decision:
    """Dispose of the held items with these ids, and take the arriving item."""
    return Decision(True, ids) if (ids := _ids(dispose)) else _PLAIN_ACCEPT


def discard(dispose: Iterable[int] = ()) -> Decision:
    """Reject the arriving item for good, and dispose of the held items with these ids."""
    return Decision(False, ids) if (ids := _ids(dispose)) else _PLAIN_DISCARD


def _ids(dispose: Iterable[int]) -> tuple[int, ...]:
    return tuple(
        dispose if type(dispose) in (tuple, list) else require_iterable(dispose, "dispose", "[3]")
    )
