"""Turn one replicate into a tree sequence in bases and generations, and that into a VCF.

Positions become whole numbers, but sites and breakpoints keep their order. So every site stays on
its own tree and keeps its genotypes. A site's position is also its POS, as tskit and tsinfer have
it, so no site is put at 0.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.genotypes import MISSING
from simcheck.errors import InputError, quoted
from simcheck.model.scenario import Scenario
from simcheck.model.units import Units
from simcheck.support.region import apart

Floats = NDArray[np.float64]

_FARTHEST = 10
"""Trees with no site are given a base of their own only if that moves nothing further than this."""
_NUCLEOTIDES = np.frombuffer(b"ACGT", np.int8)
_CONTIG = re.compile(r"[\w!#$%&+./:;?@^|~-][\w!#$%&*+./:;=?@^|~-]*", re.ASCII)


@dataclass(frozen=True)
class Scale:
    """Where the genome [0, 1) lies on a chromosome, and what its times and samples stand for."""

    contig: str
    start: int
    end: int
    generations: float
    """The generations in one unit of node time."""
    ploidy: int
    rates: Mapping[str, float]
    """Ne and the rates for each base and generation, as far as the model has them."""

    @classmethod
    def of(cls, scenario: Scenario, units: Units) -> Self:
        """Find the scale of a model, or refuse one that has no real units."""
        rate_map, ploidy = scenario.rate_map, units.ploidy or scenario.ploidy
        start, end = rate_map.points.positions[[0, -1]] if rate_map else (0, units.length)
        if units.Ne is None or end is None:
            absent = ["Ne"] * (units.Ne is None) + ["a length"] * (end is None)
            raise InputError(
                f"real_units needs {' and '.join(absent)}: in place of theta and rho or a preset, "
                "give a species and length, or Ne (or a demography), length and rates for each base"
            )
        for name, count in scenario.samples.counts if scenario.samples else [("n", scenario.n)]:
            if count % ploidy:
                raise InputError(
                    f"{name}={count} genomes do not make whole individuals of ploidy {ploidy}: "
                    f"with real_units, give a multiple of {ploidy}"
                )
        if not 2 <= round(end) - round(start) <= end < 2**53:
            raise InputError(f"real_units needs from 2 to 9e15 bases, not {end - start:g}")
        contig = (rate_map and rate_map.contig) or "1"
        if not _CONTIG.fullmatch(contig):
            raise InputError(f"a VCF cannot have a contig named {quoted(contig)}")
        names = ("Ne", "mutation_rate", "recombination_rate")
        rates = {name: x for name in names if (x := getattr(units, name)) is not None}
        generations = ploidy * units.Ne / scenario.time_unit
        return cls(contig, round(start), round(end), generations, ploidy, rates)


def in_real_units(
    ts: tskit.TreeSequence, scale: Scale, rng: np.random.Generator, is_observed: bool = False
) -> tskit.TreeSequence:
    """Convert a replicate, with alleles 0 and 1, to bases, generations and nucleotides.

    Its metadata counts what had to be moved or left out. `is_observed` says that its mutations only
    spell out imperfect calls, so that they have no true times.
    """
    drawn_sites = ts.num_sites
    if drawn_sites:
        segregates = ts.segregating_sites(windows="sites", span_normalise=False) > 0.5
        ts = ts.delete_sites(np.flatnonzero(~segregates), record_provenance=False)
    tables = ts.dump_tables()
    moves = _to_bases(ts, tables, scale)
    _to_generations(ts, tables, scale.generations, None if is_observed else rng)
    _to_nucleotides(tables, rng)

    tables.individuals.clear()
    for _ in range(ts.num_samples // scale.ploidy):
        tables.individuals.add_row()
    owners = np.full(ts.num_nodes, tskit.NULL, np.int32)
    owners[ts.samples()] = np.arange(ts.num_samples) // scale.ploidy
    tables.nodes.individual = owners

    rounding = moves | {"monomorphic_sites": drawn_sites - ts.num_sites}
    tables.metadata_schema = tskit.MetadataSchema.permissive_json()
    tables.metadata = {"contig": scale.contig, **scale.rates, "rounding": rounding}
    tables.build_index()
    return tables.tree_sequence()


def _to_bases(
    ts: tskit.TreeSequence, tables: tskit.TableCollection, scale: Scale
) -> dict[str, int]:
    """Put the sites and breakpoints on whole bases, and count those that rounding did not place."""
    length, ends = scale.end - scale.start, ts.breakpoints(as_array=True)
    true_breaks = scale.start + ends[1:-1] * length
    own_bases = scale.start + np.floor(ts.sites_position * length)
    # A breakpoint is rounded to whichever side leaves the sites next to it on their own trees.
    before = ts.sites_position.searchsorted(ends[1:-1])
    beside = np.r_[-np.inf, own_bases, np.inf]
    rounded = true_breaks.round().clip(beside[before] + 1, beside[before + 1])
    wanted = np.insert(own_bases, before, rounded)
    is_break = np.insert(np.zeros(ts.num_sites, bool), before, True)

    found = _spread(wanted, is_break, scale, keeps_trees=True)
    if found is None or np.abs(found - wanted).max(initial=0) > _FARTHEST:
        found = _spread(wanted, is_break, scale, keeps_trees=False)
    if found is None:
        raise InputError(
            f"{ts.num_sites:,} segregating sites do not fit on {length:,} bases: lower the "
            "mutation rate, or let mutations repeat at fewer finite_sites than there are bases"
        )
    sites, breaks = found[~is_break], found[is_break]
    new_ends = np.r_[scale.start, breaks, scale.end]
    left, right = (new_ends[ends.searchsorted(x)] for x in (ts.edges_left, ts.edges_right))
    kept = left < right
    tables.sequence_length = scale.end
    tables.edges.set_columns(left[kept], right[kept], ts.edges_parent[kept], ts.edges_child[kept])
    tables.sites.position = sites
    site_moves, break_moves = np.abs(sites - own_bases), np.floor(np.abs(breaks - true_breaks))
    return {
        "moved_sites": int(np.count_nonzero(site_moves)),
        "moved_breakpoints": int(np.count_nonzero(break_moves)),
        "farthest_move": int(np.r_[0, site_moves, break_moves].max()),
        "lost_trees": int(np.count_nonzero(np.diff(new_ends) == 0)),
    }


def _spread(
    wanted: Floats, is_break: NDArray[np.bool_], scale: Scale, keeps_trees: bool
) -> Floats | None:
    """Move sites and breakpoints apart, in their order; or give None if there is no room.

    Each site needs a base of its own, and so does each tree if `keeps_trees`. With those gaps taken
    out, the positions need only not fall. Halfway between their running maximum and minimum is the
    way to achieve that with the least farthest move.
    """
    is_end = np.r_[True, is_break, True]
    gaps = ~is_end[:-1] | (is_end[1:] & keeps_trees)
    needed = np.cumsum(gaps)
    lowest = np.full(len(wanted), scale.start)
    if scale.start == 0 and not is_break.all():
        first_site = int(is_break.argmin())
        lowest[first_site:] = needed[first_site] == 0
    highest = scale.end - needed[-1]
    if highest < lowest.max(initial=scale.start):
        return None
    free = wanted - needed[:-1]
    middle = (np.maximum.accumulate(free) + np.minimum.accumulate(free[::-1])[::-1]) / 2
    return np.ceil(middle).clip(lowest, highest) + needed[:-1]


def _to_generations(
    ts: tskit.TreeSequence,
    tables: tskit.TableCollection,
    generations: float,
    rng: np.random.Generator | None,
) -> None:
    """Rescale the times. With `rng`, mutations that have none get one, uniform on their branch."""
    distinct, index = np.unique(ts.nodes_time, return_inverse=True)
    tables.nodes.time = times = apart(distinct * generations)[index]
    tables.time_units = "generations"
    if rng is not None and ts.num_mutations:
        low, high = times[ts.mutations_node], times[ts.edges_parent[ts.mutations_edge]]
        is_unknown = tskit.is_unknown_time(ts.mutations_time[0])
        found = rng.uniform(low, high) if is_unknown else ts.mutations_time * generations
        tables.mutations.time = found.clip(low, np.nextafter(high, 0))


def _to_nucleotides(tables: tskit.TableCollection, rng: np.random.Generator) -> None:
    """Give each site two different nucleotides, all equally likely, in place of 0 and 1."""
    first = rng.integers(4, size=len(tables.sites))
    ancestral = _NUCLEOTIDES[first]
    derived = _NUCLEOTIDES[(first + rng.integers(1, 4, size=len(first))) % 4]
    site, state = tables.mutations.site, tables.mutations.derived_state
    tables.sites.ancestral_state = ancestral
    tables.mutations.derived_state = np.select(
        [state == ord("0"), state == ord("1")], [ancestral[site], derived[site]], state
    )


def rounding_note(counts: Mapping[str, int]) -> str | None:
    """Say what `in_real_units` moved or left out, from its counts; or give None if nothing."""
    parts = []
    if farthest := counts.get("farthest_move"):
        parts.append(
            f"moved {counts['moved_sites']:,} sites and {counts['moved_breakpoints']:,} "
            f"breakpoints by up to {farthest:,} bp, so that each site has a base of its own, on "
            "its own tree"
        )
    if lost := counts.get("lost_trees"):
        parts.append(f"left out {lost:,} trees with no site, for which there was no base")
    if monomorphic := counts.get("monomorphic_sites"):
        parts.append(f"left out {monomorphic:,} sites that do not segregate in the sample")
    return f"real units: {'; '.join(parts)}" if parts else None


def write_vcf(ts: tskit.TreeSequence, path: Path) -> None:
    """Write the sites of what `in_real_units` gave, as phased calls whose REF is ancestral.

    The file tells nothing else of the genealogy, not even its seed. tskit's own writer has no
    INFO/AA, and would take a missing call for an allele.
    """
    contig, ploidy = ts.metadata["contig"], ts.num_samples // ts.num_individuals
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
    header = [
        "##fileformat=VCFv4.2",
        "##source=arg-simcheck",
        '##FILTER=<ID=PASS,Description="All filters passed">',
        f"##contig=<ID={contig},length={ts.sequence_length:.0f}>",
        '##INFO=<ID=AA,Number=1,Type=String,Description="Ancestral allele">',
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join(columns + [f"tsk_{i}" for i in range(ts.num_individuals)]),
    ]
    calls = np.frombuffer(("\t0" + "|0" * (ploidy - 1)).encode() * ts.num_individuals, "S1").copy()
    with path.open("wb") as file:
        file.write("\n".join([*header, ""]).encode())
        for variant in ts.variants(copy=False):
            ref, alt = (allele for allele in variant.alleles if allele != MISSING)
            codes = np.array([{ref: "0", alt: "1"}.get(x, ".") for x in variant.alleles], "S1")
            calls[1::2] = codes[variant.genotypes]
            fixed = f"{contig}\t{variant.site.position:.0f}\t.\t{ref}\t{alt}\t.\tPASS\tAA={ref}\tGT"
            file.write(fixed.encode() + calls.tobytes() + b"\n")
