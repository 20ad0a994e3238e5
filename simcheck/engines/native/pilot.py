"""Forecast the size of a little ARG, or of one under a changing size, by drawing a few.

The key is fixed and nothing is timed, so every run of a scenario has the same streams.
"""

import functools
from typing import NamedTuple

import numpy as np

from simcheck.engines import limits
from simcheck.engines.native import chunks, replicates
from simcheck.engines.native.ancestry import way_to_draw
from simcheck.engines.native.model import model_of
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario

_KEY = np.uint64(1)
_ROUNDS = ((1000, 1e6), (10, 3e7))
"""The ARGs wanted and the nodes allowed. The second round is for ARGs that are large or rare."""


class Pilot(NamedTuple):
    """What the trial draws showed, as means for each ARG that met the conditions."""

    draws: float
    nodes: float
    """The nodes made in all those draws, samples included."""
    events: float
    length: float
    """The total length of its edges, in coalescent units."""


@functools.lru_cache(64)
def pilot(scenario: Scenario) -> Pilot:
    model = model_of(scenario)
    larger = chunks.growing_buffers(model)
    buffers, size_up = next(larger), replicates.sizing_up(way_to_draw(model))
    for wanted, most_nodes in _ROUNDS:
        while (found := size_up(model, buffers, _KEY, wanted, most_nodes))[0] == 0:
            buffers = next(larger)
        draws, nodes, kept, events, length = found
        if kept >= _ROUNDS[-1][0]:
            break
    if kept == 0:
        raise InputError(f"{limits.too_rare(scenario)}: none of {draws:,} draws met it")
    return Pilot(draws / kept, nodes / kept, events / kept, length / kept)
