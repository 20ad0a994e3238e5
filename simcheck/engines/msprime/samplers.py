"""The two samplers that draw with msprime: one records every event, and one only the local trees.

For one seed, msprime draws one ancestry if it records every event and another if it does not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from simcheck.engines.measure import Measure
from simcheck.engines.methods import CONDITIONAL, COUNT, Method
from simcheck.engines.msprime import cost, size
from simcheck.engines.sampler import ANY_QUESTION, BY_EDGES, Cost, Offer, Sampler
from simcheck.engines.streams import Chunk, Streams
from simcheck.engines.task import SEVERAL_DEMES, Outlook, Task
from simcheck.model.scenario import GENOME, SIZES, TWO_LOCI, UNCONDITIONED

if TYPE_CHECKING:
    from simcheck.engines.replicate import Replicate

_ANY_GENOME = (*SIZES, SEVERAL_DEMES, *GENOME, *ANY_QUESTION)
_SHORT = 20
"""While rho + gamma is below this, a full ARG costs little more, and so serves every quantity."""


@dataclass(frozen=True)
class FullArgs(Sampler):
    """Draws big and little ARGs, with a node for every event."""

    name = "msprime"
    is_full: ClassVar[bool] = True

    def offers(self, task: Task) -> Sequence[Offer]:
        return (
            Offer(COUNT, "graph", (*TWO_LOCI, "model=big", "model=little", *_ANY_GENOME)),
            Offer(CONDITIONAL, "graph", (*TWO_LOCI, "model=big", "loci=2", *SIZES, *BY_EDGES)),
        )

    def serves(self, measure: Measure, method: Method) -> bool:
        return measure.chance is not None or not method.integrates

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        return cost.cost(task, size.size_of(task.scenario, outlook, self.is_full))

    def streams(self, task: Task, outlook: Outlook) -> Streams:
        return Streams(size.size_of(task.scenario, outlook, self.is_full).stream_length)

    def replicates(self, task: Task, chunk: Chunk) -> Iterator["Replicate"]:
        from simcheck.engines.msprime.draws import replicates

        return replicates(task, chunk, self.is_full)


@dataclass(frozen=True)
class LocalTrees(FullArgs):
    """Draws only the local trees of a little ARG, which is faster, or those of the SMC′ or SMC."""

    is_full = False

    def offers(self, task: Task) -> Sequence[Offer]:
        models = ("model=little", "model=smc-prime", "model=smc")
        return (Offer(COUNT, "breakpoints", (*UNCONDITIONED, *models, *_ANY_GENOME)),)

    def is_worthwhile(self, task: Task) -> bool:
        scenario, measure = task.scenario, task.measure
        is_long = scenario.loci != 2 and scenario.rho + scenario.gamma >= _SHORT
        miscounts = measure.shows_events and scenario.gamma > 0  # tracts that cut nothing off
        return is_long and measure.reads != "graph" and not miscounts
