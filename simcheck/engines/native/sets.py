"""The samples below each node, as rows of bits of any width."""

import numpy as np

from simcheck.engines.native.arg import NONE, SWAPPED, Arg, Array
from simcheck.support.jit import inlined, kernel

_NO_BITS = np.uint64(0)


@kernel
def fill_sets(arg: Arg) -> None:
    """Work out planes 0 and 1."""
    for locus in range(2):
        _fill(arg, locus, locus, NONE)


@kernel
def fill_swapped(arg: Arg, locus: int, event: int) -> None:
    """Work out the SWAPPED plane: `locus`, if it went the other way where node `event` splits."""
    _fill(arg, SWAPPED, locus, event)


@kernel
def _fill(arg: Arg, plane: int, locus: int, event: int) -> None:
    """Pass the samples up the graph along `locus`, but to the other parent of node `event`."""
    sets = arg.sets[plane]
    for word in range(sets.shape[1]):
        for u in range(arg.model.n, arg.size):
            node = arg.nodes[u]
            bits = sets[node["first"], word]
            side_taken = 1 - locus if node["first"] == event else locus
            if node["side"] == NONE:
                bits |= sets[node["second"], word]
            elif node["side"] != side_taken:
                bits = _NO_BITS
            sets[u, word] = bits


@kernel
def empty(a: Array) -> bool:
    found = _NO_BITS
    for word in range(len(a)):
        found |= a[word]
    return bool(found == _NO_BITS)


@kernel
def within(a: Array, b: Array) -> bool:
    outside = _NO_BITS
    for word in range(len(a)):
        outside |= a[word] & ~b[word]
    return bool(outside == _NO_BITS)


@kernel
def same(a: Array, b: Array) -> bool:
    different = _NO_BITS
    for word in range(len(a)):
        different |= a[word] ^ b[word]
    return bool(different == _NO_BITS)


@kernel
def lowest(a: Array) -> int:
    """The first sample of a set that has one."""
    word = bit = 0
    while a[word] == _NO_BITS:
        word += 1
    while (a[word] >> np.uint64(bit)) & np.uint64(1) == _NO_BITS:
        bit += 1
    return 64 * word + bit


@inlined
def everyone(arg: Arg) -> Array:
    return arg.sets[0, arg.size - 1]


@kernel
def incompatible(a: Array, b: Array, samples: Array, unrooted: bool) -> bool:
    """The four-gamete test on two sites, given as their carriers."""
    only_a = only_b = both = neither = _NO_BITS
    for word in range(len(a)):
        only_a |= a[word] & ~b[word]
        only_b |= b[word] & ~a[word]
        both |= a[word] & b[word]
        neither |= samples[word] & ~(a[word] | b[word])
    return bool(only_a and only_b and both and (neither or not unrooted))
