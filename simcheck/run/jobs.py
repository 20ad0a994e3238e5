"""A job is the simulation of one point. It is cut into chunks, each with its own random stream."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from simcheck.engines import ENGINES, limits
from simcheck.engines.methods import COUNT, FEWEST_BATCHES, METHODS, Method
from simcheck.engines.protocol import Cost, Engine, Simulator, Task
from simcheck.errors import CodeError, InputError
from simcheck.model import rules
from simcheck.quantities.points import Point
from simcheck.run import trials
from simcheck.run.cost import MAX_HOURS, Work, can_do, cost_of, refuse_if_too_long
from simcheck.stats.tally import Tally
from simcheck.stats.verdicts import SECOND_LOOK
from simcheck.support import calls, values
from simcheck.support.functions import UserFunction
from simcheck.support.guard import TIMEOUT

REPLICATES = 10_000
REFERENCE_SEEDS = 2**128
"""Added to the seed of a reference run, which puts it beyond any that a user can give."""
_SECOND_LOOK_SEEDS = 2 * REFERENCE_SEEDS
"""Added to the seed of a run, or of a reference run, for a second look."""

read_engine = values.Word(tuple(ENGINES))
read_method = values.Word(tuple(METHODS))

_PRECISION_SECONDS = 3600
_FEWEST_CHUNKS = 8
"""A run with a user's code, which may be slow, is cut into about this many chunks or more.

Even a short one can then be shared among workers.
"""
_LONGEST_TRIAL = 600
"""If a replicate takes more seconds than this, a job is costed before its statistic is tried."""


class Layout(NamedTuple):
    """How a job is cut up. With the seed it fixes the result, so checkpoints keep it."""

    replicates: int
    """The number of replicates in the job. With a precision, it is the most that may be drawn."""
    units: int
    """The number of independent values.

    Each comes from one replicate, or one batch of particles.
    """
    chunk_size: int
    """The number of units in a chunk. The last chunk may have fewer."""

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
    """The simulation of one point, with its engine, method, seed and size all settled."""

    point: Point
    engine: Engine
    method: Method
    seed: int
    replicates_asked: int | None
    """The number requested, or None if a precision was given and the budget was left to us."""
    precision: float | None
    layout: Layout
    cost: Cost
    timeout: float = TIMEOUT
    keeps_values: bool = False
    measured: float = 0.0
    """The seconds that a user's code took over a replicate in its trial. They decide no result."""

    @property
    def id(self) -> str:
        return f"{self.point} engine={self.engine.name} method={self.method.name}"

    @property
    def given_seed(self) -> int:
        """The user's own seed, from which `seed` comes."""
        return self.seed % REFERENCE_SEEDS

    @property
    def is_second_look(self) -> bool:
        return self.seed >= _SECOND_LOOK_SEEDS

    @property
    def can_redraw(self) -> bool:
        """Whether there are more replicates to be had, as there are not from files."""
        return not isinstance(self.engine, Simulator) or self.engine.available is None

    def second_look(self) -> "Job":
        """The same job with more replicates, all of them fresh."""
        count = SECOND_LOOK * self.layout.replicates
        layout = _layout(count, self.method, self.cost, count if self.user_code else None)
        seed = self.seed + _SECOND_LOOK_SEEDS
        return replace(self, seed=seed, replicates_asked=count, layout=layout)

    @property
    def task(self) -> Task:
        task = self.point.task(self.method)
        return replace(task, timeout=self.timeout, keeps_values=self.keeps_values)

    @property
    def user_code(self) -> str | None:
        """A digest of the user's statistic and simulator, if it has either."""
        parts = [self.point.statistic.function.fingerprint] if self.point.statistic else []
        parts += [self.engine.fingerprint] if isinstance(self.engine, Simulator) else []
        return " ".join(parts) or None

    @property
    def functions(self) -> list[UserFunction]:
        """The user's statistic and simulator, as far as the job has them and they are Python."""
        found = [self.point.statistic.function] if self.point.statistic else []
        return found + (self.engine.functions if isinstance(self.engine, Simulator) else [])

    def loaded_modules(self) -> dict[str, str]:
        """Give the digest of each module of the user's that its functions can reach so far."""
        return {name: x for each in self.functions for name, x in each.loaded_modules().items()}

    @property
    def work(self) -> Work:
        cost = self.cost._replace(
            seconds=self.cost.seconds + self.measured,
            measure_seconds=self.cost.measure_seconds + self.measured,
        )
        return Work(self.engine, self.task, cost, self.layout.replicates)


def run_chunk(jobs: Sequence[Job], index: int) -> list[Tally]:
    """What a worker does: simulate one chunk for jobs that share a pass."""
    first = jobs[0]
    seeds = first.point.scenario.seeds(first.seed, index)
    before = first.layout.replicates_in(first.layout.units_of(index).start)
    # On a first run, two workers then need compiled code in opposite orders, and share the work of
    # compiling it. A user's statistics keep their order, so that the same one fails first.
    step = -1 if index % 2 and not any(job.point.statistic for job in jobs) else 1
    tasks = [job.task for job in jobs][::step]
    place = (
        f", at {first.point.describe()}, in replicate {calls.REPLICATE} "
        f"{'of the second look ' * first.is_second_look}with seed {first.given_seed}"
    )
    try:
        with calls.place(place, before):
            return first.engine.run(tasks, seeds, first.layout.sizes_in(index), before)[::step]
    except CodeError as error:
        raise error.reworded(f"{error}{calls.placed(place, before + error.replicate)}") from None


def plan_rows(point: Point, *, timeout: object = None, **how: Any) -> list[Job]:
    """Plan a job for each row of results at `point`.

    That is the one job of `plan`, unless a user's statistic gives an array, which has a job for
    each element.
    """
    job = plan(point, timeout=timeout, **how)
    if point.statistic is None:
        return [job]
    if job.cost.seconds > _LONGEST_TRIAL:
        refuse_if_too_long([job.work], MAX_HOURS)
    rows, seconds = trials.rows_of(point, job.engine, job.task)
    return [replace(job, point=row, measured=job.measured + seconds) for row in rows]


def plan(
    point: Point,
    *,
    engine: object,
    method: object,
    replicates: object,
    seed: int,
    precision: float | None = None,
    seconds_allowed: float = math.inf,
    timeout: object = None,
) -> Job:
    """The job for `point`, or an error if it cannot be done that way.

    With a precision and no `replicates`, the budget is the power of ten that fits in an hour, and
    in `seconds_allowed`.
    """
    rules.refuse_undrawable(point.scenario, point.units)
    seconds = TIMEOUT if timeout is None else values.POSITIVE("timeout", timeout)
    task = replace(point.task(METHODS[read_method("method", method)]), timeout=seconds)
    with trials.trying(point):  # a user's simulator is tried here
        chosen = choose_engine(engine, task)
    is_share_of_events = point.quantity.kind == "share" and point.quantity.shows_events
    if is_share_of_events and point.scenario.has_no_events:
        raise InputError(f"{point.name} needs events, and these parameters allow none")
    cost = cost_of(chosen, task)

    own = chosen if isinstance(chosen, Simulator) else None
    if own and (available := own.available) is not None:
        replicates = available if replicates is None else values.Whole(1)("replicates", replicates)
        if replicates > available:
            raise InputError(f"the files have {available:,} replicates, not {replicates:,}")
    budget_is_ours = replicates is None and precision is not None
    if budget_is_ours:
        affordable = min(_PRECISION_SECONDS, seconds_allowed) / cost.seconds
        replicates = 10 ** max(2, math.floor(math.log10(affordable)))
    count = values.Whole(1)("replicates", REPLICATES if replicates is None else replicates)
    to_share = (REPLICATES if budget_is_ours else count) if point.statistic or own else None
    layout = _layout(count, task.method, cost, to_share)
    asked = None if budget_is_ours else count
    measured = own.measured(task, layout.chunk_size) if own else 0.0
    return Job(
        point, chosen, task.method, seed, asked, precision, layout, cost, seconds, False, measured
    )


def _layout(count: int, method: Method, cost: Cost, to_share: int | None) -> Layout:
    """Cut up `count` replicates. With a user's code, `to_share` of them fill several chunks."""
    if method.batched:
        batch = max(1, min(count // FEWEST_BATCHES, cost.largest_batch))
        chunk_size = limits.power_of_two(0.1 / (cost.seconds * batch), 1024)
        return Layout(count, count // batch, chunk_size)
    if to_share is None:
        return Layout(count, count, cost.chunk_size)
    return Layout(count, count, min(cost.chunk_size, math.ceil(to_share / _FEWEST_CHUNKS)))


def refuse_reused_files(jobs: Sequence[Job]) -> None:
    """Refuse to use one set of files for two scenarios, since they were drawn under only one."""
    scenarios: dict[str, object] = {}
    for job in jobs:
        if isinstance(job.engine, Simulator) and job.engine.available is not None:
            key = job.engine.fingerprint
            if scenarios.setdefault(key, job.point.scenario) != job.point.scenario:
                raise InputError(
                    "files hold replicates of one point: give each parameter one value"
                )


def choose_engine(named: object, task: Task) -> Engine:
    """The engine that was named, or else the first that has the method, if it can do `task`."""
    if isinstance(named, Simulator):
        return _own_engine(named, task)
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


def _own_engine(engine: Engine, task: Task) -> Engine:
    if task.method != COUNT:
        raise InputError(f"a simulator takes only method count, not {task.method.name}")
    if (refusal := engine.refusal(task)) is not None:
        raise InputError(refusal)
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
