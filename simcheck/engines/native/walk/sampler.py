"""The walk as the rest of the package sees it. Its kernels load on first use."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from simcheck.engines import limits
from simcheck.engines.methods import COUNT
from simcheck.engines.native.cost import views_seconds
from simcheck.engines.native.walk.answers import MEASURES, Found, wanted_by
from simcheck.engines.native.walk.size import size_of
from simcheck.engines.sampler import ANY_QUESTION, Cost, Offer, Sampler
from simcheck.engines.streams import Chunk, Streams
from simcheck.engines.task import Outlook, Task
from simcheck.model.question import FLAWS
from simcheck.model.scenario import SIZES, UNCONDITIONED
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    from simcheck.engines.replicate import Replicate

_GENOME = ("loci=continuous", "rate_map", "region", "model=smc-prime", "model=smc")
_BYTES_A_GENOME, _BYTES_A_CLADE, _BYTES_A_ROW = 500, 40, 400
_CALL_SECONDS = 2e-5
"""The part of a walk's effort that is saved when one call from Python walks many replicates."""


@dataclass(frozen=True)
class Walk(Sampler):
    """Walks along a genome under the SMC′ or the SMC, in one deme."""

    name = "native"

    def offers(self, task: Task) -> Sequence[Offer]:
        return (Offer(COUNT, "breakpoints", (*UNCONDITIONED, *SIZES, *_GENOME, *ANY_QUESTION)),)

    def has_own_code(self, task: Task) -> bool:
        return task.measure.name in MEASURES and task.needs.parts.keys().isdisjoint(FLAWS)

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        scenario, n = task.scenario, task.scenario.n
        length, events, sites, walk = size_of(scenario)
        memory, measuring = float(_BYTES_A_GENOME * n), 0.0
        if not self.has_own_code(task):
            limits.mutations(scenario, length)
            memory += _BYTES_A_ROW * (5 * events + sites)
            if task.measure.statistic:
                walk -= _CALL_SECONDS
                measuring = views_seconds(task, sites, 2 * n + 3 * events)
            else:
                measuring = walk + 6e-4 + 4e-6 * events + 1e-6 * (sites + n)
                measuring += limits.observing_seconds(task)
                measuring += task.measure.search_seconds(scenario, task.question)
        elif (wants := MEASURES[task.measure.name].wants) == "clades":
            memory += _BYTES_A_CLADE * events * math.log(n) / 3
        elif wants == "pairs":
            memory += sites * (8 + n / 8) * 3
            measuring = 2e-5 + 1e-8 * sites * n / math.log(n) + 5e-10 * sites**2 * (1 + n // 64)
        limits.memory(scenario, events, memory)
        return Cost(walk + measuring + 2e-7, 1.0, walk, measuring)

    def streams(self, task: Task, outlook: Outlook) -> Streams:
        return Streams(size_of(task.scenario).stream_length)

    def replicates(self, task: Task, chunk: Chunk) -> Iterator["Replicate"]:
        from simcheck.engines.native.walk.export import replicates

        return replicates(task.scenario, chunk)

    def run_own_code(self, tasks: Sequence[Task], chunk: Chunk) -> list[Tally]:
        """The rooted and the unrooted test each need a walk, over the same trees and sites."""
        from simcheck.engines.native.randomness import key_of
        from simcheck.engines.native.walk.walker import Walker

        found: dict[int, Tally] = {}
        for gametes in {task.question.gametes for task in tasks}:
            own = {i: task for i, task in enumerate(tasks) if task.question.gametes == gametes}
            wanted = wanted_by([*own.values()])
            walker = Walker(tasks[0].scenario, key_of(chunk.seeds), wanted)
            walked = Found(*map(np.array, zip(*map(walker.walk, chunk.numbers), strict=True)))
            for i, task in own.items():
                found[i] = task.tally(*walked.answer(task, wanted))
        return [found[i] for i in range(len(tasks))]
