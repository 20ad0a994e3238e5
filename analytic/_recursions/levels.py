"""The level of the big ARG, with any number of recombinations, as a recursion for `solve`.

Below any time the graph falls into connected pieces. One with a single lineage is *free*. Any other
is a *blob*, and all its recombinations will be in one biconnected component. A state is
(free, blobs), where `blobs` is a sorted tuple with a (lineages, recombinations) for each blob.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from analytic._inputs import (
    InputError,
    SampleSizes,
    check_level,
    check_rho,
    check_sizes,
    check_switch,
    show_count,
)
from analytic._own_recursion import solve
from analytic._population import PopulationSize, check_population
from analytic._recursions.shapes import galled, level_one, recombination_count
from analytic._solver.limits import check_work
from analytic._solver.listing import Move
from analytic._solver.results import Probability
from analytic._solver.timeline import Timeline

Blob = tuple[int, int]
Blobs = tuple[Blob, ...]
State = tuple[int, Blobs] | None
"""None stands for every state in which a blob has too many recombinations."""

_MOST_STATES = 500_000
_MOST_STATES_IN_TIME = 50_000  # under a changing size
_PASSES = 10  # a state takes about as long as this many of a sweep
_RHO_RANGE = (1e-300, 1e300)  # within which every rate is a float with all its digits


def step(state: State, rho: float, most: int) -> list[Move] | bool:
    """Give the moves of a state, for the chance that the level is at most `most`."""
    if state is None:
        return False
    free, blobs = state
    if free == 1 and not blobs:
        return True
    in_blobs, with_new_blob, changes = _changes_to_blobs(blobs, most)
    moves = [
        Move(
            ways if coalescence else ways * rho / 2,
            None if after is None else (free + freed, after),
            coalescence,
        )
        for ways, freed, after, coalescence in changes
    ]
    if free:
        moves += [
            Move(math.comb(free, 2) + free * in_blobs, (free - 1, blobs), coalescence=True),
            Move(free * rho / 2, (free - 1, with_new_blob) if most else None),
        ]
    return moves


@lru_cache(maxsize=2**18)  # the same blobs recur with every number of free lineages
def _changes_to_blobs(
    blobs: Blobs, most: int
) -> tuple[int, Blobs, list[tuple[int, int, Blobs | None, bool]]]:
    """Give the lineages in blobs, the blobs after a free lineage recombines, and their own moves.

    A move is (ways, lineages freed, blobs after or None if it fails, whether it is a coalescence).
    """
    changes: list[tuple[int, int, Blobs | None, bool]] = []
    failures = {True: 0, False: 0}  # the ways to fail, by whether that is a coalescence
    for ways, taken, (lineages, recombinations), coalescence in _blob_table(blobs):
        if recombinations > most:
            failures[coalescence] += ways
            continue
        after = list(blobs) if lineages == 1 else [*blobs, (lineages, recombinations)]
        for blob in taken:
            after.remove(blob)
        changes.append((ways, int(lineages == 1), tuple(sorted(after)), coalescence))
    changes += [(ways, 0, None, coalescence) for coalescence, ways in failures.items() if ways]
    return sum(lineages for lineages, _ in blobs), ((2, 1), *blobs), changes


def _blob_table(blobs: Blobs) -> Iterator[tuple[int, Blobs, Blob, bool]]:
    """Give each move as (ways, the blobs taken, the blob made, whether it is a coalescence)."""
    counts = [(blob, len(list(alike))) for blob, alike in groupby(blobs)]
    for index, (blob, count) in enumerate(counts):
        m, r = blob
        yield count * math.comb(m, 2), (blob,), (m - 1, r), True
        yield count * m, (blob,), (m + 1, r + 1), False
        for other, others in counts[index:]:
            if pairs := math.comb(count, 2) if other == blob else count * others:
                yield pairs * m * other[0], (blob, other), (m + other[0] - 1, r + other[1]), True


class _Lower(NamedTuple):
    """A state of an ARG whose level is still below the one asked for."""

    state: Any


def _step_to_exactly(state: State | _Lower, rho: float, most: int) -> list[Move] | bool:
    """Follow `step`, but from a `_Lower` state succeed only once a blob has reached level `most`.

    Subtracting the chance of a lower level would lose every digit at very small or very large ρ.
    """
    if not isinstance(state, _Lower):
        return step(state, rho, most)
    moves = step(state.state, rho, most)
    if isinstance(moves, bool):
        return False
    return [
        move._replace(after=_Lower(move.after)) if _is_lower(move.after, most) else move
        for move in moves
    ]


def _is_lower(state: Any, most: int) -> bool:
    return state is not None and all(recombinations < most for _, recombinations in state[1])


def level(
    n: SampleSizes,
    rho: float,
    level: int,
    *,
    at_most: bool = False,
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that the big ARG has exactly this level, with any number of recombinations.

    The level is the most recombinations in one biconnected component, which is a group of loops
    that touch. Level 1 is `level_one`, and at most level 1 is `galled`.

    Levels 2, 3 and 4 are solved up to n = 56, 18 and 10. Under a changing size the limits are
    n = 30, 11 and 7.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        level: The level, at least 0.
        at_most: Include every lower level.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, rho, most = check_sizes(n), check_rho(rho), check_level(level)
    at_most, log = check_switch("at_most", at_most), check_switch("log", log)
    size = check_population(size)
    if most == 0:
        return recombination_count(n, rho, 0, size=size, log=log)
    if most == 1:
        return (galled if at_most else level_one)(n, rho, size=size, log=log)
    _check_work(sizes.largest, rho, most, size)
    starts = [(free, ()) if at_most else _Lower((free, ())) for free in sizes.values.tolist()]
    try:
        values = solve(_step_to_exactly, starts, size=size, log=log, rho=rho, most=most)
    finally:
        _changes_to_blobs.cache_clear()
    capped = np.minimum(values, 0.0 if log else 1.0)
    return float(capped[0]) if sizes.scalar else capped


def _check_work(n: int, rho: float, most: int, size: PopulationSize | None) -> None:
    """Refuse a chain that is too large, before any of it is listed.

    A blob with r recombinations has from 2 to r + 1 lineages, and no move raises the free lineages
    plus the blobs. So the states are the multisets of at most n such parts.
    """
    if rho and not _RHO_RANGE[0] <= rho <= _RHO_RANGE[1]:
        raise InputError(f"rho must be 0 or from 1e-300 to 1e300 at levels above 1, got {rho:g}")
    states = math.comb(n + math.comb(most + 1, 2) + 1, n)
    limit = _MOST_STATES if size is None else _MOST_STATES_IN_TIME
    if states > limit:
        raise InputError(
            f"n={n}, level={most} needs about {show_count(states)} states, past the limit of "
            f"{limit:,}{'' if size is None else ' under a changing size'}; lower n or level"
        )
    steps = Timeline(size, n, rho).planned_steps()
    check_work(states * _PASSES, memory=0, steps=steps, listed=states, n=n, level=most)
