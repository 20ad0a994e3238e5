"""A job is the simulation of one point. It is done a chunk at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from simcheck.engines import ENGINES, matching
from simcheck.engines.methods import METHODS, Method
from simcheck.engines.sampler import Cost, Sampler
from simcheck.engines.streams import Streams
from simcheck.engines.task import Task
from simcheck.errors import CodeError, InputError
from simcheck.model import rules
from simcheck.quantities.points import Point
from simcheck.run import trials
from simcheck.run.cost import MAX_HOURS, Work, cost_of, refuse_if_too_long, seconds_to_budget
from simcheck.run.layout import Layout, lay_out
from simcheck.run.outlook import BigArgOutlook
from simcheck.stats.tally import Tally
from simcheck.stats.verdicts import SECOND_LOOK
from simcheck.support import calls, values
from simcheck.support.functions import UserFunction, trusted
from simcheck.support.guard import TIMEOUT

REPLICATES = 10_000
REFERENCE_SEEDS = 2**128
"""Added to the seed of a reference run, which puts it beyond any that a user can give."""
_SECOND_LOOK_SEEDS = 2 * REFERENCE_SEEDS
"""Added to the seed of a run, or of a reference run, for a second look."""

read_engine = values.Word(tuple(ENGINES))
read_method = values.Word(tuple(METHODS))

_PRECISION_SECONDS = 3600
_MOST_DRAWS = 20
"""A run gives up on a user's condition after so many times the draws that its trial foretold."""
_LONGEST_TRIAL = 600
"""If a replicate takes more seconds than this, a job is costed before its statistic is tried."""


@dataclass(frozen=True)
class Job:
    """The simulation of one point, with its engine, method, seed and size all settled."""

    point: Point
    sampler: Sampler
    method: Method
    seed: int
    replicates_asked: int | None
    """The number requested, or None if a precision was given and the budget was left to us."""
    precision: float | None
    layout: Layout
    cost: Cost
    streams: Streams
    timeout: float = TIMEOUT
    keeps_values: bool = False
    measured: float = 0.0
    """The seconds that a user's code took over a replicate in its trial. They decide no result."""
    keeps: int | None = None
    """Under a user's condition: how many replicates must meet it. `layout` bounds the draws."""
    rate: float = 1.0
    """The share of replicates that met that condition in its trial."""

    @property
    def id(self) -> str:
        return f"{self.point} engine={self.sampler.name} method={self.method.name}"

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
        return self.sampler.available is None

    def second_look(self) -> "Job":
        """The same job with more replicates, all of them fresh."""
        count = SECOND_LOOK * self.replicates
        fresh = replace(self, seed=self.seed + _SECOND_LOOK_SEEDS, replicates_asked=count)
        if self.keeps:
            return fresh.keeping(count, self.rate)
        to_share = count if self.user_code else None
        return replace(fresh, layout=lay_out(count, self.method, self.streams, to_share))

    def keeping(self, count: int, rate: float) -> "Job":
        """The same job, drawing until `count` replicates have met a condition of this rate."""
        most = self.sampler.available or math.ceil(_MOST_DRAWS * (count + 10) / rate)
        to_share = min(most, math.ceil((self.replicates_asked or REPLICATES) / rate))
        layout = lay_out(most, self.method, self.streams, to_share)
        return replace(self, layout=layout, keeps=count, rate=rate)

    @property
    def replicates(self) -> int:
        """The replicates that it is to count, at most."""
        return self.keeps or self.layout.replicates

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name != "task"}

    @cached_property
    def task(self) -> Task:
        task = self.point.task(self.method)
        return replace(task, timeout=self.timeout, keeps_values=self.keeps_values)

    @property
    def user_code(self) -> str | None:
        """A digest of the user's statistic and simulator, if it has either."""
        parts = [each.fingerprint for each in self.point.quantity.functions]
        return " ".join(filter(None, [*parts, self.sampler.fingerprint])) or None

    @property
    def functions(self) -> list[UserFunction]:
        """The user's statistic and simulator, as far as the job has them and they are Python."""
        return [*self.point.quantity.functions, *self.sampler.functions]

    def loaded_modules(self) -> dict[str, str]:
        """Give the digest of each module of the user's that its functions can reach so far."""
        return {name: x for each in self.functions for name, x in each.loaded_modules().items()}

    @property
    def work(self) -> Work:
        cost = self.cost._replace(
            seconds=self.cost.seconds + self.measured,
            measure_seconds=self.cost.measure_seconds + self.measured,
        )
        return Work(self.sampler, self.task, cost, self.draws_for(self.replicates), self.rate)

    def draws_for(self, replicates: int) -> int:
        """About how many must be drawn, for so many to be counted."""
        return min(math.ceil(replicates / self.rate), self.layout.replicates)


def run_chunk(jobs: Sequence[Job], index: int) -> list[Tally]:
    """What a worker does: simulate one chunk for jobs that share a pass."""
    first = jobs[0]
    chunk = first.layout.chunk(index, first.point.scenario, first.seed)
    # On a first run, two workers then need compiled code in opposite orders, and share the work of
    # compiling it. A user's statistics keep their order, so that the same one fails first.
    step = -1 if index % 2 and not any(job.functions for job in jobs) else 1
    tasks = [job.task for job in jobs][::step]
    place = (
        f", at {first.point.describe()}, in replicate {calls.REPLICATE} "
        f"{'of the second look ' * first.is_second_look}with seed {first.given_seed}"
    )
    try:
        with calls.place(place, chunk.before):
            return first.sampler.run(tasks, chunk)[::step]
    except CodeError as error:
        number = chunk.before + error.replicate
        raise error.reworded(f"{error}{calls.placed(place, number)}") from None


def plan_rows(point: Point, *, timeout: object = None, **how: Any) -> list[Job]:
    """Plan a job for each row of results at `point`.

    That is the one job of `plan`, unless a user's statistic gives an array or a dict, which has
    a job for each number.
    """
    job = plan(point, timeout=timeout, **how)
    if not point.quantity.functions:
        return [job]
    if job.cost.seconds > _LONGEST_TRIAL:
        refuse_if_too_long([job.work], MAX_HOURS)
    tried = trials.try_recursion if point.quantity.recursion else trials.try_statistic
    rows, seconds, rate = tried(point, job.sampler, job.task)
    if "given" in point.named_options:
        is_budget_ours = job.replicates_asked is None  # and was set as if all met the condition
        fewer = 10 ** max(2, math.floor(math.log10(job.replicates * rate)))
        job = job.keeping(fewer if is_budget_ours else job.replicates, rate)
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
    if not isinstance(engine, Sampler | None):
        engine = read_engine("engine", engine)
    with trials.trying(point):  # a user's simulator is tried here
        sampler = matching.choose(engine, task)
    is_share_of_events = point.quantity.kind == "share" and point.quantity.shows_events
    if is_share_of_events and point.scenario.has_no_events:
        raise InputError(f"{point.name} needs events, and these parameters allow none")
    cost, streams = cost_of(sampler, task), sampler.streams(task, BigArgOutlook(task.scenario))

    if (available := sampler.available) is not None:
        replicates = available if replicates is None else values.Whole(1)("replicates", replicates)
        if replicates > available:
            raise InputError(f"the files have {available:,} replicates, not {replicates:,}")
    budget_is_ours = replicates is None and precision is not None
    if budget_is_ours:
        affordable = min(_PRECISION_SECONDS, seconds_allowed) / seconds_to_budget(task, cost)
        replicates = 10 ** max(2, math.floor(math.log10(affordable)))
    count = values.Whole(1)("replicates", REPLICATES if replicates is None else replicates)
    has_user_code = point.quantity.functions or sampler.fingerprint
    to_share = (REPLICATES if budget_is_ours else count) if has_user_code else None
    layout = lay_out(count, task.method, streams, to_share)
    asked = None if budget_is_ours else count
    job = Job(point, sampler, task.method, seed, asked, precision, layout, cost, streams, seconds)
    return replace(job, measured=sampler.measured(task, min(count, layout.chunk_size)))


def refuse_unused_extra(job: Job, formula: object = None) -> None:
    """Refuse a parameter of the user's own that none of their code names: it may be misspelt."""
    functions = [*job.point.quantity.functions, *filter(None, [formula])]
    for name, _ in job.point.question.extra:
        if not (job.sampler.takes(name) or any(trusted(x).takes(name) for x in functions)):
            raise InputError(f"extra has {name}, but no function or command of yours names it")


def refuse_reused_files(jobs: Sequence[Job]) -> None:
    """Refuse to use one set of files for two scenarios, since they were drawn under only one."""
    scenarios: dict[str, object] = {}
    for job in jobs:
        if job.sampler.available is not None:
            key = job.sampler.fingerprint
            if scenarios.setdefault(key, job.point.scenario) != job.point.scenario:
                raise InputError(
                    "files hold replicates of one point: give each parameter one value"
                )
