"""Try a user's functions before the run, to learn what they give and how long they take."""

import itertools
import math
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simcheck.engines.sampler import Sampler
from simcheck.engines.statistic import VIEWS, Caller, shape_of, views_of
from simcheck.engines.streams import TRIAL, Chunk
from simcheck.engines.task import SEVERAL_DEMES, Task
from simcheck.errors import CodeError, InputError
from simcheck.quantities.naming import as_quantity
from simcheck.quantities.points import Point
from simcheck.support import calls
from simcheck.support.functions import UserFunction
from simcheck.support.guard import guarded

if TYPE_CHECKING:
    from simcheck.engines.replicate import Replicate

_CALLS = 2
"""The number of trial calls. The first may import or compile, so it says little of the time."""
_QUICK, _QUICK_CALLS = 1e-3, 12
"""A call of fewer seconds is repeated so often, as it is much faster once the caches are warm."""
_HITS = 10
"""The replicates that must meet a condition, for its rate to be known well enough to plan by."""
_PATIENCE, _FEWEST_MISSES = 5.0, 300
"""A condition is refused after so many seconds, and so many replicates, have not met it."""


class Trial(NamedTuple):
    rows: list[Point]
    """A point for each number that the statistic gives."""
    seconds: float
    """The time that the user's functions take for each replicate drawn."""
    rate: float
    """The share of replicates that met the condition, if it has one."""


@contextmanager
def trying(point: Point) -> Iterator[None]:
    """Have any failure of a user's code in the block say that it was in a trial, and where."""
    place = f", at {point.describe()} (in a trial before the run, with any seed)"
    try:
        with calls.place(place):
            yield
    except CodeError as error:
        raise error.reworded(f"{error}{place}") from None


def try_recursion(point: Point, sampler: Sampler, task: Task) -> Trial:
    recursion = task.measure.recursion
    assert recursion is not None
    if sampler.fingerprint:
        raise InputError("a recursion's moves are checked on our engines, not on a simulator")
    if SEVERAL_DEMES in task.needs.parts:
        raise InputError(f"a recursion's moves cannot be checked under {SEVERAL_DEMES}")
    for role, function in recursion.roles.items():
        _refuse_lacking(role, function, task, function.names[:1])
    with trying(point):
        sampler.run([task], TRIAL._replace(numbers=range(1)))  # which may import or compile
        started = time.perf_counter()
        sampler.run([task], TRIAL)
    return Trial([point], (time.perf_counter() - started) / len(TRIAL.numbers), 1.0)


def _refuse_lacking(role: str, function: UserFunction, task: Task, others: Sequence[str]) -> None:
    for name in function.required:
        if name not in others and name not in task.parameters:
            raise InputError(f"{role} {function.name} needs a value for {name}")


def try_statistic(point: Point, sampler: Sampler, task: Task) -> Trial:
    statistic = task.measure.statistic
    assert statistic is not None
    for role, function in statistic.roles.items():
        _refuse_lacking(role, function, task, VIEWS)
    with trying(point):
        met, rate, sifting = _first_met(point, sampler, task)
        for replicate, name in itertools.product(met, statistic.views):
            getattr(replicate, name)  # which may compile, or make a whole block's views
        with guarded(task.timeout) as guard:
            caller, started = Caller(statistic, task.parameters, guard), time.perf_counter()
            parts = caller.parts(met[0])
            seconds = time.perf_counter() - started
            statistic = replace(statistic, shape=shape_of(parts))
            caller = Caller(statistic, task.parameters, guard)
            for number, replicate in enumerate(met[1:] * _QUICK_CALLS):
                started = time.perf_counter()
                caller.values(replicate)
                if statistic.divided_by:
                    caller.divisors(replicate)
                seconds = min(time.perf_counter() - started, seconds if number else math.inf)
                if seconds > _QUICK:
                    break
    rows = [
        replace(
            point,
            quantity=as_quantity(statistic, parts[output.label].dtype.kind == "b"),
            question=replace(point.question, **output._asdict()),
        )
        for output in statistic.outputs
    ]
    return Trial(rows, sifting + rate * seconds, rate)


def _first_met(
    point: Point, sampler: Sampler, task: Task
) -> tuple[list["Replicate"], float, float]:
    """Give a few replicates that meet any condition, its rate, and the seconds that a test takes.

    The clock decides only whether the condition is refused, so the rate is the same on any machine.
    """
    statistic = task.measure.statistic
    assert statistic is not None
    met: list[Replicate] = []
    hits = drawn = last_hit = 0
    least, hit_at = math.inf, time.perf_counter()
    with guarded(task.timeout) as guard, closing(_replicates(sampler, task)) as replicates:
        caller = Caller(statistic, task.parameters, guard)
        for drawn, replicate in enumerate(replicates, 1):
            for name in views_of(statistic.given) if statistic.given else ():
                getattr(replicate, name)  # so that only the user's own time is measured
            started = time.perf_counter()
            if caller.meets_condition(replicate):
                hits, last_hit, hit_at = hits + 1, drawn, time.perf_counter()
                met = [*met, replicate][:_CALLS]
            least = min(least, time.perf_counter() - started)
            if hits == (_HITS if statistic.given else _CALLS):
                return met, hits / drawn, least
            more = 10 if hits else 1  # a long gap between hits is no sign that they have ended
            is_hopeless = drawn - last_hit >= _FEWEST_MISSES and started > hit_at + more * _PATIENCE
            if is_hopeless and sampler.available is None:
                break
    if hits and sampler.available is not None:
        return met, hits / drawn, least
    raise too_rare(point, hits, drawn)


def too_rare(point: Point, hits: int, drawn: int) -> InputError:
    rate = f"about {hits / drawn:.2g}" if hits else f"below about {min(1, 3 / drawn):.1g}"
    return InputError(
        f"the condition {point.named_options['given']} is too rare at {point.describe()}: "
        f"{hits or 'none'} of {drawn:,} replicates met it, so its rate is {rate}"
    )


def _replicates(sampler: Sampler, task: Task) -> Generator["Replicate", None, None]:
    """Give the trial's replicates as they are observed, and then as many more as are wanted."""
    from simcheck.engines.observing import Observer

    chunk, drawn = TRIAL, 0
    for stream in itertools.count(1):
        for number, true in enumerate(sampler.replicates(task, chunk)):
            drawn += 1
            yield Observer(true, chunk.seeds, number).view(task)
        size = int(min(max(drawn, 8), 1024, (sampler.available or math.inf) - drawn))
        if size <= 0:
            return
        seeds = np.random.SeedSequence(0, spawn_key=(*TRIAL.seeds.spawn_key, 3, stream))
        chunk = Chunk(seeds, range(size), size, before=drawn)
