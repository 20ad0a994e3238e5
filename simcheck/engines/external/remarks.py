"""Say, from a simulator's trial, what was assumed of it or looks like a mistake."""

import contextlib
import itertools
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from simcheck.engines.external.given import Given
from simcheck.engines.external.sources import Command, Source
from simcheck.engines.task import Task
from simcheck.errors import CodeError

_SHORTEST, _LONGEST = 0.002, 30
"""The believable times to the MRCA at a constant size, in coalescent units. The mean is 1 to 2."""
_LONGEST_WITH_HISTORY = 500
"""Demes that are isolated, or were once far larger, can make it much longer."""


class Remark(NamedTuple):
    kind: str
    """Each kind is said once, however many points are tried."""
    words: str


def on_trial(source: Source, task: Task, drawn: Sequence[Given]) -> Iterator[Remark]:
    scenario = task.scenario
    if scenario.theta > 0 and drawn[0].is_only_trees and source.takes("theta"):
        words = "takes theta but prints no segsites, so we add the mutations to its trees"
        yield Remark("mutations", f"{source.label} {words}")
    if scenario.growth and isinstance(source, Command) and _gives_growth_to_ms(source.words):
        yield Remark(
            "growth",
            "ms counts time in 4N generations, so its -G is twice our growth: write "
            "{ms_demography} in place of -G {growth}",
        )
    if (time := _time_to_mrca(drawn)) and not _is_believable(time, task):
        units, scale = task.units, drawn[0].time_scale
        advice = "give --time-scale, which for generations and N diploids is 2N"
        if units.Ne is not None:
            own = (units.ploidy or scenario.ploidy) * units.Ne
            advice = f"if its times are generations, give --time-scale {own:g}"
        yield Remark(
            "times",
            f"the time to the MRCA from {source.label} is about {time:.2g} coalescent units, at a "
            f"time scale of {scale:g}, which is hard to believe: {advice}",
        )


def _gives_growth_to_ms(words: Sequence[str]) -> bool:
    return ("-G", "{growth}") in itertools.pairwise(words)


def _time_to_mrca(drawn: Sequence[Given]) -> float | None:
    """The median over the replicates, or None if they have no trees that can be read."""
    if drawn[0].has_trees:
        with contextlib.suppress(CodeError):  # that is refused once something reads the trees
            return float(statistics.median(each.genealogy.max_root_time for each in drawn))
    return None


def _is_believable(time: float, task: Task) -> bool:
    if task.scenario.demography is not None:
        return time < _LONGEST_WITH_HISTORY
    shortest = 0 if task.scenario.growth else _SHORTEST
    return shortest < time < _LONGEST
