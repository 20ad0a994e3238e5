"""Whether a single crossover or gene conversion leaves incompatible sites."""

from collections.abc import Iterator, Sequence
from functools import partial

from analytic._inputs import (
    SampleSizes,
    check_breakpoint,
    check_choice,
    check_rho,
    check_sizes,
    check_switch,
    check_theta,
    check_tract,
)
from analytic._moves import Event, Free, Recursion, Rule, Weight, reachable_moves
from analytic._population import PopulationSize, check_population
from analytic._recursions.little import MODELS, in_model
from analytic._recursions.shapes import PLAIN_MERGER, any_arg
from analytic._recursions.stages import (
    CLOSING,
    GAMETES,
    LEFT,
    OPENED,
    RIGHT,
    SIDES,
    THREE_GAMETES,
    Stages,
    after_merger,
    after_mutation,
)
from analytic._solver.results import Probability
from analytic._solver.solve import solve_given

# A loop's state. Its left side carries one locus, or a tract's two flanks. Each of these has its
# own stages, against the stretch that the right side carries.
Comparisons = tuple[Stages, ...]


def crossover_detectable(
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
    """The probability that two sites are incompatible, given exactly one crossover in the ARG.

    That is the chance that the four-gamete test detects the crossover. The genome has two loci, and
    every mutation is at a new site.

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
    breakpoint = check_breakpoint(breakpoint)
    return _detectable(n, theta, rho, [breakpoint], 1 - breakpoint, gametes, model, size, log)


def conversion_detectable(
    n: SampleSizes,
    theta: float,
    rho: float,
    tract: tuple[float, float] = (1 / 3, 2 / 3),
    *,
    gametes: str = "rooted",
    model: str = "big",
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that both ends of a lone gene conversion are detectable.

    Each flank must have a site that is incompatible with one in the tract. The condition is that
    the ARG has exactly one gene conversion. The tract is one locus, and the two flanks together are
    the other. Every mutation is at a new site.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        rho: A lineage is converted at rate ρ/2; 0 gives the limit.
        tract: The (z1, z2) with 0 < z1 < z2 < 1; [z1, z2) goes to one parent, the rest to another.
        gametes: "rooted" asks for gametes 01, 10 and 11, with 0 ancestral; "unrooted" for all four.
        model: "big", or "little", in which only a lineage ancestral at both loci recombines.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    start, end = check_tract(tract)
    return _detectable(n, theta, rho, [start, 1 - end], end - start, gametes, model, size, log)


def _detectable(
    n: SampleSizes,
    theta: float,
    rho: float,
    lefts: Sequence[float],
    right: float,
    gametes: str,
    model: str,
    size: PopulationSize | None,
    log: bool,
) -> Probability:
    """Solve for a lone loop whose left side has stretches that must each be detected.

    Each needs a site that is incompatible with one in the right side's stretch. `lefts` and `right`
    are the lengths of the stretches.
    """
    sizes, theta, rho = check_sizes(n), check_theta(theta), check_rho(rho)
    gametes, log = check_choice("gametes", gametes, GAMETES), check_switch("log", log)
    model, size = check_choice("model", model, MODELS), check_population(size)
    opened = (OPENED,) * len(lefts)
    moves = [
        PLAIN_MERGER,
        Rule(Event.SPLIT, (Free.PLAIN,), (opened,)),
        *reachable_moves(opened, partial(_loop_moves, lefts=lefts, right=right, gametes=gametes)),
    ]
    event, condition = in_model(model, Recursion(moves, 1)), any_arg(model, sizes, 1)
    return solve_given(event, condition, sizes, theta=theta, rho=rho, size=size).result(sizes, log)


def _loop_moves(
    loop: Comparisons, lefts: Sequence[float], right: float, gametes: str
) -> Iterator[Rule]:
    for side in SIDES:
        joined = tuple(after_merger(stages, side) for stages in loop)
        yield Rule(Event.MERGER, (loop, Free.PLAIN), (joined,), side=side)
        for index, length in enumerate(lefts):
            advanced = after_mutation(loop[index], side, LEFT, gametes)
            mutated = (*loop[:index], advanced, *loop[index + 1 :])
            yield Rule(Event.MUTATION, (loop,), (mutated,), share=length)
        mutated = tuple(after_mutation(stages, side, RIGHT, gametes) for stages in loop)
        yield Rule(Event.MUTATION, (loop,), (mutated,), share=right)
    if all(stages in CLOSING for stages in loop):
        weight = Weight.NOT_LAST if THREE_GAMETES in loop else Weight.FULL
        yield Rule(Event.MERGER, (loop,), (Free.PLAIN,), weight=weight)
