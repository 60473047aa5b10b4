"""The adversary that a command line names: built in, a plug-in, a list of sequences or a proof."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import adversary as adversaries
import hardpack
from hardpack import Adversary, Distribution, remarks
from hardpack.files.text import Source
from hardpack.plugins.plugged_adversary import check_options, exact_options

if TYPE_CHECKING:
    from yao import Proof

_TELLING_KEYS = ("format_version", "instances")
Opponent = Annotated[
    str,
    typer.Argument(
        metavar="ADVERSARY|FILE", help="A name, a plug-in, a JSON list of sequences, or a proof."
    ),
]


def open_opponent(
    source: str, construction: dict[str, object], with_probabilities: bool = True
) -> tuple[Adversary, "Proof | None"]:
    """The adversary, and the checked proof that it plays if the file is one."""
    path = Path(source)
    is_file = path.suffix.lower() == ".json" or (_exists(path) and path.suffix != ".py")
    if source in adversaries.BUILT_IN or not is_file:
        return adversaries.load(source, **construction), None
    options = exact_options(**construction)
    if path.is_file() and _is_proof(path):
        from yao import read_proof  # a demo of anything else starts sooner without yao

        check_options("a proof", options, [])
        proof = read_proof(path)
        return proof.adversary, proof
    check_options("a file", options, ["slack"])
    read = hardpack.read_distribution(path, with_probabilities=with_probabilities)
    slack = options.get("slack")
    listed = Distribution(
        read.sequences, read.probabilities, read.objective, slack=slack, name=read.name
    )
    return listed, None


def _exists(path: Path) -> bool:
    """A pipe counts, and a plug-in with parameters may be too long for a file's name."""
    try:
        return path.exists() and not path.is_dir()
    except OSError:
        return False


def _is_proof(path: Path) -> bool:
    with remarks.on_remark(lambda kind, text: None):  # the reader that follows will say them
        text = Source.read(path).text
    has_version, has_list = (re.search(rf'"{key}"\s*:', text) for key in _TELLING_KEYS)
    return bool(has_version and not has_list)
