"""The interface between the runner and an engine, which is anything that draws ARGs.

The runner describes a piece of work as a `Task`: the model to draw (`Scenario`), the quantity to
find in each ARG (`Measure`), and the options of that quantity (`Question`). It asks the `Engine`
whether it can do the task, and at what `Cost`. It then has the engine run the task a chunk of
replicates at a time, and adds up the `Tally` that each chunk gives.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np

from simcheck.engines.methods import COUNT, LARGEST_BATCH, Method
from simcheck.engines.statistic import Statistic
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.model.question import Question
from simcheck.model.scenario import Scenario
from simcheck.model.units import Units
from simcheck.stats.tally import Tally
from simcheck.support.functions import UserFunction
from simcheck.support.guard import TIMEOUT

if TYPE_CHECKING:
    import tskit

    from simcheck.engines.replicate import Replicate
    from simcheck.measures.compiled.facts import Facts

TRIAL = np.random.SeedSequence(0, spawn_key=(2**32,))
"""The random stream on which a user's code is tried before a run. The run itself never uses it."""
ENDS_THETA = 20.0
"""The theta of the extra sites that `site-conflict` puts on the trees at a genome's two ends.

The quantity is a ratio of numbers of pairs, so this affects its noise but not its value.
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
    """The quantity's. The native engine has code of its own for each, which it finds by this."""
    plain: Callable[[Genealogy, Question], Value]
    """The definition, in plain Python, for a mutated full ARG. The others are tested against it."""
    compiled: Callable[["Facts", Question], Value] | None = None
    """The same value from compiled code, for large ARGs. Every quantity along a genome has it."""
    from_sites: Callable[["Facts", Question], Value] | None = None
    """The same value from genotypes alone, if the quantity needs no genealogy."""
    statistic: Statistic | None = None
    """A user's own function. If there is one, it is called in place of the three above."""
    reads: Literal["graph", "breakpoints", "trees"] = "graph"
    """How much of the ARG `compiled` needs, so that no more is drawn: a node for every event; the
    local trees and the number of breakpoints in ancestral material; or only the local trees."""
    chance: Callable[[Genealogy, float, Question], float] | None = None
    """For the conditional method: the mean of `plain` over all the ways that mutations could fall
    on this ARG. Its second argument is their rate on one lineage, theta/2."""
    kind: Literal["probability", "fraction", "share", "mean"] = "probability"
    """What an ARG gives, which decides how the confidence interval is made.

    - probability: yes or no.
    - fraction: a number from 0 to 1.
    - share: a part of a whole, such as the detectable events among all. Both are summed over the
      ARGs before they are divided. With `shows_events`, the whole is the number of events.
    - mean: a number with no upper limit.
    """
    search_seconds: Callable[[Scenario, Question], float] | None = None
    """For a quantity that needs a parsimony search: roughly how long that takes for one ARG."""
    shows_events: bool = False
    """Whether results also report the true mean number of recombinations in the same ARGs."""
    compares_loci: bool = False
    """Whether it is about pairs of sites, one at each of two loci."""
    reads_sample_sets: bool = True
    """Whether it looks at the samples below each node, which can take memory like n squared."""


@dataclass(frozen=True)
class Task:
    """What an engine is asked to do: which ARGs to draw, and what to measure in each."""

    scenario: Scenario
    measure: Measure | None = None
    """None if the tree sequences themselves are wanted."""
    question: Question = field(default_factory=Question)
    method: Method = COUNT
    keeps_values: bool = False
    """Whether to keep the first replicates' values, so that two distributions can be compared."""
    units: Units = field(default_factory=Units)
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """With `units`, what a user's statistic or simulator can ask for by name."""
    timeout: float = TIMEOUT
    """The seconds that a user's code may take over one replicate."""

    @property
    def statistic(self) -> Statistic | None:
        return None if self.measure is None else self.measure.statistic

    @property
    def sees_ends(self) -> bool:
        """Whether the two loci to compare are the genome's ends, which then get extra sites.

        That is so if the genome has more than two loci, or if theta is 0.
        """
        return bool(self.measure and self.measure.compares_loci and self.question.boundary is None)


class Outlook(Protocol):
    """What theory says of the big ARG at a scenario's n and rates, for an engine to plan by.

    It decides only whether a run starts and how it is cut up, and never enters a result.
    """

    def mean_events(self) -> float:
        """The expected number of recombinations in one ARG."""

    def chance_of_count(self) -> float:
        """The probability of exactly the number of recombinations that the scenario asks for."""

    def chance_galled(self) -> float:
        """The probability of being galled, given that number if the scenario asks for one."""


class Cost(NamedTuple):
    """An engine's forecast for a task, by which it is refused or cut into chunks.

    It comes from a formula and never from a clock, so a seed gives one result on every machine.
    """

    seconds: float
    """The time that one core needs for each replicate kept, rejected draws included."""
    chunk_size: int
    """The replicates in a chunk. It must not depend on the quantity, but only on the scenario and
    `draw`, so that different quantities are measured on the same ARGs."""
    kept: float
    """The share of draws that meet the scenario's conditions."""
    largest_batch: int = LARGEST_BATCH
    """The most particles that may be grown together, for the particle method."""
    draw: str = "full ARG"
    """A label for what is drawn. Tasks of one scenario, method and label share their ARGs."""
    draw_seconds: float = 0.0
    """The part of `seconds` that goes on drawing, which tasks that share ARGs pay only once."""
    measure_seconds: float = 0.0
    """The part that goes on measuring, which they pay once if they have the same measure too."""


class Engine(Protocol):
    """Draws ARGs and measures them. It is sent to the workers, so it must pickle, and hash."""

    @property
    def name(self) -> str:
        """What `--engine` and the results call it."""

    def methods(self, measure: Measure) -> Sequence[Method]:
        """The methods by which it can estimate `measure`, in at least some scenarios."""

    def refusal(self, task: Task) -> str | None:
        """Say why it cannot do `task`, such as a model that it lacks, or give None if it can.

        The task's method is one of `methods`. Whether the task is too large is left to `cost`.
        """

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        """Forecast the work. Raise `InputError` if the ARGs are too large or too rare to draw."""

    def run(
        self,
        tasks: Sequence[Task],
        seeds: np.random.SeedSequence,
        sizes: Sequence[int],
        first: int = 0,
    ) -> list[Tally]:
        """Simulate one chunk from the random stream `seeds`, and give a tally for each task.

        The tasks have one scenario and method, and each gets the tally that it would get alone.
        `sizes` has an entry for each independent value wanted: 1 for a replicate, or the number of
        particles in a batch. `first` is the number of replicates in the chunks before this one.
        """

    def first_replicates(self, task: Task) -> Iterator["Replicate"]:
        """Draw a few replicates from the stream `TRIAL`, on which to try a user's statistic."""

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator["tskit.TreeSequence"]:
        """For `simulate`: give these `replicates` of the chunk that `run` draws from `seeds`."""


@runtime_checkable
class Simulator(Engine, Protocol):
    """An engine that takes its replicates from a user's function, command or files."""

    @property
    def functions(self) -> list[UserFunction]:
        """The user's function that draws the replicates, if a function does."""

    @property
    def fingerprint(self) -> str:
        """A digest of the code or the files, by which a checkpoint notices that they changed."""

    @property
    def available(self) -> int | None:
        """How many replicates the files hold; None for a simulator, which can always draw more."""

    @property
    def remarks(self) -> list[str]:
        """What its trials have had to say of it, each of which has been logged."""

    def measured(self, task: Task, chunk_size: int) -> float:
        """The seconds that a replicate took in a trial."""
