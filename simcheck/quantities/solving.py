"""Exact values at points, from `analytic`."""

import math
from collections.abc import Sequence

import analytic
from analytic._solver.limits import Budget, OverBudget, budget
from simcheck.errors import InputError
from simcheck.model.scenario import TWO_LOCI
from simcheck.model.sizes import size_history
from simcheck.model.spelling import show
from simcheck.quantities.points import Point
from simcheck.quantities.quantity import ExactCase
from simcheck.results import Exact
from simcheck.support.progress import progress_bar

__all__ = ["Budget", "NoRecursion", "OverBudget", "budget", "exact_case", "solve"]


class NoRecursion(InputError):
    """A point that only simulation can answer."""

    def __init__(self, point: Point, cause: str) -> None:
        super().__init__(f"{point.name} has no recursion {cause}")
        self.point = point


class TooManyGenomes(NoRecursion):
    """A point whose recursion applies only at a smaller n."""


def solve(wanted: Sequence[Point], progress: bool = False) -> list[Exact]:
    """The exact value at each point. Points that differ only in `n` share one solve."""
    sweeps: dict[tuple[Point, ExactCase], list[int]] = {}
    for i, point in enumerate(wanted):
        sweeps.setdefault((point.at("n", None), exact_case(point)), []).append(i)
    logs: dict[int, float] = {}
    with progress_bar(len(sweeps) if len(sweeps) > 1 else None, progress) as advance:
        for (shared, case), sweep in sweeps.items():
            advance(str(shared), 0)
            sizes = [wanted[i].scenario.n for i in sweep]
            try:
                found = case.logs(sizes, wanted[sweep[0]].scenario, shared.question)
            except analytic.InputError as error:
                raise InputError(str(error)) from None
            logs.update(zip(sweep, map(float, found), strict=True))
            advance(str(shared), 1)
    return [
        Exact(
            quantity=point.name,
            parameters=point.shown,
            probability=math.exp(logs[i]) if logs[i] < 709 else math.inf,
            log_probability=logs[i],
        )
        for i, point in enumerate(wanted)
    ]


def exact_case(point: Point) -> ExactCase:
    """Find the case of its quantity that covers `point`, or raise `NoRecursion`."""
    quantity, stated = point.quantity, point.scenario.stated() | point.question.flaws
    if quantity.functions:
        raise NoRecursion(point, "of ours, being your own statistic")
    models = [name for name in stated if name not in TWO_LOCI]
    if size_history(point.scenario) is None:
        raise NoRecursion(point, f"for demography={stated['demography']}, with its several demes")
    for case in quantity.exact:
        if set(models) <= set(case.models) and case.holds(point.scenario, point.question):
            if point.scenario.n > case.most_n:
                raise TooManyGenomes(point, f"here past n={case.most_n}")
            return case
    for name in models:
        if not any(name in case.models for case in quantity.exact):
            raise NoRecursion(point, f"for {name}={show(stated[name])}")
    raise NoRecursion(point, f"here (it has one {quantity.exact_when})")
