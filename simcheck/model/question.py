"""What is asked of an ARG, apart from how it is drawn."""

import math
from dataclasses import dataclass

EFFECTS = ("detectable", "unseen", "silent")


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
    bin: tuple[float, float] = (0, math.inf)
    """The sizes or ages [low, high) of the clades asked about. Users do not set it."""
