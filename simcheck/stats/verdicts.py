"""From p-values and intervals to verdicts."""

from collections.abc import Iterable, Sequence

from simcheck.results import Verdict

ALPHA = 0.001
"""The chance, over a whole suite, of a `disagree` when every expected value is right."""
CONFIDENCE = 0.99
POWER = 0.9
MARGIN = 0.2
"""The default margin, as a share of min(p, 1 - p)."""

BEST_TO_WORST: tuple[Verdict, ...] = ("agree", "inconclusive", "disagree")


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, which are valid however the tests depend on each other."""
    adjusted = [1.0] * len(p_values)
    largest = 0.0
    for rank, i in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        largest = max(largest, (len(p_values) - rank) * p_values[i])
        adjusted[i] = min(1.0, largest)
    return adjusted


def verdict(
    adjusted_p_value: float, interval: tuple[float, float], expected: float, margin: float
) -> Verdict:
    """Not being rejected is not enough to agree: the interval must also be tight.

    The margin is 0 only for a certain or an impossible outcome. One contrary replicate rejects
    that, so it agrees if it stands.
    """
    if adjusted_p_value <= ALPHA:
        return "disagree"
    if margin == 0 or (expected - margin <= interval[0] and interval[1] <= expected + margin):
        return "agree"
    return "inconclusive"


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a suite."""
    return max(verdicts, key=BEST_TO_WORST.index)
