"""What a worker does: simulate one chunk of a job."""

import dataclasses
import itertools
from collections.abc import Iterator

import numpy as np

from simcheck.checks.reference.genealogy import Genealogy
from simcheck.errors import InputError
from simcheck.run.jobs import Job
from simcheck.stats.tally import Tally
from simcheck.support.versions import package_version


def run_chunk(job: Job, index: int, release: str) -> Tally:
    """The tally of chunk `index`. `release` is the caller's, which a remote worker must match."""
    if release != (own := package_version("arg-simcheck")):
        raise InputError(f"a worker has arg-simcheck {own}, not {release}: install one release")
    point, scenario, units = job.point, job.point.scenario, job.layout.units_of(index)
    seeds = scenario.seeds(job.seed, index)
    if job.method == "particle":
        from simcheck.engines.native.engine import run_batches

        sizes = [job.layout.replicates_in(i + 1) - job.layout.replicates_in(i) for i in units]
        return Tally.of(run_batches(scenario, point.question, seeds, sizes))
    if job.engine == "native":
        from simcheck.engines.native.engine import run_replicates

        answers, events = run_replicates(scenario, point.question, job.method, seeds, len(units))
    else:
        found = itertools.islice(_on_msprime(job, seeds), len(units))
        answers, events = np.array(list(found), float).T
    return Tally.of(answers, events if point.quantity.shows_events else None)


def _on_msprime(job: Job, seeds: np.random.SeedSequence) -> Iterator[tuple[float, int]]:
    """Each replicate's answer, and its number of events where that is shown."""
    from simcheck.engines.msprime.draws import draws

    point, scenario, quantity = job.point, job.point.scenario, job.point.quantity
    if job.method == "count":
        for arg in map(Genealogy, draws(scenario, seeds)):
            events = len(arg.graph.events) if quantity.shows_events else 0
            yield quantity.check(arg, point.parameters), events
    else:
        assert quantity.chance is not None
        for arg in map(Genealogy, draws(dataclasses.replace(scenario, theta=0), seeds)):
            yield quantity.chance(arg, point.parameters), 0
