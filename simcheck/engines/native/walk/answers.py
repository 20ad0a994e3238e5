"""The quantities that a walk measures by itself, and how each follows from what it finds."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from simcheck.engines.task import Task
from simcheck.model.question import Question

_BINS = ("sizes", "ages", "windows")


class Wanted(NamedTuple):
    """What a walk is to find, beyond the counts that it always makes.

    Attributes:
        unrooted: Whether incompatibility needs all four gametes.
        sizes: The ends between the bins of clade size.
        ages: The ends between the bins of clade age.
        windows: The ends between the windows of the genome.
        clades: Whether to count the distinct clades, and those of them that have a site.
        pairs: Whether to count the incompatible pairs of sites.
        rows: Whether to write down the edges and sites, for `Walker.walk_many`.
    """

    unrooted: bool = False
    sizes: Sequence[float] = ()
    ages: Sequence[float] = ()
    windows: Sequence[float] = ()
    clades: bool = False
    pairs: bool = False
    rows: bool = False


class Found(NamedTuple):
    """What a walk has measured in one replicate; or arrays of that, with a row for each."""

    lengths: Any
    """The total length of the spans, by [bin of size, bin of age, has a site]."""
    shown: Any
    """The detectable changes, by window."""
    # The counts that `layout.COUNTS` names, and then the incompatible pairs.
    events: Any
    changes: Any
    detectable: Any
    bound: Any
    clades: Any
    supported: Any
    pairs: Any

    def answer(self, task: Task, wanted: Wanted) -> tuple[Any, Any]:
        """Give the task's value for each row, and a share's denominators or else the events."""
        known, bins = MEASURES[task.measure.name], slice(None)
        if known.wants in _BINS:
            ends, (low, high) = getattr(wanted, known.wants), task.question.bin
            bins = slice(ends.index(low) + 1, ends.index(high) + 1 if high < math.inf else None)
        found = known.value(self, task.question, bins)
        return found if isinstance(found, tuple) else (found.astype(float), self.events)


class Known(NamedTuple):
    value: Callable[[Found, Question, slice], Any]
    """Gives the values, or a share's two parts. The slice has the bins that are asked about."""
    wants: str = ""
    """The field of `Wanted` that it needs, if any."""


def _supported(lengths: Any) -> tuple[Any, Any]:
    return lengths[..., 1].sum(axis=(1, 2)), lengths.sum(axis=(1, 2, 3))


def _share(part: Any, whole: Any) -> Any:
    """Divide, giving 1 where the whole is 0, as it is when there is no clade."""
    return np.divide(part, whole, out=np.ones(len(whole)), where=whole > 0)


MEASURES = {
    "ancestral-events": Known(lambda x, q, bins: x.events),
    "topology-changes": Known(lambda x, q, bins: x.changes),
    "detectable-changes": Known(lambda x, q, bins: x.detectable),
    "detectable-by-position": Known(lambda x, q, bins: x.shown[:, bins].sum(axis=1), "windows"),
    "hudson-kaplan": Known(lambda x, q, bins: x.bound),
    "any-incompatibility": Known(lambda x, q, bins: x.bound > 0),
    "incompatible-pairs": Known(lambda x, q, bins: x.pairs, "pairs"),
    "supported-fraction": Known(lambda x, q, bins: _share(x.supported, x.clades), "clades"),
    "clades-recoverable": Known(lambda x, q, bins: x.clades - x.supported <= q.missing, "clades"),
    "span-support": Known(lambda x, q, bins: _share(*_supported(x.lengths))),
    "support-by-size": Known(lambda x, q, bins: _supported(x.lengths[:, bins]), "sizes"),
    "support-by-age": Known(lambda x, q, bins: _supported(x.lengths[:, :, bins]), "ages"),
}
"""Any other quantity is measured on tree sequences, by the code that engines share."""


def wanted_by(tasks: Sequence[Task]) -> Wanted:
    """What one walk must find for these tasks, which have the same `gametes`."""
    wants = [MEASURES[task.measure.name].wants for task in tasks]
    ends: dict[str, set[float]] = {field: set() for field in _BINS}
    for task, field in zip(tasks, wants, strict=True):
        if field in ends:
            ends[field].update(filter(math.isfinite, task.question.bin))
    sizes, ages, windows = map(sorted, ends.values())
    is_unrooted = tasks[0].question.gametes == "unrooted"
    return Wanted(is_unrooted, sizes, ages, windows, "clades" in wants, "pairs" in wants)
