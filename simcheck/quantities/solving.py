"""Exact values at points, from `analytic`."""

import inspect
import math
from collections.abc import Sequence
from typing import Any

import analytic
from simcheck.errors import InputError
from simcheck.model import parameters
from simcheck.quantities.grid import Source, wanted_points
from simcheck.quantities.points import Point
from simcheck.quantities.reductions import Unsolved
from simcheck.results import Exact
from simcheck.support.progress import progress_bar


class NoRecursion(InputError):
    """A point that only simulation can answer."""

    def __init__(self, point: Point, cause: str) -> None:
        command = f"simcheck estimate {point.name} {parameters.as_options(point.parameters)}"
        super().__init__(f"{point.name} has no recursion {cause}; simulate it with: {command}")


def exact(
    quantity: str | None = None, *, grid: Source | None = None, progress: bool = False, **given: Any
) -> list[Exact]:
    """The exact value of `quantity` for each combination of the parameters.

    Any parameter may be a list or a range. `grid` is a CSV file with a row for each point.
    `progress` shows a progress bar, if stderr is a terminal.
    """
    return solve(wanted_points(quantity, grid, given), progress)


def solve(wanted: Sequence[Point], progress: bool = False) -> list[Exact]:
    """The exact value at each point. Points that differ only in `n` share one solve."""
    sweeps: dict[str, list[int]] = {}
    for i, point in enumerate(wanted):
        sweeps.setdefault(str(Point(point.name, {**point.parameters, "n": None})), []).append(i)
    logs: dict[int, float] = {}
    with progress_bar(len(sweeps) if len(sweeps) > 1 else None, progress) as advance:
        for label, sweep in sweeps.items():
            advance(label, 0)
            sizes = [wanted[i].parameters["n"] for i in sweep]
            logs.update(zip(sweep, _log_values(wanted[sweep[0]], sizes), strict=True))
            advance(label, 1)
    return [
        Exact(
            quantity=point.name,
            parameters=point.shown,
            probability=math.exp(logs[i]) if logs[i] < 709 else math.inf,
            log_probability=logs[i],
        )
        for i, point in enumerate(wanted)
    ]


def _log_values(point: Point, sizes: list[int]) -> list[float]:
    recursion = point.quantity.exact
    arguments = parameters.without_defaults(point.parameters)
    if "rho" not in point.quantity.required:  # without recombination the two models are one
        arguments.pop("model", None)
    accepted = inspect.signature(recursion).parameters
    for name in sorted(arguments, key=lambda name: name != "demography"):
        if name not in accepted:
            raise NoRecursion(point, f"for {name}={parameters.show(arguments[name])}")
    try:
        return list(map(float, recursion(**{**arguments, "n": sizes}, log=True)))
    except Unsolved as error:
        raise NoRecursion(point, str(error)) from None
    except analytic.InputError as error:
        raise InputError(str(error)) from None
