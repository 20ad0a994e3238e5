"""What an engine knows of a quantity: how to find its value in one ARG."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from simcheck.engines.moves.recursion import Recursion
from simcheck.engines.statistic import Statistic
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.model.question import Question
from simcheck.model.scenario import Scenario
from simcheck.support.functions import UserFunction

if TYPE_CHECKING:
    from simcheck.measures.compiled.facts import Facts

Kind = Literal["probability", "fraction", "share", "mean", "number", "ratio", "moves"]
Detail = Literal["sites", "trees", "breakpoints", "graph"]
"""How much of an ARG is drawn or read. Each has all that those before it have.

They are: only the genotypes; the local trees; the number of breakpoints in ancestral material too;
and a node for every event.
"""


@dataclass(frozen=True)
class Between:
    """The bounds on a replicate's value, when the search for it ran out of steps."""

    low: float
    high: float


Value = float | tuple[float, float] | Between
"""What one ARG contributes: a number; the numerator and denominator of a share; or bounds."""


@dataclass(frozen=True, kw_only=True)
class Measure:
    """How to find a quantity's value in one simulated ARG.

    This is the half of a `Quantity` that an engine sees. The other half has its exact values, from
    which the simulation must be kept independent.
    """

    name: str
    """The quantity's. By this a sampler finds any code of its own for it."""
    plain: Callable[[Genealogy, Question], Value]
    """The definition, in plain Python, for a mutated full ARG. The others are tested against it."""
    compiled: Callable[["Facts", Question], Value] | None = None
    """The same value from compiled code, for large ARGs. Every quantity along a genome has it."""
    from_sites: Callable[["Facts", Question], Value] | None = None
    """The same value from genotypes alone, if the quantity needs no genealogy."""
    statistic: Statistic | None = None
    """A user's own function. If there is one, it is called in place of the three above."""
    recursion: Recursion | None = None
    """A user's recursion. If there is one, the ARG is followed through its states."""
    reads: Detail = "graph"
    """How much of the ARG it reads, so that no more is drawn. `from_sites` can do with less."""
    chance: Callable[[Genealogy, float, Question], float] | None = None
    """For the conditional method: the mean of `plain` over all the ways that mutations could fall
    on this ARG. Its second argument is their rate on one lineage, theta/2."""
    kind: Kind = "probability"
    """What an ARG gives, which decides how the confidence interval is made.

    - probability: yes or no.
    - fraction: a number from 0 to 1.
    - share: a part of a whole, such as the detectable events among all. Both are summed over the
      ARGs before they are divided. With `shows_events`, the whole is the number of events.
    - mean: a number from 0 up, with no upper limit.
    - number: any finite number, of which nothing is known beforehand.
    - ratio: two such numbers, whose means are divided.
    - moves: the states of a `recursion` that it goes through.
    """
    search_seconds: Callable[[Scenario, Question], float] = lambda scenario, question: 0.0
    """For a quantity that needs a parsimony search: roughly how long that takes for one ARG."""
    shows_events: bool = False
    """Whether results also report the true mean number of recombinations in the same ARGs."""
    compares_loci: bool = False
    """Whether it is about pairs of sites, one at each of two loci."""
    reads_sample_sets: bool = True
    """Whether it looks at the samples below each node, which can take memory like n squared."""

    @property
    def asks_distribution(self) -> bool:
        """Whether it is a user's statistic whose whole distribution is wanted, not its mean."""
        return self.statistic is not None and self.statistic.distribution

    @property
    def functions(self) -> tuple[UserFunction, ...]:
        """The user's code that it runs. Our own quantities have none."""
        own = self.statistic or self.recursion
        return tuple(own.roles.values()) if own else ()
