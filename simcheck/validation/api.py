"""Run a suite: simulate each check, and hold it against its expected value."""

import functools
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from simcheck.errors import InputError, located
from simcheck.report.write import write_report
from simcheck.results import Check, Report
from simcheck.run import cost, jobs
from simcheck.run.estimation import summarise
from simcheck.run.jobs import Job
from simcheck.run.runner import Runner
from simcheck.run.state import JobState
from simcheck.stats import verdicts
from simcheck.stats.verdicts import ALPHA, CONFIDENCE, POWER
from simcheck.support import files
from simcheck.support.progress import spinner
from simcheck.support.versions import versions
from simcheck.validation.curves import curves, time_allowed
from simcheck.validation.expectations import Expectations, Function
from simcheck.validation.suite import Block, SuiteSource, load


class Unwritten(InputError):
    """A finished run whose files could not all be written. Its `report` is whole."""

    report: Report


@dataclass(frozen=True)
class _Planned:
    """A check that has yet to be simulated."""

    id: str
    block: Block
    job: Job
    expected: float
    source: str


def validate(
    suite: SuiteSource = None,
    *,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    recursions: Mapping[str, Function] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    max_hours: float = cost.MAX_HOURS,
    progress: bool = False,
) -> Report:
    """Run a suite and give its report, which is also written to the folder `out` if one is named.

    `suite` is the path of a TOML suite or of a stored report, a mapping with a suite's keys, or the
    name of a built-in suite: `default` (or None), `ci` or `nightly`. `seed` overrides its own.

    `recursions` maps quantities to your own functions, to test in place of ours. Each is called for
    one point at a time, by keyword, with the parameters that it names. A built-in suite is then cut
    down to the checks that they can answer. The rest is as in `estimate`.
    """
    expectations = Expectations(recursions)
    loaded = expectations.narrow(load(suite))
    runner = Runner(
        workers=workers,
        scheduler=scheduler,
        client=client,
        checkpoint=checkpoint,
        max_hours=max_hours,
        progress=progress,
    )
    seed = runner.seed(loaded.seed if seed is None else seed)
    with spinner("working out the expected values", progress):
        plan = _plan(loaded.blocks, expectations, seed)
    if out is not None:
        files.prepare_folder(Path(out))
    checks = _judge(plan, runner.run([planned.job for planned in plan]))
    solve_curves = functools.partial(
        curves,
        [(planned.id, planned.job.point) for planned in plan],
        time_allowed(sum(planned.job.work.seconds for planned in plan), runner.max_hours),
    )
    report = Report(
        verdict=verdicts.worst(check.verdict for check in checks),
        checks=checks,
        seed=seed,
        alpha=ALPHA,
        suite={"seed": seed, **loaded.document},
        versions=versions(),
        curves=cast(Any, solve_curves),
        other_code=runner.other_code,
    )
    if out is not None:
        with spinner("writing the report", progress):
            _write(report, Path(out))
    return report


def _write(report: Report, folder: Path) -> None:
    try:
        write_report(report, folder)
    except InputError as error:
        unwritten = Unwritten(str(error))
        unwritten.report = report
        raise unwritten from None


def _plan(blocks: list[Block], expectations: Expectations, seed: int) -> list[_Planned]:
    plan = []
    seen: Counter[str] = Counter()
    for block in blocks:
        with located(block.place):
            for point, value in zip(block.points, expectations.of(block), strict=True):
                job = jobs.plan(
                    point,
                    engine=block.engine,
                    method=block.method,
                    replicates=block.replicates,
                    seed=seed,
                )
                seen[job.id] += 1
                repeat = f" #{seen[job.id]}" if seen[job.id] > 1 else ""
                plan.append(
                    _Planned(job.id + repeat, block, job, value, expectations.source(block))
                )
    return plan


def _judge(plan: list[_Planned], states: list[JobState]) -> list[Check]:
    p_values = [state.evidence.p_value(p.expected) for p, state in zip(plan, states, strict=True)]
    strictest = ALPHA / len(plan)  # Holm's first step
    checks = []
    for planned, state, p_value, adjusted in zip(
        plan, states, p_values, verdicts.holm(p_values), strict=True
    ):
        found, expected = summarise(state, CONFIDENCE), planned.expected
        evidence = state.evidence
        limited = planned.job.point.quantity.kind != "mean"
        margin = verdicts.margin(expected, planned.block.margin, limited)
        verdict = verdicts.verdict(adjusted, (found.ci_low, found.ci_high), expected, margin)
        needed = None
        if verdict == "inconclusive":
            needed = evidence.replicates_to_settle(
                found.replicates, expected, margin, strictest, CONFIDENCE
            )
        checks.append(
            Check(
                **vars(found),
                id=planned.id,
                name=planned.block.name,
                expected=expected,
                expected_from=planned.source,
                margin=margin,
                p_value=p_value,
                adjusted_p_value=adjusted,
                verdict=verdict,
                replicates_needed=needed,
                detectable_error=evidence.detectable_error(expected, strictest, POWER),
            )
        )
    return checks
