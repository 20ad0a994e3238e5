"""What the compiled engine can be asked about an ARG."""

from collections.abc import Mapping
from enum import IntEnum, auto
from typing import Any, NamedTuple


class Ask(IntEnum):
    TREE_RECOVERABLE = auto()
    LINEAGE_RECOVERABLE = auto()
    EVENT_COUNT_IS = auto()
    GALLED = auto()
    LEVEL_IS = auto()
    EVENT_COUNT = auto()
    # Those from here on read sample sets, which take memory in proportion to n squared.
    ARG_RECOVERABLE = auto()
    FLANKS_CONFLICT = auto()
    """Whether the second locus conflicts with each stretch of the first."""
    ANY_CONFLICT = auto()
    CLADES_RECOVERABLE = auto()
    SUPPORTED_FRACTION = auto()
    EVENTS_WITH_EFFECT = auto()


class Effect(IntEnum):
    DETECTABLE = auto()
    UNSEEN = auto()
    SILENT = auto()


class Criterion(IntEnum):
    EDGE = auto()
    CLADE = auto()
    LOCAL = auto()


class Question(NamedTuple):
    ask: int
    criterion: int
    missing: int
    unrooted: bool
    outcome: int
    """The count or the `Effect` asked about, where the question names one."""

    @property
    def reads_sample_sets(self) -> bool:
        return self.ask >= Ask.ARG_RECOVERABLE


def question(ask: Ask, parameters: Mapping[str, Any], outcome: str | None) -> Question:
    """A point's parameters in the form that kernels take."""
    asked = parameters[outcome] if outcome else 0
    return Question(
        ask=int(ask),
        criterion=int(Criterion[parameters.get("criterion", "edge").upper()]),
        missing=parameters.get("missing", 0),
        unrooted=parameters.get("gametes") == "unrooted",
        outcome=int(Effect[asked.upper()]) if isinstance(asked, str) else asked,
    )
