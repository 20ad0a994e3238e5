"""The arrays of a walk. None grows with the genome, except for those that a question asks for.

Nodes 0 to n - 1 are the samples, and the next n - 1 are coalescences, which are moved but never
added. The last node is the *stem*, a parent for the root. "Branch u" is the branch above node u.

Other modules define the terms used here: `tree` has lines and slabs, and `bound` has runs. A
*change* is a recombination that changes the tree's clades.
"""

from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np

from simcheck.engines.native.arg import Array

Record = Any
"""One element of a structured array. Kernels change its fields in place."""

NODE = np.dtype(
    [
        ("time", "f8"),
        ("key", "u8"),  # the exclusive or of its samples' random keys, which names its clade
        ("parent", "u4"),
        ("child", "u4", 2),
        ("size", "u4"),  # the samples below it
        ("place", "u4"),  # its index in `Tree.lines`
        ("slab", "u1"),  # the slab that holds its time
        ("age", "u1"),  # the bin of age that holds its time
        # The rest is about the span of its clade.
        ("was_aged", "u1"),  # whether the span has lengths in `Spans.earlier`
        ("since", "f8"),  # where the span began, or last changed its bin of age
        ("run", "i8"),  # the run of its latest site (see `bound`), or -1 if it has none
        ("change", "i4"),  # the change that its first site would make detectable, or -1
    ],
    align=True,
)

STATE = np.dtype(
    [
        ("replicate", "i8"),
        ("key", "u8"),  # the key of the replicate's random numbers
        ("step", "i8"),  # their counter; 0 before a replicate has begun
        ("position", "f8"),
        ("segment", "i8"),  # the segment of the rate map that holds that position
        ("window", "i8"),  # the window of the latest change
        ("top", "i8"),  # the root's slab
        ("area", "f8"),  # the area of all slabs, which is a little more than the tree's length
        ("run", "i8"),  # the number of the current run
        # How much of each list is in use.
        ("gone", "i8"),
        ("touched", "i8"),
        ("free", "i8"),
        ("waiting", "i8"),
        ("rows", "i8"),
        ("labels", "i8"),
        ("sites", "i8"),
        # What has been found so far. `COUNTS` names them.
        ("events", "i8"),
        ("changes", "i8"),
        ("detectable", "i8"),
        ("bound", "i8"),
        ("clades", "i8"),
        ("supported", "i8"),
    ]
)
"""Where a walk has got to. It has one such record, from which it can go on after a pause."""
COUNTS = ("events", "changes", "detectable", "bound", "clades", "supported")

SLAB = np.dtype([("time", "f8"), ("merger_time", "f8"), ("epoch", "i8")])
"""A slice of time, given by the moment at its younger end."""
CHANGE = np.dtype([("spans", "i4"), ("window", "i4")])
"""A change of topology that may yet become detectable.

`spans` is how many spans could still make it so, by getting a site. `window` is the window of the
genome in which it lies, or -1 once it has been counted.
"""


class Pause(IntEnum):
    """Why a walk has returned to Python. It goes on from there when it is called again."""

    NONE = auto()
    REPLICATE_DONE = auto()
    NEEDS_CLADES = auto()
    NEEDS_MARKS = auto()
    NEEDS_CARRIERS = auto()


class Plan(NamedTuple):
    """What stays the same for all the replicates of a chunk."""

    n: int
    key: np.uint64
    mutation_rate: float
    ends: Array
    """The right end of each segment of the genome that has one recombination rate."""
    rates: Array
    """By segment: the recombination rate of a lineage, per length of the whole genome."""
    is_prime: bool
    """Whether a lineage can coalesce with its own old branch, as in the SMC′ but not the SMC."""
    constant_size: bool
    epochs: Array
    slabs: Array
    """`SLAB` records, youngest first. The last only marks the end of the one before."""
    unrooted: bool
    size_bins: Array
    """By a clade's number of samples: its bin of size. The root has a last bin to itself."""
    ages: Array
    """Where each bin of age ends, except the last."""
    windows: Array
    """Where each window of the genome ends."""


class Tree(NamedTuple):
    """The local tree at the walk's position, with the index by which `tree` picks a branch."""

    nodes: Array
    """A `NODE` record for each node."""
    lines: Array
    """The stem, and then the coalescences by slab, oldest first. See `tree`."""
    alive: Array
    """By slab: how many of `lines` reach into it."""
    areas: Array
    """By slab: the area of all younger ones."""
    paths: Array
    """Rows 0 and 1 list the nodes on the old and the new path of the subtree being moved."""


class Spans(NamedTuple):
    """What the module `spans` keeps of the clades' spans and of the changes between them."""

    lengths: Array
    """The total length of the spans that have ended, by [bin of size, bin of age, has a site]."""
    earlier: Array
    """By node and bin of age: its span's length before `since`."""
    changes: Array
    """`CHANGE` records, to which a node's field `change` points."""
    free: Array
    """The places in `changes` that are not in use."""
    shown: Array
    """The detectable changes in each window."""
    waiting: Array
    """The keys of ended spans that have yet to go into `clades`. Bit 0 is set if it had a site."""
    clades: Array
    """A hash table of those keys, to count distinct clades. It is empty unless that is wanted."""


class Marks(NamedTuple):
    """The bits from which `bound` finds the Hudson–Kaplan bound."""

    bits: Array
    """Indexed by [word, node, kind]. Each word serves 64 sites, and `bound` names the kinds."""
    touched: Array
    """The nodes that may have bits."""


class Notes(NamedTuple):
    """What is written down for Python. These are empty unless they are asked for."""

    rows: Array
    """The local trees and their sites, as the `ROW` records of `native.rows`."""
    labels: Array
    """By node: its number in the tree sequence, where a moved node is a new one."""
    carriers: Array
    """By [site, word]: the carriers, as bits, of each site that has two or more."""
