"""Write a scenario's population history as the options of `ms`, for `{ms_demography}`."""

import itertools
import math

import demes

from simcheck.errors import InputError
from simcheck.model.scenario import Scenario

NAME = "ms_demography"
PARAMETERS = ("growth", "demography", "samples", "ploidy")
"""The parameters that a command is told through it."""


def options(scenario: Scenario) -> str:
    """The options for its growth or its Demes model; none for a population of constant size."""
    if scenario.demography is None or scenario.samples is None:
        # `ms` counts time in units of 4N generations, in each of which a size grows twice as much.
        return f"-G {2 * scenario.growth!r}" if scenario.growth else ""
    graph, counts = scenario.demography.graph, dict(scenario.samples.counts)
    in_order = [deme.name for deme in graph.demes if deme.name in counts]
    if in_order != list(counts):
        listed = ", ".join(in_order)
        raise InputError(f"ms prints its samples in the order of the demes: name them as {listed}")
    if ancient := [name for name in counts if graph[name].end_time > 0]:
        raise InputError(f"ms takes samples only in the present, and deme {ancient[0]} is extinct")
    for deme in graph.demes:
        if any(_resumes_growth(*pair) for pair in itertools.pairwise(deme.epochs)):
            raise InputError(
                f"deme {deme.name} grows at one rate across a jump, which ms would miss"
            )
    model, to_diploids = graph.asdict(), scenario.ploidy / 2
    for epoch in (epoch for deme in model["demes"] for epoch in deme["epochs"]):
        epoch["start_size"] *= to_diploids
        epoch["end_size"] *= to_diploids
    try:
        return demes.to_ms(
            demes.Graph.fromdict(model),
            N0=scenario.demography.reference_size * to_diploids,
            samples=[counts.get(deme.name, 0) for deme in graph.demes],
        )
    except ValueError as error:
        raise InputError(f"{scenario.demography} cannot be written for ms: {error}") from None


def _resumes_growth(older: "demes.Epoch", younger: "demes.Epoch") -> bool:
    """A jump in size ends growth in `ms`, and `demes.to_ms` states a rate only where it changes."""
    a, b = (math.log(x.end_size / x.start_size) / x.time_span for x in (older, younger))
    return older.end_size != younger.start_size and a != 0 and math.isclose(a, b)
