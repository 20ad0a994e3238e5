"""VCF and BCF, through cyvcf2."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from simcheck.data.formats.calls import ABSENT, Calls, Site
from simcheck.data.haplotypes import UNKNOWN
from simcheck.data.region import Region
from simcheck.errors import InputError
from simcheck.support.text import visible

_LAST_POSITION = 2**31 - 1


def tidied(text: str) -> str:
    """Without the blank lines and trailing blanks that htslib refuses, and with a first line."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if not lines[0].startswith("##fileformat=VCF"):
        lines.insert(0, "##fileformat=VCFv4.2")
    return "\n".join(lines) + "\n"


def has_index(path: Path) -> bool:
    return any(path.with_name(path.name + suffix).is_file() for suffix in (".tbi", ".csi"))


@contextmanager
def opened(path: Path, region: Region) -> Iterator[Calls]:
    """With an index only `region` is read. Without one, every record is."""
    import cyvcf2

    cyvcf2.cyvcf2.set_htslib_log_level(0)
    try:
        # htslib would take some relative names for addresses.
        reader = cyvcf2.VCF(str(path.absolute()))
    except Exception:  # cyvcf2 raises the base class
        raise InputError(
            "its VCF header cannot be read: it needs a #CHROM line with tabs between the "
            "columns, and no sample named twice"
        ) from None
    try:
        if not reader.samples:
            raise InputError("it is a VCF with no samples: give one that has genotypes")
        records, contigs = reader, []
        if region.contig is not None and has_index(path) and region.contig in reader.seqnames:
            start, end = (int(min(max(x, 1), _LAST_POSITION)) for x in (region.start, region.end))
            records, contigs = reader(f"{region.contig}:{start}-{end}"), [region.contig]
        yield Calls("VCF", reader.samples, True, "REF", _sites(iter(records), region), contigs)
    finally:
        reader.close()


def _sites(records: Iterator[Any], region: Region) -> Iterator[Site]:
    place = "its first record"
    while True:
        try:
            record = next(records, None)
            if record is None:
                return
            site = _site(record, region)
        except InputError:
            raise
        except Exception:  # cyvcf2 raises the base class
            raise InputError(
                f"{place} is cut short or is not valid VCF: it needs tabs between the columns, "
                "a whole number for POS, and a genotype for each sample"
            ) from None
        place = f"the record after {visible(site.contig)}:{site.position}"
        yield site


def _site(record: Any, region: Region) -> Site:
    contig, position = record.CHROM, record.POS
    if not region.holds(contig, position):  # only its contig is of use
        return Site(contig, position, (), np.empty((0, 0), np.int8))
    place = f"{visible(contig)}:{position}"
    if "GT" not in record.FORMAT:
        raise InputError(f"the record at {place} has no genotypes (GT): call them first")
    alleles = [allele.upper() for allele in (record.REF, *record.ALT)]
    called = record.genotype.array()
    genotypes, phased = called[:, :-1], called[:, -1] == 1
    if genotypes.max() >= len(alleles):
        raise InputError(f"a genotype at {place} names an allele that ALT does not list")
    for index, allele in enumerate(alleles):
        if allele in ("*", "N"):  # a deletion that spans the site is a gap
            genotypes[genotypes == index] = UNKNOWN
    lowest_known = np.where(genotypes < 0, len(alleles), genotypes).min(axis=1)
    unphased = ~phased & (lowest_known < genotypes.max(axis=1))
    # In 0/. nothing tells which genome has the 0.
    half_called = ~phased & (genotypes == UNKNOWN).any(axis=1)
    genotypes[half_called[:, None] & (genotypes != ABSENT)] = UNKNOWN
    return Site(contig, position, alleles, genotypes, unphased)
