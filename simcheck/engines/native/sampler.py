"""The sampler of two-locus ARGs, as the rest of the package sees it. Its kernels load on use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from simcheck.engines import limits
from simcheck.engines.measure import Measure
from simcheck.engines.methods import CONDITIONAL, COUNT, PARTICLE, Method
from simcheck.engines.native import size
from simcheck.engines.native.cost import views_seconds
from simcheck.engines.native.questions import MEASURES, MOST_COUNTED_RATE, Ask, Loop, encode
from simcheck.engines.sampler import ANY_QUESTION, BY_EDGES, Cost, Offer, Sampler
from simcheck.engines.streams import Chunk, Streams
from simcheck.engines.task import Outlook, Task
from simcheck.errors import InputError
from simcheck.model.question import FLAWS
from simcheck.model.scenario import SIZES, TWO_LOCI
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    from simcheck.engines.replicate import Replicate

_BIG = (*TWO_LOCI, *SIZES, "loci=2", "model=big")
_EVENT_BY_EVENT = (Ask.EVENTS_WITH_EFFECT, Ask.ARG_RECOVERABLE)


@dataclass(frozen=True)
class TwoLoci(Sampler):
    """Draws trees, and big and little ARGs of two loci, in one deme."""

    name = "native"

    def offers(self, task: Task) -> Sequence[Offer]:
        return (
            Offer(COUNT, "graph", (*_BIG, "model=little", *ANY_QUESTION)),
            Offer(CONDITIONAL, "graph", (*_BIG, "model=little", *BY_EDGES)),
            Offer(PARTICLE, "graph", (*_BIG, *BY_EDGES)),
        )

    def serves(self, measure: Measure, method: Method) -> bool:
        known = MEASURES.get(measure.name)
        return method in (known.methods if known else (COUNT,))

    def has_own_code(self, task: Task) -> bool:
        return task.measure.name in MEASURES and task.needs.parts.keys().isdisjoint(FLAWS)

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        scenario, measure, n = task.scenario, task.measure, task.scenario.n
        if scenario.theta > 1e200 and scenario.rho > 1e100:  # no edge would be sure to mutate
            raise InputError("with theta above 1e200, engine native takes a rho of at most 1e100")
        seconds, events, length, kept = size.size_of(task, outlook)
        memory = limits.bytes_per_arg(task, events)
        if measure.statistic:
            sites, nodes = limits.mutations(scenario, length), 2 * n + 3 * events
            seconds += 4e-8 * (sites + nodes) + views_seconds(task, sites, 3 * n)
            if "arg" in measure.statistic.views:  # which is put together in Python
                seconds += (3e-4 if scenario.model == "little" else 1e-4) + 2.5e-6 * nodes
        elif not self.has_own_code(task):  # each ARG is made into a tree sequence
            seconds += 1e-3 + 2e-6 * limits.mutations(scenario, length)
            seconds += measure.search_seconds(scenario, task.question)
            seconds += limits.observing_seconds(task)
        elif (known := MEASURES[measure.name]).loop == Loop.PAIRS:
            is_few = scenario.theta / 2 < MOST_COUNTED_RATE
            if known.ask == Ask.INCOMPATIBLE_PAIRS or is_few:
                seconds += 2e-8 * limits.mutations(scenario, length)
            seconds += 1e-10 * memory + 2e-9 * n**2 * min(1 + events, 5)
        elif task.method.batched:
            seconds += size.particle_effort(scenario)
        elif measure.reads_sample_sets:
            passes = 1 + events if known.ask in _EVENT_BY_EVENT else min(1 + events, 5)
            seconds += 1e-9 * memory * passes / 10
        return Cost(seconds, kept)

    def streams(self, task: Task, outlook: Outlook) -> Streams:
        return size.streams(task, outlook, self.has_own_code(task))

    def replicates(self, task: Task, chunk: Chunk) -> Iterator["Replicate"]:
        from simcheck.engines.native.transfer import replicates

        return replicates(task.scenario, chunk)

    def run_own_code(self, tasks: Sequence[Task], chunk: Chunk) -> list[Tally]:
        from simcheck.engines.native import chunks

        found = []
        for task in tasks:
            scenario, query = task.scenario, encode(task.measure, task.question)
            if task.method.batched:
                found.append(Tally.of(chunks.run_batches(scenario, query, chunk)))
            else:
                loop = (
                    Loop.INTEGRATED if task.method.integrates else MEASURES[task.measure.name].loop
                )
                found.append(task.tally(*chunks.run_replicates(scenario, query, loop, chunk)))
        return found
