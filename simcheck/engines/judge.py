"""Measure each `Replicate` of a chunk for several tasks at once, whichever engine drew it."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcheck.engines.measure import Between, Value
from simcheck.engines.observing import Observer
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.engines.task import Task
from simcheck.errors import CodeError
from simcheck.stats.tally import Tally
from simcheck.support import calls
from simcheck.support.guard import Guard, guarded


def tallies(
    tasks: Sequence[Task],
    replicates: Iterable[Replicate],
    chunk: Chunk,
    guard: Guard | None = None,
) -> list[Tally]:
    """Give a tally for each task, from the replicates of `chunk`.

    Users' statistics run under `guard`; if the caller has none, one is started here.
    """
    count = len(chunk.numbers)
    lows, highs, wholes = np.zeros((3, len(tasks), count))
    needs_guard = guard is None and any(task.measure.functions for task in tasks)
    number = 0
    try:
        with guarded(tasks[0].timeout) if needs_guard else nullcontext(guard) as guard:
            for replicate in replicates:
                called: dict[object, NDArray[Any]] = {}
                observer = Observer(replicate, chunk.seeds, chunk.numbers[number])
                for i, task in enumerate(tasks):
                    value = _value(task, observer.view(task), guard, called)
                    part, wholes[i, number] = (
                        value if isinstance(value, tuple) else (value, replicate.events)
                    )
                    ends = (part.low, part.high) if isinstance(part, Between) else (part, part)
                    lows[i, number], highs[i, number] = ends
                number += 1
                calls.note("number", number)
    except CodeError as error:
        error.replicate = number
        raise
    assert number == count
    return [task.tally(lows[i], wholes[i], highs[i]) for i, task in enumerate(tasks)]


def _value(
    task: Task, replicate: Replicate, guard: Guard | None, called: dict[object, NDArray[Any]]
) -> Value:
    """Find one task's value in one replicate.

    `called` keeps what users' statistics have given for this replicate. So one that gives an array
    is called only once, though each of its elements is a task.
    """
    measure, question = task.measure, task.question
    if (statistic := measure.statistic) is not None:
        assert guard is not None
        key = (statistic.function, task.units, replace(question, index=None))
        if key not in called:
            called[key] = statistic.call(replicate, task.parameters, guard)
            statistic.check_like_the_first(called[key])
        return float(called[key] if question.index is None else called[key][question.index])
    if task.method.integrates and measure.chance is not None:
        return measure.chance(replicate.plain, task.scenario.theta / 2, question)
    return replicate.value(measure, question)
