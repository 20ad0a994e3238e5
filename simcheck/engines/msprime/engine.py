"""The engine that draws with msprime, and judges its tree sequences."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from simcheck.checks.reference.genealogy import Genealogy
from simcheck.engines import limits
from simcheck.engines.methods import CONDITIONAL, COUNT, Method
from simcheck.engines.msprime.cost import cost
from simcheck.engines.protocol import Cost, Measure, Outlook, Task
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    import tskit


@dataclasses.dataclass(frozen=True)
class MsprimeEngine:
    name = "msprime"

    def methods(self, measure: Measure) -> Sequence[Method]:
        return (COUNT,) if measure.chance is None else (COUNT, CONDITIONAL)

    def refusal(self, task: Task) -> str | None:
        return limits.cannot_integrate(task)

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        return cost(task, outlook)

    def run(self, task: Task, seeds: np.random.SeedSequence, sizes: Sequence[int]) -> Tally:
        scenario, measure = task.scenario, task.measure
        assert measure is not None
        drawn = dataclasses.replace(scenario, theta=0) if task.method.integrates else scenario
        values, events = np.zeros((2, len(sizes)))
        for i, arg in enumerate(map(Genealogy, self.export(drawn, seeds, range(len(sizes))))):
            if task.method.integrates and measure.chance is not None:
                values[i] = measure.chance(arg, scenario.theta / 2, task.question)
            else:
                values[i] = measure.check(arg, task.question)
            if measure.shows_events:
                events[i] = len(arg.graph.events)
        return Tally.of(values, events if measure.shows_events else None)

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator["tskit.TreeSequence"]:
        from simcheck.engines.msprime.draws import draws

        return itertools.islice(draws(scenario, seeds), replicates.start, replicates.stop)
