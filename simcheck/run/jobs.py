"""A job is the simulation of one point. It is cut into chunks, each with its own random stream."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from simcheck.checks.genealogy import Genealogy
from simcheck.quantities import Point
from simcheck.run import cost

ENGINES = ("msprime",)
METHODS = ("count",)


def chunk_size(seconds_each: float, most: int = 1024) -> int:
    """A power of two that makes about two seconds of work."""
    return min(most, 2 ** max(0, round(math.log2(2 / seconds_each))))


def chunks(replicates: int, size: int, start: int = 0) -> Iterator[tuple[int, int]]:
    """The index and size of each chunk, from chunk `start` on."""
    for index in range(start, -(-replicates // size)):
        yield index, min(size, replicates - index * size)


@dataclass(frozen=True)
class Job:
    point: Point
    engine: str
    method: str
    replicates: int
    seed: int

    @cached_property
    def seconds_each(self) -> float:
        """A rough time for one replicate."""
        return cost.msprime_seconds(self.point.scenario)

    @property
    def chunk_size(self) -> int:
        return chunk_size(self.seconds_each)

    def run_chunk(self, index: int, size: int) -> int:
        """The successes in one chunk."""
        from simcheck.simulate.draws import draws

        scenario, check = self.point.scenario, self.point.quantity.check
        args = itertools.islice(draws(scenario, scenario.seeds(self.seed, index)), size)
        return sum(check(Genealogy(ts), self.point.parameters) for ts in args)
