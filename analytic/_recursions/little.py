"""The little ARG with two loci, in which only a lineage that is ancestral at both recombines.

A locus is dropped when it reaches its MRCA, so nothing recombines from then on. This module has the
chain that counts recombinations, and `in_model`, which adapts a table of the big ARG.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from analytic._moves import Event, Free, Recursion, Rule, reachable_moves
from analytic._solver.chains import Chain, ChainRecursion, End, listed_chain
from analytic._solver.listing import Move

MODELS = ("big", "little")


class Lineages(NamedTuple):
    """A state: the lineages that are ancestral at one locus only, the other only, and both."""

    left: int
    right: int
    both: int
    to_come: int | None  # the recombinations that must still happen, where that is set


def little_count(n: int, recombinations: int) -> ChainRecursion:
    """The chain for the chance of exactly this many recombinations, for at most `n` samples."""
    # After s recombinations, each locus has at most s lineages of its own.
    states = sum(_count_lineages(n, min(n, splits)) for splits in range(recombinations + 1))
    return ChainRecursion(lambda ns: _chain(ns, recombinations), states, recombinations)


def little_mean(n: int) -> ChainRecursion:
    """The chain for the mean number of recombinations, for at most `n` samples."""
    return ChainRecursion(
        lambda ns: _chain(ns, None), _count_lineages(n, n), counts_recombinations=True
    )


def _step(state: Lineages | End) -> list[Move] | int:
    """Give the moves of a state, with recombination in units of ρ/2."""
    if isinstance(state, End):
        return state.value
    left, right, both, to_come = state
    if to_come == 0:
        recombined: Lineages | End = End.FAILURE
    else:
        recombined = _state(left + 1, right + 1, both - 1, to_come and to_come - 1)
    return [
        Move(both * (both - 1) // 2, _state(left, right, both - 1, to_come), True),
        Move(left * (left - 1) // 2 + left * both, _state(left - 1, right, both, to_come), True),
        Move(right * (right - 1) // 2 + right * both, _state(left, right - 1, both, to_come), True),
        Move(left * right, _state(left - 1, right - 1, both + 1, to_come), True),
        Move(both, recombined),
    ]


def _state(left: int, right: int, both: int, to_come: int | None) -> Lineages | End:
    """Give the state with these counts, or the `End` if a locus has reached its MRCA.

    Mutations play no part, so the two loci are alike, and a state and its mirror image are one.
    """
    fewer, more = (left, right) if left < right else (right, left)
    if fewer + both == 1:
        return End.SUCCESS if to_come == 0 else End.FAILURE
    return Lineages(fewer, more, both, to_come)


def _chain(ns: Sequence[int], to_come: int | None) -> Chain:
    return listed_chain(_step, [Lineages(0, 0, n, to_come) for n in ns])


def _count_lineages(n: int, most: int) -> int:
    """Count the (left, right, both) with left ≤ right ≤ `most` and right + both ≤ n."""
    return (most + 1) * (most + 2) * (3 * n + 3 - 2 * most) // 6


class JoinedLoop(NamedTuple):
    """A loop's state in a table, and which of its sides a free lineage has joined.

    A side is ancestral at both loci once it has been joined, and can then recombine.
    """

    state: Hashable
    joined: frozenset[int]


def in_model(model: str, recursion: Recursion) -> Recursion:
    """Turn a table for a galled big ARG, whose joining moves name their side, into the model's.

    A free lineage of a galled ARG is ancestral at both loci, so the moves are the same. Only the
    rate of failure differs: a side that nothing has joined cannot recombine.
    """
    if model == "big":
        return recursion
    moves_of: dict[Hashable, list[Rule]] = defaultdict(list)
    for move in recursion.moves:
        moves_of[move.takes[0]].append(move)

    def loop_moves(loop: JoinedLoop) -> Iterator[Rule]:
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
