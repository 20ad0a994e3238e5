"""Recovery worked out from sets of samples and the carriers of sites, with no stages or flags.

Every galled history of a few samples is followed to its root, where the definitions are applied
to the clades and sites that it left. Sets of samples are bit masks.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

ALLOWANCES = np.arange(8)


class Lineage(NamedTuple):
    samples: tuple  # by locus
    loop: int = 0  # 0 outside every loop
    bare: bool = False  # its edge began at a merger and has no mutation


class History(NamedTuple):
    lineages: frozenset
    untouched: int  # samples that have met no event; they are alike, so the next one stands for all
    to_come: int
    sites: frozenset = frozenset()  # (loop, locus, carriers) of the mutations in loops
    wanting: frozenset = frozenset()  # the clades so far that have no site
    bare_edges: int = 0


def chances(n, theta, rho, events, breakpoint, criterion, gametes, little=False):
    """P(exactly `events` splits, and recoverable), for each `missing` in `ALLOWANCES`."""
    everyone = 2**n - 1

    def item(locus, samples):
        return (locus, samples) if criterion == "local" else samples

    def incompatible(x, y):
        return x & y and x & ~y and y & ~x and (gametes == "rooted" or x | y != everyone)

    def merged(history, a, b):
        if a.loop and b.loop:
            carriers = [samples for loop, _, samples in history.sites if loop == a.loop]
            if a.loop != b.loop or not any(incompatible(*two) for two in combinations(carriers, 2)):
                return None
            history = history._replace(sites=frozenset(s for s in history.sites if s[0] != a.loop))
        samples = tuple(x | y for x, y in zip(a.samples, b.samples, strict=True))
        parent = Lineage(samples, a.loop ^ b.loop, bare=criterion == "edge")
        held = [item(locus, each.samples[locus]) for each in (a, b) for locus in (0, 1)]
        new = {item(locus, s) for locus, s in enumerate(samples) if s != everyone} - set(held)
        return history._replace(
            lineages=history.lineages | {parent},
            wanting=history.wanting | (set() if criterion == "edge" else new),
            bare_edges=history.bare_edges + a.bare + b.bare,
        )

    def split(history, a):
        if a.loop or not history.to_come:
            return None
        left, right = a.samples
        sides = {Lineage((left, 0), history.to_come), Lineage((0, right), history.to_come)}
        return history._replace(lineages=history.lineages | sides, to_come=history.to_come - 1)

    def mutated(history, a, locus):
        carriers = a.samples[locus]
        useful = a.loop and carriers.bit_count() > 1
        return history._replace(
            lineages=history.lineages - {a} | {a._replace(bare=False)},
            sites=history.sites | ({(a.loop, locus, carriers)} if useful else set()),
            wanting=history.wanting - {item(locus, carriers)},
        )

    def picks(history):
        """Yield the ways to pick a lineage, the lineage, and the history without it."""
        for a in history.lineages:
            yield 1, a, history._replace(lineages=history.lineages - {a})
        if left := history.untouched:
            yield left, Lineage((2 ** (left - 1),) * 2), history._replace(untouched=left - 1)

    def steps(history):
        for ways, a, rest in picks(history):
            if not little or not {0, everyone} & set(a.samples):
                yield ways * rho / 2, split(rest, a)
            for more_ways, b, others in picks(rest):
                yield ways * more_ways / 2, merged(others, a, b)
        for a in history.lineages:
            for locus, length in enumerate((breakpoint, 1 - breakpoint)):
                if (after := mutated(history, a, locus)) != history:
                    yield theta * length / 2, after

    @cache
    def value(history):
        if len(history.lineages) + history.untouched == 1:
            missing = len(history.wanting) + history.bare_edges
            return (missing <= ALLOWANCES) * (history.to_come == 0)
        options = list(steps(history))
        gain = sum(rate * value(after) for rate, after in options if after)
        return gain / sum(rate for rate, _ in options)

    return value(History(frozenset(), n, events))
