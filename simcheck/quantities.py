"""One entry a quantity: its parameters, its exact function and its check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import analytic
from simcheck import parameters
from simcheck.checks import events, gametes, recoverability
from simcheck.checks.genealogy import Genealogy
from simcheck.errors import InputError
from simcheck.native.questions import Ask, Question, question
from simcheck.parameters import PARAMETERS, Parameters, show
from simcheck.scenario import Scenario
from simcheck.values import Word


@dataclass(frozen=True)
class Quantity:
    """A probability that can be both computed and simulated."""

    name: str
    meaning: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    exact: Callable[..., Any]
    """The recursion. It is passed, by name, each parameter that differs from its default."""
    check: Callable[[Genealogy, Parameters], bool]
    ask: Ask
    """The same check in the compiled engine."""
    methods: tuple[str, ...] = ("count",)
    fixed: Mapping[str, object] = field(default_factory=dict)
    """Parameters that the definition sets. Users may repeat them, but not change them."""
    outcome: str | None = None
    """A parameter that names the result asked about, and so is no condition on the ARGs drawn."""

    def complete(self, given: Parameters) -> Parameters:
        """`given` with the defaults filled in, or an error if it does not suit this quantity."""
        taken = [name for name in PARAMETERS if name in (*self.required, *self.optional, "model")]
        for name, value in given.items():
            if name in self.fixed and value != self.fixed[name]:
                raise InputError(
                    f"{self.name} does not take {name}={show(value)}: "
                    f"it is defined for {name}={show(self.fixed[name])} only"
                )
            if name not in taken and name not in self.fixed:
                raise InputError(f"{self.name} does not take {name}; it takes {', '.join(taken)}")
        if absent := [name for name in self.required if name not in given]:
            raise InputError(f"{self.name} needs {' and '.join(absent)}")
        return {name: given.get(name, PARAMETERS[name].default) for name in taken}


METHODS = ("count", "conditional", "particle")

_ENTRIES = (
    Quantity(
        "tree-recoverable",
        "At most `missing` internal edges of the tree lack a mutation.",
        required=("n", "theta"),
        optional=("missing",),
        fixed={"rho": 0.0},
        exact=analytic.tree_recoverable,
        ask=Ask.TREE_RECOVERABLE,
        methods=METHODS,
        check=lambda arg, p: recoverability.count_missing(arg, "edge") <= p["missing"],
    ),
    Quantity(
        "lineage-recoverable",
        "At most `missing` internal edges between one sample and the root lack a mutation.",
        required=("n", "theta"),
        optional=("missing",),
        fixed={"rho": 0.0},
        exact=analytic.lineage_recoverable,
        ask=Ask.LINEAGE_RECOVERABLE,
        methods=METHODS,
        check=lambda arg, p: recoverability.missing_on_lineage(arg) <= p["missing"],
    ),
    Quantity(
        "recombination-count",
        "The ARG has exactly `recombinations` events.",
        required=("n", "rho", "recombinations"),
        optional=(),
        outcome="recombinations",
        exact=analytic.recombination_count,
        ask=Ask.EVENT_COUNT_IS,
        check=lambda arg, p: len(arg.graph.events) == p["recombinations"],
    ),
    Quantity(
        "galled",
        "No two recombination loops share a node; given `recombinations` events, if stated.",
        required=("n", "rho"),
        optional=("recombinations",),
        exact=analytic.galled,
        ask=Ask.GALLED,
        check=lambda arg, p: arg.graph.galled,
    ),
    Quantity(
        "crossover-detectable",
        "A crossover leaves two incompatible sites, given that there is exactly one.",
        required=("n", "theta", "rho"),
        optional=("breakpoint", "gametes"),
        fixed={"recombinations": 1},
        exact=analytic.crossover_detectable,
        ask=Ask.FLANKS_CONFLICT,
        methods=("count", "conditional"),
        check=lambda arg, p: events.all_detectable(arg, p["gametes"]),
    ),
    Quantity(
        "arg-recoverable",
        "The ARG is galled, every event is detectable and at most `missing` items lack a "
        "mutation, given `recombinations` events.",
        required=("n", "theta", "rho", "recombinations"),
        optional=("breakpoint", "missing", "criterion", "gametes", "given_galled"),
        exact=analytic.arg_recoverable,
        ask=Ask.ARG_RECOVERABLE,
        methods=METHODS,
        check=lambda arg, p: recoverability.arg_recoverable(
            arg, p["missing"], p["criterion"], p["gametes"]
        ),
    ),
    Quantity(
        "conversion-detectable",
        "The tract of a gene conversion conflicts with both flanks, given exactly one conversion.",
        required=("n", "theta", "rho"),
        optional=("tract", "gametes"),
        fixed={"recombinations": 1},
        exact=analytic.conversion_detectable,
        ask=Ask.FLANKS_CONFLICT,
        methods=("count", "conditional"),
        check=lambda arg, p: gametes.conversion_detectable(arg, p["tract"], p["gametes"]),
    ),
)
QUANTITIES = {quantity.name: quantity for quantity in _ENTRIES}


@dataclass(frozen=True)
class Point:
    """A quantity with a value for each of its parameters."""

    name: str
    parameters: Parameters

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

    def __str__(self) -> str:
        return f"{self.name} {parameters.describe(self.parameters)}"


def points(name: object, given: Mapping[str, object]) -> list[Point]:
    """A point for each combination of the values that a user gave."""
    quantity = QUANTITIES[Word(tuple(QUANTITIES))("quantity", name)]
    return [Point(quantity.name, quantity.complete(p)) for p in parameters.combinations(given)]
