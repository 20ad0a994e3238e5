"""A job is the simulation of one point. It is cut into chunks, each with its own random stream."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import METHODS
from simcheck.quantities.points import Point
from simcheck.run import cost
from simcheck.support import values

ENGINES = ("msprime", "native")
REPLICATES = 10_000

FEWEST_BATCHES = 64
LARGEST_BATCH = 2000
_SWARM_BYTES = 2 * 10**8
_PRECISION_SECONDS = 3600


class Layout(NamedTuple):
    """How a job is cut up. With the seed it fixes the result, so checkpoints keep it."""

    replicates: int
    """All of them, or with a precision, the most."""
    units: int
    """The independent values: a replicate each, or a batch of particles each."""
    chunk_size: int
    """In units."""

    @property
    def chunks(self) -> int:
        return -(-self.units // self.chunk_size)

    def units_of(self, chunk: int) -> range:
        return range(chunk * self.chunk_size, min((chunk + 1) * self.chunk_size, self.units))

    def replicates_in(self, units: int) -> int:
        """The replicates in the first `units` units."""
        return self.replicates * units // self.units


@dataclass(frozen=True)
class Job:
    point: Point
    engine: str
    method: str
    seed: int
    replicates_asked: int | None
    """None where a precision was given and the budget was left to us."""
    precision: float | None
    layout: Layout
    seconds_each: float
    """A rough time for one replicate."""

    @property
    def id(self) -> str:
        return f"{self.point} engine={self.engine} method={self.method}"

    @property
    def work(self) -> cost.Work:
        return cost.Work(
            self.point.scenario, self.engine, self.layout.replicates, self.seconds_each
        )


def read_engine(engine: object, method: str = "count") -> str:
    """The engine that was named, or else msprime wherever it can run `method`."""
    if engine is None:
        return "native" if method == "particle" else "msprime"
    return values.Word(ENGINES)("engine", engine)


def plan(
    point: Point,
    *,
    engine: object,
    method: object,
    replicates: object,
    seed: int,
    precision: float | None = None,
    seconds_allowed: float = math.inf,
) -> Job:
    """The job for `point`, or an error if it cannot be done that way.

    With a precision and no `replicates`, the budget is the power of ten that fits in an hour, and
    in `seconds_allowed`.
    """
    method = values.Word(METHODS)("method", method)
    engine = read_engine(engine, method)
    _refuse_unsupported(point, engine, method)
    scenario = point.scenario
    seconds, chunk_size = pace(scenario, engine)
    memory = cost.bytes_per_arg(scenario, point.question.reads_sample_sets)
    if method == "particle":
        seconds += (2e-7 + 4e-9 * scenario.n) * (scenario.n + 2 * (scenario.recombinations or 0))
    elif engine == "native" and point.question.reads_sample_sets:
        seconds += 1e-9 * memory * (1 + cost.events_per_arg(scenario)) / 10
    elif point.quantity.kind == "share":  # each event is judged in turn
        seconds *= 1 + cost.events_per_arg(scenario) / 20

    budget_is_ours = replicates is None and precision is not None
    if budget_is_ours:
        affordable = min(_PRECISION_SECONDS, seconds_allowed) / seconds
        replicates = 10 ** max(2, math.floor(math.log10(affordable)))
    count = values.Whole(1)("replicates", REPLICATES if replicates is None else replicates)
    layout = Layout(count, count, chunk_size)
    if method == "particle":
        fitting = _SWARM_BYTES // (80 * (scenario.n + (scenario.recombinations or 0)))
        batch = max(1, min(count // FEWEST_BATCHES, LARGEST_BATCH, fitting))
        layout = Layout(count, count // batch, _power_of_two(0.1 / (seconds * batch), 1024))
    asked = None if budget_is_ours else count
    return Job(point, engine, method, seed, asked, precision, layout, seconds)


def pace(scenario: Scenario, engine: str) -> tuple[float, int]:
    """Seconds to draw a replicate, and replicates in a chunk. Neither depends on the question."""
    if engine == "native":
        if scenario.model != "big":
            raise InputError("engine native draws only the big ARG: use engine msprime")
        if scenario.theta > 1e200 and scenario.rho > 1e100:  # no edge would be sure to mutate
            raise InputError("with theta above 1e200, engine native takes a rho of at most 1e100")
        seconds = cost.native_seconds(scenario)
        return seconds, _power_of_two(0.05 / seconds, 2**17)
    seconds = cost.msprime_seconds(scenario)
    return seconds, _power_of_two(2 / seconds, 2048)  # long enough to pay for its simulators


def _power_of_two(near: float, most: int) -> int:
    return min(most, 2 ** max(0, round(math.log2(near))))


def _refuse_unsupported(point: Point, engine: str, method: str) -> None:
    if method not in point.quantity.methods:
        raise InputError(
            f"method {method} does not apply to {point.name}, which allows "
            f"{' or '.join(point.quantity.methods)}"
        )
    if method == "particle" and engine != "native":
        raise InputError("method particle needs engine native")
    scenario = point.scenario
    if method != "count" and scenario.model != "big":
        raise InputError(f"method {method} needs model big: use method count")
    if point.quantity.kind == "share" and scenario.has_no_events:
        raise InputError(f"{point.name} needs events, and these parameters allow none")
    criterion = point.parameters.get("criterion", "edge")
    if method != "count" and criterion != "edge":
        raise InputError(
            f"method {method} cannot integrate out the mutations under criterion {criterion}: "
            "use method count"
        )
