"""The x axis of a figure of sweeps, and the labels of its series. Nothing here draws."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from hardpack import InputError
from hardpack.errors import unknown_name
from hardpack.plugins.parameters import as_number
from plots.canvas import short
from yao.sweeps.rows import (
    Details,
    SweepRow,
    distinguishing_details,
    parse_pairs,
    settings,
    varied_names,
)


@dataclass(frozen=True)
class Scale:
    """The x axis: the parameter ``name``, and the x coordinate of each of its values."""

    name: str
    positions: dict[str, float]
    is_numeric: bool
    other_parameters: tuple[str, ...]  # each of their values gets a series of its own
    details: dict[SweepRow, Details]

    def position(self, row: SweepRow) -> float | None:
        """The row's x coordinate, or None if its games do not depend on the parameter."""
        return self.positions.get(settings(row).get(self.name, ""))

    def opponent(self, row: SweepRow) -> str:
        """The label of the row's adversary: all that defines it, except the axis's parameter."""
        own = {"k", *parse_pairs(row.parameters)}
        fixed = [f"{name}={settings(row)[name]}" for name in self.other_parameters if name in own]
        details = [
            word for word in self.details[row].adversary if self.name not in parse_pairs(word)
        ]
        return " ".join([short(row.adversary), *row.options.split(), *fixed, *details])

    def player(self, row: SweepRow) -> str:
        """The label of the row's algorithm: all that defines it, except the axis's parameter."""
        own = parse_pairs(row.varied).items() - parse_pairs(row.parameters).items()
        fixed = [f"{name}={value}" for name, value in sorted(own) if name != self.name]
        return " ".join([short(row.algorithm), *fixed, *self.details[row].algorithm])


def scale_of(rows: Sequence[SweepRow], over: str | None) -> Scale:
    """The axis along ``over``, or else along the first varied parameter with several values."""
    varied = varied_names(rows)
    values: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        for name, value in settings(row).items():
            values[name][value] = None
    if over is None:
        over = next((n for n in (*varied, "k") if len(values[n]) > 1), (*varied, "k")[0])
    elif over != "k" and over not in values:
        raise unknown_name("parameter", over, values)
    numbers = {text: as_number(text) for text in values[over]}
    is_numeric = None not in numbers.values()
    positions = {t: float(n or 0) if is_numeric else i for i, (t, n) in enumerate(numbers.items())}
    # Where the axis's parameter sets k, as ell does in phased, k must not split a series.
    points = {(row.adversary, row.options, settings(row).get(over), row.k) for row in rows}
    k_is_free = len(points) > len({point[:3] for point in points})
    others = tuple(name for name in ([*varied, "k"] if k_is_free else varied) if name != over)
    scale = Scale(over, positions, is_numeric, others, distinguishing_details(rows))
    _check_rows_without_position(rows, scale)
    return scale


def _check_rows_without_position(rows: Sequence[SweepRow], scale: Scale) -> None:
    """A row without an x is drawn across the axis. Refuse it if its adversary varies along x."""
    constant = {
        (row.adversary, row.k, row.parameters)
        for row in rows
        if scale.position(row) is not None and scale.name not in parse_pairs(row.parameters)
    }
    for row in rows:
        if scale.position(row) is None and (row.adversary, row.k, row.parameters) not in constant:
            raise InputError(
                f"the row of {row.algorithm} against {row.adversary} at k = {row.k} has no "
                f"{scale.name}; draw that sweep separately, or all of them with --over k"
            )
