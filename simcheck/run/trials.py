"""Try a user's statistic before the run, to learn what it gives and how long it takes."""

import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from simcheck.engines.sampler import Sampler
from simcheck.engines.streams import TRIAL
from simcheck.engines.task import Task
from simcheck.errors import CodeError, InputError
from simcheck.quantities.naming import as_quantity
from simcheck.quantities.points import Point
from simcheck.support import calls
from simcheck.support.guard import guarded

_CALLS = 2
"""The number of trial calls. The first may import or compile, so it says little of the time."""


@contextmanager
def trying(point: Point) -> Iterator[None]:
    """Have any failure of a user's code in the block say that it was in a trial, and where."""
    place = f", at {point.describe()} (in a trial before the run, with any seed)"
    try:
        with calls.place(place):
            yield
    except CodeError as error:
        raise error.reworded(f"{error}{place}") from None


def rows_of(point: Point, sampler: Sampler, task: Task) -> tuple[list[Point], float]:
    """A point for each value that the statistic gives, and the seconds of one call."""
    from simcheck.engines.observing import Observer

    statistic = task.measure.statistic
    assert statistic is not None
    for name in statistic.function.required:
        if name not in statistic.views and name not in task.parameters:
            raise InputError(f"statistic {point.name} needs a value for {name}")
    found, seconds = [], []
    with trying(point):
        replicates = list(itertools.islice(sampler.replicates(task, TRIAL), _CALLS))
        with guarded(task.timeout) as guard:
            for number, true in enumerate(replicates):
                replicate = Observer(true, TRIAL.seeds, number).view(task)
                started = time.perf_counter()
                found.append(statistic.call(replicate, task.parameters, guard))
                seconds.append(time.perf_counter() - started)
        statistic = statistic.learnt_from(found[0])
        statistic.check_like_the_first(found[-1])
    indexes = [None] if statistic.length is None else range(statistic.length)
    points = [
        replace(
            point, quantity=as_quantity(statistic), question=replace(point.question, index=index)
        )
        for index in indexes
    ]
    return points, min(seconds)
