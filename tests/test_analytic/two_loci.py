"""Two-locus ARGs over labelled samples, as a matrix of rates. Nothing is lumped or forgotten.

A lineage is its (left samples, right samples), as bit masks, and a locus is emptied at its root.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


class History(NamedTuple):
    lineages: frozenset
    events: int = 0
    clades: frozenset = frozenset()
    sites: frozenset = frozenset()  # the carriers of each


def outcomes(n, rho, theta=0, breakpoint=0.5, most_events=0):
    """The chance of each finished history of the little ARG. Events count up to `most_events`."""
    everyone = 2**n - 1

    def steps(history):
        for a, b in combinations(history.lineages, 2):
            parent = tuple((x | y) % everyone for x, y in zip(a, b, strict=True))
            lineages = (history.lineages - {a, b} | {parent}) - {(0, 0)}
            new = {samples for samples in parent if theta and samples.bit_count() > 1}
            yield 1, history._replace(lineages=lineages, clades=history.clades | new)
        for a in history.lineages:
            if all(a):
                lineages = history.lineages - {a} | {(a[0], 0), (0, a[1])}
                events = min(history.events + 1, most_events)
                yield rho / 2, history._replace(lineages=lineages, events=events)
            for samples, length in zip(a, (breakpoint, 1 - breakpoint), strict=True):
                if theta and samples.bit_count() > 1:
                    yield theta * length / 2, history._replace(sites=history.sites | {samples})

    found = [History(frozenset((2**i, 2**i) for i in range(n)))]
    number, entries = {found[0]: 0}, []
    for history in found:
        options = list(steps(history))
        total = sum(rate for rate, _ in options)
        for rate, after in options:
            if after not in number:
                number[after] = len(found)
                found.append(after)
            entries.append((rate / total, number[after], number[history]))
    chances, *where = zip(*entries, strict=True)
    jumps = sparse.csc_array((chances, tuple(where)), shape=(len(found),) * 2)
    visits = spsolve(sparse.eye_array(len(found), format="csc") - jumps, np.eye(1, len(found))[0])
    return {history: visits[i] for history, i in number.items() if not history.lineages}
