"""The commands that end in a verdict: validate and diff."""

from pathlib import Path
from typing import Annotated, Any

import typer

import simcheck
from simcheck.cli import options
from simcheck.cli.options import stated, text_option
from simcheck.cli.output import EXIT_STATUS, emit, print_rows, read_format, tell
from simcheck.errors import InputError
from simcheck.report import changes, summary
from simcheck.report.rows import check_row, row
from simcheck.results import Diff, Report
from simcheck.support.files import write_texts
from simcheck.support.values import Word

REGRESSION = EXIT_STATUS["disagree"]


def _claim(help: str, metavar: str) -> Any:
    return text_option(help, metavar, "What every check claims")


@options.with_settings
def validate(
    suite: Annotated[
        Path | None,
        typer.Argument(
            help="A TOML suite, a report.json to repeat, or a built-in suite: quick (under a "
            "minute), default (if none is named), ci, nightly, coalescent, smc-prime or models.",
            metavar="SUITE",
        ),
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder for the reports.", metavar="DIR")] = Path(
        "validation_reports"
    ),
    baseline: Annotated[Path | None, text_option("A report.json to compare with.", "FILE")] = None,
    grid: Annotated[Path | None, text_option("Check each row of this CSV file.", "FILE")] = None,
    format: options.Format = "table",
    seed: options.Seed = None,
    *,
    settings: options.Settings,
    engine: Annotated[
        str | None, text_option("Draw every check with msprime or native.", "NAME", "Simulation")
    ] = None,
    simulator: options.Simulator = None,
    command: options.Program = None,
    files: options.Files = None,
    time_scale: options.TimeScale = None,
    timeout: options.Timeout = None,
    against: Annotated[
        str | None,
        text_option(
            "Compare with draws of msprime or native, in place of expected values.",
            "ENGINE",
            "Your own simulator and code",
        ),
    ] = None,
    allow_code: options.AllowCode = False,
    tolerance: Annotated[
        str | None, _claim("Let the truth differ from each expected value by this share.", "SHARE")
    ] = None,
    at_least: Annotated[
        str | None, _claim("The least that the truth may be, in place of expected values.", "X")
    ] = None,
    at_most: Annotated[str | None, _claim("The most that it may be.", "X")] = None,
    effort: options.Effort = None,
    given: options.Given = None,
    divided_by: options.DividedBy = None,
    distribution: options.Distribution = None,
    extra: options.Extra = None,
) -> int:
    """Test our recursions, or your own formulas, against simulation, and write a report."""
    from simcheck.validation.api import Unwritten

    format = read_format("format", format)
    if suite is not None and grid is not None:
        raise InputError("give a suite or --grid, not both; a suite's check can name a grid")
    source: Any = suite if grid is None else {"check": [{"grid": grid}]}
    old = None if baseline is None else simcheck.load_report(baseline)  # the run may replace it
    asked = stated(seed=seed, engine=engine, simulator=simulator, command=command, files=files)
    asked |= stated(time_scale=time_scale, timeout=timeout, against=against, allow_code=allow_code)
    asked |= stated(tolerance=tolerance, at_least=at_least, at_most=at_most, effort=effort)
    asked |= stated(given=given, divided_by=divided_by, distribution=distribution, extra=extra)
    try:
        report = simcheck.validate(source, out=out, **settings, **asked)
    except Unwritten as error:
        _print_checks(error.report, format)
        raise
    _print_checks(report, format)
    for check in report.checks:
        for line in summary.wrong_moves(check):
            tell(f"{check.quantity} {summary.label(check)}: {line}")
    for note in report.notes:
        if note.startswith("what looks wrong"):  # the others were logged as they arose
            tell(note)
    for note in summary.footnotes(report):
        tell(f"note: {note}")
    tell(
        f"{report.verdict.upper()}{summary.within(report)}: {summary.tally(report)} "
        f"(seed {report.seed}). See {out / 'report.html'}"
    )
    if old is None:
        return EXIT_STATUS[report.verdict]
    found = simcheck.diff(old, report)
    write_texts({out / "diff.md": changes.to_markdown(found)})
    for cells in map(changes.cells, changes.entries(found)):
        tell("{status}: {id}: {change}, from {old} to {new}".format(**cells))
    tell(f"{changes.headline(found)} with {baseline}")
    return REGRESSION if found.regression else EXIT_STATUS[report.verdict]


def _print_checks(report: Report, format: str) -> None:
    print_rows([check_row(c) if format == "table" else row(c) for c in report.checks], format)


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier report.json.", metavar="OLD")],
    new: Annotated[Path, typer.Argument(help="The later one.", metavar="NEW")],
    format: Annotated[
        str, text_option("table (default), json, csv or markdown.", "FORMAT")
    ] = "table",
) -> int:
    """Compare two reports. The exit status is 1 if there is a regression."""
    format = Word((*read_format.choices, "markdown"))("format", format)
    found: Diff = simcheck.diff(old, new)
    entries = changes.entries(found)
    if format == "markdown":
        emit(changes.to_markdown(found))
    elif format != "table":
        print_rows([row(change) for change in entries], format)
    else:
        if entries:
            print_rows([changes.cells(change) for change in entries], format)
        emit(changes.headline(found) + "\n")
    return REGRESSION if found.regression else 0
