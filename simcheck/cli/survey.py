"""The command that says what a sample's data can show."""

from pathlib import Path
from typing import Annotated, Any

import simcheck
from simcheck.cli import options
from simcheck.cli.options import stated, text_option, with_parameters
from simcheck.cli.output import emit, print_rows, read_format, tell
from simcheck.report.rows import row
from simcheck.surveying.questions import PARAMETER_NAMES


@options.with_settings
@with_parameters(PARAMETER_NAMES)
def survey(
    out: Annotated[Path | None, text_option("Write a page with plots there.", "DIR")] = None,
    format: options.Format = "table",
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    confidence: options.Confidence = None,
    *,
    settings: options.Settings,
    engine: Annotated[
        str | None,
        text_option("msprime, or native (the default for the SMC').", "NAME", "Simulation"),
    ] = None,
    data: Annotated[
        Path | None,
        text_option(
            "Set your own phased sequences against the model. They give n and the share of "
            "missing calls, and --region picks a part of them.",
            "FILE",
            "Data",
        ),
    ] = None,
    pass_only: options.PassOnly = False,
    **parameters: Any,
) -> None:
    """Find what the data of a sample can show: its recombinations, and its clades.

    The genome is continuous. Unless they are given, the replicates are chosen to take seconds. A
    genome that is too long for the full model gets the SMC', with a note.
    """
    format = read_format("format", format)
    given = stated(
        out=out,
        engine=engine,
        data=data,
        pass_only=pass_only,
        replicates=replicates,
        seed=seed,
        confidence=confidence,
        **parameters,
    )
    rows = simcheck.survey(**settings, **given)
    if format == "table":
        emit(f"{rows}\n")
    else:
        print_rows([row(each) for each in rows], format)
    if out is not None:
        tell(f"See {out / 'survey.html'}")
