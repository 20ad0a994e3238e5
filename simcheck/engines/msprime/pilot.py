"""Size up a little ARG by drawing a few, since no formula gives its size or its conditions' chance.

The seed is fixed and nothing is timed, so every run of a scenario is cut up in the same way.
"""

import dataclasses
import functools
import itertools
from typing import NamedTuple

from simcheck.engines.msprime import little
from simcheck.engines.msprime.draws import meets_conditions
from simcheck.model.scenario import Scenario

_ENOUGH_KEPT = 20
_MOST_NODES = 200_000


class Pilot(NamedTuple):
    events: float
    """In one draw, on average."""
    trees: float
    kept: int
    draws: int


@functools.lru_cache(64)
def tree_length(scenario: Scenario) -> float:
    """The mean total length of a local tree, in coalescent units."""
    trees = little.little_args(dataclasses.replace(scenario, rho=0.0, gamma=0.0), seed=1)
    total = sum(draw.ts.first().total_branch_length for draw in itertools.islice(trees, 5))
    return total / 5 / scenario.time_unit


@functools.lru_cache(64)
def pilot(scenario: Scenario) -> Pilot:
    events = trees = kept = draws = nodes = 0
    for draw in little.little_args(scenario, seed=1):
        events += draw.events
        trees += draw.ts.num_trees
        kept += meets_conditions(draw, scenario)
        draws += 1
        nodes += 50 + draw.ts.num_nodes
        if kept >= _ENOUGH_KEPT or nodes >= _MOST_NODES:
            break
    return Pilot(events / draws, trees / draws, kept, draws)
