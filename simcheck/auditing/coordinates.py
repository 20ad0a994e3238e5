"""Where another file's positions lie on a genealogy's genome."""

import math

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.haplotypes import Haplotypes
from simcheck.errors import InputError

Positions = NDArray[np.float64]

_LENGTH_TOLERANCE = 0.01
_SAME = "give both the same coordinates"


def has_edges(ts: tskit.TreeSequence, positions: Positions) -> NDArray[np.bool_]:
    """Whether the tree at each position has any edge."""
    started = ts.edges_left[ts.indexes_edge_insertion_order].searchsorted(positions, "right")
    ended = ts.edges_right[ts.indexes_edge_removal_order].searchsorted(positions, "right")
    return started > ended


def check_lengths(ts: tskit.TreeSequence, truth: tskit.TreeSequence) -> None:
    """A method sees only the sites, so its genome may stop at the last, or run a little over."""
    length, true_length = ts.sequence_length, truth.sequence_length
    holds_every_site = truth.num_sites > 0 and truth.sites_position[-1] <= length <= true_length
    if not holds_every_site and abs(length - true_length) > _LENGTH_TOLERANCE * true_length:
        raise InputError(
            f"its sequence length is {length:,.12g}, but the truth's is {true_length:,.12g}: "
            f"{_SAME}"
        )


def site_positions(ts: tskit.TreeSequence, data: Haplotypes) -> tuple[Positions, str]:
    """Where on the genome the data's sites lie, and how they were read."""
    readings = _readings(ts, data)
    how = max(readings, key=lambda how: np.isin(readings[how], ts.sites_position).sum())
    positions, length = readings[how], ts.sequence_length
    if len(positions) == 0:
        return positions, how
    if positions[-1] > length:
        raise InputError(
            f"its genome ends at {length:,.12g}, but the data have a site at "
            f"{data.positions[positions > length][0]:,.12g}: {_SAME}, or choose a region"
        )
    # Counted from 1, the last base is at the genome's very end, which belongs to no tree.
    positions = np.minimum(positions, length * (1 - 1e-12))
    if ts.num_edges > 0 and not has_edges(ts, positions).any():
        raise InputError(
            f"its trees lie between {ts.edges_left.min():,.12g} and {ts.edges_right.max():,.12g}, "
            f"and none has a site of the data, which lie between {data.positions[0]:,.12g} and "
            f"{data.positions[-1]:,.12g}: {_SAME}"
        )
    return positions, how


def shares_sites(ts: tskit.TreeSequence, positions: Positions) -> bool:
    """False if both have sites, and hardly any at the same base."""
    own, given = np.unique(ts.sites_position.round()), np.unique(positions.round())
    return len(np.intersect1d(own, given)) >= min(len(own), len(given)) // 10


def _readings(ts: tskit.TreeSequence, data: Haplotypes) -> dict[str, Positions]:
    """The ways to read the positions, the usual one first.

    tskit writes a position as a VCF's POS, and tsinfer reads it so, though POS counts from 1.
    """
    given, length = data.positions, ts.sequence_length
    if data.format == "matrix":
        if len(given) == ts.num_sites:
            return {"those of the file's sites": ts.sites_position}
        if len(given) == length:
            return {"less 1": given - 1}
        raise InputError(
            f"a matrix has no positions, so it needs a column for each of the file's "
            f"{ts.num_sites:,} sites or {length:,.12g} bases, not {len(given):,}: give a VCF"
        )
    if data.format == "ms" and np.all(given <= 1):
        digits = 12 - math.ceil(math.log10(length))  # lest a site slip to the left of a breakpoint
        return {"times the sequence length": np.round(given * length, digits)}
    if data.format == "FASTA":
        return {"less 1": given - 1, "as given": given}
    if data.format == "VCF" and np.all(given >= 1):
        return {"as given": given, "less 1": given - 1}
    return {"as given": given}
