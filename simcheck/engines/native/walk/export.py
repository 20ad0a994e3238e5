"""Give the walk's genomes as replicates, a block at a time."""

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
    walker, numbers = Walker(scenario, key_of(chunk.seeds), Wanted(rows=True)), chunk.numbers
    while numbers:
        block = block_of(scenario, *walker.walk_many(numbers, CALLS // max(scenario.n, 16)))
        numbers = numbers[len(block.events) :]
        yield from block


def block_of(scenario: Scenario, rows: Array, starts: Array, events: list[int]) -> Block:
    return Block(scenario, events, lambda: (rows, starts))
