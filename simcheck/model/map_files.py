"""Read a recombination map, whether it gives points or intervals, in whatever units it has."""

import itertools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import InputError, quoted
from simcheck.model import map_columns, map_units
from simcheck.model.map_table import Table, read_table
from simcheck.model.map_units import FOR_EACH_BASE, UNKNOWN, USUAL, Unit

_MOST_FOR_A_BASE = 1e-5
"""Rates with no unit are taken to be for each base if their mean is below this."""
_NO_RATE = ("", "na", "nan")
_PLURALS = {"position": "positions", "map": "map positions", "rate": "rates"}

Floats = NDArray[np.float64]


class Points(NamedTuple):
    """The recombination map of one chromosome, as physical and genetic positions.

    The rate is uniform between one position and the next.
    """

    positions: Floats
    morgans: Floats


class Reading(NamedTuple):
    """How a map's file was understood."""

    unit: Unit
    """The unit of the column that the genetic positions come from."""
    notes: tuple[str, ...]
    """What had to be assumed, for the user to check."""

    @property
    def is_scaled(self) -> bool:
        """Whether the genetic positions are not Morgans but rho, which has Ne in it."""
        return self.unit.genetic == "rho"


def read_points(
    path: Path, units: str | None = None, columns: str | None = None
) -> tuple[dict[str | None, Points], Reading]:
    """Read the map of each chromosome in a file, by name, or under None if the file names none.

    `units` and `columns` are the user's `map_units` and `map_columns`, which overrule the file.
    """
    reader = _Reader(read_table(path, columns is not None), map_units.read_units(units), columns)
    found = {name: reader.points(name, rows) for name, rows in reader.chromosomes.items()}
    if not any(points.morgans.any() for points in found.values()):
        why = ", as in a PLINK file made with no genetic map" if reader.source == "map" else ""
        raise InputError(f"it has no recombination anywhere{why}")
    return found, Reading(reader.units[reader.source], tuple(dict.fromkeys(reader.notes)))


class _Reader:
    """Settles the columns and units of a whole file, and then makes each chromosome's map."""

    def __init__(self, table: Table, told: dict[str, Unit], columns: str | None) -> None:
        self.table, self.told = table, told
        self.notes: list[str] = []
        self.units: dict[str, Unit] = {}
        self.values: dict[str, Floats] = {}
        self.place = {role: i for i, role in enumerate(self._roles(columns))}
        self.chromosomes = self._rows_by_chromosome()
        for role in ("position", "start", "end"):
            if role in self.place:
                self.values[role] = self._positions(role)
        for role in ("rate", "map"):
            if role in self.place and (role == "rate" or "position" in self.place):
                self.values[role] = self._amounts(role)
        # Files of points differ on which stretch a rate is for, so map positions are preferred.
        has_map = "map" in self.values and (self.values["map"].any() or "rate" not in self.values)
        self.source = "map" if has_map else "rate"
        for kind, unit in told.items():
            if kind != "position" and kind not in self.values:
                raise InputError(
                    f"map_units {unit} is for {_PLURALS[kind]}, but it is read by its "
                    f"{_PLURALS[self.source]}: the units are {map_units.KNOWN}"
                )
        self.units[self.source] = self._genetic_unit()

    def _roles(self, named: str | None) -> list[str]:
        table, width = self.table, len(self.table.columns)
        if named is not None:
            if len(roles := named.split(",")) != width:
                raise InputError(
                    f"it has {width} columns, but map_columns names {len(roles)}: write skip for "
                    "each that plays no part"
                )
            return roles
        if table.headings and (headed := map_columns.from_header(table.headings)):
            return headed
        first = table.columns[0]
        is_name = first[:1] == first[1:2] or math.isnan(table.numbers(0)[0])
        roles = ["chromosome"] if width > 3 or (width == 3 and is_name) else []
        within = np.array([a == b or not roles for a, b in itertools.pairwise(first)], bool)
        numbers = [table.numbers(i) for i in range(len(roles), width)]
        roles += map_columns.from_numbers(numbers, within, self.told)
        is_inferred = len(numbers) == 2 and "map" in roles and "map" not in self.told
        why = ", since a column that never falls holds map positions" if is_inferred else ""
        self.notes.append(f"it has no header, and is read as --map-columns {','.join(roles)}{why}")
        return roles

    def _rows_by_chromosome(self) -> dict[str | None, NDArray[np.int64]]:
        if "chromosome" not in self.place:
            return {None: np.arange(len(self.table.lines))}
        rows: dict[str, list[int]] = {}
        for row, name in enumerate(self.table.columns[self.place["chromosome"]]):
            rows.setdefault(name, []).append(row)
        if "" in rows:
            raise InputError(f"line {self.table.lines[rows[''][0]]} names no chromosome")
        return {name: np.array(own) for name, own in rows.items()}

    def _named_unit(self, role: str, kind: str, is_needed: bool = True) -> Unit | None:
        """The unit that the user or else the header gives for a column, if either does."""
        heading = self.table.headings[self.place[role]] if self.table.headings else ""
        unit = self.told.get(kind) or map_units.unit_in(heading, kind)
        if unit == UNKNOWN and is_needed:
            raise InputError(
                f"the unit of its column {quoted(heading)} is unknown: give it with --map-units, "
                f"which takes {map_units.KNOWN}"
            )
        return unit

    def _positions(self, role: str) -> Floats:
        """A column of physical positions, in bases."""
        unit, column = self._named_unit(role, "position"), self.place[role]
        if role == "end":
            unit = unit or self._named_unit("start", "position")
        elif role == "start":
            unit = unit or self._named_unit("end", "position")
        in_thousands = False
        if (row := self.table.doubtful(column)) is not None:
            cell = self.table.columns[column][row]
            marks = self.table.decimal_marks(*range(len(self.table.columns)))
            in_thousands = unit == USUAL["position"] or marks == {".", ","} - {cell[-4]}
            if not in_thousands and (unit is None or cell[-4] not in (marks or ".")):
                raise InputError(
                    f"line {self.table.lines[row]}: the {role} {quoted(cell)} is ambiguous: write "
                    "thousands with no separator, or give --map-units bp, kb or Mb"
                )
        found = self._checked(role, self.table.numbers(column, in_thousands))
        if unit is None and role != "end" and (found % 0.5).any():
            self.notes.append(
                "its positions are taken as bases, though they are not whole: if they are in kb or "
                "Mb, say so with --map-units"
            )
        return found if unit is None or unit.bases == 1 else np.round(found * unit.bases, 6)

    def _amounts(self, role: str) -> Floats:
        """A column of rates or of map positions, as written. An interval may have no rate."""
        column = self.place[role]
        found = self.table.numbers(column)
        if "position" in self.place:
            return self._checked(role, found)
        is_absent = np.array([cell.lower() in _NO_RATE for cell in self.table.columns[column]])
        self._checked(role, np.where(is_absent, 0, found))
        return found

    def _checked(self, role: str, numbers: Floats) -> Floats:
        if len(wrong := np.flatnonzero(~((numbers >= 0) & (numbers < math.inf)))):
            cell = self.table.columns[self.place[role]][wrong[0]]
            raise InputError(
                f"line {self.table.lines[wrong[0]]}: the {role} must be a number of at least 0, "
                f"not {quoted(cell)}"
            )
        return numbers

    def _genetic_unit(self) -> Unit:
        if unit := self._named_unit(self.source, self.source):
            return unit
        rates = self.values["rate"] if self.source == "rate" else np.zeros(0)
        if (rates > 0).any() and np.nanmean(rates) < _MOST_FOR_A_BASE:
            self.notes.append("rates this small are taken to be for each base and generation")
            return FOR_EACH_BASE
        unit = USUAL[self.source]
        self.notes.append(f"its {_PLURALS[self.source]} have no unit, and are taken as {unit}")
        return unit

    def points(self, name: str | None, rows: NDArray[np.int64]) -> Points:
        """Make one chromosome's map from its rows."""
        own = {role: values[rows] for role, values in self.values.items()}
        lines, divisor = self.table.lines[rows], self.units[self.source].divisor
        where = "" if name is None or len(self.chromosomes) == 1 else f" on {quoted(name)}"
        if "position" not in own:
            return self._of_intervals(own, lines, divisor)
        positions = own["position"]
        if len(lines) < 2:
            raise InputError(f"line {lines[0]} is the only position of its chromosome")
        _refuse(np.diff(positions) <= 0, lines[1:], "its position is not beyond the one before")
        if self.source == "rate":
            return _summed(positions, own["rate"][:-1], divisor)
        _refuse(np.diff(own["map"]) < 0, lines[1:], "its map position is below the one before")
        morgans = (own["map"] - own["map"][0]) / divisor
        if "rate" in own:
            unit = self._named_unit("rate", "rate", is_needed=False) or USUAL["rate"]
            by_rate = _summed(positions, own["rate"][:-1], unit.divisor)
            if not own["map"].any():
                return by_rate
            is_comparable = unit.genetic in ("cM", "M") and self.units["map"].genetic != "rho"
            total = by_rate.morgans[-1]
            if is_comparable and not math.isclose(total, morgans[-1], rel_tol=0.2):
                self.notes.append(
                    f"its rates add up to {100 * total:.3g} cM{where}, but its map positions to "
                    f"{100 * morgans[-1]:.3g} cM, which are used"
                )
        return Points(positions, morgans)

    def _of_intervals(
        self, own: dict[str, Floats], lines: NDArray[np.int64], divisor: float
    ) -> Points:
        starts, ends, rates = own["start"], own["end"], own["rate"]
        if len(starts) > 1 and (starts[1:] == ends[:-1] + 1).all():  # both ends are included
            starts = np.maximum(starts - 1, 0)
        _refuse(ends <= starts, lines, "its end is not beyond its start")
        _refuse(starts[1:] < ends[:-1], lines[1:], "it starts before the end of the one before")
        if not (known := ~np.isnan(rates)).any():
            raise InputError(f"line {lines[0]}: its chromosome has no rate at all")
        starts, ends, rates = starts[known], ends[known], rates[known]
        positions = np.union1d(starts, ends)
        between = np.zeros(len(positions) - 1)
        between[np.searchsorted(positions, starts)] = rates
        if not known.all():
            self.notes.append("its intervals that have no rate are left out")
        if len(between) > len(rates):
            self.notes.append("the gaps between its intervals are taken to have no recombination")
        return _summed(positions, between, divisor)


def _summed(positions: Floats, rates: Floats, divisor: float) -> Points:
    return Points(positions, np.append(0, np.cumsum(rates * np.diff(positions) / divisor)))


def _refuse(is_wrong: NDArray[np.bool_], lines: NDArray[np.int64], fault: str) -> None:
    if is_wrong.any():
        raise InputError(f"line {lines[is_wrong.argmax()]}: {fault}")
