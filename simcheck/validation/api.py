"""Run a suite: simulate each check, and hold it against its expected value."""

import functools
import logging
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from simcheck.errors import CodeError, InputError, located
from simcheck.report.write import write_report
from simcheck.results import Report
from simcheck.run import advice, cost, faults, jobs
from simcheck.run.jobs import Job
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from simcheck.stats import verdicts
from simcheck.stats.looks import Claim
from simcheck.stats.verdicts import ALPHA
from simcheck.support.files import prepare_folder
from simcheck.support.functions import Function
from simcheck.support.progress import spinner
from simcheck.support.versions import versions
from simcheck.validation.blocks import Block
from simcheck.validation.curves import curves, curves_of_formulas, time_allowed
from simcheck.validation.expectations import Expectations, claim_of_gap, claims
from simcheck.validation.judging import Planned, judge
from simcheck.validation.suite import MAX_CHECKS, Suite, SuiteSource, load

PathLike = str | os.PathLike[str]

_THEORY = ("simcheck.validation.suites.theory:", "simcheck.validation.suites.pairs:")


class Unwritten(InputError):
    """A finished run whose files could not all be written. Its `report` is whole."""

    report: Report


def validate(
    suite: SuiteSource = None,
    *,
    out: str | os.PathLike[str] | None = None,
    seed: int | None = None,
    recursions: Mapping[Any, Function] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    max_hours: float = cost.MAX_HOURS,
    progress: bool = False,
    engine: str | None = None,
    simulator: str | Function | None = None,
    command: str | None = None,
    files: PathLike | Sequence[PathLike] | None = None,
    time_scale: float | None = None,
    against: str | None = None,
    timeout: float | None = None,
    allow_code: bool = False,
    tolerance: float | str | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    effort: float | None = None,
    given: str | Function | None = None,
    divided_by: str | Function | None = None,
    distribution: bool | None = None,
    extra: Mapping[str, Any] | None = None,
) -> Report:
    """Run a suite of checks, which compare simulations with expected values, and give a `Report`.

    Args:
        suite: The path of a TOML suite or of a stored report, a mapping with a suite's keys, or the
            name of a built-in suite: `quick`, `default` (or None), `ci`, `nightly`, `coalescent`,
            `smc-prime` or `models`.
        out: A folder, which gets report.json, report.md, junit.xml and report.html.
        seed: A random seed to use in place of the suite's own.
        recursions: Your own functions by quantity, to test in place of our recursions. Each is
            called for one point at a time, by keyword, with the parameters that it names. A
            built-in suite is then cut down to the checks that they can answer.
        workers: As in `estimate`.
        scheduler: As in `estimate`.
        client: As in `estimate`.
        checkpoint: As in `estimate`.
        max_hours: As in `estimate`.
        progress: Show a progress bar, if stderr is a terminal.
        engine: The engine that draws every check, in place of what the suite says.
        simulator: Your own function, as in `estimate`, to draw every check. A built-in suite is
            then cut down to the checks that it can serve.
        command: A program that prints ms output, as in `estimate`, which is used like `simulator`.
        files: Replicates that were drawn already, as in `estimate`, to use for every check. They
            need a suite of your own.
        time_scale: As in `estimate`.
        against: One of our engines. Each check is then compared with that engine's draws, in place
            of an expected value.
        timeout: As in `estimate`.
        allow_code: Let a suite's file or grid name code or a command, which is then run. Without
            this, such a file is refused.
        tolerance: The share, such as 0.05 or "5%", by which the truth may differ from each expected
            value. It suits a simulator or a formula that is only meant to come close.
        at_least: The least that each check's true value may be, in place of an expected value.
        at_most: The most that it may be.
        effort: Multiply every check's replicates by this: less than 1 for a slow simulator, and
            more for a sharper answer.
        given: As in `estimate`, for every check.
        divided_by: As in `estimate`, for every check.
        distribution: As in `estimate`, for every check.
        extra: As in `estimate`, for every check.
    """
    expectations = Expectations(recursions)
    overrides: dict[str, Any] = {
        "engine": engine,
        "simulator": simulator,
        "command": command,
        "files": files,
    }
    overrides |= {"time_scale": time_scale, "against": against, "timeout": timeout}
    overrides |= {"tolerance": tolerance, "at_least": at_least, "at_most": at_most}
    overrides |= {"effort": effort}
    overrides |= {
        "given": given,
        "divided_by": divided_by,
        "distribution": distribution,
        "extra": extra,
    }
    loaded = expectations.narrow(load(suite, overrides, allow_code))
    advice.note_inputs(point for block in loaded.blocks for point in block.points)
    runner = Runner(Settings(workers, scheduler, client, checkpoint, max_hours, progress))
    seed = runner.seed(loaded.seed if seed is None else seed)
    with spinner("working out the expected values", progress):
        loaded, plan = _plan(loaded, expectations, seed)
    notes = _left_out(loaded)
    if out is not None:
        prepare_folder(Path(out))
    checks, states = judge(plan, runner, loaded.built_in)
    notes += faults.tell(states)
    notes += _second_looks_not_taken(runner)
    notes += advice.note_native_would_settle(
        (planned.job, check.replicates_needed)
        for planned, check in zip(plan, checks, strict=True)
        if check.replicates_needed and planned.reference is None
    )
    if _tests_a_simulator(loaded):
        from simcheck.validation.diagnosis import diagnose

        notes += diagnose(checks)
    ours = [planned for planned in plan if not planned.job.point.quantity.functions]
    ours_ids = {planned.id for planned in ours}
    seconds = sum(planned.job.cost.seconds * planned.job.replicates for planned in ours)
    solve_curves = functools.partial(
        curves,
        [(planned.id, planned.job.point) for planned in ours],
        time_allowed(seconds, runner.settings.max_hours),
        curves_of_formulas([x for x in checks if x.id not in ours_ids and x.wrong is None]),
    )
    verdict = verdicts.worst(check.verdict for check in checks)
    shown = [check.agrees_within for check in checks if check.agrees_within is not None]
    report = Report(
        verdict=verdict,
        checks=checks,
        seed=seed,
        alpha=ALPHA,
        suite={"seed": seed, **loaded.document},
        versions=versions(),
        curves=cast(Any, solve_curves),
        other_code=runner.other_code,
        notes=notes,
        agrees_within=max(shown) if shown and verdict == "agree" else None,
        left_out=[{"quantity": name, "cause": cause} for name, cause in loaded.left_out],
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


def _tests_a_simulator(suite: Suite) -> bool:
    """Whether the suite's statistics are all the built-in ones that test a simulator.

    This goes by their names, so it also recognises a stored report of such a suite.
    """
    named = [block.table["quantity"] for block in suite.blocks if block.quantity.statistic]
    return bool(named) and all(name.startswith(_THEORY) for name in named)


def _plan(suite: Suite, expectations: Expectations, seed: int) -> tuple[Suite, list[Planned]]:
    """Plan every check.

    Also give the suite without built-in checks that a simulator cannot serve.
    """
    plan: list[Planned] = []
    served, left_out = [], list(suite.left_out)
    seen: Counter[str] = Counter()
    for block in suite.blocks:
        with located(block.place):
            try:
                rows = _rows(block, expectations, seed)
            except InputError as error:
                if not (suite.built_in and block.simulator) or isinstance(error, CodeError):
                    raise
                left_out.append((block.points[0].name, str(error)))
                continue
            if len(plan) + len(rows) > MAX_CHECKS:
                raise InputError(f"the suite has more than {MAX_CHECKS:,} checks, the limit")
        served.append(block)
        for job, claim, reference in rows:
            name = job.id + (f" against={block.against}" if block.against else "")
            seen[name] += 1
            repeat = f" #{seen[name]}" if seen[name] > 1 else ""
            source = expectations.source(block)
            plan.append(Planned(name + repeat, block.name, claim, source, job, reference))
    if not plan:
        raise InputError(f"the simulator can serve no check of the suite: {left_out[0][1]}")
    jobs.refuse_reused_files([planned.job for planned in plan])
    return replace(suite, blocks=served, left_out=left_out), plan


def _rows(
    block: Block, expectations: Expectations, seed: int
) -> list[tuple[Job, Claim, Job | None]]:
    """Each job of a block, with its claim and any reference run."""
    how: dict[str, Any] = {"replicates": block.replicates, "timeout": block.timeout}
    drawn_by = {"engine": block.simulator or block.engine, "method": block.method, "seed": seed}
    found: list[tuple[Job, Claim, Job | None]] = []
    if block.against is None:
        for point, value in zip(block.points, expectations.of(block), strict=True):
            planned = jobs.plan_rows(point, **drawn_by, **how)
            jobs.refuse_unused_extra(planned[0], expectations.formula(block))
            stated = claims(block, value, [job.point for job in planned])
            found += [(job, claim, None) for job, claim in zip(planned, stated, strict=True)]
        return found
    claim = Claim(tolerance=block.tolerance, margin=block.margin)
    claim = claim_of_gap(block) if block.quantity.asks_distribution else claim
    for point in block.points:
        # With the same seed, an engine that is set against itself would draw the same ARGs.
        reference, *_ = jobs.plan_rows(
            point, engine=block.against, method="count", seed=seed + jobs.REFERENCE_SEEDS, **how
        )
        keeps = block.method == "count" and point.quantity.kind not in ("share", "ratio")
        keeps = keeps and not (block.tolerance or block.quantity.asks_distribution)
        for job in jobs.plan_rows(point, **drawn_by, **how):
            jobs.refuse_unused_extra(job)
            other = replace(reference, point=job.point, keeps_values=keeps)
            found.append((replace(job, keeps_values=keeps), claim, other))
    return found


def _second_looks_not_taken(runner: Runner) -> list[str]:
    budget = runner.settings.max_hours
    if runner.hours <= budget:
        return []
    note = (
        f"no second look was taken at the suspect checks: with it the run would take "
        f"{runner.hours:.2g} core-hours, and max-hours is {budget:g}"
    )
    logging.getLogger("simcheck").warning("%s", note)
    return [note]


def _left_out(suite: Suite) -> list[str]:
    """Say now, and in the report, which built-in checks a simulator cannot serve."""
    by_cause: dict[str, list[str]] = {}
    for quantity, cause in suite.left_out:
        by_cause.setdefault(cause.removeprefix(quantity).strip(), []).append(quantity)
    notes = [f"left out {', '.join(dict.fromkeys(x))}: {cause}" for cause, x in by_cause.items()]
    for note in notes:
        logging.getLogger("simcheck").warning("%s", note)
    return notes
