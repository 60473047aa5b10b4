"""Writing a curve's name along it, where it covers nothing else."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

Dots: TypeAlias = NDArray[np.float64]  # positions on the page, in typographic points

_ANCHORS = (0.7, 0.8, 0.6, 0.5, 0.9, 0.4, 0.3, 0.2, 1, 0.1, 0)  # fractions of the curve, best first
_GAPS = (3, 7)  # between a curve and its name
# Distances from a name to other lines and text. The largest that fits is used, to avoid ambiguity.
_CLEARANCES = (8, 6, 1.5)
_SPARE_DASHES = ((1, 1), (6, 1.5, 1, 1.5), (9, 2), (4, 1, 1, 1, 1, 1), (2, 4), (12, 2, 2, 2))


def label_curves(ax: Axes, curves: Sequence[tuple[Line2D, str]]) -> list[tuple[Line2D, str]]:
    """Write each name beside its line. Call it last, when the limits are set and all is drawn.

    If a name fits nowhere, its line gets a dash pattern of its own instead. Those (line, name)
    pairs are returned, for the legend.
    """
    scale = 72 / ax.figure.dpi
    frame = ax.bbox.get_points() * scale
    traces = {line: _trace(line, scale) for line in ax.lines}
    boxes = [text.get_window_extent().get_points() * scale for text in ax.texts]
    outlines = (_outline(box.mean(axis=0), 0, (box[1] - box[0]) / 2) for box in boxes)
    written = np.vstack([np.empty((0, 2)), *outlines])
    for_legend: list[tuple[Line2D, str]] = []
    spare_dashes = itertools.cycle(_SPARE_DASHES)
    for line, name in curves:
        is_markers_only = line.get_linestyle() == "None"
        trace = _vertices(line, scale) if is_markers_only else traces[line]
        trace = trace[((trace >= frame[0]) & (trace <= frame[1])).all(axis=1)]
        if not len(trace):
            continue
        text = ax.text(0, 0, name, fontsize=8, color=line.get_color(), parse_math=False)
        half_size = np.array(text.get_window_extent().size) * scale / 2
        # A name is tilted to follow a curve, but not to follow a few steps or marks.
        tilted = not is_markers_only and line.get_drawstyle() == "default"
        radius = _marker_radius(line) if is_markers_only or len(trace) <= 2 else (0, 0)
        own = traces[line]
        others = np.vstack([written, *(traces[one] for one in traces if one is not line)])
        free = (
            (centre, angle)
            for clearance in _CLEARANCES
            for centre, angle in _placements(trace, half_size, radius, tilted)
            if _is_free(centre, angle, half_size + _CLEARANCES[-1], own, frame)
            and _is_free(centre, angle, half_size + clearance, others, frame)
        )
        if found := next(free, None):
            centre, angle = found
            position = ax.transData.inverted().transform(centre / scale)
            text.set(position=position, rotation=math.degrees(angle), ha="center", va="center")
            written = np.vstack([written, _outline(centre, angle, half_size)])
        else:
            text.remove()
            if not is_markers_only:
                line.set_dashes(next(spare_dashes))
            for_legend.append((line, name))
    return for_legend


def _vertices(line: Line2D, scale: float) -> Dots:
    """The vertices of a line, on the page."""
    return np.asarray(line.get_transform().transform(np.asarray(line.get_path().vertices)) * scale)


def _marker_radius(line: Line2D) -> tuple[float, float]:
    """Half the width and the height of its marker."""
    radius = line.get_markersize() / 2
    return radius, 0 if line.get_marker() == "_" else radius


def _trace(line: Line2D, scale: float) -> Dots:
    """Closely spaced points that cover a line or its markers, for collision tests."""
    vertices = _vertices(line, scale)
    if line.get_linestyle() == "None":
        around = np.array(list(itertools.product((-1, 0, 1), repeat=2))) * _marker_radius(line)
        return np.asarray((vertices[:, None] + around).reshape(-1, 2))
    distance = np.append(0, np.hypot(*np.diff(vertices, axis=0).T).cumsum())
    steps = np.linspace(0, distance[-1], min(2000, 2 + int(distance[-1] / 2)))
    return np.column_stack([np.interp(steps, distance, column) for column in vertices.T])


def _axes_at(angle: float) -> Dots:
    """The directions along and across a text at this angle."""
    return np.array([(math.cos(angle), math.sin(angle)), (-math.sin(angle), math.cos(angle))])


def _outline(centre: Dots, angle: float, half_size: Dots) -> Dots:
    """Dots along the top, the middle and the bottom of a text."""
    grid = np.array([(u, v) for u in np.linspace(-1, 1, 60) for v in (-1, 0, 1)])
    return np.asarray(centre + grid * half_size @ _axes_at(angle))


def _is_free(centre: Dots, angle: float, half_size: Dots, taken: Dots, frame: Dots) -> bool:
    """Whether a text's box stays inside the frame and contains none of the ``taken`` points."""
    outline = _outline(centre, angle, half_size)
    is_inside = ((outline >= frame[0]) & (outline <= frame[1])).all()
    touches = (np.abs((taken - centre) @ _axes_at(angle).T) < half_size).all(axis=1).any()
    return bool(is_inside and not touches)


def _placements(
    trace: Dots, half_size: Dots, radius: tuple[float, float], tilted: bool
) -> Iterator[tuple[Dots, float]]:
    """Yield each (centre, angle) at which a text could go beside a trace, the best first."""
    shifts = (0, -half_size[0] / 2, half_size[0] / 2, -half_size[0], half_size[0])
    for gap, shift, side, fraction in itertools.product(_GAPS, shifts, (1, -1), _ANCHORS):
        anchor = trace[round(fraction * (len(trace) - 1))]
        near = trace[np.hypot(*(trace - anchor).T) <= half_size[0]]
        is_long = tilted and np.ptp(near[:, 0]) > half_size[0] / 2
        angle = math.atan(np.polyfit(near[:, 0], near[:, 1], 1)[0]) if is_long else 0
        along, across = _axes_at(angle)
        if not is_long and not shift:  # to the right or the left of it
            yield anchor + side * (half_size[0] + radius[0] + gap) * along, 0
        height = (side * (near - anchor) @ across).max() if is_long else radius[1]
        yield anchor + shift * along + side * (height + gap + half_size[1]) * across, angle
