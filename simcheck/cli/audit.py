"""The command that audits users' own genealogies."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from simcheck.cli import options
from simcheck.cli.audit_output import print_audits
from simcheck.cli.options import text_option
from simcheck.cli.output import read_format, tell
from simcheck.errors import InputError

_detail = partial(text_option, panel="Detail")
_data = partial(text_option, panel="Data")
_inferred = partial(text_option, panel="Inferred ARGs")


def audit(
    files: Annotated[list[str], typer.Argument(help="tskit or tszip files.", metavar="FILE...")],
    format: options.Format = "table",
    window: Annotated[str | None, _detail("Support in windows, such as 10kb.", "SIZE")] = None,
    plot: Annotated[Path | None, _detail("Plot the windows: .png, .svg or .pdf.", "FILE")] = None,
    events: Annotated[
        bool, typer.Option("--events", help="List a full ARG's events.", rich_help_panel="Detail")
    ] = False,
    gametes: Annotated[
        str, _detail("What makes a change detectable: rooted (default) or unrooted.", "TEST")
    ] = "rooted",
    draw: Annotated[
        Path | None, _detail("Draw the trees, with unsupported branches marked.", "FILE.svg")
    ] = None,
    interval: Annotated[
        str | None, _detail("Limit --window and --draw, as in 1Mb,2Mb.", "LEFT,RIGHT")
    ] = None,
    data: Annotated[
        str | None,
        _inferred("Take the sites from a VCF, or any file that parsimony reads.", "FILE"),
    ] = None,
    region: Annotated[
        str | None, _data("Audit only this stretch, as in chr2:1000-5000.", "REGION")
    ] = None,
    truth: Annotated[
        str | None, _inferred("Score the clades against the true genealogy.", "TRUE.trees")
    ] = None,
    offset: Annotated[
        str | None, _inferred("The position that the file counts from, if not 0.", "POSITION")
    ] = None,
    samples: Annotated[
        str | None,
        _data("Audit only these. If the file has no names: its samples, in order.", "NAMES"),
    ] = None,
    samples_file: options.SamplesFile = None,
    ancestral: Annotated[
        str | None, _data("Take the VCF's REF, or its INFO/AA, as ancestral.", "REF|AA")
    ] = None,
    pass_only: options.PassOnly = False,
    match_by_genotype: Annotated[
        bool,
        typer.Option(
            "--match-by-genotype",
            help="Correct the order of the samples by the sites that both files have.",
            rich_help_panel="Inferred ARGs",
        ),
    ] = False,
) -> int:
    """Find how much of your own genealogy its mutations support.

    Example: `simcheck audit inferred.trees --window 10kb --interval 1Mb,2Mb`
    """
    from simcheck.auditing.request import read_request

    format = read_format("format", format)
    if format == "csv" and window is not None and events:
        raise InputError("CSV holds one table: give --window or --events, or use --format json")
    request = read_request(
        files,
        window=window,
        plot=plot,
        events=events,
        gametes=gametes,
        draw=draw,
        interval=interval,
        progress=True,
        data=data,
        region=region,
        truth=truth,
        offset=offset,
        samples=options.sample_names(samples, samples_file),
        ancestral=ancestral,
        pass_only=pass_only,
        match_by_genotype=match_by_genotype,
    )

    from simcheck.auditing.api import audit_all

    audits = audit_all(request, lambda error: tell(f"error: {error}"))
    if audits:
        print_audits(audits, format, windows=window is not None, events=events)
    return 0 if len(audits) == len(files) else 2
