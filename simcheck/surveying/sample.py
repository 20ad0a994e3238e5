"""A user's own sample: what it settles of a survey's model, and its value for each row."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.detection import Source, open_calls
from simcheck.data.haplotypes import UNKNOWN, Haplotypes
from simcheck.data.packed import pack
from simcheck.data.selection import Selection
from simcheck.data.sequences import collect, only_contig
from simcheck.errors import InputError, located
from simcheck.model import units
from simcheck.model.parameters import Values
from simcheck.quantities.points import Point
from simcheck.support.region import Region, read_region
from simcheck.support.text import visible
from simcheck.surveying.questions import questions

if TYPE_CHECKING:
    from simcheck.measures.compiled.facts import Facts

_STATE_ANCESTORS = ("ms", "tskit")
"""The formats in which allele 0 is known to be ancestral."""
_LENGTH_TOLERANCE = 0.01


@dataclass(frozen=True, eq=False)
class Sample:
    """The segregating sites of one stretch of one contig."""

    name: str
    data: Haplotypes
    region: Region
    contig_length: float | None
    """The length of the contig, if the file states it."""

    @classmethod
    def read(cls, source: Source, region: str | None, pass_only: bool) -> "Sample":
        name = visible(str(source)) if isinstance(source, str | os.PathLike) else "data"
        selection = Selection(read_region(region), pass_only=pass_only)
        with located(name):
            calls = open_calls(source, selection.region)
            data = only_contig(collect(calls, range(len(calls.samples)), selection))
            if len(data.samples) < 2:
                raise InputError("a survey needs at least 2 genomes")
        length = (calls.lengths or {}).get(data.contig)
        if data.columns is not None and 2 * len(data.positions) < data.columns:
            length = data.columns  # most columns are invariant, so they are all the bases
        return cls(name, data, selection.region, length)

    def model(self, given: Values) -> tuple[Values, list[str]]:
        """Complete a user's parameters from the data, and say what was assumed.

        Parameters that the data contradict are refused.
        """
        with located(self.name):
            given = self._completed(given)
        point = questions(given)[0].point
        rate_map = point.scenario.rate_map
        with located(self.name):
            notes = [
                f"{len(self.data.samples):,} genomes and {len(self._sites):,} segregating sites, "
                "with the phase as it is written",
                *self._on_length(point, rate_map.length if rate_map else point.units.length),
                self._on_ancestors(given["gametes"]),
                *self._on_gaps(),
                *self.data.notes,
            ]
        return given, [f"{self.name}: {note}" for note in notes]

    def value(self, point: Point) -> float:
        """The data's own value of a quantity that reads only sites."""
        assert point.quantity.from_sites is not None
        found = point.quantity.from_sites(self._facts, point.question)
        assert isinstance(found, int | float)
        return float(found)

    def _completed(self, given: Values) -> Values:
        n = len(self.data.samples)
        for stated in (given.get("n", n), given["samples"].total if "samples" in given else n):
            if stated != n:
                raise InputError(f"it has {n:,} genomes, but the model is given {stated:,}")
        if "missing_calls" in given:
            raise InputError("it gives the share of missing calls: leave missing_calls out")
        found = {"n": n, "gametes": "rooted" if self._knows_ancestors else "unrooted"} | given
        if self._missing:
            found["missing_calls"] = self._missing
        if "rate_map" not in given:
            found.pop("region", None)
            has_units = given.keys() & {*units.NAMES} - {"ploidy"}
            if has_units and self._is_in_bases and self.region.end < math.inf:
                found.setdefault("length", self._bases)
        return found

    @cached_property
    def _sites(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.data.counts[:, 0] > 0)

    @cached_property
    def _missing(self) -> float:
        """The share of the calls at segregating sites that are missing, to four digits."""
        calls = len(self._sites) * len(self.data.samples)
        return float(f"{1 - self.data.counts[self._sites].sum() / calls:.4g}") if calls else 0.0

    @property
    def _unstated(self) -> int:
        """The number of sites for which INFO/AA names no allele."""
        return int(np.sum(self.data.stated_ancestors[self._sites] == UNKNOWN))

    @property
    def _knows_ancestors(self) -> bool:
        return self.data.format in _STATE_ANCESTORS or self._unstated == 0 < len(self._sites)

    @property
    def _is_in_bases(self) -> bool:
        """Whether positions count bases, and not segregating sites or shares of the genome."""
        data = self.data
        is_unscaled = data.format.startswith("VCF") or data.positions.max(initial=0) > 1
        return self.contig_length is not None or (data.columns is None and bool(is_unscaled))

    @property
    def _bases(self) -> float:
        """The most bases that the sites can come from, by the region and the contig's length."""
        end = min(self.region.end, self.contig_length or math.inf)
        if end < self.region.start:
            raise InputError(f"it ends at {end:,.0f}, before the region starts")
        return end - max(self.region.start, 1) + 1

    @cached_property
    def _facts(self) -> "Facts":
        from simcheck.measures.compiled.facts import Facts
        from simcheck.measures.compiled.sites import Observed

        data, sites = self.data, self._sites
        none = pack(np.empty((0, len(data.samples)), np.int8))
        block = np.concatenate([none, *data.blocks()])[sites]
        is_turned = data.stated_ancestors[sites] == 1
        block[is_turned] = block[is_turned, ::-1]
        bits, may_flip = np.arange(len(data.samples)), np.zeros(len(sites), np.bool_)
        return Facts(None, sites=Observed(data.positions[sites], lambda: [block], bits, may_flip))

    def _on_length(self, point: Point, length: float | None) -> Iterator[str]:
        """Say how the model's length was matched to the data, or refuse one that cannot be."""
        if length is None:
            yield "theta and rho are taken to be for the whole stretch that the sites come from"
            return
        positions, in_bases = self.data.positions[self._sites], self._is_in_bases
        bases = self._bases if in_bases else math.inf
        is_exact = in_bases and (self.region.end < math.inf or self.data.columns is not None)
        slack = max(1, _LENGTH_TOLERANCE * length)
        if length > bases + slack or (is_exact and length < bases - slack):
            raise InputError(f"it covers {bases:,.0f} bases, but the model has {length:,.0f}")
        span = np.ptp(positions) if in_bases and len(positions) else len(positions)
        if span > length + slack:
            raise InputError(
                f"its sites take up {span:,.0f} bases, but the model has {length:,.0f}: give the "
                "true length, or a region"
            )
        if point.scenario.rate_map and self.data.columns is None and in_bases and len(positions):
            first, last = point.scenario.rate_map.points.positions[[0, -1]]
            if positions[0] < first - slack or positions[-1] > last + slack:
                raise InputError(
                    f"its sites lie from {positions[0]:,.0f} to {positions[-1]:,.0f}, but the map "
                    f"covers {first:,.0f} to {last:,.0f}: give a region that both have"
                )
        yield (
            f"the sites are taken to be all that segregate in {length:,.0f} bases, with none "
            "masked or filtered out"
        )
        # Evenly scattered sites would cover under this share once in a million times.
        share, count = span / length, len(positions)
        if in_bases and count > 1 and share < 0.8 and count * share ** (count - 1) < 1e-6:
            yield f"check the length: the sites span only {span:,.0f} of those bases"

    def _on_ancestors(self, gametes: str) -> str:
        first, unstated = self.data.ancestral, self._unstated
        if gametes == "unrooted":
            lacks = f", as {unstated:,} sites have no stated ancestral allele"
            return "the four-gamete test is unrooted" + lacks * (not self._knows_ancestors)
        if first is None:
            raise InputError(
                f"{self.data.format} does not tell which alleles are ancestral: leave gametes "
                "unrooted"
            )
        source = f"the file's {'allele ' * (first == '0')}{first}"
        if unstated < len(self._sites):
            source = "INFO/AA" + f", or {first} at {unstated:,} sites with none" * (unstated > 0)
        return f"the four-gamete test is rooted, and the ancestral allele is taken from {source}"

    def _on_gaps(self) -> Iterator[str]:
        if self._missing:
            yield (
                f"{100 * self._missing:.3g}% of its calls are missing, and the simulated samples "
                "lose that share at random"
            )
        left_out = self.data.left_out
        kinds = {
            "with more than two alleles": left_out.multiallelic,
            "with an indel": left_out.indels,
        }
        if counts := [f"{count:,} {kind}" for kind, count in kinds.items() if count]:
            yield f"sites left out: {', '.join(counts)}"
