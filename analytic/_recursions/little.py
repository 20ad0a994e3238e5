"""The little ARG with two loci: only a lineage that is ancestral at both of them splits.

A locus is dropped when one lineage is left at it, so nothing splits from then on.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from analytic._moves import Event, Free, Move, Recursion, reachable_moves
from analytic._solver.chains import Chain, ChainRecursion, End, Transition, listed_chain

MODELS = ("big", "little")


class Lineages(NamedTuple):
    """How many are ancestral at one locus only, at the other only, and at both."""

    left: int
    right: int
    both: int
    to_come: int | None  # the splits that must still happen, where that is set


def little_count(n: int, recombinations: int) -> ChainRecursion:
    """Exactly this many splits, for at most `n` samples."""
    # After s splits, each locus has at most s lineages of its own.
    states = sum(_count_lineages(n, min(n, splits)) for splits in range(recombinations + 1))
    return ChainRecursion(lambda ns: _chain(ns, recombinations), states, recombinations)


def little_mean(n: int) -> ChainRecursion:
    """The mean number of splits, for at most `n` samples."""
    return ChainRecursion(lambda ns: _chain(ns, None), _count_lineages(n, n), counts_splits=True)


def _transitions(state: Lineages) -> Iterator[Transition]:
    left, right, both, to_come = state
    yield Transition(Event.MERGER, both * (both - 1) // 2, _state(left, right, both - 1, to_come))
    for own, other in ((left, right), (right, left)):
        ways = own * (own - 1) // 2 + own * both
        yield Transition(Event.MERGER, ways, _state(own - 1, other, both, to_come))
    yield Transition(Event.MERGER, left * right, _state(left - 1, right - 1, both + 1, to_come))
    if to_come == 0:
        yield Transition(Event.SPLIT, both, End.FAILURE)
    else:
        fewer = None if to_come is None else to_come - 1
        yield Transition(Event.SPLIT, both, _state(left + 1, right + 1, both - 1, fewer))


def _state(left: int, right: int, both: int, to_come: int | None) -> Lineages | End:
    """Mutations play no part, so the two loci are alike."""
    fewer, more = (left, right) if left < right else (right, left)
    if fewer + both == 1:
        return End.SUCCESS if to_come == 0 else End.FAILURE
    return Lineages(fewer, more, both, to_come)


def _place(state: Lineages) -> tuple[tuple[int, ...], int]:
    at_each_locus = (state.left + state.both, state.right + state.both)
    if state.to_come is None:
        return at_each_locus, state.both
    return (*at_each_locus, state.to_come, state.left), 0


def _chain(ns: Sequence[int], to_come: int | None) -> Chain:
    return listed_chain([Lineages(0, 0, n, to_come) for n in ns], _transitions, _place)


def _count_lineages(n: int, most: int) -> int:
    """Count the (left, right, both) with left ≤ right ≤ `most` and right + both ≤ n."""
    return (most + 1) * (most + 2) * (3 * n + 3 - 2 * most) // 6


class JoinedLoop(NamedTuple):
    """A loop's state in a table, and the sides that a free lineage has given the other locus."""

    state: Hashable
    joined: frozenset[int]


def in_model(model: str, recursion: Recursion) -> Recursion:
    """Turn a table for a galled big ARG, whose joining moves name their side, into the model's.

    A free lineage of a galled ARG is ancestral at both loci, so the moves are the same. Only the
    rate of failure differs: a side that nothing has joined cannot split.
    """
    if model == "big":
        return recursion
    moves_of: dict[Hashable, list[Move]] = defaultdict(list)
    for move in recursion.moves:
        moves_of[move.takes[0]].append(move)

    def loop_moves(loop: JoinedLoop) -> Iterator[Move]:
        for move in moves_of[loop.state]:
            joined = loop.joined if move.side is None else loop.joined | {move.side}
            gives = tuple(p if isinstance(p, Free) else JoinedLoop(p, joined) for p in move.gives)
            yield move._replace(takes=(loop, *move.takes[1:]), gives=gives)

    moves = []
    for move in moves_of[Free.PLAIN]:
        if move.event is Event.SPLIT:
            opened = JoinedLoop(move.gives[0], frozenset())
            moves += [move._replace(gives=(opened,)), *reachable_moves(opened, loop_moves)]
        else:
            moves.append(move)
    return replace(recursion, moves=moves, one_locus_sides=lambda loop: 2 - len(loop.joined))
