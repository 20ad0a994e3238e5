"""An ARG in arrays that are allocated once and reused for every replicate.

Nodes are in order of time, samples first, and "edge u" is the edge above node u. A merger is one
node. A split is two consecutive nodes with one child, whose `parent` is the first of them.

The genome has three segments. Segments 0 and 2 make locus 0, which a split sends to its first node;
segment 1 is locus 1. For gene conversion they are the flanks and the tract. For crossover,
segment 2 is empty.
"""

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

# Working space for the checks. A field is about the node of the same index, or is a list.
NOTE = np.dtype(
    [
        ("block", "i4"),  # node: a link towards the top of its biconnected component
        ("loops", "i4"),  # node: the events in the component that it tops
        ("owner", "i4", 2),  # node, by locus: the lowest node with the same samples below
        ("exposure", "f8", 2),  # node, by locus: the mean mutations on the edges that it owns
        ("site", "i4", 2),  # lists of edges
        ("vanishing", "i4"),  # list: those of locus 1 whose clade one event makes; NONE for others
        ("item", "f8"),  # list: the mean mutations of each thing that needs one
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


class Space(NamedTuple):
    nodes: Array
    alive: Array
    notes: Array
    sets: Array
    """The samples below each node, as bits, by [plane, node, word]."""
    polynomials: Array
    """Rows of chances, by the number of missing items."""


class Arg(NamedTuple):
    """One replicate."""

    model: Model
    nodes: Array
    notes: Array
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


def allocate(n: int, events: int, missing: int, with_sets: bool) -> Space:
    """Room for any ARG of `n` samples and up to `events` events."""
    size = 2 * n - 1 + 3 * events
    nodes = np.zeros(size, NODE)
    nodes["first"] = nodes["second"] = nodes["side"] = NONE
    sets = np.zeros((3, size, -(-n // 64) if with_sets else 0), np.uint64)
    if with_sets:
        samples = np.arange(n, dtype=np.uint64)
        sets[:, samples, samples // 64] = np.uint64(1) << samples % 64
    polynomials = np.zeros((4, min(missing, size) + 1))
    return Space(nodes, np.zeros(size, np.int32), np.zeros(size, NOTE), sets, polynomials)


@kernel
def count_events(arg: Arg) -> int:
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
