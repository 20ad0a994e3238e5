"""Read the sites of many replicates of `ms` output at once, if they are in the usual form.

Nothing is refused here. Output that is unusual in any way is left to `Printed`, which reads one
replicate at a time and names what is wrong.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Sites = tuple[int, NDArray[np.float64], NDArray[np.int8]]
"""Where `segsites` is in a replicate's text, the positions, and a row of calls for each site."""
NO_SITES = np.empty(0), np.empty((0, 0), np.int8)

_HEAD = re.compile(
    r"//\n(?:[\[(].*\n)*+()segsites: (?:0\n*\Z|([1-9][0-9]{0,8})\npositions: (.*)\n)"
)


class Batch(NamedTuple):
    """The sites of consecutive replicates."""

    starts: list[int]
    """Where `segsites` is in each one's text."""
    rows: list[slice]
    """Which of the sites are each one's."""
    positions: NDArray[np.float64]
    matrix: NDArray[np.int8]

    @property
    def has_trees(self) -> bool:
        return max(self.starts) > len("//\n")

    def each(self) -> Iterator[Sites]:
        for start, own in zip(self.starts, self.rows, strict=True):
            has_sites = own.start < own.stop
            yield start, self.positions[own], self.matrix[own] if has_sites else NO_SITES[1]


def read(texts: Sequence[str]) -> Batch | None:
    """Read replicates, each from its `//` on.

    Give None unless all have the same samples, only the calls 0 and 1, and only segregating sites.
    """
    heads = [head for head in map(_HEAD.match, texts) if head]
    counts = [int(head[2] or 0) for head in heads]
    with_sites, lengths = list(itertools.compress(heads, counts)), list(filter(None, counts))
    if len(heads) < len(texts) or not with_sites:
        return None
    listed = [head[3].split() for head in with_sites]
    lines = [head.string[head.end() :].rstrip("\n").split("\n") for head in with_sites]
    if len(set(map(len, lines))) > 1:
        return None
    by_sample = list(zip(*lines, strict=True))
    if any(list(map(len, each)) != lengths for each in (listed, *by_sample)):
        return None
    try:
        positions = np.fromiter(map(float, itertools.chain(*listed)), np.float64)
        characters = "".join(map("".join, by_sample)).encode("ascii")
    except ValueError:
        return None
    calls = np.frombuffer(characters, np.uint8).reshape(len(by_sample), -1) - np.uint8(ord("0"))
    all_segregate = (calls.max(axis=0) == 1).all() and not calls.min(axis=0).any()
    if not (all_segregate and 0 <= positions.min() <= positions.max() <= 1):
        return None
    rows = itertools.starmap(slice, itertools.pairwise(itertools.accumulate(counts, initial=0)))
    return Batch([x.start(1) for x in heads], list(rows), positions, calls.view(np.int8).T.copy())
