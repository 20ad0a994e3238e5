"""A table of parameters with a row for each point, as a spreadsheet, R or MATLAB saves it."""

import csv
import io
import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from simcheck.errors import InputError, located, quoted
from simcheck.model import decimals
from simcheck.model.species import MODEL_NAME
from simcheck.quantities import columns
from simcheck.quantities.naming import read_quantity
from simcheck.quantities.points import Defaults, Point, points
from simcheck.quantities.quantity import Quantity
from simcheck.support import values
from simcheck.support.functions import names_code, refuse_code, trusted
from simcheck.support.textfiles import read_text

Source = str | os.PathLike[str]

_MAX_BYTES = 20 * 10**6
_MAX_TITLE_ROWS = 50


class Row(NamedTuple):
    place: str
    cells: dict[str, Any]
    """The cells that are not empty, by the name of their column."""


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
    body = [(line, row) for line, row in records if any(row) and not row[0].startswith("# ")]
    if len(body) > values.MAX_POINTS:
        raise InputError(f"{path}: the limit is {values.MAX_POINTS:,} rows")
    with located(f"{path}, line {header_line}"):
        ignored = columns.passed_over(cells, [row for _, row in body])
    names = [columns.named_by(cell) for cell in cells]
    rows = []
    for line, row in body:
        if any(cell for number, cell in enumerate(row) if number not in ignored):
            with located(place := f"{path}, line {line}"):
                rows.append(Row(place, _cells(names, ignored, row, delimiter)))
    if not rows:
        raise InputError(f"{path} has no rows below its header")
    notes = [] if delimiter == "," else _use_decimal_points(rows, delimiter)
    for each in rows:
        with located(each.place):
            _join_tract(each.cells)
    if headings := [quoted(cells[number]) for number in ignored if cells[number]]:
        notes.append(f"{path}: passed over {', '.join(headings)}, which names no parameter")
    for note in notes:
        logging.getLogger("simcheck").warning("%s", note)
    return rows


def _records(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not valid CSV: {error}") from None


def _find_header(text: str, delimiter: str, path: Path) -> tuple[int, int]:
    """How many columns the likeliest header names, and its line; 0 and 0 if there is none."""
    best = 0, 0
    for line, cells in _records(text, delimiter, path):
        if line > _MAX_TITLE_ROWS:
            break
        if (named := sum(columns.named_by(cell) is not None for cell in cells)) > best[0]:
            best = named, line
    return best


def _cells(
    names: list[str | None], ignored: list[int], cells: list[str], delimiter: str
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for number, cell in enumerate(cells):
        name = names[number] if number < len(names) else None
        if name and cell not in columns.EMPTY:
            found[name] = cell
        elif cell and not name:
            spilt = delimiter == "," and number > 0 and re.fullmatch(r"\d+([eE]-?\d+)?", cell)
            if number not in ignored or (spilt and cells[number - 1].isdecimal()):
                hint = " (is it part of a number with a decimal comma?)" if delimiter == "," else ""
                raise InputError(
                    f"{quoted(cell)} is in column {number + 1}, which names no parameter{hint}"
                )
    if any(names[len(cells) :]):
        raise InputError(f"the row has {len(cells)} cells, but the header has {len(names)}")
    found.pop("log_probability", None)  # `exact` writes it beside the probability
    return found


def _use_decimal_points(rows: list[Row], delimiter: str) -> list[str]:
    """Rewrite decimal commas as points, in place.

    It gives a note if an ambiguous cell, such as 1,500, had to be settled from the others.
    """
    numeric = [(row, name) for row in rows for name in row.cells if name in columns.NUMERIC]
    marks = decimals.marks_shown(row.cells[name] for row, name in numeric)
    plain = delimiter == "\t" and "," not in marks  # only semicolons suggest decimal commas
    notes: list[str] = []
    for row, name in numeric:
        cell = row.cells[name]
        with located(row.place):
            row.cells[name] = decimals.with_point(name, cell, {"."} if plain else marks)
        if not plain and not notes and decimals.could_be_thousands(cell):
            notes.append(
                f"{row.place}: {cell} is read as a decimal, not as thousands, since other cells "
                "use that decimal mark"
            )
    return notes


def _join_tract(cells: dict[str, Any]) -> None:
    if "tract_start" in cells or "tract_end" in cells:
        if "tract" in cells:
            raise InputError("give tract, or tract_start and tract_end, not both")
        ends = [cells.pop(name, "") for name in ("tract_start", "tract_end")]
        cells["tract"] = [values.FRACTION("each end of the tract", end) for end in ends]


def merge(shared: Mapping[str, Any], row: Mapping[str, Any]) -> dict[str, Any]:
    """A row's values together with those given for every row."""
    merged = {name: value for name, value in shared.items() if value is not None}
    for name in row.keys() & merged.keys():
        if name != "quantity" or _named(row[name]) != _named(merged[name]):
            raise InputError(f"{name} is given both in this row and for all rows")
    if "quantity" not in (merged := merged | dict(row)):
        raise InputError("no quantity is given")
    if "region" in row and "rate_map" not in merged:  # a column that only labels the rows
        del merged["region"]
    return merged


def _named(quantity: Any) -> str:
    """Give a quantity's name without loading any code.

    A suite's rows are merged before the code that they name has been allowed to run.
    """
    if isinstance(quantity, Quantity):
        return quantity.name
    return quantity if names_code(quantity) else read_quantity(quantity).name


def beside(folder: Path, given: dict[str, Any]) -> dict[str, Any]:
    """Make the paths of any Demes file and rate map in `given` relative to `folder`."""

    def locate(key: str, value: object) -> object:
        if isinstance(value, list):
            return [locate(key, item) for item in value]
        if not isinstance(value, str) or "\n" in value:
            return value
        in_catalogue = MODEL_NAME.fullmatch(value) and not os.path.lexists(folder / value)
        return value if in_catalogue and key == "demography" else folder / value

    return {k: locate(k, v) if k in ("demography", "rate_map") else v for k, v in given.items()}


def wanted_points(
    named: object,
    grid: Source | None,
    given: Mapping[str, Any],
    defaults: Defaults | None = None,
    allow_code: bool | None = None,
    options: Mapping[str, Any] | None = None,
) -> list[Point]:
    """The points that a command asks about, through its options and perhaps a table.

    `allow_code` is None for a command that has no such option, since it never runs a statistic.
    `options` may have `extra`, and what is asked about a user's statistic.
    """
    own = {key: x if key == "extra" else trusted(x) for key, x in (options or {}).items()}
    quantity = None if named is None else read_quantity(trusted(named), own)
    if grid is None:
        if quantity is None:
            raise InputError("a QUANTITY is needed: --help lists them")
        return points(quantity, given, defaults, own.get("extra"))
    wanted: list[Point] = []
    rows = read_rows(Path(grid))
    code = dict.fromkeys(filter(names_code, (row.cells.get("quantity") for row in rows)))
    if code and not allow_code:
        with located(str(grid)):
            if allow_code is None:
                raise InputError(
                    f"{quoted(next(iter(code)))} is code, which has no exact value: use estimate "
                    "--grid, with --allow-code if you trust it"
                )
            raise refuse_code(map(str, code))
    for place, cells in rows:
        with located(place):
            if "quantity" in cells:
                cells["quantity"] = read_quantity(
                    trusted(cells["quantity"], Path(grid).parent), own
                )
            merged = merge({"quantity": quantity, **given}, beside(Path(grid).parent, cells))
            merged = {name: value for name, value in merged.items() if name not in columns.CLAIMS}
            wanted += points(merged.pop("quantity"), merged, defaults, own.get("extra"))
            if len(wanted) > values.MAX_POINTS:
                raise InputError(f"the limit is {values.MAX_POINTS:,} points")
    if any(row.cells.keys() & columns.CLAIMS for row in rows):
        logging.getLogger("simcheck").warning(
            "the values in %s play no part here; to test them, use validate --grid", grid
        )
    return wanted
