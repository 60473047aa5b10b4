"""Long work reports its progress here. A listener, such as a progress bar, may show it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias

Advance: TypeAlias = Callable[[float], None]  # is called with the amount of work just done
Label: TypeAlias = str | Callable[[], str]  # a function is called again at each update
Listener: TypeAlias = Callable[[Label, float | None], AbstractContextManager[Advance]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_IGNORED: AbstractContextManager[Advance] = nullcontext(lambda amount: None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Within this context, progress goes to ``listener``, or with None, nowhere."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def has_listener() -> bool:
    """Whether anyone listens, so that it is worth finding out how much work there is."""
    return _listener.get() is not None


def working(label: Label, total: float | None) -> AbstractContextManager[Advance]:
    """A context for a piece of work of size ``total``. Work nested inside it is not reported."""
    listener = _listener.get()
    return _IGNORED if listener is None else _reported(listener, label, total)


@contextmanager
def _reported(listener: Listener, label: Label, total: float | None) -> Iterator[Advance]:
    with listening(None), listener(label, total) as advance:
        yield advance
