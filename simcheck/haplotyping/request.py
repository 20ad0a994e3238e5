"""What `parsimony` is asked for, checked before any file is opened."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from simcheck.data.region import Region, read_region
from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.report.figures import prepare_picture
from simcheck.support import files, values

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Request:
    region: Region
    samples: tuple[str, ...] | None
    gametes: str
    outgroup: str | None
    max_seconds: float
    write_arg: Path | None
    plot: Path | None


def read_request(
    region: object,
    samples: object,
    gametes: object,
    outgroup: object,
    max_seconds: object,
    write_arg: PathLike | None,
    plot: PathLike | None,
) -> Request:
    if gametes is None:
        gametes = "unrooted" if outgroup is None else "rooted"
    request = Request(
        region=read_region(region),
        samples=None if samples is None else _names(samples),
        gametes=PARAMETERS["gametes"].read("gametes", gametes),
        outgroup=None if outgroup is None else str(outgroup).strip(),
        max_seconds=values.RATE("max_seconds", max_seconds),
        write_arg=None if write_arg is None else Path(write_arg),
        plot=None if plot is None else Path(plot),
    )
    if request.outgroup is not None and request.gametes == "unrooted":
        raise InputError("an outgroup gives the root: leave out either it or gametes unrooted")
    if request.write_arg is not None:
        if request.write_arg.suffix.lower() not in (".trees", ".ts"):
            raise InputError(f"an ARG's name must end in .trees or .ts, not {request.write_arg}")
        files.prepare_folder(request.write_arg.parent)
    if request.plot is not None:
        prepare_picture(request.plot)
    return request


def _names(samples: object) -> tuple[str, ...]:
    parts = samples.split(",") if isinstance(samples, str) else samples
    names = [str(part).strip() for part in parts] if isinstance(parts, Iterable) else []
    if not any(names):
        raise InputError(f"samples must be one or more names, not {quoted(samples)}")
    return tuple(name for name in names if name)
