"""Run one chunk of work on the compiled engine."""

import functools
from collections.abc import Sequence

import numpy as np

from simcheck.engines.methods import Method
from simcheck.engines.native import ancestry, particles, replicates
from simcheck.engines.native.arg import NONE, Array, Buffers, Model, allocate, model_of
from simcheck.engines.native.questions import Query
from simcheck.model.scenario import Scenario


def key_of(seeds: np.random.SeedSequence) -> np.uint64:
    return seeds.generate_state(1, np.uint64)[0]


@functools.lru_cache(1)
def split_chances(n: int, rho: float, recombinations: int) -> Array:
    """The table that conditions on a number of events; empty if there is no condition."""
    if recombinations == NONE:
        return np.zeros((0, 0))
    chances = np.zeros((recombinations + 1, n + recombinations + 1))
    ancestry.fill_split_chances(rho, chances, np.zeros(chances.shape[1]))
    return chances


def prepare(scenario: Scenario) -> tuple[Model, Array]:
    model = model_of(scenario)
    return model, split_chances(model.n, model.rho, model.recombinations)


def buffers_for(model: Model, query: Query, events: int) -> Buffers:
    return allocate(model.n, events, query.missing, query.reads_sample_sets)


def more_room(events: int) -> int:
    """The events to allow for next, after an ARG had more than `events`."""
    return 2 * events + 32


def run_replicates(
    scenario: Scenario, query: Query, method: Method, seeds: np.random.SeedSequence, size: int
) -> Array:
    """A row with each replicate's answer, and a row with its number of events."""
    model, chances = prepare(scenario)
    loop = replicates.conditional if method.integrates else replicates.count
    out = np.empty((2, size))
    done, events = 0, max(model.recombinations, 0)
    while done < size:
        buffers = buffers_for(model, query, events)
        done = loop(model, query, chances, buffers, key_of(seeds), out, done)
        events = more_room(events)
    return out


def run_batches(
    scenario: Scenario, query: Query, seeds: np.random.SeedSequence, sizes: Sequence[int]
) -> Array:
    """An independent estimate from each batch of particles."""
    model, chances = prepare(scenario)
    buffers = buffers_for(model, query, max(model.recombinations, 0))
    missing_weight = particles.choose_missing_weight(model, query)
    swarm_of = functools.cache(lambda size: particles.allocate(size, model, buffers))
    keys = seeds.generate_state(2 * len(sizes), np.uint64).reshape(-1, 2)
    estimates = []
    for size, (key, other_key) in zip(sizes, keys, strict=True):
        estimate = particles.run_batch(
            model, query, chances, buffers, swarm_of(size), missing_weight, key
        )
        if model.given_galled:
            estimate *= replicates.draws_per_galled(model, chances, buffers, other_key, size)
        estimates.append(estimate)
    return np.array(estimates)
