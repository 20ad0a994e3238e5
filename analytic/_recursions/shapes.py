"""The shape of the ARG, mutations aside: how many recombinations, and whether it is galled."""

from analytic._inputs import (
    SampleSizes,
    Sizes,
    check_choice,
    check_recombinations,
    check_rho,
    check_sizes,
    check_switch,
)
from analytic._moves import Event, Free, Recursion, Rule
from analytic._population import PopulationSize, check_population
from analytic._recursions.little import MODELS, in_model, little_count
from analytic._recursions.loops import any_number_of_loops
from analytic._recursions.stages import LEFT, RIGHT
from analytic._solver.limits import check_work
from analytic._solver.results import Probabilities, Probability
from analytic._solver.solve import AnyRecursion, solve_given, solve_recursion

_LOOP = "open loop"

PLAIN_MERGER = Rule(Event.MERGER, (Free.PLAIN, Free.PLAIN), (Free.PLAIN,))

ANY_ARG_MOVES = (
    PLAIN_MERGER,
    Rule(Event.SPLIT, (Free.PLAIN,), (Free.PLAIN, Free.PLAIN)),
)

GALLED_MOVES = (
    PLAIN_MERGER,
    Rule(Event.SPLIT, (Free.PLAIN,), (_LOOP,)),
    Rule(Event.MERGER, (_LOOP, Free.PLAIN), (_LOOP,), side=LEFT),
    Rule(Event.MERGER, (_LOOP, Free.PLAIN), (_LOOP,), side=RIGHT),
    Rule(Event.MERGER, (_LOOP,), (Free.PLAIN,)),
)


def any_arg(model: str, sizes: Sizes, recombinations: int) -> AnyRecursion:
    """The recursion for the chance of exactly this many recombinations.

    With none, the two models are the same.
    """
    if model == "little" and recombinations > 0:
        return little_count(sizes.largest, recombinations)
    return Recursion(ANY_ARG_MOVES, recombinations)


def galled_arg(model: str, recombinations: int) -> Recursion:
    """The recursion for the chance of a galled ARG with exactly this many recombinations."""
    return in_model(model, Recursion(GALLED_MOVES, recombinations))


def recombination_count(
    n: SampleSizes,
    rho: float,
    recombinations: int,
    *,
    model: str = "big",
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that the ARG of a sample has exactly this many recombinations.

    With m lineages in the big ARG at size 1, the next event is a recombination with probability ρ /
    (m - 1 + ρ). The big ARG ends when one lineage is left.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        recombinations: The number of recombinations, at least 0.
        model: "big", or "little", in which only a lineage ancestral at both loci recombines.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    model, size = check_choice("model", model, MODELS), check_population(size)
    recursion = any_arg(model, sizes, check_recombinations(recombinations))
    return solve_recursion(recursion, sizes, rho=rho, size=size).result(sizes, log)


def galled(
    n: SampleSizes,
    rho: float,
    recombinations: int | None = None,
    *,
    model: str = "big",
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that the ARG is galled: no two of its recombination loops share a node.

    A loop is made by the two lineages of a recombination, up to where their paths meet again.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        recombinations: Condition on exactly this many recombinations; ρ = 0 then gives the limit.
            With None, every number is included, without truncation.
        model: "big", or "little", in which only a lineage ancestral at both loci recombines.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    model, size = check_choice("model", model, MODELS), check_population(size)
    if recombinations is None:
        return _any_number_of_loops(sizes, rho, model, size, with_loop=False).result(sizes, log)
    events = check_recombinations(recombinations)
    if events < 2:  # certain, and a ratio of two sweeps could round to just below 1
        return Probabilities.certain(sizes).result(sizes, log)
    event, condition = galled_arg(model, events), any_arg(model, sizes, events)
    return solve_given(event, condition, sizes, rho=rho, size=size).result(sizes, log)


def level_one(
    n: SampleSizes,
    rho: float,
    *,
    model: str = "big",
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that the ARG has level 1: it is galled, with at least one recombination.

    It is `galled` less the chance of no recombination, but keeps its digits where those two are
    close, at very small and very large ρ.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        model: "big", or "little", in which only a lineage ancestral at both loci recombines.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    model, size = check_choice("model", model, MODELS), check_population(size)
    return _any_number_of_loops(sizes, rho, model, size, with_loop=True).result(sizes, log)


def _any_number_of_loops(
    sizes: Sizes, rho: float, model: str, size: PopulationSize | None, *, with_loop: bool
) -> Probabilities:
    if model == "little" or size is not None:
        recursion = any_number_of_loops(sizes.largest, model, with_loop=with_loop)
        return solve_recursion(recursion, sizes, rho=rho, size=size)
    check_work(states=sizes.largest**2 // 2, memory=48 * sizes.largest, n=sizes.largest)
    from analytic._solver.tridiagonal import solve_galled

    return solve_galled(sizes, rho, with_loop=with_loop)
