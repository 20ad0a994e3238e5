"""Keep a run's progress in a file, so that it can go on after being killed.

The file is JSON: `format`, `schema_version`, `jobs` and the `sha256` of `jobs`. Each job has its
`request`, which a resumed run must repeat, and its `layout`, which a resumed run adopts. It also
has the code that its tally was `drawn_by`, and the number of `corrections` that had been made then.
Version 3 adds a digest of any `user_code`, and any values that are `kept`. Version 4 adds jobs that
are a `second_look`, after the others, and digests of the `surroundings` of a user's functions and
of the user's `modules`. Version 5 adds layouts whose chunks are not whole streams of one length,
the replicates `drawn` under a user's condition, the `histogram` of a distribution, and the `moves`
of a recursion. A file is written in the earliest version, from 2 on, that holds it.
"""

import dataclasses
import hashlib
import itertools
import json
import logging
import os
import re
import time
from collections import Counter, deque
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

from simcheck.errors import InputError, quoted
from simcheck.run.corrections import CORRECTIONS, corrected
from simcheck.run.jobs import Job
from simcheck.run.layout import Layout
from simcheck.run.state import JobState
from simcheck.stats.histogram import Histogram
from simcheck.stats.move_counts import MoveCounts
from simcheck.stats.tally import Tally
from simcheck.support import files, modules
from simcheck.support.versions import UNRECORDED, Code, differences, running_code

FORMAT = "arg-simcheck checkpoint"
SCHEMA_VERSION = 5
_FIRST_VERSION_WITH = {"user_code": 3, "kept": 3, "second_look": 4, "surroundings": 4}
_FIRST_VERSION_WITH |= dict.fromkeys(
    ("stream_length", "first_size", "drawn", "histogram", "moves"), 5
)
_SECONDS_BETWEEN_SAVES = 1.0
_MAX_BYTES = 10**9
_Record = dict[str, Any]


class Checkpoint:
    """The checkpoint at `path`, which need not exist yet. A damaged one is refused here."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._stored: list[_Record] | None = None
        self._second_looks: list[_Record] = []
        """The stored second looks that this run has not taken up. They are kept as they are."""
        self._load()
        self._file = self._path.resolve()  # one lock and one file, through whichever link
        self._code = running_code()
        self._inherited: list[tuple[int, list[Code]]] = []
        """For each job, the chunks that were done before this run, and what drew them."""
        self._next_save = 0.0

    @property
    def seed(self) -> int | None:
        """The seed of the stored run, for a command that names none."""
        return self._stored[0]["request"]["seed"] if self._stored else None

    @property
    def points(self) -> list[str]:
        """The points of the stored run, each as its job's id."""
        return [record["request"]["point"] for record in self._stored or ()]

    @property
    def other_code(self) -> list[Code]:
        """The other versions of the code, if any, that drew part of the resumed tallies."""
        others: list[Code] = []
        for _, codes in self._inherited:
            others += [code for code in codes if code != self._code and code not in others]
        return others

    @contextmanager
    def resumed(self, jobs: Sequence[Job], new: Container[str] = ()) -> Iterator[list[JobState]]:
        """Give the stored progress of each job, and lock out other runs until the block ends.

        `new` has the ids of the jobs that the same run may have lacked in an earlier release.
        """
        with self._locked():
            self._load()  # another run may have moved it on before the lock
            self._inherited = []
            if self._stored is None:
                yield self._states(jobs, [None] * len(jobs))
            else:
                yield self._resume(jobs, _with_added_points(jobs, self._stored, new))

    def second_looks(self, jobs: Sequence[Job]) -> list[JobState]:
        """Give the stored progress of these second looks, whose states follow the others in `save`.

        Which of them a run needs depends on its claims, which may have changed since the save.
        """
        spare: dict[str, list[_Record]] = {}
        for record in self._second_looks:
            spare.setdefault(json.dumps(record["request"]), []).append(record)
        records = []
        for job in jobs:
            alike = spare.get(json.dumps(_request(job)), [])
            alike.sort(key=lambda record: _why_stale(job, record) is not None)
            records.append(alike.pop(0) if alike else None)
        self._second_looks = [record for each in spare.values() for record in each]
        return self._states(jobs, records)

    def save(self, states: Sequence[JobState], *, now: bool = False) -> None:
        """Write the file, unless it was written a moment ago."""
        started = time.monotonic()
        if now or started >= self._next_save:
            before = itertools.chain(self._inherited, itertools.repeat((0, [])))
            jobs = [_record(state, self._drawn_by(state, *next(before))) for state in states]
            jobs += self._second_looks
            version = max(_FIRST_VERSION_WITH.get(key, 2) for x in jobs for key in x | x["layout"])
            document = {"format": FORMAT, "schema_version": version, "sha256": _digest(jobs)}
            files.write_texts({self._file: json.dumps(document | {"jobs": jobs}) + "\n"})
            took = time.monotonic() - started
            self._next_save = started + max(_SECONDS_BETWEEN_SAVES, 20 * took)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Lock the file against other runs.

        The lock is the operating system's, so it is released however the process ends.
        """
        import filelock

        files.prepare_folder(self._file.parent)
        lock = filelock.FileLock(f"{self._file}.lock")
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            raise self._refusal("is in use by another run") from None
        except (OSError, NotImplementedError) as error:
            raise self._refusal(f"cannot be locked: {error}") from None
        try:
            yield
        finally:
            lock.release()

    def _resume(self, jobs: Sequence[Job], records: list[_Record]) -> list[JobState]:
        if len(jobs) != len(records):
            raise self._refusal(f"is of another run: {len(records)} points, not {len(jobs)}")
        restarted: Counter[str] = Counter()
        for job, record in zip(jobs, records, strict=True):
            if difference := _difference(job, record):
                raise self._refusal(f"is of another run: {difference}")
            if record["chunks_done"] and (cause := _why_stale(job, record)):
                restarted[cause] += 1
        states = self._states(jobs, records)
        for cause, count in restarted.items():
            points = "1 point starts" if count == 1 else f"{count:,} points start"
            self._note(f"dates from before {cause}: {points} again")
        if any(map(_predates_modules, jobs, records)):
            self._note("is from a release that missed some edits to your code: none is assumed")
        if self.other_code:
            others = "; ".join(differences(code, self._code) for code in self.other_code)
            self._note(f"has replicates drawn by other code ({others}), which count in the results")
        return states

    def _states(self, jobs: Sequence[Job], records: Sequence[_Record | None]) -> list[JobState]:
        """Each job's progress from its record. With none, or a stale one, it starts again."""
        states = []
        for job, record in zip(jobs, records, strict=True):
            if record is None or _why_stale(job, record):
                states.append(JobState(job))
                self._inherited.append((0, []))
            else:
                states.append(_state(job, record))
                self._inherited.append((record["chunks_done"], record["drawn_by"]))
        return states

    def _load(self) -> None:
        records = self._read()
        self._stored = records and [each for each in records if "second_look" not in each]
        self._second_looks = [each for each in records or () if "second_look" in each]

    def _note(self, remark: str) -> None:
        logging.getLogger("simcheck").warning("checkpoint %s %s", self._path, remark)

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"checkpoint {self._path} {cause}. It is unchanged; name another path to start anew"
        )

    def _read(self) -> list[_Record] | None:
        """The stored jobs, in the form of the current version."""
        if not os.path.lexists(self._path):
            return None
        try:
            with self._path.open("rb") as file:
                document = json.loads(file.read(_MAX_BYTES))
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}") from None
        except (ValueError, RecursionError):
            raise self._refusal("is damaged, or is not a checkpoint") from None
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise self._refusal("is damaged, or is not a checkpoint")
        version = document.get("schema_version")
        if version not in range(1, SCHEMA_VERSION + 1):
            raise self._refusal(
                f"has schema_version {quoted(version)}, which needs a newer release"
            )
        if document.get("sha256") != _digest(document.get("jobs")):
            raise self._refusal("is damaged: its checksum does not match")
        records = document["jobs"]
        if any(("drawn_by" in record) == (version == 1) for record in records):
            raise self._refusal("is damaged: its schema_version does not match its jobs")
        if version == 1:
            return [_from_version_1(record) for record in records]
        if any(record["corrections"] > len(CORRECTIONS) for record in records):
            raise self._refusal("has corrected definitions, which need a newer release")
        return records

    def _drawn_by(self, state: JobState, chunks_before: int, codes: list[Code]) -> list[Code]:
        if state.chunks_done > chunks_before and self._code not in codes:
            return [*codes, self._code]
        return codes


def _with_added_points(
    jobs: Sequence[Job], records: list[_Record], new: Container[str]
) -> list[_Record]:
    """Add empty records for `new` jobs, if the stored records are those of all the other jobs."""
    left, found = deque(records), []
    for job in jobs:
        if left and not _difference(job, left[0]):
            found.append(left.popleft())
        elif job.id in new:
            found.append(_record(JobState(job), []))
    return records if left or len(found) < len(jobs) else found


def _difference(job: Job, record: _Record) -> str | None:
    """Say how a stored request differs from this job's, or give None if it does not."""
    asked, stored = _request(job), dict(record["request"])
    if corrected(job, record["corrections"]):  # that may have changed a model's hash too
        for request in (asked, stored):
            request["point"] = re.sub(r"demography=\S+", "demography", request["point"])
    differing = (name for name in asked if stored[name] != asked[name])
    return next((f"its {name} is {stored[name]}, not {asked[name]}" for name in differing), None)


def _why_stale(job: Job, record: _Record) -> str | None:
    """Say why a stored tally can no longer be used for this job, or give None if it can."""
    if subject := corrected(job, record["corrections"]):
        return f"a correction to {subject}"
    if name := modules.changed(record.get("modules", {})):
        return f"a change to your module {name}"
    is_alike = record.get("surroundings") in (None, _surroundings(job))  # version 3 has none
    if record.get("user_code") != job.user_code or not is_alike:
        return "a change to the code of your statistic or simulator"
    if job.keeps_values and record["sums"] and "kept" not in record:
        return "it was set against an engine or data"
    return None


def _surroundings(job: Job) -> str:
    return " ".join(each.surroundings for each in job.functions if each.surroundings)


def _predates_modules(job: Job, record: _Record) -> bool:
    """Whether a tally is to be resumed that has no record of the user's modules behind it."""
    is_lacking = record["chunks_done"] and _surroundings(job) and "surroundings" not in record
    return bool(is_lacking) and not _why_stale(job, record)


def _from_version_1(record: _Record) -> _Record:
    """Version 1 came before any correction, and did not say what drew a tally."""
    return record | {"corrections": 0, "drawn_by": [UNRECORDED] if record["chunks_done"] else []}


def _state(job: Job, record: _Record) -> JobState:
    return JobState(
        dataclasses.replace(job, layout=Layout(**record["layout"])),
        record["chunks_done"],
        _tally(record),
        record["precise"],
        job.loaded_modules() if _predates_modules(job, record) else dict(record.get("modules", {})),
        record.get("drawn", 0),
    )


def _tally(record: _Record) -> Tally:
    sums = {(i, j): Fraction(value) for i, j, value in record["sums"]}
    at_most = _tally(record["at_most"]) if "at_most" in record else None
    kept, faults = tuple(record.get("kept", ())), Counter[str](record.get("faults", {}))
    found = Tally(sums, record["largest"], record.get("unresolved", 0), at_most, kept, faults)
    histogram = Histogram.from_record(record["histogram"]) if "histogram" in record else None
    moves = MoveCounts.from_record(record["moves"]) if "moves" in record else None
    return dataclasses.replace(found, histogram=histogram, moves=moves)


def _tally_record(tally: Tally) -> _Record:
    sums = [[i, j, str(value)] for (i, j), value in tally.sums.items()]
    record: _Record = {"sums": sums, "largest": tally.largest}
    if tally.at_most is not None:
        record |= {"unresolved": tally.unresolved, "at_most": _tally_record(tally.at_most)}
    optional: _Record = {"kept": tally.kept, "faults": tally.faults}
    optional["histogram"] = tally.histogram and vars(tally.histogram)
    optional["moves"] = tally.moves and tally.moves.record
    return record | {key: value for key, value in optional.items() if value}


def _request(job: Job) -> _Record:
    return {
        "point": job.id,
        "seed": job.seed,
        "precision": job.precision,
        "replicates": job.replicates_asked,
    }


def _record(state: JobState, drawn_by: list[Code]) -> _Record:
    record = {
        "request": _request(state.job),
        "layout": {key: x for key, x in state.job.layout._asdict().items() if x},
        "chunks_done": state.chunks_done,
        **_tally_record(state.tally),
        "precise": state.precise,
        "drawn_by": drawn_by,
        "corrections": len(CORRECTIONS),
    }
    optional = {
        "user_code": state.job.user_code,
        "surroundings": _surroundings(state.job),
        "modules": state.modules,
        "drawn": state.drawn,
        "second_look": state.job.is_second_look,
    }
    return record | {key: value for key, value in optional.items() if value}


def _digest(jobs: object) -> str:
    return hashlib.sha256(json.dumps(jobs, sort_keys=True).encode()).hexdigest()
