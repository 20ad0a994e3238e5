"""Rows of 0 and 1: a plain matrix, an array, and the output of `ms`."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.calls import Calls, Site
from simcheck.data.haplotypes import UNKNOWN
from simcheck.errors import InputError, located, quoted

_CHARACTERS = {"0": 0, "1": 1} | dict.fromkeys("?-.*NnXx", UNKNOWN)
_CELLS = _CHARACTERS | dict.fromkeys(("", "-1", "NA", "nan", "NaN"), UNKNOWN)
_SEPARATOR = re.compile(r"[,;\t]")
_DECIMAL = re.compile(r"(-1|0|1)(?:\.0+|(?:\.0+)?[eE][+-]?0+)")  # as numpy and pandas write them

Line = tuple[int, str]


def is_ms(text: str) -> bool:
    return re.search(r"^ *segsites:", text, re.MULTILINE) is not None


def is_matrix(text: str) -> bool:
    """Whether any of the first lines is a row, so that a bad line before it can be named."""
    for _, line in _lines(text)[:5]:
        try:
            if set(_row(line)[1]) & {0, 1}:
                return True
        except InputError:
            continue
    return False


def read_matrix(text: str) -> Calls:
    """A line a sequence, which may start with a name."""
    names, matrix = _rows(_lines(text))
    calls = read_array(matrix)
    return calls._replace(samples=names, named=True) if all(names) else calls


def read_array(array: object) -> Calls:
    try:
        matrix = np.nan_to_num(np.asarray(array, float), nan=UNKNOWN)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.ndim != 2 or len(matrix) == 0 or not np.isin(matrix, (0, 1, UNKNOWN)).all():
        raise InputError(
            "a matrix must have a row for each sequence, all of one length, and hold only 0, 1, "
            "and -1 for what is unknown"
        )
    sites = _sites(None, range(1, matrix.shape[1] + 1), matrix.astype(np.int8))
    return Calls("matrix", _numbers(len(matrix)), False, "0", sites)


def read_ms(text: str) -> Calls:
    """Each replicate is a contig, named by its number."""
    lines = _lines(text)
    starts = [i for i, (_, line) in enumerate(lines) if line.startswith("segsites:")]
    contigs = _numbers(len(starts))
    sites: list[Site] = []
    for contig, start, stop in zip(contigs, starts, [*starts[1:], len(lines)], strict=True):
        with located(f"replicate {contig}"):
            positions, matrix = _replicate(lines[start:stop])
            if sites and positions and len(matrix) != len(sites[0].genotypes):
                raise InputError(
                    f"it has {len(matrix)} sequences, but those before have "
                    f"{len(sites[0].genotypes)}: the file may be cut short"
                )
        sites += _sites(contig, positions, matrix)
    stated = re.match(r"\S+\s+(\d{1,6})\s+\d+\s+-", lines[0][1])  # ms SAMPLES REPLICATES -t ...
    count = len(sites[0].genotypes) if sites else int(stated[1]) if stated else 0
    if stated and count != int(stated[1]):
        raise InputError(
            f"it has {count} sequences, but its command asks for {stated[1]}: it may be cut short"
        )
    if count == 0:
        raise InputError("it is output of ms with no sequences")
    return Calls("ms", _numbers(count), False, "0", sites, contigs)


def _replicate(lines: Sequence[Line]) -> tuple[list[float], NDArray[np.int8]]:
    """From the line `segsites:` on."""
    end = next((i for i, (_, line) in enumerate(lines) if line.startswith("//")), len(lines))
    stated = lines[0][1].removeprefix("segsites:").strip()
    if stated == "0":
        return [], np.empty((0, 0), np.int8)
    if end < 3 or not lines[1][1].startswith("positions:"):
        raise InputError(f"positions and sequences must follow line {lines[0][0]}")
    try:
        positions = [float(word) for word in lines[1][1].removeprefix("positions:").split()]
    except ValueError:
        positions = [math.nan]
    if not all(0 <= position < math.inf for position in positions):
        raise InputError(f"line {lines[1][0]} has a position that is not a number of at least 0")
    _, matrix = _rows(lines[2:end])
    if not stated == str(len(positions)) == str(matrix.shape[1]):
        raise InputError(
            f"segsites is {quoted(stated)}, but there are {len(positions)} positions and "
            f"sequences of length {matrix.shape[1]}"
        )
    return positions, matrix


def _lines(text: str) -> list[Line]:
    """With their numbers, less comments and empty lines."""
    stripped = (line.strip(" \xa0") for line in text.split("\n"))
    return [
        (number, line)
        for number, line in enumerate(stripped, 1)
        if line.strip(",;\t ") and not line.startswith("#")
    ]


def _rows(lines: Sequence[Line]) -> tuple[list[str], NDArray[np.int8]]:
    names, rows = [], []
    for number, line in lines:
        with located(f"line {number}"):
            name, row = _row(line)
            names.append(name)
            rows.append(row)
            if len(row) != len(rows[0]):
                raise InputError(
                    f"its sequence has length {len(row):,}, but that on line {lines[0][0]} has "
                    f"{len(rows[0]):,}: write ? for what is unknown"
                )
    return names, np.array(rows, np.int8)


def _row(line: str) -> tuple[str, list[int]]:
    """A name or nothing, and then one word of characters or a cell for each site."""
    spaced = not _SEPARATOR.search(line.rstrip())
    words = [word.strip(' "') for word in (line.split() if spaced else _SEPARATOR.split(line))]
    has_name = len(words) > 1 and _cell(words[0]) is None and not _is_sequence(words[0])
    name = words.pop(0) if has_name else ""
    if len(words[0]) > 2 and not any(words[1:]):
        words = words[:1]
    parts = list(words[0]) if len(words) == 1 else words
    row: list[int] = []
    for part in parts:
        if (cell := _cell(part)) is None:
            raise InputError(
                f"site {len(row) + 1} is {quoted(part)}, but a matrix has no header and holds "
                "only 0, 1, and ? for what is unknown"
            )
        row.append(cell)
    return name, row


def _is_sequence(word: str) -> bool:
    return set(word) <= _CHARACTERS.keys()


def _cell(word: str) -> int | None:
    if word in _CELLS:
        return _CELLS[word]
    decimal = _DECIMAL.fullmatch(word)
    return int(decimal[1]) if decimal else None


def _numbers(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _sites(
    contig: str | None, positions: Iterable[float], matrix: NDArray[np.int8]
) -> Iterator[Site]:
    for position, column in zip(positions, matrix.T, strict=True):
        yield Site(contig, position, ("0", "1"), column[:, None])
