"""The exact curves that a report draws its checks on."""

import math
from collections.abc import Sequence

import numpy as np

from simcheck.errors import InputError
from simcheck.points import Point
from simcheck.recursions import solve
from simcheck.results import Curve

_STEPS = 30
_AXES = ("n", "theta", "rho", "breakpoint", "missing")


def curves(points: Sequence[Point], ids: Sequence[str]) -> list[Curve]:
    """Curves through `points`, along the parameter that they vary most, or else along `n`."""
    first = points[0]
    axis = max(
        (name for name in _AXES if all(_plottable(p.parameters.get(name)) for p in points)),
        key=lambda name: len({point.parameters[name] for point in points}),
    )
    groups: dict[tuple[object, ...], list[int]] = {}
    for i, point in enumerate(points):
        others = tuple(item for item in point.parameters.items() if item[0] != axis)
        groups.setdefault(others, []).append(i)
    found = []
    for members in groups.values():
        base = points[members[0]].parameters
        checked = [points[i].parameters[axis] for i in members]
        # The recursion may refuse part of the grid, or have nothing to say about this point.
        for grid in (_grid(axis, checked), sorted(set(checked))):
            try:
                solved = solve([Point(first.name, {**base, axis: x}) for x in grid])
            except InputError:
                continue
            found.append(
                Curve(
                    quantity=first.name,
                    axis=axis,
                    fixed={name: value for name, value in base.items() if name != axis},
                    x=grid,
                    y=[row.probability for row in solved],
                    check_ids=[ids[i] for i in members],
                )
            )
            break
    return found


def _plottable(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def _grid(axis: str, checked: list[float]) -> list[float]:
    low, high = min(checked), max(checked)
    if axis == "n":
        low, high = 2, high + 2
    space = np.geomspace if low > 0 and high > 20 * low else np.linspace
    grid = space(low, high, _STEPS)
    if isinstance(checked[0], int):
        grid = grid.round().astype(int)
    return sorted({*grid[1:-1].tolist(), low, high, *checked})
