"""An assertion for test suites."""

from typing import Unpack

from simcheck.model.parameters import Parameters
from simcheck.model.signatures import lists_parameters
from simcheck.report import summary
from simcheck.results import Report
from simcheck.support import text
from simcheck.validation.api import validate
from simcheck.validation.expectations import Function


@lists_parameters()
def assert_agrees(
    quantity: str,
    expected: float | Function | None = None,
    *,
    seed: int = 1,
    workers: int = 1,
    replicates: int | None = None,
    engine: str | None = None,
    method: str | None = None,
    margin: float | None = None,
    **check: Unpack[Parameters],
) -> Report:
    """Simulate, and raise AssertionError, with the numbers, unless every verdict is `agree`.

    `expected` is a number, a function of the parameters, or None for our own recursion. The other
    keywords are those of a suite's check.
    An inconclusive check fails too, since it has shown nothing.
    """
    __tracebackhide__ = True  # pytest then points at the caller
    functions = {quantity: expected} if callable(expected) else None
    table = {"quantity": quantity, "expected": None if callable(expected) else expected, **check}
    settings = {"replicates": replicates, "engine": engine, "method": method, "margin": margin}
    table |= {name: value for name, value in settings.items() if value is not None}
    report = validate({"seed": seed, "check": [table]}, recursions=functions, workers=workers)
    lines = [
        f"{found.verdict}: {found.id}: expected {text.number(found.expected)}, simulated "
        f"{text.number(found.estimate)}, {summary.interval_name(report)} "
        f"{text.interval(found.ci_low, found.ci_high)} from {found.replicates:,} replicates; "
        f"{summary.reason(found)}"
        for found in summary.problems(report)
    ]
    if lines:
        raise AssertionError("\n".join([f"{summary.headline(report)} Seed {seed}.", *lines]))
    return report
