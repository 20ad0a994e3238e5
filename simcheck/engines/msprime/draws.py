"""A scenario's mutated tree sequences: ancestry, conditioning by rejection, then mutations."""

from collections.abc import Iterator

import msprime
import numpy as np
import tskit

from simcheck.checks.reference.graph import Graph
from simcheck.engines.msprime import little
from simcheck.engines.msprime.big import BigArgs, ChangingBigArgs, msprime_seed
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import CONSTANT, size_history

MAX_REJECTIONS = 10**6
"""In a row, for the little ARG, where the chance of a condition is known only roughly."""


def draws(scenario: Scenario, seeds: np.random.SeedSequence) -> Iterator[tskit.TreeSequence]:
    """An endless stream of the ARGs that meet the scenario's conditions."""
    # One seed for both would tie the number of mutations to the first waiting time.
    ancestry_rng, mutation_rng = map(np.random.default_rng, seeds.spawn(2))
    rate = msprime.RateMap.uniform(1, scenario.theta / 2 / scenario.time_unit)
    model = msprime.BinaryMutationModel()
    for ts in (_big if scenario.model == "big" else _little)(scenario, ancestry_rng):
        if scenario.theta > 0:
            ts = msprime.sim_mutations(
                ts,
                rate=rate,
                model=model,
                discrete_genome=False,  # every mutation at a new site
                random_seed=msprime_seed(mutation_rng),
                record_provenance=False,
            )
        yield ts


def meets_conditions(ts: tskit.TreeSequence, scenario: Scenario) -> bool:
    return scenario.recombinations in (None, little.count_events(ts)) and (
        not scenario.given_galled or Graph(ts).galled
    )


def _big(scenario: Scenario, rng: np.random.Generator) -> Iterator[tskit.TreeSequence]:
    n, rho, epochs = scenario.n, scenario.rho, size_history(scenario)
    assert epochs is not None
    args = BigArgs(n, rho, rng) if epochs == CONSTANT else ChangingBigArgs(n, rho, epochs, rng)
    while True:
        history = args.draw(scenario.recombinations)
        if history is not None:
            ts = history.tables(scenario).tree_sequence()
            if meets_conditions(ts, scenario):
                yield ts


def _little(scenario: Scenario, rng: np.random.Generator) -> Iterator[tskit.TreeSequence]:
    rejected = 0
    for ts in little.little_args(scenario, msprime_seed(rng)):
        rejected += 1
        if meets_conditions(ts, scenario):
            rejected = 0
            yield little.on_unit_genome(ts, scenario)
        elif rejected >= MAX_REJECTIONS:
            raise InputError(f"the condition is too rare: {rejected:,} draws in a row missed it")
