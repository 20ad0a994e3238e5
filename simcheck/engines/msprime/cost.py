"""Forecast the time that the msprime engine needs to draw ARGs and measure them."""

from simcheck.engines import limits
from simcheck.engines.measure import Measure
from simcheck.engines.msprime.size import BYTES_PER_MUTATION, Size
from simcheck.engines.sampler import Cost
from simcheck.engines.task import Task

_SECONDS_PER_ANSWER = 2e-5
"""The time for one more question, once the walks along the genome that it needs have been made."""


def cost(task: Task, size: Size) -> Cost:
    """Raise `InputError` if measuring an ARG would take too much memory."""
    scenario, measure = task.scenario, task.measure
    if scenario.model == "big":
        if not task.method.integrates:
            limits.memory(scenario, size.events, BYTES_PER_MUTATION * size.mutations)
        limits.bytes_per_arg(task, size.events)
        drawing, measuring = size.drawing + size.reading * 3 / 4, 0.0
        answering = size.reading / 4
        if measure.kind == "share":  # each recombination is classified in turn
            answering += min(2e-5 * size.events, 1e-3)
    else:
        drawing, measuring = size.drawing, size.reading * _walks(measure)
        answering = _SECONDS_PER_ANSWER
    measuring += limits.observing_seconds(task)
    answering += measure.search_seconds(scenario, task.question)
    return Cost(drawing + measuring + answering, size.kept, drawing, measuring)


def _walks(measure: Measure) -> float:
    """What a measure costs, in walks along the genome."""
    if not measure.reads_sample_sets or measure.reads == "breakpoints":
        return 0.2
    return 3 if measure.reads == "graph" else 1
