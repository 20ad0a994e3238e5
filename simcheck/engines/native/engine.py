"""The compiled engine as the rest of the package sees it. Its kernels load on first use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from simcheck.engines import limits
from simcheck.engines.methods import CONDITIONAL, COUNT, PARTICLE, Method
from simcheck.engines.native.cost import cost
from simcheck.engines.native.questions import CHECKS, encode
from simcheck.engines.protocol import TRIAL, Cost, Measure, Outlook, Task
from simcheck.model.scenario import ONE_POPULATION, TWO_LOCI, Scenario
from simcheck.model.sizes import size_history
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    import tskit

    from simcheck.engines.replicate import Replicate

_FOLLOWED = {
    COUNT: (*TWO_LOCI, *ONE_POPULATION),
    CONDITIONAL: (*TWO_LOCI, *ONE_POPULATION),
    PARTICLE: (*TWO_LOCI, *ONE_POPULATION),
}
"""The fields of a scenario that each method follows."""


@dataclass(frozen=True)
class NativeEngine:
    name = "native"

    def methods(self, measure: Measure) -> Sequence[Method]:
        if measure.statistic is not None:
            return (COUNT,)
        return CHECKS[measure.name].methods if measure.name in CHECKS else ()

    def refusal(self, task: Task) -> str | None:
        scenario = task.scenario
        if scenario.loci != 2:
            return "engine native draws only two loci"
        if refusal := limits.not_followed(scenario, _FOLLOWED[task.method], "engine native"):
            return refusal
        if task.question.flaws and task.measure is not None and task.statistic is None:
            return f"engine native cannot take {min(task.question.flaws)}"
        if size_history(scenario) is None:
            return "engine native needs a demography that keeps all lineages in one deme"
        if scenario.theta > 1e200 and scenario.rho > 1e100:  # no edge would be sure to mutate
            return "with theta above 1e200, engine native takes a rho of at most 1e100"
        return _cannot_integrate(task) if task.method.integrates else None

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        return cost(task, outlook)

    def run(
        self,
        tasks: Sequence[Task],
        seeds: np.random.SeedSequence,
        sizes: Sequence[int],
        first: int = 0,
    ) -> list[Tally]:
        of_statistics = iter(
            self._run_statistics([x for x in tasks if x.statistic], seeds, len(sizes))
        )
        return [
            next(of_statistics) if x.statistic else self._run_one(x, seeds, sizes) for x in tasks
        ]

    def _run_statistics(
        self, tasks: list[Task], seeds: np.random.SeedSequence, count: int
    ) -> list[Tally]:
        """A user's function needs each ARG as a tree sequence, which is most of the cost."""
        if not tasks:
            return []
        from simcheck.engines.judge import tallies

        return tallies(tasks, self._replicates(tasks[0].scenario, seeds, count), seeds, count)

    def first_replicates(self, task: Task) -> Iterator["Replicate"]:
        return self._replicates(task.scenario, TRIAL, 4)

    def _replicates(
        self, scenario: Scenario, seeds: np.random.SeedSequence, count: int
    ) -> Iterator["Replicate"]:
        from simcheck.engines.replicate import Replicate

        exported = self.export(scenario, seeds, range(count))
        return (Replicate(ts, scenario.time_unit) for ts in exported)

    def _run_one(self, task: Task, seeds: np.random.SeedSequence, sizes: Sequence[int]) -> Tally:
        from simcheck.engines.native import chunks

        assert task.measure is not None
        scenario, query = task.scenario, encode(task.measure, task.question)
        if task.method.batched:
            return Tally.of(chunks.run_batches(scenario, query, seeds, sizes))
        values, wholes = chunks.run_replicates(scenario, query, task.method, seeds, len(sizes))
        has_wholes = task.measure.shows_events or task.measure.kind == "share"
        tally = Tally.of(values, wholes if has_wholes else None)
        return tally.keeping(values) if task.keeps_values else tally

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator["tskit.TreeSequence"]:
        from simcheck.engines.native.transfer import export

        return (export(scenario, seeds, i) for i in replicates)


def _cannot_integrate(task: Task) -> str | None:
    """Why the mutations cannot be integrated out of a task whose method does that."""
    scenario, question, method = task.scenario, task.question, task.method.name
    if question.criterion != "edge":
        return (
            f"method {method} cannot integrate out the mutations under criterion "
            f"{question.criterion}"
        )
    if scenario.has_no_events:
        return None
    if task.method.batched and scenario.model != "big":
        return f"method {method} needs model big, or no events"
    always_galled = scenario.given_galled or scenario.recombinations == 1
    if question.highest_level == 0 or (question.highest_level > 1 and not always_galled):
        return f"method {method} needs a max_level of 1"
    return None
