"""A scenario's mutated tree sequences: ancestry, conditioning by rejection, then mutations."""

import copy
import dataclasses
from collections.abc import Iterator

import numpy as np
import tskit

from simcheck.checks.reference.graph import Graph
from simcheck.engines.msprime import little
from simcheck.engines.msprime.big import BigArgs, ChangingBigArgs, msprime_seed
from simcheck.engines.msprime.little import Draw
from simcheck.engines.mutating import mutator
from simcheck.engines.protocol import Task
from simcheck.engines.replicate import Replicate
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import CONSTANT, size_history

MAX_REJECTIONS = 10**6
"""In a row, for the little ARG, where the chance of a condition is known only roughly."""
_MOST_PLAIN_NODES = 200
"""With two loci, compiled checks would save under a millisecond an ARG up to here."""


def draws(scenario: Scenario, seeds: np.random.SeedSequence, full: bool = True) -> Iterator[Draw]:
    """An endless stream of the ARGs that meet the scenario's conditions.

    Unless `full`, a little ARG is its local trees alone, and another for the same `seeds`.
    """
    # One seed for both would tie the number of mutations to the first waiting time. Spawning
    # changes a sequence, hence the copy.
    ancestry_rng, mutation_rng = map(np.random.default_rng, copy.copy(seeds).spawn(2))
    mutate = mutator(scenario.theta / 2 / scenario.time_unit)
    is_big = scenario.model == "big"
    for draw in _big(scenario, ancestry_rng) if is_big else _little(scenario, ancestry_rng, full):
        if scenario.theta > 0:
            draw = draw._replace(ts=mutate(draw.ts, msprime_seed(mutation_rng)))
        yield draw


def replicates(task: Task, seeds: np.random.SeedSequence, full: bool) -> Iterator[Replicate]:
    """The draws as the checks take them. A method that integrates mutations out needs none."""
    scenario = task.scenario
    if task.method.integrates:
        scenario = dataclasses.replace(scenario, theta=0)
    for draw in draws(scenario, seeds, full):
        yield Replicate(
            draw.ts,
            scenario.time_unit,
            is_full=(full or draw.is_always_full) and not scenario.has_no_events,
            is_tiny=scenario.loci == 2 and draw.ts.num_nodes <= _MOST_PLAIN_NODES,
            events=draw.events,
            ancestral_breakpoints=draw.ancestral_breakpoints,
        )


def labelled(ts: tskit.TreeSequence, scenario: Scenario) -> tskit.TreeSequence:
    """`ts` with its unit of time named, for those who keep it. The checks have no need of that."""
    if scenario.demography is not None:
        return ts
    tables = ts.dump_tables()
    tables.time_units = "coalescent units"
    return tables.tree_sequence()


def meets_conditions(draw: Draw, scenario: Scenario) -> bool:
    if scenario.recombinations not in (None, draw.events):
        return False
    if not scenario.given_galled:
        return True
    if scenario.loci == 2:
        return Graph(draw.ts).galled
    from simcheck.checks.compiled.graph import find_level, find_parents

    return find_level(find_parents(draw.ts)) <= 1


def _big(scenario: Scenario, rng: np.random.Generator) -> Iterator[Draw]:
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
    rejected = 0
    for draw in little.little_args(scenario, msprime_seed(rng), full):
        rejected += 1
        if meets_conditions(draw, scenario):
            rejected = 0
            yield draw._replace(ts=little.on_unit_genome(draw.ts, scenario))
        elif rejected >= MAX_REJECTIONS:
            raise InputError(f"the condition is too rare: {rejected:,} draws in a row missed it")
