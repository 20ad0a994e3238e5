"""Estimate a quantity by simulation."""

import os
from typing import Any, Unpack

from simcheck.model.parameters import Parameters
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.grid import Source, wanted_points
from simcheck.report.rows import Rows
from simcheck.results import Estimate
from simcheck.run import cost, jobs
from simcheck.run.runner import Runner
from simcheck.run.state import JobState
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import values


@lists_parameters()
def estimate(
    quantity: str | None = None,
    *,
    grid: Source | None = None,
    replicates: int | None = None,
    precision: float | None = None,
    seed: int | None = None,
    engine: str | None = None,
    method: str = "count",
    confidence: float = CONFIDENCE,
    workers: int = 1,
    scheduler: str | None = None,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    max_hours: float = cost.MAX_HOURS,
    progress: bool = False,
    **parameters: Unpack[Parameters],
) -> list[Estimate]:
    """Simulate `quantity` for each combination of the parameters, which may be lists or ranges.

    Args:
        grid: A CSV file with a row for each point. It may have a `quantity` column.
        replicates: The ARGs to keep, or the particles; 10,000 by default.
        precision: Stop at this relative standard error. `replicates` is then the budget, by default
            up to about one core-hour for each point.
        seed: Drawn and reported if not given. The result does not depend on where the run is done.
        engine: `msprime` or `native`. The default is msprime, except for the particle method.
        method: `count`, `conditional` or `particle`.
        confidence: The level of the interval.
        workers: Local processes.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        client: The same, as an open `dask.distributed.Client`.
        checkpoint: A file that keeps the progress, and from which the same call goes on.
        max_hours: A run of more core-hours than this is refused before it starts.
        progress: Say how long a long run should take, and show a bar if stderr is a terminal.
    """
    runner = Runner(
        workers=workers,
        scheduler=scheduler,
        client=client,
        checkpoint=checkpoint,
        max_hours=max_hours,
        progress=progress,
    )
    seed = runner.seed(seed)
    confidence = values.FRACTION("confidence", confidence)
    precision = None if precision is None else values.FRACTION("precision", precision)
    wanted = wanted_points(quantity, grid, parameters)
    planned = [
        jobs.plan(
            point,
            engine=engine,
            method=method,
            replicates=replicates,
            seed=seed,
            precision=precision,
            seconds_allowed=runner.max_hours * 3600 / len(wanted),
        )
        for point in wanted
    ]
    return Rows(summarise(state, confidence) for state in runner.run(planned, forecast=progress))


def summarise(state: JobState, confidence: float) -> Estimate:
    """The estimate that a finished job gives."""
    job, evidence = state.job, state.evidence
    low, high = evidence.interval(confidence)
    return Estimate(
        quantity=job.point.name,
        parameters=job.point.shown,
        engine=job.engine.name,
        method=job.method.name,
        estimate=evidence.estimate,
        se=evidence.se,
        ci_low=low,
        ci_high=high,
        confidence=confidence,
        replicates=state.replicates,
        seed=job.seed,
        ci_method=evidence.ci_method,
        precision_reached=None if job.precision is None else state.precise,
        mean_events=state.mean_events,
    )
