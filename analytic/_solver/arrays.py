"""Expand a table of moves into the arrays that the sweep reads.

A move acts on the open loops and on the tracked lineages separately, so each of the two gets
arrays of its own, and no array lists the moves of whole states.
"""

from collections.abc import Sequence

import numpy as np

from analytic._moves import Event, Free, Rule
from analytic._solver.multisets import Multisets
from analytic._solver.rates import event_rates, share_of
from analytic._solver.states import StateSpace
from analytic._solver.sweep import LOOP_MOVE, MOVE, POOL_MOVE, Tables
from analytic._solver.wide import Wide


def build_tables(space: StateSpace, theta: float, rho: float, *, per_rho: bool) -> Tables:
    """Make the `Tables` of a recursion at these rates.

    With `per_rho`, each listed recombination weighs 1/2 instead of ρ/2. That divides the result by
    ρ^R, for R recombinations.
    """
    recursion = space.recursion
    moves = _merge_duplicates(recursion.moves)
    loops = Multisets(len(space.loop_kinds), space.most_loops)
    pools = Multisets(len(space.tracked_kinds), space.most_tracked)
    first_loop_move, loop_moves = _loop_moves(space, moves, loops)
    most_open = np.minimum(np.arange(recursion.recombinations + 1), space.most_loops)
    rows = loops.bounds[most_open + 1]
    pool_moves, patterns = _pool_moves(space, moves, pools)
    rates = event_rates(theta, 1.0 if per_rho else rho)
    records = [
        _record(move, rates[move.event], pattern)
        for move, pattern in zip(moves, patterns, strict=True)
    ]
    most_added = space.most_loops if space.loop_kinds else recursion.recombinations
    return Tables(
        moves=np.array(records, MOVE),
        loop_moves=loop_moves,
        first_loop_move=first_loop_move,
        loop_bounds=loops.bounds,
        one_locus_sides=_one_locus_sides(space, loops),
        pool_moves=pool_moves,
        pool_bounds=pools.bounds,
        first_row=np.cumsum(rows) - rows,
        half_rho=event_rates(theta, rho)[Event.SPLIT],
        n=space.n,
        most_lineages=space.n + most_added,
        tracked_at_start=len(recursion.start),
        start_pool=pools.number(space.tracked_in(recursion.start)),
    )


def _one_locus_sides(space: StateSpace, loops: Multisets) -> np.ndarray:
    count = space.recursion.one_locus_sides
    if count is None:
        return np.zeros(len(loops), np.int32)
    return loops.totals([count(loop) for loop in space.loop_kinds])


def _record(move: Rule, rate: Wide, pattern: int) -> tuple[float, ...]:
    """Give the fields of a move's `MOVE` record."""
    plain, unit_rate = move.takes.count(Free.PLAIN), share_of(rate, move.share)
    return (*unit_rate, *unit_rate, move.event, plain, move.cost, move.weight, pattern)


def _merge_duplicates(moves: Sequence[Rule]) -> list[Rule]:
    """Join moves that differ only in their share, as mutations in two loci often do."""
    shares: dict[Rule, float] = {}
    for move in moves:
        whole = move._replace(share=1.0, side=None)
        shares[whole] = shares.get(whole, 0.0) + move.share
    return [move._replace(share=share) for move, share in shares.items()]


def _loop_moves(
    space: StateSpace, moves: Sequence[Rule], loops: Multisets
) -> tuple[np.ndarray, np.ndarray]:
    """Group the moves by the multiset of loops they start from; return offsets and records."""
    swaps = [(space.loops_in(move.takes), space.loops_in(move.gives)) for move in moves]
    first = np.zeros(len(loops) + 1, np.int64)
    for swap in swaps:
        first[1:][loops.replace(*swap)[0]] += 1
    first = np.cumsum(first)
    records = np.empty(first[-1], LOOP_MOVE)
    vacant = first[:-1].copy()
    for index, swap in enumerate(swaps):
        before, after, ways = loops.replace(*swap)
        slots = vacant[before]
        records["move"][slots] = index
        records["after"][slots] = after
        records["ways"][slots] = ways
        vacant[before] += 1
    return first, records


def _pool_moves(
    space: StateSpace, moves: Sequence[Rule], pools: Multisets
) -> tuple[np.ndarray, list[int]]:
    """Tabulate each distinct change to the tracked lineages, and say which one each move makes."""
    swaps = [(space.tracked_in(move.takes), space.tracked_in(move.gives)) for move in moves]
    distinct = [swap for index, swap in enumerate(swaps) if swaps.index(swap) == index]
    records = np.zeros((len(pools), len(distinct)), POOL_MOVE)
    for pattern, swap in enumerate(distinct):
        before, after, ways = pools.replace(*swap)
        records["after"][before, pattern] = after
        records["ways"][before, pattern] = ways
    return records, [distinct.index(swap) for swap in swaps]
