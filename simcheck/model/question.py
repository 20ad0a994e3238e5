"""What is asked of an ARG, apart from how it is drawn."""

import math
from dataclasses import dataclass
from typing import Any

EFFECTS = ("detectable", "unseen", "silent")
FLAWS = ("genotype_error", "missing_calls", "finite_sites")
"""The ways in which data can be imperfect. They change what is seen of an ARG, but not the ARG."""
Extra = tuple[tuple[str, Any], ...]


@dataclass(frozen=True, slots=True)
class Question:
    """The parameters of a quantity that put no condition on the ARGs drawn."""

    missing: int = 0
    criterion: str = "edge"
    gametes: str = "rooted"
    level: int | None = None
    effect: str | None = None
    recombinations: int | None = None
    """The number of events whose probability is asked for. As a condition, it is in `Scenario`."""
    max_level: int | str | None = None
    """The highest level allowed, or `any`. None stands for 1, and is left out of results."""
    max_steps: int = 100_000
    """The most steps of the parsimony search in one ARG. A step takes about a microsecond."""
    genotype_error: float | None = None
    missing_calls: float | None = None
    finite_sites: int | None = None
    boundary: float | None = None
    """The position where two loci meet, if their own sites are compared. Users do not set it."""
    bin: tuple[float, float] = (0, math.inf)
    """The range [low, high) of clade sizes, ages or positions asked about. Users do not set it."""
    index: int | None = None
    """The element wanted from the array that a user's statistic gives. Users do not set it."""
    label: str | None = None
    """The key wanted from the dict that a user's statistic gives. Users do not set it."""
    extra: Extra = ()
    """The names and values of the user's own parameters, which change none of our ARGs."""

    @property
    def highest_level(self) -> float:
        """`max_level` as a number."""
        if self.max_level is None:
            return 1
        return math.inf if isinstance(self.max_level, str) else self.max_level

    @property
    def flaws(self) -> dict[str, float]:
        """The imperfections of the data that are in effect, with their values."""
        return {name: value for name in FLAWS if (value := getattr(self, name))}
