"""Hand out the replicates of a block, each view of which is made for all of them at once."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.engines.native.arg import Array
from simcheck.engines.native.rows import SITE, Columns, fill_columns, fill_genotypes
from simcheck.engines.replicate import Calls, Replicate
from simcheck.model.scenario import Scenario

CALLS = 2**19
"""About how many genotype calls a block should have, which bounds its memory."""


class Block:
    """Consecutive replicates from either native sampler.

    `rows` is a function that gives their `ROW` records, and where each replicate's start. `whole`
    gives the full ARG of the replicate with some index, if it is more than the local trees.
    """

    def __init__(
        self,
        scenario: Scenario,
        events: Sequence[int],
        rows: Callable[[], tuple[Array, Array]],
        whole: Callable[[int], tskit.TreeSequence] | None = None,
    ) -> None:
        self.scenario, self.events, self.whole, self._write_rows = scenario, events, whole, rows
        self.time_unit = scenario.time_unit

    def __iter__(self) -> Iterator[Replicate]:
        return map(_InBlock, itertools.repeat(self), range(len(self.events)))

    @cached_property
    def _rows(self) -> tuple[Array, Array]:
        return self._write_rows()

    @cached_property
    def sites(self) -> tuple[list[int], Array, Array]:
        """Where each replicate's sites start, and the positions and genotypes of them all."""
        rows, starts = self._rows
        count = np.count_nonzero(rows["parent"] == SITE)
        firsts, positions = np.zeros_like(starts), np.empty(count)
        genotypes = np.zeros((count, self.scenario.n), np.int32)
        work = np.empty((4, np.diff(starts).max()), np.int32)
        fill_genotypes(rows, starts, work, firsts, positions, genotypes)
        return firsts.tolist(), positions, genotypes

    @cached_property
    def _columns(self) -> tuple[list[list[int]], Columns]:
        rows, starts = self._rows
        kinds = (float, float, np.int32, np.int32, np.int32, np.int32, float, np.int32)
        room = (np.empty(len(rows), kind) for kind in kinds)
        columns = Columns(np.zeros((len(starts), 3), np.int64), np.zeros(len(rows)), *room)
        shape = (2, np.diff(starts).max() + 1)
        fill_columns(rows, starts, np.empty(shape, np.int32), np.empty(shape), columns)
        return columns.starts.tolist(), columns

    @cached_property
    def _maker(self) -> "_Maker":
        most_nodes, _, most_sites = np.diff(self._columns[1].starts, axis=0).max(axis=0)
        return _Maker(self.scenario.n, most_nodes, most_sites)

    def local_trees(self, index: int, in_our_units: bool) -> tskit.TreeSequence:
        """Make a replicate's tree sequence. As drawn, a demography's times are in generations."""
        starts, columns = self._columns
        (node, edge, site), (nodes, edges, sites) = starts[index], starts[index + 1]
        times, units = columns.time[node:nodes], "coalescent units"
        if self.scenario.demography is not None:
            times = times * self.time_unit
            if in_our_units and self.time_unit != 1:
                times /= self.time_unit  # which rounds them as in the view `arg`
            else:
                units = "generations"
        edge_columns = {
            "left": columns.left[edge:edges],
            "right": columns.right[edge:edges],
            "parent": columns.parent[edge:edges],
            "child": columns.child[edge:edges],
        }
        index_of_edges = columns.insertion[edge:edges], columns.removal[edge:edges]
        own_sites = columns.position[site:sites], columns.node[site:sites]
        return self._maker.make(units, times, edge_columns, index_of_edges, *own_sites)


class _Maker:
    """Makes tree sequences from sorted columns, through one set of tables that it fills again."""

    def __init__(self, n: int, most_nodes: int, most_sites: int) -> None:
        self._tables = tskit.TableCollection(1)
        self._units = self._tables.time_units
        self._flags = (np.arange(most_nodes) < n).astype(np.uint32)
        self._numbers = np.arange(most_sites, dtype=np.int32)
        self._offsets = np.arange(most_sites + 1, dtype=np.uint64)
        self._zeros, self._ones = (np.full(most_sites, ord(x), np.int8) for x in "01")
        self._setters = _setters(self._tables)

    def make(
        self,
        units: str,
        times: Array,
        edges: dict[str, Array],
        index: tuple[Array, Array],
        positions: Array,
        nodes: Array,
    ) -> tskit.TreeSequence:
        if units != self._units:
            self._tables.time_units = self._units = units
        set_nodes, set_edges, set_sites, set_mutations, set_index = self._setters
        count = len(positions)
        offsets = self._offsets[: count + 1]
        set_nodes({"flags": self._flags[: len(times)], "time": times})
        set_edges(edges)
        set_sites(
            {
                "position": positions,
                "ancestral_state": self._zeros[:count],
                "ancestral_state_offset": offsets,
            }
        )
        set_mutations(
            {
                "site": self._numbers[:count],
                "node": nodes,
                "derived_state": self._ones[:count],
                "derived_state_offset": offsets,
            }
        )
        set_index({"edge_insertion_order": index[0], "edge_removal_order": index[1]})
        return self._tables.tree_sequence()


_LOW_LEVEL = "_ll_tables"
"""tskit's private name for the tables in C, which take their columns several times as fast."""


def _setters(tables: tskit.TableCollection) -> list[Callable[[dict[str, Array]], None]]:
    """Give the functions that set the nodes, edges, sites, mutations and index from columns."""
    names = ("nodes", "edges", "sites", "mutations")
    if low := getattr(tables, _LOW_LEVEL, None):
        setters = [getattr(low, name).set_columns for name in names]
        return [*setters, partial(setattr, low, "indexes")]

    def set_table(name: str, columns: dict[str, Array]) -> None:
        getattr(tables, name).set_columns(**columns)

    def set_index(columns: dict[str, Array]) -> None:
        tables.indexes = tskit.TableCollectionIndexes(**columns)

    return [*(partial(set_table, name) for name in names), set_index]


class _InBlock(Replicate):
    """A replicate whose genotypes and local trees come from its block, and not from its ARG."""

    _is_ours, _true = True, None

    def __init__(self, block: Block, index: int) -> None:  # the base's would take as long as a draw
        self._block, self._index, self._time_unit = block, index, block.time_unit
        self.events = events = block.events[index]
        if block.whole is None:
            self._is_simplified, self._loci, self._ancestral_breakpoints = True, None, events
        else:
            self._is_simplified, self._loci, self._ancestral_breakpoints = False, 2, None

    @cached_property
    def drawn(self) -> tskit.TreeSequence:
        whole = self._block.whole
        return whole(self._index) if whole else self._block.local_trees(self._index, False)

    @cached_property
    def ts(self) -> tskit.TreeSequence:
        return self._block.local_trees(self._index, True)

    @cached_property
    def calls(self) -> Calls:
        return Calls(self.positions, self.genotypes)

    @property
    def genotypes(self) -> NDArray[np.int32]:
        firsts, _, genotypes = self._block.sites
        return genotypes[firsts[self._index] : firsts[self._index + 1]]

    @property
    def positions(self) -> NDArray[np.float64]:
        firsts, positions, _ = self._block.sites
        return positions[firsts[self._index] : firsts[self._index + 1]]
