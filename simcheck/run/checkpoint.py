"""Keep a run's progress in a file, so that it can go on after being killed.

The file is JSON: `format`, `schema_version`, `jobs` and the `sha256` of `jobs`. Each job has its
`request`, which a resumed run must repeat, and its `layout`, which a resumed run adopts.
"""

import dataclasses
import hashlib
import json
import os
import time
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from simcheck import files
from simcheck.errors import InputError, quoted
from simcheck.run.jobs import Job, Layout
from simcheck.run.state import JobState
from simcheck.stats.tally import Tally

FORMAT = "arg-simcheck checkpoint"
SCHEMA_VERSION = 1
_SECONDS_BETWEEN_SAVES = 1.0
_MAX_BYTES = 10**9


class Checkpoint:
    """The checkpoint at `path`, which need not exist yet. A damaged one is refused here."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._stored = self._read() if os.path.lexists(path) else None
        self._next_save = 0.0

    @property
    def seed(self) -> int | None:
        """The seed of the stored run, for a command that names none."""
        return self._stored[0]["request"]["seed"] if self._stored else None

    def resume(self, jobs: Sequence[Job]) -> list[JobState]:
        """Where each job had come to."""
        if self._stored is None:
            files.prepare_folder(self._path.parent)
            return [JobState(job) for job in jobs]
        if len(jobs) != len(self._stored):
            raise self._refusal(f"is of another run: {len(self._stored)} points, not {len(jobs)}")
        return [self._state(job, stored) for job, stored in zip(jobs, self._stored, strict=True)]

    def save(self, states: Sequence[JobState], *, now: bool = False) -> None:
        """Write the file, unless it was written a moment ago."""
        started = time.monotonic()
        if now or started >= self._next_save:
            jobs = [_record(state) for state in states]
            document = {"format": FORMAT, "schema_version": SCHEMA_VERSION, "sha256": _digest(jobs)}
            files.write_texts({self._path: json.dumps(document | {"jobs": jobs}) + "\n"})
            took = time.monotonic() - started
            self._next_save = started + max(_SECONDS_BETWEEN_SAVES, 20 * took)

    def _refusal(self, cause: str) -> InputError:
        return InputError(
            f"checkpoint {self._path} {cause}. It is unchanged; name another path to start anew"
        )

    def _read(self) -> list[dict[str, Any]]:
        try:
            with self._path.open("rb") as file:
                document = json.loads(file.read(_MAX_BYTES))
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}") from None
        except (ValueError, RecursionError):
            raise self._refusal("is damaged, or is not a checkpoint") from None
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise self._refusal("is damaged, or is not a checkpoint")
        if document.get("schema_version") != SCHEMA_VERSION:
            version = quoted(document.get("schema_version"))
            raise self._refusal(f"has schema_version {version}, which needs a newer release")
        if document.get("sha256") != _digest(document.get("jobs")):
            raise self._refusal("is damaged: its checksum does not match")
        return document["jobs"]

    def _state(self, job: Job, stored: dict[str, Any]) -> JobState:
        for name, asked in _request(job).items():
            if stored["request"][name] != asked:
                raise self._refusal(
                    f"is of another run: its {name} is {stored['request'][name]}, not {asked}"
                )
        sums = {(i, j): Fraction(value) for i, j, value in stored["sums"]}
        return JobState(
            dataclasses.replace(job, layout=Layout(**stored["layout"])),
            stored["chunks_done"],
            Tally(sums, stored["largest"]),
            stored["precise"],
        )


def _request(job: Job) -> dict[str, Any]:
    return {
        "point": job.id,
        "seed": job.seed,
        "precision": job.precision,
        "replicates": job.replicates_asked,
    }


def _record(state: JobState) -> dict[str, Any]:
    return {
        "request": _request(state.job),
        "layout": state.job.layout._asdict(),
        "chunks_done": state.chunks_done,
        "sums": [[i, j, str(value)] for (i, j), value in state.tally.sums.items()],
        "largest": state.tally.largest,
        "precise": state.precise,
    }


def _digest(jobs: object) -> str:
    return hashlib.sha256(json.dumps(jobs, sort_keys=True).encode()).hexdigest()
