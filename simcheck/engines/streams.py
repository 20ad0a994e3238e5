"""Which random numbers each replicate is drawn from.

A job's replicates are numbered from 0, and dealt out in order to *streams* of a fixed length. A
stream's random numbers come from the seed, the scenario and the stream's own number. Its length
comes from the sampler and the scenario, by a rule in the sampler's `size` module. So replicate k is
the same ARG whatever is measured on it, and however many replicates are asked for.

Those rules are frozen, since seeded results rest on them: a test holds them to stored lengths. They
count *effort*, which was once seconds. A forecast may start from an effort, but no rule may read a
forecast.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Streams(NamedTuple):
    """How a sampler deals out the replicates of a task."""

    length: int
    """The replicates in a stream. It is a power of two, and must not depend on the quantity."""
    most_in_chunk: int = 2**17
    """The most of them to measure in one piece of work. This changes no replicate."""
    first_length: int = 0
    """If a stream can only be drawn whole: the length of the first, from which they grow to
    `length`. A short run can then still be shared among workers."""
    particles: float = 0.0
    """For the particle method: about how many particles a stream has, in all its batches."""
    largest_batch: int = 1
    """The most particles that may be grown together."""


class Chunk(NamedTuple):
    """A piece of work: consecutive replicates of one stream."""

    seeds: np.random.SeedSequence
    """The stream's random numbers."""
    numbers: range
    """The numbers of its replicates, or batches of particles, within the stream."""
    stream_length: int = 0
    before: int = 0
    """The number of the job's replicates that come before its first."""
    batches: Sequence[int] = ()
    """For the particle method: the number of particles in each batch, unless each has one."""


TRIAL = Chunk(np.random.SeedSequence(0, spawn_key=(2**32,)), range(4), 4)
"""The replicates on which a user's code is tried before a run. The run itself never uses them."""


def power_of_two(near: float, most: int) -> int:
    return min(most, 2 ** max(0, round(math.log2(near))))
