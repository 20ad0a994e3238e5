"""Run jobs chunk by chunk, taking in the results in a fixed order."""

import math
import pickle
import tempfile
import time
from collections import deque
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

from simcheck.errors import CodeError, InputError
from simcheck.run import cost
from simcheck.run.checkpoint import Checkpoint
from simcheck.run.cluster import dask_pool
from simcheck.run.forecast import Forecast
from simcheck.run.jobs import Job, run_chunk
from simcheck.run.passes import Pass, into_passes
from simcheck.run.settings import Settings
from simcheck.run.state import JobState
from simcheck.run.workers import Pool, local_pool
from simcheck.stats.tally import Tally
from simcheck.support import calls, seeds
from simcheck.support.progress import hearing_remarks, progress_bar
from simcheck.support.versions import Code

_WORTH_KEEPING = 5.0
"""If a user's code fails after this many seconds, the work is saved even with no checkpoint."""
_SECONDS_TO_START_A_WORKER = 1.0
"""A run gets no more workers than it has work to repay."""

Outcome = tuple[Tally, dict[str, str]]
"""What a chunk gives for one job: its tally, and the digests of the user's modules that it used."""
Chunks = Iterator[tuple[Pass, list[tuple[JobState, Outcome]]]]


class Runner:
    """Takes jobs to their end: on workers or a cluster, with a checkpoint and a progress bar."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._checkpoint = None if settings.checkpoint is None else Checkpoint(settings.checkpoint)
        self._spare: Checkpoint | None = None
        """Where a run with no checkpoint keeps its work, for a supervisor to find after a crash."""
        self._worth_keeping_from = math.inf
        self.hours = 0.0
        """After a run: its forecast in core-hours, with any second looks, even if left undone."""

    def seed(self, given: object) -> int:
        """The seed that was given, or else the checkpoint's, or else a fresh one."""
        stored = self._checkpoint.seed if self._checkpoint else None
        return seeds.given_or_drawn(stored if given is None else given)

    @property
    def stored_points(self) -> list[str]:
        """The points of the run that the checkpoint holds; empty if there is no such run."""
        return self._checkpoint.points if self._checkpoint else []

    @property
    def other_code(self) -> list[Code]:
        """After a run: the other versions of the code, if any, that drew part of its results."""
        return self._checkpoint.other_code if self._checkpoint else []

    def run(
        self,
        jobs: Sequence[Job],
        *,
        forecast: bool = False,
        new: Container[str] = (),
        second_looks: Callable[[list[JobState]], Sequence[Job]] = lambda states: (),
    ) -> list[JobState]:
        """Finish every job. With `forecast`, say how long that should take.

        `second_looks` gives the further jobs that the finished ones call for. Their states follow
        the others, unless they would take the run past `max_hours`. Then none of them is run.
        `new` has the ids of the jobs that a checkpoint of this run may lack.
        """
        with self._kept(jobs, new) as states:
            cost.refuse_if_too_long(work := _work_left(states), self.settings.max_hours)
            self.hours = cost.hours(work)
            self._finish(states, forecast)
            if wanted := second_looks(states):
                stored = self._checkpoint
                more = stored.second_looks(wanted) if stored else list(map(JobState, wanted))
                self.hours += cost.hours(_work_left(more))
                if self.hours <= self.settings.max_hours:
                    states += more
                    self._finish(states, forecast)
            return states

    @contextmanager
    def _kept(self, jobs: Sequence[Job], new: Container[str]) -> Iterator[list[JobState]]:
        """Give the jobs' states, and see that their work outlasts a failure of a user's code."""
        if self._checkpoint is not None:
            with self._checkpoint.resumed(jobs, new) as states:
                yield states
            return
        states = list(map(JobState, jobs))
        self._worth_keeping_from = time.monotonic() + _WORTH_KEEPING
        spare = calls.folder / calls.SPARE_CHECKPOINT if calls.folder else None
        self._spare = Checkpoint(spare) if spare else None
        try:
            yield states
        except CodeError as error:
            if self._is_worth_keeping(states):
                raise error.with_work_kept(_rescued(states)) from None
            raise
        finally:
            if spare:
                spare.unlink(missing_ok=True)

    def _is_worth_keeping(self, states: list[JobState]) -> bool:
        is_long = time.monotonic() > self._worth_keeping_from
        return is_long and any(state.chunks_done for state in states)

    def _finish(self, states: list[JobState], shows_forecast: bool) -> None:
        passes = into_passes(states)
        seconds = sum(each.seconds_left for each in passes)
        is_watched = any(state.job.functions for state in states)
        with self._pool(seconds, sum(each.chunks_left for each in passes), is_watched) as pool:
            if pool.is_elsewhere:  # so that code which cannot be sent says so, and says it here
                pickle.dumps([state.job for state in states if state.job.user_code])
            self._save(states)
            forecast = Forecast(passes, seconds, pool.cores(), shows_forecast)
            with (
                progress_bar(seconds, self.settings.progress) as advance,
                hearing_remarks(lambda words: advance(words, 0)),
            ):
                for shared, tallies in self._saving_on_failure(states, _in_order(passes, pool)):
                    before, chunks = shared.seconds_left, shared.chunks_left
                    for state, (tally, modules) in tallies:
                        state.note_modules(modules)
                        state.add(tally)
                    advance(str(tallies[0][0].job.point), before - shared.seconds_left)
                    forecast.after_chunk(before / chunks)
                    self._save(states)
        self._save(states, now=True)

    def _saving_on_failure(self, states: list[JobState], chunks: Chunks) -> Chunks:
        """Pass on `chunks`, and save the checkpoint if one fails or is interrupted.

        That is safe, since a chunk changes no state until it has finished.
        """
        try:
            yield from chunks
        except (Exception, KeyboardInterrupt):
            self._save(states, now=True)
            raise

    def _save(self, states: list[JobState], *, now: bool = False) -> None:
        if self._checkpoint:
            self._checkpoint.save(states, now=now)
        elif self._spare and self._is_worth_keeping(states):
            with suppress(InputError):  # nobody asked for it, so it is no reason to stop
                self._spare.save(states)

    def _pool(self, seconds: float, chunks: int, is_watched: bool) -> AbstractContextManager[Pool]:
        settings = self.settings
        if settings.scheduler is not None or settings.client is not None:
            return dask_pool(settings.scheduler, settings.client)
        repaid = min(int(seconds / _SECONDS_TO_START_A_WORKER), chunks)
        return local_pool(min(settings.workers, max(1, repaid)), is_watched)


def _work_left(states: Sequence[JobState]) -> list[cost.Work]:
    return [work for each in into_passes(states) for work in each.work_left()]


def _rescued(states: Sequence[JobState]) -> Path:
    """Keep the work of a run that had no checkpoint, and give its path."""
    path = Path(tempfile.mkdtemp(prefix="simcheck-")) / "checkpoint.json"
    checkpoint = Checkpoint(path)
    with checkpoint.resumed([]):
        checkpoint.save(states, now=True)
    return path


def _outcomes(jobs: Sequence[Job], index: int) -> list[Outcome]:
    """Run a chunk, and look at the user's modules in the process that ran it."""
    tallies = run_chunk(jobs, index)
    alike = {tuple(job.functions): job for job in jobs}  # an array has a job for each element
    loaded = {functions: job.loaded_modules() for functions, job in alike.items()}
    return [(x, loaded[tuple(job.functions)]) for job, x in zip(jobs, tallies, strict=True)]


def _in_order(passes: Sequence[Pass], pool: Pool) -> Chunks:
    """Run each chunk that some job still needs, and give the tallies in the order of the chunks.

    Only a bounded number of chunks is in flight at once.
    """
    flying: deque[tuple[Pass, list[JobState], Any]] = deque()

    def land() -> Chunks:
        shared, states, future = flying.popleft()
        # Any of them may have reached its precision meanwhile.
        if not all(state.finished for state in states):
            tallies = zip(states, future.result(), strict=True)
            yield shared, [(state, tally) for state, tally in tallies if not state.finished]

    for shared in passes:
        for index, states in shared.chunks():
            jobs = [state.job for state in states]
            flying.append((shared, states, pool.submit(_outcomes, jobs, index)))
            while len(flying) >= pool.capacity():
                yield from land()
    while flying:
        yield from land()
