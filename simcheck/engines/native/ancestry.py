"""Draw the graph of a big ARG."""

import math

import numpy as np

from simcheck.engines.native import randomness
from simcheck.engines.native.arg import NONE, Arg, Array, Buffers, Model
from simcheck.engines.native.loops import level
from simcheck.engines.native.randomness import KIND, LINEAGE, PARTNER, WAIT
from simcheck.support.jit import entry, kernel


@entry
def fill_split_chances(rho: float, chances: Array, log_ways: Array) -> None:
    """Fill `chances[r, k]`: that the next event of k lineages is a split, given r more to come.

    Weighting each move by the chance of the rest (a Doob transform) draws the conditioned process
    exactly, however rare the condition, and leaves waiting times alone. `log_ways[k]` holds that
    chance for one r at a time. It leaves out the factor rho^r, which cancels, so rho may be 0.
    """
    rows, width = chances.shape
    for r in range(rows):
        log_ways[1] = 0.0 if r == 0 else -math.inf
        for k in range(2, width - r):
            merge = math.log(k - 1) + log_ways[k - 1]
            split = log_ways[k + 1] if r > 0 else -math.inf
            either = np.logaddexp(merge, split)
            chances[r, k] = math.exp(split - either)
            log_ways[k] = either - math.log(k - 1 + rho)


@kernel
def splits_next(model: Model, chances: Array, key: np.uint64, size: int, lineages: int) -> bool:
    """Whether the next event, with `size` nodes so far, is a split."""
    if model.recombinations == NONE:
        chance = model.rho / (lineages - 1 + model.rho)
    else:
        # A split adds two nodes and a lineage; a merger adds a node and takes a lineage away.
        events = (size + lineages - 2 * model.n) // 3
        chance = chances[model.recombinations - events, lineages]
    return chance > 0 and randomness.uniform(key, size, KIND) < chance


@kernel
def event_rate(model: Model, lineages: int) -> float:
    return lineages * (lineages - 1 + model.rho) / 2


@kernel
def add_merger(nodes: Array, node: int, time: float, first: int, second: int) -> None:
    _write(nodes, node, time, first, second, NONE)
    nodes[first]["parent"] = node
    nodes[second]["parent"] = node


@kernel
def add_split(nodes: Array, node: int, time: float, child: int) -> None:
    _write(nodes, node, time, child, NONE, 0)
    _write(nodes, node + 1, time, child, NONE, 1)
    nodes[child]["parent"] = node


@kernel
def _write(nodes: Array, node: int, time: float, first: int, second: int, side: int) -> None:
    record = nodes[node]
    record["time"] = time
    record["first"] = first
    record["second"] = second
    record["side"] = side


@kernel
def draw_graph(model: Model, chances: Array, key: np.uint64, nodes: Array, alive: Array) -> int:
    """Run the process until one lineage is left. Give the number of nodes, or 0 if out of room."""
    lineages = size = model.n
    for i in range(lineages):
        alive[i] = i
    time = 0.0
    while lineages > 1:
        time += randomness.exponential(key, size, WAIT) / event_rate(model, lineages)
        i = randomness.index(key, size, LINEAGE, lineages)
        child = alive[i]
        if splits_next(model, chances, key, size, lineages):
            # The split takes two nodes, and at least `lineages` mergers must follow it.
            if size + 2 + lineages > len(nodes):
                return 0
            add_split(nodes, size, time, child)
            alive[i] = size
            alive[lineages] = size + 1
            lineages += 1
            size += 2
        else:
            lineages -= 1
            alive[i] = alive[lineages]
            j = randomness.index(key, size, PARTNER, lineages)
            add_merger(nodes, size, time, child, alive[j])
            alive[j] = size
            size += 1
    return size


@kernel
def draw(model: Model, chances: Array, buffers: Buffers, key: np.uint64) -> Arg:
    """The replicate that `key` stands for. Its size is 0 if `buffers` are too small for it."""
    while True:
        size = draw_graph(model, chances, key, buffers.nodes, buffers.alive)
        arg = Arg(model, buffers.nodes, buffers.scratch, buffers.sets, size, key)
        if size == 0 or not model.given_galled or level(arg) <= 1:
            return arg
        key = randomness.key_for_retry(key)
