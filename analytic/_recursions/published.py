"""The paper's own table for criterion "edge", which `pairing="published"` solves.

Unlike the table in `edges`, it forgets which left side belongs to which right side.

With r open loops, each of the r² pairs of a left and a right side closes a loop at rate 1/r. The
sweep holds sides two at a time, so they are still stored in pairs, but no rate depends on how.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

from analytic._moves import Event, Free, Rule, Weight, reachable_moves
from analytic._recursions.stages import (
    RIGHT,
    SIDES,
    has_three_gametes,
    stage_after_merger,
    stage_after_mutation,
)
from analytic._recursions.trees import TREE_MOVES


class Side(NamedTuple):
    stage: int
    unmarked: bool


Pair = tuple[Side, Side]


def published_moves(lengths: tuple[float, float]) -> list[Rule]:
    """List the table's moves, for two loci of these `lengths`."""
    opened = (Side(0, unmarked=False), Side(0, unmarked=False))
    own_moves = reachable_moves(opened, partial(_pair_moves, lengths=lengths))
    pairs: list = list(dict.fromkeys(move.takes[0] for move in own_moves))
    return [
        *TREE_MOVES,
        Rule(Event.SPLIT, (Free.PLAIN,), (opened,)),
        Rule(Event.SPLIT, (Free.UNMARKED,), (opened,)),
        *own_moves,
        *(move for two in combinations_with_replacement(pairs, 2) for move in _crosswise(*two)),
    ]


def _pair_moves(pair: Pair, lengths: tuple[float, float]) -> Iterator[Rule]:
    for side in SIDES:
        stage, unmarked = pair[side]
        joined = _with_side(pair, side, Side(stage_after_merger(stage), unmarked=True))
        cost = 1 if unmarked else 0
        yield Rule(Event.MERGER, (pair, Free.PLAIN), (joined,), cost=cost)
        yield Rule(Event.MERGER, (pair, Free.UNMARKED), (joined,), cost=cost + 1)
        for locus, length in enumerate(lengths):
            mutated = Side(stage_after_mutation(stage, own_stretch=locus == side), unmarked=False)
            yield Rule(Event.MUTATION, (pair,), (_with_side(pair, side, mutated),), share=length)
    yield from _closing(*pair, takes=(pair,), leaves=())


def _crosswise(first: Pair, second: Pair) -> Iterator[Rule]:
    """Give the moves in which the left side of one pair closes with the right side of the other."""
    for one, other in ((first, second), (second, first)):
        yield from _closing(one[0], other[1], takes=(first, second), leaves=((other[0], one[1]),))


def _closing(
    left: Side, right: Side, takes: tuple[Pair, ...], leaves: tuple[Pair, ...]
) -> Iterator[Rule]:
    if has_three_gametes(left.stage, right.stage):
        cost = [left.unmarked, right.unmarked].count(True)
        yield Rule(Event.MERGER, takes, (*leaves, Free.UNMARKED), cost=cost, weight=Weight.PER_LOOP)


def _with_side(pair: Pair, side: int, state: Side) -> Pair:
    return (pair[0], state) if side == RIGHT else (state, pair[1])
