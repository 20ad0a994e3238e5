"""The engine that takes its replicates from a user's simulator, and makes sure they are usable.

Before a run, a *trial* draws a few replicates to learn what the simulator gives, and to see that it
follows its seed. The *halves* of a replicate are its trees and its sites, and a *mark* is the
fingerprint of one half.
"""

import copy
import dataclasses
import functools
import itertools
import logging
import time
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import tskit

from simcheck.engines import judge, limits
from simcheck.engines.external import remarks
from simcheck.engines.external.arguments import Arguments
from simcheck.engines.external.files import Files
from simcheck.engines.external.given import Given, Printed
from simcheck.engines.external.sources import Function, Order, Source
from simcheck.engines.faults import LOOKED_AT
from simcheck.engines.methods import COUNT, Method
from simcheck.engines.protocol import TRIAL, Cost, Measure, Outlook, Task
from simcheck.engines.replicate import Replicate
from simcheck.errors import CodeError
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally
from simcheck.support.functions import UserFunction
from simcheck.support.guard import TIMEOUT, Guard, guarded

_TRIED = 4
"""The replicates in each trial of a simulator's seeds."""
_MOST_REPEATS = 2
"""The repeated replicates that one chunk may have.

A simulator with whole generations can repeat itself by chance, but rarely.
"""
_OTHER_TRIAL = np.random.SeedSequence(1, spawn_key=TRIAL.spawn_key)
_HALVES = ("trees", "sites")
_FIRST_LOOKED_AT = 16
"""If a task reads only sites, the trees of so many replicates in a chunk are searched for faults.

Reading every tree would take far longer than the task.
"""

Drawn = tuple[Given, Replicate]


class _Gives(NamedTuple):
    """What a trial has shown of a simulator."""

    trees: bool
    sites: bool
    why_no_full_arg: str | None
    seconds: float
    """The time that one call took."""


@dataclasses.dataclass(frozen=True)
class SimulatorEngine:
    """The `Engine` for a user's function, command or files.

    `time_scale` is one coalescent unit in the simulator's own times. If None, it is 1 for tree
    sequences and `MS_TIME_SCALE` for output of `ms`. `given` is as in `Arguments`.
    """

    source: Source
    time_scale: float | None = None
    given: frozenset[str] = frozenset()
    remarks: list[str] = dataclasses.field(default_factory=list, compare=False, repr=False)
    """What its trials have had to say of it. Each was logged when it was added."""
    _trials: dict[object, Any] = dataclasses.field(default_factory=dict, compare=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_trials": {}}

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def fingerprint(self) -> str:
        return f"{self.source.fingerprint}/{self.time_scale}"

    @property
    def functions(self) -> list[UserFunction]:
        return [self.source.function] if isinstance(self.source, Function) else []

    @property
    def written(self) -> dict[str, Any]:
        """The keys and values that name this simulator in a stored suite."""
        return {self.name: self.source.written, "time_scale": self.time_scale}

    @property
    def available(self) -> int | None:
        return self.source.count if isinstance(self.source, Files) else None

    @property
    def arguments(self) -> Arguments:
        return Arguments(self.source, self.given)

    def methods(self, measure: Measure) -> Sequence[Method]:
        return (COUNT,)

    def refusal(self, task: Task) -> str | None:
        """Say why the simulator cannot do `task`, if so. This runs it, to see what it gives."""
        source, scenario, measure = self.source, task.scenario, task.measure
        assert measure is not None
        if lacking := self.arguments.lacking(task):
            return lacking
        gives = self._trial(task)
        adds_mutations = scenario.theta > 0 and not self.arguments.takes(task, "theta")
        if adds_mutations and (gives.sites or not gives.trees):
            return f"{source.label} does not take theta, and adds mutations of its own"
        reads_trees = not gives.trees and _reads_trees(task) and not self._sites_will_do(task)
        if reads_trees or (task.question.finite_sites and not gives.trees):
            who = measure.name if reads_trees else "finite_sites"
            return f"{who} needs trees, and there are none from {source.label} (ms: -T)"
        if _needs_full_arg(task) and gives.why_no_full_arg:
            why = gives.why_no_full_arg
            return f"{measure.name} needs a full ARG, and {source.label} gives none: {why}"
        return None

    def _sites_will_do(self, task: Task) -> bool:
        """Whether a statistic that takes `ts` reads only its sites, as far as a trial shows."""
        if task.statistic is None or "arg" in task.statistic.views or task.question.flaws:
            return False
        try:
            with guarded(task.timeout) as guard:
                for replicate in self.first_replicates(task):
                    task.statistic.call(replicate, task.parameters, guard)
        except CodeError:
            return False
        return True

    def _trial(self, task: Task) -> _Gives:
        key = (task.scenario, task.units)
        if key not in self._trials:
            with guarded(task.timeout) as guard:
                self._trials[key] = self._tried(task, guard)
        return self._trials[key][0]

    def _tried(self, task: Task, guard: Guard) -> tuple[_Gives, list[Replicate]]:
        """Run a trial, and give what it showed and the replicates that it drew.

        The first trial to give trees, and the first to give sites, also test the seeds: one seed
        must give the same replicates twice, and another seed different ones.
        """
        count = min(_TRIED, self.available or _TRIED)

        def draw(seeds: np.random.SeedSequence) -> list[Given]:
            return [given for given, _ in self._drawn(task, seeds, 0, count, guard)]

        started = time.perf_counter()
        drawn, replicates = zip(*self._drawn(task, TRIAL, 0, count, guard), strict=True)
        seconds = (time.perf_counter() - started) / (
            1 if self.source.takes("replicates") else count
        )
        marks = _marks(drawn)
        untested = [half for half in _HALVES if any(marks[half]) and half not in self._trials]
        if untested and self.available is None:
            again, other = _marks(draw(TRIAL)), _marks(draw(_OTHER_TRIAL))
            for half in untested:
                if marks[half] != again[half]:
                    raise CodeError(
                        f"{drawn[0].who} ignores its seed: called twice, it gave other {half}"
                    )
                if marks[half] == other[half] or len({*marks[half]}) == 1:
                    raise CodeError(f"{drawn[0].who} ignores its seed: its {half} repeat")
                self._trials[half] = True
        reasons = (each.why_no_full_arg() for each in drawn)
        gives = _Gives(
            trees=drawn[0].has_trees,
            sites=any(each.has_sites for each in drawn),
            why_no_full_arg=next(filter(None, reasons), None),
            seconds=seconds,
        )
        for remark in remarks.on_trial(self.source, task, drawn):
            if remark.kind not in self._trials:
                self._trials[remark.kind] = True
                self.remarks.append(remark.words)
                logging.getLogger("simcheck").warning("%s", remark.words)
        return gives, list(replicates)

    def first_replicates(self, task: Task) -> Iterator[Replicate]:
        self._trial(task)
        return iter(self._trials[task.scenario, task.units][1])

    def measured(self, task: Task, chunk_size: int) -> float:
        """Give the seconds that a replicate took in the trial.

        If one call draws a whole chunk, most of its time may be start-up, so the chunk shares it.
        """
        return self._trial(task).seconds / (chunk_size if self.source.takes("replicates") else 1)

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        """Guess the cost from a formula, as if for msprime. `measured` gives the real time."""
        scenario = task.scenario
        size = scenario.n + (scenario.rho + scenario.gamma + scenario.theta / 5) * np.log(
            scenario.n
        )
        seconds = float(min(5e-4 + 1e-5 * size, 1e6))
        assert task.measure is not None
        searching = task.measure.search_seconds
        checking = searching(scenario, task.question) if searching else 0
        return Cost(
            seconds=seconds + 1e-4 + checking + limits.observing_seconds(task),
            chunk_size=limits.power_of_two(4 / seconds, 4096),
            kept=1.0,
            draw=repr(task.units),
            draw_seconds=seconds,
        )

    def run(
        self,
        tasks: Sequence[Task],
        seeds: np.random.SeedSequence,
        sizes: Sequence[int],
        first: int = 0,
    ) -> list[Tally]:
        needs_full_arg, reads_trees = (any(map(x, tasks)) for x in (_needs_full_arg, _reads_trees))
        faults: list[list[str]] = []

        def checked(drawn: Iterator[Drawn]) -> Iterator[Replicate]:
            for given, replicate in _without_repeats(drawn):
                if needs_full_arg and (reason := given.why_no_full_arg()):
                    raise CodeError(f"{given.who} gave no full ARG: {reason}")
                if reads_trees or len(faults) < _FIRST_LOOKED_AT:
                    faults.append([LOOKED_AT, *given.faults()])
                yield replicate

        with (
            guarded(tasks[0].timeout) as guard,
            closing(self._drawn(tasks[0], seeds, first, len(sizes), guard)) as drawn,
        ):
            tallies = judge.tallies(tasks, checked(drawn), seeds, len(sizes), guard)
        seen = [faults if _reads_trees(task) else faults[:_FIRST_LOOKED_AT] for task in tasks]
        return [
            dataclasses.replace(tally, faults=Counter(itertools.chain(*found)))
            for tally, found in zip(tallies, seen, strict=True)
        ]

    def _drawn(
        self, task: Task, seeds: np.random.SeedSequence, first: int, count: int, guard: Guard
    ) -> Generator[Drawn, None, None]:
        """Give `count` replicates, from number `first` on, each with the right number of samples.

        If the simulator does not take theta, or prints only trees, we add the mutations.
        """
        from simcheck.engines.mutating import mutator

        scenario = task.scenario
        for_seeds, for_mutations = map(np.random.default_rng, copy.copy(seeds).spawn(2))
        order = Order(self.arguments.of(task), for_seeds, first, count, self.time_scale, guard)
        mutate = mutator(scenario.theta / 2) if scenario.theta > 0 else None
        takes_theta, halves = self.arguments.takes(task, "theta"), None
        with closing(self.source.draw(order)) as drawn:  # type: ignore[type-var]
            for given in drawn:
                if given.samples not in (None, scenario.n):
                    raise CodeError(_wrong_size(given, scenario.n))
                if isinstance(given, Printed):
                    given.expect(scenario.n)
                    own = (given.has_trees, given.has_sites)
                    if own != (halves := halves or own) or not any(own):
                        raise CodeError(
                            f"{given.who} gave a replicate without its trees or its segsites: "
                            "the output is cut short, or not as ms prints it"
                        )
                if mutate is None or (takes_theta and not given.is_only_trees):
                    yield given, given.replicate()
                else:
                    seed = int(for_mutations.integers(1, 2**32))
                    yield given, given.replicate(functools.partial(mutate, seed=seed))

    def export(
        self, scenario: Scenario, seeds: np.random.SeedSequence, replicates: range
    ) -> Iterator[tskit.TreeSequence]:
        task, guard = Task(scenario), Guard(TIMEOUT)
        drawn = self._drawn(task, seeds, replicates.start, len(replicates), guard)
        return (replicate.arg for _, replicate in drawn)


def _reads_trees(task: Task) -> bool:
    assert task.measure is not None
    if task.statistic:
        return not {"ts", "arg"}.isdisjoint(task.statistic.views)
    return task.measure.from_sites is None


def _needs_full_arg(task: Task) -> bool:
    assert task.measure is not None
    has_events = task.scenario.rho > 0 or task.scenario.gamma > 0
    return has_events and task.measure.reads != "trees" and task.measure.from_sites is None


def _wrong_size(replicate: Given, n: int) -> str:
    hint = ": n counts genomes, so use a ploidy of 1" if replicate.samples == 2 * n else ""
    if isinstance(replicate, Printed) and (replicate.samples or n) < n:
        hint = ", or its output is cut short"
    return f"{replicate.who} gave {replicate.samples:,} samples where n is {n:,}{hint}"


def _marks(replicates: Sequence[Given]) -> dict[str, tuple[bytes | None, ...]]:
    marks = (each.fingerprints(distinctive=False) for each in replicates)
    return dict(zip(_HALVES, zip(*marks, strict=True), strict=True))


def _without_repeats(drawn: Iterator[Drawn]) -> Iterator[Drawn]:
    """Pass the replicates on, but raise `CodeError` if too many repeat an earlier one."""
    seen: set[bytes] = set()
    repeats: Counter[str] = Counter()
    for given, replicate in drawn:
        for what, mark in zip(_HALVES, given.fingerprints(True), strict=True):
            repeats[what] += mark in seen
            if repeats[what] > _MOST_REPEATS:
                raise CodeError(f"{given.who} ignores some of its seed: its {what} repeat")
            seen.update(filter(None, [mark]))
        yield given, replicate
