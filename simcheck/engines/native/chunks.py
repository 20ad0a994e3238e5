"""Run one chunk of work on the compiled engine."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from simcheck.engines import limits
from simcheck.engines.native import particles, replicates
from simcheck.engines.native.ancestry import way_to_draw
from simcheck.engines.native.arg import NONE, Array, Buffers, allocate
from simcheck.engines.native.model import Model, model_of
from simcheck.engines.native.questions import Loop, Query
from simcheck.engines.native.randomness import key_of
from simcheck.engines.streams import Chunk
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario


def growing_buffers(model: Model, missing: int = 0, with_sets: bool = False) -> Iterator[Buffers]:
    """Ever larger buffers, to be tried in turn until the ARGs fit.

    The big ARG at a constant size has a known mean, so it is refused beforehand or not at all.

    Any other ARG is refused here, if it turns out to have too many recombinations.
    """
    events = max(model.recombinations, 0)
    is_foreseen = model.recombinations != NONE or (model.constant_size and not model.little)
    while True:
        yield allocate(model.n, events, missing, with_sets)
        if events >= limits.MAX_EVENTS and not is_foreseen:
            raise InputError(
                f"rho={model.rho:g} is too large: an ARG at n={model.n} had more than "
                f"{limits.MAX_EVENTS:.0e} events, which is the limit"
            )
        events = 2 * events + 32


def run_replicates(scenario: Scenario, query: Query, loop: Loop, chunk: Chunk) -> Array:
    """Draw and measure a chunk's replicates, and give a column for each.

    Row 0 has the value. Row 1 has the number of recombinations, or for a question about pairs of
    sites the number of all pairs.
    """
    model, key = model_of(scenario), key_of(chunk.seeds)
    answer_each = replicates.answering(way_to_draw(model), replicates.ANSWERS[loop])
    out = np.empty((len(chunk.numbers), 2))
    done, larger = 0, growing_buffers(model, query.missing, query.reads_sample_sets)
    while done < len(out):
        done += answer_each(model, query, next(larger), key, out[done:], chunk.numbers[done])
    return out.T.copy()


def run_batches(scenario: Scenario, query: Query, chunk: Chunk) -> Array:
    """Run the particle method, and give an independent estimate from each batch of a stream."""
    model = model_of(scenario)
    buffers = next(growing_buffers(model, query.missing, query.reads_sample_sets))
    missing_weight = particles.choose_missing_weight(model, query)
    swarm_of = functools.cache(lambda size: particles.allocate(size, model, buffers))
    sizes = chunk.batches or [1] * len(chunk.numbers)
    keys = chunk.seeds.generate_state(2 * len(sizes), np.uint64).reshape(-1, 2)
    estimates = []
    for size, (key, other_key) in zip(sizes, keys, strict=True):
        estimate = particles.run_batch(model, query, buffers, swarm_of(size), missing_weight, key)
        estimates.append(estimate * _draws_per_kept(model, buffers, other_key, size))
    return np.array(estimates)


def _draws_per_kept(model: Model, buffers: Buffers, key: np.uint64, wanted: int) -> float:
    """Find the factor that makes the particles' estimate conditional on the draw being kept.

    Particles follow the guide, and estimate the chance that a draw is both kept and recoverable.
    This is an unbiased estimate of 1 / P(a steered draw is kept), from drawing until `wanted` are.
    """
    guide_is_exact = model.constant_size or model.recombinations == NONE
    if guide_is_exact and not model.given_galled:
        return 1.0
    draws, *_ = replicates.sizing_up(way_to_draw(model))(model, buffers, key, wanted, math.inf)
    were_steered = guide_is_exact or model.steered
    return draws / wanted * (1.0 if were_steered else math.exp(model.guide.log_mass))
