"""Measure each `Replicate` of a chunk for several tasks at once, whichever engine drew it."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from simcheck.engines.measure import Between
from simcheck.engines.moves.sheet import MovesSheet
from simcheck.engines.observing import Observer, is_observed
from simcheck.engines.replicate import Replicate
from simcheck.engines.statistic import ONE_VALUE, Caller, Output, Statistic
from simcheck.engines.streams import Chunk
from simcheck.engines.task import Task
from simcheck.errors import CodeError
from simcheck.stats.tally import Tally
from simcheck.support import calls
from simcheck.support.guard import Guard, guarded


def tallies(
    tasks: Sequence[Task], replicates: Iterable[Replicate], chunk: Chunk, guard: Guard | None = None
) -> list[Tally]:
    """Give a tally for each task, from the replicates of `chunk`.

    Users' statistics run under `guard`; if the caller has none, one is started here.
    """
    count, number = len(chunk.numbers), 0
    needs_guard = guard is None and any(task.measure.functions for task in tasks)
    with guarded(tasks[0].timeout) if needs_guard else nullcontext(guard) as guard:
        sheets = _sheets(tasks, count, guard)
        distinct = list(dict.fromkeys(sheets))
        direct = [x.record for x in distinct if not is_observed(x.task)]
        observed = [x for x in distinct if is_observed(x.task)]
        noted = calls.number
        try:
            for replicate in replicates:
                for record in direct:
                    record(number, replicate)
                if observed:
                    observer = Observer(replicate, chunk.seeds, chunk.numbers[number])
                    for sheet in observed:
                        sheet.record(number, observer.view(sheet.task))
                noted[0] = number = number + 1
        except CodeError as error:
            error.replicate = number
            raise
    assert number == count
    return [sheet.tally(task) for sheet, task in zip(sheets, tasks, strict=True)]


class _OurSheet:
    """The values of one of our quantities. Each lies from its low to its high."""

    def __init__(self, task: Task, count: int) -> None:
        self.task = task
        self._lows, self._highs, self._wholes = np.zeros((3, count))

    def record(self, number: int, replicate: Replicate) -> None:
        task, measure = self.task, self.task.measure
        if task.method.integrates and measure.chance is not None:
            part = measure.chance(replicate.plain, task.scenario.theta / 2, task.question)
            self._lows[number] = self._highs[number] = part
            return
        value = replicate.value(measure, task.question)
        found, self._wholes[number] = (
            value if isinstance(value, tuple) else (value, replicate.events)
        )
        ends = (found.low, found.high) if isinstance(found, Between) else (found, found)
        self._lows[number], self._highs[number] = ends

    def tally(self, task: Task) -> Tally:
        return task.tally(self._lows, self._wholes, self._highs)


class _UsersSheet:
    """The values of a user's statistic, with a column for each of its outputs.

    A replicate that does not meet the statistic's condition has a row of NaN.
    """

    def __init__(self, task: Task, statistic: Statistic, count: int, guard: Guard) -> None:
        self.task, self._statistic = task, statistic
        self._caller = Caller(statistic, task.parameters, guard)
        self._columns = {output: i for i, output in enumerate(statistic.outputs)}
        self._values = np.full((count, len(self._columns)), np.nan)
        self._divisors = self._values.copy() if statistic.divided_by else None
        is_one = statistic.shape == ONE_VALUE  # a float is stored faster through a memoryview
        self._rows: Any = self._values[:, 0].data if is_one else self._values

    def record(self, number: int, replicate: Replicate) -> None:
        if self._statistic.given is None or self._caller.meets_condition(replicate):
            self._rows[number] = self._caller.values(replicate)
            if self._divisors is not None:
                self._divisors[number] = self._caller.divisors(replicate)

    def tally(self, task: Task) -> Tally:
        column = self._columns[Output(task.question.label, task.question.index)]
        values = self._values[:, column].copy()
        divisors = None if self._divisors is None else self._divisors[:, column].copy()
        if task.measure.kind == "probability" and len(odd := np.flatnonzero(_is_no_bool(values))):
            name, value = self._statistic.function.name, values[odd[0]]
            error = CodeError(f"statistic {name} changed its type: it gave {value:g} after a bool")
            error.replicate = int(odd[0])
            raise error
        if self._statistic.given:
            return Tally(unsifted=(values, divisors))
        return task.tally(values, divisors)


def _is_no_bool(values: np.ndarray) -> np.ndarray:
    return (values != 0) & (values != 1) & ~np.isnan(values)


def _sheets(
    tasks: Sequence[Task], count: int, guard: Guard | None
) -> list[_OurSheet | _UsersSheet | MovesSheet]:
    """Give each task its sheet. The outputs of a statistic share one, so that it is called once."""
    shared: dict[object, _UsersSheet] = {}
    sheets: list[_OurSheet | _UsersSheet | MovesSheet] = []
    for task in tasks:
        if guard and (recursion := task.measure.recursion):
            sheets.append(MovesSheet(task, recursion, count, guard))
            continue
        if (statistic := task.measure.statistic) is None:
            sheets.append(_OurSheet(task, count))
            continue
        key = (statistic, task.units, replace(task.question, index=None, label=None))
        if key not in shared:
            assert guard is not None
            shared[key] = _UsersSheet(task, statistic, count, guard)
        sheets.append(shared[key])
    return sheets
