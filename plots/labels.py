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

_ANCHORS = (0.7, 0.8, 0.6, 0.5, 0.9, 0.4, 0.3, 0.2, 1, 0.1, 0)  # along the curve, the best first
_GAPS = (3, 7)  # between a curve and its name
# From anything else: as much as there is room for, so that it is clear whose name it is.
_CLEARANCES = (8, 4, 1.5)
_SPARE_DASHES = ((1, 1), (6, 1.5, 1, 1.5), (9, 2), (4, 1, 1, 1, 1, 1), (2, 4), (12, 2, 2, 2))


def label_curves(ax: Axes, curves: Sequence[tuple[Line2D, str]]) -> list[tuple[Line2D, str]]:
    """Write each name beside its line. Call it last, when the limits are set and all is drawn.

    A name that would touch something wherever it went is not written. Its line gets dashes of its
    own, and is returned for the legend.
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
        is_marks = line.get_linestyle() == "None"
        trace = _corners(line, scale) if is_marks else traces[line]
        trace = trace[((trace >= frame[0]) & (trace <= frame[1])).all(axis=1)]
        if not len(trace):
            continue
        text = ax.text(0, 0, name, fontsize=8, color=line.get_color(), parse_math=False)
        half = np.array(text.get_window_extent().size) * scale / 2
        # A name is tilted to follow a curve, but not to follow a few steps or marks.
        tilted = not is_marks and line.get_drawstyle() == "default"
        radius = _marker_radius(line) if is_marks or len(trace) <= 2 else (0, 0)
        own = traces[line]
        others = np.vstack([written, *(traces[one] for one in traces if one is not line)])
        free = (
            (centre, angle)
            for clearance in _CLEARANCES
            for centre, angle in _placements(trace, half, radius, tilted)
            if _is_free(centre, angle, half + _CLEARANCES[-1], own, frame)
            and _is_free(centre, angle, half + clearance, others, frame)
        )
        if found := next(free, None):
            centre, angle = found
            position = ax.transData.inverted().transform(centre / scale)
            text.set(position=position, rotation=math.degrees(angle), ha="center", va="center")
            written = np.vstack([written, _outline(centre, angle, half)])
        else:
            text.remove()
            if not is_marks:
                line.set_dashes(next(spare_dashes))
            for_legend.append((line, name))
    return for_legend


def _corners(line: Line2D, scale: float) -> Dots:
    """The vertices of a line, on the page."""
    return np.asarray(line.get_transform().transform(np.asarray(line.get_path().vertices)) * scale)


def _marker_radius(line: Line2D) -> tuple[float, float]:
    """Half the width and the height of its marker."""
    radius = line.get_markersize() / 2
    return radius, 0 if line.get_marker() == "_" else radius


def _trace(line: Line2D, scale: float) -> Dots:
    """Dots close together, on all the ink of a line or of its markers."""
    corners = _corners(line, scale)
    if line.get_linestyle() == "None":
        around = np.array(list(itertools.product((-1, 0, 1), repeat=2))) * _marker_radius(line)
        return np.asarray((corners[:, None] + around).reshape(-1, 2))
    distance = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    steps = np.linspace(0, distance[-1], min(2000, 2 + int(distance[-1] / 2)))
    return np.column_stack([np.interp(steps, distance, column) for column in corners.T])


def _axes_at(angle: float) -> Dots:
    """The directions along and across a text at this angle."""
    return np.array([(math.cos(angle), math.sin(angle)), (-math.sin(angle), math.cos(angle))])


def _outline(centre: Dots, angle: float, half: Dots) -> Dots:
    """Dots along the top, the middle and the bottom of a text."""
    grid = np.array([(u, v) for u in np.linspace(-1, 1, 60) for v in (-1, 0, 1)])
    return np.asarray(centre + grid * half @ _axes_at(angle))


def _is_free(centre: Dots, angle: float, half: Dots, taken: Dots, frame: Dots) -> bool:
    """Whether a text of twice the size ``half`` stays in the frame, and clear of all ink."""
    outline = _outline(centre, angle, half)
    is_inside = ((outline >= frame[0]) & (outline <= frame[1])).all()
    touches = (np.abs((taken - centre) @ _axes_at(angle).T) < half).all(axis=1).any()
    return bool(is_inside and not touches)


def _placements(
    trace: Dots, half: Dots, radius: tuple[float, float], tilted: bool
) -> Iterator[tuple[Dots, float]]:
    """Centres and angles for a text of twice the size ``half`` beside a trace, the best first."""
    shifts = (0, -half[0] / 2, half[0] / 2, -half[0], half[0])
    for gap, shift, side, share in itertools.product(_GAPS, shifts, (1, -1), _ANCHORS):
        anchor = trace[round(share * (len(trace) - 1))]
        near = trace[np.hypot(*(trace - anchor).T) <= half[0]]
        is_long = tilted and np.ptp(near[:, 0]) > half[0] / 2
        angle = math.atan(np.polyfit(near[:, 0], near[:, 1], 1)[0]) if is_long else 0
        along, across = _axes_at(angle)
        if not is_long and not shift:  # to the right or the left of it
            yield anchor + side * (half[0] + radius[0] + gap) * along, 0
        height = (side * (near - anchor) @ across).max() if is_long else radius[1]
        yield anchor + shift * along + side * (height + gap + half[1]) * across, angle
