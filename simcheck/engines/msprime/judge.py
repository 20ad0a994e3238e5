"""Ask several questions of each ARG that msprime draws."""

import dataclasses
import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from simcheck.checks.reference.genealogy import Genealogy
from simcheck.engines.msprime import draws
from simcheck.engines.msprime.little import Draw
from simcheck.engines.msprime.needs import needs_full_arg
from simcheck.engines.protocol import Task, Value
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    from simcheck.checks.compiled.facts import Facts

_MOST_PLAIN_NODES = 200
"""With two loci, the plain checks are about as fast up to here, and need no compiling."""


def tallies(tasks: Sequence[Task], seeds: np.random.SeedSequence, replicates: int) -> list[Tally]:
    """A tally for each task. They have one scenario and method."""
    found: dict[int, Tally] = {}
    for full in (True, False):
        if chosen := {i: task for i, task in enumerate(tasks) if needs_full_arg(task) == full}:
            drawn = _one_pass(list(chosen.values()), seeds, replicates, full)
            found.update(zip(chosen, drawn, strict=True))
    return [found[i] for i in range(len(tasks))]


def _one_pass(
    tasks: Sequence[Task], seeds: np.random.SeedSequence, replicates: int, full: bool
) -> list[Tally]:
    scenario = tasks[0].scenario
    if tasks[0].method.integrates:
        scenario = dataclasses.replace(scenario, theta=0)
    values, wholes = np.zeros((2, len(tasks), replicates))
    for replicate, draw in enumerate(
        itertools.islice(draws.draws(scenario, seeds, full), replicates)
    ):
        judge = _Judge(draw, scenario)
        for i, task in enumerate(tasks):
            value = judge.value(task)
            part_and_whole = value if isinstance(value, tuple) else (value, draw.events)
            values[i, replicate], wholes[i, replicate] = part_and_whole
    return [
        Tally.of(values[i], wholes[i] if _keeps_wholes(task) else None)
        for i, task in enumerate(tasks)
    ]


def _keeps_wholes(task: Task) -> bool:
    assert task.measure is not None
    return task.measure.shows_events or task.measure.kind == "share"


class _Judge:
    """One ARG. What a check works out about it is kept for the next."""

    def __init__(self, draw: Draw, scenario: Scenario) -> None:
        self._draw = draw
        self._time_unit = scenario.time_unit
        self._plain = Genealogy(draw.ts, scenario.time_unit)
        self._is_tiny = scenario.loci == 2 and draw.ts.num_nodes <= _MOST_PLAIN_NODES

    def value(self, task: Task) -> Value:
        measure = task.measure
        assert measure is not None
        if task.method.integrates and measure.chance is not None:
            return measure.chance(self._plain, task.scenario.theta / 2, task.question)
        if self._is_tiny or measure.compiled is None:
            return measure.check(self._plain, task.question)
        return measure.compiled(self._facts, task.question)

    @cached_property
    def _facts(self) -> "Facts":
        from simcheck.checks.compiled.facts import Facts

        return Facts(self._draw.ts, self._time_unit, self._draw.ancestral_breakpoints)
