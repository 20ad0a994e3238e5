"""The exact curves that a report draws its checks on."""

import math
from collections.abc import Sequence

import numpy as np

from simcheck.errors import InputError
from simcheck.parameters import describe, identify
from simcheck.points import Point
from simcheck.recursions import solve
from simcheck.results import Curve

MOST_CURVES = 100
_STEPS = 30
_AXES = ("n", "theta", "rho", "breakpoint", "missing")


def curves(checks: Sequence[tuple[str, Point]]) -> list[Curve]:
    """Curves of our recursions that pass through the points of `checks`, given with their ids.

    The curve that holds the most points is taken first, along `n` if there is a tie.
    """
    lines: dict[tuple[str, str, str], dict[str, Point]] = {}
    for axis in _AXES:
        for check_id, point in checks:
            if _plottable(point.parameters.get(axis)):
                others = describe({**point.parameters, axis: None}, identify)
                lines.setdefault((point.name, axis, others), {})[check_id] = point

    def held(key: tuple[str, str, str]) -> int:
        return len({point.parameters[key[1]] for point in lines[key].values()})

    found: list[Curve] = []
    placed: set[str] = set()
    for key in sorted(lines, key=held, reverse=True):
        members = {name: point for name, point in lines[key].items() if name not in placed}
        if members and len(found) < MOST_CURVES and (curve := _through(members, key[1])):
            found.append(curve)
            placed.update(members)
    order = {check_id: i for i, (check_id, _) in enumerate(checks)}
    return sorted(found, key=lambda curve: order[curve.check_ids[0]])


def _through(members: dict[str, Point], axis: str) -> Curve | None:
    first = next(iter(members.values()))
    checked = [point.parameters[axis] for point in members.values()]
    # The recursion may refuse part of the grid, or have nothing to say about these points.
    for grid in (_grid(axis, checked), sorted(set(checked))):
        try:
            solved = solve([Point(first.name, {**first.parameters, axis: x}) for x in grid])
        except InputError:
            continue
        return Curve(
            quantity=first.name,
            axis=axis,
            fixed={name: value for name, value in solved[0].parameters.items() if name != axis},
            x=grid,
            y=[row.probability for row in solved],
            check_ids=list(members),
        )
    return None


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
