"""An ARG in arrays that are allocated once and reused for every replicate.

Nodes are in order of time, samples first, and "edge u" is the edge above node u. A merger is one
node. A split is two consecutive nodes with one child, whose `parent` is the first of them.

The genome has three segments. Segments 0 and 2 make locus 0, which a split sends to its first node;
segment 1 is locus 1. For gene conversion they are the flanks and the tract. For crossover,
segment 2 is empty.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcheck.model.scenario import Scenario
from simcheck.support.jit import kernel

NODE = np.dtype(
    [
        ("time", "f8"),
        ("parent", "i4"),
        ("first", "i4"),  # a child; NONE for a sample
        ("second", "i4"),  # a merger's other child; otherwise NONE
        ("side", "i4"),  # the locus that a split node inherits; otherwise NONE
    ]
)
NONE = -1

# Working space for the checks, with one record for each node.
SCRATCH = np.dtype(
    [
        # These fields describe the node of the same index.
        ("block", "i4"),  # a link towards the top of its biconnected component
        ("loops", "i4"),  # the events in the component that it tops
        ("owner", "i4", 2),  # by locus: the lowest node with the same samples below
        ("exposure", "f8", 2),  # by locus: the mean mutations on the edges that it owns
        # These hold lists: record i has entry i.
        ("site", "i4", 2),  # by locus: the edges with a site that may be in a conflict
        ("vanishing", "i4"),  # the sites of locus 1, or NONE where the event keeps the clade
        ("item", "f8"),  # the mean mutations of each clade that needs one
        ("loop_edge", "i4"),  # the edges of one loop
        ("partners", "i4"),  # how many of them a site of locus 1 on each conflicts with
    ],
    align=True,
)

SWAPPED = 2
"""The plane of `Arg.sets` for a locus with one event's parents swapped. 0 and 1 are the loci."""

SATURATED = 1e200
"""A mutation rate at which every edge mutates. Higher ones are cut to it, to stay finite."""

Array = NDArray[Any]


class Model(NamedTuple):
    n: int
    rho: float
    mutation_rate: float
    """Of one lineage: theta / 2."""
    segment_rates: tuple[float, float, float]
    """The same within each segment."""
    has_tract: bool
    recombinations: int
    """The number of events to condition on, or NONE."""
    given_galled: bool


class Buffers(NamedTuple):
    """The arrays in which one replicate after another is drawn and judged."""

    nodes: Array
    alive: Array
    """The node at the bottom of each lineage, while the graph is being drawn."""
    scratch: Array
    sets: Array
    """The samples below each node, as bits, by [plane, node, word]."""
    polynomials: Array
    """Rows of chances, by the number of missing items."""


class Arg(NamedTuple):
    """One replicate."""

    model: Model
    nodes: Array
    scratch: Array
    sets: Array
    size: int
    """The number of nodes in use. The last is the root."""
    key: np.uint64
    """Determines the mutations."""


def model_of(scenario: Scenario) -> Model:
    start, end = scenario.tract or (scenario.breakpoint, 1.0)

    def rate_within(width: float) -> float:
        return min(scenario.theta / 2 * width, SATURATED) if width > 0 else 0.0

    return Model(
        n=scenario.n,
        rho=float(scenario.rho),
        mutation_rate=rate_within(1.0),
        segment_rates=(rate_within(start), rate_within(end - start), rate_within(1 - end)),
        has_tract=scenario.tract is not None,
        recombinations=NONE if scenario.recombinations is None else scenario.recombinations,
        given_galled=scenario.given_galled,
    )


def allocate(n: int, events: int, missing: int, with_sets: bool) -> Buffers:
    """Room for any ARG of `n` samples and up to `events` events."""
    size = 2 * n - 1 + 3 * events
    nodes = np.zeros(size, NODE)
    nodes["first"] = nodes["second"] = nodes["side"] = NONE
    words = math.ceil(n / 64) if with_sets else 0
    sets = np.zeros((3, size, words), np.uint64)
    if with_sets:
        samples = np.arange(n, dtype=np.uint64)
        sets[:, samples, samples // 64] = np.uint64(1) << samples % 64
    polynomials = np.zeros((4, min(missing, size) + 1))
    return Buffers(nodes, np.zeros(size, np.int32), np.zeros(size, SCRATCH), sets, polynomials)


@kernel
def count_events(arg: Arg) -> int:
    """A tree has 2n - 1 nodes, and each event adds its own two and one more merger."""
    return (arg.size - (2 * arg.model.n - 1)) // 3


@kernel
def parent_at(nodes: Array, node: int, locus: int) -> int:
    """The node from which `node` inherits `locus`."""
    parent = nodes[node]["parent"]
    return parent if nodes[parent]["side"] == NONE else parent + locus


@kernel
def joins_mergers(nodes: Array, edge: int) -> bool:
    """Whether `edge` runs from a merger up to a merger."""
    return nodes[edge]["second"] != NONE and nodes[nodes[edge]["parent"]]["second"] != NONE
