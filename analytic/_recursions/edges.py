"""The table for `arg_recoverable` in which a missing item is an edge with no mutation.

Only an edge from a coalescence up to a coalescence counts.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from analytic._moves import Event, Free, Rule, reachable_moves
from analytic._recursions.stages import CLOSING, OPENED, SIDES, Stages, after_merger, after_mutation
from analytic._recursions.trees import TREE_MOVES


class Loop(NamedTuple):
    """An open loop: the stage of each side, and whether its edge still needs a mutation."""

    stages: Stages
    unmarked: tuple[bool, ...]

    def changed(self, stages: Stages, side: int, *, unmarked: bool) -> "Loop":
        flags = [unmarked if each == side else self.unmarked[each] for each in SIDES]
        # In a loop that may close, left and right no longer differ.
        return Loop(stages, tuple(sorted(flags) if stages in CLOSING else flags))


def edge_moves(lengths: tuple[float, float], gametes: str) -> list[Rule]:
    """List the table's moves, for two loci of these `lengths`."""
    opened = Loop(OPENED, unmarked=(False, False))
    return [
        *TREE_MOVES,
        Rule(Event.SPLIT, (Free.PLAIN,), (opened,)),
        Rule(Event.SPLIT, (Free.UNMARKED,), (opened,)),
        *reachable_moves(opened, partial(_loop_moves, lengths=lengths, gametes=gametes)),
    ]


def _loop_moves(loop: Loop, lengths: tuple[float, float], gametes: str) -> Iterator[Rule]:
    for side in SIDES:
        joined = loop.changed(after_merger(loop.stages, side), side, unmarked=True)
        cost = 1 if loop.unmarked[side] else 0
        yield Rule(Event.MERGER, (loop, Free.PLAIN), (joined,), cost=cost)
        yield Rule(Event.MERGER, (loop, Free.UNMARKED), (joined,), cost=cost + 1)
        for locus, length in enumerate(lengths):
            stages = after_mutation(loop.stages, side, locus, gametes)
            mutated = loop.changed(stages, side, unmarked=False)
            yield Rule(Event.MUTATION, (loop,), (mutated,), share=length)
    if loop.stages in CLOSING:
        cost, weight = loop.unmarked.count(True), CLOSING[loop.stages]
        yield Rule(Event.MERGER, (loop,), (Free.UNMARKED,), cost=cost, weight=weight)
