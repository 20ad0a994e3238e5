"""Turn a user's parameters into points: one for each combination of their values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from simcheck.engines.methods import Method
from simcheck.engines.task import Task
from simcheck.errors import InputError
from simcheck.model import parameters, rules, units
from simcheck.model.parameters import PARAMETERS, SCENARIO_NAMES, Values
from simcheck.model.question import FLAWS, Extra, Question
from simcheck.model.scenario import Scenario
from simcheck.model.spelling import identify, show, shown
from simcheck.model.units import Units
from simcheck.quantities.extra import extra_combinations
from simcheck.quantities.naming import OPTIONS
from simcheck.quantities.quantity import MODEL_NAMES, Quantity
from simcheck.support.values import MAX_POINTS

Defaults = Callable[[Sequence[str]], Mapping[str, Any]]
"""Takes the parameters of a quantity, and gives those that a user's simulator implies."""
_PLACES = {"tract", "breakpoint"}
"""A quantity may take both of these, but a point has only one."""


@dataclass(frozen=True, slots=True)
class Point:
    """A quantity, the ARGs to draw, and what to ask of them."""

    quantity: Quantity
    scenario: Scenario
    question: Question
    units: Units = field(default_factory=Units)

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def parameters(self) -> Values:
        """The values of the quantity's parameters, without the parts of the model not in use."""
        quantity, scenario = self.quantity, self.scenario
        found = {
            name: getattr(scenario if _is_drawn(quantity, name) else self.question, name)
            for name in quantity.taken
            if name not in MODEL_NAMES or scenario.uses(name)
        }
        if "breakpoint" in found and scenario.loci != 2:
            found["breakpoint"] = None
        if found.keys() >= _PLACES:
            del found["tract" if scenario.tract is None else "breakpoint"]
        for name in ("level", "max_level", *FLAWS):
            if getattr(self.question, name) is None:
                found.pop(name, None)
        return found | dict(self.question.extra)

    @property
    def named_options(self) -> Values:
        """What sets its row apart beside its quantity and parameters, as results show it."""
        written = self.quantity.written
        found = {key: getattr(x, "name", x) for key, x in written.items() if key in OPTIONS}
        row = {"label": self.question.label, "index": self.question.index}
        return found | {key: x for key, x in row.items() if x is not None}

    @property
    def shown(self) -> Values:
        """Parameters and units as plain data, for results."""
        found = {name: shown(value) for name, value in self.parameters.items()}
        rate_map = self.scenario.rate_map
        return {**found, **(rate_map.options if rate_map else {}), **self.units.shown}

    def at(self, name: str, value: Any) -> "Point":
        """Copy the point with one scaled parameter changed.

        Its units no longer hold, so they go.
        """
        if _is_drawn(self.quantity, name):
            return replace(self, scenario=replace(self.scenario, **{name: value}), units=Units())
        return replace(self, question=replace(self.question, **{name: value}), units=Units())

    def task(self, method: Method) -> Task:
        parameters = self.shown if self.quantity.functions else {}
        return Task(
            self.scenario,
            self.quantity,
            self.question,
            method,
            units=self.units,
            parameters=parameters,
        )

    def describe(self) -> str:
        """Spell its parameters for a message, as in `n=20 theta=100`."""
        return parameters.describe(self.parameters)

    def __str__(self) -> str:
        words = f"{self.name} {parameters.describe(self.parameters | self.named_options, identify)}"
        return f"{words} bin={identify(self.question.bin)}" if self.quantity.is_binned else words


def _is_drawn(quantity: Quantity, name: str) -> bool:
    """Whether a parameter belongs to the scenario. If not, it belongs to the question."""
    return name in SCENARIO_NAMES and name != quantity.outcome


def points(
    quantity: Quantity,
    given: Mapping[str, object],
    defaults: Defaults | None = None,
    extra: object = None,
) -> list[Point]:
    """A point for each combination of the values that a user gave."""
    wanted = parameters.combinations(with_outcomes(quantity, given))
    owns = extra_combinations(extra)
    if len(wanted) * len(owns) > MAX_POINTS:
        raise InputError(f"with extra, the lists give more than {MAX_POINTS:,} combinations")
    return [point(quantity, each, defaults, own) for own in owns for each in wanted]


def with_outcomes(quantity: Quantity, given: Mapping[str, object]) -> Mapping[str, object]:
    """Add the quantity's usual outcomes, such as levels 0 to 5, if `given` names none."""
    if quantity.outcome and given.get(quantity.outcome) is None:
        return {**given, quantity.outcome: quantity.outcomes}
    return given


def point(
    quantity: Quantity, given: Values, defaults: Defaults | None = None, extra: Extra = ()
) -> Point:
    """The point with these values, already read, or an error if they do not suit `quantity`."""
    taken = quantity.taken
    _refuse_others(quantity, given, taken)
    scaled, own_units = units.convert(given, taken)
    found = rules.resolve(_with_genome(quantity, scaled, defaults))
    if absent := [name for name in quantity.required if name not in found]:
        raise InputError(f"{quantity.name} needs {' and '.join(absent)}")
    usual = {name: PARAMETERS[name].default for name in taken}
    if usual.keys() >= _PLACES:
        del usual["tract"]
    found = usual | found | dict(quantity.fixed)
    stated = {name: value for name, value in found.items() if value is not None}
    scenario = Scenario(**{k: v for k, v in stated.items() if _is_drawn(quantity, k)})
    question = Question(
        extra=extra, **{k: v for k, v in stated.items() if not _is_drawn(quantity, k)}
    )
    if scenario.is_sequential and quantity.reads == "graph" and quantity.from_sites is None:
        raise InputError(
            f"{quantity.name} needs a full ARG, and model {scenario.model} has only local trees"
        )
    if not quantity.exact_beyond_engines:
        rules.refuse_undrawable(scenario, own_units)
    if quantity.compares_loci and scenario.loci == 2 and scenario.theta > 0:
        question = replace(question, boundary=scenario.breakpoint)
    quantity.refuse(question)
    return Point(quantity, scenario, question, own_units)


def _with_genome(quantity: Quantity, given: Values, defaults: Defaults | None) -> Values:
    """Fill in the model and genome that a user's statistic or simulator implies.

    With recombination, the genome is continuous unless the user says otherwise.
    """
    if given.keys() >= _PLACES:
        raise InputError("give breakpoint (crossover) or tract (gene conversion), not both")
    if not (given.get("rho") or given.get("gamma")):
        return given
    implied = {**(defaults(quantity.taken) if defaults else {}), **quantity.implied}
    if given.get("model") == "big" or given.keys() & _PLACES:
        implied.pop("loci", None)
    return implied | given


def _refuse_others(quantity: Quantity, given: Values, taken: list[str]) -> None:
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
