"""The levels at which verdicts are reached, and how a suite's tests and verdicts are combined."""

from collections.abc import Iterable, Sequence

from simcheck.results import Verdict

ALPHA = 0.001
"""The most that the chance of a `disagree` may be, over a whole suite whose claims are right."""
CONFIDENCE = 0.99
POWER = 0.9
MARGIN = 0.2
"""The default margin, as a share of min(p, 1 - p)."""
SECOND_LOOK = 4
"""A second look has this many times the replicates of the first."""

BEST_TO_WORST: tuple[Verdict, ...] = ("agree", "inconclusive", "disagree")


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjusted p-values, which are valid however the tests depend on each other."""
    adjusted = [1.0] * len(p_values)
    largest = 0.0
    for rank, i in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        largest = max(largest, (len(p_values) - rank) * p_values[i])
        adjusted[i] = min(1.0, largest)
    return adjusted


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict of a suite."""
    return max(verdicts, key=BEST_TO_WORST.index)
