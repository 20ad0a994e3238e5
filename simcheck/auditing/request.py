"""The detail that an audit is asked for, checked before any file to audit is opened."""

import math
import os
from dataclasses import dataclass, replace
from pathlib import Path

import tskit

from simcheck.auditing.observed import Data, read_data
from simcheck.auditing.scoring import read_truth
from simcheck.data.region import read_region
from simcheck.data.sequences import Source
from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.report.figures import prepare_picture
from simcheck.support import files, values
from simcheck.support.progress import spinner

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Request:
    window: float | None
    plot: Path | None
    events: bool
    gametes: str
    draw: Path | None
    interval: tuple[float, float] | None
    data: Data | None = None
    truth: tskit.TreeSequence | None = None

    def within(self, length: float) -> tuple[float, float]:
        """The part of a genome that windows and drawings cover."""
        left, right = self.interval or (0.0, length)
        if left >= length:
            raise InputError(f"the interval starts at {left:g}, but the genome ends at {length:g}")
        return left, min(right, length)


def read_request(
    window: object,
    plot: PathLike | None,
    events: object,
    gametes: object,
    draw: PathLike | None,
    interval: object,
) -> Request:
    request = Request(
        window=None if window is None else values.LENGTH("window", window),
        plot=None if plot is None else Path(plot),
        events=values.flag("events", events),
        gametes=PARAMETERS["gametes"].read("gametes", gametes),
        draw=None if draw is None else Path(draw),
        interval=None if interval is None else _interval(interval),
    )
    if request.interval and request.window is None and request.draw is None:
        raise InputError("interval limits the windows and the drawing: give window or draw too")
    if request.plot is not None:
        if request.window is None:
            raise InputError("plot shows the support by window: give window too")
        if request.plot == request.draw:
            raise InputError("plot and draw name the same file: give each its own")
        prepare_picture(request.plot)
    if request.draw is not None:
        if request.draw.suffix.lower() != ".svg":
            raise InputError(f"a drawing's name must end in .svg, not {request.draw}")
        files.prepare_folder(request.draw.parent)
    return request


def with_references(
    request: Request, data: Source | None, region: object, truth: object, progress: bool
) -> Request:
    """Read the data and the truth, once for all the files that are audited against them."""
    if region is not None and data is None:
        raise InputError("region picks part of the data: give data too")
    if truth is not None:
        request = replace(request, truth=read_truth(truth))
    if data is not None:
        with spinner("reading the data", progress):
            request = replace(request, data=read_data(data, read_region(region)))
    return request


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
