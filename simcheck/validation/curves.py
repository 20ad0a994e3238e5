"""The exact curves that a report draws its checks on."""

import contextlib
import logging
import math
import time
from collections.abc import Sequence

import numpy as np

from simcheck.errors import InputError
from simcheck.model.parameters import describe
from simcheck.model.spelling import identify
from simcheck.quantities.points import Point
from simcheck.quantities.solving import exact_case, solve
from simcheck.results import Curve, Exact

MOST_CURVES = 100
_FEWEST_SECONDS = 10.0
_STEPS = 30
_AXES = ("n", "theta", "rho", "breakpoint", "missing")
_COST_OF_DOUBLING_N = 16  # the steepest recursion has n⁴ states


class _TooSlow(Exception):
    """A curve that does not fit in the time left."""


def time_allowed(seconds_simulating: float, max_hours: float) -> float:
    """Curves may cost as much as the simulation is expected to, or else a few seconds."""
    return min(max(_FEWEST_SECONDS, seconds_simulating), 3600 * max_hours)


def curves(checks: Sequence[tuple[str, Point]], seconds: float) -> list[Curve]:
    """Curves of our recursions that pass through the points of `checks`, given with their ids.

    The curve that holds the most points is taken first, along `n` if there is a tie. One that
    would take the total past `seconds` is left out, with a note. They are seconds of processor
    time, so a busy machine draws the same page.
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
    deadline = time.thread_time() + seconds
    for key in sorted(lines, key=held, reverse=True):
        members = {name: point for name, point in lines[key].items() if name not in placed}
        if not members or len(found) == MOST_CURVES:
            continue
        try:
            curve = _through(members, key[1], deadline)
        except _TooSlow:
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
    return sorted(found, key=lambda curve: order[curve.check_ids[0]])


def _through(members: dict[str, Point], axis: str, deadline: float) -> Curve | None:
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
            solved = _solve_in_time(first, axis, grid, deadline)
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


def _solve_in_time(point: Point, axis: str, grid: list[float], deadline: float) -> list[Exact]:
    """The values along `grid`. A solve cannot be stopped, so each is begun only if it will fit."""
    points = [point.at(axis, x) for x in grid]
    solves = [points] if axis == "n" else [[each] for each in points]
    _rehearse(points[-1], len(solves), deadline)
    solved = []
    for done, together in enumerate(solves, 1):
        started = time.thread_time()
        solved += solve(together)
        _stop_unless_time_for(len(solves) - done, started, deadline)
    return solved


def _rehearse(point: Point, solves: int, deadline: float) -> None:
    """Time `point` at doubling sample sizes, up to half its own, to see that `solves` will fit."""
    if time.thread_time() >= deadline:
        raise _TooSlow
    n = point.scenario.n
    halvings = [n // 2**times for times in range(n.bit_length() - 2, 0, -1)]
    with contextlib.suppress(InputError):  # the other parameters may not suit so few samples
        solve([point.at("n", 2)])  # not timed, since it may have to load or compile its code
    for size in halvings:
        started = time.thread_time()
        with contextlib.suppress(InputError):
            solve([point.at("n", size)])
        _stop_unless_time_for(max(_COST_OF_DOUBLING_N, solves), started, deadline)


def _stop_unless_time_for(repeats: int, started: float, deadline: float) -> None:
    """Give up unless the work since `started` could be done `repeats` more times."""
    now = time.thread_time()
    if repeats and now + repeats * (now - started) > deadline:
        raise _TooSlow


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
