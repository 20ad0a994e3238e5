"""Where a check's expected value comes from: a recursion, the suite, or a user's function."""

import dataclasses
import functools
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from simcheck.errors import InputError, located, quoted
from simcheck.model import parameters
from simcheck.model.demography import Demography
from simcheck.model.samples import Samples
from simcheck.quantities.naming import read_quantity
from simcheck.quantities.points import Point
from simcheck.quantities.solving import solve
from simcheck.results import Exact
from simcheck.run import advice
from simcheck.stats.gaps import Law
from simcheck.stats.looks import Claim
from simcheck.support import calls
from simcheck.support.functions import Function, UserFunction, trusted
from simcheck.support.guard import TIMEOUT, guarded
from simcheck.support.plain import plain
from simcheck.validation import laws
from simcheck.validation.blocks import Block
from simcheck.validation.suite import Suite


class Expectations:
    """Our recursions, with the user's own `functions` in place of some, by quantity."""

    def __init__(self, functions: Mapping[Any, Function] | None) -> None:
        self._functions = {
            read_quantity(trusted(name)).name: f for name, f in (functions or {}).items()
        }
        for name, function in self._functions.items():
            if not callable(function):
                raise InputError(
                    f"the recursion for {name} must be a function, not {quoted(function)}"
                )

    def narrow(self, suite: Suite) -> Suite:
        """Cut a built-in suite down to the checks that the user's functions, if any, can answer."""
        if unused := self._functions.keys() - {block.points[0].name for block in suite.blocks}:
            raise InputError(
                f"no check of the suite is of {min(unused)}, so your function is unused"
            )
        if not (suite.built_in and self._functions):
            return suite
        blocks = [
            block
            for block in suite.blocks
            if block.points[0].name in self._functions and not any(map(self._lacks, block.points))
        ]
        if not blocks:
            raise InputError("no built-in check has just the parameters that your functions take")
        return dataclasses.replace(suite, blocks=blocks)

    def source(self, block: Block) -> str:
        if block.against is not None or block.quantity.recursion:
            return block.against or "recursion"
        if block.expected is not None or block.bounds:
            return "function" if isinstance(block.expected, UserFunction) else "suite"
        return "function" if block.points[0].name in self._functions else "recursion"

    def formula(self, block: Block) -> object:
        """The user's function that gives the expected values of a block, if one does."""
        if block.expected is not None:
            return block.expected if isinstance(block.expected, UserFunction) else None
        return None if block.bounds else self._functions.get(block.points[0].name)

    def of(self, block: Block) -> list[Any]:
        """Give the expected value at each point of a block.

        For a user's statistic it may be an array or a dict, which `claims` then reads.
        """
        if block.bounds or block.quantity.recursion:  # whose rates should be off by 0
            return [None if block.bounds else 0.0] * len(block.points)
        function = self.formula(block)
        if block.expected is not None and not isinstance(block.expected, UserFunction):
            return [block.expected] * len(block.points)
        if isinstance(function, UserFunction) or (function and block.quantity.functions):
            return [_guarded_call(trusted(function), point, block) for point in block.points]
        if function is not None:
            return [self._call(point) for point in block.points]
        if block.quantity.asks_distribution:
            raise InputError("a distribution needs its law as expected, or an engine as against")
        with advice.pointing_to_simulation(block.written):
            return [_testable(row) for row in solve(block.points)]

    def _lacks(self, point: Point) -> list[str]:
        """The parameters of `point`, defaults aside, that the user's function does not take."""
        taken = _taken(self._functions[point.name], list(point.parameters))
        return [name for name in _stated(point) if name not in taken]

    def _call(self, point: Point) -> float:
        if lacking := self._lacks(point):
            raise InputError(f"your function for {point.name} has no parameter {lacking[0]}")
        function = self._functions[point.name]
        arguments = {
            k: _as_given(point.parameters[k]) for k in _taken(function, list(point.parameters))
        }
        return _read(point, function(**arguments))


def _stated(point: Point) -> list[str]:
    """Our parameters that are not at their defaults, which a formula for our quantity must take."""
    return [x for x in parameters.without_defaults(point.parameters) if x in parameters.PARAMETERS]


def _guarded_call(function: UserFunction, point: Point, block: Block) -> Any:
    """Call a user's formula for the expected value at `point`, under a time limit.

    A formula for a user's own statistic need not name a parameter that it does not depend on.
    """
    known = {name: _as_given(value) for name, value in point.parameters.items()} | point.units.shown
    who, is_own = f"formula {function.name}", bool(point.quantity.functions)
    function.check_names(known, "formula")
    lacking = [x for x in _stated(point) if not function.takes(x)]
    if not is_own and (lacking := [x for x in lacking if x not in ("model", "loci")]):
        raise InputError(f"{who} has no parameter {lacking[0]}")
    arguments = {name: value for name, value in known.items() if function.takes(name)}
    where, seconds = f"at {point.describe()}", block.timeout or 10 * TIMEOUT
    with located(where), calls.place(f", {where}"), guarded(seconds) as guard:
        value = guard.call(who, functools.partial(function, **arguments))
    return value if is_own else _read(point, value)


def claims(block: Block, expected: Any, rows: Sequence[Point]) -> list[Claim]:
    """The claim for each row of a point, from its block and what `Expectations.of` gave."""
    if block.quantity.asks_distribution:
        read = functools.partial(laws.for_elements, seconds=block.timeout or 10 * TIMEOUT)
        return [claim_of_gap(block, law) for law in _for_rows("expected", expected, rows, read)]
    if laws.holds_cdf(expected):
        raise InputError("expected has a cdf: give distribution too, or else give its mean")
    stated = block.bounds or {"expected": expected}
    columns = {
        key: _for_rows(key, value, rows, functools.partial(_for_elements, key))
        for key, value in stated.items()
    }
    found = []
    for i in range(len(rows)):
        numbers = {key: column[i] for key, column in columns.items()}
        found.append(Claim(**numbers, tolerance=block.tolerance, margin=block.margin))
        low, high = found[-1].range
        if low > high:
            raise InputError(f"at_least is {low:g}, which is more than at_most, {high:g}")
    return found


def claim_of_gap(block: Block, law: Law | None = None) -> Claim:
    """Claim that a distribution has no gap from the one expected, or at most the tolerance."""
    if block.tolerance:
        return Claim(at_most=block.tolerance, law=law)
    return Claim(0.0, margin=block.margin, law=law)


def _for_rows(
    key: str, value: Any, rows: Sequence[Point], read: Callable[[Any, Sequence[Point]], list[Any]]
) -> list[Any]:
    """One value of `key` for each row of a point. `read` gives those of an array's rows."""
    if not rows[0].quantity.functions:
        return [value]
    labelled: dict[str | None, list[Point]] = {}
    for row in rows:
        labelled.setdefault(row.question.label, []).append(row)
    if not isinstance(value, Mapping):
        if None not in labelled and isinstance(_listed(value), list):
            raise InputError(f"statistic {rows[0].name} gives a dict, so {key} must be one too")
        return read(value, rows)
    stated = {str(label): each for label, each in value.items()}
    if stated.keys() != labelled.keys():
        gives = "no dict" if None in labelled else f"the keys {quoted(list(labelled))}"
        raise InputError(
            f"statistic {rows[0].name} gives {gives}, but {key} has the keys {quoted(list(stated))}"
        )
    return [
        number
        for label, its_rows in labelled.items()
        for number in read(stated[str(label)], its_rows)
    ]


def _listed(value: Any) -> Any:
    return plain(value) if hasattr(value, "__len__") and not isinstance(value, str) else value


def _for_elements(key: str, value: Any, rows: Sequence[Point]) -> list[float]:
    """One number for each element of an array. A single number serves them all."""
    name = "the expected value" if key == "expected" else key
    if not isinstance(listed := _listed(value), list):
        return [_read(row, listed, name) for row in rows]
    if len(listed) != len(rows):
        raise InputError(
            f"statistic {rows[0].name} gives {len(rows):,} values at {rows[0].describe()}, but "
            f"{len(listed):,} are {'expected' if key == 'expected' else f'in {key}'}"
        )
    return [_read(row, each, name) for row, each in zip(rows, listed, strict=True)]


def _read(point: Point, value: object, name: str = "the expected value") -> float:
    if isinstance(value, float) and abs(value - 1) < 1e-12:
        return 1.0
    return float(point.quantity.read_value(f"{name} for {point}", value))


def _as_given(value: object) -> object:
    """Prepare a value for a user's function: samples as text, and a history as a `demes.Graph`."""
    if isinstance(value, Demography):
        from simcheck.model.named_graph import NamedGraph

        return NamedGraph.of(value)
    return str(value) if isinstance(value, Samples) else value


def _taken(function: Function, names: Sequence[str]) -> list[str]:
    own = inspect.signature(function).parameters
    takes_any = any(each.kind == each.VAR_KEYWORD for each in own.values())
    return [name for name in names if takes_any or name in own]


def _testable(row: Exact) -> float:
    """Give the exact value to test, such that rounding neither makes nor hides a certainty."""
    if abs(row.log_probability) < 1e-12:
        return 1.0
    return max(row.probability, 1e-300) if row.log_probability > -math.inf else 0.0
