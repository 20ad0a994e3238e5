"""Say what looks wrong with a simulator that fails the suite `coalescent` or `smc-prime`."""

import math
from collections.abc import Iterator, Sequence

from simcheck.results import Check
from simcheck.validation.suites import theory

_MODELS = {
    "the full coalescent": theory.same_time_in_coalescent,
    "the SMC′": theory.same_time_in_smc_prime,
    "the SMC": theory.same_time_in_smc,
}
_FITS, _CLEARLY = 3, 5
"""In standard errors: how near a model must be to fit, and how large a gap must be to be clear."""
_SMC_CHANGES = 1.25
"""The SMC has more changes of topology than the other two models, but by less than this factor."""


def diagnose(checks: Sequence[Check]) -> list[str]:
    """The simplest causes that would explain the checks that disagree. They are only guesses."""
    # The causes are found from ratios. A fault in the replicates has a note of its own.
    checks = [check for check in checks if check.expected and not check.fault]
    if not any(check.verdict == "disagree" for check in checks):
        return []
    found = {
        name: [x for x in checks if x.quantity == name] for name in {x.quantity for x in checks}
    }
    causes = list(_of_times_and_sites(found))
    if not _is_off(found.get("time_to_mrca", [])):  # wrong times change the recombinations too
        causes += _of_recombination(found)
    return [f"what looks wrong: {cause}" for cause in causes]


def _is_off(checks: list[Check]) -> bool:
    return any(check.verdict == "disagree" for check in checks)


def _ratio(checks: list[Check]) -> float:
    """The ratio of the estimate to the expected value, in the most precise check that disagrees."""
    off = [check for check in checks if check.verdict == "disagree"] or checks
    return min(map(_relative, off), key=lambda pair: pair[1])[0]


def _is_right(checks: list[Check]) -> bool:
    """Whether these checks rule a cause out, which checks that were not run cannot."""
    return not _is_off(checks) and any(check.verdict == "agree" for check in checks)


def _is_one_factor(checks: list[Check]) -> bool:
    """Whether one factor would put all these checks right."""
    ratio = _ratio(checks)
    return all(abs(own - ratio) < 2 * _FITS * se for own, se in map(_relative, checks))


def _relative(check: Check) -> tuple[float, float]:
    """The estimate and its standard error, as shares of the expected value."""
    assert check.expected
    return check.estimate / check.expected, check.se / check.expected


def _too(ratio: float) -> str:
    if 0.7 < ratio < 1.4:
        return f"about {abs(ratio - 1):.0%} too {'high' if ratio > 1 else 'low'}"
    return f"about {ratio:.2g} times what it should be"


def _tilt(spectra: list[Check]) -> int:
    """1 if singletons are too large a share of the sites, -1 if too small a share, and else 0."""
    rows = [x for x in spectra if x.parameters == spectra[-1].parameters]
    if not _is_off(spectra) or len(rows) < 2:
        return 0
    (single, its_se), *others = map(_relative, rows)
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
    if _is_off(times):
        time = f"the time to the MRCA is {_too(_ratio(times))}"
        if tilt:
            yield f"{rare} and {time}, as under {history}"
        elif has_right_shape and _is_one_factor(times):
            yield f"{time}: if time has another unit, multiply --time-scale by {_ratio(times):.2g}"
        else:
            yield f"{time}; these checks cannot tell the unit of time from the population's history"
    elif tilt and _is_right(times):
        yield f"the trees look right, but {rare}: do mutations fall on branches by their length?"
    elif tilt:
        yield f"{rare}, as under {history}, or if mutations do not fall on branches by length"
    elif _is_off(sites) and _is_right(times) and _is_one_factor(sites):
        yield f"the mutation rate θ is {_too(_ratio(sites))}"
    elif _is_off(sites):
        count = f"the number of segregating sites is {_too(_ratio(sites))}"
        yield f"{count}; these checks cannot tell the mutation rate θ from the size of the trees"


def _of_recombination(found: dict[str, list[Check]]) -> Iterator[str]:
    changes, ends = found.get("topology-changes", []), found.get("same_time_at_both_ends", [])
    if _is_off(ends):
        seen, ratio = ends[0], _ratio(changes) if changes else 1
        for model, chance in _MODELS.items():
            fits = abs(seen.estimate - chance(seen.parameters["rho"])) < _FITS * seen.se
            allows = 1 < ratio < _SMC_CHANGES if model == "the SMC" else not _is_off(changes)
            if fits and allows:
                yield f"it draws {model}, and not the model that this suite expects"
                return
    if _is_off(changes) and _is_right(found.get("time_to_mrca", [])):
        yield f"the recombination rate ρ is {_too(_ratio(changes))}"
    elif _is_right(changes) and _is_off(ends + found.get("site-conflict", [])):
        yield "neighbouring trees look right, but distant ones are not correlated as they should be"
