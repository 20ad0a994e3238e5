"""One replicate, whoever drew it: a genealogy, the sites observed on it, or both."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.genotypes import genotypes_of, with_genotypes
from simcheck.engines.measure import Measure, Value
from simcheck.engines.sites_only import SitesOnly
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.model.question import Question

if TYPE_CHECKING:
    from simcheck.measures.compiled.facts import Facts

_MOST_PLAIN = 200
"""A two-locus ARG of up to so many nodes is measured in plain Python.

The compiled measures would save under a millisecond on it, which would not repay compiling them.
"""


class Calls(NamedTuple):
    """Sites as data: their positions, and a row of genotypes for each."""

    positions: NDArray[np.float64]
    genotypes: NDArray[np.int32]

    @property
    def segregates(self) -> NDArray[np.bool_]:
        """Whether each site shows two alleles. A negative call is missing, and shows none."""
        greatest = self.genotypes.max(axis=1, keepdims=True, initial=0)
        return np.any((self.genotypes >= 0) & (self.genotypes < greatest), axis=1)

    def segregating(self) -> "Calls":
        kept = self.segregates
        return self if kept.all() else Calls(self.positions[kept], self.genotypes[kept])


class Replicate:
    """An ARG from any engine or simulator. Each view of it is made when it is first asked for.

    `drawn` is the genealogy with its mutations, or a function that makes it if it is needed, or
    None if there is none. `time_unit` is one coalescent unit in its node times. `calls` are its
    sites, if those can be had without it.

    The flags only save time. `is_ours` says that each site has one mutation, from allele 0 to 1;
    `is_simplified` that it has only local trees and segregating sites; and `segregate` that all of
    `calls` do. `loci` is as in its scenario, if that is known.

    `events` is its number of recombinations, or NaN if that is unknown. `ancestral_breakpoints` is
    the number of breakpoints in ancestral material, if the simulator counted them.
    """

    def __init__(
        self,
        drawn: tskit.TreeSequence | Callable[[], tskit.TreeSequence] | None,
        time_unit: float = 1.0,
        *,
        calls: Calls | None = None,
        is_ours: bool = True,
        is_simplified: bool = False,
        segregate: bool = False,
        loci: int | str | None = None,
        events: float = np.nan,
        ancestral_breakpoints: int | None = None,
    ) -> None:
        self._drawn, self._time_unit, self._given_calls = drawn, time_unit, calls
        self._is_ours, self._is_simplified, self._loci = is_ours, is_simplified, loci
        if segregate and calls is not None:
            self.calls = calls
        self.events = events
        self._ancestral_breakpoints = ancestral_breakpoints
        self._true: Replicate | None = None
        """The replicate whose sites these have taken the place of, if they have."""

    def observed_as(self, calls: Calls) -> "Replicate":
        """The same genealogy with other sites, which need not fit it."""
        seen = Replicate(lambda: seen.arg, calls=calls, is_ours=False, events=self.events)
        seen._true = self
        return seen

    def value(self, measure: Measure, question: Question) -> Value:
        """Find the value of a built-in quantity, by whichever form of `measure` suits this ARG."""
        lacks_events = self._is_simplified and self.events and measure.compiled is None
        if measure.from_sites and (lacks_events or not self._is_ours):
            return measure.from_sites(self.site_facts, question)
        if measure.compiled is None or (self._loci == 2 and self.drawn.num_nodes <= _MOST_PLAIN):
            return measure.plain(self.plain, question)
        return measure.compiled(self.facts, question)

    @cached_property
    def drawn(self) -> tskit.TreeSequence:
        return self._drawn() if callable(self._drawn) else self._drawn

    @cached_property
    def plain(self) -> Genealogy:
        """The ARG as the plain Python measures take it."""
        return Genealogy(self.drawn, self._time_unit)

    @cached_property
    def facts(self) -> "Facts":
        """The ARG as the compiled measures take it."""
        from simcheck.measures.compiled.facts import Facts

        if self._true is not None:
            return self._true.facts.with_sites(self.site_facts.sites)
        return Facts(self.drawn, self._time_unit, self._ancestral_breakpoints)

    @cached_property
    def site_facts(self) -> "Facts":
        """The genotypes alone, with no genealogy, as the compiled measures take them."""
        from simcheck.measures.compiled.facts import Facts
        from simcheck.measures.compiled.sites import Observed

        return Facts(None, sites=Observed.of(*self.calls))

    @cached_property
    def calls(self) -> Calls:
        """The segregating sites."""
        if self._given_calls is not None:
            return self._given_calls.segregating()
        if self._is_ours or self.arg.num_mutations > self.arg.num_sites:
            return _calls_of(self.ts)
        return _calls_of(self.arg).segregating()  # which spares simplifying it

    # What a user's statistic can ask for, by these names.

    @cached_property
    def arg(self) -> tskit.TreeSequence:
        if self._true is not None:
            return with_genotypes(self._true.arg, *self.calls)
        return in_our_units(self.drawn, self._time_unit)

    @cached_property
    def ts(self) -> tskit.TreeSequence:
        """The local trees, with only the sites that segregate in the sample."""
        if self._drawn is None:
            return SitesOnly(*self.calls)
        if self._true is not None:
            return with_genotypes(self._true.ts, *self.calls)
        if self._is_simplified:
            return self.arg
        ts = self.arg.simplify(filter_populations=False, record_provenance=False)
        if self._is_ours:
            fixed = ts.mutations_site[ts.mutations_edge == tskit.NULL]
        else:
            fixed = np.flatnonzero(~_calls_of(ts).segregates)
        return ts.delete_sites(fixed, record_provenance=False) if len(fixed) else ts

    @property
    def genotypes(self) -> NDArray[np.int32]:
        return self.calls.genotypes

    @property
    def positions(self) -> NDArray[np.float64]:
        return self.ts.sites_position if self._is_ours else self.calls.positions


class SitesAlone(Replicate):
    """A replicate with no genealogy, whose sites all segregate. It is quick to make."""

    _drawn = _true = _loci = _ancestral_breakpoints = None
    _is_ours = _is_simplified = False
    _time_unit, events = 1.0, np.nan

    def __init__(self, positions: NDArray[np.float64], genotypes: NDArray[np.int32]) -> None:
        self.calls = Calls(positions, genotypes)


def _calls_of(ts: tskit.TreeSequence) -> Calls:
    return Calls(ts.sites_position, genotypes_of(ts))


def in_our_units(ts: tskit.TreeSequence, time_unit: float) -> tskit.TreeSequence:
    """Rescale `ts` to the genome [0, 1) and to coalescent units, one of which is `time_unit`."""
    length = ts.sequence_length
    if length == time_unit == 1:
        return ts
    tables = ts.dump_tables()
    tables.migrations.clear()
    if time_unit != 1:
        tables.nodes.time = ts.nodes_time / time_unit
        tables.time_units = "coalescent units"
        if ts.num_mutations and not tskit.is_unknown_time(ts.mutations_time[0]):
            tables.mutations.time = ts.mutations_time / time_unit
    if length != 1:
        tables.edges.left, tables.edges.right = ts.edges_left / length, ts.edges_right / length
        if ts.num_sites:
            tables.sites.position = ts.sites_position / length
        tables.sequence_length = 1
    return tables.tree_sequence()
