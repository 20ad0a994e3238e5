"""Draw the graph of an ARG.

Each of the three ways to attempt one gives its `Outcome` and the number of nodes that it made.
"""

from enum import IntEnum, auto

import numpy as np

from simcheck.engines.native import clock, lineages, randomness
from simcheck.engines.native.arg import NONE, Arg, Array, Buffers, add_merger, add_split
from simcheck.engines.native.clock import Moment
from simcheck.engines.native.guide import surely_splittable
from simcheck.engines.native.loops import level
from simcheck.engines.native.model import Model
from simcheck.engines.native.randomness import KIND, LINEAGE, PARTNER, SPLIT_TIME, WAIT
from simcheck.support.jit import inlined, kernel


class Outcome(IntEnum):
    KEPT = auto()
    REJECTED = auto()
    OUT_OF_ROOM = auto()


@kernel
def draw(model: Model, buffers: Buffers, key: np.uint64) -> Arg:
    """The replicate that `key` stands for. Its size is 0 if `buffers` are too small for it."""
    while True:
        outcome, size = attempt(model, buffers, key)
        if outcome != Outcome.REJECTED:
            return view(model, buffers, size if outcome == Outcome.KEPT else 0, key)
        key = randomness.key_for_retry(key)


@kernel
def attempt(model: Model, buffers: Buffers, key: np.uint64) -> tuple[Outcome, int]:
    """One draw, which the model's conditions may reject."""
    if model.constant_size and not model.little:
        outcome, size = _big_at_constant_size(model, key, buffers.nodes, buffers.alive)
    elif model.steered:
        outcome, size = _steered(model, key, buffers.nodes, buffers.alive)
    else:
        outcome, size = _free(model, key, buffers.nodes, buffers.alive)
    must_be_galled = outcome == Outcome.KEPT and model.given_galled
    if must_be_galled and level(view(model, buffers, size, key)) > 1:
        return Outcome.REJECTED, size
    return outcome, size


@inlined
def view(model: Model, buffers: Buffers, size: int, key: np.uint64) -> Arg:
    return Arg(model.n, model.genome, buffers.nodes, buffers.scratch, buffers.sets, size, key)


@kernel
def splits_next(model: Model, key: np.uint64, size: int, living: int) -> bool:
    """Whether the next event of a big ARG, with `size` nodes so far, is a split.

    Under a changing size this is for the guide's envelope.
    """
    if model.recombinations == NONE:
        chance = model.rho / (living - 1 + model.rho)
    else:
        # A split adds two nodes and a lineage; a merger adds a node and takes a lineage away.
        events = (size + living - 2 * model.n) // 3
        chance = model.guide.split_chances[model.recombinations - events, living]
    return chance > 0 and randomness.uniform(key, size, KIND) < chance


@kernel
def event_rate(model: Model, living: int) -> float:
    """In merger time, for the same process as `splits_next`."""
    return living * (living - 1 + model.guide.least_rho) / 2


@kernel
def _has_room_for_split(nodes: Array, size: int, living: int) -> bool:
    """The split takes two nodes, and `living` mergers or joins must follow it."""
    return size + 2 + living <= len(nodes)


@kernel
def _big_at_constant_size(
    model: Model, key: np.uint64, nodes: Array, alive: Array
) -> tuple[Outcome, int]:
    """Here all rates are steady, and the guide is exact, so nothing is rejected."""
    living = size = model.n
    for i in range(living):
        alive[i] = i
    time = 0.0
    while living > 1:
        time += randomness.exponential(key, size, WAIT) / event_rate(model, living)
        i = randomness.index(key, size, LINEAGE, living)
        child = alive[i]
        if splits_next(model, key, size, living):
            if not _has_room_for_split(nodes, size, living):
                return Outcome.OUT_OF_ROOM, size
            add_split(nodes, size, time, child)
            alive[i] = size
            alive[living] = size + 1
            living += 1
            size += 2
        else:
            living -= 1
            alive[i] = alive[living]
            j = randomness.index(key, size, PARTNER, living)
            add_merger(nodes, size, time, child, alive[j])
            alive[j] = size
            size += 1
    return Outcome.KEPT, size


@kernel
def _free(model: Model, key: np.uint64, nodes: Array, alive: Array) -> tuple[Outcome, int]:
    """Let a merger and a split race, each on its own clock. Reject a wrong number of events.

    A split comes when the integral of its rate has used up an exponential number.
    """
    census, now = lineages.start(model.n, alive), Moment(0.0, 0.0, 0)
    until_split = randomness.exponential(key, 0, SPLIT_TIME)
    while census.lineages > 1:
        node, living = census.size, census.lineages
        wait = randomness.exponential(key, node, WAIT) / (living * (living - 1) / 2)
        merger = clock.after_merger_time(model.epochs, now, wait)
        split_rate = census.splittable * model.rho / 2
        used = split_rate * (merger.time - now.time)
        if used > until_split:
            if census.events == model.recombinations:
                return Outcome.REJECTED, node
            if not _has_room_for_split(nodes, node, living):
                return Outcome.OUT_OF_ROOM, node
            now = clock.after_time(model.epochs, now, until_split / split_rate)
            until_split = randomness.exponential(key, node, SPLIT_TIME)
            i = randomness.index(key, node, LINEAGE, census.splittable)
            census = lineages.split(model.little, nodes, alive, census, now.time, i)
        else:
            now, until_split = merger, until_split - used
            census = lineages.merge(model.little, nodes, alive, census, now.time, key)
    if census.events < model.recombinations:
        return Outcome.REJECTED, census.size
    return Outcome.KEPT, lineages.finish(nodes, census)


@kernel
def _steered(model: Model, key: np.uint64, nodes: Array, alive: Array) -> tuple[Outcome, int]:
    """Follow the guide, and reject as soon as the path's true weight falls short of its envelope's.

    A split is rejected if its lineage cannot split. A wait is rejected if a split that the envelope
    has not allowed for would have come during it.
    """
    if not (model.constant_size or _sizes_allow_splits(model, key)):
        return Outcome.REJECTED, model.n
    census, now = lineages.start(model.n, alive), Moment(0.0, 0.0, 0)
    until_split = randomness.exponential(key, 0, SPLIT_TIME)
    while census.lineages > 1:
        node, living = census.size, census.lineages
        wait, allowed_for, is_split = _envelope_step(model, key, node, living, census.events)
        before, now = now, clock.after_merger_time(model.epochs, now, wait)
        split_rate = census.splittable * model.rho / 2
        until_split -= split_rate * (now.time - before.time) - allowed_for * wait
        if until_split < 0:
            return Outcome.REJECTED, node
        if is_split:
            i = randomness.index(key, node, LINEAGE, living)
            if i >= census.splittable:
                return Outcome.REJECTED, node
            census = lineages.split(model.little, nodes, alive, census, now.time, i)
        else:
            census = lineages.merge(model.little, nodes, alive, census, now.time, key)
    return Outcome.KEPT, lineages.finish(nodes, census)


@kernel
def _sizes_allow_splits(model: Model, key: np.uint64) -> bool:
    """Keep each split of the envelope's path with chance size / largest size.

    Most rejections happen here, so this goes through the path that `_steered` will follow, but
    without building the graph or reading real time. It stops once the population will never again
    be large enough for the next split.
    """
    node = living = model.n
    merger_time = 0.0
    for events in range(model.recombinations):
        # `_steered` itself uses only number 0 of this purpose.
        needed = randomness.uniform(key, 1 + events, SPLIT_TIME) * model.guide.largest_size
        deadline = clock.smaller_for_ever_after(model.epochs, needed)
        while True:
            wait, _, is_split = _envelope_step(model, key, node, living, events)
            merger_time += wait
            if merger_time > deadline:
                return False
            if is_split:
                break
            node, living = node + 1, living - 1
        if clock.size_at(model.epochs, merger_time) < needed:
            return False
        node, living = node + 2, living + 1
    return True


@kernel
def _envelope_step(
    model: Model, key: np.uint64, node: int, living: int, events: int
) -> tuple[float, float, bool]:
    """The wait in merger time, the rate of splits that it allows for, and whether one ends it."""
    allowed_for = surely_splittable(model.little, living, events) * model.guide.least_rho / 2
    wait = randomness.exponential(key, node, WAIT) / (living * (living - 1) / 2 + allowed_for)
    chance = model.guide.split_chances[model.recombinations - events, living]
    return wait, allowed_for, chance > 0 and randomness.uniform(key, node, KIND) < chance
