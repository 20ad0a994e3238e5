"""The shape of the graph, mutations aside."""

from typing import Any

import numpy as np

import analytic
from simcheck.model.question import Question
from simcheck.model.scenario import GENOME, Scenario
from simcheck.quantities.quantity import (
    ExactCase,
    Quantity,
    Sizes,
    certain,
    impossible,
    settings,
    size,
)


def _count(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.recombination_count(n, s.rho, q.recombinations or 0, **settings(s))


def _mean(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.mean_recombinations(n, s.rho, **settings(s))


def _galled(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.galled(n, s.rho, s.recombinations, **settings(s))


def _level_one(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.level_one(n, s.rho, **settings(s))


def _not_galled(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of the chance that the ARG is not galled.

    It is used only given two events, where it is never small, so the complement is accurate.
    """
    return np.log(-np.expm1(_galled(n, s, q)))


def _any_level(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.level(n, s.rho, q.level or 0, size=size(s), log=True)


def _is_within_reach(s: Scenario, q: Question) -> bool:
    """Whether the recursion for any level applies, and has few enough states."""
    most_n = {2: 56, 3: 18} if size(s) is None else {2: 30, 3: 11}
    return s.model == "big" and s.recombinations is None and s.n <= most_n.get(q.level or 0, 0)


def _level_is_ruled_out(s: Scenario, q: Question) -> bool:
    if s.recombinations is None or q.level is None:
        return False
    return not min(1, s.recombinations) <= q.level <= s.recombinations


ENTRIES = (
    Quantity(
        name="recombination-count",
        meaning="The ARG has exactly `recombinations` events.",
        required=("n", "rho", "recombinations"),
        optional=GENOME,
        outcome="recombinations",
        plain=lambda arg, q: len(arg.graph.events) == q.recombinations,
        compiled=lambda facts, q: facts.events() == q.recombinations,
        reads_sample_sets=False,
        exact=(ExactCase(_count),),
    ),
    Quantity(
        name="mean-events",
        meaning="The mean number of recombination events.",
        required=("n", "rho"),
        optional=GENOME,
        kind="mean",
        plain=lambda arg, q: len(arg.graph.events),
        compiled=lambda facts, q: facts.events(),
        reads_sample_sets=False,
        exact=(ExactCase(_mean),),
    ),
    Quantity(
        name="galled",
        meaning="No two recombination loops share a node; given `recombinations` events, "
        "if stated.",
        required=("n", "rho"),
        optional=("recombinations", *GENOME),
        plain=lambda arg, q: arg.graph.galled,
        compiled=lambda facts, q: facts.level <= 1,
        reads_sample_sets=False,
        exact=(ExactCase(_galled),),
    ),
    Quantity(
        name="level",
        meaning="The largest group of touching loops has exactly `level` recombinations.",
        required=("n", "rho", "level"),
        optional=("recombinations", *GENOME),
        outcome="level",
        outcomes="0:5",
        plain=lambda arg, q: arg.graph.level == q.level,
        compiled=lambda facts, q: facts.level == q.level,
        reads_sample_sets=False,
        exact=(
            ExactCase(impossible, _level_is_ruled_out),
            ExactCase(certain, lambda s, q: s.recombinations == 0),
            ExactCase(_count, lambda s, q: q.level == 0),
            ExactCase(_level_one, lambda s, q: q.level == 1 and s.recombinations is None),
            ExactCase(_galled, lambda s, q: q.level == 1),
            ExactCase(_not_galled, lambda s, q: s.recombinations == 2),
            ExactCase(_any_level, _is_within_reach, steep=True),
        ),
        exact_when="at levels 0 and 1; given two events; or in the big ARG at levels 2 and 3, up "
        "to n=56 and 18, or 30 and 11 under a changing size",
    ),
)
