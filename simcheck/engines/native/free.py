"""Let events come as they will, and reject an ARG that has a wrong number of them."""

import numpy as np

from simcheck.engines.native import clock, lineages, randomness, ziggurat
from simcheck.engines.native.arg import Array, Outcome, has_room_for_split
from simcheck.engines.native.clock import Moment
from simcheck.engines.native.model import Model
from simcheck.engines.native.randomness import KIND, LINEAGE, SPLIT_TIME, WAIT
from simcheck.support.jit import kernel


@kernel
def little_at_constant_size(
    model: Model, key: np.uint64, nodes: Array, alive: Array
) -> tuple[Outcome, int]:
    """Rates are steady, so the kind of an event does not wait for its time to be worked out."""
    census, time = lineages.start(model.n, alive), 0.0
    while census.lineages > 1:
        node, living = census.size, census.lineages
        merger_rate, split_rate = living * (living - 1) / 2, census.splittable * model.rho / 2
        time += ziggurat.exponential(key, node, WAIT) / (merger_rate + split_rate)
        kind = randomness.uniform(key, node, KIND)
        if kind * merger_rate < (1 - kind) * split_rate:  # right even if that rate overflows
            if census.events == model.recombinations:
                return Outcome.REJECTED, node
            if not has_room_for_split(nodes, node, living):
                return Outcome.OUT_OF_ROOM, node
            i = randomness.index(key, node, LINEAGE, census.splittable)
            census = lineages.split(True, nodes, alive, census, time, i)
        else:
            census = lineages.merge(True, nodes, alive, census, time, key)
    if census.events < model.recombinations:
        return Outcome.REJECTED, census.size
    return Outcome.KEPT, lineages.finish(nodes, census)


@kernel
def at_changing_size(
    model: Model, key: np.uint64, nodes: Array, alive: Array
) -> tuple[Outcome, int]:
    """A merger and a split race, each on its own clock.

    A split comes when the integral of its rate has used up an exponential number.
    """
    census, now = lineages.start(model.n, alive), Moment(0.0, 0.0, 0)
    until_split = ziggurat.exponential(key, 0, SPLIT_TIME)
    while census.lineages > 1:
        node, living = census.size, census.lineages
        wait = ziggurat.exponential(key, node, WAIT) / (living * (living - 1) / 2)
        merger = clock.after_merger_time(model.epochs, now, wait)
        split_rate = census.splittable * model.rho / 2
        used = split_rate * (merger.time - now.time)
        if used > until_split:
            if census.events == model.recombinations:
                return Outcome.REJECTED, node
            if not has_room_for_split(nodes, node, living):
                return Outcome.OUT_OF_ROOM, node
            now = clock.after_time(model.epochs, now, until_split / split_rate)
            until_split = ziggurat.exponential(key, node, SPLIT_TIME)
            i = randomness.index(key, node, LINEAGE, census.splittable)
            census = lineages.split(model.little, nodes, alive, census, now.time, i)
        else:
            now, until_split = merger, until_split - used
            census = lineages.merge(model.little, nodes, alive, census, now.time, key)
    if census.events < model.recombinations:
        return Outcome.REJECTED, census.size
    return Outcome.KEPT, lineages.finish(nodes, census)
