"""Cut the text of a recombination map into a header and columns, and read their numbers."""

import csv
import itertools
import math
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import InputError, quoted
from simcheck.model import map_columns
from simcheck.support.text import counted
from simcheck.support.textfiles import read_lines

_MOST_ROWS = 20_000_000
_MOST_TITLE_ROWS = 1000
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,'’\s]*(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,500 or 1.500, which could be in thousands or have decimals."""
_REMARK = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?][\s,;])|track |browser |sep=)")
"""The start of a line that has no data. A spreadsheet's error, such as #DIV/0!, is not one."""
_FIRST_HEADING = re.compile(r"chr|contig|p?pos|bp|start|begin|left", re.IGNORECASE)
"""How a header starts, if it is written as a remark. Other remarks may be prose."""
_SPACED = re.compile(r"\d +[\d.]")


class _Line(NamedTuple):
    number: int
    cells: list[str]
    is_remark: bool

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def numbers(self) -> int:
        return sum(_NUMBER.fullmatch(cell) is not None for cell in self.cells)


@dataclass(frozen=True)
class Table:
    """The cells of a map's file, as text."""

    headings: list[str] | None
    lines: NDArray[np.int64]
    """The line of the file that each row is on."""
    columns: list[list[str]]

    def numbers(self, column: int, in_thousands: bool = False) -> NDArray[np.float64]:
        """A column's numbers, with NaN where a cell has none.

        A cell such as 1,500 or 1.500 is read as a decimal, unless `in_thousands`.
        """
        cells = self.columns[column]
        if not in_thousands:
            try:
                return np.array(list(map(float, cells)))
            except ValueError:
                pass
        return np.array([_number(cell, in_thousands) for cell in cells])

    def doubtful(self, column: int) -> int | None:
        """The first row with a cell such as 1,500, unless another shows it to be a decimal."""
        cells, first = self.columns[column], None
        for row, cell in enumerate(cells):
            if first is None and not cell.isdecimal() and _EITHER_WAY.fullmatch(cell):
                first = row
        if first is None or cells[first][-4] in self.decimal_marks(column):
            return None
        return first

    def decimal_marks(self, *columns: int) -> set[str]:
        """The decimal marks shown by the columns' cells that can be read in only one way."""
        marks = set()
        for cell in itertools.chain.from_iterable(self.columns[i] for i in columns):
            if (match := re.fullmatch(r"\d*([.,])\d+(?i:e[-+]?\d+)?", cell)) is not None:
                marks |= set() if _EITHER_WAY.fullmatch(cell) else {match[1]}
            elif (match := _GROUPED.fullmatch(cell)) is not None and match[1] in ".,":
                marks.add("." if match[1] == "," else ",")
        return marks


def _number(cell: str, in_thousands: bool) -> float:
    match = _GROUPED.fullmatch(cell)
    if match and (in_thousands or not _EITHER_WAY.fullmatch(cell)):
        cell = cell.replace(match[1], "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def read_table(path: Path, has_named_columns: bool) -> Table:
    """Read a map's rows, passing over titles, remarks, empty lines and repeats of the header.

    If the user has named the columns, the header need not be one that we can read.
    """
    lines = _lines(path)
    top: list[_Line] = []
    for line in lines:
        if len(top) < _MOST_TITLE_ROWS or not line.is_remark:
            top.append(line)
        is_row = not line.is_remark and line.numbers >= max(2, len(line.filled) / 3)
        if is_row or len(top) > _MOST_TITLE_ROWS:
            break
    if all(line.is_remark for line in top):
        raise InputError("it is empty")
    header = _header(top, has_named_columns)
    titles = [line.cells for line in top if header and line.number == header.number]
    below = (line for line in top if header is None or line.number > header.number)
    rows = (
        line
        for line in itertools.chain(below, lines)
        if not line.is_remark and line.cells not in titles
    )
    first = list(itertools.islice(rows, 3))
    if not first:
        raise InputError("it has a header, but no positions")
    headings = None if header is None else _fitted(header, first)
    if header and headings is None and not has_named_columns:
        headings = header.filled  # so that the first row is refused
    width = len(headings or first[0].filled)
    numbers: list[int] = []
    columns: list[list[str]] = [[] for _ in range(width)]
    for line in itertools.chain(first, rows):
        cells = line.cells if len(line.cells) == width else line.filled
        if len(cells) != width:
            raise InputError(f"line {line.number} has {counted(len(cells), 'column')}, not {width}")
        numbers.append(line.number)
        cells[0] = sys.intern(cells[0])  # mostly a chromosome, which millions of rows repeat
        for column, cell in zip(columns, cells, strict=True):
            column.append(cell)
    return Table(headings, np.array(numbers), columns)


def _lines(path: Path) -> Iterator[_Line]:
    for number, line in enumerate(read_lines(path), 1):
        if number > _MOST_ROWS:
            raise InputError(f"it has more than {_MOST_ROWS:,} lines, which is the limit")
        is_remark = _REMARK.match(line) is not None
        cells = _cells(line.lstrip().lstrip("# ") if is_remark else line)
        if any(cells):
            yield _Line(number, cells, is_remark)


def _cells(line: str) -> list[str]:
    """Split a line at its tabs, or else its semicolons, its commas or its spaces."""
    text = line.strip()
    bare = re.sub(r'"[^"]*"', "", text) if '"' in text else text
    separator = "\t" if "\t" in bare else ";" if ";" in bare else "," if "," in bare else None
    if separator == "," and _SPACED.search(bare) and not re.search(r",\D|\D,", bare):
        separator = None  # the commas are within numbers
    if '"' not in text:
        return [cell.strip() for cell in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    except csv.Error:
        cells = line.split(separator)
    return [cell.replace('"', "").strip() for cell in cells]


def _header(top: list[_Line], has_named_columns: bool) -> _Line | None:
    """Find the header among the lines down to the first row. It may be written as a remark."""
    worded = [line._replace(cells=_joined(line.cells)) for line in top if not line.numbers]
    plain = [line for line in worded if not line.is_remark]
    remarks = [x for x in worded if x.is_remark and _FIRST_HEADING.match(x.filled[0])]
    remarks = [x for x in remarks if len(x.filled) == len(top[-1].filled)]
    for line in (*reversed(plain), *reversed(remarks)):
        if line.cells[:3] == ["left_snp", "right_snp", "mean"]:  # LDhelmet's
            return line._replace(cells=[*line.cells[:2], "mean(rho/bp)", *line.cells[3:]])
        if map_columns.from_header(line.cells):
            return line
    if plain and not has_named_columns:
        raise InputError(
            f"line {plain[-1].number} must name one column of positions and one of rates or of map "
            "positions, or starts, ends and rates; it has "
            f"{quoted(' '.join(plain[-1].filled))}: {map_columns.ADVICE}"
        )
    return plain[-1] if plain else None


def _joined(cells: list[str]) -> list[str]:
    """Mend a heading such as "Rate (cM/Mb)", which may have been cut at its space."""
    words = list(cells)
    for i in range(len(words) - 1, 0, -1):
        if words[i].startswith(("(", "[")):
            words[i - 1] += words.pop(i)
    return words


def _fitted(header: _Line, first: list[_Line]) -> list[str] | None:
    """The headings of the columns of the `first` rows, or None if there are too many or too few."""
    gaps = [[not cell for cell in line.cells] for line in (header, first[0])]
    if len(gaps[0]) == len(gaps[1]) and gaps[0] != gaps[1]:
        return header.cells  # an empty heading or an empty cell still takes up a column
    extra = len(first[0].filled) - len(header.filled)
    counts = [_number(line.filled[0], False) for line in first]
    if extra == 1 and len(counts) > 1 and (np.diff(counts) == 1).all():
        return ["", *header.filled]  # R leaves its row names with no heading
    return None if extra else header.filled
