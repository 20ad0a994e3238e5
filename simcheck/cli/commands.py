"""Each command, as a thin call into the library."""

from pathlib import Path
from typing import Annotated, Any

import typer

import simcheck
from simcheck import seeds
from simcheck.cli import options
from simcheck.cli.options import stated, with_parameters, worker_count
from simcheck.cli.output import emit, print_rows, read_format, tell
from simcheck.cli.rows import check_row, row
from simcheck.quantities import QUANTITIES
from simcheck.report.summary import counts
from simcheck.scenario import Scenario
from simcheck.versions import package_version

EXIT_STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}

app = typer.Typer(add_completion=False, rich_markup_mode="markdown")
_QUANTITIES = "\n\n" + "\n".join(f"* **{q.name}**: {q.meaning}" for q in QUANTITIES.values())


def _version(wanted: bool) -> None:
    if wanted:
        emit(f"arg-simcheck {package_version('arg-simcheck')}\n")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """When can a genealogy be recovered from its mutations? Exact answers, checked by simulation.

    Exit status: 0 fine, 1 disagreement, 2 bad input, 3 inconclusive.
    """


@app.command(help="Compute a probability from its recursion." + _QUANTITIES)
@with_parameters()
def exact(quantity: options.Quantity, format: options.Format = "table", **parameters: Any) -> None:
    format = read_format("format", format)
    print_rows([row(result) for result in simcheck.exact(quantity, **stated(**parameters))], format)


@app.command(help="Estimate a quantity by simulation." + _QUANTITIES)
@with_parameters()
def estimate(
    quantity: options.Quantity,
    format: options.Format = "table",
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    method: options.Method = None,
    precision: options.Precision = None,
    confidence: options.Confidence = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    checkpoint: options.Checkpoint = None,
    max_hours: options.MaxHours = None,
    **parameters: Any,
) -> int:
    format = read_format("format", format)
    given = stated(
        replicates=replicates,
        seed=seed,
        engine=engine,
        method=method,
        precision=precision,
        confidence=confidence,
        scheduler=scheduler,
        checkpoint=checkpoint,
        max_hours=max_hours,
        **parameters,
    )
    results = simcheck.estimate(quantity, workers=worker_count(workers), progress=True, **given)
    print_rows([row(result) for result in results], format)
    if any(result.ci_method == "bound" for result in results):
        tell(
            "note: where ci_method is bound, the values were too few, too alike or too skewed for "
            "the standard error to be trusted; go by the interval, or use more replicates"
        )
    if short := [result for result in results if result.precision_reached is False]:
        tell(
            f"the precision was not reached within the budget of {short[0].replicates:,} "
            "replicates: raise --replicates, or try another engine or method"
        )
    return EXIT_STATUS["inconclusive"] if short else 0


@app.command()
def validate(
    suite: Annotated[
        Path | None,
        typer.Argument(
            help="A TOML suite, or a report.json to repeat. Default: the built-in suite."
        ),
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


@app.command()
@with_parameters(Scenario.names())
def simulate(
    out: Annotated[Path, typer.Option(help="Folder for the .trees files.")],
    force: Annotated[bool, typer.Option("--force", help="Replace files of the same name.")] = False,
    format: options.Format = "table",
    replicates: options.Replicates = None,
    start: options.Start = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    max_hours: options.MaxHours = None,
    **parameters: Any,
) -> None:
    """Draw mutated ARGs, and write each as a tskit file.

    Events are crossovers, or gene conversions if --tract is given.
    """
    from simcheck.sampling import write_tree_sequences

    format = read_format("format", format)
    given = stated(
        replicates=replicates, start=start, engine=engine, max_hours=max_hours, **parameters
    )
    print_rows(write_tree_sequences(out, force, seeds.given_or_drawn(seed), **given), format)
