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

from simcheck.engines import judge, limits
from simcheck.engines.external import ms_demography, remarks
from simcheck.engines.external.arguments import Arguments
from simcheck.engines.external.files import Files
from simcheck.engines.external.given import Given, Printed, Vouch
from simcheck.engines.external.sources import Function, Order, Source
from simcheck.engines.faults import LOOKED_AT
from simcheck.engines.methods import COUNT
from simcheck.engines.replicate import Replicate
from simcheck.engines.sampler import Cost, Offer, Sampler
from simcheck.engines.statistic import Caller
from simcheck.engines.streams import TRIAL, Chunk, Streams, power_of_two
from simcheck.engines.task import Outlook, Task
from simcheck.errors import CodeError, InputError
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally
from simcheck.support.functions import UserFunction
from simcheck.support.guard import Guard, guarded

_FIRST_CALL = 16
"""The replicates asked for in the first call, of a simulator that draws many in one."""
_MOST_REPEATS = 2
"""The repeated replicates that one chunk may have.

A simulator with whole generations can repeat itself by chance, but rarely.
"""
_OTHER_TRIAL = np.random.SeedSequence(1, spawn_key=TRIAL.seeds.spawn_key)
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
class SimulatorEngine(Sampler):
    """The sampler for a user's function, command or files.

    `time_scale` is one coalescent unit in the simulator's own times. If None, it is 1 for tree
    sequences and `MS_TIME_SCALE` for output of `ms`. `given` is as in `Arguments`.
    """

    source: Source
    time_scale: float | None = None
    given: frozenset[str] = frozenset()
    _remarks: list[str] = dataclasses.field(default_factory=list, compare=False, repr=False)
    _trials: dict[object, Any] = dataclasses.field(default_factory=dict, compare=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_trials": {}}

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def label(self) -> str:
        return self.source.label

    @property
    def remarks(self) -> Sequence[str]:
        return self._remarks

    @property
    def fingerprint(self) -> str:
        return f"{self.source.fingerprint}/{self.time_scale}"

    @property
    def functions(self) -> tuple[UserFunction, ...]:
        return (self.source.function,) if isinstance(self.source, Function) else ()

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

    def offers(self, task: Task) -> Sequence[Offer]:
        """Its arguments tell which models it takes. If it takes the task's, a trial tells the rest.

        Raise `InputError` if it cannot be called at all.
        """
        self.source.refuse_unknown(dict(task.question.extra))
        parts = task.needs.parts
        taken = [name for name, x in parts.items() if self.arguments.follows(task, name, x)]
        lacks = "has no {{{name}}}" if self.name == "command" else "does not take {name}"
        untold = next((name for name in parts if name not in taken), None)
        for placeholder, names in ms_demography.PLACEHOLDERS.items():
            if self.name == "command" and untold in names:
                lacks += " or {{" + placeholder + "}}"
        offer = Offer(COUNT, "graph", taken, "", f"{{who}} {lacks}, so it cannot be told {{part}}")
        if len(taken) < len(parts):
            return [offer]
        self.arguments.refuse_if_incomplete(task)
        gives = self._trial(task)
        adds_mutations = task.scenario.theta > 0 and not self.arguments.takes(task, "theta")
        if adds_mutations and (gives.sites or not gives.trees):
            raise InputError(f"{self.label} does not take theta, and adds mutations of its own")
        if not (gives.trees or self._sites_will_do(task)):
            return [offer._replace(detail="sites", why_no_more=" (ms: -T)")]
        if gives.why_no_full_arg:
            return [offer._replace(detail="trees", why_no_more=f": {gives.why_no_full_arg}")]
        return [offer]

    def _sites_will_do(self, task: Task) -> bool:
        """Whether a statistic that takes `ts` reads only its sites, as far as a trial shows."""
        statistic = task.measure.statistic
        if statistic is None or task.measure.reads != "trees" or task.question.flaws:
            return False
        try:
            with guarded(task.timeout) as guard:
                caller = Caller(statistic, task.parameters, guard)
                for replicate in filter(caller.meets_condition, self.replicates(task, TRIAL)):
                    for role in statistic.roles.keys() - {"given"}:
                        caller.parts(replicate, role)
        except CodeError:
            return False
        return True

    def _trial(self, task: Task) -> _Gives:
        key = (task.scenario, self.told(task))
        if key not in self._trials:
            with guarded(task.timeout) as guard:
                self._trials[key] = self._tried(task, guard)
        return self._trials[key][0]

    def _tried(self, task: Task, guard: Guard) -> tuple[_Gives, list[Replicate]]:
        """Run a trial, and give what it showed and the replicates that it drew.

        The first trial to give trees, and the first to give sites, also test the seeds: one seed
        must give the same replicates twice, and another seed different ones.
        """
        trial = TRIAL._replace(numbers=TRIAL.numbers[: self.available])
        count = len(trial.numbers)

        def draw(seeds: np.random.SeedSequence) -> list[Given]:
            return [given for given, _ in self._drawn(task, trial._replace(seeds=seeds), guard)]

        started = time.perf_counter()
        drawn, replicates = zip(*self._drawn(task, trial, guard), strict=True)
        seconds = (time.perf_counter() - started) / (
            1 if self.source.takes("replicates") else count
        )
        marks = _marks(drawn)
        untested = [half for half in _HALVES if any(marks[half]) and half not in self._trials]
        if untested and self.available is None:
            again, other = _marks(draw(TRIAL.seeds)), _marks(draw(_OTHER_TRIAL))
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
                self._remarks.append(remark.words)
                logging.getLogger("simcheck").warning("%s", remark.words)
        return gives, list(replicates)

    def replicates(self, task: Task, chunk: Chunk) -> Iterator[Replicate]:
        if chunk is TRIAL:
            self._trial(task)
            yield from self._trials[task.scenario, self.told(task)][1]
            return
        with guarded(task.timeout) as guard:
            drawn = [replicate for _, replicate in self._drawn(task, chunk, guard)]
        yield from drawn

    def measured(self, task: Task, chunk_size: int) -> float:
        """Give the seconds that a replicate took in the trial.

        If one call draws a whole chunk, most of its time may be start-up, so the chunk shares it.
        """
        return self._trial(task).seconds / (chunk_size if self.source.takes("replicates") else 1)

    def told(self, task: Task) -> object:
        return task.units, tuple(pair for pair in task.question.extra if self.takes(pair[0]))

    def takes(self, name: str) -> bool:
        return self.source.takes(name)

    def cost(self, task: Task, outlook: Outlook) -> Cost:
        """Guess the cost from a formula, as if for msprime. `measured` gives the real time."""
        seconds = _effort(task.scenario)
        checking = 1e-4 + task.measure.search_seconds(task.scenario, task.question)
        return Cost(seconds + checking + limits.observing_seconds(task), 1.0, seconds)

    def streams(self, task: Task, outlook: Outlook) -> Streams:
        length = power_of_two(4 / _effort(task.scenario), 4096)
        is_one_call = self.source.takes("replicates") and self.available is None
        return Streams(length, first_length=min(_FIRST_CALL, length) if is_one_call else 0)

    def run(self, tasks: Sequence[Task], chunk: Chunk) -> list[Tally]:
        details = [task.needs.detail for task in tasks]
        needs_full_arg = not {"graph", "breakpoints"}.isdisjoint(details)
        reads_trees = {*details} != {"sites"}
        faults: list[list[str]] = []
        met: set[bytes] = set()

        def vouch(samples: int, marks: list[bytes | None]) -> bool:
            known = list(filter(None, marks))
            are_new = len(set(known) - met) == len(known)
            if not (are_new and samples == tasks[0].scenario.n and len(faults) >= _FIRST_LOOKED_AT):
                return False
            met.update(filter(None, marks[1:]))
            return True

        def checked(drawn: Iterator[Drawn]) -> Iterator[Replicate]:
            for given, replicate in _without_repeats(drawn, met):
                if needs_full_arg and (reason := given.why_no_full_arg()):
                    raise CodeError(f"{given.who} gave no full ARG: {reason}")
                if reads_trees or len(faults) < _FIRST_LOOKED_AT:
                    faults.append([LOOKED_AT, *given.faults()])
                yield replicate
                yield from given.followers

        with (
            guarded(tasks[0].timeout) as guard,
            closing(self._drawn(tasks[0], chunk, guard, None if reads_trees else vouch)) as drawn,
        ):
            tallies = judge.tallies(tasks, checked(drawn), chunk, guard)
        seen = [faults[:_FIRST_LOOKED_AT] if detail == "sites" else faults for detail in details]
        return [
            dataclasses.replace(tally, faults=Counter(itertools.chain(*found)))
            for tally, found in zip(tallies, seen, strict=True)
        ]

    def _drawn(
        self, task: Task, chunk: Chunk, guard: Guard, vouch: Vouch | None = None
    ) -> Generator[Drawn, None, None]:
        """Give the replicates of `chunk`, each with the right number of samples.

        If the simulator does not take theta, or prints only trees, we add the mutations.
        """
        from simcheck.engines.mutating import mutator

        scenario = task.scenario
        for_seeds, for_mutations = map(np.random.default_rng, copy.copy(chunk.seeds).spawn(2))
        mutation_seeds = for_mutations.integers(1, 2**32, chunk.numbers.stop)[chunk.numbers.start :]
        mutate = mutator(scenario.theta / 2) if scenario.theta > 0 else None
        takes_theta, halves = self.arguments.takes(task, "theta"), None
        how = (for_seeds, chunk, self.time_scale, guard, vouch if takes_theta else None)
        with (
            self.arguments.for_calls(task) as arguments,
            closing(self.source.draw(Order(arguments, *how))) as drawn,  # type: ignore[type-var]
        ):
            for number, given in enumerate(drawn):
                if given.samples not in (None, scenario.n):
                    raise CodeError(_wrong_size(given, scenario.n))
                if isinstance(given, Printed):
                    given.expect(scenario.n)
                    given.has_ancient_samples = any(scenario.ages.values())
                    own = (given.has_trees, given.has_sites)
                    if own != (halves := halves or own) or not any(own):
                        raise CodeError(
                            f"{given.who} gave a replicate without its trees or its segsites: "
                            "the output is cut short, or not as ms prints it"
                        )
                if mutate is None or (takes_theta and not given.is_only_trees):
                    yield given, given.replicate()
                else:
                    seed = int(mutation_seeds[number])
                    yield given, given.replicate(functools.partial(mutate, seed=seed))


def _effort(scenario: Scenario) -> float:
    """The effort to draw a replicate, which sets the length of a stream. This is frozen."""
    size = scenario.n + (scenario.rho + scenario.gamma + scenario.theta / 5) * np.log(scenario.n)
    return float(min(5e-4 + 1e-5 * size, 1e6))


def _wrong_size(replicate: Given, n: int) -> str:
    hint = ": n counts genomes, so use a ploidy of 1" if replicate.samples == 2 * n else ""
    if isinstance(replicate, Printed) and (replicate.samples or n) < n:
        hint = ", or its output is cut short"
    return f"{replicate.who} gave {replicate.samples:,} samples where n is {n:,}{hint}"


def _marks(replicates: Sequence[Given]) -> dict[str, tuple[bytes | None, ...]]:
    marks = (each.fingerprints(distinctive=False) for each in replicates)
    return dict(zip(_HALVES, zip(*marks, strict=True), strict=True))


def _without_repeats(drawn: Iterator[Drawn], seen: set[bytes]) -> Iterator[Drawn]:
    """Pass the replicates on, but raise `CodeError` if too many have a mark that was `seen`."""
    repeats = [0, 0]
    for pair in drawn:
        for half, mark in enumerate(pair[0].fingerprints(True)):
            if mark in seen:
                repeats[half] += 1
                if repeats[half] > _MOST_REPEATS:
                    what = _HALVES[half]
                    raise CodeError(f"{pair[0].who} ignores some of its seed: its {what} repeat")
            elif mark is not None:
                seen.add(mark)
        yield pair
