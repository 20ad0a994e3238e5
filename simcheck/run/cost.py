"""How large a simulation will be, so that one that cannot finish is refused before it starts.

The figures are rough. They decide whether to run and how to cut the work into chunks, so
changing one can change which ARGs a seed gives, but never their distribution.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import analytic
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.support import values

MAX_EVENTS = 10**6
"""Expected recombination events in one ARG."""
MAX_MUTATIONS = 10**7
"""Expected mutations on one ARG."""
MAX_BYTES = 2 * 10**9
"""For one ARG and its sample sets."""
MAX_HOURS = 10.0
"""The default budget of one command, in core-hours."""


def rough(number: float) -> str:
    """A size for a message."""
    return f"about {number:.2g}" if math.isfinite(number) else "more than 1e+300"


def events_per_arg(scenario: Scenario) -> float:
    """The mean number of events in an ARG that is kept. Refuses ARGs too large to hold."""
    if scenario.recombinations is not None:
        return scenario.recombinations
    if scenario.model == "little":
        from simcheck.engines.msprime.pilot import pilot

        return pilot(scenario).events
    events = _expected_events(scenario)
    if events > MAX_EVENTS:
        raise InputError(
            f"rho={scenario.rho:g} is too large: the big ARG at n={scenario.n} has "
            f"{rough(events)} events, and the limit is {MAX_EVENTS:.0e} (model little is smaller)"
        )
    return events


def mutations_per_arg(scenario: Scenario, events: float) -> float:
    """The mean number of mutations on a big ARG. Refuses more than can be held."""
    return _mutations(scenario, 2 * (math.log(scenario.n) + 1 + events / max(1, scenario.rho)))


def _mutations(scenario: Scenario, length: float) -> float:
    mutations = scenario.theta / 2 * length
    if mutations > MAX_MUTATIONS:
        raise InputError(
            f"theta={scenario.theta:g} is too large to simulate: each ARG would carry "
            f"{rough(mutations)} mutations, and the limit is {MAX_MUTATIONS:.0e}"
            + (" (engine native estimates at any theta)" if scenario.model == "big" else "")
        )
    return mutations


def _of_big_arg(recursion: Callable[..., Any], scenario: Scenario, *more: Any) -> float:
    try:
        return float(recursion(scenario.n, scenario.rho + scenario.gamma, *more))
    except analytic.InputError as error:
        raise InputError(str(error)) from None


def _expected_events(scenario: Scenario) -> float:
    if scenario.rho > 690:
        return math.inf
    return _of_big_arg(analytic.mean_recombinations, scenario)


def share_kept(scenario: Scenario, engine: str) -> float:
    """The share of draws that meet the conditions. Refuses a condition that none would."""
    kept, most = 1.0, 1.0
    if scenario.model == "little":
        from simcheck.engines.msprime.pilot import pilot

        found = pilot(scenario)
        if found.kept:
            return found.kept / found.draws
        most = 1 / found.draws  # and the big ARG's chance is the only guide to how far below
    if engine == "msprime" and scenario.recombinations is not None:
        kept *= _of_big_arg(analytic.recombination_count, scenario, scenario.recombinations)
    if scenario.given_galled:
        kept *= _of_big_arg(analytic.galled, scenario, scenario.recombinations)
    if kept < 1e-300:
        raise InputError(
            f"{_condition(scenario)}: practically no draw would meet it{_hint(scenario, engine)}"
        )
    return min(kept, most)


def msprime_seconds(scenario: Scenario) -> float:
    """Core-seconds for each ARG kept."""
    if scenario.model == "little":
        return _little_seconds(scenario)
    events = events_per_arg(scenario)
    mutations = mutations_per_arg(scenario, events)
    draw = (1 + min(events, _expected_events(scenario))) * (5e-5 + 4e-6 * scenario.n)
    judge = 5e-4 + 1e-5 * (scenario.n + events) + 1e-6 * mutations
    return draw / share_kept(scenario, "msprime") + judge


def _little_seconds(scenario: Scenario) -> float:
    from simcheck.engines.msprime.pilot import pilot, tree_length

    length = tree_length(scenario)
    mutations = _mutations(scenario, length)
    # Loci that split and merge again add a term that is quadratic until every link is always cut.
    splits = (scenario.rho + scenario.gamma) * length / 2
    loci = scenario.loci if isinstance(scenario.loci, int) else math.inf
    events = min(splits * (1 + splits / 50), 10.0 * (scenario.n * loci) ** 2)
    if events > MAX_EVENTS:
        raise InputError(
            f"rho={scenario.rho:g} is too large for these loci: the little ARG at n={scenario.n} "
            f"has {rough(events)} events, and the limit is {MAX_EVENTS:.0e}"
        )
    found = pilot(scenario)
    nodes = 2 * scenario.n + 3 * found.events
    judge = 8e-4 + nodes * (5e-6 + 1e-7 * found.trees) + 1e-6 * mutations
    return (2e-4 + 3e-6 * nodes) / share_kept(scenario, "msprime") + judge


def native_seconds(scenario: Scenario) -> float:
    """Core-seconds to draw each ARG kept. Only `given_galled` is met by rejection."""
    return 3e-8 * (scenario.n + 2 * events_per_arg(scenario)) / share_kept(scenario, "native")


def bytes_per_arg(scenario: Scenario, sample_sets: bool) -> float:
    """The memory for one ARG, which is about the same in both engines. Refuses too much."""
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
    kept = share_kept(scenario, engine)
    if kept < 0.01:
        draws = rough(replicates / kept)
        cause = f"{_condition(scenario)}: {replicates} replicates need {draws} draws"
    raise InputError(
        f"{cause}; the run would take {rough(hours)} core-hours, and max-hours is {budget:g}"
        + _hint(scenario, engine)
    )


def _hint(scenario: Scenario, engine: str) -> str:
    if engine == "native" or scenario.model != "big":
        return ""
    return " (engine native is faster, and needs no rejection for a number of events)"


def _condition(scenario: Scenario) -> str:
    stated = ["given_galled"] if scenario.given_galled else []
    if scenario.recombinations is not None:
        stated.insert(0, f"recombinations={scenario.recombinations}")
    return (
        f"the condition {' and '.join(stated)} is too rare at n={scenario.n}, "
        f"rho={scenario.rho:g} to reach by rejection"
    )
