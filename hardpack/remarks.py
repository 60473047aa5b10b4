"""Notes on how input was understood, and warnings that it may have been misunderstood."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["warning", "note"]
Listener: TypeAlias = Callable[[Kind, str], None]


def _log(kind: Kind, text: str) -> None:
    """Log a remark. By default, logging prints warnings to standard error and drops notes."""
    import logging

    logging.getLogger("hardpack").log(logging.INFO if kind == "note" else logging.WARNING, text)


_listener: ContextVar[Listener] = ContextVar("remarks", default=_log)


@contextmanager
def on_remark(listener: Listener) -> Iterator[None]:
    """Within this context, notes and warnings go to ``listener`` and not to the log."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def warn(text: str) -> None:
    _listener.get()("warning", text)


def note(text: str) -> None:
    _listener.get()("note", text)


def no_effect(option: str, reason: str, on: str = "") -> None:
    """Tell the user why an option had no effect: none at all, or none on what ``on`` names."""
    note(f"{option} has no effect{on and f' on {on}'}, as {reason}")
