"""The command that counts the recombinations that users' own sequences demand."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from simcheck.cli import options
from simcheck.cli.options import text_option
from simcheck.cli.output import print_notes, print_rows, read_format, tell, tell_notes
from simcheck.errors import InputError
from simcheck.explaining.results import Parsimony

_COLUMNS = (
    "file",
    "contig",
    "sequences",
    "sites",
    "gametes",
    "ancestral",
    "hudson_kaplan",
    "haplotype_bound",
    "lower",
    "upper",
    "minimum",
    "galled_tree",
    "phi_p_value",
)
_SIGNIFICANT = 0.05
_LEFT_OUT = {
    "multiallelic_sites": "with more than two alleles",
    "indel_sites": "with an indel",
    "unpolarised_sites": "with no known ancestral allele",
}

_data = partial(text_option, panel="Data")


def parsimony(
    files: Annotated[
        list[str],
        typer.Argument(
            help="Phased VCF, BCF or VCF Zarr; aligned FASTA, NEXUS or PHYLIP; .haps or .hap; "
            "ARGweaver's or LDhat's sites; ms output; 0/1 matrices; or tskit files.",
            metavar="FILE...",
        ),
    ],
    format: options.Format = "table",
    region: Annotated[
        str | None, _data("CONTIG, CONTIG:START-END or START-END, ends included.", "REGION")
    ] = None,
    samples: Annotated[str | None, _data("Use only these, as in ann,bob.", "NAMES")] = None,
    samples_file: options.SamplesFile = None,
    gametes: Annotated[
        str | None, _data("unrooted (default), or rooted: 0 or REF is ancestral.", "TEST")
    ] = None,
    outgroup: Annotated[str | None, _data("Root on this sample's alleles.", "NAME")] = None,
    max_seconds: Annotated[
        str, text_option("Stop each search with its bounds after this long (30).", "SECONDS")
    ] = "30",
    write_arg: Annotated[
        Path | None, text_option("Save the best history as a full ARG.", "FILE.trees")
    ] = None,
    plot: Annotated[
        Path | None,
        text_option("Plot incompatible pairs and local bounds: .png, .svg or .pdf.", "FILE"),
    ] = None,
    ancestral: Annotated[
        str | None, _data("Root on a VCF's REF, or on its INFO/AA.", "REF|AA")
    ] = None,
    pass_only: options.PassOnly = False,
) -> int:
    """Find how many recombinations your own sequences demand.

    Example: `simcheck parsimony phased.vcf.gz --region chr2:10kb-20kb --write-arg best.trees`
    """
    from simcheck.data.selection import read_selection
    from simcheck.explaining.request import read_request

    format = read_format("format", format)
    if len(files) > 1 and (plot or write_arg):
        raise InputError(f"--plot and --write-arg take one file at a time, not {len(files)}")
    names = options.sample_names(samples, samples_file)
    selection = read_selection(region, names, ancestral, pass_only, outgroup)
    request = read_request(selection, gametes, max_seconds, write_arg, plot)

    from simcheck.explaining.api import parsimony_by_contig

    results: list[Parsimony] = []
    status = 0
    for name in files:
        try:
            results += parsimony_by_contig(name, request)
        except InputError as error:
            tell(f"error: {error}")
            status = 2
    if results and format == "table":
        _print_table(results)
    elif results:
        print_rows([vars(found) for found in results], format)
        tell_notes([(_name(found), found.notes or ()) for found in results])
    return status


def _print_table(results: Sequence[Parsimony]) -> None:
    print_rows([_short_row(found) for found in results], "table")
    print_notes([(_name(found), list(_notes(found))) for found in results], "rows")


def _name(found: Parsimony) -> str:
    return " ".join(filter(None, (found.file, found.contig)))


def _short_row(found: Parsimony) -> dict[str, Any]:
    """A table leaves out a column that is all None, but these two are the answer."""
    row = {name: getattr(found, name) for name in _COLUMNS}
    if found.phi_p_value is not None:  # its permutations support no more digits
        row["phi_p_value"] = float(f"{found.phi_p_value:.2g}")
    return row | {name: "-" for name in ("minimum", "galled_tree") if row[name] is None}


def _notes(found: Parsimony) -> Iterator[str]:
    yield from found.notes or ()
    counts = {reason: getattr(found, name) for name, reason in _LEFT_OUT.items()}
    if left_out := [f"{count:,} {reason}" for reason, count in counts.items() if count]:
        yield f"sites left out: {', '.join(left_out)}"
    if found.unknown_calls:
        yield f"missing calls, which may be either allele: {found.unknown_calls:,}"
    if found.minimum is None:
        yield (
            f"time ran out, with the minimum between {found.lower:,} and {found.upper:,}: "
            "try a shorter --region, fewer --samples or more --max-seconds"
        )
    if found.galled_tree_undecided:
        yield f"galled_tree is undecided: {found.galled_tree_undecided}"
    if found.multiallelic_sites:
        yield "sites with three alleles prove that repeat mutation occurs, unless they are errors"
    if found.hudson_kaplan:
        yield _on_conflicts(found.phi_p_value)


def _on_conflicts(p_value: float | None) -> str:
    doubt = "errors or repeat mutation could have made them too"
    if p_value is None:
        return f"too few sites to test whether incompatibilities come from recombination: {doubt}"
    if p_value <= _SIGNIFICANT:
        return (
            "near sites agree more than far ones, as recombination would make them, though errors "
            "or repeat mutation may still add to the count"
        )
    return f"the PHI test does not show that incompatibilities come from recombination: {doubt}"
