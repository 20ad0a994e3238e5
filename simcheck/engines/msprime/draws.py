"""Draw a scenario's ARGs with msprime, and put mutations on them.

msprime cannot condition on the number of recombinations, or on being galled. So we draw ancestries
until one meets the conditions, and only then add its mutations. The ancestries themselves come from
`big` or `little`, according to the model.
"""

import copy
import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np

from simcheck.engines.msprime import little
from simcheck.engines.msprime.big import BigArgs, ChangingBigArgs, msprime_seed
from simcheck.engines.msprime.little import Draw
from simcheck.engines.mutating import mutator
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.engines.task import Task
from simcheck.errors import InputError
from simcheck.measures.reference.graph import Graph
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import CONSTANT, size_history

MAX_REJECTIONS = 10**6
"""A run gives up after so many little ARGs in a row have failed its conditions.

For the big ARG the chance of a condition is known, so a hopeless run is refused before it starts.
"""
_paused: dict[object, tuple[int, Iterator[Draw]]] = {}
"""The stream that this process last left midway, with the number of its next replicate.

msprime can reach a replicate only through those before it, so the next chunk goes on from there.
"""


def draws(scenario: Scenario, seeds: np.random.SeedSequence, full: bool = True) -> Iterator[Draw]:
    """Give an endless stream of mutated ARGs that meet the scenario's conditions.

    With `full`, each has a node for every recombination. Without it, a little ARG is drawn as its
    local trees alone, which is faster. msprime then gives other ancestries for the same `seeds`.
    """
    # Ancestry and mutations need streams of their own: one seed for both would tie the number of
    # mutations to the first waiting time. Spawning changes a SeedSequence, so we spawn from a copy.
    ancestry_rng, mutation_rng = map(np.random.default_rng, copy.copy(seeds).spawn(2))
    mutate = mutator(scenario.theta / 2 / scenario.time_unit)
    is_big = scenario.model == "big"
    for draw in _big(scenario, ancestry_rng) if is_big else _little(scenario, ancestry_rng, full):
        if scenario.theta > 0:
            draw = draw._replace(ts=mutate(draw.ts, msprime_seed(mutation_rng)))
        yield draw


def replicates(task: Task, chunk: Chunk, full: bool) -> Iterator[Replicate]:
    """Wrap each draw as a `Replicate`, on which quantities can be measured.

    A method that integrates the mutations out reads only branch lengths, so it gets no mutations.
    """
    scenario = task.scenario
    if task.method.integrates:
        scenario = dataclasses.replace(scenario, theta=0)
    key, (start, stop) = (
        (scenario, full, str(chunk.seeds)),
        (chunk.numbers.start, chunk.numbers.stop),
    )
    at, stream = _paused.pop(key, (stop, iter(())))
    if at > start:
        at, stream = 0, draws(scenario, chunk.seeds, full)
    for draw in itertools.islice(stream, start - at, stop - at):
        yield Replicate(
            draw.ts,
            scenario.time_unit,
            is_simplified=scenario.has_no_events or not (full or draw.is_always_full),
            loci=scenario.loci,
            events=draw.events,
            ancestral_breakpoints=draw.ancestral_breakpoints,
        )
    _paused.clear()
    if stop < chunk.stream_length:
        _paused[key] = (stop, stream)


def meets_conditions(draw: Draw, scenario: Scenario) -> bool:
    """Whether a draw has the number of recombinations asked for, and is galled if it must be."""
    if scenario.recombinations not in (None, draw.events):
        return False
    if not scenario.given_galled:
        return True
    if scenario.loci == 2:
        return Graph(draw.ts).galled
    from simcheck.measures.compiled.graph import find_level, find_parents

    return find_level(find_parents(draw.ts)) <= 1


def _big(scenario: Scenario, rng: np.random.Generator) -> Iterator[Draw]:
    """Big ARGs with no mutations. One with a wrong number of events is never built."""
    n, rho, epochs = scenario.n, scenario.rho, size_history(scenario)
    assert epochs is not None
    args = BigArgs(n, rho, rng) if epochs == CONSTANT else ChangingBigArgs(n, rho, epochs, rng)
    while True:
        history = args.draw(scenario.recombinations)
        if history is not None:
            draw = Draw(history.tables(scenario).tree_sequence(), history.events)
            if meets_conditions(draw, scenario):
                yield draw


def _little(scenario: Scenario, rng: np.random.Generator, full: bool) -> Iterator[Draw]:
    """Little ARGs with no mutations, rescaled so that the genome is [0, 1)."""
    rejected = 0
    for draw in little.little_args(scenario, msprime_seed(rng), full):
        rejected += 1
        if meets_conditions(draw, scenario):
            rejected = 0
            yield draw._replace(ts=little.on_unit_genome(draw.ts, scenario))
        elif rejected >= MAX_REJECTIONS:
            raise InputError(f"the condition is too rare: {rejected:,} draws in a row missed it")
