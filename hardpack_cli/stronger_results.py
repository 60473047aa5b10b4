"""What --save does when its file already holds a stronger result for the same question.

The file is then kept, and a warning says so. Each function returns the path if it may be written.
"""

import json
from contextlib import suppress
from pathlib import Path

from hardpack import InputError, read_instance, remarks
from hardpack.errors import LimitError
from hardpack.files.text import Source
from hardpack.rationals import number_text
from yao import Attack, Family, Proof, read_proof
from yao.discovery.attacks import is_harder
from yao.discovery.families import why_not_in
from yao.discovery.starts import sequences_of

_ADVICE = "To save this result too, give it another name"


def unless_stronger_proof(
    path: Path | None, new: Proof, family: Family | None = None
) -> Path | None:
    """None if the file proves a higher bound, in this setting, for at least these algorithms."""
    with suppress(InputError):  # a damaged proof, or a write-up, is replaced
        if path and path.exists() and (old := read_proof(path)).bound > new.bound:
            held = f"a proof of {number_text(old.bound, 'down')} against {old.against} algorithms"
            if old.against in (new.against, "randomized") and _is_same_setting(old, new, family):
                remarks.warn(f"{path} is kept: it holds {held}, which is stronger. {_ADVICE}")
                return None
            remarks.note(f"{path} is replaced: it held {held}, but for another setting")
    return path


def _is_same_setting(old: Proof, new: Proof, family: Family | None) -> bool:
    """Whether the old proof is within the family, if given, or has the new k, slack and values."""
    if family is None:
        return len({(t.k, t.slack, t.values) for t in (old.theorem, new.theorem)}) == 1
    try:
        return not any(why_not_in(family, items) for items in sequences_of(old))
    except InputError as error:
        return isinstance(error, LimitError)  # keep a proof that is too large to compare


def unless_harder_game(path: Path | None, found: Attack, algorithm: str) -> Path | None:
    """None if the file has a game of this algorithm whose instance, played again, is harder."""
    with suppress(InputError, ValueError):
        if path and path.exists():
            is_same = json.loads(Source.read(path).text).get("algorithm") == found.game.algorithm
            if is_same and is_harder(read_instance(path), found, algorithm):
                remarks.warn(
                    f"{path} is kept: it holds a harder instance of this family. {_ADVICE}"
                )
                return None
    return path
