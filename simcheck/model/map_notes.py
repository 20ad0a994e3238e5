"""Tell the user what was read from a recombination map, and whether its rate is believable."""

import math
from collections.abc import Iterator

from simcheck.model import species
from simcheck.model.rate_map import RateMap
from simcheck.model.scenario import Scenario
from simcheck.model.units import Units
from simcheck.support.text import number, visible

_BELIEVABLE = (0.05, 100.0)
"""The mean rates, in cM/Mb, beyond which a wrong unit is likelier than an unusual organism."""
_TIMES_THE_SPECIES = 5


def map_notes(scenario: Scenario, own: Units) -> Iterator[str]:
    """Give a line with the bases, the cM and the mean rate, and then any doubts about them."""
    if (cut := scenario.rate_map) is None:
        return
    name = f"rate_map {visible(cut.name)}"
    total = cut.mean_rate * cut.length
    if cut.reading.is_scaled:
        amount = f"rho={number(total)}, a mean of {number(cut.mean_rate, 3)} for each base"
    else:
        amount = f"{number(100 * total)} cM, a mean of {number(1e8 * cut.mean_rate, 3)} cM/Mb"
    region = f", region {visible(scenario.region)}" if scenario.region else ""
    is_whole = own.recombination_rate is not None or (
        cut.reading.is_scaled and math.isclose(scenario.rho, total)
    )
    use = "" if is_whole else "; rho is given, so only the map's shape counts"
    yield f"{name}{region}: read {cut.length:,.10g} bases and {amount}{use}"
    if cut.reading.notes:
        yield f"{name}: {'; '.join(cut.reading.notes)}"
    if own.recombination_rate is not None and (doubt := _doubt(cut, own)):
        yield f"{name}: {doubt}"


def _doubt(cut: RateMap, own: Units) -> str | None:
    """Judge the rate of the whole chromosome, since a region may well be hot or cold."""
    rate, (low, high), whose = 1e8 * cut.chromosome_rate, _BELIEVABLE, "for any organism"
    if cut.reading.is_scaled:
        if not own.recombination_rate:
            return None
        rate *= own.recombination_rate / cut.mean_rate
    organism = own.species
    if organism and (usual := 1e8 * species.rates(organism)["recombination_rate"]):
        low, high = usual / _TIMES_THE_SPECIES, usual * _TIMES_THE_SPECIES
        whose = f"for {organism}, which has {number(usual, 3)} in stdpopsim"
    if low <= rate <= high:
        return None
    unit = cut.reading.unit
    others = {"cM": "M for Morgans", "cM/Mb": "M/bp or rho/bp"} if rate < low else {}
    return (
        f"{number(rate, 3)} cM/Mb over the chromosome is very {'low' if rate < low else 'high'} "
        f"{whose}. It was read in {unit}: if that is wrong, give --map-units "
        + others.get(str(unit), "or --map-columns")
    )
