"""The proofs that are installed with hardpack. Each is named by its file's stem."""

from functools import cache
from pathlib import Path


@cache
def installed_proofs() -> dict[str, Path]:
    """The path of each installed proof, by name."""
    top = Path(__file__).parents[2]
    in_wheel, in_clone = top / "yao" / "proofs", top / "proofs"
    folder = in_wheel if in_wheel.is_dir() else in_clone
    return {file.stem: file for file in sorted(folder.glob("*.json"))}
