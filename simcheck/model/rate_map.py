"""A recombination map, and the stretch of it that is simulated."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import InputError, located, quoted
from simcheck.model.map_files import Points, Reading, read_points
from simcheck.support.region import Region, read_region
from simcheck.support.text import visible

MAP_OPTIONS = ("map_units", "map_columns")
"""The parameters that only say how to read a map. The map that they give takes their place."""
_STORED = re.compile(r"(.+)#([0-9a-f]{12})", re.DOTALL)


@dataclass(frozen=True)
class RateMap:
    """A recombination map. It holds the numbers and not a path, so it can be sent to workers."""

    fingerprint: str
    """A digest of the numbers, which identifies the map in ids and random streams."""
    name: str = field(compare=False)
    chromosomes: Mapping[str | None, Points] = field(compare=False, repr=False)
    reading: Reading = field(compare=False, repr=False)
    options: Mapping[str, str] = field(compare=False, repr=False)
    """The `map_units` and `map_columns` that the user gave, which reading it again would need."""
    chromosome_rate: float = field(default=0.0, compare=False, repr=False)
    """Once it is cut to a region, the `mean_rate` of the whole chromosome."""
    contig: str | None = field(default=None, compare=False, repr=False)
    """Once it is cut, the chromosome's name, if the region or the file gives one."""

    def __str__(self) -> str:
        return self.name

    @property
    def text(self) -> str:
        """The path and fingerprint that a report stores, to notice a change to the file."""
        return f"{self.name}#{self.fingerprint}"

    def within(self, region: str | None) -> "RateMap":
        """Cut the map down to a region of one chromosome.

        `points`, `length`, `mean_rate` and `relative_rates` work only on a map that has been cut.
        """
        with located(f"rate_map {visible(self.name)}"):
            wanted = read_region(region)
            positions, morgans = self._chromosome(wanted)
            first, last = positions[0], positions[-1]
            start = first if wanted == Region(wanted.contig) else wanted.start
            end = last if wanted.end == np.inf else wanted.end
            if not first <= start < end <= last:
                raise InputError(
                    f"it covers {first:.15g}-{last:.15g}, so the region must be a stretch of that, "
                    f"not {quoted(region)}"
                )
        kept = np.array([start, *positions[(start < positions) & (positions < end)], end])
        cut: dict[str | None, Points] = {None: Points(kept, np.interp(kept, positions, morgans))}
        whole = float(morgans[-1] / (last - first))
        contig = wanted.contig or self.contig or next(iter(self.chromosomes))
        return replace(
            self, fingerprint=_digest(cut), chromosomes=cut, chromosome_rate=whole, contig=contig
        )

    def _chromosome(self, wanted: Region) -> Points:
        named = {_plain(name): points for name, points in self.chromosomes.items()}
        if len(named) == 1 and (wanted.contig is None or None in named):
            return next(iter(named.values()))
        if _plain(wanted.contig) not in named:
            listed = ", ".join(map(quoted, list(self.chromosomes)[:5])) + ", ..." * (len(named) > 5)
            raise InputError(f"region must name one of its chromosomes: {listed}")
        return named[_plain(wanted.contig)]

    @property
    def points(self) -> Points:
        return self.chromosomes[None]

    @property
    def length(self) -> float:
        """The length of the region, in bases."""
        return float(np.ptp(self.points.positions))

    @property
    def mean_rate(self) -> float:
        """The mean recombination rate, for each base and generation, or a scaled map's rho."""
        return float(f"{np.ptp(self.points.morgans) / self.length:.12g}")

    def relative_rates(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The ends of its segments on the genome [0, 1), and each one's rate over the mean."""
        positions, morgans = self.points
        ends, total = (positions - positions[0]) / self.length, np.ptp(morgans)
        return ends[1:], np.diff(morgans).clip(0) / np.diff(ends) / (total or 1)


def _digest(chromosomes: Mapping[str | None, Points]) -> str:
    numbers = b"".join(x.tobytes() for each in chromosomes.values() for x in each)
    return hashlib.sha256(numbers).hexdigest()[:12]


def read_rate_map(parameter: str, value: object, **options: str) -> RateMap:
    """Read a map's file, with any of the `MAP_OPTIONS`."""
    if isinstance(value, RateMap):
        return value
    if not isinstance(value, str | os.PathLike) or not str(value).strip() or "\0" in str(value):
        raise InputError(f"{parameter} must be the path of a file, not {quoted(value)}")
    name = str(value)
    stored = None if os.path.lexists(name) else _STORED.fullmatch(name)
    name = stored[1] if stored else name
    with located(f"{parameter} {visible(name)}"):
        points, reading = read_points(Path(name), *map(options.get, MAP_OPTIONS))
        found = RateMap(_digest(points), os.path.normpath(name), points, reading, options)
        if stored and stored[2] != found.fingerprint:
            raise InputError(
                "it has changed since the report was written, or was then read in other units or "
                f"columns: to use it as it is read now, delete #{stored[2]}"
            )
    return found


def read_region_text(parameter: str, value: object) -> str:
    read_region(value)
    return str(value).strip()


def _plain(chromosome: str | None) -> str | None:
    return None if chromosome is None else chromosome.lower().removeprefix("chr")
