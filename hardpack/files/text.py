"""Text files as people save them, and atomic writing."""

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
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNKNOWN_ENCODING = "not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
_NO_NAME = re.compile("[\\0\\ud800-\\udc7f\\udd00-\\udfff]")  # the other surrogates stand for bytes
_STRAY = re.compile("[\udc80-\udcff]")  # what surrogateescape makes of a byte that is no UTF-8
_ACCENTED = re.compile("[^\x00-\x7f\udc80-\udcff]")
_OTHER_SCRIPT = re.compile("[\udc80-\udcff]{4}")
_AS_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


@dataclass(frozen=True)
class Source:
    """A decoded file, with ``\\n`` for every line ending, and what its reader has to say.

    A reader tells ``check_nonzeros`` of the weights that it has counted, before it builds them.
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
            return _without_strays(source, text.startswith("\ufeff"))

    def line_of(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def error(self, line: int, cause: object) -> InputError:
        kind = LimitError if isinstance(cause, LimitError) else InputError
        return kind(self._placed(line, cause))

    def note(self, line: int | None, remark: str) -> None:
        """Say how something was read, where the format does not fix it."""
        self.notes.append(self._placed(line, remark))

    def warn(self, line: int | None, sign: str) -> None:
        """Report a sign that the file means something else."""
        self.warnings.append(self._placed(line, sign))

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

    def _placed(self, line: int | None, text: object) -> str:
        return f"{self.name}, line {line}: {text}" if line else f"{self.name}: {text}"

    def number(self, text: str, line: int, what: str) -> Fraction:
        try:
            return to_fraction(text, what)
        except InputError as error:
            raise self.error(line, error) from None

    def numbers(
        self, texts: Sequence[str], lines: Sequence[int], what: str, blank: Fraction | None = None
    ) -> list[Fraction]:
        """Each distinct text is parsed once, and gives one object."""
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
    if not isinstance(name, str) or not name or _NO_NAME.search(name):
        raise InputError(f"expected a file's name, as text or a Path, not {quoted(path)}")
    return name


def pieces(text: str) -> Iterator[str]:
    """Runs of whole lines, so that the start of a long text is at hand without splitting it all."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**16) + 1 or len(text)
        yield text[start:end]
        start = end


def listed(names: Sequence[object]) -> str:
    return shortened(list(map(quoted, names)), 5)


def check_type(given: object, wanted: type, function: str) -> None:
    if not isinstance(given, wanted):
        raise InputError(
            f"{function} takes a {wanted.__name__} and then a file's name, not {quoted(given)}"
        )


def _decode(data: bytearray, name: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{name} is a spreadsheet or an archive; save it as CSV, or unpack it")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    start = data[:200]
    if not encoding and 4 * start.count(0) > len(start):  # UTF-16 without its mark
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding) if encoding else data.decode(errors="surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"{name} is cut short or is {_UNKNOWN_ENCODING}") from None


def _without_strays(source: Source, marked: bool) -> Source:
    """Read what is no UTF-8 as Windows-1252: the stray bytes, or all if they are the most."""
    text = source.text
    if not (stray := _STRAY.search(text)):
        return source
    line, byte = source.line_of(stray.start()), ord(stray[0]) - 0xDC00
    accents = _ACCENTED.subn("", text)[1]
    if marked or accents >= _STRAY.subn("", text)[1]:
        reading = quoted(stray[0].translate(_AS_WINDOWS))
        source.warn(
            line, f"the byte {byte:#x} is stray in this UTF-8 text, and was read as {reading}"
        )
        return replace(source, text=text.translate(_AS_WINDOWS))
    if accents or _OTHER_SCRIPT.search(text):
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
    """Fail before the work is done, not after."""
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
    """Leave either the old file or the new one, whatever happens."""
    check_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".hardpack-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
