"""The quantities that the native engine measures on two loci, as codes that kernels can take."""

from enum import Enum, IntEnum, auto
from typing import NamedTuple

from simcheck.engines.measure import Measure
from simcheck.engines.methods import CONDITIONAL, COUNT, PARTICLE, Method
from simcheck.model.question import Question


class Ask(IntEnum):
    """What to measure in an ARG. `MEASURES` says which of these each quantity needs."""

    TREE_RECOVERABLE = auto()
    LINEAGE_RECOVERABLE = auto()
    EVENT_COUNT_IS = auto()
    GALLED = auto()
    LEVEL_IS = auto()
    EVENT_COUNT = auto()
    ARG_RECOVERABLE = auto()
    FLANKS_CONFLICT = auto()
    """Whether locus 1 has a site that is incompatible with one in each segment of locus 0."""
    ANY_CONFLICT = auto()
    CLADES_RECOVERABLE = auto()
    SUPPORTED_FRACTION = auto()
    EVENTS_WITH_EFFECT = auto()
    ANCESTRAL_BREAKPOINTS = auto()
    TOPOLOGY_CHANGES = auto()
    DETECTABLE_CHANGES = auto()
    SPAN_SUPPORT = auto()
    INCOMPATIBLE_PAIRS = auto()
    INCOMPATIBLE_SHARE = auto()


class Loop(Enum):
    """Which compiled loop answers a question. A run compiles only those that it uses."""

    GRAPH = auto()
    SAMPLE_SETS = auto()
    GENOME = auto()
    PAIRS = auto()
    INTEGRATED = auto()
    """The loop of the conditional method, for any quantity."""


MOST_COUNTED_RATE = 1e5
"""The mutation rate, theta / 2, from which `site-conflict` no longer counts an edge's sites.

It weighs each edge by its length instead.
"""


class Known(NamedTuple):
    """The code that measures a quantity, and the methods by which it can be estimated."""

    loop: Loop
    ask: Ask
    methods: tuple[Method, ...] = (COUNT,)


_UNBATCHED, _ALL = (COUNT, CONDITIONAL), (COUNT, CONDITIONAL, PARTICLE)
MEASURES = {
    "tree-recoverable": Known(Loop.GRAPH, Ask.TREE_RECOVERABLE, _ALL),
    "lineage-recoverable": Known(Loop.GRAPH, Ask.LINEAGE_RECOVERABLE, _ALL),
    "arg-recoverable": Known(Loop.SAMPLE_SETS, Ask.ARG_RECOVERABLE, _ALL),
    "clades-recoverable": Known(Loop.SAMPLE_SETS, Ask.CLADES_RECOVERABLE, _UNBATCHED),
    "supported-fraction": Known(Loop.SAMPLE_SETS, Ask.SUPPORTED_FRACTION, _UNBATCHED),
    "recombination-count": Known(Loop.GRAPH, Ask.EVENT_COUNT_IS),
    "mean-events": Known(Loop.GRAPH, Ask.EVENT_COUNT),
    "galled": Known(Loop.GRAPH, Ask.GALLED),
    "level": Known(Loop.GRAPH, Ask.LEVEL_IS),
    "crossover-detectable": Known(Loop.SAMPLE_SETS, Ask.FLANKS_CONFLICT, _UNBATCHED),
    "conversion-detectable": Known(Loop.SAMPLE_SETS, Ask.FLANKS_CONFLICT, _UNBATCHED),
    "any-incompatibility": Known(Loop.SAMPLE_SETS, Ask.ANY_CONFLICT),
    "hudson-kaplan": Known(Loop.SAMPLE_SETS, Ask.ANY_CONFLICT),  # the bound is 0 or 1
    "site-conflict": Known(Loop.PAIRS, Ask.INCOMPATIBLE_SHARE),
    "incompatible-pairs": Known(Loop.PAIRS, Ask.INCOMPATIBLE_PAIRS),
    "event-share": Known(Loop.SAMPLE_SETS, Ask.EVENTS_WITH_EFFECT),
    "ancestral-events": Known(Loop.GENOME, Ask.ANCESTRAL_BREAKPOINTS),
    "topology-changes": Known(Loop.GENOME, Ask.TOPOLOGY_CHANGES),
    "detectable-changes": Known(Loop.GENOME, Ask.DETECTABLE_CHANGES),
    "span-support": Known(Loop.GENOME, Ask.SPAN_SUPPORT),
}
"""Any other quantity is measured on tree sequences, by the code that engines share."""


class Effect(IntEnum):
    DETECTABLE = auto()
    UNSEEN = auto()
    SILENT = auto()


class Criterion(IntEnum):
    EDGE = auto()
    CLADE = auto()
    LOCAL = auto()


class Query(NamedTuple):
    """A quantity and its question, in the form that kernels take."""

    ask: int
    criterion: int
    missing: int
    unrooted: bool
    max_level: float
    outcome: int
    """The level, the number of recombinations or the `Effect` that the question names, if any."""
    reads_sample_sets: bool


def encode(measure: Measure, question: Question) -> Query:
    if question.effect is not None:
        outcome = int(Effect[question.effect.upper()])
    else:
        outcome = question.level or question.recombinations or 0
    return Query(
        ask=int(MEASURES[measure.name].ask),
        criterion=int(Criterion[question.criterion.upper()]),
        missing=question.missing,
        unrooted=question.gametes == "unrooted",
        max_level=float(question.highest_level),
        outcome=outcome,
        reads_sample_sets=measure.reads_sample_sets,
    )
