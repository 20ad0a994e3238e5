"""The definitions, written out for tiny matrices. A sequence is a tuple of 0 and 1."""

import functools
import itertools

import numpy as np


def fillings(matrix):
    """Every set of sequences that the unknown cells allow."""
    unknown, filled = matrix < 0, matrix.copy()
    for alleles in itertools.product((0, 1), repeat=unknown.sum()):
        filled[unknown] = alleles
        yield filled.copy()


def rootings(matrix, gametes):
    """The sequences of each filling, recoded so that each possible root is all 0."""
    sites = matrix.shape[1]
    roots = [(0,) * sites] if gametes == "rooted" else itertools.product((0, 1), repeat=sites)
    for root, filled in itertools.product(roots, list(fillings(matrix))):
        yield frozenset(map(tuple, (filled ^ np.array(root)).tolist()))


def mutated(sequence, site):
    return (*sequence[:site], 1, *sequence[site + 1 :])


def unmutated_sites(pool):
    return [site for site, column in enumerate(zip(*pool, strict=True)) if not any(column)]


@functools.cache
def pools(sites, events):
    """Forwards in time: the sets of sequences that can have arisen with so many crossovers."""
    if events == 0:
        found = {frozenset([(0,) * sites])}
    else:
        found = {
            pool | {left[:cut] + right[cut:]}
            for pool in pools(sites, events - 1)
            for left, right in itertools.product(pool, repeat=2)
            for cut in range(1, sites)
        }
    new = found
    while new:
        new = {p | {mutated(s, site)} for p in new for site in unmutated_sites(p) for s in p}
        new -= found
        found = found | new
    return found


def minimum(matrix, gametes):
    wanted = set(rootings(matrix, gametes))
    for events in itertools.count():
        if any(each <= pool for pool in pools(matrix.shape[1], events) for each in wanted):
            return events


@functools.cache
def galled_pools(sites):
    """A galled tree grows from any of its sequences by a mutation, or by a whole gall: two paths
    of mutations, and a crossover of their ends."""
    found = new = {frozenset([(0,) * sites])}
    while new:
        grown = set()
        for pool in new:
            free = unmutated_sites(pool)
            orders = [o for n in range(1, len(free) + 1) for o in itertools.permutations(free, n)]
            for top, order in itertools.product(pool, orders):
                for on_left in range(len(order) + 1):
                    left = list(itertools.accumulate(order[:on_left], mutated, initial=top))
                    right = list(itertools.accumulate(order[on_left:], mutated, initial=top))
                    for cut in range(sites):
                        grown.add(pool | {*left, *right, left[-1][:cut] + right[-1][cut:]})
        new = grown - found
        found = found | new
    return found


def galled_tree(matrix, gametes):
    wanted = set(rootings(matrix, gametes))
    return any(each <= pool for pool in galled_pools(matrix.shape[1]) for each in wanted)


def haplotype_bound(matrix, gametes):
    """For a matrix with no unknown cell."""
    sites = matrix.shape[1]
    rows = matrix.tolist() + [[0] * sites] * (gametes == "rooted")
    total = [0] * sites
    for last in range(1, sites):
        total[last] = total[last - 1]
        for size in range(1, last + 1):
            for others in itertools.combinations(range(last), size):
                distinct = {tuple(row[site] for site in (*others, last)) for row in rows}
                total[last] = max(total[last], total[others[0]] + len(distinct) - size - 2)
    return total[-1]
