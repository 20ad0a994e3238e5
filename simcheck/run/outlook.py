"""What the recursions say of an ARG's size. This is frozen: see `engines.streams`."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import analytic
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import CONSTANT, Epochs, size_history


@dataclass(frozen=True)
class BigArgOutlook:
    """The `Outlook` of a scenario. It is exact for a constant population size, and else rough."""

    scenario: Scenario

    @property
    def rho(self) -> float:
        """The rate that would give about as many events at a constant size."""
        epochs = size_history(self.scenario) or CONSTANT
        return (self.scenario.rho + self.scenario.gamma) * _typical_size(epochs, self.scenario.n)

    def mean_events(self) -> float:
        events = math.inf if self.rho > 690 else self._solve(analytic.mean_recombinations)
        n, rho, growth = self.scenario.n, self.scenario.rho, self.scenario.growth
        if growth:  # lineages can only pile up until the size has shrunk
            lineages, time = math.log(n) + rho, math.log1p(10 * growth * (1 + rho)) / growth
            return min(events, (n + lineages) * rho / 2 * time)
        return events

    def chance_of_count(self) -> float:
        return self._solve(analytic.recombination_count, self.scenario.recombinations)

    def chance_galled(self) -> float:
        return self._solve(analytic.galled, self.scenario.recombinations)

    def _solve(self, recursion: Callable[..., Any], *more: Any) -> float:
        try:
            return _solved(recursion, self.scenario.n, self.rho, *more)
        except analytic.InputError as error:
            raise InputError(str(error)) from None


@functools.lru_cache(64)
def _solved(recursion: Callable[..., Any], *arguments: Any) -> float:
    return float(recursion(*arguments))


def _typical_size(epochs: Epochs, n: int) -> float:
    """Estimate the population size that n lineages typically meet as they coalesce.

    It is a mean over the coalescences, weighted by the number of lineages, with each waiting time
    set to its expectation.
    """
    if epochs == CONSTANT:
        return 1.0
    lineages = np.unique(np.geomspace(2, max(n, 3), 40).round())
    merger_times = 1 / (lineages - 1) + 1 / lineages - 2 / (max(n, 3) + 1)
    sizes = [_size_after(epochs, time) for time in merger_times]
    return float(np.average(sizes, weights=np.gradient(np.log(lineages))))


def _size_after(epochs: Epochs, merger_time: float) -> float:
    """The size once the integral of 1 / size has reached `merger_time`."""
    from scipy import special

    for epoch, later in itertools.pairwise(epochs):
        span = later.start - epoch.start
        whole = span * special.exprel(epoch.growth * span) / epoch.size
        if whole > merger_time:
            break
        merger_time -= whole
    else:
        epoch = epochs[-1]
    return epoch.size / (1 + epoch.growth * epoch.size * merger_time)
