"""From a file's calls to haplotypes: choose the samples and sites, and name the ancestor."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.calls import ABSENT, Calls, Site
from simcheck.data.haplotypes import UNKNOWN, Haplotypes, LeftOut
from simcheck.data.region import Region, spell_region
from simcheck.errors import InputError, quoted
from simcheck.support.text import visible


class _Column(NamedTuple):
    position: float
    alleles: tuple[str, str]
    genotypes: NDArray[np.int8]
    """A row a sample and a column a genome."""
    reference: str


def collect(
    calls: Calls,
    region: Region,
    samples: Sequence[str] | None,
    outgroup: str | None,
    max_calls: int,
) -> list[Haplotypes]:
    """The haplotypes of each contig in `region`."""
    root = None if outgroup is None else _find(calls.samples, [outgroup], "outgroup")[0]
    wanted = range(len(calls.samples)) if samples is None else _find(calls.samples, samples)
    chosen = np.array([sample for sample in wanted if sample != root], int)
    if len(chosen) == 0:
        raise InputError("no sample is left: choose at least one besides any outgroup")

    columns: dict[str | None, list[_Column]] = {contig: [] for contig in calls.contigs}
    left_out: dict[str | None, Counter[str]] = defaultdict(Counter)
    held = 0
    for site in calls.sites:
        kept = columns.setdefault(site.contig, [])
        if not region.holds(site.contig, site.position):
            continue
        column = _judge(site, calls, chosen, root)
        if isinstance(column, str):
            left_out[site.contig][column] += 1
        elif column is not None:
            kept.append(column)
            held += column.genotypes.size
            if held > max_calls:
                raise _too_large(site.contig, kept, max_calls)

    return [
        _assemble(calls, contig, columns[contig], chosen, outgroup, left_out[contig])
        for contig in _contigs_in(region, list(columns), calls.format)
    ]


def some_of(names: Sequence[object]) -> str:
    return ", ".join(map(quoted, names[:5])) + (f" and {len(names) - 5:,} more" * (len(names) > 5))


def _find(known: Sequence[str], wanted: Sequence[str], kind: str = "sample") -> list[int]:
    places = defaultdict(list)
    for index, name in enumerate(known):
        places[name].append(index)
    for name in wanted:
        if name not in places:
            raise InputError(f"it has no {kind} {quoted(name)}: its samples are {some_of(known)}")
        if len(places[name]) > 1:
            raise InputError(f"it has several sequences named {quoted(name)}: rename them")
    return [places[name][0] for name in dict.fromkeys(wanted)]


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
            f"it has no contig {quoted(region.contig)}, only {some_of(contigs)}: give the region "
            "as CONTIG or CONTIG:START-END"
        )
    return [region.contig]


def _too_large(contig: str | None, kept: Sequence[_Column], max_calls: int) -> InputError:
    fits = spell_region(contig, kept[0].position, kept[max(0, len(kept) - 2)].position)
    return InputError(
        f"it has more than {max_calls:,} calls (sequences × sites), which is the limit: "
        f"choose fewer samples, or a region such as {visible(fits)}"
    )


def _judge(
    site: Site, calls: Calls, chosen: NDArray[np.int_], root: int | None
) -> _Column | str | None:
    """The site as a column, or the field of `LeftOut` that counts it, or None if it is no site."""
    genotypes = site.genotypes[chosen]
    seen = [index for index in range(len(site.alleles)) if (genotypes == index).any()]
    ancestral = 0 if calls.ancestral or not seen else seen[0]
    if root is not None:
        of_outgroup = {index for index in site.genotypes[root].tolist() if index >= 0}
        if len(of_outgroup) != 1:
            return "unpolarised" if len(seen) > 1 else None
        [ancestral] = of_outgroup
    unseen = [index for index in range(len(site.alleles)) if index != ancestral]
    derived = [index for index in seen if index != ancestral] or unseen[:1]
    if _is_indel([site.alleles[index] for index in (ancestral, *derived)]):
        return "indels"
    if len(derived) > 1:
        return "multiallelic"
    if site.unphased is not None and site.unphased[chosen].any():
        name = calls.samples[chosen[site.unphased[chosen].argmax()]]
        contig = "position " if site.contig is None else f"{visible(site.contig)}:"
        raise InputError(
            f"sample {quoted(name)} is heterozygous and unphased at {contig}{site.position:.15g}: "
            "phase the data first, or leave that sample out"
        )
    coded = np.where(genotypes < 0, genotypes, genotypes != ancestral).astype(np.int8)
    alleles = (site.alleles[ancestral], site.alleles[derived[0]] if derived else "")
    return _Column(site.position, alleles, coded, site.alleles[0])


def _is_indel(alleles: Sequence[str]) -> bool:
    """SLiM's alleles are numbers of any length, so lengths count only for bases."""
    if any(mark in allele for allele in alleles for mark in "<[]"):
        return True
    are_bases = all(set(allele.upper()) <= set("ACGTN") for allele in alleles)
    return are_bases and len({len(allele) for allele in alleles}) > 1


def _without_split_sites(columns: list[_Column]) -> tuple[list[_Column], int]:
    """A VCF may spread a site of three alleles over several records. Also how many it does."""
    alleles: dict[tuple[float, str], set[str]] = defaultdict(set)
    for column in columns:
        if (column.genotypes == 1).any():
            alleles[column.position, column.reference].update(column.alleles)
    split = {site for site, seen in alleles.items() if len(seen) > 2}
    return [each for each in columns if (each.position, each.reference) not in split], len(split)


def _assemble(
    calls: Calls,
    contig: str | None,
    columns: list[_Column],
    chosen: NDArray[np.int_],
    outgroup: str | None,
    left_out: Counter[str],
) -> Haplotypes:
    columns, split = _without_split_sites(sorted(columns, key=lambda column: column.position))
    left_out["multiallelic"] += split
    ploidy = np.ones(len(chosen), int) if calls.ploidy is None else np.array(calls.ploidy)[chosen]
    for column in columns:
        ploidy = np.maximum(ploidy, (column.genotypes != ABSENT).sum(axis=1))
    sample = np.repeat(np.arange(len(chosen)), ploidy)
    genome = np.concatenate([np.arange(count) for count in ploidy])
    by_site = np.full((len(columns), len(sample)), UNKNOWN, np.int8)
    for row, column in zip(by_site, columns, strict=True):
        called = genome < column.genotypes.shape[1]
        row[called] = np.maximum(column.genotypes[sample[called], genome[called]], UNKNOWN)
    return Haplotypes(
        matrix=by_site.T,
        positions=np.array([column.position for column in columns], float),
        alleles=tuple(column.alleles for column in columns),
        samples=tuple(calls.samples[index] for index in chosen[sample]),
        named=calls.named,
        format=calls.format,
        contig=contig,
        ancestral=calls.ancestral if outgroup is None else f"outgroup {outgroup}",
        left_out=LeftOut(**left_out),
    )
