"""Read many replicates of `ms` output at once, where they hold only sites, in the usual form.

Nothing is refused here. Output that is unusual in any way is left to `Printed`, which reads one
replicate at a time and names what is wrong.
"""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_HEAD = re.compile(r"//\nsegsites: (?:0\n*\Z|([1-9][0-9]{0,8})\npositions: ([^\n]*)\n)")


class Sites(NamedTuple):
    """The sites of consecutive replicates, all of which segregate."""

    starts: list[int]
    """Where each replicate's start, and the last one's end."""
    positions: NDArray[np.float64]
    matrix: NDArray[np.int8]
    """A row for each site, and a column for each sample."""


def read(texts: Sequence[str]) -> Sites | None:
    """Read replicates, each from its `//` on. Give None unless all of them are plain."""
    counts, words, lines, samples = [], [], [], 0
    for text in texts:
        if (head := _HEAD.match(text)) is None:
            return None
        stated, listed = head.groups()
        counts.append(count := int(stated or 0))
        if count:
            own_words, own_lines = listed.split(), text[head.end() :].rstrip("\n").split("\n")
            samples = samples or len(own_lines)
            if len(own_words) != count or len(own_lines) != samples:
                return None
            words += own_words
            lines += own_lines
    lengths = [count for count in counts if count]
    by_sample = [lines[sample::samples] for sample in range(samples)]
    if not samples or any(list(map(len, each)) != lengths for each in by_sample):
        return None
    try:
        positions = np.fromiter(map(float, words), float, len(words))
        characters = "".join(map("".join, by_sample)).encode("ascii")
    except ValueError:
        return None
    calls = np.frombuffer(characters, np.uint8).reshape(samples, -1) - np.uint8(ord("0"))
    all_segregate = (calls.max(axis=0) == 1).all() and not calls.min(axis=0).any()
    if not (all_segregate and 0 <= positions.min() <= positions.max() <= 1):
        return None
    return Sites([0, *itertools.accumulate(counts)], positions, calls.view(np.int8).T.copy())
