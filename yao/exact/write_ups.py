"""Saving a proof: as JSON for the checker, or written up for people in LaTeX or Markdown."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import hardpack.checker as checker
from hardpack import Budget, Coverage, InputError
from hardpack.display import ResultTable
from hardpack.errors import check_limit, quoted
from hardpack.escaping import escape_latex, escape_markdown
from hardpack.files.kinds import WRITE_UP_START
from hardpack.files.text import PathLike, check_writable, write_atomically
from yao.exact.outlines import Branch, exact_text, names_text
from yao.exact.proofs import Proof, credit_notes

_MOST_LINES = 3000  # about 50 pages
_MAX_COLUMN_WIDTH = 38  # characters; a longer cell is wrapped, to leave room for the others
_MAX_CELL_LENGTH = 800  # characters; LaTeX cannot break a table's row across pages
_ROW_LENGTH = 80  # characters that fit in a row of a table

_STRATEGY = (
    "The adversary starts in case 1. A case says what the algorithm holds, and which other items "
    "are known to have come. Then come its offers. After each, the algorithm keeps a set that "
    "fits. The table lists every maximal such set after the last offer; after the others there is "
    "only one. If the algorithm keeps less, the adversary goes on as if it had kept a maximal set "
    "that contains what it kept. Each play ends with a packing, which fits, of items that came; "
    "the ratio is its worth over that of the set kept, and is at least the bound."
)
_RENAMING = (
    "“As in case n” means: play that case with its dimensions permuted, which changes no ratio. "
    "Of the dimensions that the items in its second and third column use, those with an arrow move "
    "and the others stay; extend this to a permutation in any way. It turns what is held there "
    "into what is kept here, and what came there into items that came here."
)
_DISTRIBUTION = (
    "The adversary draws one of the sequences below, and offers its items in order. By Yao's "
    "principle, no algorithm has a ratio below E[OPT] divided by the best E[ALG] of a "
    "deterministic algorithm that knows the distribution. Here {}. Their quotient is at least "
    "the bound."
)
_TRUST = {
    "deterministic": "Nothing, if you check each row by hand. Otherwise you trust hardpack: its "
    "checker accepted the strategy in exact arithmetic, with no case left out; the renamings and "
    "this text were made afterwards, and the checker did not see them.",
    "randomized": "E[OPT] can be checked by hand from the table. The best E[ALG] is not derived "
    "here: hardpack's checker computed it in exact arithmetic, by backward induction over all "
    "that an algorithm can hold after each prefix of a sequence.",
}

# A paragraph, as its bold opening words and its text; or a table.
Part = tuple[str, str] | ResultTable


def save_proof(proof: Proof, path: PathLike) -> None:
    """Write the proof: for people if the name ends in .tex or .md, and otherwise as JSON.

    The JSON is what ``hardpack check`` and the standalone checker read. A proof that is too long
    to be written up for people raises InputError.
    """
    if not isinstance(proof, Proof):
        raise InputError(f"{quoted(proof)} is no Proof; yao.prove makes one")
    check_writable(path)
    writer = {".tex": _latex, ".md": _markdown}.get(Path(path).suffix.lower())
    text = "\n\n".join(writer(list(_parts(proof)))) + "\n" if writer else proof.text
    write_atomically(path, text.encode())


def _parts(proof: Proof) -> Iterator[Part]:
    """The write-up's paragraphs and tables, in plain text."""
    root = proof.outline(_MOST_LINES)
    yield "Theorem.", f"{proof.theorem} The ratio is the strict one, with no additive constant."
    yield "Proof.", _setting(proof)
    yield _items_table(root)
    if proof.against == "deterministic":
        yield "", _STRATEGY
        if any(branch.ending.startswith("as in case") for branch, _ in root.walk()):
            yield "", _RENAMING
        header = ("case", "holds", "came", "offers", "keeps", "then")
        yield _checked_table(header, list(_case_rows(root)))
    else:
        [means] = (line for line in checker.check(proof.text).confirmed if "E[ALG]" in line)
        yield "", _DISTRIBUTION.format(means.replace(">=", "≥"))
        yield _checked_table(("probability", "sequence", "at its end"), list(_sequence_rows(root)))
    yield "What is taken on trust.", " ".join([_TRUST[proof.against], *credit_notes(proof)])


def _setting(proof: Proof) -> str:
    """The paragraph that says what the capacities and the objective are."""
    objective = proof.adversary.objective
    worth = "the sum of its items' values; an item has value 1 unless another is given"
    if isinstance(objective, Budget):
        worth = f"the lesser of {exact_text(objective.cap)} and {worth}"
    elif isinstance(objective, Coverage):
        given = (f"{json.dumps(e)} weighs {exact_text(w)}" for e, w in objective.weights.items())
        weights = ", ".join([*given, "an element whose weight is not given weighs 1"])
        worth = f"the total weight of the elements that it covers, where {weights}"
    return (
        f"Each of the dimensions d0, d1, ... has capacity 1. A set is worth {worth}. These are the "
        "items, with their weights. Copies of an item share its name."
    )


def _items_table(root: Branch) -> ResultTable:
    """Each item's name and description, in up to three columns that are read downwards."""
    items = list(dict(item for branch, _ in root.walk() for item in branch.items).items())
    longest = max((len(description) for _, description in items), default=0)
    per_row = max(1, min(len(items), _ROW_LENGTH // (longest + 4), 3))
    items += [("", "")] * (-len(items) % per_row)
    height = len(items) // per_row
    rows = [[cell for item in items[row::height] for cell in item] for row in range(height)]
    return _checked_table(("item", "") * per_row, rows)


def _case_rows(root: Branch) -> Iterator[Sequence[str]]:
    """A row for each reply in each case. Only a case's first row describes the case."""
    for case in (branch for branch, depth in root.walk() if branch.items or not depth):
        start = [str(case.number or 1), case.held, case.earlier, _offered([case])]
        for reply in case.branches or [Branch(held=case.finally_held, ending=case.ending)]:
            ending = reply.ending.replace("OPT packs", "pack")  # so that it fits on one line
            yield [*start, reply.held, f"case {reply.number}" if reply.number else ending]
            start = [""] * len(start)


def _sequence_rows(root: Branch) -> Iterator[Sequence[str]]:
    path: list[Branch] = []
    for branch, depth in root.walk():
        path[depth:] = [branch]
        if branch.ending:
            yield exact_text(branch.probability), _offered(path), branch.ending


def _offered(path: Sequence[Branch]) -> str:
    """The names of the items that come along these branches."""
    numbers = [int(name[1:]) for branch in path for name, _ in branch.items]
    return names_text("x", numbers) or "nothing"


def _checked_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> ResultTable:
    longest = max((len(cell) for row in rows for cell in row), default=0)
    check_limit(longest, _MAX_CELL_LENGTH, "characters in one cell of a table")
    return ResultTable(header, rows)


def _markdown(parts: Sequence[Part]) -> Iterator[str]:
    def text(plain: str) -> str:
        return escape_markdown(plain.replace("->", "→"))

    yield f"<!-- {WRITE_UP_START} -->"
    for part in parts:
        if isinstance(part, tuple):
            yield f"**{part[0]}** " * bool(part[0]) + text(part[1])
        elif part.rows:
            rows = [part.header, ["---"] * len(part.header), *part.rows]
            yield "\n".join(f"| {' | '.join(map(text, row))} |" for row in rows)


def _latex(parts: Sequence[Part]) -> Iterator[str]:
    yield (
        f"% {WRITE_UP_START}\n"
        "% To include it, put \\usepackage{longtable} in your preamble, and \\input this file."
    )
    for part in parts:
        if isinstance(part, tuple):
            opening = rf"\medskip\noindent\textbf{{{part[0]}}} " * bool(part[0])
            yield textwrap.fill(
                opening + _latex_text(part[1]), 100, break_long_words=False, break_on_hyphens=False
            )
        elif part.rows:
            yield _latex_table(part)


def _latex_table(table: ResultTable) -> str:
    """Each column gets a share of the line that grows with its longest cell, up to a limit."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(rf"\raggedright {_latex_text(c)}" for c in cells) + r" \tabularnewline"

    columns = zip(table.header, *table.rows, strict=True)
    # A name with a subscript, and the thin space after it, is about a character shorter in print.
    longest = (max(len(cell) - cell.count(", x") * 1.2 for cell in column) for column in columns)
    widest = _MAX_COLUMN_WIDTH if len(table.header) > 2 else _ROW_LENGTH
    lengths = [min(length, widest) + 2 for length in longest]
    # Subtract 0.0001, so that rounding cannot make the shares sum to more than 1.
    shares = (length / max(sum(lengths), _ROW_LENGTH) - 0.0001 for length in lengths)
    layout = "".join(rf"p{{\dimexpr{share:.4f}\linewidth-4pt}}" for share in shares)
    return "\n".join(
        [
            r"{\footnotesize\setlength{\tabcolsep}{2pt}",
            rf"\begin{{longtable}}{{{layout}}}",
            rf"\hline {line(table.header)} \hline \endhead \hline \endfoot",
            *map(line, table.rows),
            r"\end{longtable}}",
        ]
    )


def _latex_text(plain: str) -> str:
    """Items become italic with a subscript, and dimensions upright sans-serif."""
    signs = {"->": r"${\to}$", "...": r"\dots{}", "“": "``", "”": "''"}
    # A quoted name is a user's, so it stays text whatever it looks like.
    pieces = re.split(r'("(?:[^"\\]|\\.)*"|\b[xd]\d+\b|->|\.\.\.|[“”])', plain)
    for index, piece in enumerate(pieces):
        if re.fullmatch(r"x\d+", piece):
            pieces[index] = f"$x_{{{piece[1:]}}}$"
        elif re.fullmatch(r"d\d+", piece):
            pieces[index] = rf"\textsf{{{piece}}}"
        else:
            pieces[index] = signs.get(piece) or escape_latex(piece)
    return "".join(pieces).replace("$, $x", r",\allowbreak x")
