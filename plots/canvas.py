"""The look that all figures share, and saving them. Nothing here needs a display."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from hardpack import InputError
from hardpack.files.text import PathLike, write_atomically

# Okabe and Ito's palette. Colour never carries a meaning alone: shape or dashes repeat it.
BLUE, RED, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
COLOURS = (BLUE, RED, GREEN, PURPLE, "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "D", "v", "p", "h", "<", ">", "*")
GREY = "#777777"

# Without dates, the same figure gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_LONGEST_NAME = 32


def prepare(ax: Axes | None, title: str, size: tuple[float, float] = (7, 4.2)) -> Axes:
    if ax is None:
        ax = Figure(figsize=size).add_subplot()
    ax.set_title(title, fontsize=11, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def short(name: str) -> str:
    """A user's name, cut to a length that fits. Its end says most, as in dir/file.py:name."""
    name = "".join(c if c.isprintable() else "?" for c in name)
    return name if len(name) <= _LONGEST_NAME else "…" + name[1 - _LONGEST_NAME :]


def legend_below(ax: Axes, entries: Sequence[tuple[Artist, str]], columns: int = 2) -> None:
    """A legend under the axis label, where it hides no data."""
    below = ScaledTranslation(0, -0.55 if ax.get_xlabel() else -0.3, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        [handle for handle, _ in entries],
        [label for _, label in entries],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=columns,
        frameon=False,
        fontsize=8.5,
        handlelength=3,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)


def image_format(path: PathLike) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _METADATA:
        raise InputError(f"a figure is saved as .png, .svg or .pdf, not as {Path(path).name}")
    return suffix


def save_figure(ax: Axes, path: PathLike) -> None:
    """Write the figure that holds these axes, in the format of the file's suffix."""
    kind, image, figure = image_format(path), io.BytesIO(), ax.get_figure(root=True)
    if figure is None:
        raise InputError("these axes belong to no figure")
    # Publishers reject Type 3 fonts.
    with (
        mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "hardpack"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(image, format=kind, dpi=160, bbox_inches="tight", metadata=_METADATA[kind])
    write_atomically(path, image.getvalue())
