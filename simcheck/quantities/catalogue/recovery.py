"""How much of a genealogy its mutations show."""

from dataclasses import replace
from typing import Any

import numpy as np

import analytic
from simcheck.measures.reference import chances, recoverability
from simcheck.model.question import FLAWS, Question
from simcheck.model.scenario import GENOME, ONE_POPULATION, Scenario
from simcheck.quantities.quantity import (
    ANY_ARG,
    ExactCase,
    Quantity,
    Sizes,
    impossible,
    no_event,
    rises,
    settings,
    size,
    small_tangle,
)


def _tree(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.tree_recoverable(n, s.theta, q.missing, size=size(s), log=True)


def _lineage(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.lineage_recoverable(n, s.theta, q.missing, size=size(s), log=True)


def galled_arg(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of the chance that the ARG is galled and recoverable, given its number of events.

    It also serves for a tree: given no event the ARG is one, though with shorter edges than at rho
    = 0.
    """
    return analytic.arg_recoverable(
        n,
        s.theta,
        s.rho,
        s.recombinations or 0,
        s.breakpoint,
        q.missing,
        s.given_galled,
        criterion=q.criterion,
        gametes=q.gametes,
        **settings(replace(s, recombinations=s.recombinations or 0)),
    )


def _has_galled_recursion(s: Scenario, q: Question) -> bool:
    only_galled_count = q.highest_level <= 1 or s.given_galled or s.recombinations in (0, 1)
    return only_galled_count and (s.model == "big" or q.criterion == "clade" or s.has_no_events)


def _clades_in_a_tangle(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.clades_recoverable(
        n, s.theta, s.rho, s.breakpoint, q.missing, size=size(s), log=True
    )


def _supported_in_a_tree(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of the mean share of a tree's n - 2 clades that have a site.

    The mean number with a site is the sum, over m below n - 2, of P(at most m lack one).
    """
    clades = np.maximum(1, np.array(n) - 2)
    terms = [
        np.where(m < clades, galled_arg(n, s, Question(missing=m)), -np.inf)
        for m in range(clades.max())
    ]
    return np.logaddexp.reduce(terms) - np.log(clades)


SUPPORTED_IN_A_TREE = (
    ExactCase(_supported_in_a_tree, lambda s, q: s.has_no_events and s.n <= 200),
    ExactCase(
        _supported_in_a_tree,
        lambda s, q: s.has_no_events and s.rho == 0 and s.n <= 200,
        models=(*ONE_POPULATION, "loci"),
    ),
)

ENTRIES = (
    Quantity(
        name="tree-recoverable",
        meaning="At most `missing` internal edges of the tree lack a mutation.",
        required=("n", "theta"),
        optional=("missing",),
        fixed={"rho": 0.0},
        plain=lambda arg, q: recoverability.count_missing(arg, "edge") <= q.missing,
        chance=lambda arg, rate, q: chances.edges_recoverable(arg, rate, q.missing),
        reads_sample_sets=False,
        trend=rises,
        exact=(ExactCase(_tree),),
    ),
    Quantity(
        name="lineage-recoverable",
        meaning="At most `missing` internal edges between one sample and the root lack a mutation.",
        required=("n", "theta"),
        optional=("missing",),
        fixed={"rho": 0.0},
        plain=lambda arg, q: recoverability.missing_on_lineage(arg) <= q.missing,
        chance=lambda arg, rate, q: chances.lineage_recoverable(arg, rate, q.missing),
        reads_sample_sets=False,
        trend=rises,
        exact=(ExactCase(_lineage),),
    ),
    Quantity(
        name="arg-recoverable",
        meaning="The ARG is galled (or within `max_level`), every event is detectable and at "
        "most `missing` edges or clades lack a mutation, given `recombinations` events.",
        required=("n", "theta", "rho", "recombinations"),
        optional=(
            *FLAWS,
            "breakpoint",
            "missing",
            "criterion",
            "gametes",
            "given_galled",
            "max_level",
            *GENOME,
        ),
        plain=lambda arg, q: recoverability.arg_recoverable(
            arg, q.missing, q.criterion, q.gametes, q.highest_level
        ),
        compiled=lambda facts, q: facts.arg_recoverable(
            q.missing, q.criterion, q.gametes, q.highest_level
        ),
        chance=lambda arg, rate, q: chances.arg_recoverable(arg, rate, q.missing, q.gametes),
        trend=rises,
        exact=(
            ExactCase(impossible, lambda s, q: q.highest_level == 0 and not s.has_no_events),
            ExactCase(galled_arg, _has_galled_recursion),
        ),
        exact_when="where only galled ARGs count; for the little ARG, by criterion clade",
    ),
    Quantity(
        name="clades-recoverable",
        meaning="At most `missing` clades of the local trees lack a mutation.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, "missing", *FLAWS),
        reads="trees",
        plain=lambda arg, q: recoverability.count_missing(arg, "clade") <= q.missing,
        compiled=lambda facts, q: facts.unsupported_clades() <= q.missing,
        chance=lambda arg, rate, q: chances.clades_recoverable(arg, rate, q.missing),
        trend=rises,
        exact=(
            ExactCase(galled_arg, no_event),
            ExactCase(_clades_in_a_tangle, small_tangle, steep=True),
        ),
        exact_when="with no event, or with no condition up to n=7 (6 with `missing`)",
    ),
    Quantity(
        name="supported-fraction",
        meaning="The mean share of an ARG's distinct clades that have a mutation.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, *FLAWS),
        kind="fraction",
        reads="trees",
        plain=lambda arg, q: recoverability.supported_fraction(arg),
        compiled=lambda facts, q: facts.supported_fraction(),
        chance=lambda arg, rate, q: chances.supported_fraction(arg, rate),
        trend=rises,
        exact=SUPPORTED_IN_A_TREE,
        exact_when="with no event, up to n=200",
    ),
)
