"""Notes on how input was understood, and warnings that it may have been misunderstood."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["warning", "note"]
Listener: TypeAlias = Callable[[Kind, str], None]


def _log(kind: Kind, text: str) -> None:
    """Unless a program sets up logging, its warnings go to standard error and its notes nowhere."""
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
    """Tell the user that an option they gave changed nothing, or nothing about ``on``, and why."""
    note(f"{option} has no effect{on and f' on {on}'}, as {reason}")
