"""The fewest recombinations that the data demand."""

import math
from dataclasses import replace
from typing import Any

from simcheck.engines.measure import Between
from simcheck.histories import simulated
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.model.question import FLAWS, Question
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue.detection import crossover_detectable
from simcheck.quantities.catalogue.recovery import galled_arg
from simcheck.quantities.quantity import (
    ExactCase,
    Quantity,
    Sizes,
    certain,
    impossible,
    no_event,
    one_event,
    rises,
)

_CROSSOVERS = (
    "recombinations",
    "breakpoint",
    "given_galled",
    "loci",
    "rate_map",
    "region",
    "gametes",
    *FLAWS,
)
"""The optional parameters of these quantities, which leave out gene conversion.

A parsimonious history has only single crossovers, so a conversion would count twice.
"""
_EVERY_ITEM = 10**9


def _minimum(arg: Genealogy, q: Question) -> Between:
    return Between(*simulated.fewest_events(arg, q.gametes, q.max_steps))


def _parsimonious(arg: Genealogy, q: Question) -> Between | bool:
    return _or_either(simulated.is_parsimonious(arg, q.gametes, q.max_steps))


def _fits(matrix: Any, q: Question) -> Between | bool:
    return _or_either(simulated.fits_galled_tree(matrix, q.gametes))


def _or_either(found: bool | None) -> Between | bool:
    return Between(0, 1) if found is None else found


def _every_event_detectable(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of the chance that a galled ARG is parsimonious: that every event is detectable.

    Each detectable event makes a component of its own in the graph of incompatible sites.
    """
    return galled_arg(n, s, replace(q, missing=_EVERY_ITEM, criterion="clade"))


def _is_galled(s: Scenario, q: Question) -> bool:
    return s.given_galled or s.has_no_events or s.recombinations == 1


def _sites(s: Scenario) -> float:
    return s.theta * (math.log(s.n) + 0.6)


def _reading_seconds(s: Scenario, q: Question) -> float:
    """Forecast the time to find one ARG's genotypes and to test every pair of its sites."""
    return 5e-4 + 2e-8 * s.n * _sites(s) + 1e-8 * _sites(s) ** 2


def _bounding_seconds(s: Scenario, q: Question) -> float:
    return _reading_seconds(s, q) + 5e-7 * s.n * _sites(s)


def _searching_seconds(s: Scenario, q: Question) -> float:
    events = s.rho * math.log(s.n) if s.recombinations is None else s.recombinations
    is_hard = min(1.0, events / 50)
    return _bounding_seconds(s, q) + 1e-6 * q.max_steps * is_hard**2


ENTRIES = (
    Quantity(
        name="minimum-events",
        meaning="The mean of the fewest recombinations that any history of the data needs.",
        required=("n", "theta", "rho"),
        optional=(*_CROSSOVERS, "max_steps"),
        kind="mean",
        shows_events=True,
        plain=_minimum,
        from_sites=lambda facts, q: Between(
            *simulated.bounds(facts.haplotypes(), q.gametes, q.max_steps)
        ),
        search_seconds=_searching_seconds,
        trend=rises,
        exact=(ExactCase(impossible, no_event), ExactCase(crossover_detectable, one_event)),
        exact_when="with at most one event",
    ),
    Quantity(
        name="parsimonious",
        meaning="No history of the data has fewer recombinations than the true one.",
        required=("n", "theta", "rho"),
        optional=(*_CROSSOVERS, "max_steps"),
        plain=_parsimonious,
        search_seconds=_bounding_seconds,
        trend=rises,
        exact=(
            ExactCase(certain, no_event),
            ExactCase(
                _every_event_detectable,
                lambda s, q: _is_galled(s, q) and s.recombinations is not None,
            ),
        ),
        exact_when="given galled and a number of events",
    ),
    Quantity(
        name="galled-tree-fits",
        meaning="Some galled ARG gives the data, whatever the true one is.",
        required=("n", "theta", "rho"),
        optional=_CROSSOVERS,
        plain=lambda arg, q: _fits(simulated.haplotypes(arg.ts), q),
        from_sites=lambda facts, q: _fits(facts.haplotypes(), q),
        search_seconds=_reading_seconds,
        trend=lambda q: -1,
        exact=(ExactCase(certain, _is_galled),),
        exact_when="given galled",
    ),
)
