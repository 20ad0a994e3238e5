"""The Oxford formats, which have a line a site and two columns an individual.

SHAPEIT's and Relate's `.haps` starts each line with a contig, an id, a position and two alleles.
IMPUTE's `.hap` has the calls alone, and the rest in a `.legend`. Names are in a `.sample`.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.calls import ABSENT, Calls, Site, differ, numbered
from simcheck.data.formats.matrices import Line, cell
from simcheck.data.haplotypes import UNKNOWN
from simcheck.data.names import some_of
from simcheck.errors import InputError, located, quoted
from simcheck.support import textfiles
from simcheck.support.text import visible

_CALLS = {"0": 0, "1": 1, "?": UNKNOWN, ".": UNKNOWN, "NA": UNKNOWN, "-": ABSENT}
_NO_CALL = 2
_BY_BYTE = np.array([_CALLS.get(chr(byte), _NO_CALL) for byte in range(256)], np.int8)
_UNPHASED = "*"
_IMPUTED = "---"
"""What IMPUTE2 writes in place of a contig."""
_CHROMOSOME = re.compile(r"(chr)?(\d{1,2}[ABLR]?|[XYZW]|MT?)", re.IGNORECASE)
_NO_CONTIG = re.compile(r"\.|(rs|ss|[en]sv)\d.*", re.IGNORECASE)
"""What stands before the position in the ids of 1000 Genomes, such as rs58108140:10583:G:A."""


class _Variant(NamedTuple):
    contig: str | None
    position: int
    alleles: tuple[str, ...]


def is_haps(line: str) -> bool:
    words = line.split()
    is_matrix = all(cell(word) is not None for word in words[1:5])
    return not is_matrix and len(words) > 6 and words[2].isdecimal() and _are_calls(words[5:-1])


def is_hap(path: Path, line: str) -> bool:
    """Whether a file is IMPUTE's `.hap`. Only its name tells it from a transposed matrix."""
    words = line.split()
    return _unzipped(path).suffix.lower() in (".hap", ".haps") and _are_calls(words) and " " in line


def _are_calls(words: list[str]) -> bool:
    return all(word.rstrip(_UNPHASED) in _CALLS for word in words)


def read_haps(path: Path) -> Calls:
    first = [line.split(None, 5) for _, line in itertools.islice(_lines(path), 50)]
    labels = [words[0].split(":")[0] for words in first]
    has_contigs = _IMPUTED not in labels and (len(labels) == 1 or len(set(labels)) < len(labels))
    samples, named, layout = _samples(path, len(first[0][5].split()))

    def sites() -> Iterator[Site]:
        contig = None
        for number, line in _lines(path):
            words = line.split(None, 5)
            if len(words) < 6 or not words[2].isdecimal():
                raise InputError(
                    f"line {number} needs a contig, an id, a position, two alleles and the calls"
                )
            if has_contigs and words[0] != _IMPUTED:
                contig = words[0].split(":")[0]
            alleles = (words[3].upper(), words[4].upper())
            yield _site(_Variant(contig, int(words[2]), alleles), (number, words[5]), layout)

    return Calls("haps", samples, named, "allele 0", lambda: _shared_first(sites()), contigs=())


def read_hap(path: Path) -> Calls:
    samples, named, layout = _samples(path, len(next(_lines(path))[1].split()))
    count = sum(1 for _ in _lines(path))
    legend = _beside(path, ".legend", ".legend.gz", ".leg")
    if legend is None:
        variants = [_Variant(None, column, ("0", "1")) for column in range(1, count + 1)]
    elif len(variants := _legend(legend)) != count:
        raise InputError(
            f"it has {count:,} sites, but {visible(legend)} has {len(variants):,}: one may be "
            "cut short"
        )

    def sites() -> Iterator[Site]:
        for variant, line in zip(variants, _lines(path), strict=True):
            yield _site(variant, line, layout)

    calls = Calls("hap", samples, named, "allele 0", lambda: _shared_first(sites()), contigs=())
    if legend is not None:
        return calls
    note = "each line is read as a site: if each is a sequence, end the file's name in .txt"
    return calls._replace(columns=count, notes=[note])


def _shared_first(sites: Iterator[Site]) -> Iterator[Site]:
    """Put first the allele that the lines of one site share, so that they can be joined.

    A site with three alleles takes several lines. Each has REF, but PLINK writes it last.
    """
    for _, run in itertools.groupby(sites, lambda site: site[:2]):
        group = list(run)
        firsts, seconds = ({site.alleles[i] for site in group} for i in (0, 1))
        for site in group:
            if len(seconds) == 1 < len(firsts):
                turned = np.where(site.genotypes < 0, site.genotypes, 1 - site.genotypes)
                site = site._replace(alleles=site.alleles[::-1], genotypes=turned)
            yield site


def _lines(path: Path) -> Iterator[Line]:
    lines = enumerate(map(str.strip, textfiles.read_lines(path)), 1)
    return ((number, line) for number, line in lines if line and not line.startswith("#"))


def _unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _beside(path: Path, *suffixes: str) -> Path | None:
    """The first file that exists with the name of `path` and one of these suffixes."""
    return next(filter(Path.is_file, map(_unzipped(path).with_suffix, suffixes)), None)


def _legend(path: Path) -> list[_Variant]:
    variants = []
    with located(visible(path)):
        for number, line in _lines(path):
            words = line.split()
            if len(words) > 3 and words[1].isdecimal():
                alleles = (words[2].upper(), words[3].upper())
                variants.append(_Variant(_prefix(*words[:2]), int(words[1]), alleles))
            elif variants:  # or else it is the header
                raise InputError(f"line {number} needs an id, a position and two alleles")
        return _on_contigs(variants)


def _prefix(identifier: str, position: str) -> str | None:
    """What may be the contig in an id such as 2:100_A_C, scaffold7:100 or chr2_100_A_C."""
    before, colon, _ = identifier.partition(":")
    if colon:
        return None if _NO_CONTIG.fullmatch(before) else before
    before, *rest = re.split("[_-]", identifier)
    return before if rest[:1] == [position] and _CHROMOSOME.fullmatch(before) else None


def _on_contigs(variants: list[_Variant]) -> list[_Variant]:
    """Keep the prefixes of a legend's ids as contigs, if every site has one that is a contig.

    A prefix is taken for one if it is named like a chromosome, or stands at several positions.
    """
    places = Counter(prefix for prefix, _ in {variant[:2] for variant in variants})
    contigs = [x for x, count in places.items() if x and (count > 1 or _CHROMOSOME.fullmatch(x))]
    if len(contigs) == len(places):
        return variants
    if len(contigs) > 1:
        raise InputError(
            f"its ids name several contigs ({some_of(sorted(contigs))}), but not for every site: "
            "give each contig files of its own"
        )
    return [variant._replace(contig=None) for variant in variants]


def _samples(path: Path, columns: int) -> tuple[list[str], bool, NDArray[np.intp]]:
    """Find the samples, from a `.sample` file beside `path` if there is one.

    Give their names, whether a file gave those, and the *layout*: a row for each sample with the
    columns of its genomes, and -1 for a genome that it lacks.
    """
    listed = _beside(path, ".sample", ".samples", ".sample.gz")
    if listed is None:
        layout = np.arange(columns).reshape(-1, 2 - columns % 2)
        return numbered(len(layout)), False, layout
    with located(visible(listed)):
        rows = [line.split() for _, line in _lines(listed)]
    header = rows.pop(0) if rows and rows[0][0].upper() in ("ID_1", "ID", "SAMPLE") else []
    if header and rows and rows[0][0] == "0" and set(rows[0]) <= set("0DCPB"):  # the columns' types
        del rows[0]
    names = [row[0] for row in rows]
    seconds = [row[1:2] for row in rows] if header[1:2] == ["ID_2"] else [[]] * len(rows)
    # Relate marks a haploid with NA. PLINK has the family first, and then the individual.
    ploidy = np.array([1 if second == ["NA"] or len(rows) == columns else 2 for second in seconds])
    if len({*itertools.chain(*seconds)} - {"NA"}) == len(rows):
        names = [*itertools.chain(*seconds)]
    if ploidy.sum() != columns:
        raise InputError(
            f"it has {columns:,} haplotypes, but {visible(listed)} has {len(rows):,} samples: "
            "give both the same samples"
        )
    genomes = np.arange(ploidy.max())
    first = np.cumsum(ploidy) - ploidy
    return names, True, np.where(genomes < ploidy[:, None], first[:, None] + genomes, -1)


def _site(variant: _Variant, line: Line, layout: NDArray[np.intp]) -> Site:
    number, text = line
    characters, marked = np.frombuffer(text.encode(), np.uint8), None
    if len(characters) % 2 and (characters[1::2] <= ord(" ")).all():
        calls = _BY_BYTE[characters[::2]]
    else:
        words = text.split()
        calls = np.array([_CALLS.get(word.rstrip(_UNPHASED), _NO_CALL) for word in words], np.int8)
        marked = np.array([word.endswith(_UNPHASED) for word in words])
    if _NO_CALL in calls:
        word = next(word for word in text.split() if not _are_calls([word]))
        raise InputError(f"line {number} has {quoted(word)}, but a call must be 0, 1 or ?")
    if len(calls) != layout.max() + 1:
        raise InputError(
            f"line {number} has {len(calls):,} calls, but the first has {layout.max() + 1:,}: the "
            "file may be cut short"
        )
    genotypes = np.append(calls, np.int8(ABSENT))[layout]
    unphased = None if marked is None else marked[layout[:, 0]] & differ(genotypes)
    return Site(*variant, genotypes, unphased)
