"""Open a file of sequences, whatever its name, or say why that cannot be done."""

import gzip
import os
import re
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

import numpy as np
import tskit

from simcheck.data import biallelic, reading
from simcheck.data.formats import fasta, matrices, trees, vcf
from simcheck.data.formats.calls import Calls
from simcheck.data.haplotypes import Haplotypes
from simcheck.data.reading import GZIP, HDF5, TSKIT, ZIP, first_bytes
from simcheck.data.region import Region
from simcheck.errors import InputError
from simcheck.support import textfiles

MAX_CALLS = 10**9

Source: TypeAlias = (
    str | os.PathLike[str] | tskit.TreeSequence | np.ndarray | Sequence[Sequence[int]]
)

_EVERYTHING = Region()
_WANTED = "give a phased VCF or BCF, aligned FASTA, output of ms, a 0/1 matrix or a tskit file"


def read_haplotypes(
    source: Source,
    region: Region = _EVERYTHING,
    samples: Sequence[str] | None = None,
    outgroup: str | None = None,
    max_calls: int = MAX_CALLS,
) -> Haplotypes:
    """As `read_contigs`, where there has to be just one."""
    found = read_contigs(source, region, samples, outgroup, max_calls)
    if len(found) > 1:
        kind = "replicates" if found[0].format == "ms" else "contigs"
        names = biallelic.some_of([each.contig for each in found])
        raise InputError(f"it has several {kind} ({names}): choose one as the region")
    return found[0]


def read_contigs(
    source: Source,
    region: Region = _EVERYTHING,
    samples: Sequence[str] | None = None,
    outgroup: str | None = None,
    max_calls: int = MAX_CALLS,
) -> list[Haplotypes]:
    """The haplotypes of each contig in a file, a tree sequence or an array.

    The rows follow `samples`, or else the file. `outgroup` is a sample that gives the ancestral
    alleles and has no row. Messages do not name the file: call this within `errors.located`.
    """
    with _opened(source, region) as calls:
        return biallelic.collect(calls, region, samples, outgroup, max_calls)


@contextmanager
def _opened(source: Source, region: Region) -> Iterator[Calls]:
    if isinstance(source, tskit.TreeSequence):
        yield trees.read(source, region)
    elif not isinstance(source, str | os.PathLike):
        yield matrices.read_array(source)
    elif Path(source).is_dir():
        raise InputError("it is a folder: name the files in it, as in FOLDER/*.vcf")
    elif (start := first_bytes(Path(source))).startswith((TSKIT, ZIP, HDF5)):
        yield trees.read(reading.load(Path(source)), region)
    else:
        with _opened_text(Path(source), start.startswith(GZIP), region) as calls:
            yield calls


@contextmanager
def _opened_text(path: Path, is_packed: bool, region: Region) -> Iterator[Calls]:
    """htslib reads BCF, and VCF that is indexed or large, in place. The rest is tidied first."""
    content = _content(path, is_packed, 16 if vcf.has_index(path) else textfiles.MAX_BYTES + 1)
    is_large = len(content) > textfiles.MAX_BYTES
    is_vcf = content.startswith(b"##fileformat=VCF")
    if content.startswith(b"BCF\x02") or (is_vcf and (is_large or vcf.has_index(path))):
        with vcf.opened(path, region) as calls:
            yield calls
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "unpacked"
        if is_packed:
            copy.write_bytes(_content(path, is_packed, textfiles.MAX_BYTES + 1))
        text = _text(copy if is_packed else path)
        if re.match(r"\s*(##fileformat=VCF|(##.*\n\s*)*#CHROM)", text):
            copy.write_text(vcf.tidied(text), encoding="utf-8")
            with vcf.opened(copy, region) as calls:
                yield calls
        else:
            yield _parsed(text)


def _content(path: Path, is_packed: bool, size: int) -> bytes:
    try:
        with gzip.open(path) if is_packed else path.open("rb") as file:
            return file.read(size)
    except (OSError, EOFError, zlib.error):
        raise InputError("it is cut short or damaged: copy or write it again") from None


def _text(path: Path) -> str:
    if path.stat().st_size > textfiles.MAX_BYTES:
        raise InputError(
            f"it has more than {textfiles.MAX_BYTES / 1e6:g} MB of text, which is the limit for "
            "all but a VCF: cut it down"
        )
    try:
        return textfiles.read_text(path)
    except InputError:
        raise InputError(f"it is not text, nor a format that is known: {_WANTED}") from None


def _parsed(text: str) -> Calls:
    if not text.strip():
        raise InputError("it is empty: copy or write it again")
    if re.match(r"\s*([;#].*\n\s*)*>", text):
        return fasta.read(text)
    if matrices.is_ms(text):
        return matrices.read_ms(text)
    if text.startswith("version https://git-lfs"):
        raise InputError("it is a Git LFS pointer: fetch the file with `git lfs pull`")
    if matrices.is_matrix(text):
        return matrices.read_matrix(text)
    raise InputError(f"its format is not known: {_WANTED}")
