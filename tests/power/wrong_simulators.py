"""Wrong simulators. Each is a patch, to be applied in the process that runs the chunks."""

import dataclasses
from typing import NamedTuple
from unittest import mock

import msprime
import numpy as np

from simcheck.engines import ENGINES
from simcheck.engines.msprime import draws
from simcheck.engines.msprime.big import msprime_seed
from simcheck.engines.msprime.little import Draw
from simcheck.engines.sampler import Sampler

_right_draws, _right_mutations = draws.draws, msprime.sim_mutations


def _altered(on, change):
    """An engine that draws another scenario than the one that it is given."""
    right_run = Sampler.run

    def run(self, tasks, *more):
        changes = change(tasks[0].scenario) if self.name == on else {}
        scenario = dataclasses.replace(tasks[0].scenario, **changes)
        return right_run(self, [dataclasses.replace(t, scenario=scenario) for t in tasks], *more)

    return mock.patch.object(Sampler, "run", run)


def _big_where_it_fits(scenario):
    return {"model": "big"} if scenario.loci == 2 and scenario.rho <= 3 else {}


def _discrete(ts, **options):
    """Mutations share the few sites. The measures refuse that, so each keeps only its first."""
    tables = _right_mutations(ts, **options | {"discrete_genome": True}).dump_tables()
    tables.mutations.keep_rows(np.diff(tables.mutations.site, prepend=-1) > 0)
    return tables.tree_sequence()


def _one_seed(scenario, seeds, full):
    """The usual first script: for each tree, the same seed goes to both calls."""
    if scenario.rho > 0:
        yield from _right_draws(scenario, seeds, full)
    rng = np.random.default_rng(seeds)
    while True:
        seed = msprime_seed(rng)
        ts = msprime.sim_ancestry(scenario.n, ploidy=1, population_size=1, random_seed=seed)
        mutated = msprime.sim_mutations(
            ts, rate=scenario.theta / 2, discrete_genome=False, random_seed=seed
        )
        yield Draw(mutated, events=0)


class Fault(NamedTuple):
    patch: object
    likeliest: str
    """The quantity whose checks are tried first, which only saves time."""


FAULTS = {
    ("a discrete genome", "msprime"): Fault(
        mock.patch.object(msprime, "sim_mutations", _discrete), "crossover-detectable"
    ),
    ("one seed for ancestry and mutations", "msprime"): Fault(
        mock.patch.object(draws, "draws", _one_seed), "tree-recoverable"
    ),
} | {
    (name, on): Fault(_altered(on, change), likeliest)
    for on in ENGINES
    for name, change, likeliest in (
        (
            "the little ARG for the big",
            lambda s: {"model": "little"} if s.model == "big" else {},
            "galled",
        ),
        ("the big ARG for the little", _big_where_it_fits, "galled"),
        (
            "growth in units of 4N generations",
            lambda s: {"growth": s.growth and s.growth / 2},
            "tree-recoverable",
        ),
        (
            "the SMC for the SMC′",
            lambda s: {"model": s.model.removesuffix("-prime")},
            "topology-changes",
        ),
        ("theta × 1.05", lambda s: {"theta": s.theta * 1.05}, "supported-fraction"),
        ("theta × 0.95", lambda s: {"theta": s.theta * 0.95}, "supported-fraction"),
        ("rho × 1.05", lambda s: {"rho": s.rho * 1.05}, "mean-events"),
        ("rho × 0.95", lambda s: {"rho": s.rho * 0.95}, "mean-events"),
    )
}
