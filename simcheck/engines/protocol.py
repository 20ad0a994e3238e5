"""What an engine is given, and what it must be able to do."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, runtime_checkable

import numpy as np

from simcheck.checks.reference.genealogy import Genealogy
from simcheck.engines.methods import COUNT, LARGEST_BATCH, Method
from simcheck.engines.statistic import Statistic
from simcheck.model.question import Question
from simcheck.model.scenario import Scenario
from simcheck.model.units import Units
from simcheck.stats.tally import Tally
from simcheck.support.guard import TIMEOUT

if TYPE_CHECKING:
    import tskit

    from simcheck.checks.compiled.facts import Facts
    from simcheck.engines.replicate import Replicate

TRIAL = np.random.SeedSequence(0, spawn_key=(2**32,))
"""The stream on which a user's code is tried before a run. No chunk has it."""
ENDS_THETA = 20.0
"""For the sites that are drawn on the two ends of a genome, to compare them. It cancels."""


@dataclass(frozen=True)
class Between:
    """A value that a search could narrow down only this far."""

    low: float
    high: float


Value = float | tuple[float, float] | Between
"""What one ARG gives: a number, a part and the whole that it is of, or the ends of a range."""


@dataclass(frozen=True, kw_only=True)
class Measure:
    """What an engine needs to know of a quantity."""

    name: str
    """An engine with checks of its own knows them by this."""
    check: Callable[[Genealogy, Question], Value]
    """The value in one mutated full ARG, in plain Python."""
    compiled: Callable[["Facts", Question], Value] | None = None
    """The same value from the compiled walk. Every quantity along a genome has it."""
    from_sites: Callable[["Facts", Question], Value] | None = None
    """The same value from genotypes with no genealogy, if they are enough."""
    statistic: Statistic | None = None
    """A user's function, which takes the place of all these checks."""
    reads: Literal["graph", "breakpoints", "trees"] = "graph"
    """What `compiled` needs: a full ARG; the number of breakpoints in ancestral material; or only
    the local trees and their sites."""
    chance: Callable[[Genealogy, float, Question], float] | None = None
    """The mean of `check` over the mutations, given their rate on a lineage."""
    kind: Literal["probability", "fraction", "share", "mean"] = "probability"
    """What a check gives: yes or no; a number from 0 to 1; a part, whose total is divided by the
    total of the wholes, which are the numbers of events if it `shows_events`; or a number with no
    upper limit."""
    search_seconds: Callable[[Scenario, Question], float] | None = None
    """Roughly what a check takes for one ARG, if that is more than a walk along it."""
    shows_events: bool = False
    """Whether results carry the mean number of events."""
    compares_loci: bool = False
    """Whether it is about pairs of sites, one at each of two loci."""
    reads_sample_sets: bool = True
    """Whether it looks at the samples below each node, which can take memory like n squared."""


@dataclass(frozen=True)
class Task:
    """ARGs to draw, and what to find in each."""

    scenario: Scenario
    measure: Measure | None = None
    """None if the tree sequences themselves are wanted."""
    question: Question = field(default_factory=Question)
    method: Method = COUNT
    keeps_values: bool = False
    """Whether the tally is to keep the first values themselves."""
    units: Units = field(default_factory=Units)
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """As results show them. These two are for a user's code, which may ask for any by name."""
    timeout: float = TIMEOUT
    """The seconds that such code may take over one replicate."""

    @property
    def statistic(self) -> Statistic | None:
        return None if self.measure is None else self.measure.statistic

    @property
    def sees_ends(self) -> bool:
        """Whether it compares two loci, but the replicates have no sites, or have more loci."""
        return bool(self.measure and self.measure.compares_loci and self.question.boundary is None)


class Outlook(Protocol):
    """What is known beforehand about the big ARG of a scenario's n and rates, to plan work by."""

    def mean_events(self) -> float: ...

    def chance_of_count(self) -> float:
        """Of the number of events that the scenario asks for."""

    def chance_galled(self) -> float:
        """Given that number, if it asks for one."""


class Cost(NamedTuple):
    """Rough figures. They decide whether to run, and how the work is cut up."""

    seconds: float
    """Of one core, for each replicate kept."""
    chunk_size: int
    """In replicates. The same for every question with this `draw`, so all meet the same ARGs."""
    kept: float
    """The share of draws that meet the scenario's conditions."""
    largest_batch: int = LARGEST_BATCH
    """For a batched method."""
    draw: str = "full ARG"
    """What is drawn. Tasks of one scenario and method meet the same ARGs if this is the same."""
    draw_seconds: float = 0.0
    """The part of `seconds` that such tasks spend only once if they are run together."""
    check_seconds: float = 0.0
    """The further part that they spend only once if they have the same measure too."""


class Engine(Protocol):
    @property
    def name(self) -> str: ...

    def methods(self, measure: Measure) -> Sequence[Method]:
        """Those by which it can estimate `measure`, for some scenario."""

    def refusal(self, task: Task) -> str | None:
        """Why it cannot do a task whose method it has, however small; None if it can."""

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        """Raises `InputError` for ARGs that are too large to hold, or too rare to meet."""

    def run(
        self,
        tasks: Sequence[Task],
        seeds: np.random.SeedSequence,
        sizes: Sequence[int],
        first: int = 0,
    ) -> list[Tally]:
        """One chunk: an independent value from each of `sizes` replicates, 1 unless batched.

        The tasks have one scenario and method. Each gets the tally that it would get alone.
        `first` is the number of replicates in the chunks before this one.
        """

    def first_replicates(self, task: Task) -> Iterator["Replicate"]:
        """A few, the same in every run, on which to try the task's statistic."""

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator["tskit.TreeSequence"]:
        """Some of the mutated full ARGs that `run` draws in the chunk with these `seeds`."""


@runtime_checkable
class Simulator(Engine, Protocol):
    """An engine that takes its replicates from a user's function, command or files."""

    @property
    def fingerprint(self) -> str:
        """Changes when its replicates could."""

    @property
    def available(self) -> int | None:
        """How many replicates there are, if there is an end to them."""

    def measured(self, task: Task, chunk_size: int) -> float:
        """The seconds that a replicate took in a trial."""
