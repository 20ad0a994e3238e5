"""Recovery of a tree, or of one sample's path through it, with no recombination."""

from analytic._inputs import SampleSizes, check_missing, check_sizes, check_switch, check_theta
from analytic._moves import Event, Free, Recursion, Rule
from analytic._population import PopulationSize, check_population
from analytic._solver.results import Probability
from analytic._solver.solve import allowing, solve_recursion

TREE_MOVES = (
    Rule(Event.MERGER, (Free.PLAIN, Free.PLAIN), (Free.UNMARKED,)),
    Rule(Event.MERGER, (Free.PLAIN, Free.UNMARKED), (Free.UNMARKED,), cost=1),
    Rule(Event.MERGER, (Free.UNMARKED, Free.UNMARKED), (Free.UNMARKED,), cost=2),
    Rule(Event.MUTATION, (Free.UNMARKED,), (Free.PLAIN,)),
)

_PATH_MOVES = (
    Rule(Event.MERGER, (Free.PLAIN, Free.PLAIN), (Free.PLAIN,)),
    Rule(Event.MERGER, (Free.PLAIN, Free.FOCAL), (Free.FOCAL_UNMARKED,)),
    Rule(Event.MERGER, (Free.PLAIN, Free.FOCAL_UNMARKED), (Free.FOCAL_UNMARKED,), cost=1),
    Rule(Event.MUTATION, (Free.FOCAL_UNMARKED,), (Free.FOCAL,)),
)


def tree_recoverable(
    n: SampleSizes,
    theta: float,
    missing: int = 0,
    *,
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that a coalescent tree's topology can be recovered from its mutations.

    That is so if at most `missing` of its n - 2 internal edges have no mutation. There is no
    recombination, and every mutation is at a new site.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        missing: The number of internal edges that may lack a mutation.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    return _recoverable(Recursion(TREE_MOVES), n, theta, missing, size, log)


def lineage_recoverable(
    n: SampleSizes,
    theta: float,
    missing: int = 0,
    *,
    size: PopulationSize | None = None,
    log: bool = False,
) -> Probability:
    """The probability that one given sample's path to the MRCA can be recovered from mutations.

    That is so if at most `missing` internal edges on the path have no mutation. The genealogy is a
    coalescent tree, with no recombination, and every mutation is at a new site.

    Args:
        n: The number of genomes, at least 2, or a sequence of such numbers.
        theta: Each lineage mutates at rate θ/2 in coalescent units; from 0 to inf.
        missing: The number of internal edges on the path that may lack a mutation.
        size: The population size through time; None is a constant 1.
        log: Return the natural logarithm.
    """
    path = Recursion(_PATH_MOVES, start=(Free.FOCAL,), most_tracked=1)
    return _recoverable(path, n, theta, missing, size, log)


def _recoverable(
    recursion: Recursion,
    n: SampleSizes,
    theta: float,
    missing: int,
    size: PopulationSize | None,
    log: bool,
) -> Probability:
    sizes, theta, missing = check_sizes(n), check_theta(theta), check_missing(missing)
    size, log = check_population(size), check_switch("log", log)
    recursion = allowing(recursion, missing, most_items=sizes.largest - 2)
    return solve_recursion(recursion, sizes, theta=theta, size=size).result(sizes, log)
