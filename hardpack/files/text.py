"""Reading text in the encodings that people use, and writing a file atomically."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import TypeAlias

import hardpack.remarks as remarks
from hardpack.display import shortened
from hardpack.errors import InputError, LimitError, check_limit, quoted
from hardpack.files.installed_proofs import installed_proofs
from hardpack.rationals import to_fraction, to_integer

PathLike: TypeAlias = str | os.PathLike[str]
MAX_BYTES = 256 * 2**20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNKNOWN_ENCODING = "not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
# Python decodes a byte that is not valid UTF-8 as a character from U+DC80 to U+DCFF.
_INVALID_BYTE = re.compile("[\udc80-\udcff]")
_NOT_IN_FILE_NAMES = re.compile("[\\0\\ud800-\\udc7f\\udd00-\\udfff]")
_VALID_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
_OTHER_SCRIPT = re.compile("[\udc80-\udcff]{4}")  # Western text rarely has 4 accents in a row
_TO_CP1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


@dataclass(frozen=True)
class Source:
    """A file's text, with ``\\n`` for every line ending, and its reader's notes and warnings.

    If ``check_nonzeros`` is given, a reader calls it with the number of non-zero weights before
    it builds the items, so that it can refuse a file that is too large.
    """

    name: str
    text: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    check_nonzeros: Callable[[int], None] | None = None
    parsed_json: list[object] = field(default_factory=list)  # a cache: empty, or the document

    @classmethod
    def read(cls, path: PathLike, check_nonzeros: Callable[[int], None] | None = None) -> "Source":
        """Read a file, or the installed proof of that name if there is no such file."""
        name = _path_text(path)
        if name in installed_proofs() and not Path(name).is_file():
            path = installed_proofs()[name]
        try:
            with Path(path).open("rb") as file:
                check_limit(os.fstat(file.fileno()).st_size, MAX_BYTES, f"bytes in {name}")
                data = bytearray()
                while piece := file.read(2**20):  # a pipe has no size to check beforehand
                    data += piece
                    check_limit(len(data), MAX_BYTES, f"or more bytes in {name}")
        except OSError as error:
            raise InputError(f"cannot read {name}: {error.strerror}") from None
        text = _decode(data, name).replace("\r\n", "\n").replace("\r", "\n")
        source = cls(name, text.lstrip("\ufeff").rstrip("\x1a"), check_nonzeros=check_nonzeros)
        if (nul := source.text.find("\0")) >= 0:
            raise source.error(source.line_of(nul), "a NUL character; is this a text file?")
        if text.isascii():
            return source
        with source.reporting():
            return _repair_encoding(source, text.startswith("\ufeff"))

    def line_of(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def error(self, line: int, cause: object) -> InputError:
        kind = LimitError if isinstance(cause, LimitError) else InputError
        return kind(self._with_location(line, cause))

    def note(self, line: int | None, remark: str) -> None:
        """Say how something was read, where the format leaves that open."""
        self.notes.append(self._with_location(line, remark))

    def warn(self, line: int | None, warning: str) -> None:
        """Say that the file may mean something other than what was read."""
        self.warnings.append(self._with_location(line, warning))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show the user the warnings and notes of this block when it ends.

        If it fails, only the warnings are shown, as one of them may explain the error.
        """
        old_warnings, old_notes = len(self.warnings), len(self.notes)
        try:
            yield
        finally:
            for warning in self.warnings[old_warnings:]:
                remarks.warn(warning)
        for note in self.notes[old_notes:]:
            remarks.note(note)

    def _with_location(self, line: int | None, text: object) -> str:
        return f"{self.name}, line {line}: {text}" if line else f"{self.name}: {text}"

    def number(self, text: str, line: int, what: str) -> Fraction:
        try:
            return to_fraction(text, what)
        except InputError as error:
            raise self.error(line, error) from None

    def numbers(
        self, texts: Sequence[str], lines: Sequence[int], what: str, blank: Fraction | None = None
    ) -> list[Fraction]:
        """Parse a column. Equal texts give one object, and an empty text gives ``blank``."""
        known = {} if blank is None else {"": blank}
        for text in dict.fromkeys(texts):
            try:
                if text or blank is None:
                    known[text] = to_fraction(text, what)
            except InputError as error:
                raise self.error(lines[texts.index(text)], error) from None
        return list(map(known.__getitem__, texts))

    def integer(self, text: str, line: int, what: str, least: int, most: int) -> int:
        try:
            return to_integer(text, what, least, most)
        except InputError as error:
            raise self.error(line, error) from None


def _path_text(path: object) -> str:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str) or not name or _NOT_IN_FILE_NAMES.search(name):
        raise InputError(f"expected a file's name, as text or a Path, not {quoted(path)}")
    return name


def quoted_list(names: Sequence[object]) -> str:
    return shortened(list(map(quoted, names)), most=5)


def check_type(given: object, wanted: type, function: str) -> None:
    """Check the first argument of a function that saves something."""
    if not isinstance(given, wanted):
        raise InputError(
            f"{function} takes a {wanted.__name__} and then a file's name, not {quoted(given)}"
        )


def _decode(data: bytearray, name: str) -> str:
    # The signatures of zip (which includes .xlsx), old Excel and gzip.
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{name} is a spreadsheet or an archive; save it as CSV, or unpack it")
    encoding = next(
        (encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None
    )
    start = data[:200]
    if not encoding and 4 * start.count(0) > len(start):  # UTF-16 with no byte order mark
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding) if encoding else data.decode(errors="surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"{name} is cut short or is {_UNKNOWN_ENCODING}") from None


def _repair_encoding(source: Source, has_byte_order_mark: bool) -> Source:
    """Read the bytes that are not valid UTF-8 as Windows-1252.

    If most non-ASCII text is invalid and there is no byte order mark, do that for the whole file.
    """
    text = source.text
    if not (invalid := _INVALID_BYTE.search(text)):
        return source
    line, byte = source.line_of(invalid.start()), ord(invalid[0]) - 0xDC00
    valid_count = _VALID_NON_ASCII.subn("", text)[1]
    if has_byte_order_mark or valid_count >= _INVALID_BYTE.subn("", text)[1]:
        reading = quoted(invalid[0].translate(_TO_CP1252))
        source.warn(
            line, f"the byte {byte:#x} is not valid in this UTF-8 text, and was read as {reading}"
        )
        return replace(source, text=text.translate(_TO_CP1252))
    if valid_count or _OTHER_SCRIPT.search(text):
        source.warn(
            line,
            f"the byte {byte:#x} is not UTF-8, so the encoding was taken to be Windows-1252; "
            "if names come out garbled, save the file as UTF-8",
        )
    try:
        return replace(source, text=text.encode(errors="surrogateescape").decode("cp1252"))
    except UnicodeDecodeError:
        raise source.error(line, f"this is {_UNKNOWN_ENCODING}") from None


def check_writable(path: PathLike) -> None:
    """Raise InputError if the file could not be written. Call it before any long work."""
    target = Path(_path_text(path))
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {target}: it is not a regular file")
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    if not os.access(target.resolve().parent, os.W_OK):
        raise InputError(f"cannot write {target}: its folder is read-only")


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write through a temporary file, so that a crash leaves either the old file or the new."""
    check_writable(path)
    target = Path(path).resolve()
    temporary = target.with_name(f".hardpack-{secrets.token_hex(6)}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    finally:
        temporary.unlink(missing_ok=True)
