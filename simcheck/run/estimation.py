"""Estimate a quantity by simulation."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from simcheck.engines.external.options import read_simulator
from simcheck.errors import InputError
from simcheck.model.parameters import Parameters
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.grid import Source, wanted_points
from simcheck.report.rows import Rows
from simcheck.results import Estimate
from simcheck.run import advice, cost, distributions, faults, jobs
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from simcheck.run.state import JobState
from simcheck.stats.evidence import Evidence
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import values
from simcheck.support.functions import Function


@lists_parameters()
def estimate(
    quantity: str | Function | None = None,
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
    simulator: str | Function | None = None,
    command: str | None = None,
    files: Source | Sequence[Source] | None = None,
    time_scale: float | None = None,
    timeout: float | None = None,
    allow_code: bool = False,
    given: str | Function | None = None,
    divided_by: str | Function | None = None,
    distribution: bool | None = None,
    extra: Mapping[str, Any] | None = None,
    **parameters: Unpack[Parameters],
) -> list[Estimate]:
    """Estimate `quantity` by simulation, for each combination of the parameters.

    Any parameter may be a list or a range. The result is a list with an `Estimate` for each
    combination, or for each number if your statistic gives several. It prints as a table.

    Args:
        quantity: The name of one of ours, or your own statistic. That is a function whose arguments
            name `ts`, `arg`, or `genotypes` and `positions`, and any parameters, and which gives a
            bool, a number, a 1-D array, or a dict of those.
        grid: A CSV file with a row for each combination. It may have a `quantity` column.
        replicates: The number of ARGs to keep, or of particles; 10,000 by default.
        precision: Stop at this relative standard error. `replicates` is then the budget, by default
            up to about one core-hour for each combination.
        seed: The random seed, which is drawn and reported if not given. The result does not depend
            on where the run is done.
        engine: `msprime` or `native`. The default is msprime, except for the particle method.
        method: `count` adds mutations to each ARG and looks. `conditional` integrates them out,
            which needs fewer replicates. `particle` resamples many genealogies as they grow, which
            reaches tiny probabilities. The last two serve only some quantities.
        confidence: The level of the confidence interval.
        workers: The number of processes to use on this machine.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        client: An open `dask.distributed.Client`, to use in place of local processes.
        checkpoint: A file that keeps the progress, so that the same call can go on after being
            stopped.
        max_hours: A run of more core-hours than this is refused before it starts.
        progress: Say how long a long run should take, and show a bar if stderr is a terminal.
        simulator: A function of the parameters and `seed` that returns a tree sequence, to use in
            place of an engine. Like a statistic, it may be named as `FILE.py:NAME`.
        command: A program that prints ms output, to use in place of an engine. `{n}`, `{seed}` and
            so on are filled in.
        files: Replicates that were drawn already, as tskit files or ms output, to use in place of
            an engine.
        time_scale: The simulator's units of time in one coalescent unit: 1, or 0.5 for ms output.
        timeout: The seconds that your code may take over one replicate; 60 by default.
        allow_code: Let `grid` name statistics, whose code is then run.
        given: A second function, like a statistic, that gives True or False. Only the replicates
            for which it is true are measured, and `replicates` counts those.
        divided_by: A second statistic. The estimate is then the ratio of the two means.
        distribution: Ask about the statistic's whole distribution, and not its mean. There is
            then a row for the chance of each `value`, or if those are many, for each `quantile`.
        extra: Parameters of your own, such as `{"alpha": [1.2, 1.5]}`. Each goes to whichever of
            your functions, or your command, names it.
    """
    runner = Runner(Settings(workers, scheduler, client, checkpoint, max_hours, progress))
    seed = runner.seed(seed)
    confidence = values.FRACTION("confidence", confidence)
    precision = None if precision is None else values.FRACTION("precision", precision)
    sources = {"simulator": simulator, "command": command, "files": files}
    own = read_simulator({**parameters, **sources, "engine": engine, "time_scale": time_scale})
    defaults = own.arguments.defaults if own else None
    options = {
        "given": given,
        "divided_by": divided_by,
        "distribution": distribution,
        "extra": extra,
    }
    wanted = wanted_points(quantity, grid, parameters, defaults, allow_code, options)
    if precision and any(point.quantity.asks_distribution for point in wanted):
        raise InputError("a distribution has no one estimate to take a precision: give replicates")
    advice.note_inputs(wanted)
    advice.note_models(wanted, parameters)
    planned = [
        job
        for point in wanted
        for job in jobs.plan_rows(
            point,
            engine=own or engine,
            timeout=timeout,
            method=method,
            replicates=replicates,
            seed=seed,
            precision=precision,
            seconds_allowed=runner.settings.max_hours * 3600 / len(wanted),
        )
    ]
    for job in planned:
        jobs.refuse_unused_extra(job)
    jobs.refuse_reused_files(planned)
    if progress and engine is None and not any(job.user_code for job in planned):
        advice.note_faster_engine(planned)
    states = runner.run(planned, forecast=progress)
    faults.tell(states)
    return Rows(row for state in states for row in _rows(state, confidence))


def _rows(state: JobState, confidence: float) -> list[Estimate]:
    whole, seen = summarise(state, confidence), state.tally.histogram
    return [whole] if seen is None else distributions.rows(whole, seen)


def summarise(state: JobState, confidence: float, evidence: Evidence | None = None) -> Estimate:
    """The estimate that a finished job gives, from its own evidence unless other is given."""
    job, evidence = state.job, evidence or state.evidence
    low, high = evidence.interval(confidence)
    return Estimate(
        quantity=job.point.name,
        parameters=job.point.shown,
        engine=job.sampler.name,
        method=job.method.name,
        estimate=evidence.estimate,
        se=evidence.se,
        ci_low=low,
        ci_high=high,
        confidence=confidence,
        replicates=state.replicates,
        seed=job.given_seed,
        ci_method=evidence.ci_method,
        precision_reached=None if job.precision is None else state.precise,
        mean_events=state.mean_events,
        unresolved=state.tally.unresolved or None,
        given_rate=state.replicates / state.drawn if state.drawn else None,
        **job.point.named_options,
    )
