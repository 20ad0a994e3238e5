"""The lineages at one moment of a history, and the steps that take them back in time.

A row is a lineage. It is unknown at the sites that it passes to no sample whose allele is known.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.data.packed import pack
from simcheck.support.bits import (
    NONE,
    ONE,
    Words,
    below,
    count,
    highest,
    int64,
    words_for,
)
from simcheck.support.jit import entry, kernel

ROWS, SITES = range(2)

FIRST, SECOND, START, STOP, CUT_LEFT, CUT_RIGHT, SHARED = range(7)
"""A move merges two rows that agree on the sites [START, STOP). Before that, the row CUT_LEFT loses
what lies left of them and the row CUT_RIGHT what lies right. SHARED weighs what both know."""
UNCUT = -1

MERGED, LOST_LEFT, LOST_RIGHT, DROPPED, JOINED_LEFT = map(int64, range(5))
"""What a line of a log records. Line 0 holds only the number of lines after it."""

Move = NDArray[np.int32]
Log = NDArray[np.int32]
NO_LOG: Log = np.zeros((0, 3), np.int32)


class State(NamedTuple):
    cells: Words
    """At `[row, allele]`, the sites where that row has that allele."""
    size: NDArray[np.int64]
    """How many `ROWS` and `SITES` are in use."""


def new_state(matrix: NDArray[np.int8], spare_rows: int) -> State:
    rows = pack(matrix)
    cells = np.zeros((len(rows) + spare_rows, *rows.shape[1:]), np.uint64)
    cells[: len(rows)] = rows
    return State(cells, np.array(matrix.shape, np.int64))


@kernel
def known(state: State, row: int, word: int) -> np.uint64:
    return state.cells[row, 0, word] | state.cells[row, 1, word]


@kernel
def agreeing(state: State, row: int, other: int, word: int) -> np.uint64:
    cells = state.cells
    return (cells[row, 0, word] & cells[other, 0, word]) | (
        cells[row, 1, word] & cells[other, 1, word]
    )


@kernel
def differing(state: State, row: int, other: int, word: int) -> np.uint64:
    cells = state.cells
    return (cells[row, 0, word] & cells[other, 1, word]) | (
        cells[row, 1, word] & cells[other, 0, word]
    )


@kernel
def weight(state: State, row: int, sites: np.uint64, word: int) -> int:
    """Of some cells of `row`, for choosing among moves. The rarer allele, 1, tells more."""
    return count(sites) + 15 * count(sites & state.cells[row, 1, word])


@kernel
def crossovers(move: Move) -> int:
    return int(move[CUT_LEFT] != UNCUT) + int(move[CUT_RIGHT] != UNCUT)


@kernel
def ticks_to_move(state: State) -> int:
    """The work of `copy` and `make_move`."""
    rows = state.size[ROWS]
    return 200 + rows * (3 * rows + 30 * words_for(state.size[SITES]))


@kernel
def copy(source: State, target: State) -> None:
    target.size[ROWS], target.size[SITES] = source.size[ROWS], source.size[SITES]
    for row in range(source.size[ROWS]):
        for word in range(words_for(source.size[SITES])):
            target.cells[row, 0, word] = source.cells[row, 0, word]
            target.cells[row, 1, word] = source.cells[row, 1, word]


@entry
def make_move(state: State, move: Move, rooted: bool, log: Log) -> None:
    for cut, site, what in ((CUT_LEFT, START, LOST_LEFT), (CUT_RIGHT, STOP, LOST_RIGHT)):
        if move[cut] != UNCUT:
            _split(state, int64(move[cut]), int64(move[site]), what, log)
    _merge(state, int64(move[FIRST]), int64(move[SECOND]), log)
    reduce(state, rooted, log)


@entry
def reduce(state: State, rooted: bool, log: Log) -> None:
    """Take every step that some shortest history takes too. With no site left, it is complete."""
    while True:
        _merge_covered_rows(state, log)
        sites = state.size[SITES]
        for side in (0, -1, 1):
            _drop_sites(state, rooted, side, log)
        if state.size[SITES] == sites:
            return


@kernel
def _record(log: Log, what: int, first: int, second: int) -> None:
    if len(log):
        log[0, 0] += 1
        line = log[0, 0]
        log[line, 0], log[line, 1], log[line, 2] = what, first, second


@kernel
def _split(state: State, row: int, site: int, what: int, log: Log) -> None:
    """One side of `row` becomes a new last row. The right side starts at `site`."""
    _record(log, what, row, site)
    new = state.size[ROWS]
    state.size[ROWS] += 1
    for word in range(words_for(state.size[SITES])):
        lost = below(site, word) if what == LOST_LEFT else ~below(site, word)
        for allele in range(2):
            state.cells[new, allele, word] = state.cells[row, allele, word] & lost
            state.cells[row, allele, word] &= ~lost


@kernel
def _merge(state: State, row: int, gone: int, log: Log) -> None:
    """The last row takes the place of `gone`."""
    _record(log, MERGED, row, gone)
    state.size[ROWS] -= 1
    for word in range(words_for(state.size[SITES])):
        for allele in range(2):
            state.cells[row, allele, word] |= state.cells[gone, allele, word]
            state.cells[gone, allele, word] = state.cells[state.size[ROWS], allele, word]


@kernel
def _merge_covered_rows(state: State, log: Log) -> None:
    for row in range(state.size[ROWS] - 1, -1, -1):
        for other in range(state.size[ROWS]):
            if _covers(state, other, row) and other != row:
                _merge(state, other, row, log)
                break


@kernel
def _covers(state: State, other: int, row: int) -> bool:
    """Whether `other` has every allele that `row` has."""
    for word in range(words_for(state.size[SITES])):
        if known(state, row, word) != agreeing(state, row, other, word):
            return False
    return True


@kernel
def _drop_sites(state: State, rooted: bool, side: int, log: Log) -> None:
    """Those that fit any tree (`side` 0), or any tree that fits their neighbour on that side."""
    for word in range(words_for(state.size[SITES]) - 1, -1, -1):
        if side == 0:
            idle = _uninformative(state, rooted, word)
        else:
            idle = _covered_by_neighbour(state, rooted, side, word)
        idle &= below(state.size[SITES], word)
        while idle:
            place = highest(idle)
            idle ^= ONE << np.uint64(place)
            _record(log, JOINED_LEFT if side < 0 else DROPPED, 64 * word + place, side)
            _delete_site(state, 64 * word + place)


@kernel
def _uninformative(state: State, rooted: bool, word: int) -> np.uint64:
    """The sites where an allele is seen at most once. A known root shows a 0."""
    zero_once = zero_twice = one_once = one_twice = NONE
    for row in range(state.size[ROWS]):
        zero_twice |= zero_once & state.cells[row, 0, word]
        zero_once |= state.cells[row, 0, word]
        one_twice |= one_once & state.cells[row, 1, word]
        one_once |= state.cells[row, 1, word]
    return ~(one_twice & (zero_once if rooted else zero_twice))


@kernel
def _covered_by_neighbour(state: State, rooted: bool, side: int, word: int) -> np.uint64:
    """With no known root, the neighbour may also have the two alleles the other way round."""
    unlike = unlike_opposite = NONE
    words = words_for(state.size[SITES])
    for row in range(state.size[ROWS]):
        zeros, ones = state.cells[row, 0, word], state.cells[row, 1, word]
        next_zeros = _neighbours(state.cells[row, 0], words, side, word)
        next_ones = _neighbours(state.cells[row, 1], words, side, word)
        unlike |= (zeros & ~next_zeros) | (ones & ~next_ones)
        unlike_opposite |= (zeros & ~next_ones) | (ones & ~next_zeros)
    return ~unlike if rooted else ~(unlike & unlike_opposite)


@kernel
def _neighbours(sites: Words, words: int, side: int, word: int) -> np.uint64:
    """The sites whose neighbour on the left (`side` -1) or the right is among `sites`."""
    bits = sites[word]
    beyond = sites[word + side] if 0 <= word + side < words else NONE
    if side < 0:
        return (bits << ONE) | (beyond >> np.uint64(63))
    return (bits >> ONE) | (beyond << np.uint64(63))


@kernel
def _delete_site(state: State, site: int) -> None:
    words = words_for(state.size[SITES])
    for word in range(site >> 6, words):
        stay = below(site, word)
        for row in range(state.size[ROWS]):
            for allele in range(2):
                moved = _neighbours(state.cells[row, allele], words, 1, word) & ~stay
                state.cells[row, allele, word] = (state.cells[row, allele, word] & stay) | moved
    state.size[SITES] -= 1
