"""Answer a chunk's questions, with as few walks as will serve them all."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from simcheck.engines.native.arg import Array
from simcheck.engines.native.randomness import key_of
from simcheck.engines.native.walk.walker import Found, Walker, Wanted
from simcheck.engines.protocol import Task
from simcheck.model.scenario import Scenario
from simcheck.stats.tally import Tally

if TYPE_CHECKING:
    from simcheck.engines.replicate import Replicate

_BINNED = {
    "support-by-size": "sizes",
    "support-by-age": "ages",
    "detectable-by-position": "windows",
}
"""For each quantity that is asked about one bin, the field of `Wanted` with the bins' ends."""


def tallies(tasks: Sequence[Task], seeds: np.random.SeedSequence, count: int) -> list[Tally]:
    """Walk `count` replicates, and give a tally for each task.

    The rooted and the unrooted test each need a walk of their own, which meets the same trees and
    sites.
    """
    found: dict[int, Tally] = {}
    for gametes in {task.question.gametes for task in tasks}:
        own = {i: task for i, task in enumerate(tasks) if task.question.gametes == gametes}
        wanted = _wanted([*own.values()])
        walker = Walker(tasks[0].scenario, key_of(seeds), wanted)
        walked = Found(*map(np.array, zip(*map(walker.walk, range(count)), strict=True)))
        for i, task in own.items():
            values, wholes = answer(task, walked, wanted)
            tally = Tally.of(values, wholes)
            found[i] = tally.keeping(values) if task.keeps_values else tally
    return [found[i] for i in range(len(tasks))]


def _name(task: Task) -> str:
    assert task.measure is not None
    return task.measure.name


def _wanted(tasks: Sequence[Task]) -> Wanted:
    ends: dict[str, set[float]] = {field: set() for field in _BINNED.values()}
    for task in tasks:
        if _name(task) in _BINNED:
            ends[_BINNED[_name(task)]].update(filter(math.isfinite, task.question.bin))
    names = set(map(_name, tasks))
    return Wanted(
        unrooted=tasks[0].question.gametes == "unrooted",
        sizes=sorted(ends["sizes"]),
        ages=sorted(ends["ages"]),
        windows=sorted(ends["windows"]),
        clades=bool(names & {"supported-fraction", "clades-recoverable"}),
        pairs="incompatible-pairs" in names,
    )


def answer(task: Task, walked: Found, wanted: Wanted) -> tuple[Array, Array | None]:
    """Give a task's value for each replicate in `walked`, whose arrays have a row for each.

    The second array has the denominators of a share, or the true recombinations for
    `hudson-kaplan`. For other quantities it is None.
    """
    name, question = _name(task), task.question
    events, changes, detectable, bound, clades, supported, pairs = walked.counts.T.astype(float)
    if name in _BINNED:
        ends = getattr(wanted, _BINNED[name])
        low, high = question.bin
        bins = slice(ends.index(low) + 1, ends.index(high) + 1 if high < math.inf else None)
        if name == "detectable-by-position":
            return walked.shown[:, bins].sum(axis=1), None
        within = (
            walked.lengths[:, bins] if name == "support-by-size" else walked.lengths[:, :, bins]
        )
        return within[..., 1].sum(axis=(1, 2)), within.sum(axis=(1, 2, 3))
    if name == "span-support":
        return _share(
            walked.lengths[..., 1].sum(axis=(1, 2)), walked.lengths.sum(axis=(1, 2, 3))
        ), None
    values = {
        "ancestral-events": events,
        "topology-changes": changes,
        "detectable-changes": detectable,
        "hudson-kaplan": bound,
        "any-incompatibility": bound > 0,
        "incompatible-pairs": pairs,
        "supported-fraction": _share(supported, clades),
        "clades-recoverable": clades - supported <= question.missing,
    }
    return values[name].astype(float), events if name == "hudson-kaplan" else None


def _share(part: Array, whole: Array) -> Array:
    """Divide, giving 1 where the whole is 0, as it is when there is no clade."""
    return np.divide(part, whole, out=np.ones(len(whole)), where=whole > 0)


def replicates(
    scenario: Scenario, seeds: np.random.SeedSequence, numbers: range
) -> Iterator["Replicate"]:
    """Give these replicates as tree sequences, for whatever the walk cannot measure by itself."""
    from simcheck.engines.native.walk.export import as_tree_sequence
    from simcheck.engines.replicate import Replicate

    walker = Walker(scenario, key_of(seeds), Wanted(rows=True))
    for number in numbers:
        events = int(walker.walk(number).counts[0])
        ts = as_tree_sequence(walker.take_rows(), scenario)
        yield Replicate(
            ts, scenario.time_unit, is_simplified=True, events=events, ancestral_breakpoints=events
        )
