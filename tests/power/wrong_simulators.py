"""Wrong simulators. Each is a patch, to be applied in the process that runs the chunks."""

import dataclasses
from typing import NamedTuple
from unittest import mock

import msprime
import numpy as np

from simcheck.engines.msprime import draws
from simcheck.engines.msprime.big import msprime_seed
from simcheck.engines.msprime.little import Draw
from simcheck.engines.native import chunks

_right_draws, _right_model, _right_mutations = draws.draws, chunks.model_of, msprime.sim_mutations


def _altered(on, change):
    def altered(scenario):
        return dataclasses.replace(scenario, **change(scenario))

    if on == "native":
        return mock.patch.object(chunks, "model_of", lambda s: _right_model(altered(s)))
    return mock.patch.object(draws, "draws", lambda s, *more: _right_draws(altered(s), *more))


def _discrete(ts, **options):
    return _right_mutations(ts, **options | {"discrete_genome": True})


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
    ("the little ARG for the big", "msprime"): Fault(
        _altered("msprime", lambda s: {"model": "little"}), "galled"
    ),
    ("a discrete genome", "msprime"): Fault(
        mock.patch.object(msprime, "sim_mutations", _discrete), "crossover-detectable"
    ),
    ("one seed for ancestry and mutations", "msprime"): Fault(
        mock.patch.object(draws, "draws", _one_seed), "tree-recoverable"
    ),
} | {
    (f"{name} × {factor}", on): Fault(
        _altered(on, lambda s, k=name, f=factor: {k: getattr(s, k) * f}), likeliest
    )
    for on in ("msprime", "native")
    for name, likeliest in (("theta", "supported-fraction"), ("rho", "mean-events"))
    for factor in (1.05, 0.95)
}
