"""Count how long a chunk's ARGs stay in each state of a recursion, and which moves they make."""

import bisect
import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np

from simcheck.engines.moves.lineages import lineages_alive
from simcheck.engines.moves.recursion import Caller, Rates, Recursion
from simcheck.engines.replicate import Replicate
from simcheck.engines.task import Task
from simcheck.errors import CodeError
from simcheck.model.sizes import Epoch, size_history
from simcheck.stats.move_counts import MoveCount, MoveCounts, Spelt
from simcheck.stats.tally import Tally
from simcheck.support.guard import Guard


@dataclass(slots=True)
class _Visited:
    """What is known of one state."""

    rates: Rates | None
    time: float = 0.0
    time_over_size: float = 0.0
    """The integral of 1 / size over that time, by which a coalescence's rate is multiplied."""
    exits: Counter[Hashable] = field(default_factory=Counter)


class MovesSheet:
    """An ARG is followed until the chain ends, or else until it has no event left."""

    def __init__(self, task: Task, recursion: Recursion, count: int, guard: Guard) -> None:
        self.task, self._count = task, count
        self._caller = Caller(recursion, task.parameters, guard)
        self._states: dict[Hashable, _Visited] = {}
        self._unknown: set[Hashable] = set()
        epochs = size_history(task.scenario)
        assert epochs is not None
        self._epochs, self._starts = epochs, [epoch.start for epoch in epochs]

    def record(self, number: int, replicate: Replicate) -> None:
        here, since = None, 0.0
        for time, lineages in lineages_alive(replicate.drawn, self.task.scenario):
            state = self._caller.state(lineages)
            if (there := self._states.get(state)) is None:
                there = self._first_visit(state, here is None or state in (here.rates or ()))
            if here is not None:
                here.time += time - since
                here.time_over_size += self._over_size(since, time)
                if there is not here:
                    here.exits[state] += 1
            if there.rates is None:
                return
            here, since = there, time

    def _first_visit(self, state: Hashable, is_foreseen: bool) -> _Visited:
        """A recursion may fail at a state that it does not foresee. The move there is the fault."""
        if is_foreseen or state not in self._unknown:
            try:
                return self._states.setdefault(state, _Visited(self._caller.rates(state)))
            except CodeError:
                if is_foreseen:
                    raise
                self._unknown.add(state)
        return _Visited(None)

    def _over_size(self, start: float, end: float) -> float:
        total, index = 0.0, bisect.bisect_right(self._starts, start)
        while index < len(self._starts) and self._starts[index] < end:
            total += _within(self._epochs[index - 1], start, self._starts[index])
            start, index = self._starts[index], index + 1
        return total + _within(self._epochs[index - 1], start, end)

    def tally(self, task: Task) -> Tally:
        listed = (after for seen in self._states.values() for after in seen.rates or ())
        found, names = MoveCounts(), Spelt.each([*self._states, *self._unknown, *listed])
        for state, seen in self._states.items():
            if seen.rates is None:
                continue
            name, moves = names[state], {}
            for after in seen.rates | seen.exits:
                fixed, by_size = seen.rates.get(after, (0.0, 0.0))
                expected = fixed * seen.time + by_size * seen.time_over_size
                moves[name, names[after]] = MoveCount(fixed + by_size, seen.exits[after], expected)
            found.absorb(MoveCounts({name: seen.time}, moves))
        return replace(Tally.of(np.zeros(self._count)), moves=found)


def _within(epoch: Epoch, start: float, end: float) -> float:
    """The integral of 1 / size between two times of one epoch."""
    growing = epoch.growth * (end - start)
    return (end - start) * (math.expm1(growing) / growing if growing else 1) / epoch.size_at(start)
