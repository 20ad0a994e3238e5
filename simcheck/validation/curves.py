"""The exact curves that a report draws its checks on."""

import logging
import math
from collections.abc import Sequence

import numpy as np

from simcheck.errors import InputError
from simcheck.model.parameters import PARAMETERS, describe
from simcheck.model.spelling import identify
from simcheck.quantities.points import Point
from simcheck.quantities.solving import Budget, OverBudget, budget, exact_case, solve
from simcheck.results import Check, Curve, Exact, with_index

MOST_CURVES = 100
_FEWEST_SECONDS = 10.0
_STEPS = 30
_AXES = ("n", "theta", "rho", "breakpoint", "missing")


def time_allowed(seconds_simulating: float, max_hours: float) -> float:
    """The seconds that the curves may take: as many as the simulation should, or at least a few."""
    return min(max(_FEWEST_SECONDS, seconds_simulating), 3600 * max_hours)


def curves(
    checks: Sequence[tuple[str, Point]], seconds: float, more: Sequence[Curve] = ()
) -> list[Curve]:
    """Curves of our recursions that pass through the points of `checks`, given with their ids.

    The curve that holds the most points is taken first, along `n` if there is a tie. One that
    would take the total past `seconds` is left out, with a note. The seconds are reckoned from
    the states that a recursion solves, so every machine draws the same page. `more` are added.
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
    too_slow: set[str] = set()
    with budget(seconds) as left:
        for key in sorted(lines, key=held, reverse=True):
            members = {name: point for name, point in lines[key].items() if name not in placed}
            if not members or len(found) == MOST_CURVES:
                continue
            try:
                curve = _through(members, key[1], left)
            except OverBudget:
                too_slow.update(members)
                continue
            if curve:
                found.append(curve)
                placed.update(members)
    if unplotted := too_slow - placed:
        logging.getLogger("simcheck").warning(
            "no curve for %d of the checks: solving would take more than %.3g s",
            len(unplotted),
            seconds,
        )
    order = {check_id: i for i, (check_id, _) in enumerate(checks)}
    return [*sorted(found, key=lambda curve: order[curve.check_ids[0]]), *more]


def curves_of_formulas(checks: Sequence[Check]) -> list[Curve]:
    """Lines through the expected values of users' statistics, where several lie along an axis."""
    found = []
    expected = {check.id: check.expected for check in checks if check.expected is not None}
    checks = [check for check in checks if check.id in expected and not check.distribution]
    own = (name for check in checks for name in check.parameters if name not in PARAMETERS)
    for axis in ("index", *dict.fromkeys(own), *_AXES):
        lines: dict[str, list[Check]] = {}
        for check in checks:
            if _plottable(with_index(check).get(axis)):
                others = (
                    check.quantity,
                    check.engine,
                    check.name,
                    with_index(check) | {axis: None},
                )
                lines.setdefault(repr(others), []).append(check)
        for line in lines.values():
            line.sort(key=lambda check: with_index(check)[axis])
            x = [with_index(check)[axis] for check in line]
            if len({*x}) == len(x) > 1:
                ids, y = [check.id for check in line], [expected[check.id] for check in line]
                fixed = {k: v for k, v in with_index(line[0]).items() if k != axis}
                found.append(
                    Curve(
                        quantity=line[0].quantity, axis=axis, fixed=fixed, x=x, y=y, check_ids=ids
                    )
                )
                checks = [check for check in checks if check.id not in ids]
    return found[:MOST_CURVES]


def _through(members: dict[str, Point], axis: str, left: Budget) -> Curve | None:
    first = next(iter(members.values()))
    checked = [point.parameters[axis] for point in members.values()]
    try:
        is_steep = exact_case(first).steep
    except InputError:  # the recursions have nothing to say about these points
        return None
    grids = [sorted(set(checked))]  # the recursion may refuse part of a wider one
    if not is_steep:
        grids.insert(0, _grid(axis, checked))
    for grid in grids:
        try:
            solved = _solve_along(first, axis, grid, left)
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


def _solve_along(point: Point, axis: str, grid: list[float], left: Budget) -> list[Exact]:
    """Solve along `grid`.

    The last value costs most, so it goes first, to show if the rest will fit.
    """
    points = [point.at(axis, x) for x in grid]
    if axis == "n":  # one solve gives every sample size
        return solve(points)
    before = left.states
    last = solve(points[-1:])
    if (len(points) - 1) * (before - left.states) > left.states:
        raise OverBudget
    return solve(points[:-1]) + last


def _plottable(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _grid(axis: str, checked: list[float]) -> list[float]:
    low, high = min(checked), max(checked)
    if axis == "n":
        low, high = 2, high + 2
    space = np.geomspace if low > 0 and high > 20 * low else np.linspace
    grid = space(low, high, _STEPS)
    if isinstance(checked[0], int):
        grid = grid.round().astype(int)
    return sorted({*grid[1:-1].tolist(), low, high, *checked})
