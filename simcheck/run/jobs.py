"""A job is the simulation of one point. It is cut into chunks, each with its own random stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from simcheck.engines import ENGINES, limits
from simcheck.engines.methods import COUNT, FEWEST_BATCHES, METHODS, Method
from simcheck.engines.protocol import Cost, Engine, Task
from simcheck.errors import InputError
from simcheck.quantities.points import Point
from simcheck.run.cost import Work, can_do, cost_of
from simcheck.stats.tally import Tally
from simcheck.support import values

REPLICATES = 10_000

read_engine = values.Word(tuple(ENGINES))
read_method = values.Word(tuple(METHODS))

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

    def sizes_in(self, chunk: int) -> list[int]:
        """The replicates in each unit of a chunk."""
        units = self.units_of(chunk)
        if self.units == self.replicates:
            return [1] * len(units)
        return [self.replicates_in(i + 1) - self.replicates_in(i) for i in units]


@dataclass(frozen=True)
class Job:
    point: Point
    engine: Engine
    method: Method
    seed: int
    replicates_asked: int | None
    """None where a precision was given and the budget was left to us."""
    precision: float | None
    layout: Layout
    cost: Cost

    @property
    def id(self) -> str:
        return f"{self.point} engine={self.engine.name} method={self.method.name}"

    @property
    def work(self) -> Work:
        return Work(self.engine, self.point.task(self.method), self.cost, self.layout.replicates)


def run_chunk(jobs: Sequence[Job], index: int) -> list[Tally]:
    """What a worker does: simulate one chunk for jobs that share a pass."""
    first = jobs[0]
    tasks = [job.point.task(job.method) for job in jobs]
    seeds = first.point.scenario.seeds(first.seed, index)
    return first.engine.run(tasks, seeds, first.layout.sizes_in(index))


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
    task = point.task(METHODS[read_method("method", method)])
    chosen = choose_engine(engine, task)
    is_share_of_events = point.quantity.kind == "share" and point.quantity.shows_events
    if is_share_of_events and point.scenario.has_no_events:
        raise InputError(f"{point.name} needs events, and these parameters allow none")
    cost = cost_of(chosen, task)

    budget_is_ours = replicates is None and precision is not None
    if budget_is_ours:
        affordable = min(_PRECISION_SECONDS, seconds_allowed) / cost.seconds
        replicates = 10 ** max(2, math.floor(math.log10(affordable)))
    count = values.Whole(1)("replicates", REPLICATES if replicates is None else replicates)
    layout = Layout(count, count, cost.chunk_size)
    if task.method.batched:
        batch = max(1, min(count // FEWEST_BATCHES, cost.largest_batch))
        layout = Layout(
            count, count // batch, limits.power_of_two(0.1 / (cost.seconds * batch), 1024)
        )
    asked = None if budget_is_ours else count
    return Job(point, chosen, task.method, seed, asked, precision, layout, cost)


def choose_engine(named: object, task: Task) -> Engine:
    """The engine that was named, or else the first that has the method, if it can do `task`."""
    engine = None if named is None else ENGINES[read_engine("engine", named)]
    able = _engines_with_method(task)
    if engine is None:
        engine = able[0]
    elif engine not in able:
        assert task.measure is not None
        lacked = f"method {task.method.name}" if engine.methods(task.measure) else task.measure.name
        raise InputError(f"{lacked} needs engine {able[0].name}")
    if (refusal := engine.refusal(task)) is not None:
        raise InputError(refusal + _way_out(engine, task))
    return engine


def _engines_with_method(task: Task) -> list[Engine]:
    if task.measure is None:
        return list(ENGINES.values())
    offered = {engine: engine.methods(task.measure) for engine in ENGINES.values()}
    if able := [engine for engine, methods in offered.items() if task.method in methods]:
        return able
    allowed = dict.fromkeys(method.name for methods in offered.values() for method in methods)
    raise InputError(
        f"method {task.method.name} does not apply to {task.measure.name}, which allows "
        + " or ".join(allowed)
    )


def _way_out(engine: Engine, task: Task) -> str:
    """The least change of method or engine under which a refused task can be done, as advice."""
    for other in (engine, *ENGINES.values()):
        for method in (task.method, COUNT):
            if can_do(other, replace(task, method=method)):
                changes = [f"engine {other.name}"] if other != engine else []
                changes += [f"method {method.name}"] if method != task.method else []
                return f": use {' and '.join(changes)}"
    return ""
