"""Where a check's expected value comes from: a recursion, the suite, or a user's function."""

import dataclasses
import inspect
import math
from collections.abc import Callable, Mapping, Sequence

from simcheck.errors import InputError, quoted
from simcheck.model import parameters
from simcheck.model.samples import Samples
from simcheck.quantities.points import Point, read_quantity
from simcheck.quantities.solving import solve
from simcheck.results import Exact
from simcheck.run import advice
from simcheck.validation.suite import Block, Suite

Function = Callable[..., float]


class Expectations:
    """Our recursions, with the user's own `functions` in place of some, by quantity."""

    def __init__(self, functions: Mapping[str, Function] | None) -> None:
        self._functions = {read_quantity(name).name: f for name, f in (functions or {}).items()}
        for name, function in self._functions.items():
            if not callable(function):
                raise InputError(
                    f"the recursion for {name} must be a function, not {quoted(function)}"
                )

    def narrow(self, suite: Suite) -> Suite:
        """A built-in suite keeps only the checks that the user's functions can answer."""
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
        if block.expected is not None:
            return "suite"
        return "function" if block.points[0].name in self._functions else "recursion"

    def of(self, block: Block) -> list[float]:
        if block.expected is not None:
            return [block.expected] * len(block.points)
        if self.source(block) == "function":
            return [self._call(point) for point in block.points]
        with advice.pointing_to_simulation(block.written):
            return [_testable(row) for row in solve(block.points)]

    def _lacks(self, point: Point) -> list[str]:
        """The parameters of `point`, defaults aside, that the user's function does not take."""
        taken = _taken(self._functions[point.name], list(point.parameters))
        return [name for name in parameters.without_defaults(point.parameters) if name not in taken]

    def _call(self, point: Point) -> float:
        if lacking := self._lacks(point):
            raise InputError(f"your function for {point.name} has no parameter {lacking[0]}")
        function = self._functions[point.name]
        arguments = {
            k: _as_given(point.parameters[k]) for k in _taken(function, list(point.parameters))
        }
        value = function(**arguments)
        if isinstance(value, float) and abs(value - 1) < 1e-12:
            return 1.0
        return float(point.quantity.read_value(f"your function's value for {point}", value))


def _as_given(value: object) -> object:
    """A user's function gets samples as text, as results show them."""
    return str(value) if isinstance(value, Samples) else value


def _taken(function: Function, names: Sequence[str]) -> list[str]:
    own = inspect.signature(function).parameters
    takes_any = any(each.kind == each.VAR_KEYWORD for each in own.values())
    return [name for name in names if takes_any or name in own]


def _testable(row: Exact) -> float:
    """The exact value, such that rounding neither makes nor hides a certainty."""
    if abs(row.log_probability) < 1e-12:
        return 1.0
    return max(row.probability, 1e-300) if row.log_probability > -math.inf else 0.0
