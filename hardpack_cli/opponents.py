"""The adversary that a command line names: built in, a plug-in, a list of sequences or a proof."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import adversary as adversaries
from hardpack import Adversary, Distribution
from hardpack.files.formats import distribution_in
from hardpack.files.installed_proofs import installed_proofs
from hardpack.files.kinds import kind_of
from hardpack.files.text import Source
from hardpack.plugins.plugged_adversary import check_options, exact_options

if TYPE_CHECKING:
    from yao import Proof

Opponent = Annotated[
    str,
    typer.Argument(
        metavar="ADVERSARY|FILE", help="A name, a plug-in, a JSON list of sequences, or a proof."
    ),
]


def open_opponent(
    source: str, construction: dict[str, object], with_probabilities: bool = True
) -> tuple[Adversary, "Proof | None"]:
    """Return (adversary, proof). The proof is None unless ``source`` names one; it is checked."""
    path = Path(source)
    is_file = path.suffix.lower() == ".json" or (_is_file_or_pipe(path) and path.suffix != ".py")
    if source in adversaries.BUILT_IN or not (is_file or source in installed_proofs()):
        return adversaries.load(source, **construction), None
    options = exact_options(**construction)
    file = Source.read(path)
    if kind_of(file) == "proof":
        from yao import Proof  # only when needed, as yao is slow to load

        check_options("a proof", options, [])
        proof = Proof(file.text, file.name)
        return proof.adversary, proof
    check_options("a file", options, ["slack"])
    read = distribution_in(file, with_probabilities)
    if (slack := options.get("slack")) is None:
        return read, None
    listed = Distribution(
        read.sequences, read.probabilities, read.objective, slack=slack, name=read.name
    )
    return listed.set_promised_k(read.promised_k), None


def _is_file_or_pipe(path: Path) -> bool:
    """Whether it is a file or a pipe. False for a plug-in's name too long to be a path."""
    try:
        return path.exists() and not path.is_dir()
    except OSError:
        return False
