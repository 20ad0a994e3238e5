"""What the catalogue says of each quantity."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import analytic
from simcheck.engines.measure import Measure
from simcheck.errors import InputError
from simcheck.model.parameters import MODEL, PARAMETERS
from simcheck.model.question import Question
from simcheck.model.scenario import GENOME, ONE_POPULATION, Scenario
from simcheck.model.sizes import CONSTANT, size_history
from simcheck.support import values

Sizes = list[int]

ANY_ARG = ("recombinations", "breakpoint", "given_galled", *GENOME)
"""The optional parameters of a quantity that is defined for any genome, under any condition."""
MODEL_NAMES = (*(name for name, each in PARAMETERS.items() if each.group == MODEL), "ploidy")


class ExactCase(NamedTuple):
    """One recursion or formula for a quantity, with the points at which it applies."""

    logs: Callable[[Sizes, Scenario, Question], Any]
    """Gives the log of the value at each of the sample sizes, in place of the scenario's own n."""
    holds: Callable[[Scenario, Question], bool] = lambda scenario, question: True
    """Whether the case applies to a scenario and a question."""
    models: tuple[str, ...] = ONE_POPULATION
    """The parts of the model, and the flaws of the data, that may differ from their defaults."""
    steep: bool = False
    """Whether each further genome multiplies the work, so that no curve should go past a check."""
    most_n: float = math.inf


@dataclass(frozen=True, kw_only=True, eq=False)
class Quantity(Measure):
    """A number that can be simulated and, at least in some cases, computed."""

    meaning: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    exact: tuple[ExactCase, ...]
    """The cases in which it has an exact value. The first that holds is used."""
    exact_when: str = "yes"
    """When it has an exact value, in words for the user."""
    exact_beyond_engines: bool = False
    """Whether it has exact values for what cannot be drawn: rho = inf, and very long tracts."""
    fixed: Mapping[str, object] = field(default_factory=dict)
    """Parameters that the definition sets. Users may repeat them, but not change them."""
    implied: Mapping[str, object] = field(default_factory=dict)
    """Parameters whose default is another when there is recombination."""
    outcome: str | None = None
    """A parameter that names the result asked about, and so is no condition on the ARGs drawn."""
    outcomes: object = None
    """The values of `outcome` to report when none is named."""
    is_binned: bool = False
    """Whether it is about a range of sizes, ages or positions. Only a survey asks for these."""
    trend: Callable[[Question], int] = lambda question: 0
    """With infinite sites: 1 if more mutations only raise it, -1 if they only lower it, else 0."""

    def __eq__(self, other: object) -> bool:
        """Compare by what settles the rest, since functions cannot be compared."""
        return isinstance(other, Quantity) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    @property
    def identity(self) -> object:
        return self.name

    @property
    def written(self) -> dict[str, Any]:
        """The keys and values that name it in a suite."""
        return {"quantity": self.name}

    @property
    def read_value(self) -> values.Real:
        """The reader for an expected value, which refuses any that the quantity could not have."""
        if self.kind in ("number", "ratio"):
            return values.Real("a finite number", math.isfinite)
        return values.RATE if self.kind == "mean" else values.PROBABILITY

    def refuse(self, question: Question) -> None:
        """Refuse options that it takes in general, but not together."""
        if question.flaws and "criterion" in self.taken and question.criterion == "edge":
            raise InputError(
                "criterion edge reads the mutations on edges, so it cannot take "
                f"{min(question.flaws)}: use criterion clade"
            )
        if question.finite_sites and self.compares_loci and question.boundary is None:
            raise InputError(f"with finite_sites, {self.name} needs two loci and a theta above 0")

    @property
    def taken(self) -> list[str]:
        """The names of the scaled parameters that it takes, in the order that results have."""
        names = {*self.required, *self.optional, *set(MODEL_NAMES).difference(GENOME)}
        return [name for name in PARAMETERS if name in names]


def size(scenario: Scenario) -> analytic.PopulationSize | None:
    """The scenario's population as the recursions take it."""
    epochs = size_history(scenario)
    assert epochs is not None
    return None if epochs == CONSTANT else analytic.PopulationSize(epochs)


def settings(scenario: Scenario) -> dict[str, Any]:
    """The keywords that most recursions share.

    The big and the little ARG are alike until the first recombination, so given none we use the
    big.
    """
    model = "big" if scenario.recombinations == 0 else scenario.model
    return {"model": model, "size": size(scenario), "log": True}


def rises(question: Question) -> int:
    return 1


def certain(sizes: Sizes, scenario: Scenario, question: Question) -> NDArray[np.float64]:
    return np.zeros(len(sizes))


def impossible(sizes: Sizes, scenario: Scenario, question: Question) -> NDArray[np.float64]:
    return np.full(len(sizes), -np.inf)


def no_event(scenario: Scenario, question: Question) -> bool:
    return scenario.has_no_events


def one_event(scenario: Scenario, question: Question) -> bool:
    return scenario.recombinations == 1


def small_tangle(scenario: Scenario, question: Question) -> bool:
    """Whether the recursions over all ARGs, galled or not, apply.

    They need a scenario with no condition, and few enough genomes to follow every set of them.
    """
    unconditioned = scenario.recombinations is None and not scenario.given_galled
    return unconditioned and scenario.n <= (6 if question.missing else 7)
