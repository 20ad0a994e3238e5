"""The commands that give a row for each point: exact, estimate and plan."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import simcheck
from simcheck.cli import options
from simcheck.cli.options import stated, text_option, with_parameters
from simcheck.cli.output import EXIT_STATUS, print_rows, read_format, tell
from simcheck.errors import InputError, in_one_line
from simcheck.model.units import PRESETS
from simcheck.report.figures import prepare_picture
from simcheck.report.rows import row
from simcheck.results import Estimate, Exact, Plan


@with_parameters()
def exact(
    quantity: options.QuantityOrGrid = None,
    grid: options.Grid = None,
    format: options.Format = "table",
    plot: options.Plot = None,
    **parameters: Any,
) -> None:
    """Compute a probability or a mean exactly, from its recursion."""
    format = _prepare(format, plot)
    results = simcheck.exact(quantity, grid=grid, progress=True, **stated(**parameters))
    print_rows([row(result) for result in results], format)
    _plot(results, plot)


@options.with_settings
@with_parameters()
def estimate(
    quantity: options.QuantityOrGrid = None,
    grid: options.Grid = None,
    format: options.Format = "table",
    plot: options.Plot = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    method: options.Method = None,
    precision: options.Precision = None,
    confidence: options.Confidence = None,
    *,
    settings: options.Settings,
    simulator: options.Simulator = None,
    command: options.Program = None,
    files: options.Files = None,
    time_scale: options.TimeScale = None,
    timeout: options.Timeout = None,
    allow_code: options.AllowCode = False,
    given: options.Given = None,
    divided_by: options.DividedBy = None,
    distribution: options.Distribution = None,
    extra: options.Extra = None,
    **parameters: Any,
) -> int:
    """Estimate a probability or a mean by simulation, with a confidence interval."""
    format = _prepare(format, plot)
    asked = stated(given=given, divided_by=divided_by, distribution=distribution, extra=extra)
    asked |= stated(
        grid=grid,
        replicates=replicates,
        seed=seed,
        engine=engine,
        method=method,
        precision=precision,
        confidence=confidence,
        simulator=simulator,
        command=command,
        files=files,
        time_scale=time_scale,
        timeout=timeout,
        allow_code=allow_code,
        **parameters,
    )
    results = simcheck.estimate(quantity, **settings, **asked)
    print_rows([row(result) for result in results], format)
    if any(result.ci_method == "bound" for result in results):
        tell(
            "note: where ci_method is bound, the values were too few, too alike or too skewed for "
            "the standard error to be trusted; go by the interval, or use more replicates"
        )
    if any(result.ci_method == "rough" for result in results):
        tell(
            "note: where ci_method is rough, the values were so few or so skewed that the interval "
            "may be too narrow on the side of their tail; use more replicates"
        )
    if any(result.unresolved for result in results):
        tell(
            "note: some searches ran out of steps, which widens the interval; to narrow it, raise "
            "--max-steps"
        )
    if short := [result for result in results if result.precision_reached is False]:
        tell(
            f"the precision was not reached within the budget of {short[0].replicates:,} "
            "replicates: raise --replicates, or try another engine or method"
        )
    _plot(results, plot)
    return EXIT_STATUS["inconclusive"] if short else 0


@with_parameters()
def plan(
    quantity: options.Quantity,
    target: Annotated[str, text_option("The value to reach.", "P")],
    solve_for: Annotated[str, text_option("theta, rho, n, length or mutation-rate.", "NAME")],
    max_n: Annotated[str | None, text_option("Search n up to this (default 1000).", "N")] = None,
    format: options.Format = "table",
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    simulator: options.Simulator = None,
    command: options.Program = None,
    time_scale: options.TimeScale = None,
    timeout: options.Timeout = None,
    **parameters: Any,
) -> None:
    """Find the mutation rate, sequence length or sample sizes that reach a target.

    The answer is exact where there is a recursion, and otherwise simulated, with an interval.
    """
    format = read_format("format", format)
    given = stated(target=target, solve_for=solve_for, max_n=max_n, **parameters)
    given |= stated(replicates=replicates, seed=seed, engine=engine, timeout=timeout)
    given |= stated(simulator=simulator, command=command, time_scale=time_scale)
    plans = simcheck.plan(quantity, progress=True, **given)
    print_rows([row(each) for each in plans], format)
    for each in plans:
        tell(_in_words(each))


def presets(format: options.Format = "table") -> None:
    """List the organisms that --preset knows, with their sources."""
    rows = [{"preset": name, **preset._asdict()} for name, preset in PRESETS.items()]
    print_rows(rows, read_format("format", format))


def _prepare(format: str, plot: Path | None) -> str:
    """Refuse a bad format or picture before any work is spent."""
    if plot is not None:
        prepare_picture(plot)
    return read_format("format", format)


def _plot(results: Sequence[Exact | Estimate], path: Path | None) -> None:
    """Comes last, so that a failure loses only the picture."""
    if path is None:
        return
    try:
        simcheck.plot(results, path)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"cannot draw {path}: {in_one_line(error)}") from None


def _in_words(found: Plan) -> str:
    words = _reached(found)
    row = [found.label, None if found.index is None else f"index {found.index}"]
    return ": ".join(filter(None, [*row, words]))


def _reached(found: Plan) -> str:
    name = found.solve_for
    if not found.reachable:
        close = found.ci_high is not None and found.ci_high >= found.target
        verdict = "was not seen to be reached" if close else "cannot be reached"
        spread = "" if found.ci_high is None else f" (at most {found.ci_high:.3g})"
        return (
            f"{found.target:g} {verdict} for any {name} up to {found.searched_to:.7g}: the "
            f"best is {found.probability:.6g}{spread}, at {name}={found.parameters[name]:.7g}"
        )
    start = f"from {found.low:.7g}{_interval(found.low_from, found.low_to)}"
    if found.high is None:
        end = f"up (searched to {found.searched_to:.7g})"
    else:
        end = f"to {found.high:.7g}{_interval(found.high_from, found.high_to)}"
    return f"{found.target:g} is reached for {name} {start} {end}"


def _interval(least: float | None, most: float | None) -> str:
    ends = [f"{words} {x:.7g}" for words, x in (("at least", least), ("at most", most)) if x]
    return f" (with 99% confidence {' and '.join(ends)})" if ends else ""
