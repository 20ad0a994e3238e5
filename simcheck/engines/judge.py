"""Measure each `Replicate` of a chunk for several tasks at once, whichever engine drew it."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcheck.engines.observing import Observer
from simcheck.engines.protocol import Between, Task, Value
from simcheck.engines.replicate import Replicate
from simcheck.errors import CodeError
from simcheck.stats.tally import Tally
from simcheck.support import calls
from simcheck.support.guard import Guard, guarded


def tallies(
    tasks: Sequence[Task],
    replicates: Iterable[Replicate],
    seeds: np.random.SeedSequence,
    count: int,
    guard: Guard | None = None,
) -> list[Tally]:
    """Give a tally for each task, from a chunk's `count` replicates.

    `seeds` is the chunk's random stream, from which any imperfect data are drawn. Users' statistics
    run under `guard`; if the caller has none, one is started here.
    """
    lows, highs, wholes = np.zeros((3, len(tasks), count))
    needs_guard = guard is None and any(task.statistic for task in tasks)
    number = 0
    try:
        with guarded(tasks[0].timeout) if needs_guard else nullcontext(guard) as guard:
            for replicate in replicates:
                called: dict[object, NDArray[Any]] = {}
                observer = Observer(replicate, seeds, number)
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
    return [_tally(task, lows[i], highs[i], wholes[i]) for i, task in enumerate(tasks)]


def _tally(task: Task, lows: NDArray[Any], highs: NDArray[Any], wholes: NDArray[Any]) -> Tally:
    """Sum up one task's values. Each lies from `lows` to `highs`, which are equal if it is known.

    `wholes` has the denominators of a share, or else each replicate's number of recombinations,
    which is NaN if the replicate does not tell it.
    """
    assert task.measure is not None
    keeps_wholes = task.measure.shows_events or task.measure.kind == "share"
    tally = Tally.between(lows, highs, wholes if keeps_wholes and wholes[0] >= 0 else None)
    return tally.keeping(lows) if task.keeps_values else tally


def _value(
    task: Task, replicate: Replicate, guard: Guard | None, called: dict[object, NDArray[Any]]
) -> Value:
    """Find one task's value in one replicate.

    `called` keeps what users' statistics have given for this replicate. So one that gives an array
    is called only once, though each of its elements is a task.
    """
    measure, statistic, question = task.measure, task.statistic, task.question
    assert measure is not None
    if statistic is not None:
        assert guard is not None
        key = (statistic.function, task.units, replace(question, index=None))
        if key not in called:
            called[key] = statistic.call(replicate, task.parameters, guard)
            statistic.check_like_the_first(called[key])
        return float(called[key] if question.index is None else called[key][question.index])
    if task.method.integrates and measure.chance is not None:
        return measure.chance(replicate.plain, task.scenario.theta / 2, question)
    return replicate.value(measure, question)
