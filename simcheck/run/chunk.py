"""What a worker does: simulate one chunk of a job."""

import dataclasses
import itertools

import numpy as np

from simcheck.checks.genealogy import Genealogy
from simcheck.errors import InputError
from simcheck.run.jobs import Job
from simcheck.stats.tally import Tally
from simcheck.versions import package_version


def run_chunk(job: Job, index: int, release: str) -> Tally:
    """The tally of chunk `index`. `release` is the caller's, which a remote worker must match."""
    if release != (own := package_version("arg-simcheck")):
        raise InputError(f"a worker has arg-simcheck {own}, not {release}: install one release")
    point, scenario, units = job.point, job.point.scenario, job.layout.units_of(index)
    seeds = scenario.seeds(job.seed, index)
    if job.engine == "msprime":
        return Tally.of(_on_msprime(job, seeds, len(units)))
    from simcheck.native import engine

    if job.method == "particle":
        sizes = [job.layout.replicates_in(i + 1) - job.layout.replicates_in(i) for i in units]
        return Tally.of(engine.run_batches(scenario, point.question, seeds, sizes))
    answers, _ = engine.run_replicates(scenario, point.question, job.method, seeds, len(units))
    return Tally.of(answers)


def _on_msprime(job: Job, seeds: np.random.SeedSequence, size: int) -> np.ndarray:
    from simcheck.simulate.draws import draws

    point, scenario = job.point, job.point.scenario
    if job.method == "count":
        args = map(Genealogy, itertools.islice(draws(scenario, seeds), size))
        return np.array([point.quantity.check(arg, point.parameters) for arg in args], float)
    from simcheck.native.transfer import integrate_tree_sequence

    unmutated = itertools.islice(draws(dataclasses.replace(scenario, theta=0), seeds), size)
    question = point.question
    return np.array([integrate_tree_sequence(ts, scenario, question) for ts in unmutated])
