"""The shape of the big ARG, mutations aside: how many recombinations, and whether it is galled."""

from analytic._inputs import (
    SampleSizes,
    Sizes,
    check_recombinations,
    check_rho,
    check_sizes,
    check_switch,
)
from analytic._moves import Event, Free, Move, Recursion
from analytic._solver.limits import check_work
from analytic._solver.results import Probabilities, Probability
from analytic._solver.solve import solve, solve_given

_LOOP = "open loop"

PLAIN_MERGER = Move(Event.MERGER, (Free.PLAIN, Free.PLAIN), (Free.PLAIN,))

ANY_ARG_MOVES = (
    PLAIN_MERGER,
    Move(Event.SPLIT, (Free.PLAIN,), (Free.PLAIN, Free.PLAIN)),
)

GALLED_MOVES = (
    PLAIN_MERGER,
    Move(Event.SPLIT, (Free.PLAIN,), (_LOOP,)),
    Move(Event.MERGER, (_LOOP, Free.PLAIN), (_LOOP,)),  # on the left side
    Move(Event.MERGER, (_LOOP, Free.PLAIN), (_LOOP,)),  # on the right side
    Move(Event.MERGER, (_LOOP,), (Free.PLAIN,)),
)


def recombination_count(
    n: SampleSizes, rho: float, recombinations: int, *, log: bool = False
) -> Probability:
    """P(the big ARG has exactly `recombinations` events before one lineage is left).

    With m lineages, the next event is a split with probability ρ / (m - 1 + ρ).

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: Each lineage splits at rate ρ/2 in coalescent units, whatever material it carries.
        recombinations: The number of events, at least 0.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    recursion = Recursion(ANY_ARG_MOVES, check_recombinations(recombinations))
    return solve(recursion, sizes, rho=rho).result(sizes, log)


def galled(
    n: SampleSizes, rho: float, recombinations: int | None = None, *, log: bool = False
) -> Probability:
    """P(no two recombination loops of the big ARG share a node).

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        rho: Each lineage splits at rate ρ/2 in coalescent units, whatever material it carries.
        recombinations: Condition on exactly this many events; ρ = 0 then gives the limit. With
            None, every number of events is included, without truncation.
        log: Return the natural logarithm.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    if recombinations is None:
        return _any_number_of_loops(sizes, rho, with_loop=False).result(sizes, log)
    events = check_recombinations(recombinations)
    if events < 2:  # certain, and a ratio of two sweeps could round to just below 1
        return Probabilities.certain(sizes).result(sizes, log)
    event, condition = Recursion(GALLED_MOVES, events), Recursion(ANY_ARG_MOVES, events)
    return solve_given(event, condition, sizes, rho=rho).result(sizes, log)


def level_one(n: SampleSizes, rho: float, *, log: bool = False) -> Probability:
    """P(the big ARG is galled and has at least one event).

    It is `galled` less the chance of no event, but keeps its digits where those two are close, at
    very small and very large ρ. The arguments are those of `galled`.
    """
    sizes, rho, log = check_sizes(n), check_rho(rho), check_switch("log", log)
    return _any_number_of_loops(sizes, rho, with_loop=True).result(sizes, log)


def _any_number_of_loops(sizes: Sizes, rho: float, *, with_loop: bool) -> Probabilities:
    check_work(states=sizes.largest**2 // 2, memory=48 * sizes.largest, n=sizes.largest)
    from analytic._solver.tridiagonal import solve_galled

    return solve_galled(sizes, rho, with_loop=with_loop)
