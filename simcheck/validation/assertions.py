"""An assertion for test suites."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from simcheck.model.parameters import Parameters
from simcheck.model.signatures import lists_parameters
from simcheck.report import summary
from simcheck.results import Report
from simcheck.run.advice import WOULD_SETTLE
from simcheck.support import text
from simcheck.support.functions import Function, names_code
from simcheck.validation.api import validate
from simcheck.validation.blocks import refuse_two_claims


@lists_parameters()
def assert_agrees(
    quantity: str | Function,
    expected: Any = None,
    *,
    seed: int = 1,
    workers: int = 1,
    replicates: int | None = None,
    engine: str | None = None,
    method: str | None = None,
    margin: float | None = None,
    simulator: str | Function | None = None,
    command: str | None = None,
    files: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None = None,
    time_scale: float | None = None,
    against: str | None = None,
    timeout: float | None = None,
    tolerance: float | str | None = None,
    at_least: float | Sequence[float] | None = None,
    at_most: float | Sequence[float] | None = None,
    given: str | Function | None = None,
    divided_by: str | Function | None = None,
    distribution: bool | None = None,
    extra: Mapping[str, Any] | None = None,
    **check: Unpack[Parameters],
) -> Report:
    """For use in tests: simulate, and raise AssertionError unless every verdict is `agree`.

    There is a check for each combination of the parameters. An inconclusive check fails too, since
    it has shown nothing. The error gives the numbers. If all agree, the `Report` is returned,
    whose `agrees_within` says how closely.

    Args:
        quantity: The name of one of ours, or your own statistic, as in `estimate`.
        expected: A number, a function of the parameters, or None for our own recursion. For a
            statistic that gives an array, it may be a number for each element, and for one that
            gives a dict, a dict with the same keys.
        seed: The random seed. It is fixed by default, so that a test always gives the same result.
        workers: As in `estimate`.
        replicates: The number of ARGs for each check; by default 10,000, or all that `files` hold.
        engine: As in `estimate`.
        method: As in `estimate`.
        margin: How far from the expected value the confidence interval may reach, as a share of
            that value, or of min(p, 1 - p) for a probability p; 0.2 by default.
        simulator: As in `estimate`.
        command: As in `estimate`.
        files: As in `estimate`.
        time_scale: As in `estimate`.
        against: One of our engines, whose draws are compared with these when there is no formula to
            give as `expected`.
        timeout: As in `estimate`.
        tolerance: The share, such as 0.05 or "5%", by which the truth may differ from the expected
            value. The confidence interval must then lie within that, in place of the margin.
        at_least: The least that the true value may be, in place of an expected value. For a
            statistic that gives an array, it may be a number for each element.
        at_most: The most that it may be.
        given: As in `estimate`.
        divided_by: As in `estimate`.
        distribution: Test the statistic's whole distribution. `expected` is then the chances of 0,
            1, 2, ..., or anything with a `cdf`, or a function that gives either. `margin` (0.05)
            and `tolerance` bound the largest gap between the cumulative distributions.
        extra: As in `estimate`.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    replaces_ours = callable(expected) and isinstance(quantity, str) and not names_code(quantity)
    functions: Any = {quantity: expected} if replaces_ours else None
    table: dict[str, Any] = {
        "quantity": quantity,
        "expected": None if functions else expected,
        **check,
    }
    table |= {"replicates": replicates, "engine": engine, "method": method, "margin": margin}
    table |= {"simulator": simulator, "command": command, "files": files}
    table |= {"time_scale": time_scale, "against": against, "timeout": timeout}
    table |= {"tolerance": tolerance, "at_least": at_least, "at_most": at_most}
    table |= {
        "given": given,
        "divided_by": divided_by,
        "distribution": distribution,
        "extra": extra,
    }
    refuse_two_claims(table | {"expected": expected})
    report = validate({"seed": seed, "check": [table]}, recursions=functions, workers=workers)
    lines = [
        f"{found.verdict}: {found.id}: expected {summary.claim(found)}, simulated "
        f"{text.number(found.estimate)}, {summary.interval_name(report)} "
        f"{summary.interval(found)} from {found.replicates:,} replicates; {summary.outcome(found)}"
        for found in summary.problems(report)
    ]
    if lines:
        lines += [note for note in report.notes if note.startswith(WOULD_SETTLE)]
        raise AssertionError("\n".join([f"{summary.headline(report)} Seed {seed}.", *lines]))
    return report
