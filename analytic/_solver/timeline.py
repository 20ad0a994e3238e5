"""Solve under a changing size, by steps in time.

Cut the past into steps, each of one size, and let each last an exponential time with the right
mean. The end of a step is then one more move, to the same state in the next older step, and a step
is solved like a constant size: by adding non-negative terms, however fast any rate is. This is the
implicit Euler method. Its error is a power series in the length of the steps, so the logarithms
from ever shorter steps are extrapolated to length zero.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import InputError, show_count
from analytic._population import PopulationSize
from analytic._solver.limits import MAX_STATES
from analytic._solver.results import Probabilities

Steps = NDArray[np.float64]
"""A row for each step, oldest first: its size, and the rate at which it ends.

Rates are in units of the rate at which a pair coalesces. The oldest step never ends.
"""

_TOLERANCE = 1e-7  # on the logarithm
_TOLERANCE_OF_ANY_CHAIN = 3e-10
_POINTS = 9  # the results that one extrapolation goes through
_MOST_STEPS = 5_000_000  # in one round, which is one solve with one length of step
_WIDENING = 2.0  # the factor by which one panel raises the distance from an epoch's end
_LOG_SIZE_CHANGE = 1.0  # the most that the size's logarithm changes over one panel
# Endless growth is followed for this many pairwise coalescence times, and as many again for each
# recombination to come. A pair of lineages outlasts it with probability e^-200.
_HORIZON = 200.0
_FAR_SMALLER = 1e-30  # a factor on the size that stands for all the growth not yet followed
_SMALLEST_SIZE = 1e-250
_SHORTEST_PANEL = 1e-200


class Panel(NamedTuple):
    """A stretch of one epoch that is cut into equal steps."""

    duration: float
    middle_size: float
    growth_rate: float


class Timeline:
    """Cuts a population's history into steps, and solves a recursion over them.

    Each epoch is cut into panels, which are shortest at its ends, where values move fastest.

    Args:
        population: The history; None for a constant size of 1.
        lineages: About the most lineages at any time.
        other_rates: θ + ρ.
        recombinations: The number of recombinations that have to happen.
        lingering_rho: ρ, if recombinations can keep the process going for about e^ρ units of time.
        slowest: For a user's chain, its lowest rate of coalescence. Nothing is then assumed of how
            long the chain lasts, or of which rates matter.
    """

    def __init__(
        self,
        population: PopulationSize | None,
        lineages: float,
        other_rates: float,
        *,
        recombinations: int = 0,
        lingering_rho: float = 0,
        slowest: float | None = None,
    ) -> None:
        self._lineages, self._other_rates = lineages, other_rates
        self._any_chain = slowest is not None
        epochs = population.epochs if population else [(0.0, 1.0, 0.0)]
        self._panels: list[Panel] = []
        for (start, size, growth_rate), (end, _, _) in pairwise(epochs):
            half = (end - start) / 2
            end_size = size * math.exp(-growth_rate * (end - start))
            self._panels += self._widening_panels(size, growth_rate, half)
            for panel in reversed(list(self._widening_panels(end_size, -growth_rate, half))):
                self._panels.append(panel._replace(growth_rate=growth_rate))
        _, self._oldest_size, growth_rate = epochs[-1]
        self._older_panels: Iterator[Panel] | None = None
        if growth_rate > 0:
            self._older_panels = self._widening_panels(self._oldest_size, growth_rate, math.inf)
            self._follow_growth(_HORIZON * (1 + recombinations) / (slowest or 1), lingering_rho)

    def planned_steps(self, awaited: int = 0) -> int:
        """Estimate how many steps in time a solve will take, so that its work can be checked.

        The more recombinations and mutations a state can await at once, the more steeply its value
        depends on the size, and the shorter the steps must be.
        """
        return max(1, len(self._panels) * (60 + 10 * awaited))

    def solve(self, values_after: Callable[[Steps], Probabilities], states: int) -> Probabilities:
        """Solve with ever shorter steps, and extrapolate to steps of length zero.

        `values_after` solves the recursion over given steps. Each step has `states` states.
        """
        if not self._panels:
            return values_after(self._steps(1))
        if self._any_chain and self._older_panels:
            self._extend_growth(values_after)
        tolerance = _TOLERANCE_OF_ANY_CHAIN if self._any_chain else _TOLERANCE
        cuts: list[int] = []
        logs: list[NDArray[np.float64]] = []
        limits: list[NDArray[np.float64]] = []
        while not _converged(limits, tolerance):
            cuts.append(_cuts_in_round(len(cuts)))
            self._check_round(cuts, states)
            logs.append(values_after(self._steps(cuts[-1])).logs())
            limits.append(_extrapolated(cuts[-_POINTS:], logs[-_POINTS:]))
        return Probabilities.from_logs(limits[-1])

    def _widening_panels(self, size: float, growth_rate: float, length: float) -> Iterator[Panel]:
        """Cover `length` units of time with ever longer panels, from a moment with this size."""
        coalescing, others = self._lineages / size, self._other_rates
        if not self._any_chain:  # in our own, what is far faster than coalescence is instant
            others = min(others, 1000 * coalescing)
        shortest = max(2 / (self._lineages * (coalescing + others)), _SHORTEST_PANEL)
        longest = _LOG_SIZE_CHANGE / abs(growth_rate) if growth_rate else math.inf
        start = 0.0
        while start < length:
            end = min(length, start + min(longest, max(shortest, start * (_WIDENING - 1))))
            yield Panel(end - start, size * math.exp(-growth_rate * (start + end) / 2), growth_rate)
            start = end

    def _follow_growth(self, horizon: float, lingering_rho: float) -> None:
        """Add panels of the last epoch, until they cover `horizon` pairwise coalescence times."""
        elapsed = 0.0
        while elapsed <= horizon:
            duration, size, _ = self._add_older_panel()
            elapsed += duration / size * math.exp(-lingering_rho * size)

    def _extend_growth(self, values_after: Callable[[Steps], Probabilities]) -> None:
        """Add panels of the last epoch, until the size before them makes no difference.

        A chain can wait for a migration or a mutation long after any pair would have coalesced.
        """
        added = 4
        while True:
            steps = self._steps(2)
            held = values_after(steps).logs()
            steps[0, 0] *= _FAR_SMALLER
            shrunk = values_after(steps).logs()
            if np.allclose(held, shrunk, rtol=1e-14, atol=_TOLERANCE_OF_ANY_CHAIN):
                return
            for _ in range(added):
                self._add_older_panel()
            added += added // 2

    def _add_older_panel(self) -> Panel:
        assert self._older_panels is not None
        self._panels.append(panel := next(self._older_panels))
        self._oldest_size = panel.middle_size * math.exp(-panel.growth_rate * panel.duration / 2)
        if self._oldest_size < _SMALLEST_SIZE:
            raise InputError(
                f"the value still depends on the size when that has shrunk to {_SMALLEST_SIZE:g}; "
                "end the growth with a last epoch of constant size"
            )
        return panel

    def _steps(self, cuts: int) -> Steps:
        """Cut each panel into this many steps."""
        duration, middle_size, growth_rate = np.reshape(self._panels, (-1, 3)).T[:, :, np.newaxis]
        from_middle = duration * ((np.arange(cuts) + 0.5) / cuts - 0.5)
        with np.errstate(under="ignore"):
            sizes = middle_size * np.exp(-growth_rate * from_middle)
        steps = np.column_stack([sizes.ravel(), (sizes * cuts / duration).ravel()])
        return np.vstack([(self._oldest_size, 0.0), steps[::-1]])

    def _check_round(self, cuts: list[int], states: int) -> None:
        """Refuse to go on if one more round of shorter steps would pass the limits."""
        steps = len(self._panels) * sum(cuts)
        if steps * states > MAX_STATES or len(self._panels) * cuts[-1] > _MOST_STEPS:
            advice = "make the chain smaller" if self._any_chain else "lower n"
            raise InputError(
                f"under this size the value needs over {show_count(steps)} steps in time of "
                f"{show_count(states)} states each, past the limit; {advice} or soften the changes"
            )


def _cuts_in_round(index: int) -> int:
    """Give the number of steps in each panel for this round: 2, 3, 4, 6, 8, 12, ..."""
    doublings, odd = divmod(index, 2)
    return (3 if odd else 2) * 2**doublings


def _extrapolated(cuts: list[int], logs: list[NDArray[np.float64]]) -> NDArray[np.float64]:
    """The value at 0 of the polynomial in 1/cuts through these logarithms."""
    weights = [math.prod(own / (own - other) for other in cuts if other != own) for own in cuts]
    possible = np.isfinite(logs[-1])
    limit = logs[-1].copy()
    limit[possible] += weights @ (np.array(logs)[:, possible] - limit[possible])
    return limit


def _converged(limits: list[NDArray[np.float64]], tolerance: float) -> bool:
    """Whether the extrapolations have converged. Three must agree, as two can do so by chance."""
    if len(limits) < 4:
        return False
    last_two = np.allclose(limits[-1], limits[-2], rtol=0, atol=tolerance)
    return last_two and np.allclose(limits[-2], limits[-3], rtol=0, atol=10 * tolerance)
