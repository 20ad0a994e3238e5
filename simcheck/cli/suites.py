"""The commands that end in a verdict."""

from pathlib import Path
from typing import Annotated

import typer

import simcheck
from simcheck.cli import options
from simcheck.cli.options import stated, worker_count
from simcheck.cli.output import EXIT_STATUS, print_rows, read_format, tell
from simcheck.cli.rows import check_row, row
from simcheck.report.summary import counts


def validate(
    suite: Annotated[
        Path | None,
        typer.Argument(help="A TOML suite, or a report.json to repeat. Default: the built-in one."),
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder for the reports.")] = Path("validation_reports"),
    format: options.Format = "table",
    seed: options.Seed = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    checkpoint: options.Checkpoint = None,
    max_hours: options.MaxHours = None,
) -> int:
    """Compare simulation with the recursions, and write a report."""
    format = read_format("format", format)
    given = stated(seed=seed, scheduler=scheduler, checkpoint=checkpoint, max_hours=max_hours)
    report = simcheck.validate(
        suite, out=out, workers=worker_count(workers), progress=True, **given
    )
    print_rows([check_row(c) if format == "table" else row(c) for c in report.checks], format)
    summary = ", ".join(f"{count} {verdict}" for verdict, count in counts(report.checks).items())
    tell(f"{report.verdict.upper()}: {summary} (seed {report.seed}). See {out / 'report.html'}")
    return EXIT_STATUS[report.verdict]
