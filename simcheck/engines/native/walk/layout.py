"""The arrays of a walk. None grows with the genome, except for those that a question asks for.

Nodes 0 to n - 1 are the samples, and the next n - 1 are coalescences, which are moved but never
added. The last node is the *stem*, a parent for the root. "Branch u" is the branch above node u.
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
        ("place", "u4"),  # in `Tree.lines`
        ("slab", "u1"),  # of its time
        ("age", "u1"),  # the bin of its time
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
        ("key", "u8"),  # of the replicate's random numbers
        ("step", "i8"),  # their counter; 0 before a replicate has begun
        ("position", "f8"),
        ("segment", "i8"),  # of the rate map, at that position
        ("window", "i8"),
        ("top", "i8"),  # the root's slab
        ("area", "f8"),  # of all slabs, which is a little more than the tree's length
        ("run", "i8"),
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
COUNTS = ("events", "changes", "detectable", "bound", "clades", "supported")

SLAB = np.dtype([("time", "f8"), ("merger_time", "f8"), ("epoch", "i8")])
"""A slice of time, by its younger end."""
CHANGE = np.dtype([("spans", "i4"), ("window", "i4")])
"""A change of topology that may yet become detectable: how many spans could make it so, and where
it lies, or -1 once it has been counted."""
ROW = np.dtype([("position", "f8"), ("time", "f8"), ("node", "i4"), ("parent", "i4")])
"""From this position on, a node has this parent. If that is `SITE`, it has a site there."""
SITE = -2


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
    """Of the segments of the genome that each have one recombination rate."""
    rates: Array
    """On a lineage, for each whole genome's length."""
    is_prime: bool
    """Whether a lineage can coalesce with its own old branch."""
    constant_size: bool
    epochs: Array
    slabs: Array
    """The last is only the end of the one before."""
    unrooted: bool
    size_bins: Array
    """By number of samples."""
    ages: Array
    """Where each bin of age ends, except the last."""
    windows: Array
    """Where each window of the genome ends."""


class Tree(NamedTuple):
    nodes: Array
    lines: Array
    """The stem, and then the coalescences by slab, oldest first. See `tree`."""
    alive: Array
    """By slab: how many of `lines` reach into it."""
    areas: Array
    """By slab: the area of all younger ones."""
    paths: Array
    """The old and the new path of the subtree that is being moved."""


class Spans(NamedTuple):
    lengths: Array
    """Of the spans that have ended: by bin of size, by bin of age, and without or with a site."""
    earlier: Array
    """By node and bin of age: its span's length before `since`."""
    changes: Array
    free: Array
    """The places in `changes` that are not in use."""
    shown: Array
    """The detectable changes in each window."""
    waiting: Array
    """The keys of ended spans that have yet to go into `clades`. The lowest bit tells of a site."""
    clades: Array
    """A hash table of those keys, which is empty if nothing asks for it."""


class Marks(NamedTuple):
    """See `bound`."""

    bits: Array
    """By word, node and kind."""
    touched: Array
    """The nodes that may have bits."""


class Notes(NamedTuple):
    """What is written down for Python. These are empty unless they are asked for."""

    rows: Array
    labels: Array
    """By node: its number in the tree sequence, where a moved node is a new one."""
    carriers: Array
    """A set of samples for each site with two or more."""
