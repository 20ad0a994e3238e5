"""Write a scenario's history and gene conversion as options of `ms`, for a command's placeholders.

Ancient samples and conversion have placeholders of their own, since only some programs take them.
"""

import itertools
import math
import re
from collections.abc import Sequence

import demes

from simcheck.errors import InputError
from simcheck.model.scenario import Scenario

PLACEHOLDERS = {
    "ms_demography": ("growth", "demography", "samples", "ploidy"),
    "ms_ancient": (),
    "ms_conversion": ("gamma", "mean_tract"),
}
"""Each with the parameters that a command is told through it."""
_FEWEST_SITES = 100
"""A tract of `ms` is a whole number of sites. With this mean, that is within 1% of our model."""


def filled(scenario: Scenario, words: Sequence[str]) -> dict[str, str]:
    """Give the options for each of these placeholders that the words of a command have."""
    text, found = " ".join(words), dict.fromkeys(PLACEHOLDERS, "")
    if "{ms_demography}" in text:
        found |= {"ms_demography": options(scenario), "ms_ancient": _ancient_samples(scenario)}
        if found["ms_ancient"] and "{ms_ancient}" not in text:
            raise InputError(
                "ms takes samples only in the present: if the program takes scrm's -eI, write "
                "{ms_ancient} after {ms_demography}"
            )
    if "{ms_conversion}" in text and scenario.gamma:
        found["ms_conversion"] = _conversion(scenario, text)
    return found


def _conversion(scenario: Scenario, command: str) -> str:
    """`-c` takes the rate as a multiple of rho unless that is 0, and the mean tract in sites."""
    sites = re.search(r"(?<!\S)-r \S+ (\d+(?:\.\d*)?(?:e\+?\d+)?)(?!\S)", command)
    if sites is None:
        raise InputError("{ms_conversion} needs the number of sites, as in -r {rho} 1000000")
    tract = (scenario.mean_tract or 0) * float(sites[1])
    if tract < _FEWEST_SITES:
        raise InputError(
            f"a mean tract would be only {tract:g} of the {sites[1]} sites after -r: give enough "
            f"for {_FEWEST_SITES}"
        )
    return f"-c {scenario.gamma / (scenario.rho or 1)!r} {tract!r}"


def _ancient_samples(scenario: Scenario) -> str:
    """scrm's `-eI` for each time in the past at which samples are taken."""
    times = sorted({*scenario.ages.values()} - {0})
    return " ".join(
        f"-eI {time / 2!r} {' '.join(map(str, _sampled_at(scenario, time)))}" for time in times
    )


def _sampled_at(scenario: Scenario, time: float) -> list[int]:
    """The number of genomes that each deme gives at this time."""
    assert scenario.demography is not None
    assert scenario.samples is not None
    counts, ages = dict(scenario.samples.counts), scenario.ages
    return [
        counts[x.name] if ages.get(x.name) == time else 0 for x in scenario.demography.graph.demes
    ]


def options(scenario: Scenario) -> str:
    """The options for its growth or its Demes model; none for a population of constant size."""
    if scenario.demography is None or scenario.samples is None:
        # `ms` counts time in units of 4N generations, in each of which a size grows twice as much.
        return f"-G {2 * scenario.growth!r}" if scenario.growth else ""
    graph, ages = scenario.demography.graph, scenario.ages
    in_order = sorted((x.name for x in graph.demes if x.name in ages), key=ages.__getitem__)
    if in_order != list(ages):
        raise InputError(
            "ms prints its samples by age, and then in the order of the demes: name them as "
            + ", ".join(in_order)
        )
    if ages[in_order[0]] > 0:
        raise InputError(f"ms needs a sample in the present, and deme {in_order[0]} is extinct")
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
            samples=_sampled_at(scenario, 0),
        )
    except ValueError as error:
        raise InputError(f"{scenario.demography} cannot be written for ms: {error}") from None


def _resumes_growth(older: "demes.Epoch", younger: "demes.Epoch") -> bool:
    """A jump in size ends growth in `ms`, and `demes.to_ms` states a rate only where it changes."""
    a, b = (math.log(x.end_size / x.start_size) / x.time_span for x in (older, younger))
    return older.end_size != younger.start_size and a != 0 and math.isclose(a, b)
