"""How large msprime's ARGs are, and so how many make a stream. This is frozen: see `streams`.

The figures for the little ARG are fitted to msprime's draws, for n from 10 to 10,000 and rho up to
4,000. A few trees without recombination set the scale of time, so that they serve any demography.
"""

import math
from typing import NamedTuple

from simcheck.engines import limits
from simcheck.engines.streams import power_of_two
from simcheck.engines.task import Outlook
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario

_BYTES_PER_EDGE = 400
BYTES_PER_MUTATION = 600
"""The memory at its peak, when msprime and tskit hold several copies of the tables."""
_MOST_PILOT_EVENTS = 20_000


class Size(NamedTuple):
    """The mean size of an ARG that meets the scenario's conditions."""

    events: float
    mutations: float
    kept: float
    """The share of draws that meet the conditions."""
    drawing: float
    """The effort to draw it, with the draws that are rejected."""
    reading: float
    """The effort to go through it once."""
    stream_length: int


class Shape(NamedTuple):
    """The mean size of one little ARG, before any condition is applied."""

    events: float
    trees: float
    edges: float
    steps: float
    """The recombinations and migrations that msprime has to simulate."""


def size_of(scenario: Scenario, outlook: Outlook, full: bool) -> Size:
    """Raise `InputError` if the ARGs are too large or too rare to draw."""
    return _big(scenario, outlook) if scenario.model == "big" else _little(scenario, outlook, full)


def _big(scenario: Scenario, outlook: Outlook) -> Size:
    events = limits.big_arg_events(scenario, outlook)
    mutations = limits.mutations(scenario, limits.big_arg_length(scenario, events))
    draw = (1 + min(events, outlook.mean_events())) * (5e-5 + 4e-6 * scenario.n)
    if scenario.growth or scenario.demography:  # each later piece needs a simulator of its own
        draw += 1e-3 * min(events, outlook.mean_events())
    reading = 5e-4 + 1e-5 * (scenario.n + events) + 1e-6 * mutations
    kept = _big_arg_kept(scenario, outlook)
    length = power_of_two(2 / (draw / kept + reading), 2048)  # enough to pay for its simulators
    return Size(events, mutations, kept, draw / kept, reading, length)


def _little(scenario: Scenario, outlook: Outlook, full: bool) -> Size:
    from simcheck.engines.msprime.pilot import mean_tree

    mutations = limits.mutations(scenario, mean_tree(scenario).length)
    events, trees, edges, steps = little_arg_shape(scenario, full)
    if full and events > limits.MAX_EVENTS:
        raise InputError(
            f"rho={scenario.rho:g} is too large for these loci: the little ARG at n={scenario.n} "
            f"has {limits.rough(events)} events, and the limit is {limits.MAX_EVENTS:.0e} where "
            "the full ARG is drawn"
        )
    limits.memory(scenario, events, _BYTES_PER_EDGE * edges + BYTES_PER_MUTATION * mutations)
    kept = _little_arg_kept(scenario, outlook, events)
    if scenario.is_sequential:  # see `little._sequential_model`
        ancestry = (
            3e-4 + 1e-5 * steps + 8e-7 * edges + 2e-8 * min(scenario.n, 4 * scenario.rho) ** 2
        )
    else:  # lineages outgrow the cache
        ancestry = 3e-4 + 1.2e-6 * (1 + math.log10(1 + events / 50_000)) * steps + 8e-7 * edges
    drawing = ancestry / kept + 4e-4 + 4e-7 * edges + 1.6e-6 * mutations
    # In a full ARG each breakpoint changes a path whose length grows with the events.
    reading = 2.5e-4 + (2e-7 * edges + 1.5e-9 * trees * events if full else 4e-7 * edges)
    length = power_of_two(0.5 / (drawing + reading), 2048)
    return Size(events, mutations, kept, drawing, reading, length)


def little_arg_shape(scenario: Scenario, full: bool) -> Shape:
    from simcheck.engines.msprime.pilot import mean_tree

    n, rho, gamma, tree = scenario.n, scenario.rho, scenario.gamma, mean_tree(scenario)
    loci = scenario.loci if isinstance(scenario.loci, int) else math.inf
    breakpoints = (rho + 2 * gamma) * tree.length / 2
    # Stretches that part and coalesce again trap material between them, which can recombine too.
    parting = min(rho + gamma * (scenario.mean_tract or 0), 1e100) * tree.height / 2
    events = (rho + gamma) * tree.length / 2 + 0.13 * parting**1.75
    if scenario.is_sequential:
        events = breakpoints
    if events > 0 and loci < math.inf:  # once every link is always cut, rho adds no more
        events = (events**-0.5 + (n * loci**2) ** -0.5) ** -2
    if full:
        stretches = math.log(2 + min((rho + gamma) * tree.height / 2, loci))
        edges = 2 * n + 2.1 * events * stretches * (2 if gamma > rho else 1)
    else:
        edges = 2 * n + min(3 * breakpoints, 2 * n * loci)
    # Like recombinations, migrations come in proportion to the time that all lineages last.
    migrations = tree.migrations * (1 + min(parting, 10 * loci) / 20)
    return Shape(events, 1 + min(breakpoints, loci - 1), edges, events + migrations)


def _little_arg_kept(scenario: Scenario, outlook: Outlook, events: float) -> float:
    """Estimate the share of little ARGs that meet the conditions, from trial draws if possible."""
    from simcheck.engines.msprime.pilot import Pilot, pilot

    if scenario.recombinations is None and not scenario.given_galled:
        return 1.0
    found = pilot(scenario) if events <= _MOST_PILOT_EVENTS else Pilot(kept=0, draws=1)
    if found.kept:
        return found.kept / found.draws
    # The big ARG's chance is the only guide to how much rarer it is.
    return min(_big_arg_kept(scenario, outlook), 1 / found.draws)


def _big_arg_kept(scenario: Scenario, outlook: Outlook) -> float:
    """Give the share of big ARGs that meet the conditions, from theory."""
    kept = 1.0 if scenario.recombinations is None else outlook.chance_of_count()
    if scenario.given_galled:
        kept *= outlook.chance_galled()
    return limits.reachable(scenario, kept)
