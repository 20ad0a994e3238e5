"""The detail that an audit is asked for, checked before any file is opened."""

import math
import os
from dataclasses import dataclass
from pathlib import Path

from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.report.figures import prepare_picture
from simcheck.support import files, values

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Request:
    window: float | None
    plot: Path | None
    events: bool
    gametes: str
    draw: Path | None
    interval: tuple[float, float] | None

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
