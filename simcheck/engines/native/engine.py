"""The compiled engine as the rest of the package sees it. Its kernels load on first use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from simcheck.engines import limits
from simcheck.engines.methods import LARGEST_BATCH, Method
from simcheck.engines.native.questions import CHECKS, encode
from simcheck.engines.protocol import Cost, Measure, Outlook, Task
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    import tskit

_DRAWN = {"n", "theta", "rho", "breakpoint", "tract", "recombinations", "given_galled"}
"""The fields of a scenario that the kernels read. Any other must be at its default."""
_SWARM_BYTES = 2 * 10**8


@dataclass(frozen=True)
class NativeEngine:
    name = "native"

    def methods(self, measure: Measure) -> Sequence[Method]:
        return CHECKS[measure.name].methods if measure.name in CHECKS else ()

    def refusal(self, task: Task) -> str | None:
        scenario = task.scenario
        if scenario.model != "big":
            return "engine native draws only the big ARG"
        if others := scenario.stated().keys() - _DRAWN:
            return f"engine native cannot take {min(others)}"
        if task.question.highest_level != 1:
            return "engine native needs a max_level of 1"
        if scenario.theta > 1e200 and scenario.rho > 1e100:  # no edge would be sure to mutate
            return "with theta above 1e200, engine native takes a rho of at most 1e100"
        return limits.cannot_integrate(task)

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        """Changing a figure can change which ARGs a seed gives, but never their distribution."""
        scenario = task.scenario
        n, events = scenario.n, limits.big_arg_events(scenario, outlook)
        kept = limits.reachable(scenario, outlook.chance_galled() if scenario.given_galled else 1)
        seconds = 3e-8 * (n + 2 * events) / kept
        chunk_size = limits.power_of_two(0.05 / seconds, 2**17)
        memory, splits = limits.bytes_per_arg(task, events), scenario.recombinations or 0
        if task.measure is None:
            limits.mutations(scenario, limits.big_arg_length(scenario, events))
        elif task.method.batched:
            seconds += (2e-7 + 4e-9 * n) * (n + 2 * splits)
        elif task.measure.reads_sample_sets:
            seconds += 1e-9 * memory * (1 + events) / 10
        fitting = _SWARM_BYTES // (80 * (n + splits))
        return Cost(seconds, chunk_size, kept, min(LARGEST_BATCH, fitting))

    def run(
        self, tasks: Sequence[Task], seeds: np.random.SeedSequence, sizes: Sequence[int]
    ) -> list[Tally]:
        return [self._run_one(task, seeds, sizes) for task in tasks]

    def _run_one(self, task: Task, seeds: np.random.SeedSequence, sizes: Sequence[int]) -> Tally:
        from simcheck.engines.native import chunks

        assert task.measure is not None
        scenario, query = task.scenario, encode(task.measure, task.question)
        if task.method.batched:
            return Tally.of(chunks.run_batches(scenario, query, seeds, sizes))
        values, events = chunks.run_replicates(scenario, query, task.method, seeds, len(sizes))
        return Tally.of(values, events if task.measure.shows_events else None)

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator["tskit.TreeSequence"]:
        from simcheck.engines.native.transfer import export

        return (export(scenario, seeds, i) for i in replicates)
