"""The exact law of the Hudson–Kaplan bound for three genomes at three equal loci.

Each locus has one clade, a pair of samples. Two different pairs fail the rooted test, so the bound
is the number of changes along the pairs that have a site. This solves the little ARG's own chain.
"""

import functools
import itertools

import numpy as np
from scipy import sparse

LOCI = range(3)
OPEN, NO_SITE = -1, 0
"""What is known of a locus. Once its pair has a site, that pair, as bits, takes their place."""
PAIRS = (0b011, 0b101, 0b110)
RELABELLINGS = [
    {bits: sum(1 << order[i] for i in range(3) if bits >> i & 1) for bits in range(8)}
    | {OPEN: OPEN}
    for order in itertools.permutations(range(3))
]


@functools.cache
def tidy(lineages, known):
    """Drop the loci that are settled, and pick one of the six ways to number the samples."""
    kept = [[bits * (known[i] == OPEN) for i, bits in enumerate(each)] for each in lineages]
    return min(
        (
            tuple(sorted(tuple(new[bits] for bits in each) for each in kept if any(each))),
            tuple(new[bits] for bits in known),
        )
        for new in RELABELLINGS
    )


def moves(lineages, known, theta, rho):
    """Each (rate, lineages, known). A lineage has a set of samples at each locus."""
    for i, lineage in enumerate(lineages):
        before, after = lineages[:i], lineages[i + 1 :]
        for link in (1, 2):
            if any(lineage[:link]) and any(lineage[link:]):
                halves = (lineage[:link] + (0,) * (3 - link), (0,) * link + lineage[link:])
                yield rho / 4, before + after + halves, known
        for locus in LOCI:
            if lineage[locus] in PAIRS:
                yield theta / 6, lineages, (*known[:locus], lineage[locus], *known[locus + 1 :])
        for j, other in enumerate(after):
            parent = tuple(a | b for a, b in zip(lineage, other, strict=True))
            settled = tuple(NO_SITE if parent[k] == 0b111 else known[k] for k in LOCI)
            yield 1, (*before, *after[:j], *after[j + 1 :], parent), settled


def hudson_kaplan_law(theta, rho):
    """The chances that the bound is 0, 1 and 2."""
    states = [tidy(((1, 1, 1), (2, 2, 2), (4, 4, 4)), (OPEN,) * 3)]
    number, entries, ends = {states[0]: 0}, [], []
    for i, (lineages, known) in enumerate(states):
        if OPEN not in known:
            bound = sum(a != b for a, b in itertools.pairwise(filter(None, known)))
            ends.append((i, bound))
        leaving = list(moves(lineages, known, theta, rho))
        total = sum(rate for rate, *_ in leaving)
        for rate, after, now_known in leaving:
            state = tidy(tuple(sorted(after)), now_known)
            if number.setdefault(state, len(states)) == len(states):
                states.append(state)
            entries.append((rate / total, number[state], i))
    chances, rows, columns = zip(*entries, strict=True)
    step = sparse.csr_array((chances, (rows, columns)), shape=(len(states),) * 2)
    spread, visits = np.eye(1, len(states))[0], np.zeros(len(states))
    while spread.sum() > 1e-14:
        visits += spread
        spread = step @ spread
    return [sum(visits[i] for i, bound in ends if bound == wanted) for wanted in range(3)]
