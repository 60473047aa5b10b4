"""Long work reports its progress here; whoever listens decides how to show it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Advance: TypeAlias = Callable[[float], None]
Listener: TypeAlias = Callable[[str, float | None], AbstractContextManager[Advance]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def working(label: str, total: float | None) -> Iterator[Advance]:
    """Announce a piece of work. Only the outermost one is heard."""
    listener = _listener.get()
    if listener is None:
        yield lambda amount: None
    else:
        with listening(None), listener(label, total) as advance:
            yield advance
