"""Run a user's Python function or command as a `Source` of replicates. `files` has a third kind."""

import ctypes
import functools
import hashlib
import itertools
import platform
import re
import shlex
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
import tskit

from simcheck.engines.external import ms_demography
from simcheck.engines.external.given import Given, Output, Returned, Vouch
from simcheck.engines.streams import Chunk
from simcheck.errors import CodeError, InputError, quoted, unknown
from simcheck.model.parameters import PARAMETERS
from simcheck.model.spelling import show
from simcheck.support import programs
from simcheck.support.functions import UserFunction
from simcheck.support.guard import Guard

ARGUMENTS = ("seed", "replicates", *PARAMETERS)
LARGEST_SEED = 2**31 - 1

_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")
_MOST_BYTES = 10**9
"""The most text that a command may print for one replicate."""
_SHELL_WORDS = {"|", "||", "&&", ";", ">", ">>", "<", "2>", "2>&1"}
_END = object()


class Order(NamedTuple):
    """The replicates that are wanted of a source."""

    arguments: Mapping[str, Any]
    rng: np.random.Generator
    """The generator from which the simulator's seeds are drawn."""
    chunk: Chunk
    time_scale: float | None
    guard: Guard
    vouch: Vouch | None = None


class Source(Protocol):
    """Where a `SimulatorEngine` gets its replicates: a function, a command or files."""

    @property
    def name(self) -> str:
        """The option that gives it, which results show as their engine."""

    @property
    def label(self) -> str:
        """What messages call it."""

    @property
    def written(self) -> object:
        """The value that names it in a stored suite."""

    @property
    def fingerprint(self) -> str:
        """A digest that changes whenever its replicates could."""

    def takes(self, name: str) -> bool: ...

    def refuse_unknown(self, extra: Iterable[str]) -> None:
        """Refuse a source that needs an argument which is neither ours nor among `extra`."""

    def draw(self, order: Order) -> Iterator[Given]: ...


def _calls(source: Source, order: Order) -> Iterator[tuple[dict[str, Any], int]]:
    """The arguments of each call, and the replicates that it must give. No two share a seed."""
    at_once, numbers = source.takes("replicates"), order.chunk.numbers
    seeds = order.rng.choice(LARGEST_SEED, 1 if at_once else order.chunk.stream_length, False) + 1
    for seed in seeds[numbers.start : numbers.stop].tolist():
        own = {"seed": seed} | ({"replicates": len(numbers)} if at_once else {})
        yield {**order.arguments, **own}, len(numbers) if at_once else 1


@functools.cache
def _reuse_freed_memory() -> None:
    """Have glibc keep up to 64 MB that has been freed, and not hand it back to the system.

    Each call of msprime takes and frees some megabytes. Mapping those anew is three quarters of the
    time of a small replicate.
    """
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold = -1, -3
        set_option = ctypes.CDLL(None).mallopt
        set_option(trim_threshold, 64 << 20)
        set_option(mmap_threshold, 32 << 20)


@dataclass(frozen=True)
class Function:
    """A `Source` that calls a Python function, which gives one tree sequence or several."""

    function: UserFunction
    name = "simulator"

    def __post_init__(self) -> None:
        if not self.takes("seed"):
            raise InputError(f"{self.label} must take a seed, so that a run can be repeated")

    def refuse_unknown(self, extra: Iterable[str]) -> None:
        self.function.check_names((*ARGUMENTS, *extra), "simulator")

    @property
    def label(self) -> str:
        return f"simulator {self.function.name}"

    @property
    def written(self) -> str:
        return self.function.reference

    @property
    def fingerprint(self) -> str:
        return self.function.fingerprint

    def takes(self, name: str) -> bool:
        """Whether the function has an argument of this name.

        A parameter that `**keywords` swallowed might be ignored, so only named ones count.
        """
        return name in self.function.names

    def draw(self, order: Order) -> Iterator[Given]:
        _reuse_freed_memory()
        guard = order.guard
        for arguments, count in _calls(self, order):
            named = [name for name in self.function.names if name in arguments]
            shown = ", ".join(f"{name}={quoted(arguments[name])}" for name in named)
            who = f"{self.label}({shown})"
            # A list of replicates comes all at once, so a long one is given longer.
            allowed = order.guard.seconds * max(1, count / 50)
            given = guard.call(who, self.function.call, arguments, allowed)
            is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes)
            stream = guard.call(who, iter, given if is_many else [given])
            for number in range(count + 1):
                ts = guard.call(who, functools.partial(next, stream, _END))
                if (ts is _END) != (number == count):
                    found = number if ts is _END else "more"
                    raise CodeError(f"{who} must give {count:,} tree sequences, not {found}")
                if isinstance(ts, tskit.TreeSequence):
                    yield Returned(ts, who, order.time_scale)
                elif ts is not _END:
                    raise CodeError(f"{who} gave {type(ts).__name__}, not a tskit.TreeSequence")


@dataclass(frozen=True)
class Command:
    """A `Source` that runs a program, with each `{name}` filled in, and reads `ms` output."""

    text: str
    words: tuple[str, ...] = field(init=False)
    name = "command"
    label = "the command"

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "words", tuple(shlex.split(self.text)))
        except ValueError as error:
            raise InputError(f"the command cannot be split into words: {error}") from None
        if shell := _SHELL_WORDS.intersection(self.words):
            raise InputError(
                f"no shell runs the command, so it cannot have {min(shell)}: use a script"
            )
        if not self.takes("seed"):
            raise InputError("the command must have {seed}, so that a run can be repeated")

    def refuse_unknown(self, extra: Iterable[str]) -> None:
        known = (*ARGUMENTS, *ms_demography.PLACEHOLDERS, *extra)
        for name in self._placeholders:
            if name not in known:
                raise unknown("placeholder in the command", name, known)

    @property
    def _placeholders(self) -> list[str]:
        return [name for word in self.words for name in _PLACEHOLDER.findall(word) if name]

    @property
    def written(self) -> str:
        return self.text

    @functools.cached_property
    def fingerprint(self) -> str:
        """A digest of its words, the program, and any script or other file that it names."""
        digest = hashlib.sha256(repr(self.words).encode())
        for name in (shutil.which(self.words[0]) or "", *self.words[1:]):
            try:
                if Path(name).is_file():
                    with Path(name).open("rb") as file:
                        digest.update(hashlib.file_digest(file, "sha256").digest())
            except (OSError, ValueError):  # the word is no path
                continue
        return digest.hexdigest()[:12]

    def takes(self, name: str) -> bool:
        return any(name in (x, *ms_demography.PLACEHOLDERS.get(x, ())) for x in self._placeholders)

    @property
    def needs(self) -> list[str]:
        """The parameters that it has placeholders for."""
        return [name for name in self._placeholders if name in PARAMETERS]

    def draw(self, order: Order) -> Iterator[Given]:
        for arguments, count in _calls(self, order):
            words = [each for word in self.words for each in _filled(word, arguments)]
            with programs.running(words) as program:
                number, batches = 0, _printed(program, order.guard.seconds)
                header, *texts = next(batches)
                output = Output(f"{header} {' '.join(words)}", order.time_scale)
                for batch in itertools.chain([texts], batches):
                    vouch = order.vouch if number + len(batch) <= count else None
                    for given in output.read_all(batch, program.who, vouch):
                        if (number := number + 1 + len(given.followers)) > count:
                            raise program.failure(
                                f"printed more than the {count:,} replicates asked for"
                            )
                        yield given
                if number < count:
                    raise program.failure(
                        f"printed {number:,} of {count:,} replicates: its output is cut short, or "
                        "lacks the // with which ms starts each"
                    )


def _filled(word: str, arguments: Mapping[str, Any]) -> list[str]:
    """Fill in a word's placeholders. Only one for options of `ms`, alone, gives several words."""
    filled = _PLACEHOLDER.sub(lambda x: show(arguments[x[1]]) if x[1] else x[0][0], word)
    return filled.split() if word in [f"{{{x}}}" for x in ms_demography.PLACEHOLDERS] else [filled]


def _printed(program: programs.Program, timeout: float) -> Iterator[list[str]]:
    """Give the header and the replicates, as many at a time as have come.

    The last is given once the program has ended well.
    """
    held = bytearray(b"\n")
    deadline = time.monotonic() + timeout
    while piece := program.read(deadline, timeout):
        searched = max(0, len(held) - 2)
        held += piece
        if (end := held.rfind(b"\n//", searched)) >= 0:
            first, *others = _text(held[:end]).split("\n//")
            del held[: end + 1]
            yield [first, *map("//".__add__, others)]
            deadline = time.monotonic() + timeout
        if len(held) > _MOST_BYTES:
            raise program.failure(f"printed over {_MOST_BYTES / 1e9:g} GB for one replicate")
    yield [_text(held)]


def _text(data: bytearray) -> str:
    return data.decode(errors="replace").replace("\r", "")
