"""What work will cost, so that a run that cannot finish is refused before it starts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from simcheck.engines import ENGINES, limits
from simcheck.engines.protocol import Cost, Engine, Task
from simcheck.errors import InputError
from simcheck.run.outlook import BigArgOutlook
from simcheck.support import values

MAX_HOURS = 10.0
"""The default budget of one command, in core-hours."""
DEFAULT_ENGINE = next(iter(ENGINES.values()))


def can_do(engine: Engine, task: Task) -> bool:
    has_method = task.measure is None or task.method in engine.methods(task.measure)
    return has_method and engine.refusal(task) is None


def cost_of(engine: Engine, task: Task) -> Cost:
    """Forecast the cost of a task that `engine` can do.

    If the task is too large for it, the error names any other engine that could do it.
    """
    try:
        return engine.cost(task, BigArgOutlook(task.scenario))
    except InputError as error:
        for other, _ in alternatives(engine, task):
            raise InputError(f"{error} (engine {other.name} can do it)") from None
        raise


def alternatives(engine: Engine | None, task: Task) -> Iterator[tuple[Engine, Cost]]:
    """The other engines that can do `task`."""
    for other in ENGINES.values():
        if other != engine and can_do(other, task):
            try:
                yield other, other.cost(task, BigArgOutlook(task.scenario))
            except InputError:
                continue


class Work(NamedTuple):
    """A number of replicates of one task, with the forecast cost of each."""

    engine: Engine
    task: Task
    cost: Cost
    replicates: int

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
    engine, task, cost, replicates = max(work, key=lambda part: part.seconds)
    scenario = task.scenario
    cause = f"replicates={replicates} at n={scenario.n}, rho={scenario.rho:g} is too much work"
    if cost.kept < 0.01:
        draws = limits.rough(replicates / cost.kept)
        cause = f"{limits.too_rare(scenario)}: {replicates} replicates need {draws} draws"
    message = (
        f"{cause}; the run would take {limits.rough(total)} core-hours, and max-hours is {budget:g}"
    )
    is_ours = engine.name in ENGINES and task.statistic is None
    for other, its_cost in alternatives(engine, task) if is_ours else ():
        if replicates * its_cost.seconds / 3600 <= budget:
            raise InputError(f"{message} (engine {other.name} would finish in time)")
    raise InputError(message)
