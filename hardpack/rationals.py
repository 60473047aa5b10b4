"""Exact numbers: parsing them, and rounding them in a chosen direction for output."""

import math
import numbers
import re
import sys
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal, TypeAlias

from hardpack.errors import InputError, LimitError, quoted

Number: TypeAlias = Fraction | int | float | str
Ratio: TypeAlias = Fraction | float  # the only float is math.inf
Side: TypeAlias = Literal["down", "nearest", "up"]

ZERO, HALF, ONE = Fraction(0), Fraction(1, 2), Fraction(1)
MAX_CHARACTERS = 4000
_MAX_BITS = 3.3 * MAX_CHARACTERS  # a decimal digit holds a little over 3.3 bits
MAX_EXPONENT = 1000
_LARGEST = 10**300
_FALSE_MATCH_RATE = 1e-5  # about how often a random float is mistaken for a simple fraction
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_QUOTIENT = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)
_ROUNDING = {"down": ROUND_FLOOR, "nearest": ROUND_HALF_EVEN, "up": ROUND_CEILING}


def looks_like_number(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text) or _QUOTIENT.fullmatch(text))


def to_fraction(number: object, what: str = "the number") -> Fraction:
    """A non-negative number as a Fraction. A float becomes the simple number it stands for.

    >>> to_fraction("2/3"), to_fraction(0.1), to_fraction(5 / 12)
    (Fraction(2, 3), Fraction(1, 10), Fraction(5, 12))
    """
    if isinstance(number, Fraction):
        value = number
    elif type(number) is int:
        value = Fraction(number)
    elif isinstance(number, str):
        value = _parse(number.strip(), what)
    elif isinstance(number, bool) or not isinstance(number, numbers.Real | Decimal):
        raise InputError(f"{what} must be a number, not {quoted(number)}")
    elif isinstance(number, numbers.Integral):
        value = Fraction(int(number))
    else:
        value = _parse(text := str(number), what)
        if isinstance(number, float):
            value = _meant_by_float(number, text) or value
        elif getattr(number, "itemsize", None) == 4 and _significant_digits(text) > 6:  # float32
            half_ulp = math.ulp(float(number)) * 2**28  # a float32 has 29 bits fewer than a float
            value = _simple_fraction(float(number), half_ulp, false_match_rate=1e-2) or value
    if value.numerator < 0:
        raise InputError(f"{what} must not be negative, but is {number_text(value)}")
    return value


def _significant_digits(text: str) -> int:
    return len(text.partition("e")[0].replace(".", "").strip("-0"))


@lru_cache(4096)
def _meant_by_float(number: float, text: str) -> Fraction | None:
    """The fraction that a float of many digits was probably computed from, such as 5 / 12.

    None for a float of few digits, which was probably typed and means its decimals.
    """
    if (digits := _significant_digits(text)) <= 12:
        return None
    exact, ulp = Fraction(number), math.ulp(number)
    if found := _simple_fraction(number, ulp / 2, _FALSE_MATCH_RATE):
        return found
    if digits < 16:
        return None
    if exact % Fraction(ulp * 2**18) == 0:  # a short binary fraction, such as 1 - 2**-30
        return exact
    # A sum such as 1 - 1/3 is off by a rounding error, but 0.5 + 1e-16 is off on purpose.
    found = _simple_fraction(
        number, 2 * ulp if number < 1e-3 else max(ulp, 2**-52), _FALSE_MATCH_RATE
    )
    return found if found and found.denominator.bit_count() > 1 else None


def _simple_fraction(number: float, error: float, false_match_rate: float) -> Fraction | None:
    """A fraction within ``error`` of the number, if it is too simple to be so close by chance."""
    max_denominator = math.isqrt(int(min(false_match_rate / error, 1e60))) if error else 0
    found = Fraction(number).limit_denominator(max_denominator) if max_denominator else None
    return found if found and abs(found - Fraction(number)) <= error else None


def _parse(text: str, what: str) -> Fraction:
    whole, _, decimals = text.partition(".")
    if len(text) < 100 and text.isascii() and (digits := whole + decimals).isdecimal():
        return Fraction(int(digits), 10 ** len(decimals))  # the usual form, in half the time
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{what} is longer than the limit of {MAX_CHARACTERS:,} characters")
    if decimal := _DECIMAL.fullmatch(text):
        if decimal[1] and abs(int(decimal[1])) > MAX_EXPONENT:
            raise InputError(f"{what} {quoted(text)} has an exponent past the limit of 1000")
        value = Fraction(*Decimal(text).as_integer_ratio())
    elif quotient := _QUOTIENT.fullmatch(text):
        if not int(quotient[2]):
            raise InputError(f"{what} {quoted(text)} divides by zero")
        value = Fraction(int(quotient[1]), int(quotient[2]))
    elif text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        raise InputError(f"{what} must be finite, not {text}")
    else:
        raise InputError(f"{what} must be a number such as 3, 0.1 or 2/3, not {quoted(text)}")
    if value.numerator > _LARGEST * value.denominator:
        raise InputError(f"{what} {quoted(text)} is past the limit of 1e300")
    return value


def to_integer(number: object, what: str, least: int = 0, most: int = 10**18) -> int:
    """Read a whole number within a range."""
    if type(number) is int and least <= number <= most:
        return number
    try:
        value = to_fraction(number, what)
    except InputError:
        value = HALF  # not whole, so that the error below is raised
    if value.denominator != 1 or value < least:
        raise InputError(f"{what} must be a whole number, at least {least}, not {quoted(number)}")
    if value > most:
        raise LimitError(f"{what} = {number_text(value)} is past the limit of {most:,}")
    return value.numerator


def ratio_of(opt: Fraction, alg: Fraction) -> Ratio:
    """OPT / ALG: unbounded if only ALG is 0, and 1 if there was nothing to gain."""
    if alg:
        return opt / alg
    return math.inf if opt else ONE


def to_float(value: Ratio, side: Side = "nearest") -> float:
    """The nearest float on the given side, both as stored and as printed.

    >>> to_float(Fraction(1, 3), "down") < Fraction(1, 3) < to_float(Fraction(1, 3), "up")
    True
    """
    if isinstance(value, float):
        return value
    if value > sys.float_info.max:
        return math.inf if side == "up" else sys.float_info.max
    result = float(value)
    if side == "down":
        while result > value or Fraction(repr(result)) > value:
            result = math.nextafter(result, -math.inf)
    if side == "up":
        while result < value or Fraction(repr(result)) < value:
            result = math.nextafter(result, math.inf)
    return result


def is_readable(value: Fraction) -> bool:
    """Whether the fraction is short enough to be written out in JSON."""
    return max(abs(value.numerator), value.denominator) < 10**40


def fraction_text(value: Fraction) -> str:
    """Text that ``to_fraction`` reads back as the same number."""
    if value.numerator.bit_length() + value.denominator.bit_length() > _MAX_BITS:
        raise LimitError(f"a number to be saved has more than {MAX_CHARACTERS:,} digits")
    return str(value)


def decimal_text(value: Ratio, side: Side = "nearest", digits: int = 7) -> str:
    """At most ``digits`` significant digits, rounded to the given side.

    >>> decimal_text(Fraction(2, 3), "down"), decimal_text(Fraction(2, 3), "up")
    ('0.6666666', '0.6666667')
    """
    if value == math.inf:
        return "inf"
    context = Context(prec=digits, rounding=_ROUNDING[side], Emin=-(10**9), Emax=10**9)
    numerator, denominator = value.as_integer_ratio()
    rounded = context.divide(Decimal(numerator), Decimal(denominator)).normalize(context)
    return f"{rounded:f}" if -5 < rounded.adjusted() < 12 else f"{rounded:e}"


def number_text(value: Ratio, side: Side = "nearest") -> str:
    """A number for people: exact where that is short, else marked as rounded with ``~``.

    >>> [number_text(Fraction(n)) for n in ("8", "87061/10", "595/43", "1234567891/987654321")]
    ['8', '8706.1', '595/43', '~1.25']
    """
    if value == math.inf:
        return "unbounded"
    exact = Fraction(value)
    if exact.denominator == 1 and abs(exact) < 10**18:
        return str(exact)
    if abs(exact) < 1 and exact.denominator <= 64:
        return str(exact)
    if Fraction(decimal := decimal_text(exact, side, 12)) == exact:
        return decimal
    if max(abs(exact.numerator), exact.denominator) < 10**6:
        return str(exact)
    return "~" + decimal_text(exact, side)


def lower_bound_text(bound: Ratio, digits: int = 6) -> str:
    """A lower bound in decimals. If it must be rounded, it is rounded down and marked ``~``.

    >>> lower_bound_text(Fraction(9, 4)), lower_bound_text(Fraction(5, 3))
    ('2.25', '~1.66666')
    """
    if bound == math.inf:
        return "unbounded"
    text = decimal_text(bound, "down", digits)
    return text if Fraction(text) == bound else f"~{text}"


def root_bounds(value: Fraction) -> tuple[Fraction, Fraction]:
    """Rationals below and above the square root, equal where it is rational."""
    scale = 10**30
    square = value.numerator * value.denominator * scale**2
    root = math.isqrt(square)
    unit = Fraction(1, value.denominator * scale)
    return root * unit, (root + (root * root < square)) * unit
