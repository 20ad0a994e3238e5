"""Read replicates that were drawn already, from tskit files or from output of `ms`."""

import glob
import hashlib
import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from simcheck.data import reading, slim
from simcheck.engines.external.given import Given, Output, Returned, is_replicate
from simcheck.engines.external.sources import Order
from simcheck.errors import CodeError, InputError, located
from simcheck.support import textfiles
from simcheck.support.text import visible

_SUFFIXES = (".trees", ".ts", ".tsz", ".ms", ".ms.gz", ".msout", ".out", ".txt", ".gz")


class Files:
    """A `Source` whose replicates are in files.

    The files are read through once at the start, to count the replicates and to see that none
    repeats.
    """

    name = "files"
    label = "the files"

    def __init__(self, named: Sequence[str]) -> None:
        self.written = list(named) if len(named) > 1 else named[0]
        self._paths = [path for each in named for path in _found(each)]
        self._counts: list[int] = []
        self.has_sites = False
        first_seen: dict[bytes, str] = {}
        digest = hashlib.sha256()
        for path in self._paths:
            self._counts.append(0)
            for replicate in _replicates(path, 0, None):
                self._counts[-1] += 1
                self.has_sites |= replicate.has_sites
                for mark in filter(None, replicate.fingerprints(distinctive=True)):
                    if mark in first_seen:
                        raise InputError(
                            f"{replicate.who} repeats {first_seen[mark]}: each replicate needs a "
                            "seed of its own"
                        )
                    first_seen[mark] = replicate.who
                digest.update(repr(replicate.fingerprints(distinctive=False)).encode())
            if self._counts[-1] == 0:
                raise InputError(f"{visible(path)} is neither a tskit file nor output of ms")
        self.count = sum(self._counts)
        self.fingerprint = digest.hexdigest()[:12]

    def refuse_unknown(self, extra: Iterable[str]) -> None:
        """Files take no arguments."""

    def takes(self, name: str) -> bool:
        """Accept any model parameter, since the user's word on how the files were drawn is final.

        The exception is theta for files with no sites, to which we add mutations.
        """
        return name not in ("seed", "replicates") and (name != "theta" or self.has_sites)

    def draw(self, order: Order) -> Iterator[Given]:
        skipped, left = order.chunk.before, len(order.chunk.numbers)
        for path, count in zip(self._paths, self._counts, strict=True):
            wanted = min(left, max(0, count - skipped))
            if wanted:
                found = itertools.islice(_replicates(path, skipped, order.time_scale), wanted)
                for replicate in found:
                    left, wanted = left - 1, wanted - 1
                    yield replicate
                if wanted:
                    raise CodeError(f"{visible(path)} has become shorter since the run began")
            skipped = max(0, skipped - count)


def _found(name: str) -> list[Path]:
    """List the paths that a file's name, a folder or a pattern stands for, in order of name."""
    if Path(name).is_dir():
        paths = [x for x in Path(name).iterdir() if x.name.lower().endswith(_SUFFIXES)]
    elif os.path.lexists(name):
        paths = [Path(name)]
    else:
        paths = list(map(Path, glob.glob(name)))  # noqa: PTH207 (the pattern may be absolute)
    if not paths:
        raise InputError(f"files: {visible(name)} names no tskit file and no output of ms")
    return sorted(path.absolute() for path in paths)


def _replicates(path: Path, skipped: int, time_scale: float | None) -> Iterator[Given]:
    name = visible(os.path.relpath(path))
    with located(name):
        is_tskit = reading.first_bytes(path).startswith((reading.TSKIT, reading.ZIP, reading.HDF5))
        ts = slim.without_placeholders(reading.load(path)) if is_tskit else None
    if ts is not None:
        yield Returned(ts, name, time_scale)
        return
    texts = _texts(path, name)
    output = Output(next(texts), time_scale)
    for number, text in enumerate(filter(is_replicate, texts), 1):
        if number == 1 or number > skipped:  # the first may set the length for the others
            replicate = output.read(text, f"replicate {number} of {name}")
            if number > skipped:
                yield replicate


def _texts(path: Path, name: str) -> Iterator[str]:
    """Cut output of `ms` before each line that starts with //. The first piece is its header."""
    lines: list[str] = []
    with located(name):
        for line in textfiles.read_lines(path):
            if line.startswith("//"):
                yield "\n".join(lines)
                lines = []
            lines.append(line)
    yield "\n".join(lines)
