"""Run jobs chunk by chunk, taking in the results in a fixed order."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

from simcheck.errors import InputError
from simcheck.run import cost
from simcheck.run.checkpoint import Checkpoint
from simcheck.run.cluster import dask_pool
from simcheck.run.forecast import Forecast
from simcheck.run.jobs import Job, run_chunk
from simcheck.run.state import JobState
from simcheck.run.workers import Pool, local_pool
from simcheck.stats.tally import Tally
from simcheck.support import seeds, values
from simcheck.support.progress import progress_bar
from simcheck.support.versions import Code

MAX_WORKERS = 1024

Chunks = Iterator[tuple[JobState, Tally]]


class Runner:
    """Where and how a run is carried out. None of it changes the result."""

    def __init__(
        self,
        *,
        workers: int,
        scheduler: str | None = None,
        client: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
        max_hours: float,
        progress: bool,
    ) -> None:
        if scheduler is not None and client is not None:
            raise InputError("give a scheduler or a client, not both")
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise InputError("scheduler must be an address, such as tcp://127.0.0.1:8786")
        self._workers = values.Whole(1, MAX_WORKERS)("workers", workers)
        self._scheduler = scheduler
        self._client = client
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint)
        self.max_hours = values.POSITIVE("max-hours", max_hours)
        self._progress = progress

    def seed(self, given: object) -> int:
        """The seed that was given, or else the checkpoint's, or else a fresh one."""
        stored = self._checkpoint.seed if self._checkpoint else None
        return seeds.given_or_drawn(stored if given is None else given)

    @property
    def other_code(self) -> list[Code]:
        """After a run, any code but ours that drew part of its results."""
        return self._checkpoint.other_code if self._checkpoint else []

    def run(self, jobs: Sequence[Job], *, forecast: bool = False) -> list[JobState]:
        """Finish every job. With `forecast`, say how long that should take."""
        if self._checkpoint is None:
            return self._finish([JobState(job) for job in jobs], forecast)
        with self._checkpoint.resumed(jobs) as states:
            return self._finish(states, forecast)

    def _finish(self, states: list[JobState], shows_forecast: bool) -> list[JobState]:
        left = [_work_left(state) for state in states]
        cost.refuse_if_too_long(left, self.max_hours)
        seconds = sum(work.seconds for work in left)
        with self._pool(seconds) as pool:
            self._save(states)
            forecast = Forecast(states, seconds, pool.cores(), shows_forecast)
            with progress_bar(seconds, self._progress) as advance:
                for state, tally in self._saving_on_failure(states, _in_order(states, pool)):
                    before = _work_left(state).seconds
                    state.add(tally)
                    advance(str(state.job.point), before - _work_left(state).seconds)
                    forecast.after_chunk(state)
                    self._save(states)
        self._save(states, now=True)
        return states

    def _saving_on_failure(self, states: list[JobState], chunks: Chunks) -> Chunks:
        """A chunk that fails, or is interrupted, leaves the states whole, so they can be kept."""
        try:
            yield from chunks
        except (Exception, KeyboardInterrupt):
            self._save(states, now=True)
            raise

    def _save(self, states: list[JobState], *, now: bool = False) -> None:
        if self._checkpoint:
            self._checkpoint.save(states, now=now)

    def _pool(self, seconds: float) -> AbstractContextManager[Pool]:
        if self._scheduler is not None or self._client is not None:
            return dask_pool(self._scheduler, self._client)
        # Starting a worker takes about a second, which a small run would not win back.
        return local_pool(min(self._workers, max(1, int(seconds))))


def _work_left(state: JobState) -> cost.Work:
    left = 0 if state.finished else state.job.layout.replicates - state.replicates
    return state.job.work._replace(replicates=left)


def _in_order(states: Sequence[JobState], pool: Pool) -> Chunks:
    """Each chunk that a job still needs, with a bounded number of chunks in flight."""
    flying: deque[tuple[JobState, Any]] = deque()

    def land() -> Chunks:
        state, future = flying.popleft()
        if not state.finished:  # it may have reached its precision meanwhile
            yield state, future.result()

    for state in states:
        for index in range(state.chunks_done, state.job.layout.chunks):
            if state.finished:
                break
            flying.append((state, pool.submit(run_chunk, state.job, index)))
            while len(flying) >= pool.capacity():
                yield from land()
    while flying:
        yield from land()
