"""Which parameters of the model go together."""

from typing import Any

from simcheck.errors import InputError
from simcheck.model.demography import choose_samples, sample_counts
from simcheck.model.parameters import show

LITTLE_ONLY = ("loci", "gamma", "mean_tract", "demography", "samples", "ploidy")
"""These appear in results only where they play a part."""


def resolve(given: dict[str, Any]) -> dict[str, Any]:
    """`given` with what it implies filled in, or an error if no model has all that it asks for."""
    found = dict(given)
    _resolve_conversion(found)
    _resolve_demography(found)
    beyond_big: list[str] = [name for name in ("gamma", "demography") if name in found]
    if found.get("loci", 2) != 2:
        beyond_big.append("loci")
    if found.setdefault("model", "little" if beyond_big else "big") == "big":
        if beyond_big:
            raise InputError(f"model big cannot take {beyond_big[0]}: use model little")
        found.pop("loci", None)
    elif found.setdefault("loci", 2) != 2:
        for name in ("breakpoint", "tract"):
            if name in given:
                raise InputError(f"{name} needs two loci, not loci={show(found['loci'])}")
        found["breakpoint"] = None
    return found


def _resolve_conversion(found: dict[str, Any]) -> None:
    if ("gamma" in found) != ("mean_tract" in found):
        raise InputError(
            "gene conversion needs both a rate and a mean tract: gamma and mean_tract, "
            "or conversion_rate and tract_length"
        )
    if "gamma" in found:
        if found.setdefault("loci", "continuous") != "continuous":
            raise InputError("gene conversion with random tracts needs loci=continuous")
        if found["mean_tract"] > 1:
            raise InputError("the mean tract cannot be longer than the genome")
        found.setdefault("rho", 0.0)


def _resolve_demography(found: dict[str, Any]) -> None:
    if "demography" in found:
        found["samples"] = choose_samples(found["demography"], found.get("samples"), found.get("n"))
        found["n"] = sum(sample_counts(found["samples"]).values())
    elif "samples" in found:
        raise InputError("samples needs a demography; without one, give n")
