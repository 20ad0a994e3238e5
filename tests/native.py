"""The native engine's first stream of replicates, as tree sequences and as its own answers."""

from simcheck.engines.matching import choose
from simcheck.engines.native import chunks
from simcheck.engines.native.questions import MEASURES, Loop, encode
from simcheck.engines.streams import Chunk
from simcheck.engines.task import Task


def exported(scenario, seeds, numbers):
    task = Task(scenario)
    return [each.drawn for each in choose("native", task).replicates(task, Chunk(seeds, numbers))]


def answers(scenario, quantity, question, count, integrated=False):
    """A row of values and a row of recombinations, for two loci and seed 1."""
    loop = Loop.INTEGRATED if integrated else MEASURES[quantity.name].loop
    chunk = Chunk(scenario.seeds(1, 0), range(count))
    return chunks.run_replicates(scenario, encode(quantity, question), loop, chunk)
