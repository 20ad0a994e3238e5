"""Forecast the time that either native sampler needs to hand a replicate to a user's statistic."""

from simcheck.engines import limits
from simcheck.engines.task import Task


def views_seconds(task: Task, sites: float, edges: float) -> float:
    """The time to make the views that the statistic takes, and to call it, but not its own time."""
    statistic = task.measure.statistic
    assert statistic is not None
    seconds = 2.5e-6 * len(statistic.roles) + limits.observing_seconds(task)
    if statistic.views & {"genotypes", "positions"}:
        seconds += sites * (2e-8 + 8e-10 * task.scenario.n)
    if statistic.views & {"ts", "arg"}:
        seconds += 2e-5 + 1.2e-7 * (sites + edges)
    return seconds
