"""Read the options of `audit`, and refuse bad ones before any file to audit is opened."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias, TypedDict

import tskit

from simcheck.auditing.references import Data, read_truth
from simcheck.data.formats.detection import Source
from simcheck.data.selection import Selection, read_selection
from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.report.figures import prepare_picture
from simcheck.support import files, values
from simcheck.support.region import Region

PathLike = str | os.PathLike[str]
Genealogy: TypeAlias = tskit.TreeSequence | PathLike

_OFFSET = values.Real("a position, such as 50000 or 2Mb", math.isfinite, values.LENGTH.suffixes)


class Options(TypedDict, total=False):
    """The keywords of `simcheck.audit`, for type checkers."""

    window: float | str | None
    plot: PathLike | None
    events: bool
    gametes: str
    draw: PathLike | None
    interval: Sequence[float | str] | None
    progress: bool
    data: Source | None
    region: str | None
    truth: Genealogy | None
    offset: float | str | None
    samples: Sequence[str] | None
    ancestral: str | None
    pass_only: bool
    match_by_genotype: bool


@dataclass(frozen=True)
class Request:
    sources: list[Genealogy]
    window: float | None
    plot: Path | None
    events: bool
    gametes: str
    draw: Path | None
    interval: tuple[float, float] | None
    progress: bool
    selection: Selection
    offset: float | None
    match_by_genotype: bool
    data: Data | None
    truth: tskit.TreeSequence | None

    def within(self, start: float, end: float) -> tuple[float, float]:
        """The part of the audited stretch that windows and drawings cover."""
        left, right = self.interval or (start, end)
        if left >= end:
            raise InputError(f"the interval starts at {left:g}, but the genome ends at {end:g}")
        if right <= start:
            raise InputError(f"the interval ends at {right:g}, but the genome starts at {start:g}")
        return max(left, start), min(right, end)


def read_request(
    source: Genealogy | Sequence[Genealogy],
    *,
    window: float | str | None = None,
    plot: PathLike | None = None,
    events: bool = False,
    gametes: str = "rooted",
    draw: PathLike | None = None,
    interval: Sequence[float | str] | None = None,
    progress: bool = False,
    data: Source | None = None,
    region: str | None = None,
    truth: Genealogy | None = None,
    offset: float | str | None = None,
    samples: Sequence[str] | None = None,
    ancestral: str | None = None,
    pass_only: bool = False,
    match_by_genotype: bool = False,
) -> Request:
    """Check the arguments of `audit`, and open the data and the truth once for all its files."""
    sources = list(source) if isinstance(source, list | tuple) else [source]
    for each in sources:
        if not isinstance(each, tskit.TreeSequence | str | os.PathLike):
            kind = type(each).__name__
            raise InputError(f"audit takes a tskit.TreeSequence or a path, not {kind}")
    if len(sources) > 1 and (plot or draw):
        raise InputError(f"plot and draw take one file at a time, not {len(sources)}")
    if interval is not None and window is None and draw is None:
        raise InputError("interval limits the windows and the drawing: give window or draw too")
    if plot is not None and window is None:
        raise InputError("plot shows the support by window: give window too")
    selection = read_selection(region, samples, ancestral, pass_only)
    where, by_genotype = selection.region, values.flag("match_by_genotype", match_by_genotype)
    if data is None and where.contig is not None and where == Region(where.contig):
        raise InputError("a contig picks part of the data: give data too, or CONTIG:START-END")
    if data is None and (selection.ancestral or selection.pass_only):
        name = "ancestral" if selection.ancestral else "pass_only"
        raise InputError(f"{name} is about the records of a VCF: give data too")
    if data is None and truth is None and by_genotype:
        raise InputError("match_by_genotype needs another file to match: give data or truth too")
    if plot is not None:
        if draw is not None and Path(plot) == Path(draw):
            raise InputError("plot and draw name the same file: give each its own")
        prepare_picture(Path(plot))
    if draw is not None:
        if Path(draw).suffix.lower() != ".svg":
            raise InputError(f"a drawing's name must end in .svg, not {draw}")
        files.prepare_folder(Path(draw).parent)
    return Request(
        sources=sources,
        window=None if window is None else values.LENGTH("window", window),
        plot=None if plot is None else Path(plot),
        events=values.flag("events", events),
        gametes=PARAMETERS["gametes"].read("gametes", gametes),
        draw=None if draw is None else Path(draw),
        interval=None if interval is None else _interval(interval),
        progress=progress,
        selection=selection,
        offset=None if offset is None else _OFFSET("offset", offset),
        match_by_genotype=by_genotype,
        truth=None if truth is None else read_truth(truth),
        data=None if data is None else Data(data, selection, progress),
    )


def _interval(value: object) -> tuple[float, float]:
    parts = value.split(",") if isinstance(value, str) else value
    position = values.Real("a position", lambda x: 0 <= x <= math.inf, values.LENGTH.suffixes)
    try:
        left, right = (position("interval", end) for end in parts)  # type: ignore[attr-defined]
    except (ValueError, TypeError):
        left = right = 0
    if left >= right:
        raise InputError(
            f"interval must be two positions LEFT,RIGHT with 0 <= LEFT < RIGHT, not {quoted(value)}"
        )
    return left, right
