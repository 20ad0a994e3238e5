"""The command that audits users' own genealogies."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from simcheck.auditing.results import Audit, AuditWindow
from simcheck.cli import options
from simcheck.cli.options import text_option
from simcheck.cli.output import emit, print_rows, read_format, tell
from simcheck.errors import InputError
from simcheck.report.rows import printable

_DETAILS = ("windows", "event_list")
_POSITIONS = ("left", "right", "position", "gap", "tract_end")
_OF_SPANS = ("span_support", "topology_changes", "detectable_changes")
_SCORES = ("recall", "precision", "recall_supported", "recall_unsupported")
_LEFT_OUT = {
    "sites_with_several_mutations": "several mutations",
    "sites_with_silent_mutation": "a silent mutation",
    "sites_without_mutation": "no mutation",
}
_LEFT_OUT_OF_DATA = {
    "sites_with_several_mutations": "more than two alleles",
    "sites_with_indel": "an indel",
    "sites_without_mutation": "one allele",
}


def _detail(help: str, metavar: str) -> Any:
    return text_option(help, metavar, "Detail")


def _inferred(help: str, metavar: str) -> Any:
    return text_option(help, metavar, "Inferred ARGs")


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
        _inferred("Take the sites from a phased VCF, FASTA, ms, matrix or tskit file.", "FILE"),
    ] = None,
    region: Annotated[
        str | None, _inferred("Read part of --data, as in chr2:1000-5000.", "REGION")
    ] = None,
    truth: Annotated[
        str | None, _inferred("Score the clades against the true genealogy.", "TRUE.trees")
    ] = None,
) -> int:
    """Find how much of your own genealogy its mutations support.

    Example: `simcheck audit inferred.trees --window 10kb --interval 1Mb,2Mb`
    """
    from simcheck.auditing.request import read_request, with_references

    format = read_format("format", format)
    if len(files) > 1 and (plot or draw):
        raise InputError(f"--plot and --draw take one file at a time, not {len(files)}")
    if format == "csv" and window is not None and events:
        raise InputError("CSV holds one table: give --window or --events, or use --format json")
    request = read_request(window, plot, events, gametes, draw, interval)
    request = with_references(request, data, region, truth, progress=True)

    from simcheck.auditing.api import audit_file

    audits = []
    for name in files:
        try:
            audits.append(audit_file(name, request, progress=True))
        except InputError as error:
            tell(f"error: {error}")
    if audits:
        asked = (window is not None, events)
        details = [name for name, wanted in zip(_DETAILS, asked, strict=True) if wanted]
        {"table": _print_table, "json": _print_json, "csv": _print_csv}[format](audits, details)
    return 0 if len(audits) == len(files) else 2


def _row(found: Audit, details: Sequence[str] = ()) -> dict[str, Any]:
    return {k: v for k, v in vars(found).items() if k not in _DETAILS or k in details}


def _print_json(audits: Sequence[Audit], details: Sequence[str]) -> None:
    print_rows([_row(found, details) for found in audits], "json")


def _print_csv(audits: Sequence[Audit], details: Sequence[str]) -> None:
    if not details:
        print_rows([_row(found) for found in audits], "csv")
        return
    rows = []
    for found in audits:
        items = getattr(found, details[0])
        if not items:
            tell(f"note: {found.file}: no events to list: {found.not_full_arg or 'it has none'}")
        rows += [{"file": found.file} | _asked_for(item, found) for item in items or ()]
    if rows:
        print_rows(rows, "csv")


def _asked_for(item: object, found: Audit) -> dict[str, Any]:
    """The fields of a window or an event, less those that need data or a truth and had none."""
    absent = set() if found.truth_matched_by else set(_SCORES)
    if not found.data_matched_by:
        absent.add("sites_fitting")
    return {name: value for name, value in vars(item).items() if name not in absent}


def _print_table(audits: Sequence[Audit], details: Sequence[str]) -> None:
    from simcheck.auditing.windows import without_empty_ends

    print_rows([_short_row(found) for found in audits], "table")
    if audits[0].truth_matched_by:
        emit("\n")
        print_rows([{"file": found.file} | _score_columns(found) for found in audits], "table")
    for found in audits:
        name = printable(str(found.file))
        if notes := list(_notes(found)):
            emit(f"\n{name}\n" + "".join(f"  {note}\n" for note in notes))
        windows = without_empty_ends(found.windows or ())
        scored = windows if found.truth_matched_by else ()
        listed = {
            "windows": [_window_row(each) for each in windows],
            "scores": [
                {"left": each.left, "right": each.right} | _score_columns(each) for each in scored
            ],
            "events": [vars(each) for each in found.event_list or ()],
        }
        for kind, rows in listed.items():
            if rows:
                emit(f"\n{name}: {kind}\n")
                print_rows([_with_whole_positions(row) for row in rows], "table")


def _short_row(found: Audit) -> dict[str, Any]:
    """The main columns, under headings that fit a terminal."""
    supported = str(found.supported_clades)
    if found.supported_fraction:
        supported += f" ({found.supported_fraction:.0%})"
    return {
        "file": found.file,
        "samples": found.samples,
        "trees": found.trees,
        "sites": found.sites_used,
        "clades": found.clades,
        "supported": _Figure(supported),
        **_span_columns(found),
        "Rmin": _Figure(f"{found.min_recombinations_rooted}/{found.min_recombinations_unrooted}"),
        "events": found.events,
        "level": found.level,
        "galled": found.galled,
    }


def _window_row(window: AuditWindow) -> dict[str, Any]:
    elsewhere = (*_OF_SPANS, *_SCORES, "sites_fitting")
    row = {name: value for name, value in vars(window).items() if name not in elsewhere}
    return row | _span_columns(window) | {"fitting": window.sites_fitting}


def _score_columns(found: Audit | AuditWindow) -> dict[str, Any]:
    scores = {name: getattr(found, name) for name in _SCORES}
    return {name: _Figure("-" if x is None else f"{x:.3f}") for name, x in scores.items()}


def _span_columns(found: Audit | AuditWindow) -> dict[str, Any]:
    return {
        "spans": None if found.span_support is None else _Figure(f"{found.span_support:.0%}"),
        "changes": _Figure(f"{found.detectable_changes}/{found.topology_changes}"),
    }


def _notes(found: Audit) -> Iterator[str]:
    if found.placeholder_genomes:
        yield f"samples left out: {found.placeholder_genomes:,} of SLiM's null or vacant genomes"
    yield from _notes_on_references(found)
    reasons = _LEFT_OUT_OF_DATA if found.data_matched_by else _LEFT_OUT
    counts = {reason: getattr(found, name) for name, reason in reasons.items()}
    if left_out := [f"{count:,} with {reason}" for reason, count in counts.items() if count]:
        yield f"sites left out: {', '.join(left_out)}"
    if found.not_full_arg:
        yield f"not shown to be a full ARG: {found.not_full_arg}"
    if found.hint:
        yield found.hint


def _notes_on_references(found: Audit) -> Iterator[str]:
    if found.data_matched_by:
        yield f"data: samples matched by {found.data_matched_by}, positions {found.data_positions}"
        flipped = f"; the other at {found.sites_flipped:,} of the sites, which fit only so"
        yield f"ancestral allele: {found.data_ancestral}{flipped if found.sites_flipped else ''}"
        yield f"sites that fit their tree: {found.sites_fitting:,} of {found.sites_used:,}"
    if found.truth_matched_by:
        yield f"truth: samples matched by {found.truth_matched_by}"
    if found.uncovered_fraction:
        share = f"{100 * found.uncovered_fraction:.3g}%"
        yield f"no trees over {share} of the true genome, whose clades count as missed"


def _with_whole_positions(row: dict[str, Any]) -> dict[str, Any]:
    """Six figures, which suit other numbers, cannot tell positions on a chromosome apart."""
    return row | {k: _Figure(f"{row[k]:.10g}") for k in _POSITIONS if row.get(k) is not None}


class _Figure:
    """Text that a table aligns as it does numbers."""

    def __init__(self, text: str) -> None:
        self._text = text

    def __str__(self) -> str:
        return self._text
