"""A table of parameters with a row for each point, as a spreadsheet, R or MATLAB saves it."""

import csv
import io
import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from simcheck import values
from simcheck.errors import InputError, located, quoted, unknown
from simcheck.parameters import PARAMETERS
from simcheck.points import Point, points, read_quantity
from simcheck.textfiles import read_text

Source = str | os.PathLike[str]

_MAX_BYTES = 20 * 10**6
_MAX_TITLE_ROWS = 50
_COLUMNS = ("quantity", *PARAMETERS, "tract_start", "tract_end", "expected", "log_probability")
_ALIASES = {"θ": "theta", "ρ": "rho", "γ": "gamma", "probability": "expected"}
_EMPTY = ("", "NA")


class Row(NamedTuple):
    place: str
    cells: dict[str, Any]
    """The values that are there, by column."""


def read_rows(path: Path) -> list[Row]:
    """The rows below the header. Titles, comments and empty rows are passed over."""
    text = read_text(path, _MAX_BYTES)
    # The delimiter is the one under which the header names the most columns.
    (_, header_line), delimiter = max(
        ((_find_header(text, each, path), each) for each in ",;\t"), key=lambda found: found[0][0]
    )
    if not header_line:
        raise InputError(f"{path} has no header: one row must name the columns, such as n,theta")
    records = _records(text, delimiter, path)
    for line, cells in records:
        if line == header_line:
            break
        if any(cells) and all(re.fullmatch(r"[-+.\deE]*", cell) for cell in cells):
            raise InputError(f"{path}, line {line}: a row of numbers stands above the header")
    with located(f"{path}, line {header_line}"):
        columns = _columns(cells)
    rows = []
    for line, cells in records:
        with located(place := f"{path}, line {line}"):
            if any(cells) and not cells[0].startswith("# "):
                rows.append(Row(place, _cells(columns, cells, delimiter)))
            if len(rows) > values.MAX_POINTS:
                raise InputError(f"the limit is {values.MAX_POINTS:,} rows")
    if not rows:
        raise InputError(f"{path} has no rows below its header")
    return rows


def _records(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not valid CSV: {error}") from None


def _column(cell: str) -> str | None:
    return values.known_key(_ALIASES.get(cell.lower(), cell), _COLUMNS)


def _find_header(text: str, delimiter: str, path: Path) -> tuple[int, int]:
    """How many columns the likeliest header names, and its line; 0 and 0 if there is none."""
    best = 0, 0
    for line, cells in _records(text, delimiter, path):
        if line > _MAX_TITLE_ROWS:
            break
        if (named := sum(_column(cell) is not None for cell in cells)) > best[0]:
            best = named, line
    return best


def _columns(header: list[str]) -> list[str | None]:
    columns = [_column(cell) for cell in header]
    for cell, column in zip(header, columns, strict=True):
        if cell and column is None:
            raise unknown("column", cell, _COLUMNS)
        if column and columns.count(column) > 1:
            raise InputError(f"the column {column} is there twice")
    return columns


def _cells(columns: list[str | None], cells: list[str], delimiter: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for number, cell in enumerate(cells):
        column = columns[number] if number < len(columns) else None
        if column is None and cell:
            hint = " (is it part of a number with a decimal comma?)" * (delimiter == ",")
            raise InputError(f"{quoted(cell)} is in column {number + 1}, which has no name{hint}")
        if column and cell not in _EMPTY:
            found[column] = cell
    if len(cells) < len(columns) and any(columns[len(cells) :]):
        raise InputError(f"the row has {len(cells)} cells, but the header has {len(columns)}")
    if "tract_start" in found or "tract_end" in found:
        if "tract" in found:
            raise InputError("give tract, or tract_start and tract_end, not both")
        ends = [found.pop(name, "") for name in ("tract_start", "tract_end")]
        found["tract"] = [values.FRACTION("each end of the tract", end) for end in ends]
    found.pop("log_probability", None)  # `exact` writes it beside the probability
    return found


def merge(shared: Mapping[str, Any], row: Mapping[str, Any]) -> dict[str, Any]:
    """A row's values together with those given for every row."""
    merged = {name: value for name, value in shared.items() if value is not None}
    for name in row.keys() & merged.keys():
        if name != "quantity" or read_quantity(row[name]) != read_quantity(merged[name]):
            raise InputError(f"{name} is given both in this row and for all rows")
    if "quantity" not in (merged := merged | dict(row)):
        raise InputError("no quantity is given")
    return merged


def beside(folder: Path, given: dict[str, Any]) -> dict[str, Any]:
    """`given`, with a Demes file that it names looked for in `folder`."""

    def locate(value: object) -> object:
        if isinstance(value, list):
            return [locate(item) for item in value]
        return folder / value if isinstance(value, str) and "\n" not in value else value

    return {k: locate(v) if k == "demography" else v for k, v in given.items()}


def wanted_points(quantity: object, grid: Source | None, given: Mapping[str, Any]) -> list[Point]:
    """The points that a command asks about, through its options and perhaps a table."""
    if grid is None:
        if quantity is None:
            raise InputError("a QUANTITY is needed: --help lists them")
        return points(quantity, given)
    wanted: list[Point] = []
    rows = read_rows(Path(grid))
    for place, cells in rows:
        with located(place):
            merged = merge({"quantity": quantity, **given}, beside(Path(grid).parent, cells))
            merged.pop("expected", None)
            wanted += points(merged.pop("quantity"), merged)
            if len(wanted) > values.MAX_POINTS:
                raise InputError(f"the limit is {values.MAX_POINTS:,} points")
    if any("expected" in row.cells for row in rows):
        logging.getLogger("simcheck").warning(
            "the values in %s play no part here; to test them, use validate --grid", grid
        )
    return wanted
