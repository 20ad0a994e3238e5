"""How large a walk is, and so how many make a stream. This is frozen: see `streams`."""

import math
from typing import NamedTuple

import numpy as np

from simcheck.engines import limits
from simcheck.engines.streams import power_of_two
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import size_history

_MOST_STEPS = 1e11


class Size(NamedTuple):
    """The mean length of a local tree, the events and sites of a genome, and a walk's effort."""

    length: float
    events: float
    sites: float
    walking: float

    @property
    def stream_length(self) -> int:
        return power_of_two(0.2 / self.walking, 2048)


def size_of(scenario: Scenario) -> Size:
    n, length = scenario.n, _tree_length(scenario)
    events, sites = scenario.rho / 2 * length, scenario.theta / 2 * length
    if not events + sites < _MOST_STEPS:
        raise InputError(
            f"theta={scenario.theta:g} and rho={scenario.rho:g} are too large: a genome would have "
            f"{limits.rough(events + sites)} events and sites, and the limit is {_MOST_STEPS:.0e}"
        )
    slowing = (1 + math.log(n) ** 3 / 300) / 1.3  # paths lengthen, and then outgrow the cache
    walk = 2e-5 + 1.5e-7 * n + (3e-7 * events + 8e-8 * sites) * slowing
    walk += 1e-8 * len(scenario.relative_rates()[0])
    return Size(length, events, sites, walk)


def _tree_length(scenario: Scenario) -> float:
    """Approximate the mean total branch length of a local tree, in coalescent units.

    It takes the number of lineages to fall as smoothly as it does on average.
    """
    epochs = size_history(scenario)
    assert epochs is not None
    n, times = scenario.n, np.append(0, np.geomspace(1e-18, 1e9, 1000))
    starts, sizes, growths = np.array(epochs).T
    at = np.searchsorted(starts, times[:-1], "right") - 1
    growing = np.minimum(growths[at] * (times[:-1] - starts[at]), 100)
    merger_times = np.cumsum(np.diff(times) * np.exp(growing) / sizes[at])
    lineages = n / (n - (n - 1) * np.exp(-merger_times / 2))
    return float(np.diff(times) @ ((lineages - 1) * (1 + 0.6 / lineages)))
