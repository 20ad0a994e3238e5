"""Aligned DNA: FASTA, NEXUS and PHYLIP through Biopython, and the sites of LDhat and ARGweaver."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.calls import Calls, Site
from simcheck.data.haplotypes import UNKNOWN
from simcheck.errors import InputError, in_one_line, quoted

_BASES = "ACGT01"
_AMBIGUOUS = "RYSWKMBDHV"
_UNKNOWN = "N-?.X"
_LETTERS = (_BASES + _AMBIGUOUS + _UNKNOWN).encode()
_PHYLIP_FORMS = ("phylip-relaxed", "phylip", "phylip-sequential")
_MISREAD_IN_NEXUS = {
    "TRANSPOSE": r"format\b[^;]*\btranspose\b(?!\s*=\s*no)",
    "NOLABELS": r"format\b[^;]*\b(nolabels|labels\s*=\s*no)\b",
    "ELIMINATE": r"eliminate\b",
}
"""What changes the meaning of a matrix, though Biopython passes over it."""

Named = list[tuple[str, str]]
"""Each sequence's name and letters."""


def read_fasta(text: str) -> Calls:
    return _aligned("FASTA", _fasta(text))


def read_ldhat(text: str) -> Calls:
    """Read LDhat's sites: FASTA of the segregating sites, below a line with its size and ploidy."""
    header, _, rest = text.strip().partition("\n")
    count, length, ploidy = map(int, header.split())
    if ploidy != 1:
        raise InputError("it holds LDhat's unphased genotypes: phase the data first")
    sequences = _fasta(rest)
    if not _has_size(sequences, count, length):
        raise _wrong_size("LDhat's sites", count, length)
    return _aligned("LDhat", sequences)


def read_nexus(text: str) -> Calls:
    from Bio.Nexus.Nexus import Nexus

    # Biopython would parse any trees too, which can take long or fail.
    text = re.sub(r"(?is)\bbegin\s+trees\s*;.*?\bend(block)?\s*;", "", text)
    plain = re.sub(r"\[[^\]]*\]", " ", text)  # without comments
    for block in re.findall(r"(?is)\bbegin\s+(?:data|characters)\s*(;.*?)\bmatrix\b", plain):
        for word, command in _MISREAD_IN_NEXUS.items():
            if re.search(rf"(?i);\s*{command}", block):
                raise InputError(f"it is NEXUS with {word}, which is not read: export it as FASTA")
    try:
        with warnings.catch_warnings(action="ignore"):
            nexus = Nexus(io.StringIO(text))
    except Exception as error:  # Biopython raises many kinds
        cause = in_one_line(error).removeprefix("NexusError: ")
        raise InputError(f"it is not valid NEXUS ({quoted(cause)}): export it as FASTA") from None
    if not nexus.matrix:
        raise InputError("it is NEXUS with no DATA or CHARACTERS block: give the alignment")
    if nexus.datatype.lower() == "protein":
        raise InputError("it is an alignment of proteins: give the DNA")
    as_unknown = str.maketrans(dict.fromkeys((nexus.missing or "?") + (nexus.gap or "-"), "?"))
    sequences = [(name, str(nexus.matrix[name]).translate(as_unknown)) for name in nexus.taxlabels]
    return _aligned("NEXUS", sequences)


def read_phylip(text: str) -> Calls:
    """Read PHYLIP by trying its forms in turn, as only the right one gives the stated size."""
    from Bio import AlignIO

    text = "\n".join(line.rstrip() for line in text.strip().split("\n"))
    header, _, rest = text.partition("\n")
    count, length = map(int, header.split()[:2])
    if re.search(rf"^\s*{count}\s+{length}$", rest, re.MULTILINE):
        raise InputError("it holds several PHYLIP alignments: give each a file of its own")
    for form in _PHYLIP_FORMS:
        try:
            records = AlignIO.read(io.StringIO(f"{count} {length}\n{rest.lstrip()}\n"), form)
        except (ValueError, IndexError):
            continue
        sequences = [(record.id, str(record.seq)) for record in records]
        if _has_size(sequences, count, length):
            return _aligned("PHYLIP", sequences)
    if _has_size(sequences := _word_by_word(rest, length), count, length):
        return _aligned("PHYLIP", sequences)
    raise _wrong_size("PHYLIP", count, length)


def read_argweaver(text: str) -> Calls:
    """Read ARGweaver's sites: `NAMES`, `REGION`, and then a line for each site.

    Such a line has the site's position, and a base for each name.
    """
    names: list[str] = []
    contig, positions, columns = None, [], []
    for number, line in enumerate(text.split("\n"), 1):
        key, *words = line.split() or ["#"]
        if key.lstrip("#") == "NAMES":
            names = words
        elif key.lstrip("#") == "REGION" and words:
            contig = words[0]
        elif key.isdecimal() and words and len(words[0]) == len(names):
            positions.append(int(key))
            columns.append(words[0])
        elif not key.startswith("#"):
            raise InputError(
                f"line {number} of its sites needs a position, and then a base for each of the "
                f"{len(names):,} NAMES"
            )
    letters = "".join(columns)
    sequences = [(name, letters[index :: len(names)]) for index, name in enumerate(names)]
    return _aligned("ARGweaver", sequences, positions, contig)


def _fasta(text: str) -> Named:
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    lines = "\n".join(line.strip() for line in text.split("\n") if not line.startswith(";"))
    return [
        (title.split()[0] if title.split() else str(number), "".join(letters.split()))
        for number, (title, letters) in enumerate(SimpleFastaParser(io.StringIO(lines)), 1)
    ]


def _word_by_word(text: str, length: int) -> Named:
    """Read PAML's form, which Biopython lacks: a name of any length, and letters over any lines."""
    words, sequences = iter(text.split()), []
    for name in words:
        parts, size = [], 0
        while size < length and (word := next(words, "")):
            parts.append(word)
            size += len(word)
        sequences.append((name, "".join(parts)))
    return sequences


def _has_size(sequences: Named, count: int, length: int) -> bool:
    return [len(letters) for _, letters in sequences] == [length] * count


def _wrong_size(format: str, count: int, length: int) -> InputError:
    return InputError(
        f"it starts as {format}, but does not hold the {count:,} sequences of length {length:,} "
        "that its first line states: it may be cut short"
    )


def _aligned(
    format: str, sequences: Named, positions: Sequence[int] | None = None, contig: str | None = None
) -> Calls:
    """Make `Calls` of aligned sequences. Without `positions`, a site is at its column, from 1."""
    if not sequences or not (sequences[0][1] or positions is not None):
        raise InputError("it has names but no sequences")
    alignment = np.array([_checked(name, letters, sequences[0]) for name, letters in sequences])
    notes = []
    dots = alignment == ord(".")
    if not dots[0].any() and 2 * np.count_nonzero(dots) > dots[1:].size:
        alignment = np.where(dots, alignment[0], alignment)
        notes.append("a dot is read as the first sequence's base")
    if ambiguous := np.count_nonzero(_among(alignment, _AMBIGUOUS)):
        notes.append(
            f"ambiguity codes, such as R, read as missing calls: {ambiguous:,}; if they stand for "
            "heterozygotes, phase the data first"
        )
    is_binary = not _among(alignment, "ACGT").any()
    columns = alignment.shape[1] if positions is None else None
    at = range(1, alignment.shape[1] + 1) if positions is None else positions
    return Calls(
        format,
        samples=[name for name, _ in sequences],
        named=True,
        ancestral="0" if is_binary else None,
        sites=lambda: _sites(alignment, is_binary, at, contig),
        contigs=[contig],
        ploidy=[1] * len(sequences),
        columns=columns,
        notes=notes,
    )


def _checked(name: str, letters: str, first: tuple[str, str]) -> NDArray[np.uint8]:
    """One sequence as upper-case bytes, if it is DNA and is as long as the `first`."""
    data = letters.encode("ascii", "replace").upper().replace(b"U", b"T")
    if data.translate(None, _LETTERS) or not letters.isascii():
        column = next(i for i, x in enumerate(letters) if data[i] not in _LETTERS or x > "~")
        raise InputError(
            f"sequence {quoted(name)} has {quoted(letters[column])} at position {column + 1}, "
            "which is no base of DNA: write N or - for what is unknown"
        )
    if len(letters) != len(first[1]):
        raise InputError(
            f"sequence {quoted(name)} has length {len(letters):,}, but {quoted(first[0])} has "
            f"{len(first[1]):,}: align the sequences first"
        )
    return np.frombuffer(data, np.uint8)


def _among(letters: NDArray[np.uint8], wanted: str) -> NDArray[np.bool_]:
    table = np.zeros(256, bool)
    table[list(wanted.encode())] = True
    return table[letters]


def _sites(
    alignment: NDArray[np.uint8], is_binary: bool, positions: Sequence[int], contig: str | None
) -> Iterator[Site]:
    """The segregating sites: the columns that show more than one base."""
    bases_seen = sum((alignment == ord(base)).any(axis=0).astype(np.int8) for base in _BASES)
    for column in np.flatnonzero(bases_seen > 1).tolist():
        letters = alignment[:, column]
        seen = tuple(base for base in dict.fromkeys(letters.tobytes().decode()) if base in _BASES)
        alleles = ("0", "1") if is_binary else seen
        genotypes = np.full((len(letters), 1), UNKNOWN, np.int8)
        for index, base in enumerate(alleles):
            genotypes[letters == ord(base)] = index
        yield Site(contig, positions[column], alleles, genotypes)
