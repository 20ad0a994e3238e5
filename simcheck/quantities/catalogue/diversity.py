"""The statistics that show theta, which a survey sets beside those of a user's data."""

from dataclasses import replace
from typing import Any

import numpy as np

from simcheck.measures.reference import diversity
from simcheck.model.question import FLAWS, Question
from simcheck.model.scenario import GENOME, Scenario
from simcheck.quantities.quantity import ANY_ARG, ExactCase, Quantity, Sizes


def _watterson(n: Sizes, s: Scenario, q: Question) -> Any:
    """The log of theta (1 + 1/2 + ... + 1/(n - 1)), from Watterson (1975)."""
    from scipy import special

    return np.log(s.theta * (special.digamma(n) + np.euler_gamma))


def _of_a_pair(n: Sizes, s: Scenario, q: Question) -> Any:
    return np.full(len(n), np.log(s.theta))


def _holds(s: Scenario, q: Question) -> bool:
    return s.theta > 0 and s.recombinations is None and not s.given_galled


SEGREGATING_SITES = Quantity(
    name="segregating-sites",
    meaning="The mean number of sites at which the calls show both alleles.",
    required=("n", "theta", "rho"),
    optional=(*ANY_ARG, *FLAWS),
    kind="mean",
    reads="trees",
    reads_sample_sets=False,
    plain=lambda arg, q: diversity.segregating_sites(arg),
    compiled=lambda facts, q: facts.segregating_sites(),
    from_sites=lambda facts, q: facts.segregating_sites(),
    exact=(ExactCase(_watterson, _holds, ("model", *GENOME)),),
    exact_when="for a constant size, perfect data and no condition",
)
PAIRWISE_DIVERSITY = replace(
    SEGREGATING_SITES,
    name="pairwise-diversity",
    meaning="The sum over sites of the chance that two genomes with a call there differ.",
    plain=lambda arg, q: diversity.pairwise_diversity(arg),
    compiled=lambda facts, q: facts.pairwise_diversity(),
    from_sites=lambda facts, q: facts.pairwise_diversity(),
    exact=(ExactCase(_of_a_pair, _holds, ("model", *GENOME)),),
)
