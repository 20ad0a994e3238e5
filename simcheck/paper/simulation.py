"""Simulate many targets together, averages over ρ among them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcheck.engines.matching import sampler_of
from simcheck.engines.methods import COUNT, PARTICLE, Method
from simcheck.paper.targets import Target
from simcheck.quantities.points import Point
from simcheck.run import jobs
from simcheck.run.jobs import Job
from simcheck.run.runner import Runner
from simcheck.run.state import JobState
from simcheck.stats.binomial import Count
from simcheck.stats.evidence import Evidence

RARE = 0.002
"""Below this probability the particle method takes over from counting."""
_PRIOR_NODES = 8


class _Way(NamedTuple):
    engine: str
    method: Method
    cost: float
    """How much of a budget one replicate uses, where an ARG counted by the native engine uses 1."""
    fewest: int

    def replicates(self, budget: float) -> int:
        return max(self.fewest, round(budget / self.cost))


_PARTICLES = _Way("native", PARTICLE, cost=2, fewest=1000)
_COUNTING = _Way("native", COUNT, cost=1, fewest=100)
_SLOW_COUNTING = _Way("msprime", COUNT, cost=50, fewest=20)
_DRAWING_RHO = _Way("native", COUNT, cost=0.2, fewest=2000)  # few of these ARGs are kept


@dataclass(frozen=True)
class Simulated:
    evidence: Evidence
    replicates: int
    engine: str
    method: str


def simulate(
    budgets: Mapping[Target, float], exact: Mapping[Target, float], runner: Runner, seed: int
) -> dict[Target, Simulated]:
    """Simulate each target with its budget, in counted ARGs.

    `exact` only chooses between two unbiased methods.
    """
    averages = {t: budget for t, budget in budgets.items() if "average" in t.given}
    plans = {
        target: _jobs_at_nodes(target, "galled", counts, seed)
        for target, counts in _draws_of_rho(averages, runner, seed).items()
    }
    for target, budget in budgets.items():
        if target not in averages:
            plans[target] = {0: _job(target.point, budget, exact.get(target, 1) < RARE, seed)}
    found = _run(plans, runner)
    return {target: _pooled(list(found[target].values())) for target in budgets}


def prior_nodes(rho_max: float) -> tuple[list[float], list[float]]:
    """Values of ρ and their chances, which stand for the uniform prior by Gauss-Legendre's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(_PRIOR_NODES)
    return (rho_max * (nodes + 1) / 2).tolist(), (weights / weights.sum()).tolist()


def _draws_of_rho(
    budgets: Mapping[Target, float], runner: Runner, seed: int
) -> dict[Target, dict[int, int]]:
    """How many ARGs of each average have their ρ at each node.

    For "ratio" ρ comes from the prior. For "parts" it comes from the posterior, by rejection: draw
    ρ and an ARG, and keep ρ if that ARG has the right number of events. Either way the draws are
    independent, so the number of galled ARGs over all nodes is binomial.
    """
    draws = {}
    for target, budget in budgets.items():
        given = target.given
        random = np.random.default_rng([seed, given["n"], given["recombinations"]])
        total = (_DRAWING_RHO if given["average"] == "parts" else _COUNTING).replicates(budget)
        counts = random.multinomial(total, prior_nodes(given["rho"])[1])
        draws[target] = dict(enumerate(counts.tolist()))
    trials = {
        target: _jobs_at_nodes(target, "recombination-count", counts, seed)
        for target, counts in draws.items()
        if target.given["average"] == "parts"
    }
    for target, states in _run(trials, runner).items():
        draws[target] = {node: _successes(state) for node, state in states.items()}
    return draws


def _jobs_at_nodes(
    average: Target, quantity: str, counts: Mapping[int, int], seed: int
) -> dict[int, Job]:
    rhos, _ = prior_nodes(average.given["rho"])
    asked = Target(quantity, average.items)
    return {
        node: jobs.plan(
            asked.at(rho=rhos[node]).point,
            engine=_COUNTING.engine,
            method=_COUNTING.method.name,
            replicates=count,
            seed=seed,
        )
        for node, count in counts.items()
        if count
    }


def _job(point: Point, budget: float, rare: bool, seed: int) -> Job:
    ways = (_PARTICLES, _COUNTING, _SLOW_COUNTING) if rare else (_COUNTING, _SLOW_COUNTING)
    way = next(way for way in ways if sampler_of(way.engine, point.task(way.method)))
    return jobs.plan(
        point,
        engine=way.engine,
        method=way.method.name,
        replicates=way.replicates(budget),
        seed=seed,
    )


def _run(
    plans: Mapping[Target, Mapping[int, Job]], runner: Runner
) -> dict[Target, dict[int, JobState]]:
    states = iter(runner.run([job for plan in plans.values() for job in plan.values()]))
    return {target: {node: next(states) for node in plan} for target, plan in plans.items()}


def _successes(state: JobState) -> int:
    return int(state.tally.sums[1, 0])


def _pooled(states: list[JobState]) -> Simulated:
    job, replicates = states[0].job, sum(state.replicates for state in states)
    counted = not job.method.integrates
    evidence = Count(sum(map(_successes, states)), replicates) if counted else states[0].evidence
    return Simulated(evidence, replicates, job.sampler.name, job.method.name)
