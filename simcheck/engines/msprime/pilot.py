"""Draw a few genealogies, to learn what no formula gives: a tree's size, and a condition's chance.

The seed is fixed and nothing is timed, so every run of a scenario has the same streams.
"""

import dataclasses
import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from simcheck.engines.msprime import little
from simcheck.engines.msprime.draws import meets_conditions
from simcheck.model.samples import Samples
from simcheck.model.scenario import Scenario

_ENOUGH_KEPT = 20
_MOST_NODES = 200_000
_LARGEST_DRAWN = 130_000
"""A larger sample's tree is forecast from a smaller one's. Its streams are of length 1 anyway."""
_SUBSAMPLE = 16_000


class MeanTree(NamedTuple):
    """A local tree's mean total length and height, in coalescent units, and its mean migrations."""

    length: float
    height: float
    migrations: float


class Pilot(NamedTuple):
    """How many trial draws met the scenario's conditions, and how many were made."""

    kept: int
    draws: int


def mean_tree(scenario: Scenario) -> MeanTree:
    return _mean_tree(dataclasses.replace(scenario, theta=0.0, rho=0.0, gamma=0.0, rate_map=None))


@functools.lru_cache(64)
def _mean_tree(scenario: Scenario) -> MeanTree:
    if scenario.n > _LARGEST_DRAWN:
        return _from_subsample(scenario)
    count = max(2, min(30, 30_000 // scenario.n))
    found = []
    for draw in itertools.islice(little.little_args(scenario, seed=1, full=False), count):
        times = np.array([draw.ts.first().total_branch_length, draw.ts.max_root_time])
        found.append([*times / scenario.time_unit, draw.migrations])
    return MeanTree(*np.mean(found, axis=0).tolist())


def _from_subsample(scenario: Scenario) -> MeanTree:
    """Forecast the tree of a sample that would take long to draw.

    More genomes leave a tree's height as it is. Four times as many add the same length each time at
    a constant size, and up to four times more than the last time under growth.
    """
    smaller = dataclasses.replace(scenario, n=_SUBSAMPLE)
    if scenario.samples is not None:
        share = _SUBSAMPLE / scenario.n
        samples = Samples(tuple((x, math.ceil(k * share)) for x, k in scenario.samples.counts))
        smaller = dataclasses.replace(scenario, n=samples.total, samples=samples)
    found = []
    for draw in itertools.islice(little.little_args(smaller, seed=1, full=False), 2):
        nested = [draw.ts.simplify(draw.ts.samples()[::step]) for step in (16, 4, 1)]
        times = [*(ts.first().total_branch_length for ts in nested), draw.ts.max_root_time]
        found.append([*np.array(times) / scenario.time_unit, draw.migrations])
    sixteenth, quarter, whole, height, migrations = np.mean(found, axis=0).tolist()
    ratio = min(max((whole - quarter) / (quarter - sixteenth), 1.001), 4)
    steps = math.log(scenario.n / smaller.n, 4)
    length = whole + (whole - quarter) * ratio * (ratio**steps - 1) / (ratio - 1)
    return MeanTree(length, height, migrations * length / whole)


@functools.lru_cache(64)
def pilot(scenario: Scenario) -> Pilot:
    kept = draws = nodes = 0
    for draw in little.little_args(scenario, seed=1):
        kept += meets_conditions(draw, scenario)
        draws += 1
        nodes += 50 + draw.ts.num_nodes
        if kept >= _ENOUGH_KEPT or nodes >= _MOST_NODES:
            break
    return Pilot(kept, draws)
