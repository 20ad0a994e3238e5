"""How large a simulation will be, so that one that cannot finish is refused before it starts.

The figures are rough. They decide whether to run and how to cut the work, never a result.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import analytic
from simcheck import values
from simcheck.errors import InputError
from simcheck.scenario import Scenario

MAX_EVENTS = 10**6
"""Expected recombination events in one ARG."""
MAX_MUTATIONS = 10**7
"""Expected mutations on one ARG."""
MAX_BYTES = 2 * 10**9
"""The arrays of one worker of the compiled engine."""
MAX_HOURS = 10.0
"""The default budget of one command, in core-hours."""

_TRY_NATIVE = " (engine native is faster, and needs no rejection for a number of events)"


def rough(number: float) -> str:
    """A size for a message."""
    return f"about {number:.2g}" if math.isfinite(number) else "more than 1e+300"


def expected_events(n: int, rho: float) -> float:
    """The mean number of events in a big ARG.

    On the way from k lineages to k - 1 it is e(k) = rho / (k - 1) * (1 + e(k + 1)).
    """
    if rho > 700:
        return math.inf
    total = on_the_way = 0.0
    for lineages in range(n + int(3 * rho) + 50, 1, -1):
        on_the_way = rho / (lineages - 1) * (1 + on_the_way)
        if lineages <= n:
            total += on_the_way
    return total


def events_per_arg(scenario: Scenario) -> float:
    """The mean number of events in an ARG that is kept. Refuses ARGs too large to hold."""
    if scenario.recombinations is not None:
        return scenario.recombinations
    events = expected_events(scenario.n, scenario.rho)
    if events > MAX_EVENTS:
        raise InputError(
            f"rho={scenario.rho:g} is too large: the big ARG at n={scenario.n} has "
            f"{rough(events)} events, and the limit is {MAX_EVENTS:.0e}"
        )
    return events


def mutations_per_arg(scenario: Scenario, events: float) -> float:
    """The mean number of mutations on an ARG. Refuses more than can be held."""
    half_length = math.log(scenario.n) + 1 + events / max(1, scenario.rho)
    mutations = scenario.theta * half_length
    if mutations > MAX_MUTATIONS:
        raise InputError(
            f"theta={scenario.theta:g} is too large to simulate: each ARG would carry "
            f"{rough(mutations)} mutations, and the limit is {MAX_MUTATIONS:.0e}"
        )
    return mutations


def share_with_count(scenario: Scenario) -> float:
    """The share of draws that have the number of events asked for."""
    if scenario.recombinations is None:
        return 1.0
    try:
        return float(
            analytic.recombination_count(scenario.n, scenario.rho, scenario.recombinations)
        )
    except analytic.InputError as error:
        raise InputError(str(error)) from None


def share_galled(scenario: Scenario) -> float:
    """The share of the ARGs with the right number of events that are kept for being galled."""
    if not scenario.given_galled:
        return 1.0
    try:
        return float(analytic.galled(scenario.n, scenario.rho, scenario.recombinations))
    except analytic.InputError as error:
        raise InputError(str(error)) from None


def msprime_seconds(scenario: Scenario) -> float:
    """Core-seconds for each ARG kept."""
    events = events_per_arg(scenario)
    mutations = mutations_per_arg(scenario, events)
    kept = share_with_count(scenario) * share_galled(scenario)
    if kept < 1e-300:
        raise InputError(f"{_condition(scenario)}: practically no draw would meet it{_TRY_NATIVE}")
    pieces = 1 + min(events, expected_events(scenario.n, scenario.rho))
    draw = pieces * (5e-5 + 4e-6 * scenario.n)
    return draw / kept + 5e-4 + 1e-5 * (scenario.n + events) + 1e-6 * mutations


def native_seconds(scenario: Scenario) -> float:
    """Core-seconds to draw each ARG kept. Only `given_galled` is met by rejection."""
    kept = share_galled(scenario)
    if kept < 1e-300:
        raise InputError(f"{_condition(scenario)}: practically no draw would meet it")
    return 3e-8 * (scenario.n + 2 * events_per_arg(scenario)) / kept


def native_bytes(scenario: Scenario, sample_sets: bool) -> float:
    """The memory for one ARG in the compiled engine. Refuses too much."""
    nodes = 2 * scenario.n + 3 * events_per_arg(scenario)
    table = 8 * ((scenario.recombinations or 0) + 1) * nodes / 2
    needed = nodes * (80 + sample_sets * 3 * scenario.n / 8) + table
    if needed > MAX_BYTES:
        raise InputError(
            f"an ARG with n={scenario.n} and {rough(events_per_arg(scenario))} events needs "
            f"{rough(needed / 1e9)} GB, and the limit is {MAX_BYTES / 1e9:g} GB"
        )
    return needed


class Work(NamedTuple):
    scenario: Scenario
    engine: str
    replicates: int
    seconds_each: float

    @property
    def seconds(self) -> float:
        return self.replicates * self.seconds_each


def refuse_if_too_long(work: Sequence[Work], max_hours: object) -> None:
    """Refuse work that is over the budget, naming the cause of its largest part."""
    budget = values.POSITIVE("max-hours", max_hours)
    hours = sum(part.seconds for part in work) / 3600
    if hours <= budget:
        return
    scenario, engine, replicates, _ = max(work, key=lambda part: part.seconds)
    cause = f"replicates={replicates} at n={scenario.n}, rho={scenario.rho:g} is too much work"
    kept = share_galled(scenario) * (share_with_count(scenario) if engine == "msprime" else 1)
    if kept < 0.01:
        draws = rough(replicates / kept)
        cause = f"{_condition(scenario)}: {replicates} replicates need {draws} draws"
    raise InputError(
        f"{cause}; the run would take {rough(hours)} core-hours, and max-hours is {budget:g}"
        + (_TRY_NATIVE if engine == "msprime" else "")
    )


def _condition(scenario: Scenario) -> str:
    stated = ["given_galled"] if scenario.given_galled else []
    if scenario.recombinations is not None:
        stated.insert(0, f"recombinations={scenario.recombinations}")
    return (
        f"the condition {' and '.join(stated)} is too rare at n={scenario.n}, "
        f"rho={scenario.rho:g} to reach by rejection"
    )
