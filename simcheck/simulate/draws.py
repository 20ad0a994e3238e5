"""A scenario's mutated tree sequences: ancestry, conditioning by rejection, then mutations."""

from collections.abc import Iterator

import msprime
import numpy as np
import tskit

from simcheck.checks.graph import Graph
from simcheck.scenario import Scenario
from simcheck.simulate.big import BigArgs, msprime_seed


def draws(scenario: Scenario, seeds: np.random.SeedSequence) -> Iterator[tskit.TreeSequence]:
    """An endless stream of the ARGs that meet the scenario's conditions."""
    # One seed for both would tie the number of mutations to the first waiting time.
    ancestry_rng, mutation_rng = map(np.random.default_rng, seeds.spawn(2))
    rate = msprime.RateMap.uniform(1, scenario.theta / 2)
    model = msprime.BinaryMutationModel()
    for ts in _ancestries(scenario, ancestry_rng):
        if scenario.given_galled and not Graph(ts).galled:
            continue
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


def _ancestries(scenario: Scenario, rng: np.random.Generator) -> Iterator[tskit.TreeSequence]:
    args = BigArgs(scenario.n, scenario.rho, rng)
    while True:
        history = args.draw(scenario.recombinations)
        if history is not None:
            yield history.tables(scenario).tree_sequence()
