"""What msprime's draws and their checks cost.

Changing a figure can change which ARGs a seed gives, but never their distribution.
"""

import math

from simcheck.engines import limits
from simcheck.engines.msprime.needs import needs_full_arg
from simcheck.engines.protocol import Cost, Outlook, Task
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario


def cost(task: Task, outlook: Outlook) -> Cost:
    scenario = task.scenario
    seconds, events, kept = (_big if scenario.model == "big" else _little)(scenario, outlook)
    chunk_size = limits.power_of_two(2 / seconds, 2048)  # long enough to pay for its simulators
    draw_seconds = 0.8 * seconds
    if task.measure is not None:
        limits.bytes_per_arg(task, events)
        if task.measure.kind == "share":  # each event is judged in turn
            seconds *= 1 + events / 20
    draw = "full ARG" if needs_full_arg(task) else "local trees"
    return Cost(seconds, chunk_size, kept, draw=draw, draw_seconds=draw_seconds)


def _big(scenario: Scenario, outlook: Outlook) -> tuple[float, float, float]:
    """The seconds and the events for each ARG kept, and the share kept."""
    events = limits.big_arg_events(scenario, outlook)
    mutations = limits.mutations(scenario, limits.big_arg_length(scenario, events))
    draw = (1 + min(events, outlook.mean_events())) * (5e-5 + 4e-6 * scenario.n)
    if scenario.growth or scenario.demography:  # each later piece needs a simulator of its own
        draw += 1e-3 * min(events, outlook.mean_events())
    judge = 5e-4 + 1e-5 * (scenario.n + events) + 1e-6 * mutations
    kept = _big_arg_kept(scenario, outlook)
    return draw / kept + judge, events, kept


def _little(scenario: Scenario, outlook: Outlook) -> tuple[float, float, float]:
    from simcheck.engines.msprime.pilot import pilot, tree_length

    length = tree_length(scenario)
    mutations = limits.mutations(scenario, length)
    _refuse_too_many_events(scenario, length)
    found = pilot(scenario)
    nodes = 2 * scenario.n + 3 * found.events
    judge = 8e-4 + nodes * (5e-6 + 1e-7 * found.trees) + 1e-6 * mutations
    if found.kept:
        kept = found.kept / found.draws
    else:  # the big ARG's chance is the only guide to how much rarer it is
        kept = min(_big_arg_kept(scenario, outlook), 1 / found.draws)
    events = found.events if scenario.recombinations is None else scenario.recombinations
    return (2e-4 + 3e-6 * nodes) / kept + judge, events, kept


def _refuse_too_many_events(scenario: Scenario, tree_length: float) -> None:
    # Loci that split and merge again add a term that is quadratic until every link is always cut.
    splits = (scenario.rho + scenario.gamma) * tree_length / 2
    loci = scenario.loci if isinstance(scenario.loci, int) else math.inf
    events = min(splits * (1 + splits / 50), 10.0 * (scenario.n * loci) ** 2)
    if events > limits.MAX_EVENTS:
        raise InputError(
            f"rho={scenario.rho:g} is too large for these loci: the little ARG at n={scenario.n} "
            f"has {limits.rough(events)} events, and the limit is {limits.MAX_EVENTS:.0e}"
        )


def _big_arg_kept(scenario: Scenario, outlook: Outlook) -> float:
    kept = 1.0 if scenario.recombinations is None else outlook.chance_of_count()
    if scenario.given_galled:
        kept *= outlook.chance_galled()
    return limits.reachable(scenario, kept)
