"""The Hudson–Kaplan bound of observed sites, which need fit no tree.

As in `bound`, a run of sites grows until a new site is incompatible with one of it. That closes an
interval, and the new site starts the next run.
"""

import numpy as np
from numpy.typing import NDArray

from simcheck.checks.compiled.bitsets import Rows
from simcheck.checks.compiled.forest import Advance, stretches
from simcheck.support.jit import entry, kernel


def observed_bound(calls: NDArray[np.int8], gametes: str, advance: Advance) -> int:
    """`calls` has a row a site: 0 ancestral, 1 derived, and anything else unknown."""
    zeros, ones = np.zeros((2, len(calls), calls.shape[1] // 64 + 1), np.uint64)
    bound = first = 0
    for start, stop in stretches(len(calls), advance):
        for allele, rows in enumerate((zeros, ones)):
            packed = np.packbits(calls[start:stop] == allele, axis=1)
            rows.view(np.uint8)[start:stop, : packed.shape[1]] = packed
        closed, first = _scan(zeros, ones, gametes == "rooted", first, start, stop)
        bound += closed
    return bound


@entry
def _scan(
    zeros: Rows, ones: Rows, rooted: bool, first: int, start: int, stop: int
) -> tuple[int, int]:
    """Add the sites start:stop to the run from `first`. Give how many close, and its start."""
    closed = 0
    for site in range(start, stop):
        for earlier in range(site - 1, first - 1, -1):
            if (
                _meet(ones, earlier, ones, site)
                and _meet(ones, earlier, zeros, site)
                and _meet(zeros, earlier, ones, site)
                and (rooted or _meet(zeros, earlier, zeros, site))
            ):
                closed, first = closed + 1, site
                break
    return closed, first


@kernel
def _meet(rows: Rows, row: int, other_rows: Rows, other_row: int) -> bool:
    """Whether some sample is in both sets, and so shows that gamete."""
    shared = np.uint64(0)
    for word in range(rows.shape[1]):
        shared |= rows[row, word] & other_rows[other_row, word]
    return bool(shared != 0)
