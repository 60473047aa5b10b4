"""The style that all figures share, and saving them. Nothing here needs a screen."""

import functools
import io
import os
import shutil
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import ScaledTranslation

from hardpack import InputError
from hardpack.display import printable
from hardpack.files.text import PathLike, write_atomically

P = ParamSpec("P")

# Okabe and Ito's palette. For colour-blind readers, series also differ in shape or dashes.
BLUE, RED, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
COLOURS = (BLUE, RED, GREEN, PURPLE, "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "D", "v", "p", "h", "<", ">", "*")
GREY = "#777777"
GRID: dict[str, Any] = {"color": "#e8e8e8", "linewidth": 0.6}

# Leave the date out, so that the same figure always gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_LONGEST_NAME = 32
_CHARACTERS_PER_INCH = 18  # in the notes under a legend
_NOTEBOOK_BACKENDS = ("inline", "ipympl", "widget", "nbagg", "notebook")


class _StandaloneAxes(Axes):
    """Axes that were made without pyplot. This method lets a notebook show them anyway."""

    def _repr_png_(self) -> bytes:
        return _image(self, "png", dpi=100)


@contextmanager
def _plain_text() -> Iterator[None]:
    """Turn LaTeX off. Not by rc_context, which would also undo a notebook backend's settings."""
    usetex, mpl.rcParams["text.usetex"] = mpl.rcParams["text.usetex"], False
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield
    finally:
        mpl.rcParams["text.usetex"] = usetex


def drawing(draw: Callable[P, Axes]) -> Callable[P, Axes]:
    """Decorates a plot function, so that its labels are not run through LaTeX."""

    @functools.wraps(draw)
    def draw_plainly(*args: P.args, **kwargs: P.kwargs) -> Axes:
        with _plain_text():
            ax = draw(*args, **kwargs)
            # Make the first ticks while LaTeX is off, since later ticks copy their settings.
            for axis in (ax.xaxis, ax.yaxis):
                axis.get_major_ticks(1)
                axis.get_minor_ticks(1)
        return ax

    return draw_plainly


def expect(given: object, kind: type | tuple[type, ...], wanted: str) -> None:
    if not isinstance(given, kind):
        raise InputError(f"expected {wanted}, not a {type(given).__name__}")


def prepare(ax: Axes | None, title: str, size: tuple[float, float] = (7, 4.2)) -> Axes:
    """The given axes, or new ones of this size in inches, with the title and our style."""
    if ax is None:
        ax = _new_axes(size)
    expect(ax, Axes, "matplotlib's Axes as ax")
    ax.set_title(title, fontsize=11, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _new_axes(size: tuple[float, float]) -> Axes:
    """New axes. In a notebook they come from pyplot, so that they appear when the cell ends."""
    backend = (mpl.get_backend(auto_select=False) or "").lower()
    if "ipykernel" in sys.modules and any(name in backend for name in _NOTEBOOK_BACKENDS):
        from matplotlib import pyplot

        return pyplot.figure(figsize=size).add_subplot()
    return Figure(figsize=size).add_subplot(axes_class=_StandaloneAxes)


def number_plainly(axis: Axis) -> None:
    """Label a logarithmic axis with numbers such as 20, not with powers of ten."""
    low, high = axis.get_view_interval()
    if high < 8 * low:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    elif high < 500 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(lambda x, _: f"{x:,.0f}" if 1000 <= x < 1e9 else f"{x:g}")
    axis.set_minor_formatter(NullFormatter())


def short(name: str) -> str:
    """A name, cut to fit a label. The end is kept, as that says most in dir/file.py:name."""
    name = "".join(c if c.isprintable() else "?" for c in name)
    return name if len(name) <= _LONGEST_NAME else "…" + name[1 - _LONGEST_NAME :]


def legend_below(
    ax: Axes,
    entries: Sequence[tuple[Artist, str]],
    columns: int = 2,
    notes: Sequence[str] = (),
    span: float = 1,
) -> None:
    """A legend under the axis label, where it hides no data, and the notes under that.

    ``span`` is the width available for both, as a multiple of the width of ``ax``.
    """
    below = ScaledTranslation(0, -0.55 if ax.get_xlabel() else -0.3, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        [handle for handle, _ in entries],
        [label for _, label in entries],
        loc="upper center",
        bbox_to_anchor=(span / 2, 0),
        bbox_transform=ax.transAxes + below,
        ncols=columns,
        frameon=False,
        fontsize=8.5,
        handlelength=3,
        handletextpad=0.4,
        columnspacing=1.5,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    if notes:
        line_length = max(40, int(span * ax.bbox.width / ax.figure.dpi * _CHARACTERS_PER_INCH))
        ax.annotate(
            "\n".join(textwrap.fill(printable(note), line_length) for note in notes),
            xy=(0, 0),
            xytext=(0, -3),
            xycoords=(ax.transAxes, legend),
            textcoords="offset points",
            va="top",
            fontsize=8,
            color="#444444",
            parse_math=False,
            annotation_clip=False,
        )


def save_figure(ax: Axes, path: PathLike) -> None:
    """Write the figure that holds these axes, in the format of the file's suffix."""
    expect(ax, Axes, "the axes that a function of plots returns, and then a file's name")
    expect(path, (str, os.PathLike), "the name of a file")
    if (suffix := Path(path).suffix.lower().lstrip(".")) not in _METADATA:
        raise InputError(f"a figure is saved as .png, .svg or .pdf, not as {Path(path).name}")
    write_atomically(path, _image(ax, suffix, dpi=160))


def _image(ax: Axes, kind: str, dpi: int) -> bytes:
    image, figure = io.BytesIO(), ax.get_figure(root=True)
    if figure is None:
        raise InputError("these axes belong to no figure")
    if isinstance(ax, _StandaloneAxes) or not shutil.which("latex"):
        for text in figure.findobj(Text):
            text.set_usetex(False)
    # Font type 42 is TrueType; publishers reject the default, Type 3.
    with mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "hardpack"}), _plain_text():
        figure.savefig(image, format=kind, dpi=dpi, bbox_inches="tight", metadata=_METADATA[kind])
    return image.getvalue()
