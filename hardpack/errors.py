"""The errors that hardpack raises on purpose, and the wording of their messages."""

import difflib
import select
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


class HardpackError(Exception):
    """An error whose message is meant for the user."""


class InputError(HardpackError, ValueError):
    """Bad input, or a job past a stated limit."""


class LimitError(InputError):
    """A job past a stated limit."""


class Refusal(InputError):
    """Raised by an algorithm or adversary that was not made for this setting."""


class SolverError(HardpackError):
    """HiGHS failed. That says nothing about the instance."""


class PluginError(HardpackError):
    """An algorithm, adversary or objective crashed or broke the rules."""


class FalseEvidence(PluginError):
    """An adversary's claim was false: its packing for OPT, a clique, its k or its slack."""


def check_limit(amount: int, limit: int, what: str, way_out: str = "") -> None:
    """Raise LimitError if ``amount`` of ``what`` is past ``limit``. ``way_out`` is advice."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**18 else "over 10^18"
        raise LimitError(
            f"{shown} {what} is past the limit of {limit:,}" + (f"; {way_out}" if way_out else "")
        )


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones."""
    names = list(known)
    close = difflib.get_close_matches(name.lower(), names, n=1)
    guess = f" (did you mean {close[0]}?)" if close else ""
    return InputError(f"unknown {kind} {quoted(name)}{guess}; known: {', '.join(names)}")


def require_iterable(things: Iterable[T], what: str, example: str = "") -> Iterator[T]:
    """An iterator over ``things``. A string, or anything not iterable, is an InputError."""
    try:
        if not isinstance(things, (str, bytes)):
            return iter(things)
    except TypeError:
        pass
    such_as = f", such as {example}" if example else ""
    raise InputError(f"{what} must be a list{such_as}, not {quoted(things)}")


def quoted(thing: object) -> str:
    """A repr that is short enough for a one-line message."""
    text = " ".join(repr(thing).split())
    return text if len(text) <= 60 else text[:57] + "..."


def users_line(frames: traceback.StackSummary) -> str:
    """Name the deepest line of the plug-in's own code in a stack, outermost frame first."""
    package_dir = Path(__file__).parent
    outside_frames = [
        frame
        for frame in frames
        if package_dir not in Path(frame.filename).parents
        and not frame.filename.startswith("<frozen")
    ]
    if not outside_frames:
        return ""
    plugin_dir = Path(outside_frames[0].filename).parent
    last = [
        frame
        for frame in outside_frames
        if (path := Path(frame.filename)).is_relative_to(plugin_dir)
        and "site-packages" not in path.relative_to(plugin_dir).parts
    ][-1]
    return f"\n  at {last.filename}, line {last.lineno}" + (f": {last.line}" if last.line else "")


def _stdout_is_closed() -> bool:
    """Whether standard output is a closed pipe, as after ``| head``."""
    if not hasattr(select, "poll"):
        return False
    output = select.poll()
    output.register(1, select.POLLERR)
    return bool(output.poll(0))


def blame(who: str, error: BaseException) -> BaseException:
    """What to raise in place of ``error``, which escaped from the plug-in code of ``who``."""
    if isinstance(error, Refusal | LimitError | KeyboardInterrupt):
        return error
    if isinstance(error, BrokenPipeError) and _stdout_is_closed():
        return error
    if isinstance(error, PluginError):
        return type(error)(f"{who}: {error}")
    if isinstance(error, SyntaxError):
        return PluginError(
            f"{who} has a syntax error: {error.msg}\n  at {error.filename}, line {error.lineno}"
        )
    if isinstance(error, SystemExit):
        action = f"called sys.exit({error.code!r})"
    else:
        action = "raised " + traceback.format_exception_only(error)[0].strip()
    return PluginError(f"{who} {action}{users_line(traceback.extract_tb(error.__traceback__))}")


@contextmanager
def blaming(who: str) -> Iterator[None]:
    """Run plug-in code, and report whatever escapes from it as the fault of ``who``."""
    try:
        yield
    except BaseException as error:
        raise blame(who, error) from error
