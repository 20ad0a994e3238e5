"""Read the haplotypes that a user asks for, from any source of sequences."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from simcheck.data import names
from simcheck.data.biallelic import Collector, OutOfOrder, with_rows
from simcheck.data.formats.calls import Calls, Site
from simcheck.data.formats.detection import Source, open_calls
from simcheck.data.haplotypes import Haplotypes
from simcheck.data.selection import Selection
from simcheck.errors import InputError, quoted
from simcheck.support.region import Region

MAX_UNSORTED_CALLS = 10**9

_EVERYTHING = Selection()
_SORTED_AS_ONE = (
    "its positions are out of order and it names no contig, so they are sorted as one chromosome: "
    "if there are several, give each a file of its own"
)


def read_haplotypes(source: Source, selection: Selection = _EVERYTHING) -> Haplotypes:
    """Read the haplotypes as `read_contigs` does, from a source or region with just one contig."""
    return only_contig(read_contigs(source, selection))


def read_contigs(source: Source, selection: Selection = _EVERYTHING) -> list[Haplotypes]:
    """The haplotypes of each contig in a file, a tree sequence or an array.

    The sequences follow the selection's samples, or else the file. Messages do not name the file:
    call this within `errors.located`.
    """
    calls = open_calls(source, selection.region)
    wanted = selection.samples
    chosen = range(len(calls.samples)) if wanted is None else names.find(calls.samples, wanted)
    return collect(calls, chosen, selection)


def only_contig(found: Sequence[Haplotypes]) -> Haplotypes:
    if len(found) > 1:
        kind = "replicates" if found[0].format == "ms" else "contigs"
        listed = names.some_of([each.contig for each in found])
        raise InputError(f"it has several {kind} ({listed}): choose one as the region")
    return found[0]


def collect(calls: Calls, chosen: Sequence[int], selection: Selection) -> list[Haplotypes]:
    """The haplotypes of the samples at the places `chosen`, for each contig in the region."""
    check_ancestral(calls, selection.ancestral)
    outgroup = selection.outgroup
    root = [] if outgroup is None else names.find(calls.samples, [outgroup], "outgroup")
    chosen = [sample for sample in chosen if sample not in root]
    if not chosen:
        raise InputError("no sample is left: choose at least one besides any outgroup")
    try:
        return _collect(calls, calls.sites(), chosen, root, selection)
    except OutOfOrder:
        if next(iter(calls.sites())).contig is None:
            calls = calls._replace(notes=[*calls.notes, _SORTED_AS_ONE])
        return _collect(calls, _sorted(calls.sites()), chosen, root, selection)


def check_ancestral(calls: Calls, ancestral: str | None) -> None:
    if ancestral is not None and calls.ancestral != "REF":
        raise InputError(
            f"ancestral {ancestral} is for a VCF, and this is {calls.format}: leave it out"
        )


def no_stated_ancestors() -> InputError:
    return InputError("none of its sites has an ancestral allele in INFO/AA: use ancestral REF")


def _collect(
    calls: Calls, sites: Iterable[Site], chosen: list[int], root: list[int], selection: Selection
) -> list[Haplotypes]:
    region = selection.region
    rows = None if chosen == [*range(len(calls.samples))] else np.array(chosen + root)
    collectors: dict[str | None, Collector | None] = dict.fromkeys(calls.contigs)

    def collector(contig: str | None) -> Collector:
        found = collectors[contig] = collectors[contig] or Collector(
            calls, contig, chosen, selection
        )
        return found

    for site in sites:
        collectors.setdefault(site.contig)
        if region.holds(site.contig, site.position):
            collector(site.contig).add(site if rows is None else with_rows(site, rows))
    wanted = [collector(contig) for contig in _contigs_in(region, [*collectors], calls.format)]
    found = [each.haplotypes() for each in wanted]
    lacks_ancestors = selection.ancestral == "AA" and not any(
        x.has_stated_ancestors for x in wanted
    )
    if lacks_ancestors and any(each.left_out.unpolarised for each in found):
        raise no_stated_ancestors()
    return found


def _sorted(sites: Iterable[Site]) -> Iterator[Site]:
    """Each contig's records in order of position. This holds them all in memory."""
    by_contig: dict[str | None, list[Site]] = {}
    held = 0
    for site in sites:
        by_contig.setdefault(site.contig, []).append(site)
        if (held := held + site.genotypes.size) > MAX_UNSORTED_CALLS:
            raise InputError("it is large and not in order of position: sort it first")
    for each in by_contig.values():
        yield from sorted(each, key=lambda site: site.position)


def _contigs_in(region: Region, contigs: list[str | None], format: str) -> list[str | None]:
    if not contigs:
        raise InputError("it has a header but no records")
    if region.contig is None:
        return contigs
    if contigs == [None]:
        raise InputError(
            f"{format} files have no contigs: give the region as START-END, "
            f"not {quoted(region.contig)}"
        )
    if region.contig not in contigs:
        raise InputError(
            f"it has no contig {quoted(region.contig)}, only {names.some_of(contigs)}: give the "
            "region as CONTIG or CONTIG:START-END"
        )
    return [region.contig]
