"""What happens along a genome, and how much of it shows."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

import analytic
from simcheck.measures.reference import changes, events, spans
from simcheck.model.question import FLAWS, Question
from simcheck.model.scenario import GENOME, ONE_POPULATION, Scenario
from simcheck.quantities.catalogue.detection import crossover_detectable
from simcheck.quantities.catalogue.recovery import SUPPORTED_IN_A_TREE
from simcheck.quantities.quantity import (
    ANY_ARG,
    ExactCase,
    Quantity,
    Sizes,
    certain,
    impossible,
    no_event,
    one_event,
    rises,
    settings,
)

_ANY_GENOME = ("model", *GENOME)


def _whole_genome(s: Scenario, q: Question) -> bool:
    """Whether the genome is continuous, with no condition.

    Each breakpoint is then like a lone one.
    """
    return s.loci == "continuous" and s.recombinations is None and not s.given_galled


def _has_true_neighbours(s: Scenario, q: Question) -> bool:
    """Whether neighbouring trees also have the distribution that they have in the full model.

    They do in the SMC', but not in the SMC.
    """
    return _whole_genome(s, q) and s.model != "smc"


def _ancestral_crossovers(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of the mean number of crossovers inside ancestral material.

    The mean is rho (1 + 1/2 + ... + 1/(n - 1)), from Hudson and Kaplan (1985). A gene conversion
    has two ends, so gamma counts twice.
    """
    from scipy import special

    return math.log(s.rho + 2 * s.gamma) + np.log(special.digamma(n) + np.euler_gamma)


def _topology_changes(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of the mean number of crossovers that change the clades.

    With every edge mutated the rooted test sees any change, so the chance of one is
    `crossover-detectable` at theta = inf.
    """
    return _ancestral_crossovers(n, s, q) + analytic.crossover_detectable(n, math.inf, 0, log=True)


def _lone_change(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.crossover_detectable(n, math.inf, s.rho, **settings(s))


_NO_EVENT = ExactCase(impossible, no_event, (*ONE_POPULATION, *GENOME))
_ANY_RHO = "on a continuous genome with a constant size and no condition, or with at most one event"

ENTRIES = (
    Quantity(
        name="ancestral-events",
        meaning="The mean number of crossovers inside ancestral material. Each end of a gene "
        "conversion counts as one.",
        required=("n", "rho"),
        optional=("theta", *ANY_ARG),
        kind="mean",
        reads="breakpoints",
        plain=lambda arg, q: events.ancestral_breakpoints(arg),
        compiled=lambda facts, q: facts.ancestral_breakpoints(),
        exact=(
            _NO_EVENT,
            ExactCase(_ancestral_crossovers, _whole_genome, _ANY_GENOME),
            ExactCase(certain, one_event),
        ),
        exact_when=_ANY_RHO,
    ),
    Quantity(
        name="topology-changes",
        meaning="The mean number of breakpoints whose two trees have different clades.",
        required=("n", "rho"),
        optional=("theta", *ANY_ARG),
        kind="mean",
        reads="trees",
        plain=lambda arg, q: changes.topology_changes(arg),
        compiled=lambda facts, q: facts.topology_changes(),
        exact=(
            _NO_EVENT,
            ExactCase(_topology_changes, _has_true_neighbours, _ANY_GENOME),
            ExactCase(_lone_change, one_event),
        ),
        exact_when=f"{_ANY_RHO}; but not in the SMC",
    ),
    Quantity(
        name="detectable-changes",
        meaning="The mean number of breakpoints that end a supported span and start another, "
        "with incompatible clades.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, "gametes", *FLAWS),
        kind="mean",
        reads="trees",
        plain=lambda arg, q: changes.detectable_changes(arg, q.gametes),
        compiled=lambda facts, q: facts.detectable_changes(q.gametes),
        trend=rises,
        exact=(_NO_EVENT, ExactCase(crossover_detectable, one_event)),
        exact_when="with at most one event",
    ),
    Quantity(
        name="span-support",
        meaning="The mean share of the length of an ARG's clade spans that is in spans with a "
        "site.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, *FLAWS),
        kind="fraction",
        reads="trees",
        plain=lambda arg, q: spans.span_support(arg),
        compiled=lambda facts, q: facts.span_support(),
        trend=rises,
        exact=SUPPORTED_IN_A_TREE,
        exact_when="with no event, up to n=200",
    ),
)

SUPPORT_BY_SIZE = Quantity(
    name="support-by-size",
    meaning="Over all ARGs, the supported share of the length of the clades whose number of "
    "samples is in the question's `bin`.",
    required=("n", "theta", "rho"),
    optional=(*ANY_ARG, *FLAWS),
    kind="share",
    reads="trees",
    is_binned=True,
    plain=lambda arg, q: spans.lengths_by_size(arg, *q.bin),
    compiled=lambda facts, q: facts.lengths_by_size(*q.bin),
    exact=(),
    exact_when="nowhere",
)
SUPPORT_BY_AGE = replace(
    SUPPORT_BY_SIZE,
    name="support-by-age",
    meaning="The same where the time of the clade's own node, in coalescent units, is in the bin.",
    is_binned=True,
    plain=lambda arg, q: spans.lengths_by_age(arg, *q.bin),
    compiled=lambda facts, q: facts.lengths_by_age(*q.bin),
)
DETECTABLE_BY_POSITION = replace(
    SUPPORT_BY_SIZE,
    name="detectable-by-position",
    meaning="The mean number of detectable changes whose position is in the bin.",
    optional=(*ANY_ARG, "gametes", *FLAWS),
    kind="mean",
    is_binned=True,
    plain=lambda arg, q: changes.detectable_changes(arg, q.gametes, *q.bin),
    compiled=lambda facts, q: facts.detectable_changes(q.gametes, *q.bin),
)
