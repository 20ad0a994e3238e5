"""Say what looks wrong with a simulator that fails one of the suites that test simulators."""

import math
from collections.abc import Iterator, Sequence

from simcheck.results import Check
from simcheck.validation import features
from simcheck.validation.ratios import (
    FITS,
    is_off,
    is_one_factor,
    is_right,
    ratio_of,
    relative,
    too,
)
from simcheck.validation.suites import theory

_MODELS = {
    "the full coalescent": theory.same_time_in_coalescent,
    "the SMC′": theory.same_time_in_smc_prime,
    "the SMC": theory.same_time_in_smc,
}
_CLEARLY = 5
"""How large a gap must be to be clear, in standard errors."""
_SMC_CHANGES = 1.25
"""The SMC has more changes of topology than the other two models, but by less than this factor."""


def diagnose(checks: Sequence[Check]) -> list[str]:
    """The simplest causes that would explain the checks that disagree. They are only guesses."""
    # The causes are found from ratios. A fault in the replicates has a note of its own.
    checks = [check for check in checks if check.expected and not check.fault]
    if not any(check.verdict == "disagree" for check in checks):
        return []
    causes = features.causes(checks) if features.is_of_features(checks) else _causes(checks)
    return [f"what looks wrong: {cause}" for cause in causes]


def _causes(checks: Sequence[Check]) -> list[str]:
    found = {
        name: [x for x in checks if x.quantity == name] for name in {x.quantity for x in checks}
    }
    causes = list(_of_times_and_sites(found))
    if not is_off(found.get("time_to_mrca", [])):  # wrong times change the recombinations too
        causes += _of_recombination(found)
    return causes


def _tilt(spectra: list[Check]) -> int:
    """1 if singletons are too large a share of the sites, -1 if too small a share, and else 0."""
    rows = [x for x in spectra if x.parameters == spectra[-1].parameters]
    if not is_off(spectra) or len(rows) < 2:
        return 0
    (single, its_se), *others = map(relative, rows)
    rest, rest_se = (sum(each) / len(others) for each in zip(*others, strict=True))
    gap = single - rest
    return int(math.copysign(1, gap)) if abs(gap) > _CLEARLY * math.hypot(its_se, rest_se) else 0


def _of_times_and_sites(found: dict[str, list[Check]]) -> Iterator[str]:
    times, sites = found.get("time_to_mrca", []), found.get("segregating_sites", [])
    spectra = found.get("site_frequencies", [])
    tilt = _tilt(spectra)
    rare = f"there are too {'many' if tilt > 0 else 'few'} rare alleles"
    history = "growth" if tilt > 0 else "a shrinking or divided population"
    # Only the spectrum tells a change of scale from a change of shape, and it needs two classes.
    has_right_shape = not tilt and any(check.index for check in spectra)
    if is_off(times):
        time = f"the time to the MRCA is {too(ratio_of(times))}"
        if tilt:
            yield f"{rare} and {time}, as under {history}"
        elif has_right_shape and is_one_factor(times):
            factor = ratio_of(times)
            yield f"{time}: if time has another unit, multiply --time-scale by {factor:.2g}"
        else:
            yield f"{time}; these checks cannot tell the unit of time from the population's history"
    elif tilt and is_right(times):
        yield f"the trees look right, but {rare}: do mutations fall on branches by their length?"
    elif tilt:
        yield f"{rare}, as under {history}, or if mutations do not fall on branches by length"
    elif is_off(sites) and is_right(times) and is_one_factor(sites):
        yield f"the mutation rate θ is {too(ratio_of(sites))}"
    elif is_off(sites):
        count = f"the number of segregating sites is {too(ratio_of(sites))}"
        yield f"{count}; these checks cannot tell the mutation rate θ from the size of the trees"


def _of_recombination(found: dict[str, list[Check]]) -> Iterator[str]:
    changes, ends = found.get("topology-changes", []), found.get("same_time_at_both_ends", [])
    if is_off(ends):
        seen, ratio = ends[0], ratio_of(changes) if changes else 1
        for model, chance in _MODELS.items():
            fits = abs(seen.estimate - chance(seen.parameters["rho"])) < FITS * seen.se
            allows = 1 < ratio < _SMC_CHANGES if model == "the SMC" else not is_off(changes)
            if fits and allows:
                yield f"it draws {model}, and not the model that this suite expects"
                return
    if is_off(changes) and is_right(found.get("time_to_mrca", [])):
        yield f"the recombination rate ρ is {too(ratio_of(changes))}"
    elif is_right(changes) and is_off(ends + found.get("site-conflict", [])):
        yield "neighbouring trees look right, but distant ones are not correlated as they should be"
