"""Whether a single crossover changes the tree and yet leaves no incompatible sites."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from analytic._inputs import (
    SampleSizes,
    check_breakpoint,
    check_choice,
    check_rho,
    check_sizes,
    check_switch,
    check_theta,
)
from analytic._moves import Event, Free, Recursion, Rule, Weight, reachable_moves
from analytic._population import PopulationSize, check_population
from analytic._recursions.little import MODELS, in_model
from analytic._recursions.shapes import PLAIN_MERGER, any_arg
from analytic._recursions.stages import (
    CLOSING,
    GAMETES,
    OPENED,
    SIDES,
    THREE_GAMETES,
    Stages,
    after_merger,
    after_mutation,
)
from analytic._solver.results import Probability
from analytic._solver.solve import solve_given

_JOINS_NEEDED = 2
"""The two loci have different trees just when this many lineages have joined the loop."""


class Loop(NamedTuple):
    """An open loop: the stage of each side, and the lineages that have joined it, up to two."""

    stages: Stages
    joins: int


def crossover_unseen(
    n: SampleSizes,
    theta: float,
    rho: float,
    breakpoint: float = 0.5,
    *,
    gametes: str = "rooted",
    model: str = "big",
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that a lone crossover changes the tree, yet leaves no incompatible sites.

    The condition is that the ARG has exactly one crossover. The genome has two loci, whose trees
    must differ in their clades. The value is `crossover_detectable` at θ = inf less that at
    `theta`, but keeps its digits however large θ is.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        rho: A lineage recombines at rate ρ/2; 0 gives the limit.
        breakpoint: The z in (0, 1) at which [0, z) and [z, 1) go to different parents.
        gametes: "rooted" asks for gametes 01, 10 and 11, with 0 ancestral; "unrooted" for all four.
        model: "big", or "little", in which only a lineage ancestral at both loci recombines.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, theta, rho = check_sizes(n), check_theta(theta), check_rho(rho)
    breakpoint, log = check_breakpoint(breakpoint), check_switch("log", log)
    model, size = check_choice("model", model, MODELS), check_population(size)
    loop_moves = partial(
        _loop_moves,
        lengths=(breakpoint, 1 - breakpoint),
        gametes=check_choice("gametes", gametes, GAMETES),
        saturated=theta == math.inf,
    )
    opened = Loop(OPENED, joins=0)
    moves = [
        PLAIN_MERGER,
        Rule(Event.SPLIT, (Free.PLAIN,), (opened,)),
        *reachable_moves(opened, loop_moves),
    ]
    event, condition = in_model(model, Recursion(moves, 1)), any_arg(model, sizes, 1)
    return solve_given(event, condition, sizes, theta=theta, rho=rho, size=size).result(sizes, log)


def _loop_moves(
    loop: Loop, lengths: tuple[float, float], gametes: str, saturated: bool
) -> Iterator[Rule]:
    """Give the moves of a loop that may close only if it changes the tree and is not detectable.

    `saturated` says that θ = inf, where no loop closes before it has mutated.
    """
    for side in SIDES:
        joined = Loop(after_merger(loop.stages, side), min(loop.joins + 1, _JOINS_NEEDED))
        yield Rule(Event.MERGER, (loop, Free.PLAIN), (joined,), side=side)
        for locus, length in enumerate(lengths):
            mutated = loop._replace(stages=after_mutation(loop.stages, side, locus, gametes))
            yield Rule(Event.MUTATION, (loop,), (mutated,), share=length)
    if loop.stages == THREE_GAMETES:  # no lineage outside the loop may supply gamete 00
        yield Rule(Event.MERGER, (loop,), (Free.PLAIN,), weight=Weight.ONLY_LAST)
    elif loop.stages not in CLOSING and loop.joins == _JOINS_NEEDED and not saturated:
        yield Rule(Event.MERGER, (loop,), (Free.PLAIN,))
