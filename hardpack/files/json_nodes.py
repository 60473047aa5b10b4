"""Reading JSON so that an error can name the line and the path of the faulty value."""

import json
import re
from collections.abc import Collection, Iterator
from fractions import Fraction

from hardpack.errors import InputError, quoted, unknown_name
from hardpack.files.json_sizes import check_size
from hardpack.files.text import Source
from hardpack.rationals import fraction_text, to_fraction, to_integer

_GAP = re.compile(r"[\s,:]*")


class _ObjectWithDuplicate(dict[str, object]):
    """An object in which the key ``repeated`` occurs twice."""

    repeated: str


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    merged = dict(pairs)
    if len(merged) == len(pairs):
        return merged
    marked = _ObjectWithDuplicate(merged)
    marked.repeated = next(key for key, _ in pairs if merged.pop(key, marked) is marked)
    return marked


# Numbers stay text, so that they mean exactly what is written.
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
)


class JsonNode:
    """A value, with the path to it from the top of the document."""

    __slots__ = ("_numbers", "_path", "_source", "value")

    def __init__(
        self,
        source: Source,
        value: object,
        path: tuple[str | int, ...],
        numbers: dict[str, Fraction],
    ) -> None:
        self._source, self.value, self._path, self._numbers = source, value, path, numbers

    @classmethod
    def parse(cls, source: Source) -> "JsonNode":
        """The whole document. The text is parsed only once, however often this is called."""
        try:
            if not source.parsed_json:
                check_size(source)
                source.parsed_json.append(_DECODER.decode(source.text))
            return cls(source, source.parsed_json[0], path=(), numbers={})
        except json.JSONDecodeError as error:
            cause = f"invalid JSON at column {error.colno}: {error.msg.removesuffix(' at')}"
            raise source.error(error.lineno, cause + _likely_cause(error)) from None

    def error(self, cause: object) -> InputError:
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self._path)
        where = "".join(steps).lstrip(".")
        return self._source.error(self._line(), f"{cause} (at {where})" if where else cause)

    def warn(self, warning: str) -> None:
        self._source.warn(self._line(), warning)

    def pairs(self) -> Iterator[tuple[str, "JsonNode"]]:
        if not isinstance(self.value, dict):
            raise self.error(f"expected an object in braces, not {quoted(self.value)}")
        if isinstance(self.value, _ObjectWithDuplicate):
            key = self.value.repeated
            raise self._child(key, None).error(f"duplicate key {quoted(key)}")
        return ((key, self._child(key, value)) for key, value in self.value.items())

    def fields(
        self, known: Collection[str], required: Collection[str] = ()
    ) -> dict[str, "JsonNode"]:
        """An object's members that are not null. A key that is not ``known`` is an error."""
        members = dict(self.pairs())
        for key, member in members.items():
            if key not in known:
                raise member.error(unknown_name("key", key, known))
        given = {key: member for key, member in members.items() if member.value is not None}
        for key in required:
            if key not in given:
                raise self.error(f"the key {quoted(key)} is missing")
        return given

    def elements(self) -> Iterator["JsonNode"]:
        if not isinstance(self.value, list):
            raise self.error(f"expected a list in brackets, not {quoted(self.value)}")
        return (self._child(index, value) for index, value in enumerate(self.value))

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error(f"expected text, not {quoted(self.value)}")
        return self.value

    def number(self, what: str) -> Fraction:
        try:
            if not isinstance(self.value, str):
                return to_fraction(self.value, what)
            if self.value not in self._numbers:
                self._numbers[self.value] = to_fraction(self.value, what)
            return self._numbers[self.value]
        except InputError as error:
            raise self.error(error) from None

    def integer(self, what: str, most: int) -> int:
        try:
            return to_integer(self.value, what, 0, most)
        except InputError as error:
            raise self.error(error) from None

    def _child(self, step: str | int, value: object) -> "JsonNode":
        return JsonNode(self._source, value, (*self._path, step), self._numbers)

    def _line(self) -> int:
        """The value's line, found by walking the text along its path. This is slow."""
        text = self._source.text

        def skip_gap(position: int) -> int:
            gap = _GAP.match(text, position)
            return gap.end() if gap else position

        position = skip_gap(0)
        for step in self._path:
            position, index = skip_gap(position + 1), 0
            while True:
                key = index
                if isinstance(step, str):
                    key, position = _DECODER.raw_decode(text, position)
                    position = skip_gap(position)
                if key == step:
                    break
                position, index = skip_gap(_DECODER.raw_decode(text, position)[1]), index + 1
        return self._source.line_of(position)


def _likely_cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after or "Unterminated" in error.msg:
        return "; is the file truncated?"
    if after.startswith(("//", "/*", "#", "```")):
        return "; JSON allows no comments or Markdown fences, so remove that line"
    return "; remove the comma before it" if before.endswith(",") and after[0] in "]}" else ""


def to_json_number(value: Fraction) -> int | float | str:
    """A JSON number where one is exact in any reader, else a fraction in a string."""
    if value.denominator == 1 and value < 2**53:
        return value.numerator
    if 1e-9 < value < 2**53 and Fraction(repr(float(value))) == value:
        return float(value)
    return fraction_text(value)
