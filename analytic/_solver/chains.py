"""Describe a recursion as a *chain*, whose states are listed one by one, and put them in order.

The sweep needs a set number of recombinations and a state made of independent parts. A chain needs
neither: any finite set of states will do, and its moves may lead in circles. States that can all
reach one another are a *block*, and must be solved together.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic._inputs import InputError, show_value
from analytic._moves import Event
from analytic._solver.listing import Listing, Step, list_states

CHAIN_MOVE = np.dtype([("after", "i4"), ("kind", "i4"), ("ways", "f8")])
"""One move: the state that it leads to, its index in `Chain.kinds`, and a factor on that rate."""

COALESCENCE, RECOMBINATION = range(2)
KINDS = ((Event.MERGER, 1.0), (Event.SPLIT, 1.0))
"""The first two kinds of move in every chain."""


class End(Enum):
    """Where one of our own chains stops. The value is the probability of success there."""

    FAILURE = 0
    SUCCESS = 1


class Chain(NamedTuple):
    """Numbered states: first the ends, and then the blocks, each after all that it leads to."""

    moves: np.ndarray  # CHAIN_MOVE records, grouped by state
    first_move: np.ndarray  # where each group starts
    block_bounds: np.ndarray  # the first state of each block
    kinds: Sequence[tuple[Event, float]]  # the event of each kind of move, and its share
    starts: np.ndarray  # the states whose values are wanted
    end_values: np.ndarray


@dataclass(frozen=True)
class ChainRecursion:
    """The probability that one of our own chains ends in success.

    Attributes:
        build: Lists the chain for these sample sizes.
        states: About how many states it will have.
        recombinations: The exact number of recombinations on the way, where that is set.
        missing: How many items may lack a mutation, to be named in a refusal.
        counts_recombinations: Find their mean number instead; every end is then a failure.
    """

    build: Callable[[Sequence[int]], Chain]
    states: int
    recombinations: int = 0
    missing: int = 0
    counts_recombinations: bool = False


def listed_chain(step: Step, starts: Sequence[Any]) -> Chain:
    """Build the chain of all the states that `starts` can reach by the moves of `step`.

    Each rate other than a coalescence's is taken to be in units of ρ/2. The solver multiplies it by
    that, so no ρ is too small or too large.
    """
    return ordered_chain(list_states(step, starts))[0]


def ordered_chain(
    listing: Listing, *, for_elimination: bool = False
) -> tuple[Chain, NDArray[np.intp]]:
    """Put the states in the order of a `Chain`, and refuse a chain that cannot always end.

    `for_elimination` also orders the states within each block, which can take longer than a solve.
    Returns the chain, and the number that each of its states has in the listing.
    """
    blocks = _blocks_in_order(len(listing.states), listing.sources, listing.afters)
    inner = blocks[listing.sources] == blocks[listing.afters]
    _check_exits(listing, blocks, inner)
    blocks[listing.ends] = -1
    order = np.lexsort(
        [_elimination_order(listing, inner), blocks] if for_elimination else [blocks]
    )
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.arange(len(order))

    sources = numbers[listing.sources]
    by_source = np.argsort(sources, kind="stable")
    moves = np.empty(len(sources), CHAIN_MOVE)
    moves["after"] = numbers[listing.afters[by_source]]
    moves["kind"] = np.where(listing.coalescences[by_source], COALESCENCE, RECOMBINATION)
    moves["ways"] = listing.rates[by_source]
    chain = Chain(
        moves=moves,
        first_move=np.cumsum(np.bincount(sources + 1, minlength=len(order) + 1)),
        block_bounds=np.flatnonzero(np.diff(blocks[order], prepend=-1, append=-2)),
        kinds=KINDS,
        starts=numbers[listing.starts],
        end_values=listing.end_values[np.argsort(numbers[listing.ends])],
    )
    return chain, order


def check_ends_under_growth(listing: Listing) -> None:
    """Refuse a chain that may never end if the population shrinks without end into the past.

    Coalescences then outrun all other moves. So in the end a state makes those others only if it
    has no coalescence, or if its coalescences all stay in one circle.
    """
    count, coalescences = len(listing.states), listing.coalescences
    sources, afters = listing.sources, listing.afters
    blocks = _components(count, sources[coalescences], afters[coalescences])
    exits = coalescences & (blocks[sources] != blocks[afters])
    made = coalescences | ~np.isin(blocks[sources], blocks[sources[exits]])
    sources, afters = sources[made], afters[made]
    blocks = _components(count, sources, afters)
    trapped = _trapped(listing, blocks, sources[blocks[sources] != blocks[afters]])
    if len(trapped):
        raise InputError(
            f"under growth without end the chain may never end: coalescences become ever faster, "
            f"and keep it in a circle through state {show_value(listing.states[trapped[0]])}"
        )


def _graph(count: int, sources: np.ndarray, afters: np.ndarray) -> Any:
    """Make the adjacency matrix of these moves, in which repeated moves are one entry."""
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(sources)), (sources, afters)), shape=(count, count))


def _components(count: int, sources: np.ndarray, afters: np.ndarray) -> NDArray[np.int32]:
    """Label each state with its block, which is its strongly connected component."""
    from scipy.sparse.csgraph import connected_components

    return connected_components(_graph(count, sources, afters), connection="strong")[1]


def _blocks_in_order(count: int, sources: np.ndarray, afters: np.ndarray) -> NDArray[np.int32]:
    """Label each state with its block, so that no move leads to a higher label."""
    blocks = _components(count, sources, afters)
    if np.all(blocks[afters] <= blocks[sources]):  # scipy gives this order, but does not promise to
        return blocks
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(blocks.tolist(), ()))
    for source, after in zip(blocks[sources].tolist(), blocks[afters].tolist(), strict=True):
        if source != after:
            sorter.add(source, after)
    return np.argsort(list(sorter.static_order())).astype(np.int32)[blocks]


def _trapped(listing: Listing, blocks: np.ndarray, leaving: np.ndarray) -> NDArray[np.intp]:
    """Find the states whose block has no end, and none of the states in `leaving`."""
    can_end = np.zeros(len(blocks), bool)
    can_end[blocks[leaving]] = can_end[blocks[listing.ends]] = True
    return np.flatnonzero(~can_end[blocks])


def _check_exits(listing: Listing, blocks: np.ndarray, inner: np.ndarray) -> None:
    trapped = _trapped(listing, blocks, listing.sources[~inner])
    if not len(trapped):
        return
    state = show_value(listing.states[trapped[0]])
    size = np.count_nonzero(blocks == blocks[trapped[0]])
    if size == 1:
        raise InputError(
            f"state {state} has no way out: step must give it a move of positive rate to another "
            "state, or a number if the chain ends there"
        )
    raise InputError(
        f"the chain never ends from state {state}: it is one of {size:,} states whose moves lead "
        "only to one another"
    )


def _elimination_order(listing: Listing, inner: np.ndarray) -> NDArray[np.int32]:
    """Rank the states so that eliminating a block's states in that order adds few new moves.

    This is the COLAMD ordering. scipy offers it only as part of a factorisation, so we ask for an
    incomplete one that keeps next to nothing.
    """
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import spilu

    ranks = np.zeros(len(listing.states), np.int32)
    if inner.any():
        in_circle = np.zeros(len(ranks), bool)
        in_circle[listing.sources[inner]] = True
        numbers, count = np.cumsum(in_circle, dtype=np.int32) - 1, int(in_circle.sum())
        graph = _graph(count, numbers[listing.sources[inner]], numbers[listing.afters[inner]])
        matrix = (graph + 1e15 * eye_array(count)).tocsc()
        ranks[in_circle] = spilu(matrix, drop_tol=1, fill_factor=1, relax=1, panel_size=1).perm_c
    return ranks
