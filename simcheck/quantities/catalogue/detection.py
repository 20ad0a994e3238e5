"""The evidence of recombination that incompatible sites give."""

import math
from typing import Any

import numpy as np

import analytic
from simcheck.measures.reference import chances, events, gametes
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.model.question import EFFECTS, FLAWS, Question
from simcheck.model.scenario import Scenario
from simcheck.quantities.quantity import (
    ANY_ARG,
    ExactCase,
    Quantity,
    Sizes,
    impossible,
    no_event,
    one_event,
    rises,
    settings,
    size,
    small_tangle,
)


def crossover_detectable(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.crossover_detectable(
        n, s.theta, s.rho, s.breakpoint, gametes=q.gametes, **settings(s)
    )


def _conversion(n: Sizes, s: Scenario, q: Question) -> Any:
    assert s.tract is not None
    return analytic.conversion_detectable(
        n, s.theta, s.rho, s.tract, gametes=q.gametes, **settings(s)
    )


def _effect_of_a_lone_event(n: Sizes, s: Scenario, q: Question) -> Any:
    if q.effect == "detectable":
        return crossover_detectable(n, s, q)
    if q.effect == "unseen":
        return analytic.crossover_unseen(
            n, s.theta, s.rho, s.breakpoint, gametes=q.gametes, **settings(s)
        )
    # Silent. With every edge mutated, the rooted test sees any change of clades. At least about
    # 3/n of crossovers make none, so the complement loses little to rounding.
    return np.log(-np.expm1(analytic.crossover_detectable(n, math.inf, s.rho, **settings(s))))


def _any_incompatibility(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.any_incompatibility(
        n, s.theta, s.rho, s.breakpoint, gametes=q.gametes, size=size(s), log=True
    )


def _chance_detectable(arg: Genealogy, rate: float, q: Question) -> float:
    return chances.arg_recoverable(arg, rate, math.inf, q.gametes)


_ANY_CONFLICT = (
    ExactCase(impossible, no_event),
    ExactCase(crossover_detectable, one_event),
    ExactCase(_any_incompatibility, small_tangle, steep=True),
)
"""The exact cases of both `any-incompatibility` and `hudson-kaplan`.

Two loci have room for only one interval, so the bound is 0 or 1, and its mean is the chance of an
incompatibility.
"""

ENTRIES = (
    Quantity(
        name="crossover-detectable",
        meaning="A crossover leaves two incompatible sites, given that there is exactly one.",
        required=("n", "theta", "rho"),
        optional=("breakpoint", "gametes", "loci", *FLAWS),
        fixed={"recombinations": 1},
        plain=lambda arg, q: events.all_detectable(arg, q.gametes),
        compiled=lambda facts, q: facts.all_detectable(q.gametes),
        chance=_chance_detectable,
        trend=rises,
        exact=(ExactCase(crossover_detectable),),
    ),
    Quantity(
        name="conversion-detectable",
        meaning="A site in each flank of a gene conversion is incompatible with one in its "
        "tract, given exactly one conversion.",
        required=("n", "theta", "rho"),
        optional=("tract", "gametes", *FLAWS),
        fixed={"recombinations": 1},
        plain=lambda arg, q: events.all_detectable(arg, q.gametes),
        compiled=lambda facts, q: facts.all_detectable(q.gametes),
        chance=_chance_detectable,
        trend=rises,
        exact=(ExactCase(_conversion),),
    ),
    Quantity(
        name="any-incompatibility",
        meaning="Some two sites are incompatible.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, "gametes", *FLAWS),
        reads="trees",
        plain=lambda arg, q: gametes.any_incompatibility(arg, q.gametes),
        compiled=lambda facts, q: facts.hudson_kaplan(q.gametes) > 0,
        from_sites=lambda facts, q: facts.hudson_kaplan(q.gametes) > 0,
        trend=rises,
        exact=_ANY_CONFLICT,
        exact_when="with at most one event, or with no condition up to n=7",
    ),
    Quantity(
        name="hudson-kaplan",
        meaning="The mean of the Hudson-Kaplan lower bound on the number of events.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, "gametes", *FLAWS),
        kind="mean",
        shows_events=True,
        reads="trees",
        plain=lambda arg, q: gametes.hudson_kaplan(arg, q.gametes),
        compiled=lambda facts, q: facts.hudson_kaplan(q.gametes),
        from_sites=lambda facts, q: facts.hudson_kaplan(q.gametes),
        trend=rises,
        exact=_ANY_CONFLICT,
        exact_when="with at most one event, or with no condition up to n=7",
    ),
    Quantity(
        name="event-share",
        meaning="The share of all events with this `effect`: detectable, unseen (changes a tree, "
        "but is not detectable) or silent (neither).",
        required=("n", "theta", "rho", "effect"),
        optional=(*ANY_ARG, "gametes", *FLAWS),
        outcome="effect",
        outcomes=EFFECTS,
        kind="share",
        shows_events=True,
        plain=lambda arg, q: events.count_with_effect(arg, str(q.effect), q.gametes),
        compiled=lambda facts, q: facts.count_with_effect(str(q.effect), q.gametes),
        trend=lambda q: -1 if q.effect == "unseen" else 1,
        exact=(ExactCase(_effect_of_a_lone_event, one_event),),
        exact_when="with one event",
    ),
)
