"""Convert the Newick trees that `ms` prints, one for each stretch of genome, to a tree sequence.

Newick does not say which nodes of two trees are the same ancestor. A node is taken to go on from
the tree before if it has the same time there, as far as the printed digits can tell.
"""

import bisect
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.errors import InputError
from simcheck.support.region import apart

_LINE = re.compile(r"(?:\[([\d.eE+-]+)\])?\s*(\(.*\))[^();]*;")
_SPAN = re.compile(r"\[([\d.eE+-]+)\]")
_TOKEN = re.compile(r"(\()|(\))?([^(),:]*):([^(),]+)")
_POSITION_ROUNDING = 1e-3
"""How far a printed position may be from the true one, on a genome of length 1."""


class _Branch(NamedTuple):
    """A node and the branch above it. Its clade has a bit for each sample."""

    clade: int
    time: float
    """The time of the node."""
    top: float
    """The time of the branch's upper end."""


class _Coalescence(NamedTuple):
    clade: int
    time: float
    children: list[int]
    """The clade of each child."""


def count_tips(line: str) -> int:
    return line.count(",") + 1


def number(text: str) -> float | None:
    try:
        return value if 0 <= (value := float(text)) < math.inf else None
    except ValueError:
        return None


def spans(lines: Sequence[str]) -> list[float]:
    """The span of each tree, or nothing unless every one states its own."""
    found = [number(match[1]) if (match := _SPAN.match(line)) else None for line in lines]
    return [] if None in found else [each or 0.0 for each in found]


def tree_sequence(
    lines: Sequence[str],
    positions: NDArray[np.float64],
    genotypes: NDArray[np.int8],
    scale: float,
    has_ancient_samples: bool = False,
) -> tuple[tskit.TreeSequence, int]:
    """Build a tree sequence on [0, 1) from one replicate's lines of Newick and its sites.

    Times are divided by `scale`. `genotypes` has a row for each site. With it comes the number of
    sites that fit no branch.
    """
    matches = [_LINE.fullmatch(line.strip()) for line in lines]
    if not all(matches):
        raise InputError("a line that starts as a tree is not Newick with branch lengths")
    if len(lines) > 1 and not spans(lines):
        raise InputError("it has several trees, but not the span of each in [brackets]")
    try:
        stretches = [(float(match[1] or 1), match[2]) for match in matches if match]
        stretches = [each for each in stretches if each[0] > 0]
        builder = _Builder(count_tips(lines[0]), stretches[0][1], has_ancient_samples)
        total, left = sum(length for length, _ in stretches), 0.0
        for length, text in stretches:
            builder.add_tree(left / total, text)
            left += length
    except InputError:
        raise
    except (ValueError, IndexError, KeyError):
        raise InputError("a tree is not Newick with branch lengths and tips 1 to n") from None
    tables = builder.finished(scale)
    return _with_sites(tables, builder, positions, genotypes, _POSITION_ROUNDING + 1 / total)


class _Builder:
    """Collects the nodes and edges of a tree sequence, from its trees in order along the genome."""

    def __init__(self, samples: int, first: str, has_ancient_samples: bool) -> None:
        self._samples = samples
        self._first_label = 0 if re.search(r"[(,]0:", first) else 1  # discoal counts from 0
        self._tolerance = min(samples - 2, 4) * _resolution(first)
        self._times = [0.0] * samples
        if has_ancient_samples:
            depths = _depths(first)
            deepest = max(depths.values())
            self._times = [deepest - depths[self._first_label + i] for i in range(samples)]
        self._tips = {1 << sample: sample for sample in range(samples)}
        self._open: dict[tuple[int, int], float] = {}
        """The left end of each edge of the latest tree, by parent and child."""
        self._edges: list[tuple[float, float, int, int]] = []
        self.lefts: list[float] = []
        self.nodes: list[dict[int, int]] = []
        """For each tree, the node of each clade."""

    def add_tree(self, left: float, text: str) -> None:
        coalescences = self._parsed(text)
        before, nodes, times = self.nodes[-1] if self.nodes else {}, dict(self._tips), self._times
        kept = {
            clade: before[clade]
            for clade, time, _ in coalescences
            if clade in before and abs(times[before[clade]] - time) <= self._tolerance
        }
        # The last tree's other nodes may go on in this one, with another clade below them.
        freed = [node for clade, node in before.items() if not (clade in kept or clade in nodes)]
        edges: set[tuple[int, int]] = set()
        for clade, time, children in coalescences:
            below = [nodes[child] for child in children]
            floor = max(times[child] for child in below)
            for node in [kept[clade]] if clade in kept else freed:
                if abs(times[node] - time) <= self._tolerance and times[node] > floor:
                    break
            else:
                node = len(times)
                times.append(max(time, floor * (1 + 1e-12) + 1e-300))  # a branch may round to 0
            if node in freed:
                freed.remove(node)
            nodes[clade] = node
            edges.update((node, child) for child in below)
        self._move_to(left, edges)
        self.lefts.append(left)
        self.nodes.append(nodes)

    def _parsed(self, text: str) -> list[_Coalescence]:
        """List the coalescences of a Newick tree, children before their parents."""
        found: list[_Coalescence] = []
        stack: list[list[_Branch]] = [[]]
        for opens, closes, label, length in _TOKEN.findall(text + ":0"):
            if opens:
                stack.append([])
                continue
            if closes:
                clades, _, tops = zip(*stack.pop(), strict=True)
                clade, time = sum(clades), max(tops)
                if time - min(tops) > 0.02 + 0.01 * time:
                    raise InputError("the tips of a tree are not all of the same time")
                if len(clades) > 1:
                    found.append(_Coalescence(clade, time, list(clades)))
            else:
                sample = int(label) - self._first_label
                clade, time = 1 << sample, self._times[sample]
            stack[-1].append(_Branch(clade, time, time + float(length)))
        if len(stack) != 1 or found[-1].clade != (1 << self._samples) - 1:
            raise ValueError
        return found

    def _move_to(self, position: float, edges: set[tuple[int, int]]) -> None:
        """Make `edges` the open ones from `position` on, and end any others there."""
        for edge in self._open.keys() - edges:
            self._edges.append((self._open.pop(edge), position, *edge))
        for edge in edges - self._open.keys():
            self._open[edge] = position

    def finished(self, scale: float) -> tskit.TableCollection:
        self._move_to(1.0, set())
        tables, times = tskit.TableCollection(1), np.array(self._times)
        tables.time_units = "coalescent units"
        is_sample = np.arange(len(times)) < self._samples
        tables.nodes.set_columns(is_sample.astype(np.uint32), times / scale)
        left, right, parent, child = np.array(self._edges).T
        parent, child = parent.astype(np.int32), child.astype(np.int32)
        order = np.lexsort((left, child, parent, times[parent] / scale))
        tables.edges.set_columns(left[order], right[order], parent[order], child[order])
        return tables


def _depths(text: str) -> dict[int, float]:
    """Find how far each tip of a Newick tree is below the root, by its label."""
    stack: list[dict[int, float]] = [{}]
    for opens, closes, label, length in _TOKEN.findall(text + ":0"):
        if opens:
            stack.append({})
        else:
            below = stack.pop() if closes else {int(label): 0.0}
            stack[-1] |= {tip: depth + float(length) for tip, depth in below.items()}
    return stack[0]


def _resolution(text: str) -> float:
    """Find how finely a tree's branch lengths are printed, with fixed decimals or fixed figures.

    It is the value of the last printed digit of the longest branch.
    """
    lengths = re.findall(r":([\d.]+)", text)
    decimals = {len(each.partition(".")[2]) for each in lengths}
    if len(decimals) == 1:
        return 10.0 ** -decimals.pop()
    figures = max(len(each.replace(".", "").lstrip("0")) for each in lengths)
    return 10.0 ** (1 - figures) * max(1, *map(float, re.findall(r":([^(),]+)", text)))


def _with_sites(
    tables: tskit.TableCollection,
    builder: _Builder,
    positions: NDArray[np.float64],
    genotypes: NDArray[np.int8],
    rounding: float,
) -> tuple[tskit.TreeSequence, int]:
    """Put each site's mutation above its carriers.

    Rounding can move a site into the next tree, from which it is moved back. A site that fits no
    tree nearby gets the fewest mutations that give its genotypes. Those are counted, unless a
    breakpoint is near: a tree whose span rounds to 0 is not printed, and the site may be on that.
    """
    if len(positions) == 0:
        return tables.tree_sequence(), 0
    lefts, ends = builder.lefts, [*builder.lefts[1:], 1.0]
    packed = np.packbits(genotypes == 1, axis=1, bitorder="little")
    at, nodes, tree, misfits = [], [], 0, 0
    for position, row in zip(positions.tolist(), packed, strict=True):
        carriers = int.from_bytes(row.tobytes(), "little")
        own = max(tree, bisect.bisect_right(lefts, position) - 1)
        near = range(
            max(tree, bisect.bisect_right(lefts, position - rounding) - 1),
            bisect.bisect_right(lefts, position + rounding),
        )
        found = next((each for each in (own, *near) if carriers in builder.nodes[each]), own)
        if carriers and carriers not in builder.nodes[found]:
            is_within = lefts[own] + rounding < position < ends[own] - rounding
            misfits += is_within or rounding > 1  # a lone tree with no span has no breakpoints
        tree = max(tree, min(found, near.start))
        at.append(min(max(position, lefts[found]), ends[found] * (1 - 1e-9)))
        nodes.append(builder.nodes[found].get(carriers, tskit.NULL))
    order = np.argsort(at, kind="stable")
    placed, below = apart(np.array(at)[order]), np.array(nodes, np.int32)[order]
    ones, offsets = np.ones(len(at), np.int8), np.arange(len(at) + 1, dtype=np.uint64)
    tables.sites.set_columns(placed, ones * ord("0"), offsets)
    fits = np.flatnonzero(below != tskit.NULL).astype(np.int32)
    tables.mutations.set_columns(
        fits,
        below[fits],
        derived_state=ones[fits] * ord("1"),
        derived_state_offset=offsets[: len(fits) + 1],
    )
    if len(fits) < len(at):
        ts = tables.tree_sequence()
        for site in np.flatnonzero(below == tskit.NULL).tolist():
            mapped = ts.at(placed[site]).map_mutations(genotypes[order[site]], ("0", "1"), 0)
            for mutation in mapped[1]:
                tables.mutations.add_row(site, mutation.node, mutation.derived_state)
        tables.sort()
        tables.build_index()
        tables.compute_mutation_parents()
    return tables.tree_sequence(), misfits
