"""Ask several questions of each replicate in a stream."""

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
from simcheck.support.guard import Guard, guarded


def tallies(
    tasks: Sequence[Task],
    replicates: Iterable[Replicate],
    seeds: np.random.SeedSequence,
    count: int,
    guard: Guard | None = None,
) -> list[Tally]:
    """A tally for each task, from a chunk's `count` replicates. `guard` is one already on."""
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
    except CodeError as error:
        error.replicate = number
        raise
    assert number == count
    return [_tally(task, lows[i], highs[i], wholes[i]) for i, task in enumerate(tasks)]


def _tally(task: Task, lows: NDArray[Any], highs: NDArray[Any], wholes: NDArray[Any]) -> Tally:
    """`wholes` are NaN where a replicate does not tell its number of events."""
    assert task.measure is not None
    keeps_wholes = task.measure.shows_events or task.measure.kind == "share"
    tally = Tally.between(lows, highs, wholes if keeps_wholes and wholes[0] >= 0 else None)
    return tally.keeping(lows) if task.keeps_values else tally


def _value(
    task: Task, replicate: Replicate, guard: Guard | None, called: dict[object, NDArray[Any]]
) -> Value:
    """`called` has what statistics gave for this replicate, so each is called for all its rows."""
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
