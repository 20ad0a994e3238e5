"""From what a user gave to the points that it asks about."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from simcheck.engines.native.questions import Question, question
from simcheck.errors import InputError
from simcheck.model import models, parameters, units
from simcheck.model.demography import Demography
from simcheck.model.parameters import PARAMETERS, Parameters, show
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES, Quantity
from simcheck.support.values import Word


@dataclass(frozen=True)
class Point:
    """A quantity with a value for each of its parameters."""

    name: str
    parameters: Parameters
    units: Parameters = field(default_factory=dict)
    """What the scaled parameters were worked out from, if anything."""

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.name]

    @property
    def scenario(self) -> Scenario:
        """The ARGs to draw."""
        stated = {**self.parameters, **self.quantity.fixed}
        return Scenario.of({k: v for k, v in stated.items() if k != self.quantity.outcome})

    @property
    def question(self) -> Question:
        return question(self.quantity.ask, self.parameters, self.quantity.outcome)

    @property
    def shown(self) -> Parameters:
        """Parameters and units as plain data, for results."""
        both = self.parameters | self.units
        return {k: str(v) if isinstance(v, Demography) else v for k, v in both.items()}

    def __str__(self) -> str:
        return f"{self.name} {parameters.describe(self.parameters, parameters.identify)}"


def read_quantity(name: object) -> Quantity:
    return QUANTITIES[Word(tuple(QUANTITIES))("quantity", name)]


def points(name: object, given: Mapping[str, object]) -> list[Point]:
    """A point for each combination of the values that a user gave."""
    quantity = read_quantity(name)
    wanted = parameters.combinations(with_outcomes(quantity, given))
    return [point(quantity, each) for each in wanted]


def with_outcomes(quantity: Quantity, given: Mapping[str, object]) -> Mapping[str, object]:
    """`given`, asking for the usual outcomes if it names none."""
    if quantity.outcome and given.get(quantity.outcome) is None:
        return {**given, quantity.outcome: quantity.outcomes}
    return given


def point(quantity: Quantity, given: Parameters) -> Point:
    """The point with these values, already read, or an error if they do not suit `quantity`."""
    taken = quantity.taken
    _refuse_others(quantity, given, taken)
    scaled, own_units = units.convert(given, taken)
    found = models.resolve(scaled)
    if absent := [name for name in quantity.required if name not in found]:
        raise InputError(f"{quantity.name} needs {' and '.join(absent)}")
    values = {
        name: found.get(name, PARAMETERS[name].default)
        for name in taken
        if name in found or name not in models.LITTLE_ONLY
    }
    return Point(quantity.name, values, own_units)


def _refuse_others(quantity: Quantity, given: Parameters, taken: list[str]) -> None:
    for name, value in given.items():
        scaled = units.STANDS_FOR.get(name, name)
        if scaled in taken or scaled in units.NAMES:
            continue
        fixed = {"loci": 2, **quantity.fixed}
        if scaled not in fixed:
            raise InputError(f"{quantity.name} does not take {name}; it takes {', '.join(taken)}")
        if value != fixed[scaled]:
            raise InputError(
                f"{quantity.name} does not take {name}={show(value)}: "
                f"it is defined for {name}={show(fixed[scaled])} only"
            )
