"""A simulated ARG as the compiled checks read it. Every site has one mutation."""

from functools import cached_property

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.checks.compiled import bound, graph
from simcheck.checks.compiled.carriers import Carriers, find_carriers
from simcheck.checks.compiled.clades import count_clades
from simcheck.checks.compiled.effects import Effects, find_effects
from simcheck.checks.compiled.lengths import Lengths, find_lengths
from simcheck.checks.compiled.sites import Sites
from simcheck.checks.compiled.spans import Spans, find_spans
from simcheck.checks.compiled.supported import SupportedSpans, in_order
from simcheck.model.question import EFFECTS

_NO_WINDOWS = np.empty(0)


class Facts:
    """Each walk is made when a check first needs it, and then serves every other check.

    `time_unit` is one coalescent unit in node times. `ancestral_breakpoints` is the simulator's own
    count of them, if it has one.
    """

    def __init__(
        self,
        ts: tskit.TreeSequence,
        time_unit: float = 1.0,
        ancestral_breakpoints: int | None = None,
    ) -> None:
        self._ts = ts
        self._time_unit = time_unit
        self._ancestral_breakpoints = ancestral_breakpoints
        self._spans: dict[str, Spans] = {}
        self._effects: dict[str, Effects] = {}

    # What the local trees are enough for.

    def supported_fraction(self) -> float:
        clades, supported = self._clade_counts
        return supported / clades if clades else 1.0

    def unsupported_clades(self) -> int:
        clades, supported = self._clade_counts
        return clades - supported

    def hudson_kaplan(self, gametes: str) -> int:
        return bound.hudson_kaplan(self._ts, self._carriers, gametes)

    def topology_changes(self) -> int:
        return int(np.count_nonzero(self._any_spans.changes_topology))

    def detectable_changes(self, gametes: str) -> int:
        return int(np.count_nonzero(self._spans_under(gametes).detectable))

    def span_support(self) -> float:
        support = self._any_spans.support()
        return 1.0 if support is None else support

    def lengths_by_size(self, low: float, high: float) -> tuple[float, float]:
        """The supported length and all the length of the clades with low <= size < high."""
        return _sum_within(self._lengths.by_size, np.arange(self._ts.num_samples), low, high)

    def lengths_by_age(self, low: float, high: float) -> tuple[float, float]:
        """The same by the time of a clade's own node, in coalescent units."""
        return _sum_within(self._lengths.by_node, self._ts.nodes_time / self._time_unit, low, high)

    # What needs a full ARG.

    def events(self) -> int:
        return int(np.count_nonzero(self._parents.splits))

    def ancestral_breakpoints(self) -> int:
        if self._ancestral_breakpoints is not None:
            return self._ancestral_breakpoints
        return len(self._effects_under("rooted").node)

    @cached_property
    def level(self) -> int:
        return graph.find_level(self._parents)

    def count_with_effect(self, effect: str, gametes: str) -> int:
        effects = self._effects_under(gametes).by_node(self._ts.num_nodes)
        return int(np.count_nonzero(effects[self._parents.splits] == EFFECTS.index(effect)))

    def all_detectable(self, gametes: str) -> bool:
        return self.count_with_effect("detectable", gametes) == self.events()

    def arg_recoverable(self, missing: int, criterion: str, gametes: str, max_level: float) -> bool:
        return (
            self._count_missing(criterion) <= missing
            and self.level <= max_level
            and self.all_detectable(gametes)
        )

    def _count_missing(self, criterion: str) -> int:
        if criterion == "edge":
            return graph.count_unmutated_edges(self._parents, self._sites.node)
        if criterion == "clade":
            return self.unsupported_clades()
        carriers = self._carriers
        tree = np.repeat(np.arange(self._ts.num_trees, dtype=np.uint64), np.diff(carriers.start))
        is_clade = (carriers.size > 1) & (carriers.size < self._ts.num_samples)
        shown = np.unique(np.column_stack((tree, carriers.key))[is_clade], axis=0)
        return int(self._any_spans.clades.sum()) - len(shown)

    # The walks.

    @cached_property
    def _sites(self) -> Sites:
        # tskit's own array is read-only, for which numba would compile every kernel again.
        return Sites(self._ts.sites_position, self._ts.mutations_node.copy())

    @cached_property
    def _carriers(self) -> Carriers:
        return find_carriers(self._ts, self._sites)

    @cached_property
    def _clade_counts(self) -> list[int]:
        return count_clades(self._ts, self._carriers, _NO_WINDOWS).total.tolist()

    def _spans_under(self, gametes: str) -> Spans:
        if gametes not in self._spans:
            sites = self._sites
            self._spans[gametes] = find_spans(self._ts, sites.position, sites.node, gametes)
        return self._spans[gametes]

    @property
    def _any_spans(self) -> Spans:
        """For what does not depend on the gamete test."""
        return self._spans_under(next(iter(self._spans), "rooted"))

    @cached_property
    def _supported(self) -> SupportedSpans:
        return in_order(self._any_spans.supported_spans)

    @cached_property
    def _lengths(self) -> Lengths:
        return find_lengths(self._ts, self._supported)

    @cached_property
    def _parents(self) -> graph.Parents:
        return graph.find_parents(self._ts)

    def _effects_under(self, gametes: str) -> Effects:
        if gametes not in self._effects:
            self._effects[gametes] = find_effects(self._ts, self._parents, self._supported, gametes)
        return self._effects[gametes]


def _sum_within(
    lengths: NDArray[np.float64], labels: NDArray[np.number], low: float, high: float
) -> tuple[float, float]:
    supported, whole = lengths[(low <= labels) & (labels < high)].sum(axis=0).tolist()
    return supported, whole
