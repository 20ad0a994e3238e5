"""The four-gamete test, pair by pair."""

import math
from typing import Any

import analytic
from analytic._recursions.site_pairs.conflicts import MAX_LOCI, MAX_N, MAX_N_ALONG_GENOME
from simcheck.measures.reference import gametes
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
)

_ANY_GENOME = ("model", *GENOME, "missing_calls")
_NO_EVENT = ExactCase(impossible, no_event, (*ONE_POPULATION, *_ANY_GENOME))
_EXACT_WHEN = "in the big or little ARG, for a constant size and no condition; or with no event"


def _unconditioned(s: Scenario, q: Question) -> bool:
    return s.recombinations is None and not s.given_galled and not s.is_sequential


def _settings(s: Scenario, q: Question) -> dict[str, Any]:
    conversion = {"gamma": s.gamma, "mean_tract": s.mean_tract}
    return conversion | {"gametes": q.gametes, "missing_calls": q.missing_calls or 0, "log": True}


def _chance(n: Sizes, s: Scenario, q: Question) -> Any:
    return analytic.site_conflict(n, s.rho, **_settings(s, q))


def _number(n: Sizes, s: Scenario, q: Question) -> Any:
    settings = _settings(s, q)
    return analytic.incompatible_pairs(n, s.theta, s.rho, s.breakpoint, loci=s.loci, **settings)


def _has_two_loci(s: Scenario, q: Question) -> bool:
    return _unconditioned(s, q) and s.loci == 2


def _has_few_enough_loci(s: Scenario, q: Question) -> bool:
    is_even = s.rate_map is None and (isinstance(s.loci, str) or s.loci <= MAX_LOCI)
    return _unconditioned(s, q) and is_even


def _counting_seconds(s: Scenario, q: Question) -> float:
    """Forecast the time to count the incompatible pairs in one ARG.

    Singletons are compatible with every site, and sites with the same calls are tested once.
    """
    sites = s.theta * math.log(s.n)
    patterns = sites if q.flaws else min(sites, s.n + 2 * (s.rho + 2 * s.gamma) * math.log(s.n))
    words = 1 + s.n // 64
    return 1e-4 + 3e-7 * sites * words + 2e-10 * patterns**2 * (1 + words)


ENTRIES = (
    Quantity(
        name="site-conflict",
        meaning="Two segregating sites, `rho` apart, are incompatible. They lie at the two loci, "
        "or at the two ends of a longer genome.",
        required=("n", "rho"),
        optional=("theta", *ANY_ARG, "gametes", *FLAWS),
        kind="share",
        reads="trees",
        compares_loci=True,
        plain=lambda arg, q: gametes.pairs_across(arg, q.boundary or 0.5, q.gametes),
        compiled=lambda facts, q: facts.pairs_across(q.boundary or 0.5, q.gametes),
        search_seconds=lambda s, q: _counting_seconds(s, q) if q.boundary else 1e-3 + 1e-5 * s.n,
        exact=(_NO_EVENT, ExactCase(_chance, _unconditioned, _ANY_GENOME, most_n=MAX_N)),
        exact_when=_EXACT_WHEN,
        exact_beyond_engines=True,
    ),
    Quantity(
        name="incompatible-pairs",
        meaning="The mean number of incompatible pairs of sites.",
        required=("n", "theta", "rho"),
        optional=(*ANY_ARG, "gametes", *FLAWS),
        kind="mean",
        reads="trees",
        plain=lambda arg, q: gametes.incompatible_pairs(arg, q.gametes),
        compiled=lambda facts, q: facts.incompatible_pairs(q.gametes),
        from_sites=lambda facts, q: facts.incompatible_pairs(q.gametes),
        search_seconds=_counting_seconds,
        trend=rises,
        exact=(
            _NO_EVENT,
            ExactCase(_number, _has_two_loci, _ANY_GENOME, most_n=MAX_N),
            ExactCase(_number, _has_few_enough_loci, _ANY_GENOME, most_n=MAX_N_ALONG_GENOME),
        ),
        exact_when=f"{_EXACT_WHEN}; with no rate map, and up to {MAX_LOCI:,} discrete loci",
        exact_beyond_engines=True,
    ),
)
