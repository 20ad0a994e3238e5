"""Rates in users' own units, and presets, turned into theta and rho."""

import math
from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from simcheck.errors import InputError
from simcheck.model import species
from simcheck.model.scenario import PLOIDY
from simcheck.support.text import visible


class Preset(NamedTuple):
    theta: float
    rho: float
    length: float
    """The number of bases that `theta` and `rho` are for."""
    source: str


_QUOTED = "as quoted by Hayman, Ignatieva and Hein"
PRESETS = {
    "sars-cov-2": Preset(
        100,
        0.1,
        29_903,
        "One genome. Rounded, from Ne = 50, 7.5 days a generation (Li et al. 2020), and 1e-3 "
        "mutations (Duchene et al. 2020) and 2e-6 recombinations (Müller et al. 2021) a site a "
        f"year, {_QUOTED}. The length is that of the reference genome NC_045512.2.",
    ),
    "drosophila": Preset(8, 21, 1000, f"D. melanogaster. Chan et al. 2012, {_QUOTED}."),
    "human": Preset(0.1, 0.1, 1000, f"Kelleher et al. 2019, {_QUOTED}."),
}

_RATES = {"mutation_rate": "theta", "recombination_rate": "rho", "conversion_rate": "gamma"}
STANDS_FOR = _RATES | {"tract_length": "mean_tract"}
"""The scaled parameter that each parameter in a user's own units is turned into."""


@dataclass(frozen=True, slots=True)
class Units:
    """What a scenario's scaled rates were worked out from, if anything."""

    preset: str | None = None
    species: str | None = None
    Ne: float | None = None
    ploidy: int | None = None
    length: float | None = None
    mutation_rate: float | None = None
    recombination_rate: float | None = None
    conversion_rate: float | None = None
    tract_length: float | None = None
    names: tuple[str, ...] = ()
    """The fields above that are set: those that the user gave, then those that they imply."""

    @property
    def shown(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.names}


NAMES = tuple(field.name for field in fields(Units) if field.name != "names")


def convert(given: dict[str, Any], taken: Collection[str]) -> tuple[dict[str, Any], Units]:
    """Turn `given` into scaled parameters, and a record of the user's units that they came from.

    A rate x per base and generation becomes 2 * ploidy * Ne * length * x. A preset or a species
    gives only the rates that are in `taken`.
    """
    if given.keys() & {"rate_map", "region"}:
        given = _with_map(given)
    if "species" in given:
        given = _with_species(given, taken)
    units = {name: given[name] for name in NAMES if name in given}
    scaled = {name: value for name, value in given.items() if name not in units}
    if "demography" in given:  # its times are in generations, so the ploidy always matters
        if "Ne" in units:
            raise InputError("give Ne or demography, not both: the file has the population sizes")
        scaled["ploidy"] = units.pop("ploidy", PLOIDY)
    if clash := [name for name in STANDS_FOR.values() if units and name in scaled]:
        raise InputError(
            f"give scaled rates or your own units, not both: {clash[0]} and {next(iter(units))}"
        )
    if "demography" in given:
        units["Ne"] = given["demography"].reference_size
    if (
        "recombination_rate" in units
        and "rate_map" in given
        and given["rate_map"].reading.is_scaled
    ):
        genomes = units["Ne"] * (scaled.get("ploidy") or units.get("ploidy", PLOIDY))
        units["recombination_rate"] = _tidy(units["recombination_rate"] / (2 * genomes))
    if "preset" in units:
        scaled |= _from_preset(units, given, taken)
    elif units.keys() - {"Ne"} or "Ne" in given:
        scaled |= _from_rates(units, scaled.get("ploidy") or units.setdefault("ploidy", PLOIDY))
    for name in _RATES.values():
        if units.keys() - {"Ne"} and not math.isfinite(scaled.get(name, 0)):
            raise InputError(f"these units give a {name} too large to represent")
    return scaled, Units(**units, names=tuple(units))


def _with_map(given: dict[str, Any]) -> dict[str, Any]:
    """Cut the rate map to its region. Unless rho is given, take the length and rate from it too."""
    if "rate_map" not in given:
        raise InputError("region is a part of a rate_map: give one")
    cut = given["rate_map"].within(given.get("region"))
    if "rho" in given:
        if given["rho"] > 0 and cut.mean_rate == 0:
            raise InputError(
                f"rate_map {visible(cut.name)} has no recombination in this region, so rho has "
                "nowhere to fall"
            )
        return given | {"rate_map": cut}
    for name in ("length", "recombination_rate", "preset"):
        if name in given:
            raise InputError(f"give rate_map or {name}, not both: region sets the length")
    if "theta" in given or not given.keys() & {"Ne", "species", "demography"}:
        if cut.reading.is_scaled:
            return given | {"rate_map": cut, "rho": float(f"{cut.mean_rate * cut.length:.12g}")}
        raise InputError(
            "rate_map needs Ne, a species or a demography, and rates in your own units; or rho"
        )
    return given | {"rate_map": cut, "length": cut.length, "recombination_rate": cut.mean_rate}


def _with_species(given: dict[str, Any], taken: Collection[str]) -> dict[str, Any]:
    """Fill in the species' values for whatever `given` leaves open."""
    if "preset" in given:
        raise InputError("give species or preset, not both")
    if "length" not in given:
        raise InputError("species needs length too, such as 100kb")
    demography = given.get("demography")
    found: dict[str, Any] = species.rates(given["species"], demography and demography.name)
    if demography:
        del found["Ne"]
    elif found["Ne"] < 1 and "Ne" not in given:
        raise InputError(
            f"stdpopsim's population size for {given['species']} is {found['Ne']:g}, which cannot "
            "be right: give Ne"
        )
    if "conversion_rate" in found and "rho" in taken and "gamma" not in taken:
        raise InputError(f"{given['species']} recombines by random tracts, not at fixed places")
    two_loci = given.get("model") == "big" or given.keys() & {"breakpoint", "tract"}
    if "loci" in taken and not two_loci:
        found["loci"] = "continuous"
    unused = [name for name, scaled in STANDS_FOR.items() if scaled not in taken]
    return {name: value for name, value in found.items() if name not in unused} | given


def organism_rho(units: Units) -> float:
    """The total rho of a preset or a species, even if the quantity ignores recombination."""
    if units.preset is not None and units.length is not None:
        return PRESETS[units.preset].rho * units.length / PRESETS[units.preset].length
    if units.species is None or units.Ne is None or units.length is None:
        return 0.0
    own = species.rates(units.species)
    rate = own["recombination_rate"] + own.get("conversion_rate", 0)
    return 2 * (units.ploidy or own["ploidy"]) * units.Ne * units.length * rate


def _from_preset(
    units: dict[str, Any], given: dict[str, Any], taken: Collection[str]
) -> dict[str, float]:
    for name in NAMES:
        if name in given and name in units and name not in ("preset", "length"):
            raise InputError(f"a preset sets the rates: it takes length, but not {name}")
    preset = PRESETS[units["preset"]]
    share = units.setdefault("length", float(preset.length)) / preset.length
    rates = {"theta": preset.theta, "rho": preset.rho}
    return {name: _tidy(rate * share) for name, rate in rates.items() if name in taken}


def _from_rates(units: dict[str, Any], ploidy: int) -> dict[str, float]:
    absent = [name for name in ("Ne", "length") if name not in units]
    if not units.keys() & _RATES.keys():
        absent.append("mutation_rate or recombination_rate")
    if absent:
        raise InputError(f"rates in your own units need {' and '.join(absent)} too")
    factor = 2 * ploidy * units["Ne"] * units["length"]
    scaled = {new: _tidy(factor * units[old]) for old, new in _RATES.items() if old in units}
    if "tract_length" in units:
        scaled["mean_tract"] = _tidy(units["tract_length"] / units["length"])
    return scaled


def _tidy(number: float) -> float:
    """Drop the rounding of the product, so that theta=40 is not 40.00000000000001."""
    return float(f"{number:.15g}")
