"""Keyword arguments after a name, as in ``threshold(factor=3/2)``. Nothing is evaluated."""

import inspect
import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from hardpack.errors import InputError, quoted, unknown_name
from hardpack.rationals import looks_like_number, to_fraction

Value: TypeAlias = int | Fraction | str | bool

_ARGUMENT = re.compile(r"""\s*([^\W\d]\w*)\s*=\s*('[^']*'|"[^"]*"|[^,'"]*)\s*(?:,\s*|$)""")
_BOOLEANS = {"true": True, "false": False}


def as_number(text: str) -> Fraction | None:
    """The parameter's text as a number, or None if it is not one."""
    if not looks_like_number(text):
        return None
    return to_fraction(text.lstrip("+-"), "a parameter") * (-1 if text.startswith("-") else 1)


def parse_value(text: str) -> Value:
    """Parse a parameter as an int, a Fraction, a quoted string or a boolean.

    >>> [parse_value(text) for text in ("3", "-1.5", "'3'", "True")]
    [3, Fraction(-3, 2), '3', True]
    """
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    if text.lower() in _BOOLEANS:
        return _BOOLEANS[text.lower()]
    if (number := as_number(text)) is None:
        raise InputError(
            f"a parameter is a number such as 3/2, 'quoted text', true or false, not {quoted(text)}"
        )
    return number.numerator if number.denominator == 1 else number


def split_parameters(spec: str) -> tuple[str, dict[str, Value]]:
    """The name, and the parameters that follow it.

    >>> split_parameters("old (2)/mine.py:Swap(factor=1.5, rule='a:b')")
    ('old (2)/mine.py:Swap', {'factor': Fraction(3, 2), 'rule': 'a:b'})
    """
    starts = [found.end() for found in re.finditer(r"\.py:", re.split(r"=\s*['\"]", spec)[0])]
    start = starts[-1] if starts else 0
    name, bracket, rest = spec[start:].partition("(")
    if not bracket or (not starts and rest.endswith(".py")):
        return spec, {}
    parameters: dict[str, Value] = {}
    inside, position = rest.rstrip().removesuffix(")").strip(), 0
    while (argument := _ARGUMENT.match(inside, position)) and argument[1] not in parameters:
        parameters[argument[1]], position = parse_value(argument[2]), argument.end()
    if position < len(inside) or not rest.rstrip().endswith(")"):
        raise InputError(
            f"cannot read the parameters of {quoted(spec)}; name each once, as in "
            "'threshold(factor=3/2)'"
        )
    return spec[:start] + name.rstrip(), parameters


def is_plain(value: object) -> bool:
    """Whether the value is None, a number or a string, and so carries no code."""
    return value is None or isinstance(value, numbers.Number | str)


def parameters_text(parameters: Mapping[str, object]) -> str:
    """Such as ``factor=3/2, rule='old'``, in the order of the names."""
    return ", ".join(f"{name}={value_text(parameters[name])}" for name in sorted(parameters))


def value_text(value: object) -> str:
    """A value as text, without memory addresses, which differ from process to process."""
    if isinstance(value, str):
        return repr(value)
    text = str(getattr(value, "__name__", value))
    return type(value).__name__ if "0x" in text or "\n" in text else text


def keywords_of(function: Callable[..., object], positional: int) -> tuple[dict[str, object], bool]:
    """({name: default} for the parameters after the first ``positional``, takes **kwargs)."""
    try:
        found = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):  # compiled code may have no signature
        return {}, True
    named = {
        p.name: p.default
        for index, p in enumerate(found)
        if p.kind is p.KEYWORD_ONLY or (p.kind is p.POSITIONAL_OR_KEYWORD and index >= positional)
    }
    return named, any(p.kind is p.VAR_KEYWORD for p in found)


def check_names(who: str, given: Iterable[str], accepted: Iterable[str]) -> None:
    known = list(accepted)
    for name in given:
        if name not in known:
            if not known:
                raise InputError(f"{who} takes no parameters, so not {quoted(name)}")
            raise InputError(f"{who}: {unknown_name('parameter', name, known)}")
