"""Simulators as a user would write them: a right one, and others with one fault each."""

import functools

import msprime
import numpy as np

SCRM = "scrm {n} {replicates} -t {theta} -r {rho} 1000000 -T -p 12 -seed {seed}"
MSPMS = "mspms {n} {replicates} -t {theta} -r {rho} 1000000 -T -seeds {seed} 1 2"


def one(n, theta, rho, seed):
    """A call for each replicate, as most people write it."""
    [ts] = many(n, theta, rho, seed, 1)
    return ts


def many(n, theta, rho, seed, replicates, *, scale=(1, 1, 1), growth_rate=0, kind=None):
    """`scale` multiplies theta, rho and time."""
    rng, (of_theta, of_rho, of_time) = np.random.default_rng(seed), scale
    demography = msprime.Demography.isolated_model([of_time], growth_rate=[growth_rate])
    for ts in msprime.sim_ancestry(
        n,
        ploidy=1,
        demography=demography,
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=rho * of_rho / 2 / of_time,
        model=kind,
        random_seed=rng.integers(1, 2**31),
        num_replicates=replicates,
        record_provenance=False,
    ):
        if theta:
            rate, own_seed = theta * of_theta / 2 / of_time, rng.integers(1, 2**31)
            ts = msprime.sim_mutations(
                ts, rate, discrete_genome=False, random_seed=own_seed, record_provenance=False
            )
        yield ts


def blind_to_lengths(n, theta, rho, seed, replicates):
    """The right number of mutations, each moved to any branch of its tree."""
    rng = np.random.default_rng([seed, 1])
    for ts in many(n, theta, rho, seed, replicates):
        tables = ts.dump_tables()
        nodes = [
            node
            for tree in ts.trees()
            for node in rng.choice(tree.preorder()[1:], tree.num_sites).tolist()
        ]
        tables.mutations.node = np.array(nodes, np.int32)
        tables.mutations.time = ts.nodes_time[nodes]
        yield tables.tree_sequence()


WRONG = {
    "theta × 1.03": (functools.partial(many, scale=(1.03, 1, 1)), "θ is about"),
    "theta × 0.97": (functools.partial(many, scale=(0.97, 1, 1)), "θ is about"),
    "rho × 1.1": (functools.partial(many, scale=(1, 1.1, 1)), "ρ is about"),
    "rho × 0.9": (functools.partial(many, scale=(1, 0.9, 1)), "ρ is about"),
    "time × 2": (functools.partial(many, scale=(1, 1, 2)), "multiply --time-scale by 2"),
    "growth 0.5": (functools.partial(many, growth_rate=0.5), "as under growth"),
    "the SMC": (functools.partial(many, kind="smc"), "it draws the SMC,"),
    "the SMC′": (functools.partial(many, kind="smc_prime"), "it draws the SMC′,"),
    "mutations blind to branch lengths": (blind_to_lengths, "fall on branches by their length"),
}
"""Each with words that the report must have."""


SCRM_MODELS = f"{SCRM} {{ms_demography}} {{ms_ancient}}"
MSPMS_MODELS = f"{MSPMS} {{ms_demography}} {{ms_conversion}}"


def any_model(n, rho, seed, growth=0, demography=None, samples=None, gamma=0, mean_tract=None):
    """The function that the manual gives for the suite `models`."""
    if demography is None:
        history = msprime.Demography.isolated_model([1], growth_rate=[growth])
    else:
        history = msprime.Demography.from_demes(demography)
    return _ancestry(samples or n, history, rho, gamma, mean_tract, seed)


def _ancestry(samples, history, rho, gamma, mean_tract, seed):
    return msprime.sim_ancestry(
        samples,
        ploidy=1,
        demography=history,
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=rho / 2,
        gene_conversion_rate=gamma / 2 if gamma else None,
        gene_conversion_tract_length=mean_tract,
        random_seed=seed,
        record_provenance=False,
    )


def wrong_model(
    fault, n, rho, seed, growth=0, demography=None, samples=None, gamma=0, mean_tract=None
):
    """`any_model`, with one of the faults of `WRONG_MODELS`."""
    if demography is None:
        history = msprime.Demography.isolated_model([1], growth_rate=[growth])
    else:
        history = msprime.Demography.from_demes(demography)
    if fault == "growth 20% low":
        for population in history.populations:
            population.growth_rate *= 0.8
    elif fault == "migration reversed":
        history.migration_matrix = history.migration_matrix.T.copy()
    elif fault == "migration goes on after a join" and history.migration_matrix.any():
        history.events = []  # a mass migration, unlike a split, leaves the rates as they were
        for deme in demography.demes:
            for ancestor in deme.ancestors:
                history.add_mass_migration(
                    deme.start_time, source=deme.name, dest=ancestor, proportion=1
                )
    elif fault == "conversion 30% low":
        gamma *= 0.7
    elif fault == "tracts 27% long" and gamma:
        mean_tract *= 1.27
    return _ancestry(samples or n, history, rho, gamma, mean_tract, seed)


WRONG_MODELS = {
    "growth 20% low": "growth: its rate is about",
    "migration reversed": "one-way migration: it runs the wrong way",
    "migration goes on after a join": "split with migration: does migration go on",
    "conversion 30% low": "gene conversion: its rate is about",
    "tracts 27% long": "gene conversion: the mean length of its tracts is about",
}
"""Each with words that the report must have."""
