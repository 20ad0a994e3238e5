"""One entry a quantity: its parameters, its exact function and its check."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import analytic
from simcheck.checks.reference import chances, events, gametes, recoverability
from simcheck.checks.reference.genealogy import Genealogy
from simcheck.engines.native.questions import Ask
from simcheck.model.parameters import PARAMETERS, Parameters
from simcheck.quantities import reductions
from simcheck.support import values


@dataclass(frozen=True)
class Quantity:
    """A number that can be simulated and, at least in some cases, computed."""

    name: str
    meaning: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    exact: Callable[..., Any]
    """The recursion. It is passed, by name, each parameter that differs from its default."""
    check: Callable[[Genealogy, Parameters], float]
    ask: Ask
    """The same check in the compiled engine."""
    exact_when: str = "yes"
    """The cases that have an exact value, in words."""
    methods: tuple[str, ...] = ("count",)
    chance: Callable[[Genealogy, Parameters], float] | None = None
    """The mean of `check` over the mutations, for the conditional method."""
    fixed: Mapping[str, object] = field(default_factory=dict)
    """Parameters that the definition sets. Users may repeat them, but not change them."""
    outcome: str | None = None
    """A parameter that names the result asked about, and so is no condition on the ARGs drawn."""
    outcomes: object = None
    """The values of `outcome` to report when none is named."""
    kind: Literal["probability", "fraction", "share", "mean"] = "probability"
    """What a check gives: yes or no; a number from 0 to 1; a number of events, whose total is
    divided by the total of all events; or a number with no upper limit."""
    shows_events: bool = False
    """Whether results carry the mean number of events."""

    @property
    def read_value(self) -> values.Real:
        """Reads a number that the quantity could be."""
        return values.RATE if self.kind == "mean" else values.PROBABILITY

    @property
    def taken(self) -> list[str]:
        """Its scaled parameters, in the order of results."""
        names = (*self.required, *self.optional, "model", "demography", "samples", "ploidy")
        return [name for name in PARAMETERS if name in names]


METHODS = ("count", "conditional", "particle")
_COUNT_OR_INTEGRATE = METHODS[:2]
_GENOME = ("loci", "gamma", "mean_tract")
_ANY_ARG = ("recombinations", "breakpoint", "given_galled", *_GENOME)


def _chance_detectable(arg: Genealogy, p: Parameters) -> float:
    return chances.arg_recoverable(arg, p["theta"] / 2, math.inf, p["gametes"])


_ENTRIES = (
    Quantity(
        "tree-recoverable",
        "At most `missing` internal edges of the tree lack a mutation.",
        required=("n", "theta"),
        optional=("missing",),
        fixed={"rho": 0.0},
        exact=analytic.tree_recoverable,
        ask=Ask.TREE_RECOVERABLE,
        methods=METHODS,
        chance=lambda arg, p: chances.edges_recoverable(arg, p["theta"] / 2, p["missing"]),
        check=lambda arg, p: recoverability.count_missing(arg, "edge") <= p["missing"],
    ),
    Quantity(
        "lineage-recoverable",
        "At most `missing` internal edges between one sample and the root lack a mutation.",
        required=("n", "theta"),
        optional=("missing",),
        fixed={"rho": 0.0},
        exact=analytic.lineage_recoverable,
        ask=Ask.LINEAGE_RECOVERABLE,
        methods=METHODS,
        chance=lambda arg, p: chances.lineage_recoverable(arg, p["theta"] / 2, p["missing"]),
        check=lambda arg, p: recoverability.missing_on_lineage(arg) <= p["missing"],
    ),
    Quantity(
        "recombination-count",
        "The ARG has exactly `recombinations` events.",
        required=("n", "rho", "recombinations"),
        optional=_GENOME,
        outcome="recombinations",
        exact=analytic.recombination_count,
        ask=Ask.EVENT_COUNT_IS,
        check=lambda arg, p: len(arg.graph.events) == p["recombinations"],
    ),
    Quantity(
        "galled",
        "No two recombination loops share a node; given `recombinations` events, if stated.",
        required=("n", "rho"),
        optional=("recombinations", *_GENOME),
        exact=analytic.galled,
        ask=Ask.GALLED,
        check=lambda arg, p: arg.graph.galled,
    ),
    Quantity(
        "crossover-detectable",
        "A crossover leaves two incompatible sites, given that there is exactly one.",
        required=("n", "theta", "rho"),
        optional=("breakpoint", "gametes", "loci"),
        fixed={"recombinations": 1},
        exact=analytic.crossover_detectable,
        ask=Ask.FLANKS_CONFLICT,
        methods=_COUNT_OR_INTEGRATE,
        chance=_chance_detectable,
        check=lambda arg, p: events.all_detectable(arg, p["gametes"]),
    ),
    Quantity(
        "arg-recoverable",
        "The ARG is galled, every event is detectable and at most `missing` items lack a "
        "mutation, given `recombinations` events.",
        required=("n", "theta", "rho", "recombinations"),
        optional=("breakpoint", "missing", "criterion", "gametes", "given_galled", *_GENOME),
        exact=analytic.arg_recoverable,
        ask=Ask.ARG_RECOVERABLE,
        methods=METHODS,
        chance=lambda arg, p: chances.arg_recoverable(
            arg, p["theta"] / 2, p["missing"], p["gametes"]
        ),
        check=lambda arg, p: recoverability.arg_recoverable(
            arg, p["missing"], p["criterion"], p["gametes"]
        ),
    ),
    Quantity(
        "conversion-detectable",
        "The tract of a gene conversion conflicts with both flanks, given exactly one conversion.",
        required=("n", "theta", "rho"),
        optional=("tract", "gametes"),
        fixed={"recombinations": 1},
        exact=analytic.conversion_detectable,
        ask=Ask.FLANKS_CONFLICT,
        methods=_COUNT_OR_INTEGRATE,
        chance=_chance_detectable,
        check=lambda arg, p: events.all_detectable(arg, p["gametes"]),
    ),
    Quantity(
        "any-incompatibility",
        "Some two sites are incompatible.",
        required=("n", "theta", "rho"),
        optional=(*_ANY_ARG, "gametes"),
        exact=reductions.any_incompatibility,
        exact_when="with at most one event",
        ask=Ask.ANY_CONFLICT,
        check=lambda arg, p: gametes.any_incompatibility(arg, p["gametes"]),
    ),
    Quantity(
        "clades-recoverable",
        "At most `missing` clades of the local trees are no site's carriers.",
        required=("n", "theta", "rho"),
        optional=(*_ANY_ARG, "missing"),
        exact=reductions.clades_recoverable,
        exact_when="with no event",
        ask=Ask.CLADES_RECOVERABLE,
        methods=_COUNT_OR_INTEGRATE,
        chance=lambda arg, p: chances.clades_recoverable(arg, p["theta"] / 2, p["missing"]),
        check=lambda arg, p: recoverability.count_missing(arg, "clade") <= p["missing"],
    ),
    Quantity(
        "supported-fraction",
        "The mean share of an ARG's clades that are some site's carriers.",
        required=("n", "theta", "rho"),
        optional=_ANY_ARG,
        kind="fraction",
        exact=reductions.supported_fraction,
        exact_when="with no event",
        ask=Ask.SUPPORTED_FRACTION,
        methods=_COUNT_OR_INTEGRATE,
        chance=lambda arg, p: chances.supported_fraction(arg, p["theta"] / 2),
        check=lambda arg, p: recoverability.supported_fraction(arg),
    ),
    Quantity(
        "level",
        "The most events in one tangle of loops is exactly `level`.",
        required=("n", "rho", "level"),
        optional=("recombinations", *_GENOME),
        outcome="level",
        outcomes="0:5",
        exact=reductions.level,
        exact_when="levels 0 and 1, or given two events",
        ask=Ask.LEVEL_IS,
        check=lambda arg, p: arg.graph.level == p["level"],
    ),
    Quantity(
        "event-share",
        "The share of all events with this `effect`: detectable, unseen (changes a tree, but "
        "is not detectable) or silent (neither).",
        required=("n", "theta", "rho", "effect"),
        optional=(*_ANY_ARG, "gametes"),
        outcome="effect",
        outcomes=events.EFFECTS,
        kind="share",
        shows_events=True,
        exact=reductions.event_share,
        exact_when="with one event",
        ask=Ask.EVENTS_WITH_EFFECT,
        check=lambda arg, p: events.count_with_effect(arg, p["effect"], p["gametes"]),
    ),
    Quantity(
        "hudson-kaplan",
        "The mean of the Hudson-Kaplan lower bound on the number of events.",
        required=("n", "theta", "rho"),
        optional=(*_ANY_ARG, "gametes"),
        kind="mean",
        shows_events=True,
        exact=reductions.any_incompatibility,
        exact_when="with at most one event",
        ask=Ask.ANY_CONFLICT,  # two loci have room for one interval
        check=lambda arg, p: gametes.hudson_kaplan(arg, p["gametes"]),
    ),
    Quantity(
        "mean-events",
        "The mean number of recombination events.",
        required=("n", "rho"),
        optional=_GENOME,
        kind="mean",
        exact=analytic.mean_recombinations,
        ask=Ask.EVENT_COUNT,
        check=lambda arg, p: len(arg.graph.events),
    ),
)
QUANTITIES = {quantity.name: quantity for quantity in _ENTRIES}
