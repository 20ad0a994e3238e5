"""What work will cost, so that a run that cannot finish is refused before it starts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from simcheck.engines import ENGINES, limits
from simcheck.engines.matching import sampler_of
from simcheck.engines.sampler import Cost, Sampler
from simcheck.engines.task import Task
from simcheck.errors import InputError
from simcheck.run.outlook import BigArgOutlook
from simcheck.support import values

MAX_HOURS = 10.0
"""The default budget of one command, in core-hours."""
_STATISTIC_SECONDS = 4e-4
DEFAULT_ENGINE = next(iter(ENGINES))


def cost_of(sampler: Sampler, task: Task) -> Cost:
    """Forecast the cost of a task that `sampler` can do.

    If the task is too large for it, the error names any other engine that could do it.
    """
    try:
        return sampler.cost(task, BigArgOutlook(task.scenario))
    except InputError as error:
        for other, _ in alternatives(sampler, task):
            raise InputError(f"{error} (engine {other.name} can do it)") from None
        raise


def seconds_to_budget(task: Task, cost: Cost) -> float:
    """The time to allow for a replicate, when we choose how many to draw.

    No clock may decide that, so a user's statistic is not counted on to be as quick as our engine.
    """
    return max(cost.seconds, _STATISTIC_SECONDS) if task.measure.functions else cost.seconds


def alternatives(sampler: Sampler | None, task: Task) -> Iterator[tuple[Sampler, Cost]]:
    """The sampler of each other engine that can do `task`."""
    for engine in ENGINES:
        if (other := sampler_of(engine, task)) and other != sampler:
            with suppress(InputError):
                yield other, other.cost(task, BigArgOutlook(task.scenario))


class Work(NamedTuple):
    """A number of replicates of one task, with the forecast cost of each."""

    sampler: Sampler
    task: Task
    cost: Cost
    replicates: int
    """The number drawn, of which only the share `rate` meets a user's condition."""
    rate: float = 1.0

    @property
    def seconds(self) -> float:
        return self.replicates * self.cost.seconds


def hours(work: Sequence[Work]) -> float:
    return sum(part.seconds for part in work) / 3600


def refuse_if_too_long(work: Sequence[Work], max_hours: object) -> None:
    """Refuse work that is over the budget, naming the cause of its largest part."""
    budget = values.POSITIVE("max-hours", max_hours)
    if (total := hours(work)) <= budget:
        return
    sampler, task, cost, replicates, rate = max(work, key=lambda part: part.seconds)
    scenario = task.scenario
    cause = f"replicates={replicates} at n={scenario.n}, rho={scenario.rho:g} is too much work"
    if cost.kept < 0.01:
        draws = limits.rough(replicates / cost.kept)
        cause = f"{limits.too_rare(scenario)}: {replicates} replicates need {draws} draws"
    if rate < 0.1:
        cause = (
            f"the condition of {task.measure.name} is too rare at n={scenario.n}: its rate is "
            f"about {rate:.2g}, so it needs {limits.rough(replicates)} replicates to be drawn"
        )
    message = (
        f"{cause}; the run would take {limits.rough(total)} core-hours, and max-hours is {budget:g}"
    )
    is_ours = not (sampler.fingerprint or task.measure.functions)
    for other, its_cost in alternatives(sampler, task) if is_ours else ():
        if replicates * its_cost.seconds / 3600 <= budget:
            raise InputError(f"{message} (engine {other.name} would finish in time)")
    raise InputError(message)
