"""VCF and BCF, through cyvcf2.

htslib reads the file in place for as long as it can. It stops at what editors and other programs
leave behind, such as a blank line or VCF 4.4's leading `|`. The rest is then tidied in batches.
"""

import itertools
import re
import tempfile
import warnings
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import numpy as np

from simcheck.data.formats.calls import ABSENT, Calls, Site, differ, phase_labels
from simcheck.errors import InputError
from simcheck.support import textfiles
from simcheck.support.region import Region
from simcheck.support.text import visible

_LAST_POSITION = 2**62
_BATCH = 1 << 23  # characters
_PHASE_KEYS = ("PS", "PSL")
# BCF's integer for the end of a shorter list, as cyvcf2 passes it on.
_END = 1 - 2**31
_LEADING_PHASE = re.compile(r"\t[|/](?=[\d.])")
_NO_CALLS = np.empty((0, 0), np.int8)


class _Unreadable(InputError):
    """A record or a header that htslib cannot read as it stands."""


def read(path: Path, region: Region, is_binary: bool) -> Calls:
    """Open a VCF or BCF. With an index only `region` is read, and without one every record is."""
    samples = None if is_binary else _samples_in(path)
    in_place, indexed, lengths = False, [], None
    try:
        with closing(_open(path)) as reader:
            in_place = samples in (None, reader.samples)
            samples = reader.samples if in_place else samples
            if in_place and _has_index(path) and region.contig in reader.seqnames:
                indexed = [region.contig]
            with suppress(AttributeError, ValueError):  # the header need not have them
                stated = zip(reader.seqnames, reader.seqlens, strict=True)
                lengths = {name: length for name, length in stated if length > 0}
    except _Unreadable:
        if is_binary:
            raise
    if not samples:
        raise InputError("it is a VCF with no samples: give one that has genotypes")

    def sites() -> Iterator[Site]:
        done = 0
        if in_place:
            try:
                for site in _sites(_in_place(path, region if indexed else None), region):
                    done += site.genotypes is not _NO_CALLS
                    yield site
                return
            except _Unreadable:
                if is_binary:
                    raise
        for site in _sites(_tidied(path), region):
            if done and site.genotypes is not _NO_CALLS:
                done -= 1
            else:
                yield site

    return Calls("VCF", samples, True, "REF", sites, indexed, lengths=lengths)


def _has_index(path: Path) -> bool:
    return any(path.with_name(path.name + suffix).is_file() for suffix in (".tbi", ".csi"))


def _open(path: Path) -> Any:
    import cyvcf2

    cyvcf2.cyvcf2.set_htslib_log_level(0)
    try:
        # htslib would take some relative names for addresses.
        reader = cyvcf2.VCF(str(path.absolute()))
        reader.samples  # noqa: B018 (this decodes the names)
    except Exception:  # cyvcf2 raises the base class
        raise _Unreadable(
            "its VCF header cannot be read: it needs a #CHROM line with tabs between the "
            "columns, and no sample named twice"
        ) from None
    return reader


def _samples_in(path: Path) -> list[str]:
    with (
        closing(_clean_lines(path)) as lines,
        tempfile.TemporaryDirectory() as folder,
        closing(_open(_written(Path(folder), _header(lines)))) as reader,
    ):
        return reader.samples


def _in_place(path: Path, region: Region | None) -> Iterator[Any]:
    """The records as htslib reads them from the file itself, by its index if given a region."""
    with closing(_open(path)) as reader:
        if region is None:
            yield from reader
            return
        start, end = (int(min(max(x, 1), _LAST_POSITION)) for x in (region.start, region.end))
        records = reader(f"{region.contig}:{start}-{end if end < _LAST_POSITION else ''}")
        with warnings.catch_warnings(action="ignore"):  # that the region has no records
            first = list(itertools.islice(records, 1))
        yield from itertools.chain(first, records)


def _tidied(path: Path) -> Iterator[Any]:
    """The records of a file that htslib cannot read as it stands.

    Each batch of tidied lines is written below a copy of the header, and read from there.
    """
    with closing(_clean_lines(path)) as lines, tempfile.TemporaryDirectory() as folder:
        header = _header(lines)
        while batch := list(_batch(lines)):
            yield from _in_place(_written(Path(folder), header + batch), None)


def _clean_lines(path: Path) -> Generator[str, None, None]:
    return (line for line in map(str.strip, textfiles.read_lines(path)) if line)


def _header(lines: Iterator[str]) -> list[str]:
    header = []
    for line in lines:
        header.append(line)
        if not line.startswith("##"):
            break
    return header if header[0].startswith("##fileformat=VCF") else ["##fileformat=VCFv4.2", *header]


def _batch(lines: Iterator[str]) -> Iterator[str]:
    size = 0
    for line in lines:
        # With the other genomes' phase given, that of the first adds nothing.
        yield _LEADING_PHASE.sub("\t", line) if "\t|" in line or "\t/" in line else line
        if (size := size + len(line)) > _BATCH:
            return


def _written(folder: Path, lines: list[str]) -> Path:
    path = folder / "tidied.vcf"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="")
    return path


def _sites(records: Iterable[Any], region: Region) -> Iterator[Site]:
    site = None
    try:
        for record in records:
            yield (site := _site(record, region))
    except (InputError, MemoryError):
        raise
    except Exception:  # cyvcf2 raises the base class
        place = f"the record after {_place(site.contig, site.position)}" if site else None
        raise _Unreadable(
            f"{place or 'its first record'} is cut short or is not valid VCF: it needs tabs "
            "between the columns, a whole number for POS, and a genotype for each sample"
        ) from None


def _place(contig: str | None, position: float) -> str:
    return f"{visible(contig)}:{position}"


def _site(record: Any, region: Region) -> Site:
    contig, position = record.CHROM, record.start + 1  # cyvcf2's POS has only 32 bits
    if not contig.strip() or record.REF is None:
        raise ValueError
    if not region.holds(contig, position):  # only its contig is of use
        return Site(contig, position, (), _NO_CALLS)
    keys = record.FORMAT
    if "GT" not in keys:
        raise _Unreadable(
            f"the record at {_place(contig, position)} has no genotypes (GT): call them first"
        )
    alleles = tuple(allele.upper() for allele in (record.REF, *record.ALT))
    # As BCF codes a genome: twice (its allele + 1), plus 1 if a `|` comes before it.
    codes = record.format("GT", int)
    small = codes.astype(np.int8 if len(alleles) < 63 else np.int16)
    genotypes = (small >> 1) - 1
    if codes.view(np.uint32).max() // 2 > len(alleles):  # as it is for a negative code too
        if codes.max() // 2 > len(alleles):
            raise InputError(
                f"a genotype at {_place(contig, position)} names an allele that ALT does not list"
            )
        genotypes[codes == _END] = ABSENT
    lacks_bar = small[:, 1:].T & 1 == 0  # not so for `_END`
    unphased = lacks_bar.any(axis=0) & differ(genotypes) if lacks_bar.any() else None
    phase_key = next((key for key in _PHASE_KEYS if key in keys), None)
    ancestor = record.INFO.get("AA")
    return Site(
        contig,
        position,
        alleles,
        genotypes,
        unphased,
        phase_sets=None if phase_key is None else phase_labels(record.format(phase_key)),
        stated_ancestor=ancestor if isinstance(ancestor, str) else None,
        failed=record.FILTER is not None,
    )
