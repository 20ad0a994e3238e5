"""Read the sites of many replicates of `ms` output at once, if they are in the usual form.

Nothing is refused here. Output that is unusual in any way is left to `Printed`, which reads one
replicate at a time and names what is wrong.
"""

import itertools
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Sites = tuple[int, NDArray[np.float64], NDArray[np.int8]]
"""Where `segsites` is in a replicate's text, the positions, and a row of calls for each site."""
NO_SITES = np.empty(0), np.empty((0, 0), np.int8)

_HEAD = re.compile(
    r"//\n(?:[\[(].*\n)*+()segsites: (?:0\n*\Z|([1-9][0-9]{0,8})\npositions: (.*)\n)"
)


def read(texts: Sequence[str]) -> list[Sites] | None:
    """Read replicates, each from its `//` on.

    Give None unless all have the same samples, only the calls 0 and 1, and only segregating sites.
    """
    words: list[str] = []
    lines: list[str] = []
    starts, counts, samples = [], [], 0
    for text in texts:
        if (head := _HEAD.match(text)) is None:
            return None
        _, stated, listed = head.groups()
        starts.append(head.start(1))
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
        positions = np.fromiter(map(float, words), np.float64, len(words))
        characters = "".join(map("".join, by_sample)).encode("ascii")
    except ValueError:
        return None
    calls = np.frombuffer(characters, np.uint8).reshape(samples, -1) - np.uint8(ord("0"))
    all_segregate = (calls.max(axis=0) == 1).all() and not calls.min(axis=0).any()
    if not (all_segregate and 0 <= positions.min() <= positions.max() <= 1):
        return None
    matrix, ends = calls.view(np.int8).T.copy(), itertools.accumulate(counts)
    return [
        (start, positions[end - count : end], matrix[end - count : end] if count else NO_SITES[1])
        for start, count, end in zip(starts, counts, ends, strict=True)
    ]
