"""Aligned DNA in FASTA, through Biopython."""

import io
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.calls import Calls, Site
from simcheck.data.haplotypes import UNKNOWN
from simcheck.errors import InputError, quoted

_BASES = "ACGT01"
_HETEROZYGOUS = "RYSWKM"
_UNKNOWN = "N-?.XBDHV"


def read(text: str) -> Calls:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    lines = "\n".join(line.strip() for line in text.split("\n") if not line.startswith(";"))
    names: list[str] = []
    sequences = []
    for title, letters in SimpleFastaParser(io.StringIO(lines)):
        names.append(title.split()[0] if title.split() else str(len(names) + 1))
        sequences.append("".join(letters.split()).upper().replace("U", "T"))
        _check(names[-1], sequences[-1], names[0], len(sequences[0]))
    if not sequences[0]:
        raise InputError("it has names but no sequences")
    alignment = np.array([np.frombuffer(each.encode(), np.uint8) for each in sequences])
    is_binary = not _among(alignment, "ACGT").any()
    return Calls("FASTA", names, True, "0" if is_binary else None, _sites(alignment, is_binary))


def _check(name: str, sequence: str, first_name: str, length: int) -> None:
    if strange := set(sequence) - set(_BASES + _HETEROZYGOUS + _UNKNOWN):
        column = min(map(sequence.index, strange))
        raise InputError(
            f"sequence {quoted(name)} has {quoted(sequence[column])} at position {column + 1}, "
            "which is no base of DNA: write N or - for what is unknown"
        )
    if len(sequence) != length:
        raise InputError(
            f"sequence {quoted(name)} has length {len(sequence):,}, but {quoted(first_name)} has "
            f"{length:,}: align the sequences first"
        )


def _among(letters: NDArray[np.uint8], wanted: str) -> NDArray[np.bool_]:
    table = np.zeros(256, bool)
    table[list(wanted.encode())] = True
    return table[letters]


def _sites(alignment: NDArray[np.uint8], is_binary: bool) -> Iterator[Site]:
    """The columns that vary."""
    heterozygous = _among(alignment, _HETEROZYGOUS)
    bases_seen = sum((alignment == ord(base)).any(axis=0).astype(np.int8) for base in _BASES)
    for column in np.flatnonzero((bases_seen > 1) | heterozygous.any(axis=0)).tolist():
        letters = alignment[:, column]
        seen = [base for base in dict.fromkeys(letters.tobytes().decode()) if base in _BASES]
        alleles = ["0", "1"] if is_binary else seen or ["N"]
        genotypes = np.full((len(letters), 1), UNKNOWN, np.int8)
        for index, base in enumerate(seen and alleles):
            genotypes[letters == ord(base)] = index
        yield Site(None, column + 1, alleles, genotypes, heterozygous[:, column])
