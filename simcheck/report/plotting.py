"""Draw a sweep of exact values, estimates or both."""

import itertools
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcheck.errors import InputError, unknown
from simcheck.model import units
from simcheck.model.parameters import PARAMETERS
from simcheck.model.spelling import show
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.naming import OPTIONS
from simcheck.report import figures
from simcheck.report.plots import scale_x, scale_y
from simcheck.report.series import MARKERS, Mark, draw_curve, draw_estimates
from simcheck.results import Estimate, Exact, with_index
from simcheck.support import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Result = Exact | Estimate
_DASHES = ("-", "--", "-.", ":")
_MOST_IN_LEGEND = 20


def plot(
    results: Iterable[Result],
    path: str | os.PathLike[str],
    *,
    x: str | None = None,
    title: str | None = None,
) -> None:
    """Save a plot of results: exact values as lines, estimates as points with confidence intervals.

    Args:
        results: Rows from `exact`, `estimate` or both. They may be of several quantities.
        path: The file to write. Its suffix sets the format: .png, .svg or .pdf.
        x: The parameter along the axis; by default, the one with the most values. Every combination
            of the others is a series.
        title: The title; by default, what all the series have in common.
    """
    rows = [replace(row, parameters=with_index(row)) for row in results]
    if not rows:
        raise InputError("there are no results to plot")
    figures.prepare_picture(Path(path))
    x = _axis(rows, x)
    series, shared = _series(rows, x)
    with figures.style():
        figure, axes = figures.new_plot(6.4, 4.0 + 0.19 * min(len(series), _MOST_IN_LEGEND))
        ends = [y for row in rows if isinstance(row, Estimate) for y in (row.ci_low, row.ci_high)]
        floor = scale_y(axes, [_value(row) for row in rows], ends, _y_label(rows))
        looks = zip(
            itertools.cycle(figures.COLOURS.values()),
            itertools.cycle(MARKERS),
            itertools.cycle(_DASHES),
        )
        for (label, members), look in zip(series.items(), looks, strict=False):
            _draw(axes, members, x, floor, text.visible(label), *look)
        scale_x(axes, x, [at for row in rows if _is_number(at := row.parameters[x])])
        axes.set_title(text.visible(shared if title is None else title), fontsize=9, wrap=True)
        if 1 < len(series) <= _MOST_IN_LEGEND:
            figure.legend(loc="outside lower center", handlelength=3)
        figures.save_picture(figure, Path(path))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _value(row: Result) -> float:
    return row.probability if isinstance(row, Exact) else row.estimate


def _kind(row: Result) -> str:
    if row.quantity in QUANTITIES:
        return QUANTITIES[row.quantity].kind
    if getattr(row, "ci_method", None) in ("order", "dkw"):
        return "value" if getattr(row, "quantile", None) else "gap"
    if getattr(row, "divided_by", None):
        return "ratio"
    return "probability" if getattr(row, "ci_method", None) == "binomial" else "mean"


def _y_label(rows: Sequence[Result]) -> str:
    kinds = {_kind(row) for row in rows}
    return " or ".join(sorted({"mean fraction" if kind == "fraction" else kind for kind in kinds}))


def _chosen(row: Result) -> dict[str, Any]:
    """The parameters that the user set, without those worked out from them."""
    derived = units.STANDS_FOR.values() if "length" in row.parameters else ()
    return {k: v for k, v in row.parameters.items() if k not in derived and v is not None}


def _axis(rows: Sequence[Result], wanted: str | None) -> str:
    own = [name for name in rows[0].parameters if name not in (*PARAMETERS, *OPTIONS)]
    common = [
        name
        for name in (*PARAMETERS, *own)
        if all(row.parameters.get(name) is not None for row in rows)
    ]
    if wanted is not None:
        if wanted not in common:
            raise unknown("axis", wanted, common)
        return wanted

    def merit(name: str) -> tuple[bool, bool, bool, int]:
        found = {row.parameters[name] for row in rows}
        return (
            len(found) > 1,
            all(map(_is_number, found - {math.inf})),
            name in _chosen(rows[0]),
            len(found),
        )

    return max(common, key=merit)


def _series(rows: Sequence[Result], x: str) -> tuple[dict[str, list[Result]], str]:
    """Group the rows into series, each labelled by what sets it apart, and say what all share."""
    left_out = {x, "samples"} if x == "n" else {x, "length"} if x in ("theta", "rho") else {x}
    keys = [
        {"quantity": row.quantity} | {k: v for k, v in _chosen(row).items() if k not in left_out}
        for row in rows
    ]
    seen: dict[str, set[object]] = {}
    for key in keys:
        for name, value in key.items():
            seen.setdefault(name, set()).add(value)

    def spell(items: Iterable[tuple[str, object]]) -> str:
        return ", ".join(
            str(value) if name == "quantity" else name if value is True else f"{name}={show(value)}"
            for name, value in items
            if value is not False
        )

    series: dict[str, list[Result]] = {}
    for row, key in zip(rows, keys, strict=True):
        series.setdefault(spell(item for item in key.items() if len(seen[item[0]]) > 1), []).append(
            row
        )
    shared = [(name, next(iter(found))) for name, found in seen.items() if len(found) == 1]
    return series, spell(
        item
        for item in shared
        if item[0] not in PARAMETERS or item[1] != PARAMETERS[item[0]].default
    )


def _draw(
    axes: "Axes",
    rows: list[Result],
    x: str,
    floor: float,
    label: str,
    colour: str,
    marker: str,
    dash: str,
) -> None:
    if any(_is_number(row.parameters[x]) for row in rows):
        rows = sorted(
            (r for r in rows if r.parameters[x] != math.inf), key=lambda r: r.parameters[x]
        )

    def at(row: Result) -> Any:
        value = row.parameters[x]
        return value if _is_number(value) else text.visible(show(value))

    exact = [row for row in rows if isinstance(row, Exact)]
    simulated = [row for row in rows if isinstance(row, Estimate)]
    if exact:
        heights = [row.probability for row in exact]
        draw_curve(
            axes, [*map(at, exact)], heights, floor, color=colour, linestyle=dash, label=label
        )
    if simulated:
        look: dict[str, Any] = {"color": colour, "marker": marker}
        if not exact:  # then the points stand for the series, and a line joins them
            is_ordered = _is_number(simulated[0].parameters[x])
            look |= {"label": label, "linestyle": dash if is_ordered else "none"}
        marks = [Mark(at(row), row.estimate, row.ci_low, row.ci_high) for row in simulated]
        draw_estimates(axes, marks, floor, **look)
