"""For `plan`: find the values of one parameter at which a simulated value reaches a target.

A coarse grid finds the crossings, and bisection narrows each. The confidence interval for a
crossing runs from the nearest value that is shown to lie on one side of the target to the nearest
on the other.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from simcheck.engines.methods import COUNT
from simcheck.errors import CodeError, InputError
from simcheck.results import Estimate, Plan
from simcheck.run import cost, faults, jobs
from simcheck.run.estimation import summarise
from simcheck.run.exact_search import Line, runs
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from simcheck.run.state import JobState
from simcheck.stats.verdicts import CONFIDENCE

_SECONDS_EACH = 1.0
"""By default, the replicates at one value of the parameter should take this many seconds."""
_LONGEST = 8.0
"""The search ends where the fewest replicates would take more seconds than this."""
_FEWEST, _MOST = 60, 10**6
_BISECTIONS = 10
_DECADES_BELOW = 4
_CLOSE_ENOUGH = 1.05
"""The ratio of two values between which nothing more is simulated."""
_CONFIDENCE_EACH = 1 - (1 - CONFIDENCE) / 10
"""The confidence level at each value simulated.

A value can mislead on one side only, so 20 of them together still have the level `CONFIDENCE`.
"""
_RATES = [10 ** (power / 2) for power in range(-2, 13)]
_SIZES = [2, 3, 5, *(round(10 ** (power / 3)) for power in range(3, 22))]


class _Crossing(NamedTuple):
    """A value of the parameter at which the quantity is estimated to cross the target."""

    value: float
    least: float | None
    """With `most`, the ends of its confidence interval; None where the search found no limit."""
    most: float | None


@dataclass
class Search:
    line: Line
    solve_for: str
    target: float
    max_n: int
    replicates: int | None
    engine: object
    seed: int
    advance: Callable[[str], None]
    timeout: float | None = None

    def __post_init__(self) -> None:
        self._row = 0
        """Which of the values of a user's statistic is being searched."""
        self._found: dict[float, Estimate] = {}
        self._rows_at: dict[float, list[Estimate]] = {}
        self._runner = Runner(Settings())
        self._states: list[JobState] = []

    def plans_of_each_row(self) -> list[Plan]:
        """Search once, or once for each element of a statistic's array, on the same replicates."""
        plans = self.plans()
        for row in range(1, min(map(len, self._rows_at.values()))):
            self._row, self._found = row, {}
            plans += self.plans()
        faults.tell(self._states)
        return plans

    def plans(self) -> list[Plan]:
        grid = self._walk()
        best = max(grid, key=lambda x: self._at(x).estimate)
        unreached = self._plan(best, searched_to=grid[-1])
        plans = []
        for first, last in runs([self._reaches(x) for x in grid]):
            low = self._crossing(grid[first - 1], grid[first]) if first else None
            high = self._crossing(grid[last], grid[last + 1]) if grid[last] != grid[-1] else None
            shown = low or high
            plan = self._plan(best if shown is None else shown.value, searched_to=grid[-1])
            plans.append(
                replace(
                    plan,
                    reachable=True,
                    low=low.value if low else grid[0],
                    high=high.value if high else None,
                    low_from=low.least if low else None,
                    low_to=low.most if low else None,
                    high_from=high.least if high else None,
                    high_to=high.most if high else None,
                )
            )
        return plans or [unreached]

    def _walk(self) -> list[float]:
        """Simulate along the coarse grid, and give the values that were covered.

        It stops where the next is too costly, or where more mutations could not change the answer.
        Less is spent on looking for a second crossing, once the target is reached.
        """
        grid: list[float] = []
        for x in self._grid():
            try:
                job = self._jobs(x)[0]
            except CodeError:
                raise
            except InputError:
                if grid:
                    break
                if self.solve_for != "length" or x >= 1e9:  # a short one may not hold a tract
                    raise
                continue
            if grid and job.work.cost.seconds * _FEWEST > _LONGEST:
                break
            if job.work.seconds > _LONGEST and self._is_above_and_not_falling(grid):
                break
            grid.append(x)
            side, question = self._side(x), job.point.question
            by_mutations = self.solve_for in ("theta", "mutation_rate")
            trend = 0 if question.finite_sites else job.point.quantity.trend(question)
            if by_mutations and side == trend != 0:
                break
        # A value that falls as a rate grows may reach the target only below the grid.
        for _ in range(_DECADES_BELOW if self.solve_for not in ("n", "length") else 0):
            first, *others = (self._at(x).estimate for x in grid)
            if not (self.target > first > max(others, default=-math.inf)):
                break
            grid.insert(0, float(f"{grid[0] / 10:.3g}"))
        return grid

    def _is_above_and_not_falling(self, grid: list[float]) -> bool:
        if len(grid) < 2 or self._side(grid[-1]) <= 0:
            return False
        return self._at(grid[-1]).estimate >= self._at(grid[-2]).ci_low

    def _grid(self) -> Iterator[float]:
        if self.solve_for == "n":
            yield from (n for n in _SIZES if n < self.max_n)
            yield self.max_n
        elif self.solve_for == "length":
            yield from (float(round(10 ** (power / 2))) for power in range(2, 19))
        elif self.solve_for == "rho":
            yield from (float(f"{rate:.3g}") for rate in _RATES)
        else:
            each = self.line(1.0).scenario.theta
            yield from (float(f"{theta / each:.3g}") for theta in _RATES)

    def _jobs(self, x: float) -> list[jobs.Job]:
        point = self.line(x)
        engine = self.engine
        if engine is None and (able := dict(cost.alternatives(None, task := point.task(COUNT)))):
            # On two loci, our own quantities gain too little from an engine with no code for them.
            is_any = point.scenario.is_sequential or point.quantity.functions
            fit = [each for each in able if is_any or each.has_own_code(task)]
            engine = min({next(iter(able)), *fit}, key=lambda each: able[each].seconds).name
        how: dict[str, Any] = {"engine": engine, "method": COUNT.name, "seed": self.seed}
        replicates = self.replicates
        if replicates is None:
            job = jobs.plan(point, replicates=None, timeout=self.timeout, **how)
            seconds = cost.seconds_to_budget(job.task, job.cost)
            replicates = min(max(int(float(f"{_SECONDS_EACH / seconds:.1g}")), _FEWEST), _MOST)
        return jobs.plan_rows(point, replicates=replicates, timeout=self.timeout, **how)

    def _at(self, x: float) -> Estimate:
        if x not in self._rows_at:
            self.advance(f"simulating at {self.solve_for}={x:g}")
            states = self._runner.run(self._jobs(x))
            self._states += states
            self._rows_at[x] = [summarise(state, _CONFIDENCE_EACH) for state in states]
        if self._row >= len(self._rows_at[x]):
            raise InputError(
                f"plan needs a statistic whose length is the same at every {self.solve_for}"
            )
        return self._found.setdefault(x, self._rows_at[x][self._row])

    def _reaches(self, x: float) -> bool:
        return self._at(x).estimate >= self.target

    def _side(self, x: float) -> int:
        """1 if the value at `x` is shown to be above the target, -1 if below, and else 0."""
        found = self._at(x)
        return 1 if found.ci_low >= self.target else -1 if found.ci_high < self.target else 0

    def _crossing(self, left: float, right: float) -> _Crossing:
        """Bisect for the crossing between two values, just one of which reaches the target."""
        rising = self._reaches(right)
        before = -1 if rising else 1
        for _ in range(_BISECTIONS):
            least, most = self._limits(left, right, before)
            inside = sorted(x for x in self._found if (least or left) <= x <= (most or right))
            gaps = [inside[:2], inside[-2:]]  # between those lie only undecided values
            middles = [(b / a, self._between(a, b)) for a, b in gaps if b / a > _CLOSE_ENOUGH]
            untried = [pair for pair in middles if pair[1] not in self._found]
            if not untried:
                break
            self._at(max(untried)[1])
            near = sorted(x for x in self._found if left <= x <= right)
            right = next(x for x in near if self._reaches(x) == rising)
            left = near[near.index(right) - 1]
        return _Crossing(
            self._interpolated(left, right, rising), *self._limits(left, right, before)
        )

    def _limits(self, left: float, right: float, before: int) -> tuple[float | None, float | None]:
        least = [x for x in self._found if x <= left and self._side(x) == before]
        most = [x for x in self._found if x >= right and self._side(x) == -before]
        return max(least, default=None), min(most, default=None)

    def _between(self, left: float, right: float, share: float = 0.5) -> float:
        x = left * (right / left) ** share
        return round(x) if self.solve_for in ("n", "length") else float(f"{x:.3g}")

    def _interpolated(self, left: float, right: float, rising: bool) -> float:
        a, b = self._at(left).estimate, self._at(right).estimate
        if (self.solve_for == "n" and right - left == 1) or math.isnan(a + b):
            return right if rising else left
        return self._between(left, right, (self.target - a) / (b - a))

    def _plan(self, x: float, searched_to: float) -> Plan:
        found = self._at(x)
        return Plan(
            quantity=found.quantity,
            parameters=found.parameters,
            probability=found.estimate,
            target=self.target,
            solve_for=self.solve_for,
            reachable=False,
            low=None,
            high=None,
            searched_to=searched_to,
            ci_low=found.ci_low,
            ci_high=found.ci_high,
            engine=found.engine,
            replicates=found.replicates,
            seed=self.seed,
            index=found.index,
            label=found.label,
        )
