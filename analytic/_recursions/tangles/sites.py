"""What the sites of two loci show, with no limit on the number of events or on the level."""

from functools import partial

from analytic._inputs import (
    InputError,
    SampleSizes,
    Sizes,
    check_breakpoint,
    check_choice,
    check_missing,
    check_rho,
    check_sizes,
    check_switch,
    check_theta,
)
from analytic._population import PopulationSize, check_population
from analytic._recursions.stages import GAMETES
from analytic._recursions.tangles.questions import Incompatibility, Support
from analytic._recursions.tangles.two_trees import Question, two_tree_chain
from analytic._solver.chains import ChainRecursion
from analytic._solver.limits import MAX_LISTED_STATES
from analytic._solver.results import Probability
from analytic._solver.solve import solve_recursion

_MOST_TO_ESTIMATE = 100  # samples, for which the number of states is worked out


def any_incompatibility(
    n: SampleSizes,
    theta: float,
    rho: float,
    breakpoint: float = 0.5,
    *,
    gametes: str = "rooted",
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that some two sites are incompatible, by the four-gamete test.

    The genome has two loci, with any number of crossovers between them, and every mutation is at a
    new site. The big and the little ARG give the same data, and so the same value.

    Args:
        n: The number of genomes, from 2 to 7, or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        breakpoint: The z in (0, 1) at which [0, z) and [z, 1) go to different parents.
        gametes: "rooted" asks for gametes 01, 10 and 11, with 0 ancestral; "unrooted" for all four.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes = _check_samples(n)
    question = Incompatibility(check_choice("gametes", gametes, GAMETES))
    states = 8 * 10 ** (sizes.largest - 2)  # fitted to the counts for n = 3, ..., 7
    return _answer(question, states, 0, sizes, theta, rho, breakpoint, size, log)


def clades_recoverable(
    n: SampleSizes,
    theta: float,
    rho: float,
    breakpoint: float = 0.5,
    missing: int = 0,
    *,
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that at most `missing` clades of the local trees have no site to show them.

    A site supports a clade if exactly those samples have its derived allele. A set that is a clade
    at both loci counts once, and a site at either supports it. The genome has two loci, with any
    number of crossovers between them, and every mutation is at a new site. The big and the little
    ARG give the same value.

    Args:
        n: The number of genomes, from 2 to 7 (6 with `missing`), or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        rho: A lineage recombines at rate ρ/2 in coalescent units.
        breakpoint: The z in (0, 1) at which [0, z) and [z, 1) go to different parents.
        missing: The number of clades that may lack a site.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    sizes, missing = _check_samples(n), check_missing(missing)
    states = (18 if missing else 9) * 11 ** (sizes.largest - 2)  # fitted likewise
    return _answer(Support(missing), states, missing, sizes, theta, rho, breakpoint, size, log)


def _check_samples(n: SampleSizes) -> Sizes:
    sizes = check_sizes(n)
    if sizes.largest > _MOST_TO_ESTIMATE:
        raise InputError(
            f"n={sizes.largest} needs more than 1e+{sizes.largest - 2} listed states, "
            f"past the limit of {MAX_LISTED_STATES:,}; lower n"
        )
    return sizes


def _answer(
    question: Question,
    states: int,
    missing: int,
    sizes: Sizes,
    theta: float,
    rho: float,
    breakpoint: float,
    size: PopulationSize | None,
    log: bool,
) -> Probability:
    theta, rho, breakpoint = check_theta(theta), check_rho(rho), check_breakpoint(breakpoint)
    size, log = check_population(size), check_switch("log", log)
    build = partial(two_tree_chain, question=question, breakpoint=breakpoint)
    recursion = ChainRecursion(build, states, missing=missing)
    return solve_recursion(recursion, sizes, theta=theta, rho=rho, size=size).result(sizes, log)
