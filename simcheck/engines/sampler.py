"""The interface between the runner and a sampler, which is anything that draws ARGs.

An *engine* is the name by which a user asks for one or more samplers. Each sampler says what it
offers, and `matching` finds one that meets the needs of a `Task`. The runner then has it do the
task a `Chunk` at a time, and adds up the `Tally` that each chunk gives.
"""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from simcheck.engines.measure import Detail, Measure
from simcheck.engines.methods import COUNT, Method
from simcheck.engines.streams import Chunk, Streams
from simcheck.engines.task import Outlook, Task
from simcheck.model.question import FLAWS
from simcheck.stats.tally import Tally
from simcheck.support.functions import UserFunction

if TYPE_CHECKING:
    from simcheck.engines.replicate import Replicate

ANY_QUESTION = (*FLAWS, "criterion", "max_level")
"""The parts of a task that counting can always take, as they change no ARG."""
BY_EDGES = ("criterion=edge", "max_level=1")
"""The only question that a method can answer if it integrates the mutations out."""


class Offer(NamedTuple):
    """What a sampler can do by one method."""

    method: Method
    detail: Detail
    """The most of each ARG that it gives."""
    parts: Collection[str]
    """The `Needs.parts` that it takes: `name` for any value, or `name=value` for that one.

    So a new parameter of the model is refused everywhere until it is added to an offer.
    """
    why_no_more: str = ""
    """Why it gives no more `detail`, for a refusal."""
    cannot_take: str = "{who} cannot take {part}"
    """The words that refuse a part. They may also have its {name} alone."""


class Cost(NamedTuple):
    """A sampler's forecast for a task, by which a run is refused, and its progress shown.

    It comes from a formula and never from a clock, and decides no replicate (see `streams`).
    """

    seconds: float
    """The time that one core needs for each replicate kept, rejected draws included."""
    kept: float
    """The share of draws that meet the scenario's conditions."""
    draw_seconds: float = 0.0
    """The part of `seconds` that goes on drawing, which tasks that share ARGs pay only once."""
    measure_seconds: float = 0.0
    """The part that goes on measuring, which they pay once if they have the same measure too."""


class Sampler(ABC):
    """Draws ARGs, and has them measured. It is sent to the workers, so it must pickle, and hash."""

    @property
    @abstractmethod
    def name(self) -> str:
        """The engine that it belongs to, as `--engine` and the results call it."""

    @property
    def label(self) -> str:
        """What a refusal calls it."""
        return f"engine {self.name}"

    @abstractmethod
    def offers(self, task: Task) -> Sequence[Offer]:
        """What it can do, by each of its methods. Only a user's simulator needs to see `task`."""

    def serves(self, measure: Measure, method: Method) -> bool:
        """Whether one of its methods applies to a quantity. Counting applies to all."""
        return method == COUNT

    def is_worthwhile(self, task: Task) -> bool:
        """Whether to prefer it to the later samplers of its engine, where they could do too."""
        return True

    @abstractmethod
    def cost(self, task: Task, outlook: Outlook) -> Cost:
        """Forecast the work. Raise `InputError` if the ARGs are too large or too rare to draw."""

    @abstractmethod
    def streams(self, task: Task, outlook: Outlook) -> Streams: ...

    @abstractmethod
    def replicates(self, task: Task, chunk: Chunk) -> Iterator["Replicate"]:
        """Draw the replicates of `chunk`, for the measures that engines share or for export."""

    def has_own_code(self, task: Task) -> bool:
        """Whether it measures `task` as it draws, in `run_own_code`, with no `Replicate`."""
        return False

    def run_own_code(self, tasks: Sequence[Task], chunk: Chunk) -> list[Tally]:
        raise NotImplementedError

    def run(self, tasks: Sequence[Task], chunk: Chunk) -> list[Tally]:
        """Simulate one chunk, and give each task the tally that it would get alone.

        The tasks have one scenario and method.
        """
        from simcheck.engines.judge import tallies

        is_own = list(map(self.has_own_code, tasks))
        own = list(itertools.compress(tasks, is_own))
        others = [task for task, has_code in zip(tasks, is_own, strict=True) if not has_code]
        found = (
            iter(tallies(others, self.replicates(others[0], chunk), chunk) if others else ()),
            iter(self.run_own_code(own, chunk) if own else ()),
        )
        return [next(found[has_code]) for has_code in is_own]

    # The rest is about a user's simulator. The answers here are those for our own samplers.

    @property
    def functions(self) -> tuple[UserFunction, ...]:
        """The user's function that draws the replicates, if a function does."""
        return ()

    @property
    def fingerprint(self) -> str:
        """A digest of the user's code or files, by which a checkpoint notices that they changed."""
        return ""

    @property
    def available(self) -> int | None:
        """How many replicates the user's files hold; None if more can always be drawn."""
        return None

    @property
    def remarks(self) -> Sequence[str]:
        """What its trials have had to say of it, each of which has been logged."""
        return ()

    def measured(self, task: Task, chunk_size: int) -> float:
        """The seconds that the user's code took over a replicate in a trial."""
        return 0.0

    def takes(self, name: str) -> bool:
        """Whether it has an argument for this parameter of the user's own."""
        return False

    def told(self, task: Task) -> object:
        """What it reads of `task` beside the scenario. Tasks that differ in that share no ARG."""
        return None
