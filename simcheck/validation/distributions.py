"""What a report keeps of a distribution, and how two reports' distributions are compared."""

import math
from typing import Any

import numpy as np

from simcheck.errors import InputError, quoted
from simcheck.results import Change, Check
from simcheck.stats.gaps import Gap, Law
from simcheck.stats.histogram import Histogram, shown

_MOST_STORED = 256
_LANDMARKS = 29
"""Dropping so many bits leaves eight points from each power of 2 to the next. A report has the law
at those near its values too, so that another report, with other values, has it at the same ones."""


def record(seen: Histogram, expected: Law | Histogram) -> dict[str, Any]:
    """Give a check's `histogram`, for the law or the reference run that it was held against."""
    is_law = isinstance(expected, Law)
    kept = seen.rounded(0 if isinstance(expected, Law) else expected.dropped_bits, _MOST_STORED)
    if isinstance(expected, Histogram):
        other = expected.rounded(kept.dropped_bits, 2 * _MOST_STORED)
        kept = kept.rounded(other.dropped_bits)
        points = np.union1d(kept.values, other.values)
        heights = other.at_most(points) / other.total
    else:
        listed = range(int(min(expected.last + 1, _MOST_STORED)) * (expected.last < math.inf))
        points = np.unique([*kept.values, *kept.rounded(_LANDMARKS).values, *listed])
        points = points[points <= expected.last]
        heights = expected.cdf(Histogram(tuple(points), ()).edges[1])
    return {
        "values": list(kept.values),
        "counts": list(kept.counts),
        "dropped_bits": kept.dropped_bits,
        "law_at" if is_law else "reference_at": points.tolist(),
        "cdf": heights.tolist(),
    }


def moved_p_value(old: Check, new: Check) -> float:
    """Test that the values of two checks have one distribution."""
    return Gap.between(_stored(old), _stored(new)).p_value(0.0)


def changed_law(old: Check, new: Check) -> list[Change]:
    """Give the point at which two checks' laws differ most, if they do at any that both have."""
    was, now = (
        dict(zip(each.get("law_at", ()), each.get("cdf", ()), strict=False))
        for each in (old.histogram or {}, new.histogram or {})
    )
    at = max(sorted(was.keys() & now.keys()), key=lambda x: abs(was[x] - now[x]), default=None)
    if at is None or abs(was[at] - now[at]) <= 1e-9:
        return []
    before, after = (f"P(at most {shown(at)}) = {law[at]:.10g}" for law in (was, now))
    return [Change(id=old.id, change="expected", regression=True, old=before, new=after)]


def _stored(check: Check) -> Histogram:
    try:
        found = Histogram.from_record(check.histogram or {})
        is_whole = len(found.values) == len(found.counts) and found.total == check.replicates
        if is_whole and min(found.counts) > 0 and 0 <= found.dropped_bits <= 40:
            return found
    except (KeyError, TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"check {quoted(check.id)}: its histogram is damaged")
