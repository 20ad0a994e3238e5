"""Audits as a table with notes, or as JSON or CSV."""

import itertools
import re
import statistics
from collections.abc import Iterator, Sequence
from typing import Any

from simcheck.auditing.results import Audit, AuditWindow, warning_in
from simcheck.cli.output import emit, print_notes, print_rows, tell, tell_notes
from simcheck.report.rows import printable

_DETAILS = ("windows", "event_list")
_POSITIONS = ("left", "right", "position", "gap", "tract_end")
_OF_SPANS = ("span_support", "topology_changes", "detectable_changes")
_SCORES = ("recall", "precision", "recall_supported", "recall_unsupported")
_LEFT_OUT = {
    "sites_with_several_mutations": "several mutations",
    "sites_with_silent_mutation": "a silent mutation",
    "sites_without_mutation": "no mutation",
    "sites_without_tree": "no tree at their position",
}
_LEFT_OUT_OF_DATA = {
    "sites_with_several_mutations": "more than two alleles",
    "sites_with_indel": "an indel",
    "sites_without_mutation": "one allele",
    "sites_without_tree": "no tree at their position",
}


def print_audits(audits: Sequence[Audit], format: str, windows: bool, events: bool) -> None:
    details = [name for name, wanted in zip(_DETAILS, (windows, events), strict=True) if wanted]
    if format == "table":
        _print_table(audits)
        return
    if format == "csv" and details:
        _print_items(audits, details[0])
    else:
        print_rows([_row(found, details) for found in audits], format)
    noted = [(str(found.file), [warning_in(found), *(found.notes or ())]) for found in audits]
    tell_notes([(name, list(filter(None, notes))) for name, notes in noted])


def _row(found: Audit, details: Sequence[str]) -> dict[str, Any]:
    return {k: v for k, v in vars(found).items() if k not in _DETAILS or k in details}


def _print_items(audits: Sequence[Audit], detail: str) -> None:
    """Print the windows or the events of all the audits, as one CSV table."""
    rows = []
    for found in audits:
        items = getattr(found, detail)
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


def _print_table(audits: Sequence[Audit]) -> None:
    from simcheck.auditing.windows import without_empty_ends

    # Files with other samples are no draws of one ARG, and have no mean worth showing.
    are_draws = len(audits) > 1 and len({found.samples for found in audits}) == 1
    tables = [[_short_row(found) for found in audits]]
    if audits[0].truth_matched_by:
        tables.append([{"file": found.file} | _score_columns(found) for found in audits])
    for number, rows in enumerate(tables):
        emit("\n" * number)
        print_rows([*rows, _mean_row(rows)] if are_draws else rows, "table")
    print_notes([(str(x.file), list(_notes(x, len(audits) > 1))) for x in audits], "files")
    for found in audits:
        name = printable(str(found.file))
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
    supported = _Figure("{:d}", found.supported_clades)
    if found.supported_fraction:
        supported = _Figure(
            "{:d} ({:.0f}%)", found.supported_clades, 100 * found.supported_fraction
        )
    bounds = (found.min_recombinations_rooted, found.min_recombinations_unrooted)
    return {
        "file": found.file,
        "samples": found.samples,
        "trees": found.trees,
        "sites": found.sites_used,
        "fit": found.sites_fitting,
        "clades": found.clades,
        "supported": supported,
        **_span_columns(found),
        "Rmin": _Figure("{:d}/{:d}", *bounds),
        "events": found.events,
        "level": found.level,
        "galled": found.galled,
    }


def _mean_row(rows: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The mean and standard deviation of each column that every row has numbers in."""
    means: dict[str, Any] = {"file": "mean±sd"}
    for name in rows[0]:
        cells = [_Figure("{:d}", x) if type(x := row[name]) is int else x for row in rows]
        if all(isinstance(cell, _Figure) and cell.numbers for cell in cells):
            means[name] = _Figure.mean(cells)
    return means


def _window_row(window: AuditWindow) -> dict[str, Any]:
    elsewhere = (*_OF_SPANS, *_SCORES, "sites_fitting")
    row = {name: value for name, value in vars(window).items() if name not in elsewhere}
    return row | _span_columns(window) | {"fitting": window.sites_fitting}


def _score_columns(found: Audit | AuditWindow) -> dict[str, Any]:
    scores = {name: getattr(found, name) for name in _SCORES}
    return {name: _Figure("-") if x is None else _Figure("{:.3f}", x) for name, x in scores.items()}


def _span_columns(found: Audit | AuditWindow) -> dict[str, Any]:
    return {
        "spans": None
        if found.span_support is None
        else _Figure("{:.0f}%", 100 * found.span_support),
        "changes": _Figure("{:d}/{:d}", found.detectable_changes, found.topology_changes),
    }


def _notes(found: Audit, is_one_of_many: bool) -> Iterator[str]:
    if warning_in(found):
        yield f"warning: {found.hint}"
    if found.placeholder_genomes:
        yield f"samples left out: {found.placeholder_genomes:,} of SLiM's null or vacant genomes"
    if found.offset:
        yield f"offset: {found.offset:,.15g} is added to its positions"
    yield from _notes_on_references(found, is_one_of_many)
    yield from found.notes or ()
    reasons = _LEFT_OUT_OF_DATA if found.data_matched_by else _LEFT_OUT
    counts = {reason: getattr(found, name) for name, reason in reasons.items()}
    if left_out := [f"{count:,} with {reason}" for reason, count in counts.items() if count]:
        yield f"sites left out: {', '.join(left_out)}"
    if reason := found.not_full_arg:
        # Each draw of a sampler would name another node, and so have a note of its own.
        reason = re.sub(r"^node \d+", "a node", reason) if is_one_of_many else reason
        yield f"not shown to be a full ARG: {reason}"
    if found.hint and not warning_in(found):
        yield found.hint


def _notes_on_references(found: Audit, is_one_of_many: bool) -> Iterator[str]:
    if found.data_matched_by:
        yield f"data: samples matched by {found.data_matched_by}, positions {found.data_positions}"
        sites = "some" if is_one_of_many else f"{found.sites_flipped:,}"
        flipped = f"; the other at {sites} of the sites, which fit only so"
        if found.min_recombinations_rooted > found.min_recombinations_unrooted:
            flipped += " (and may raise the rooted Rmin)"
        yield f"ancestral allele: {found.data_ancestral}{flipped if found.sites_flipped else ''}"
        if not is_one_of_many:
            yield f"sites that fit their tree: {found.sites_fitting:,} of {found.sites_used:,}"
    if found.truth_matched_by:
        yield f"truth: samples matched by {found.truth_matched_by}"
    if found.uncovered_fraction:
        share = f"{100 * found.uncovered_fraction:.3g}%"
        yield f"no trees over {share} of the true genome, whose clades count as missed"


def _with_whole_positions(row: dict[str, Any]) -> dict[str, Any]:
    """Six figures, which suit other numbers, cannot tell positions on a chromosome apart."""
    return row | {k: _Figure("{:.10g}", row[k]) for k in _POSITIONS if row.get(k) is not None}


class _Figure:
    """Numbers in a set form, which a table aligns as it does plain ones."""

    def __init__(self, form: str, *numbers: float) -> None:
        self.form, self.numbers = form, numbers

    def __str__(self) -> str:
        return self.form.format(*self.numbers)

    @staticmethod
    def mean(figures: Sequence["_Figure"]) -> "_Figure":
        """In the same form, with ± and the standard deviation after each number that varies."""
        form = max((each.form for each in figures), key=len)
        by_place = itertools.zip_longest(*(each.numbers for each in figures), fillvalue=0)
        texts = []
        for numbers in by_place:
            mean, spread = statistics.fmean(numbers), statistics.stdev(numbers)
            digits = 3 if ".3f" in form else int(0 < spread < 3)
            texts.append(f"{mean:.{digits}f}" + (f"±{spread:.{digits}f}" if spread else ""))
        return _Figure(re.sub(r"{.*?}", "{}", form).format(*texts))
