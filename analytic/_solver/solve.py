"""Solve one of our own recursions for a set of sample sizes, after checking the work it needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from analytic._inputs import Sizes
from analytic._moves import Recursion
from analytic._population import PopulationSize
from analytic._solver.chains import ChainRecursion
from analytic._solver.limits import check_work
from analytic._solver.results import Probabilities
from analytic._solver.states import StateSpace
from analytic._solver.timeline import Steps, Timeline

AnyRecursion = Recursion | ChainRecursion

_PASSES = 4  # a state of a chain takes about as long as this many of a sweep


def solve_recursion(
    recursion: AnyRecursion,
    sizes: Sizes,
    *,
    theta: float = 0,
    rho: float = 0,
    size: PopulationSize | None = None,
) -> Probabilities:
    """Return the probability that the ARG follows a recursion's moves to the end."""
    timeline = Timeline(size, sizes.largest, theta + rho, recombinations=recursion.recombinations)
    states = _checked_work(recursion, sizes.largest, timeline)
    return timeline.solve(_solver(recursion, sizes, theta, rho, per_rho=False), states)


def solve_given(
    event: AnyRecursion,
    condition: AnyRecursion,
    sizes: Sizes,
    *,
    theta: float = 0,
    rho: float,
    size: PopulationSize | None = None,
) -> Probabilities:
    """Return the probability of `event` given `condition`, which it implies.

    Both have the same number of recombinations, so their factors of ρ cancel. These are left out,
    which makes ρ = 0 give the limit.
    """
    timeline = Timeline(size, sizes.largest, theta + rho, recombinations=event.recombinations)
    both = (event, condition)
    states = max(_checked_work(each, sizes.largest, timeline) for each in both)
    joint, whole = (_solver(each, sizes, theta, rho, per_rho=True) for each in both)

    def ratio(steps: Steps) -> Probabilities:
        return joint(steps).given(whole(steps))

    return timeline.solve(ratio, states)


def allowing(recursion: Recursion, missing: int, *, most_items: int) -> Recursion:
    """Let a recursion succeed with up to `missing` items that lack a mutation.

    If that covers the `most_items` that there can be, the costs are dropped, which saves states.
    """
    if missing < most_items:
        return replace(recursion, missing=missing)
    return replace(recursion, moves=[move._replace(cost=0) for move in recursion.moves])


def _checked_work(recursion: AnyRecursion, n: int, timeline: Timeline) -> int:
    """Refuse a solve that is past the limits. Otherwise give the states in one step in time."""
    if isinstance(recursion, Recursion):
        space = StateSpace(recursion, n)
        steps = timeline.planned_steps(space.most_tracked + recursion.recombinations)
        states, listed, memory = space.states, 0, space.memory(steps)
    else:
        steps = timeline.planned_steps(recursion.recombinations)
        states, listed, memory = recursion.states * _PASSES, recursion.states, 0
    causes = {"recombinations": recursion.recombinations, "missing": recursion.missing}
    check_work(states, memory, steps=steps, listed=listed, n=n, **causes)
    return states


def _solver(
    recursion: AnyRecursion, sizes: Sizes, theta: float, rho: float, *, per_rho: bool
) -> Callable[[Steps], Probabilities]:
    if isinstance(recursion, Recursion):
        from analytic._solver.arrays import build_tables
        from analytic._solver.levels import sweep_levels

        space = StateSpace(recursion, sizes.largest)
        tables = build_tables(space, theta, rho, per_rho=per_rho)
        return partial(sweep_levels, tables=tables, space=space, sizes=sizes)
    from analytic._solver.blocks import ChainSolver, Mean, recombination_rewards

    chain = recursion.build(sizes.values.tolist())
    rewards = [(recombination_rewards(chain), None)] if recursion.counts_recombinations else []
    return ChainSolver(chain, [Mean(chain.end_values, rewards)], theta, rho, per_rho=per_rho)
