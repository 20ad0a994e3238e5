"""Give the walk's genomes as replicates, a block at a time."""

import itertools
from collections.abc import Iterator

from simcheck.engines.native.arg import Array
from simcheck.engines.native.blocks import CALLS, Block
from simcheck.engines.native.randomness import key_of
from simcheck.engines.native.walk.answers import Wanted
from simcheck.engines.native.walk.walker import Walker
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.model.scenario import Scenario


def replicates(scenario: Scenario, chunk: Chunk) -> Iterator[Replicate]:
    return itertools.chain.from_iterable(_blocks(scenario, chunk))


def _blocks(scenario: Scenario, chunk: Chunk) -> Iterator[Block]:
    walker, numbers = Walker(scenario, key_of(chunk.seeds), Wanted(rows=True)), chunk.numbers
    rows = 2 * CALLS // max(scenario.n, 32)  # only some of them are sites
    while numbers:
        yield (block := block_of(scenario, *walker.walk_many(numbers, rows)))
        numbers = numbers[len(block.events) :]


def block_of(scenario: Scenario, rows: Array, starts: Array, events: list[int]) -> Block:
    return Block(scenario, events, lambda: (rows, starts))
