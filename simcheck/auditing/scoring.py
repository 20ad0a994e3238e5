"""Score a genealogy's clades against those of the true one."""

from collections.abc import Callable
from typing import NamedTuple, TypedDict

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.auditing.matching import Match
from simcheck.data.cutting import has_edges
from simcheck.measures.compiled.carriers import find_carriers
from simcheck.measures.compiled.forest import Advance
from simcheck.measures.compiled.shared import find_overlaps, list_sites, list_spans
from simcheck.measures.compiled.sites import usable_sites

WALKS = 4
"""How many walks along the genome `compare` makes, for the progress bar: over the truth's
mutations, carriers and spans, and the inferred spans."""


class Scores(TypedDict, total=False):
    """The fields of these names in `Audit` and `AuditWindow`."""

    recall: float | None
    precision: float | None
    recall_supported: float | None
    recall_unsupported: float | None


class Pair(NamedTuple):
    inferred: tskit.TreeSequence
    truth: tskit.TreeSequence
    match: Match


class Comparison(NamedTuple):
    whole: Scores
    by_window: list[Scores]
    uncovered: float | None


def compare(
    pair: Pair, windows: NDArray[np.float64], stage: Callable[[str], Advance]
) -> Comparison:
    """Find the recall and precision of the inferred clades, in all and in each window.

    `windows` holds the boundaries of the windows, and may be empty.
    """
    ts, truth, match = pair
    sites = usable_sites(truth, stage("true mutations"))
    carriers = find_carriers(truth, sites, stage("true sites"))
    true = list_spans(truth, np.arange(truth.num_samples), stage("true spans"))
    inferred = list_spans(ts, match.places, stage("inferred spans"))
    has_site = np.zeros(len(true.key), np.bool_)
    has_site[find_overlaps(true, list_sites(carriers.key, sites.position)).row] = True
    shared = find_overlaps(true, inferred)
    shared_has_site = has_site[shared.row]

    stretches = [
        (true.left[has_site], true.right[has_site]),
        (true.left[~has_site], true.right[~has_site]),
        (shared.left[shared_has_site], shared.right[shared_has_site]),
        (shared.left[~shared_has_site], shared.right[~shared_has_site]),
        (inferred.left, inferred.right),
    ]
    whole = _scores(*(float(np.sum(right - left)) for left, right in stretches))
    lengths = [_length_by_window(left, right, windows) for left, right in stretches]
    by_window = [_scores(*window) for window in zip(*lengths, strict=True)]
    return Comparison(whole, by_window, _uncovered(ts, truth))


def _scores(
    supported: float,
    unsupported: float,
    found_supported: float,
    found_unsupported: float,
    inferred: float,
) -> Scores:
    """Turn lengths of genome into scores.

    The lengths are those of the true spans with and without support, of the parts of each kind that
    were found, and of all the inferred spans.
    """
    found = found_supported + found_unsupported
    return Scores(
        recall=_share(found, supported + unsupported),
        precision=_share(found, inferred),
        recall_supported=_share(found_supported, supported),
        recall_unsupported=_share(found_unsupported, unsupported),
    )


def _share(part: float, whole: float) -> float | None:
    """A ratio capped at 1, since sums of the same lengths can differ in their last digit."""
    return min(part / whole, 1.0) if whole else None


def _length_by_window(
    left: NDArray[np.float64], right: NDArray[np.float64], windows: NDArray[np.float64]
) -> list[float]:
    """The length of the stretches [left, right) that lies in each window."""
    if len(windows) == 0:
        return []
    left, right = np.sort(left), np.sort(right)
    cuts = np.unique(np.concatenate((left, right, windows)).clip(windows[0], windows[-1]))
    depth = left.searchsorted(cuts[:-1], "right") - right.searchsorted(cuts[:-1], "right")
    return np.add.reduceat(depth * np.diff(cuts), cuts.searchsorted(windows[:-1])).tolist()


def _uncovered(ts: tskit.TreeSequence, truth: tskit.TreeSequence) -> float | None:
    """The share of the genome with true edges that has no inferred ones."""
    cuts = np.union1d(ts.breakpoints(as_array=True), truth.breakpoints(as_array=True))
    lengths, is_true = np.diff(cuts), has_edges(truth, cuts[:-1])
    is_missed = is_true & ~has_edges(ts, cuts[:-1])
    is_missed &= lengths > 1e-12 * cuts[1:]  # a region ends just past a site on its last base
    return _share(float(lengths[is_missed].sum()), float(lengths[is_true].sum()))
