"""Read a group of checks for a diagnosis: whether they are off, and by how much."""

from simcheck.results import Check

FITS = 3
"""How near a model must be to fit, in standard errors."""


def is_off(checks: list[Check]) -> bool:
    return any(check.verdict == "disagree" for check in checks)


def ratio_of(checks: list[Check]) -> float:
    """The ratio of the estimate to the expected value, in the most precise check that disagrees."""
    off = [check for check in checks if check.verdict == "disagree"] or checks
    return min(map(relative, off), key=lambda pair: pair[1])[0]


def is_right(checks: list[Check]) -> bool:
    """Whether these checks rule a cause out, which checks that were not run cannot."""
    return not is_off(checks) and any(check.verdict == "agree" for check in checks)


def is_one_factor(checks: list[Check]) -> bool:
    """Whether one factor would put all these checks right."""
    ratio = ratio_of(checks)
    return all(abs(own - ratio) < 2 * FITS * se for own, se in map(relative, checks))


def relative(check: Check) -> tuple[float, float]:
    """The estimate and its standard error, as shares of the expected value."""
    assert check.expected
    return check.estimate / check.expected, check.se / check.expected


def too(ratio: float) -> str:
    if 0.6 < ratio < 1.4:
        return f"about {abs(ratio - 1):.0%} too {'high' if ratio > 1 else 'low'}"
    return f"about {ratio:.2g} times what it should be"
