"""The one way into the compiled measures: a genealogy, and the sites that are observed on it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.packed import Block
from simcheck.errors import InputError
from simcheck.measures.compiled import bound, graph, pairs
from simcheck.measures.compiled.carriers import Carriers, find_carriers
from simcheck.measures.compiled.clades import Counts, count_clades
from simcheck.measures.compiled.effects import Effects, find_effects
from simcheck.measures.compiled.forest import Advance
from simcheck.measures.compiled.lengths import Lengths, find_lengths
from simcheck.measures.compiled.observed_bound import observed_bound
from simcheck.measures.compiled.placement import Placed, place_sites
from simcheck.measures.compiled.sites import Observed, Sites, own_sites
from simcheck.measures.compiled.spans import Spans, find_spans
from simcheck.measures.compiled.supported import SupportedSpans, in_order
from simcheck.model.question import EFFECTS

_NO_WINDOWS = np.empty(0)


class Facts:
    """The compiled measures of one genealogy and its sites, as methods.

    Each walk along the genome is made when a measure first needs it, and then serves every other
    measure. docs/model.md defines the quantities.

    `time_unit` is one coalescent unit in node times. `ancestral_breakpoints` is the simulator's own
    count of breakpoints in ancestral material, if it has one. `sites` take the place of the
    genealogy's own, and with them `ts` may be None, for the measures that read no tree. `stage` is
    called with a label as each walk starts, and gives what to report its progress to.
    """

    def __init__(
        self,
        ts: tskit.TreeSequence,
        time_unit: float = 1.0,
        ancestral_breakpoints: int | None = None,
        *,
        sites: Sites | Observed | None = None,
        stage: Callable[[str], Advance | None] = lambda label: None,
    ) -> None:
        self._ts = ts
        self._given = sites
        self._stage = stage
        self._time_unit = time_unit
        self._ancestral_breakpoints = ancestral_breakpoints
        self._spans: dict[str, Spans] = {}
        self._effects: dict[str, Effects] = {}

    def with_sites(self, sites: Sites | Observed) -> "Facts":
        """The measures of the same genealogy with other sites."""
        return Facts(self._ts, self._time_unit, self._ancestral_breakpoints, sites=sites)

    # Measures that need only the local trees.

    def supported_fraction(self) -> float:
        clades, supported = self._clade_counts
        return supported / clades if clades else 1.0

    def unsupported_clades(self) -> int:
        clades, supported = self._clade_counts
        return clades - supported

    def hudson_kaplan(self, gametes: str) -> int:
        advance = self._stage(f"{gametes} test")
        if isinstance(self.sites, Observed):
            return observed_bound(self.sites, gametes, advance)
        return bound.hudson_kaplan(self._ts, self.carriers, gametes, advance)

    def incompatible_pairs(self, gametes: str) -> int:
        return pairs.count_incompatible(self._segregating[1], None, gametes)

    def pairs_across(self, boundary: float, gametes: str) -> tuple[int, int]:
        """Count the incompatible pairs, and all pairs, of segregating sites across `boundary`."""
        positions, calls = self._segregating
        left, right = np.split(calls, [positions.searchsorted(boundary)])
        return pairs.count_incompatible(left, right, gametes), len(left) * len(right)

    def segregating_sites(self) -> int:
        return len(self._allele_counts)

    def pairwise_diversity(self) -> float:
        """Sum over the sites the chance that two genomes with a call there differ."""
        ancestral, derived = self._allele_counts.T
        called = ancestral + derived
        return float(np.sum(2 * ancestral * derived / (called * (called - 1))))

    def haplotypes(self) -> NDArray[np.int8]:
        """The observed calls, with a row for each sample and a column for each site."""
        assert isinstance(self.sites, Observed)
        return self.sites.matrix()

    def topology_changes(self) -> int:
        return int(np.count_nonzero(self._any_spans.changes_topology))

    def detectable_changes(self, gametes: str, low: float = 0, high: float = np.inf) -> int:
        """Count the detectable changes of topology whose breakpoints lie in [low, high)."""
        first, stop = self._ts.breakpoints(as_array=True).searchsorted((low, high))
        return int(np.count_nonzero(self.spans(gametes).detectable[first:stop]))

    def span_support(self) -> float:
        support = self._any_spans.support()
        return 1.0 if support is None else support

    def lengths_by_size(self, low: float, high: float) -> tuple[float, float]:
        """The length of the supported spans, and of all, for clades with low <= size < high."""
        return _sum_within(self._lengths.by_size, np.arange(self._ts.num_samples), low, high)

    def lengths_by_age(self, low: float, high: float) -> tuple[float, float]:
        """As `lengths_by_size`, but by the time of a clade's own node, in coalescent units."""
        return _sum_within(self._lengths.by_node, self._ts.nodes_time / self._time_unit, low, high)

    # Measures that need a full ARG.

    def events(self) -> int:
        return int(np.count_nonzero(self._parents.splits))

    def ancestral_breakpoints(self) -> int:
        """Count the breakpoints of events that have ancestral material on both sides."""
        if self._ancestral_breakpoints is not None:
            return self._ancestral_breakpoints
        return len(self.effects("rooted").node)

    @cached_property
    def level(self) -> int:
        return graph.find_level(self._parents)

    def count_with_effect(self, effect: str, gametes: str) -> int:
        effects = self.effects(gametes).by_node(self._ts.num_nodes)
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
        """Count the items that lack a mutation. `criterion` is `edge`, `clade` or `local`."""
        if criterion == "edge":
            if isinstance(self.sites, Observed):
                raise InputError("criterion edge needs one known mutation at each site")
            return graph.count_unmutated_edges(self._parents, self.on_branches.node)
        if criterion == "clade":
            return self.unsupported_clades()
        carriers = self._carriers_on_branches
        tree = np.repeat(np.arange(self._ts.num_trees, dtype=np.uint64), np.diff(carriers.start))
        is_clade = (carriers.size > 1) & (carriers.size < self._ts.num_samples)
        shown = np.unique(np.column_stack((tree, carriers.key))[is_clade], axis=0)
        return int(self._any_spans.clades.sum()) - len(shown)

    # The walks along the genome, which the measures share.

    @cached_property
    def sites(self) -> Sites | Observed:
        return own_sites(self._ts) if self._given is None else self._given

    @cached_property
    def placed(self) -> Placed:
        """Where observed sites lie on the trees."""
        assert isinstance(self.sites, Observed)
        return place_sites(self._ts, self.sites, self._stage("observed sites"))

    @cached_property
    def on_branches(self) -> Sites:
        """The sites that one mutation explains."""
        if isinstance(self.sites, Sites):
            return self.sites
        fits = self.placed.node >= 0
        return Sites(self.sites.position[fits], self.placed.node[fits])

    @cached_property
    def _segregating(self) -> tuple[NDArray[np.float64], Block]:
        return pairs.segregating(self._ts, self.sites)

    @cached_property
    def _allele_counts(self) -> NDArray[np.int64]:
        """For each segregating site, the numbers of ancestral and of derived calls."""
        if isinstance(self.sites, Observed):
            return np.bitwise_count(self._segregating[1]).sum(axis=2, dtype=np.int64)
        derived = self.carriers.size.astype(np.int64)
        counts = np.column_stack((self._ts.num_samples - derived, derived))
        return counts[counts.all(axis=1)]

    @cached_property
    def _carriers_on_branches(self) -> Carriers:
        return find_carriers(self._ts, self.on_branches, self._stage("sites"))

    @cached_property
    def carriers(self) -> Carriers:
        """The carriers of every site, including observed sites that do not fit their own tree.

        Such a site may still support a clade of another tree. It has no node, so for observed sites
        `start` and `key` cover them all, but `node` and `size` only those that fit.
        """
        carriers = self._carriers_on_branches
        if isinstance(self.sites, Sites):
            return carriers
        start = self.sites.position.searchsorted(self._ts.breakpoints(as_array=True))
        return carriers._replace(start=start, key=self.placed.key)

    def clade_counts(self, windows: NDArray[np.float64]) -> Counts:
        return count_clades(self._ts, self.carriers, windows, self._stage("clades"))

    @cached_property
    def _clade_counts(self) -> list[int]:
        return self.clade_counts(_NO_WINDOWS).total.tolist()

    def spans(self, gametes: str) -> Spans:
        if gametes not in self._spans:
            sites, advance = self.on_branches, self._stage("spans")
            self._spans[gametes] = find_spans(
                self._ts, sites.position, sites.node, gametes, advance
            )
        return self._spans[gametes]

    @property
    def _any_spans(self) -> Spans:
        """The spans under either four-gamete test, for measures that do not depend on it."""
        return self.spans(next(iter(self._spans), "rooted"))

    @cached_property
    def _supported(self) -> SupportedSpans:
        return in_order(self._any_spans.supported_spans)

    @cached_property
    def _lengths(self) -> Lengths:
        return find_lengths(self._ts, self._supported)

    @cached_property
    def _parents(self) -> graph.Parents:
        return graph.find_parents(self._ts)

    def effects(self, gametes: str) -> Effects:
        if gametes not in self._effects:
            self._effects[gametes] = find_effects(
                self._ts, self._parents, self._supported, gametes, self._stage("events")
            )
        return self._effects[gametes]


def _sum_within(
    lengths: NDArray[np.float64], labels: NDArray[np.number], low: float, high: float
) -> tuple[float, float]:
    supported, whole = lengths[(low <= labels) & (labels < high)].sum(axis=0).tolist()
    return supported, whole
