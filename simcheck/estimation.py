"""Estimate a quantity by simulation."""

import math
from typing import Any

from simcheck import seeds, values
from simcheck.quantities import points
from simcheck.results import Estimate
from simcheck.run import cost
from simcheck.run.jobs import ENGINES, METHODS, Job
from simcheck.run.runner import run
from simcheck.stats import binomial
from simcheck.stats.verdicts import CONFIDENCE

REPLICATES = 10_000


def estimate(
    quantity: str,
    *,
    replicates: int = REPLICATES,
    seed: int | None = None,
    engine: str = "msprime",
    method: str = "count",
    confidence: float = CONFIDENCE,
    workers: int = 1,
    max_hours: float = cost.MAX_HOURS,
    progress: bool = False,
    **parameters: Any,
) -> list[Estimate]:
    """Simulate `quantity` for each combination of the parameters.

    Any parameter may be a list or a range. The result depends on `seed`, which is drawn and
    reported if it is not given, and not on `workers`. A run that would take more than `max_hours`
    core-hours is refused before it starts.
    """
    seed = seeds.given_or_drawn(seed)
    confidence = values.FRACTION("confidence", confidence)
    engine = values.Word(ENGINES)("engine", engine)
    method = values.Word(METHODS)("method", method)
    replicates = values.Whole(1)("replicates", replicates)
    jobs = [Job(point, engine, method, replicates, seed) for point in points(quantity, parameters)]
    counts = run(jobs, workers=workers, max_hours=max_hours, progress=progress)
    return [summarise(job, count, confidence) for job, count in zip(jobs, counts, strict=True)]


def summarise(job: Job, successes: int, confidence: float) -> Estimate:
    """The estimate that a finished job gives."""
    share = successes / job.replicates
    low, high = binomial.interval(successes, job.replicates, confidence)
    return Estimate(
        quantity=job.point.name,
        parameters=job.point.parameters,
        engine=job.engine,
        method=job.method,
        estimate=share,
        se=math.sqrt(share * (1 - share) / job.replicates),
        ci_low=low,
        ci_high=high,
        confidence=confidence,
        replicates=job.replicates,
        seed=job.seed,
    )
