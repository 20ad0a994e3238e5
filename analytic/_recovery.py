"""Recovery of a galled ARG: every loop detectable, and few edges without a mutation."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from analytic._inputs import (
    SampleSizes,
    check_breakpoint,
    check_missing,
    check_recombinations,
    check_rho,
    check_sizes,
    check_switch,
    check_theta,
)
from analytic._moves import Event, Free, Move, Recursion, reachable_moves
from analytic._results import Probability
from analytic._shapes import ANY_ARG_MOVES, GALLED_MOVES
from analytic._solver import allowing, solve_given
from analytic._stages import DETECTABLE, OPENED, SIDES, Stages, after_merger, after_mutation
from analytic._trees import TREE_MOVES


class Loop(NamedTuple):
    """An open loop: the stage of each side, and whether its edge still needs a mutation."""

    stages: Stages
    unmarked: tuple[bool, ...]

    def changed(self, stages: Stages, side: int, *, unmarked: bool) -> "Loop":
        flags = [unmarked if each == side else self.unmarked[each] for each in SIDES]
        # In a detectable loop, left and right no longer differ.
        return Loop(stages, tuple(sorted(flags) if stages == DETECTABLE else flags))


def arg_recoverable(
    n: SampleSizes,
    theta: float,
    rho: float,
    recombinations: int,
    breakpoint: float = 0.5,
    missing: int = 0,
    given_galled: bool = False,
    *,
    log: bool = False,
) -> Probability:
    """P(galled, every crossover detectable, at most `missing` edges unmutated | `recombinations`).

    The graph is the big ARG with two loci, and detection uses the rooted test. The edges that
    count run from a merger up to a merger, and a mutation anywhere in the genome marks one.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        rho: Each lineage splits at rate ρ/2, whatever material it carries; 0 gives the limit.
        recombinations: The exact number of crossovers to condition on.
        breakpoint: The z in (0, 1) at which [0, z) and [z, 1) go to different parents.
        missing: The number of unmutated edges to forgive.
        given_galled: Condition on the ARG being galled as well.
        log: Return the natural logarithm.
    """
    sizes, theta, rho = check_sizes(n), check_theta(theta), check_rho(rho)
    events, missing = check_recombinations(recombinations), check_missing(missing)
    breakpoint, log = check_breakpoint(breakpoint), check_switch("log", log)
    given_galled = check_switch("given_galled", given_galled)

    event = Recursion(edge_moves(breakpoint), events)
    # Every merger but the last starts one edge.
    event = allowing(event, missing, most_items=sizes.largest + events - 2)
    condition = Recursion(GALLED_MOVES if given_galled else ANY_ARG_MOVES, events)
    return solve_given(event, condition, sizes, theta=theta, rho=rho).result(sizes, log)


def edge_moves(breakpoint: float) -> list[Move]:
    """The table in which a missing item is an unmutated edge from a merger up to a merger."""
    opened = Loop(OPENED, unmarked=(False, False))
    return [
        *TREE_MOVES,
        Move(Event.SPLIT, (Free.PLAIN,), (opened,)),
        Move(Event.SPLIT, (Free.UNMARKED,), (opened,)),
        *reachable_moves(opened, partial(_loop_moves, lengths=(breakpoint, 1 - breakpoint))),
    ]


def _loop_moves(loop: Loop, lengths: tuple[float, float]) -> Iterator[Move]:
    for side in SIDES:
        joined = loop.changed(after_merger(loop.stages, side), side, unmarked=True)
        cost = int(loop.unmarked[side])
        yield Move(Event.MERGER, (loop, Free.PLAIN), (joined,), cost=cost)
        yield Move(Event.MERGER, (loop, Free.UNMARKED), (joined,), cost=cost + 1)
        for locus, length in enumerate(lengths):
            mutated = loop.changed(after_mutation(loop.stages, side, locus), side, unmarked=False)
            yield Move(Event.MUTATION, (loop,), (mutated,), share=length)
    if loop.stages == DETECTABLE:
        yield Move(Event.MERGER, (loop,), (Free.UNMARKED,), cost=sum(loop.unmarked))
