"""How a job's replicates are dealt into streams, and cut into chunks for the workers."""

import bisect
import functools
from typing import NamedTuple

from simcheck.engines.methods import FEWEST_BATCHES, Method
from simcheck.engines.streams import Chunk, Streams, power_of_two
from simcheck.model.scenario import Scenario

_FEWEST_CHUNKS = 8
"""A run with a user's code, which may be slow, is cut into about this many chunks or more.

Even a short one can then be shared among workers.
"""


class Layout(NamedTuple):
    """How a job is cut up. With the seed it fixes the result, so checkpoints keep it."""

    replicates: int
    """The number of replicates in the job. With a precision, it is the most that may be drawn."""
    units: int
    """The number of independent values. Each comes from one replicate, or a batch of particles."""
    chunk_size: int
    """The number of units in a chunk. The last chunk may have fewer."""
    stream_length: int = 0
    """The units in a stream, if it has several chunks. Otherwise each chunk is a stream."""
    first_size: int = 0
    """If the chunks start smaller and grow to `chunk_size`: the size of the first."""

    @property
    def chunks(self) -> int:
        starts = _early_starts(self.first_size, self.chunk_size)
        if self.units <= starts[-1]:
            return bisect.bisect_left(starts, self.units)
        return len(starts) - 1 - (starts[-1] - self.units) // self.chunk_size

    def units_of(self, chunk: int) -> range:
        return range(self._start_of(chunk), min(self._start_of(chunk + 1), self.units))

    def _start_of(self, chunk: int) -> int:
        starts = _early_starts(self.first_size, self.chunk_size)
        early = min(chunk, len(starts) - 1)
        return starts[early] + (chunk - early) * self.chunk_size

    def replicates_in(self, units: int) -> int:
        """The replicates in the first `units` units."""
        return self.replicates * units // self.units

    def chunk(self, index: int, scenario: Scenario, seed: int) -> Chunk:
        units, length = self.units_of(index), self.stream_length
        stream, start = divmod(units.start, length) if length else (index, 0)
        chunk = Chunk(
            seeds=scenario.seeds(seed, stream),
            numbers=range(start, start + len(units)),
            stream_length=length or self.chunk_size,
            before=self.replicates_in(units.start),
        )
        if self.units == self.replicates:
            return chunk
        return chunk._replace(
            batches=[self.replicates_in(i + 1) - self.replicates_in(i) for i in units]
        )


@functools.cache
def _early_starts(size: int, chunk_size: int) -> list[int]:
    """Where each growing chunk starts, and then the first of full size.

    Chunks become four times as large whenever four times their size has been drawn.
    """
    starts = [0]
    while 0 < size < chunk_size:
        starts.append(starts[-1] + size)
        size *= 4 if starts[-1] == 4 * size else 1
    return starts


def lay_out(count: int, method: Method, streams: Streams, to_share: int | None) -> Layout:
    """Cut up `count` replicates. With a user's code, `to_share` of them fill several chunks."""
    if method.batched:
        batch = max(1, min(count // FEWEST_BATCHES, streams.largest_batch))
        return Layout(count, count // batch, power_of_two(streams.particles / batch, 1024))
    if streams.first_length:
        return Layout(count, count, streams.length, first_size=streams.first_length)
    most = min(streams.length, streams.most_in_chunk)
    size = power_of_two(to_share / _FEWEST_CHUNKS, most) if to_share else most
    return Layout(count, count, size, streams.length if size < streams.length else 0)
