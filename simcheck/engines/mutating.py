"""Add infinite-sites mutations to a genealogy, whoever drew it."""

from collections.abc import Callable

import msprime
import tskit


def mutator(rate: float) -> Callable[..., tskit.TreeSequence]:
    """A function that takes a genealogy on [0, 1) and a seed, and adds mutations at this rate."""
    rate_map, model = msprime.RateMap.uniform(1, rate), msprime.BinaryMutationModel()

    def mutate(ts: tskit.TreeSequence, seed: int) -> tskit.TreeSequence:
        return msprime.sim_mutations(
            ts,
            rate=rate_map,
            model=model,
            discrete_genome=False,  # every mutation at a new site
            random_seed=seed,
            record_provenance=False,
        )

    return mutate
