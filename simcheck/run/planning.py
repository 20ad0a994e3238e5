"""The design question: which mutation rate, sequence length or sample sizes reach a probability?"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, Unpack

import numpy as np
from scipy import optimize

from simcheck.errors import InputError
from simcheck.model import parameters
from simcheck.model.parameters import Parameters, Values
from simcheck.model.signatures import lists_parameters
from simcheck.quantities import points
from simcheck.quantities.quantity import Quantity
from simcheck.quantities.solving import NoRecursion, solve
from simcheck.report.rows import Rows
from simcheck.results import Exact, Plan
from simcheck.support import values
from simcheck.support.progress import progress_bar

MAX_N = 1000
_THETAS = (1e-12, 1e30)
_LENGTHS = (1.0, 1e10)

Curve = Callable[[list[Any]], list[Exact]]
Span = tuple[float, float | None]
"""From one value to another, or to None if it runs past the end of the search."""


@lists_parameters()
def plan(
    quantity: str,
    *,
    target: float,
    solve_for: str,
    max_n: int = MAX_N,
    progress: bool = False,
    **given: Unpack[Parameters],
) -> list[Plan]:
    """The values of `solve_for` at which the exact probability is at least `target`.

    `solve_for` is `theta`, `n`, or `length` (with rates in your own units, or a preset). There is a
    result for each range of values, or one that is not `reachable`, for each combination of the
    other parameters. Sample sizes are searched up to `max_n`. `progress` shows a progress bar, if
    stderr is a terminal.
    """
    entry = points.read_quantity(quantity)
    target = values.FRACTION("target", target)
    solve_for = values.Word(("theta", "n", "length"))("solve-for", solve_for)
    max_n = values.Whole(2, 10**7)("max-n", max_n)
    if given.get(solve_for) is not None:
        raise InputError(f"{solve_for} is what plan solves for: leave it out")
    if solve_for == "theta" and any(given.get(name) is not None for name in ("Ne", "preset")):
        raise InputError("with your own units or a preset, solve for length, not theta")
    wanted = parameters.combinations(points.with_outcomes(entry, given))
    plans = []
    with progress_bar(len(wanted) if len(wanted) > 1 else None, progress) as advance:
        for fixed in wanted:
            label = f"searching {solve_for} at {parameters.describe(fixed)}"
            advance(label, 0)
            plans += _search(entry, fixed, solve_for, target, max_n)
            advance(label, 1)
    return Rows(plans)


def _search(
    quantity: Quantity, fixed: Values, solve_for: str, target: float, max_n: int
) -> list[Plan]:
    curve = functools.partial(_curve, quantity, fixed, solve_for)
    if solve_for == "n":
        spans, best, searched_to = _sizes(curve, target, max_n)
    elif solve_for == "theta":
        spans, best, searched_to = _thetas(curve, target)
    else:
        spans, best, searched_to = _lengths(curve, target)
    plans = []
    found: Sequence[tuple[float | None, float | None]] = spans
    for low, high in found or [(None, None)]:
        at_best = low is None or (solve_for == "n" and not _outside(best, low, high))
        [shown] = curve([best if at_best else low])
        plans.append(
            Plan(
                quantity=quantity.name,
                parameters=shown.parameters,
                probability=shown.probability,
                target=target,
                solve_for=solve_for,
                reachable=low is not None,
                low=low,
                high=high,
                searched_to=searched_to,
            )
        )
    return plans


def _outside(value: float, low: float, high: float | None) -> bool:
    return value < low or (high is not None and value > high)


def _curve(quantity: Quantity, fixed: Values, axis: str, grid: list[Any]) -> list[Exact]:
    return solve([points.point(quantity, fixed | {axis: x}) for x in grid])


def _runs(reached: list[bool]) -> list[tuple[int, int]]:
    """The first and last index of each run of True."""
    runs = (
        list(run) for met, run in itertools.groupby(range(len(reached)), reached.__getitem__) if met
    )
    return [(run[0], run[-1]) for run in runs]


def _sizes(curve: Curve, target: float, max_n: int) -> tuple[list[Span], float, float]:
    """Widen the search until the curve is below the target and falling."""
    logs: list[float] = []
    while len(logs) + 1 < max_n:
        try:
            rows = curve(list(range(2, min(max_n, max(32, 3 * len(logs))) + 1)))
        except InputError as error:
            if not logs or isinstance(error, NoRecursion):
                raise
            break  # the recursion's own limit
        logs = [row.log_probability for row in rows]
        if len(logs) > 1 and logs[-1] < min(logs[-2], math.log(target)):
            break
    runs = _runs([log >= math.log(target) - 1e-12 for log in logs])
    spans: list[Span] = [(i + 2, j + 2 if j + 1 < len(logs) else None) for i, j in runs]
    return spans, int(np.argmax(logs)) + 2, len(logs) + 1


def _thetas(curve: Curve, target: float) -> tuple[list[Span], float, float]:
    """Every quantity is monotone in theta, so a coarse grid is enough."""
    return _along(curve, target, [0.0, *np.geomspace(*_THETAS, 15).tolist(), math.inf])


def _lengths(curve: Curve, target: float) -> tuple[list[Span], float, float]:
    """A longer sequence has more mutations but more recombination, so the curve can have a peak."""
    grid = np.geomspace(*_LENGTHS, 21).tolist()
    i = int(np.argmax([row.log_probability for row in curve(grid)]))
    peak = optimize.minimize_scalar(
        lambda x: -max(curve([math.exp(x)])[0].log_probability, -1e9),
        bounds=np.log([grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]]),
        method="bounded",
    )
    spans, best, end = _along(curve, target, sorted([*grid, float(round(math.exp(peak.x)))]))
    whole: list[Span] = [(math.ceil(low), high and math.floor(high)) for low, high in spans]
    return [span for span in whole if not _outside(span[0], *span)], round(best), end


def _along(curve: Curve, target: float, grid: list[float]) -> tuple[list[Span], float, float]:
    """The spans in which a smooth curve reaches the target, found on `grid` and then refined."""
    logs = [row.log_probability for row in curve(grid)]

    def excess(log_x: float) -> float:
        return max(curve([math.exp(log_x)])[0].log_probability, -1e9) - math.log(target)

    def edge(inside: float, outside: float) -> float:
        if {inside, outside} & {0, math.inf}:
            return inside
        log_x = optimize.brentq(excess, math.log(inside), math.log(outside), xtol=1e-11)
        return math.exp(log_x + math.copysign(1e-10, inside - outside))  # on the side that reaches

    spans: list[Span] = [
        (
            edge(grid[i], grid[i - 1]) if i else grid[0],
            edge(grid[j], grid[j + 1]) if j + 1 < len(grid) else None,
        )
        for i, j in _runs([log >= math.log(target) for log in logs])
    ]
    top = max(logs)
    best = grid[-1] if logs[-1] >= top - 1e-12 else grid[logs.index(top)]
    return spans, best, grid[-1]
