"""Infinite-sites mutations: a Poisson process along the genome, on every edge."""

from simcheck.jit import kernel
from simcheck.native import randomness
from simcheck.native.arg import Arg


@kernel
def exposure(arg: Arg, edge: int) -> float:
    """The mean number of mutations on `edge`, over the whole genome."""
    node = arg.nodes[edge]
    return arg.model.mutation_rate * (arg.nodes[node["parent"]]["time"] - node["time"])


@kernel
def locus_exposure(arg: Arg, edge: int, locus: int) -> float:
    widths = arg.model.widths
    return exposure(arg, edge) * (widths[1] if locus else widths[0] + widths[2])


@kernel
def first_mutation(arg: Arg, edge: int, segment: int) -> float:
    """How far the first mutation on `edge` lies beyond the start of `segment`."""
    return randomness.exponential(arg.key, edge, randomness.MUTATION + segment) / exposure(
        arg, edge
    )


@kernel
def segment_mutated(arg: Arg, edge: int, segment: int) -> bool:
    width = arg.model.widths[segment]
    return width > 0 and first_mutation(arg, edge, segment) < width


@kernel
def locus_mutated(arg: Arg, edge: int, locus: int) -> bool:
    return segment_mutated(arg, edge, locus) or (locus == 0 and segment_mutated(arg, edge, 2))


@kernel
def mutated(arg: Arg, edge: int) -> bool:
    return locus_mutated(arg, edge, 0) or locus_mutated(arg, edge, 1)
