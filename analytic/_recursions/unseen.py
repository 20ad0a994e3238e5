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
from analytic._moves import Event, Free, Move, Recursion, Weight, reachable_moves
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
    """P(the two trees differ, but no two sites are incompatible | exactly one crossover).

    It is `crossover_detectable` at θ = inf less its value at `theta`, but keeps its digits however
    large θ is. The arguments are those of `crossover_detectable`.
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
        Move(Event.SPLIT, (Free.PLAIN,), (opened,)),
        *reachable_moves(opened, loop_moves),
    ]
    event, condition = in_model(model, Recursion(moves, 1)), any_arg(model, sizes, 1)
    return solve_given(event, condition, sizes, theta=theta, rho=rho, size=size).result(sizes, log)


def _loop_moves(
    loop: Loop, lengths: tuple[float, float], gametes: str, saturated: bool
) -> Iterator[Move]:
    """`saturated` says that θ = inf, where no loop closes before it has mutated."""
    for side in SIDES:
        joined = Loop(after_merger(loop.stages, side), min(loop.joins + 1, _JOINS_NEEDED))
        yield Move(Event.MERGER, (loop, Free.PLAIN), (joined,), side=side)
        for locus, length in enumerate(lengths):
            mutated = loop._replace(stages=after_mutation(loop.stages, side, locus, gametes))
            yield Move(Event.MUTATION, (loop,), (mutated,), share=length)
    if loop.stages == THREE_GAMETES:  # no lineage outside the loop may supply gamete 00
        yield Move(Event.MERGER, (loop,), (Free.PLAIN,), weight=Weight.ONLY_LAST)
    elif loop.stages not in CLOSING and loop.joins == _JOINS_NEEDED and not saturated:
        yield Move(Event.MERGER, (loop,), (Free.PLAIN,))
