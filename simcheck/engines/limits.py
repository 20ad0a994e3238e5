"""Refuse, with `InputError`, work that no engine could hold in memory or finish."""

import math

from simcheck.engines.task import ENDS_THETA, Outlook, Task
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario

MAX_EVENTS = 10**6
"""The most recombinations that one ARG may be expected to have."""
MAX_MUTATIONS = 10**7
"""The most mutations that one ARG may be expected to have."""
MAX_BYTES = 2 * 10**9
"""The most memory that one ARG and its sample sets may take."""
_BYTES_PER_CALL = 20


def rough(number: float) -> str:
    """Write a large number roughly, for a message."""
    return f"about {number:.2g}" if math.isfinite(number) else "more than 1e+300"


def big_arg_events(scenario: Scenario, outlook: Outlook) -> float:
    """Give the mean number of recombinations in a big ARG that is kept, and refuse too many."""
    if scenario.recombinations is not None:
        return scenario.recombinations
    events = outlook.mean_events()
    if events > MAX_EVENTS:
        raise InputError(
            f"rho={scenario.rho:g} is too large: the big ARG at n={scenario.n} has "
            f"{rough(events)} events, and the limit is {MAX_EVENTS:.0e} (model little is smaller)"
        )
    return events


def big_arg_length(scenario: Scenario, events: float) -> float:
    """Approximate the total length of a big ARG's edges, in coalescent units."""
    return 2 * (math.log(scenario.n) + 1 + events / max(1, scenario.rho))


def mutations(scenario: Scenario, length: float) -> float:
    """Give the mean number of mutations on edges of this total length, and refuse too many."""
    mean = scenario.theta / 2 * length
    if mean > MAX_MUTATIONS:
        raise InputError(
            f"theta={scenario.theta:g} is too large to simulate: each ARG would carry "
            f"{rough(mean)} mutations, and the limit is {MAX_MUTATIONS:.0e}"
        )
    return mean


def bytes_per_arg(task: Task, events: float) -> float:
    """Forecast the memory for an ARG with this many recombinations, and refuse too much."""
    scenario = task.scenario
    nodes = 2 * scenario.n + 3 * events
    needed = 80 * nodes + 8 * ((scenario.recombinations or 0) + 1) * nodes / 2
    if task.measure.reads_sample_sets:
        needed += nodes * 3 * scenario.n / 8
    return memory(scenario, events, needed)


def memory(scenario: Scenario, events: float, needed: float) -> float:
    """Refuse an ARG for which the bytes `needed` are too many. Otherwise give them back."""
    if needed > MAX_BYTES:
        raise InputError(
            f"an ARG with n={scenario.n}, theta={scenario.theta:g} and {rough(events)} events is "
            f"too large: it needs {rough(needed / 1e9)} GB, and the limit is {MAX_BYTES / 1e9:g} GB"
        )
    return needed


def observing_seconds(task: Task) -> float:
    """Forecast the time to make one ARG's imperfect calls, and to put them on its trees.

    It is 0 for perfect data. Calls that would not fit in memory are refused.
    """
    if not task.question.flaws:
        return 0.0
    scenario = task.scenario
    theta = ENDS_THETA if task.sees_ends else scenario.theta
    sites = min(theta * (math.log(scenario.n) + 0.6), task.question.finite_sites or math.inf)
    if (needed := _BYTES_PER_CALL * scenario.n * sites) > MAX_BYTES:
        raise InputError(
            f"{min(task.question.flaws)} needs every call at once, which at n={scenario.n} and "
            f"theta={theta:g} is {rough(needed / 1e9)} GB, and the limit is {MAX_BYTES / 1e9:g} GB"
        )
    return 1e-3 + 3e-8 * scenario.n * sites


def reachable(scenario: Scenario, kept: float) -> float:
    """Refuse conditions that practically no draw meets. Otherwise give back the share `kept`."""
    if kept < 1e-300:
        raise InputError(f"{too_rare(scenario)}: practically no draw would meet it")
    return kept


def too_rare(scenario: Scenario) -> str:
    """Start the message that refuses a scenario's conditions as too rare."""
    stated = ["given_galled"] if scenario.given_galled else []
    if scenario.recombinations is not None:
        stated.insert(0, f"recombinations={scenario.recombinations}")
    return (
        f"the condition {' and '.join(stated)} is too rare at n={scenario.n}, "
        f"rho={scenario.rho:g} to reach by rejection"
    )
