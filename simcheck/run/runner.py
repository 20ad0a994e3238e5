"""Run jobs chunk by chunk, adding up the results in a fixed order."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

from simcheck import values
from simcheck.run import cost
from simcheck.run.jobs import Job, chunks
from simcheck.run.progress import progress_bar
from simcheck.run.workers import Pool, local_pool

MAX_WORKERS = 1024


def run(jobs: Sequence[Job], *, workers: int, max_hours: float, progress: bool) -> list[int]:
    """The successes of each job. They do not depend on `workers`."""
    workers = values.Whole(1, MAX_WORKERS)("workers", workers)
    work = [(job.point.scenario, job.replicates, job.seconds_each) for job in jobs]
    cost.refuse_if_too_long(work, values.POSITIVE("max-hours", max_hours))
    seconds = sum(replicates * each for _, replicates, each in work)
    successes = [0] * len(jobs)
    # Starting a worker takes about a second, which a small run would not win back.
    workers = min(workers, max(1, int(seconds)))
    with local_pool(workers) as pool, progress_bar(seconds, progress) as advance:
        for number, size, result in _in_order(jobs, pool):
            successes[number] += result
            advance(str(jobs[number].point), size * jobs[number].seconds_each)
    return successes


def _in_order(jobs: Sequence[Job], pool: Pool) -> Iterator[tuple[int, int, int]]:
    """Each chunk's job number, size and result, with a bounded number of chunks in flight."""
    flying: deque[tuple[int, int, Any]] = deque()

    def land() -> tuple[int, int, int]:
        number, size, future = flying.popleft()
        return number, size, future.result()

    for number, job in enumerate(jobs):
        for index, size in chunks(job.replicates, job.chunk_size):
            flying.append((number, size, pool.submit(job.run_chunk, index, size)))
            while len(flying) >= pool.capacity():
                yield land()
    while flying:
        yield land()
