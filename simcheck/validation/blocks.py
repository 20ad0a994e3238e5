"""Read one `[[check]]` table of a suite into its points, its claim and its settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS, read_lists
from simcheck.model.rate_map import MAP_OPTIONS
from simcheck.model.spelling import storable
from simcheck.quantities.extra import read_extra
from simcheck.quantities.naming import OPTIONS
from simcheck.quantities.points import Point, points
from simcheck.quantities.quantity import Quantity
from simcheck.run.jobs import REPLICATES, read_engine, read_method
from simcheck.stats.gaps import GAP_MARGIN
from simcheck.stats.verdicts import MARGIN
from simcheck.support import values
from simcheck.support.functions import UserFunction
from simcheck.support.plain import plain
from simcheck.validation import laws

if TYPE_CHECKING:
    from simcheck.engines.external.engine import SimulatorEngine

Numbers = float | list[float] | dict[str, Any]

_MARGIN = values.Real("a share from 0.000001 to 10", lambda x: 1e-6 <= x <= 10, values.PERCENT)
_TOLERANCE = values.Real(
    "a share from 0 to less than 1, such as 0.05 or 5%", lambda x: 0 <= x < 1, values.PERCENT
)
_EFFORT = values.Real("a number above 0 and at most 1e6", lambda x: 0 < x <= 1e6)
BOUNDS = ("at_least", "at_most")
# Keys that may stand at the top, for every check, or in one check.
SETTINGS: dict[str, tuple[values.Reader, object]] = {
    "replicates": (values.Whole(1), None),
    "margin": (_MARGIN, MARGIN),
    "tolerance": (_TOLERANCE, None),
    "engine": (read_engine, None),
    "method": (read_method, "count"),
    "against": (read_engine, None),
    "timeout": (values.POSITIVE, None),
}
CLAIMS = (("expected",), ("against",), BOUNDS)
"""The ways to say what the true value is. One in a check replaces any other at the top."""


@dataclass(frozen=True)
class Block:
    """One `[[check]]` table, or one row of its grid: a check for each of its points."""

    place: str
    """Where it stands in the suite or the grid, for messages."""
    written: Mapping[str, object]
    """Its parameters as a suite would give them, for the stored report alone."""
    points: list[Point]
    name: str | None
    expected: Numbers | UserFunction | None
    replicates: int
    margin: float
    engine: str | None
    method: str
    against: str | None = None
    timeout: float | None = None
    simulator: "SimulatorEngine | None" = None
    tolerance: float | None = None
    bounds: Mapping[str, Numbers] = field(default_factory=dict)
    """Its `at_least`, its `at_most` or both, in place of an expected value."""

    @property
    def quantity(self) -> Quantity:
        return self.points[0].quantity

    @property
    def table(self) -> dict[str, Any]:
        """Plain data that reads back to the same checks, with no other file but the user's code."""
        settings = {key: getattr(self, key) for key in ("name", "expected", *SETTINGS)}
        table = {**self.quantity.written, **self.written, **settings, **self.bounds}
        table |= self.simulator.written if self.simulator else {}
        return {
            key: value.reference if isinstance(value, UserFunction) else value
            for key, value in table.items()
            if value is not None
        }

    @property
    def schema_version(self) -> int:
        has_dict = any(isinstance(x, dict) for x in (self.expected, *self.bounds.values()))
        if has_dict or self.table.keys() & {*OPTIONS, "extra", "recursion"}:
            return 4
        if self.tolerance or self.bounds or self.written.keys() & MAP_OPTIONS:
            return 3
        is_new = self.quantity.functions or isinstance(self.expected, UserFunction)
        is_new = is_new or "rate_map" in self.written  # which, like code, is a path to another file
        return 2 if is_new or self.simulator or self.against or self.timeout else 1


def read_block(
    quantity: Quantity, table: dict[str, Any], simulator: "SimulatorEngine | None", place: str
) -> Block:
    name, settings = table.get("name"), _settings(table)
    if not isinstance(name, str | None):
        raise InputError(f"name must be text in quotes, not {quoted(name)}")
    if quantity.asks_distribution:
        laws.refuse_bounds(table)
        settings["margin"] = settings["margin"] if "margin" in table else GAP_MARGIN
    bounds = {key: _numbers(quantity, key, table[key]) for key in BOUNDS if key in table}
    # A tolerance for the whole suite is for those of its checks that have an expected value.
    settings["tolerance"] = None if bounds else settings["tolerance"] or None
    refuse_two_claims(table | settings)
    available = simulator.available if simulator else None
    stated = settings["replicates"] or available or REPLICATES
    settings["replicates"] = max(1, round(stated * _EFFORT("effort", table.get("effort", 1))))
    given = read_lists({key: value for key, value in table.items() if key in PARAMETERS})
    written = storable({key: each if len(each) > 1 else each[0] for key, each in given.items()})
    extra = read_extra(table.get("extra"))
    return Block(
        place=place,
        written=written | ({"extra": extra} if extra else {}),
        points=points(quantity, given, simulator.arguments.defaults if simulator else None, extra),
        name=name,
        expected=_expected(quantity, table.get("expected")),
        simulator=simulator,
        bounds=bounds,
        **settings,
    )


def _expected(quantity: Quantity, given: Any) -> Numbers | UserFunction | None:
    if given is None or isinstance(given, UserFunction):
        return given
    if isinstance(given, str) and given.lower().endswith(".csv"):
        raise InputError(f"expected must be a number; for a table, write grid = {quoted(given)}")
    if quantity.asks_distribution:
        return laws.written(given)
    return _numbers(quantity, "expected", given)


def _numbers(quantity: Quantity, key: str, given: Any) -> Numbers:
    """Read a value that the quantity could have, or for a statistic a list or a dict of them."""
    if quantity.functions and isinstance(given, Mapping):
        return {str(label): _numbers(quantity, key, each) for label, each in given.items()}
    if quantity.functions and isinstance(listed := plain(given), list):
        return [quantity.read_value(key, each) for each in listed]
    return quantity.read_value(key, given)


def refuse_two_claims(table: Mapping[str, Any]) -> None:
    for ways in (CLAIMS, (("tolerance",), BOUNDS)):
        named = [[key for key in keys if table.get(key) is not None] for keys in ways]
        if len(stated := [keys[0] for keys in named if keys]) > 1:
            raise InputError(f"give {stated[0]} or {stated[1]}, not both")


def check_settings(table: Mapping[str, Any]) -> None:
    """Refuse a bad setting for all checks where it is given, and not at the first check."""
    _settings(table)
    _EFFORT("effort", table.get("effort", 1))
    refuse_two_claims(table)


def _settings(table: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: read(name, table[name]) if name in table else default
        for name, (read, default) in SETTINGS.items()
    }
