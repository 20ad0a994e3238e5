"""Work out the infinite-sites mutations on an ARG's edges, which are never stored.

On each edge they are a Poisson process along each segment of the genome. Its random numbers come
from the ARG's key, so an edge has the same mutations whenever a measure asks. An edge's *exposure*
is its expected number of mutations.
"""

import math

from _simcheck_jit.kernels import kernel
from simcheck.engines.native import randomness
from simcheck.engines.native.arg import BOTH_LOCI, Arg


@kernel
def length(arg: Arg, edge: int) -> float:
    node = arg.nodes[edge]
    return arg.nodes[node["parent"]]["time"] - node["time"]


@kernel
def carries(arg: Arg, edge: int, locus: int) -> bool:
    return arg.nodes[edge]["loci"] & (1 << locus) != 0


@kernel
def exposure(arg: Arg, edge: int) -> float:
    """The mean number of mutations on `edge`, over all the genome that it carries."""
    if arg.nodes[edge]["loci"] == BOTH_LOCI:
        return arg.genome.mutation_rate * length(arg, edge)
    return locus_exposure(arg, edge, 0) + locus_exposure(arg, edge, 1)


@kernel
def locus_exposure(arg: Arg, edge: int, locus: int) -> float:
    if not carries(arg, edge, locus):
        return 0.0
    rates = arg.genome.segment_rates
    return length(arg, edge) * (rates[1] if locus else rates[0] + rates[2])


@kernel
def first_mutation(arg: Arg, edge: int, segment: int) -> float:
    """Where the first mutation on `edge` lies: 0 at the start of `segment`, and 1 at its end.

    A value of 1 or more means that the edge has no mutation in that segment.
    """
    rate = arg.genome.segment_rates[segment]
    if rate == 0 or not carries(arg, edge, segment % 2):
        return math.inf
    wait = randomness.exponential(arg.key, edge, randomness.MUTATION + segment)
    return wait / (length(arg, edge) * rate)


@kernel
def count_mutations(arg: Arg, edge: int, segment: int) -> int:
    """Count the mutations on `edge` within `segment`."""
    return count_from(arg, edge, segment, first_mutation(arg, edge, segment))


@kernel
def count_from(arg: Arg, edge: int, segment: int, position: float) -> int:
    """Count them, given the `position` of the first.

    The others follow it at gaps that come from a random stream of their own.
    """
    count = 0
    stream = randomness.bits(arg.key, edge, randomness.MUTATION + segment)
    while position < 1:
        count += 1
        gap = randomness.exponential(stream, count, 0)
        position += gap / (length(arg, edge) * arg.genome.segment_rates[segment])
    return count


@kernel
def segment_mutated(arg: Arg, edge: int, segment: int) -> bool:
    return first_mutation(arg, edge, segment) < 1


@kernel
def locus_mutated(arg: Arg, edge: int, locus: int) -> bool:
    return segment_mutated(arg, edge, locus) or (locus == 0 and segment_mutated(arg, edge, 2))


@kernel
def mutated(arg: Arg, edge: int) -> bool:
    return locus_mutated(arg, edge, 0) or locus_mutated(arg, edge, 1)
