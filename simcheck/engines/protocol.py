"""What an engine is given, and what it must be able to do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

import numpy as np

from simcheck.checks.reference.genealogy import Genealogy
from simcheck.engines.methods import COUNT, LARGEST_BATCH, Method
from simcheck.model.question import Question
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    import tskit

    from simcheck.checks.compiled.facts import Facts

Value = float | tuple[float, float]
"""What one ARG gives: a number, or a part and the whole that it is of."""


@dataclass(frozen=True, kw_only=True)
class Measure:
    """What an engine needs to know of a quantity."""

    name: str
    """An engine with checks of its own knows them by this."""
    check: Callable[[Genealogy, Question], Value]
    """The value in one mutated full ARG, in plain Python."""
    compiled: Callable[["Facts", Question], Value] | None = None
    """The same value from the compiled walk. Every quantity along a genome has it."""
    reads: Literal["graph", "breakpoints", "trees"] = "graph"
    """What `compiled` needs: a full ARG; the number of breakpoints in ancestral material; or only
    the local trees and their sites."""
    chance: Callable[[Genealogy, float, Question], float] | None = None
    """The mean of `check` over the mutations, given their rate on a lineage."""
    kind: Literal["probability", "fraction", "share", "mean"] = "probability"
    """What a check gives: yes or no; a number from 0 to 1; a part, whose total is divided by the
    total of the wholes, which are the numbers of events if it `shows_events`; or a number with no
    upper limit."""
    shows_events: bool = False
    """Whether results carry the mean number of events."""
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
        self, tasks: Sequence[Task], seeds: np.random.SeedSequence, sizes: Sequence[int]
    ) -> list[Tally]:
        """One chunk: an independent value from each of `sizes` replicates, 1 unless batched.

        The tasks have one scenario and method. Each gets the tally that it would get alone.
        """

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator["tskit.TreeSequence"]:
        """Some of the mutated full ARGs that `run` draws in the chunk with these `seeds`."""
