"""How large two-locus ARGs are, and so how many make a stream. This is frozen: see `streams`."""

import dataclasses
from typing import NamedTuple

from simcheck.engines import limits
from simcheck.engines.methods import LARGEST_BATCH
from simcheck.engines.streams import Streams, power_of_two
from simcheck.engines.task import Outlook, Task
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import CONSTANT, size_history

_SWARM_BYTES = 2 * 10**8


class Size(NamedTuple):
    """The mean effort to draw an ARG that is kept, its recombinations, and its length of edges."""

    drawing: float
    events: float
    length: float
    kept: float
    """The share of draws that meet the conditions."""


def size_of(task: Task, outlook: Outlook) -> Size:
    """Find it from theory for the big ARG at a constant size, and else from a few trial draws."""
    scenario = task.scenario
    if (scenario.model == "big" or scenario.has_no_events) and size_history(scenario) == CONSTANT:
        events = limits.big_arg_events(scenario, outlook)
        kept = limits.reachable(scenario, outlook.chance_galled() if scenario.given_galled else 1)
        drawing = 3e-8 * (scenario.n + 2 * events) / kept
        return Size(drawing, events, limits.big_arg_length(scenario, events), kept)
    from simcheck.engines.native.pilot import pilot

    limits.bytes_per_arg(task, scenario.recombinations or 0)  # before the pilot tries to hold one
    found = pilot(dataclasses.replace(scenario, theta=0.0))
    samples = scenario.n * found.draws
    drawing = 1e-8 * samples + 2.5e-8 * (found.nodes - samples)
    return Size(drawing, found.events, found.length, 1 / found.draws)


def particle_effort(scenario: Scenario) -> float:
    return (2e-7 + 4e-9 * scenario.n) * (scenario.n + 2 * (scenario.recombinations or 0))


def streams(task: Task, outlook: Outlook, has_own_code: bool) -> Streams:
    scenario, size = task.scenario, size_of(task, outlook)
    length = power_of_two(0.05 / size.drawing, 2**17)
    if not has_own_code:
        effort = size.drawing + 1e-3 + 1e-6 * (scenario.n + scenario.theta * size.length)
        return Streams(length, power_of_two(4 / effort, length))
    fitting = _SWARM_BYTES // (80 * (scenario.n + (scenario.recombinations or 0)))
    particles = 0.1 / (size.drawing + particle_effort(scenario))
    return Streams(length, particles=particles, largest_batch=min(LARGEST_BATCH, fitting))
