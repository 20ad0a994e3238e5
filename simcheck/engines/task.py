"""A piece of work for an engine, and what it needs of whatever does it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from simcheck.engines.measure import Detail, Measure
from simcheck.engines.methods import COUNT, Method
from simcheck.model.question import Question
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import size_history
from simcheck.model.units import Units
from simcheck.stats.histogram import Histogram
from simcheck.stats.tally import Tally
from simcheck.support.guard import TIMEOUT

ENDS_THETA = 20.0
"""The theta of the extra sites that `site-conflict` puts on the trees at a genome's two ends.

The quantity is a ratio of numbers of pairs, so this affects its noise but not its value.
"""
SEVERAL_DEMES = "a demography that does not keep all lineages in one deme"
EXPORT = Measure(name="simulate", plain=lambda arg, q: 0.0, reads_sample_sets=False)
"""Stands for the quantity where the tree sequences themselves are wanted."""


class Needs(NamedTuple):
    """All that decides whether a sampler can do a task, its size aside."""

    detail: Detail
    """The least of each ARG that will do."""
    method: Method
    parts: dict[str, object]
    """The parts of the model, the flaws of the data and the options that are in effect, by name."""


@dataclass(frozen=True)
class Task:
    """What an engine is asked to do: which ARGs to draw, and what to measure in each."""

    scenario: Scenario
    measure: Measure = EXPORT
    question: Question = field(default_factory=Question)
    method: Method = COUNT
    keeps_values: bool = False
    """Whether to keep the first replicates' values, so that two distributions can be compared."""
    units: Units = field(default_factory=Units)
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """With `units`, what a user's statistic or simulator can ask for by name."""
    timeout: float = TIMEOUT
    """The seconds that a user's code may take over one replicate."""

    @property
    def needs(self) -> Needs:
        scenario, question = self.scenario, self.question
        parts = {"model": scenario.model} | scenario.stated()
        if scenario.loci == 2 and scenario.has_no_events:  # a tree is alike in either ARG
            del parts["model"]
        else:
            parts["loci"] = scenario.loci
        if size_history(scenario) is None:
            parts[SEVERAL_DEMES] = True
        parts |= question.flaws
        if question.criterion != "edge":
            parts["criterion"] = question.criterion
        is_galled = scenario.given_galled or scenario.recombinations == 1
        level = question.highest_level
        if not scenario.has_no_events and (level < 1 or (level > 1 and not is_galled)):
            parts["max_level"] = question.max_level
        return Needs(self._least_detail, self.method, parts)

    @property
    def _least_detail(self) -> Detail:
        scenario, measure = self.scenario, self.measure
        if measure.from_sites or measure.reads == "sites":
            return "trees" if self.question.finite_sites else "sites"  # which are drawn afresh
        has_events = scenario.rho or scenario.gamma or scenario.recombinations
        if measure is EXPORT or not has_events:
            return "trees"
        if measure.reads == "breakpoints" and scenario.loci != "continuous":
            return "graph"  # several recombinations can share a breakpoint
        return measure.reads

    @property
    def sees_ends(self) -> bool:
        """Whether the two loci to compare are the genome's ends, which then get extra sites.

        That is so if the genome has more than two loci, or if theta is 0.
        """
        return self.measure.compares_loci and self.question.boundary is None

    def tally(
        self,
        values: NDArray[np.float64],
        wholes: NDArray[np.float64] | None,
        highs: NDArray[np.float64] | None = None,
    ) -> Tally:
        """Sum up a value from each replicate. With `highs`, each is known only to lie up to that.

        `wholes` has the denominators of a share or a ratio. Or else it has each replicate's number
        of recombinations, which is NaN if the replicate does not tell it.
        """
        keeps_wholes = self.measure.shows_events or self.measure.kind in ("share", "ratio")
        wholes = wholes if keeps_wholes and wholes is not None and not np.isnan(wholes[0]) else None
        tally = Tally.between(values, values if highs is None else highs, wholes)
        if self.measure.asks_distribution:
            return replace(tally, histogram=Histogram.of(values))
        return tally.keeping(values) if self.keeps_values else tally


class Outlook(Protocol):
    """What theory says of the big ARG at a scenario's n and rates, for an engine to plan by.

    It decides only whether a run starts and how long its random streams are.
    """

    def mean_events(self) -> float:
        """The expected number of recombinations in one ARG."""

    def chance_of_count(self) -> float:
        """The probability of exactly the number of recombinations that the scenario asks for."""

    def chance_galled(self) -> float:
        """The probability of being galled, given that number if the scenario asks for one."""
