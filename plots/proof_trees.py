"""A proof's tree, from its first offer on the left to the ends of its plays on the right."""

import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from hardpack import InputError, remarks
from hardpack.errors import quoted
from hardpack.rationals import number_text
from plots.canvas import BLUE, GREY, drawing, legend_below, prepare, short
from yao import Proof
from yao.exact.outlines import Branch

_MAX_OUTLINE_LINES = 5000
_MAX_LABEL_LINES = 250  # if the leaves' labels need more lines in all, no labels are drawn
_LABEL_WIDTH = 36  # characters
_LETTER_WIDTH, _LINE_HEIGHT, _GAP = 0.066, 0.135, 0.4  # in inches, for text of 7.5 points
_AXES_WIDTH, _AXES_HEIGHT = 0.775, 0.77  # matplotlib's default shares of a figure

Positions = dict[int, tuple[float, float]]  # by the id of a branch


@drawing
def plot_proof(proof: Proof, ax: Axes | None = None) -> Axes:
    """Draw what is offered after each reply or draw. A large tree has no labels, and says so."""
    if not isinstance(proof, Proof):
        raise InputError(f"{quoted(proof)} is no Proof; yao.prove makes one")
    branches = list(proof.outline(_MAX_OUTLINE_LINES).walk())
    labels = {id(branch): _label(branch) for branch, _ in branches}
    leaves = (branch for branch, _ in branches if not branch.branches)
    has_labels = sum(len(labels[id(leaf)]) + 1 for leaf in leaves) <= _MAX_LABEL_LINES
    bound = number_text(proof.bound, "down")
    title = f"{short(proof.name)}: a bound of {bound} for {proof.against} algorithms"
    if has_labels:
        title += "\nx1, x2, ... are items; d0, d1, ... are dimensions"
    else:
        labels = {key: [] for key in labels}
        title += "\n(too large to label)"
        remarks.note("the proof is too large to label, so only the shape of its tree is drawn")
    positions, width, height = _layout(branches, labels)
    ax = prepare(ax, title, (width / _AXES_WIDTH, height / _AXES_HEIGHT) if has_labels else (7, 5))
    ax.set(xlim=(0, width), ylim=(height, 0))
    ax.set_axis_off()
    for branch, _ in branches:
        x, y = positions[id(branch)]
        for child in branch.branches:
            child_x, child_y = positions[id(child)]
            bend = child_x - _GAP / 2
            ax.add_line(Line2D([x, bend, bend, child_x], [y, y, child_y, child_y], **_style(child)))
        if has_labels:
            style = _style(branch)
            box = {"boxstyle": "round", "fc": "white", "ec": style["color"], "lw": style["lw"]}
            text = "\n".join(labels[id(branch)])
            ax.text(x, y, text, fontsize=7.5, va="center", bbox=box, parse_math=False, zorder=4)
    if branches[0][0].is_best:
        best = Line2D([], [], color=BLUE, lw=2)
        legend_below(ax, [(best, "a play with the least ratio")], columns=1)
    return ax


def _style(branch: Branch) -> dict[str, Any]:
    if branch.is_best:
        return {"color": BLUE, "lw": 2, "zorder": 3}
    return {"color": GREY, "lw": 0.7, "zorder": 2}


def _label(branch: Branch) -> list[str]:
    """The lines of text in the branch's box."""
    phrases = [branch.heading and f"{branch.heading}:", *branch.offers, branch.ending]
    wrapper = textwrap.TextWrapper(_LABEL_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return [line for phrase in phrases for line in wrapper.wrap(phrase)]


def _layout(
    branches: list[tuple[Branch, int]], labels: dict[int, list[str]]
) -> tuple[Positions, float, float]:
    """Where each label starts, and the width and height of the whole tree, in inches.

    Each depth is a column. Each branch is centred in a band high enough for it and its children.
    """
    heights: dict[int, float] = {}
    widths = [0.0] * (1 + max(depth for _, depth in branches))
    for branch, depth in reversed(branches):
        lines = labels[id(branch)]
        children_height = sum(heights[id(child)] for child in branch.branches)
        heights[id(branch)] = max(children_height, _LINE_HEIGHT * (len(lines) + 1.4))
        widths[depth] = max(widths[depth], _GAP + _LETTER_WIDTH * max(map(len, lines), default=0))
    root = branches[0][0]
    tops, positions = {id(root): 0.0}, {}
    for branch, depth in branches:
        middle = tops[id(branch)] + heights[id(branch)] / 2
        positions[id(branch)] = sum(widths[:depth]) + 0.1, middle
        top = middle - sum(heights[id(child)] for child in branch.branches) / 2
        for child in branch.branches:
            tops[id(child)], top = top, top + heights[id(child)]
    return positions, sum(widths), heights[id(root)]
