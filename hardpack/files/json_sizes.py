"""The limits on a JSON document, checked on its brackets before anything is built."""

import re

import numpy as np
from numpy.typing import NDArray

from hardpack.errors import check_limit
from hardpack.files.text import Source
from hardpack.game.adversary_protocol import MAX_ITEMS

MAX_NESTING = 32
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[\[\]{}]')
_ITEMS = re.compile(rb'"items"\s*:\s*\[')
_ZERO = re.compile(rb':\s*(?:"\s*)?[+-]?[0.]++(?![0-9])')
_ITEMS_START = b"\0"  # replaces the bracket that opens a list of items; no file contains this byte
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}:' + _ITEMS_START))
# For each byte, how it changes the depth: +1, 0, or -1 (255 as a signed byte).
_DEPTH_CHANGES = bytes(
    1 if byte in b"[{" + _ITEMS_START else 255 * (byte in b"]}") for byte in range(256)
)
_WEIGHTS_DEPTH = 4  # the document, its items, one item, its weights


def check_size(source: Source) -> None:
    """Refuse too deep nesting, too many items or too many weights, before the text is parsed."""
    data = source.text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = _ITEMS.sub(_ITEMS_START, data).translate(None, _NOT_STRUCTURE)
    # Only the brackets and colons outside strings are left.
    skeleton = b"".join(marks.replace(b'""', b"").split(b'"')[::2])
    depths = _depths(skeleton)
    if depths.max(initial=0) > MAX_NESTING:
        _refuse_nesting(source)
    for rest in skeleton.split(_ITEMS_START)[1:]:
        if len(rest) > 2 * MAX_ITEMS:
            inside = _depths(rest.replace(b":", b"") + b"]")
            items = np.count_nonzero(inside[: np.argmax(inside < 0)] == 0)
            check_limit(int(items), MAX_ITEMS, f"items in {source.name}")
    if source.check_nonzeros:
        colons = np.frombuffer(skeleton, np.uint8) == ord(":")
        weights = np.count_nonzero(colons & (depths == _WEIGHTS_DEPTH))
        source.check_nonzeros(int(weights) - _ZERO.subn(b"", data)[1])


def _depths(skeleton: bytes) -> NDArray[np.int8]:
    """The depth after each byte. An int8 is enough: the limit is passed before it overflows."""
    return np.frombuffer(skeleton.translate(_DEPTH_CHANGES), np.int8).cumsum(dtype=np.int8)


def _refuse_nesting(source: Source) -> None:
    """Raise at the first bracket that is too deep. If there is none, parsing fails anyway."""
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(source.text):
        mark = source.text[token.start()]
        depth += (mark in "[{") - (mark in "]}")
        if depth > MAX_NESTING:
            cause = f"the nesting is past the limit of {MAX_NESTING} levels"
            raise source.error(source.line_of(token.start()), cause)
