"""Read the options of `parsimony`, and refuse bad ones before any file is opened."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from simcheck.data.selection import Limits, Selection
from simcheck.errors import InputError
from simcheck.model.parameters import PARAMETERS
from simcheck.report.figures import prepare_picture
from simcheck.support import files, values

PathLike = str | os.PathLike[str]

MAX_SEQUENCES = 2_000
MAX_SITES = 5_000
MAX_CALLS = 2_000_000
"""The most sequences × sites that one contig may have. Only segregating sites count."""


@dataclass(frozen=True)
class Request:
    selection: Selection
    gametes: str
    max_seconds: float
    write_arg: Path | None
    plot: Path | None


def read_request(
    selection: Selection,
    gametes: object,
    max_seconds: object,
    write_arg: PathLike | None,
    plot: PathLike | None,
) -> Request:
    root = "an outgroup" if selection.outgroup is not None else selection.ancestral
    if gametes is None:
        gametes = "unrooted" if root is None else "rooted"
    test = PARAMETERS["gametes"].read("gametes", gametes)
    if root is not None and test == "unrooted":
        raise InputError(f"{root} gives the root: leave out either it or gametes unrooted")
    limits = Limits(MAX_SEQUENCES, MAX_SITES, MAX_CALLS, counts_fixed=test == "rooted")
    request = Request(
        selection=replace(selection, limits=limits),
        gametes=test,
        max_seconds=values.RATE("max_seconds", max_seconds),
        write_arg=None if write_arg is None else Path(write_arg),
        plot=None if plot is None else Path(plot),
    )
    if request.write_arg is not None:
        if request.write_arg.suffix.lower() not in (".trees", ".ts"):
            raise InputError(f"an ARG's name must end in .trees or .ts, not {request.write_arg}")
        files.prepare_folder(request.write_arg.parent)
    if request.plot is not None:
        prepare_picture(request.plot)
    return request
