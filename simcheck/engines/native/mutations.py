"""Infinite-sites mutations: a Poisson process along the genome, on every edge."""

from simcheck.engines.native import randomness
from simcheck.engines.native.arg import Arg
from simcheck.support.jit import kernel


@kernel
def length(arg: Arg, edge: int) -> float:
    node = arg.nodes[edge]
    return arg.nodes[node["parent"]]["time"] - node["time"]


@kernel
def exposure(arg: Arg, edge: int) -> float:
    """The mean number of mutations on `edge`, over the whole genome."""
    return arg.model.mutation_rate * length(arg, edge)


@kernel
def locus_exposure(arg: Arg, edge: int, locus: int) -> float:
    rates = arg.model.segment_rates
    return length(arg, edge) * (rates[1] if locus else rates[0] + rates[2])


@kernel
def first_mutation(arg: Arg, edge: int, segment: int) -> float:
    """Where the first mutation on `edge` lies: 0 at the start of `segment`, and 1 at its end."""
    wait = randomness.exponential(arg.key, edge, randomness.MUTATION + segment)
    return wait / (length(arg, edge) * arg.model.segment_rates[segment])


@kernel
def segment_mutated(arg: Arg, edge: int, segment: int) -> bool:
    return arg.model.segment_rates[segment] > 0 and first_mutation(arg, edge, segment) < 1


@kernel
def locus_mutated(arg: Arg, edge: int, locus: int) -> bool:
    return segment_mutated(arg, edge, locus) or (locus == 0 and segment_mutated(arg, edge, 2))


@kernel
def mutated(arg: Arg, edge: int) -> bool:
    return locus_mutated(arg, edge, 0) or locus_mutated(arg, edge, 1)
