"""What is asked of an ARG, apart from how it is drawn."""

import math
from dataclasses import dataclass

EFFECTS = ("detectable", "unseen", "silent")
FLAWS = ("genotype_error", "missing_calls", "finite_sites")
"""The ways in which data can be imperfect. They change what is seen of an ARG, but not the ARG."""


@dataclass(frozen=True, slots=True)
class Question:
    """The parameters of a quantity that put no condition on the ARGs drawn."""

    missing: int = 0
    criterion: str = "edge"
    gametes: str = "rooted"
    level: int | None = None
    effect: str | None = None
    recombinations: int | None = None
    """The number asked about. As a condition, it belongs to the scenario."""
    max_level: int | str | None = None
    """A number or `any`. None stands for 1, and is left out of results."""
    max_steps: int = 100_000
    """Of the search for the fewest events, in one ARG. A step takes about a microsecond."""
    genotype_error: float | None = None
    missing_calls: float | None = None
    finite_sites: int | None = None
    boundary: float | None = None
    """Where two loci meet, if the pairs of their own sites are compared. Users do not set it."""
    bin: tuple[float, float] = (0, math.inf)
    """The sizes or ages [low, high) of the clades asked about. Users do not set it."""
    index: int | None = None
    """Which element of the array that a user's statistic gives. Nor do users set this."""

    @property
    def highest_level(self) -> float:
        """`max_level` as a number."""
        if self.max_level is None:
            return 1
        return math.inf if isinstance(self.max_level, str) else self.max_level

    @property
    def flaws(self) -> dict[str, float]:
        """Those of `FLAWS` that are in effect."""
        return {name: value for name in FLAWS if (value := getattr(self, name))}
