"""Jobs that meet the same ARGs share one pass over them. That changes no job's result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from simcheck.run.cost import Work
from simcheck.run.state import JobState


@dataclass(frozen=True)
class Pass:
    """A group of jobs that are measured on the same ARGs, so that each ARG is drawn only once."""

    states: list[JobState]

    @property
    def chunks_left(self) -> int:
        return max((each.chunks_left for each in self.states if not each.finished), default=0)

    def work_left(self) -> list[Work]:
        """The work that each job has left.

        Shared work is charged to the job with the most to go.
        """
        left: list[Work] = []
        paid_for = set()
        for work in sorted(map(_work_left, self.states), key=lambda work: -work.replicates):
            measure, cost = (work.task.measure.name, work.task.question.gametes), work.cost
            saved = cost.draw_seconds if left else 0.0
            saved += cost.measure_seconds if measure in paid_for else 0.0
            paid_for.add(measure)
            left.append(work._replace(cost=cost._replace(seconds=cost.seconds - saved)))
        return left

    @property
    def seconds_left(self) -> float:
        return sum(work.seconds for work in self.work_left())

    def chunks(self) -> Iterator[tuple[int, list[JobState]]]:
        """Each chunk with the jobs that need it, as far as is known when it is asked for."""
        resumed_at = [(state, state.chunks_done) for state in self.states]
        for index in range(min(at for _, at in resumed_at), self.states[0].job.layout.chunks):
            unfinished = [(state, at) for state, at in resumed_at if not state.finished]
            if not unfinished:
                return
            if needing := [state for state, at in unfinished if at <= index]:
                yield index, needing


def into_passes(states: Sequence[JobState]) -> list[Pass]:
    """Group the jobs that meet the same ARGs. The passes are in the order of their first jobs."""
    groups: dict[tuple[object, ...], list[JobState]] = {}
    for state in states:
        job = state.job
        key = (job.point.scenario, job.sampler, job.method, job.seed, job.layout, job.timeout)
        groups.setdefault((*key, job.sampler.told(job.task)), []).append(state)
    return [Pass(group) for group in groups.values()]


def _work_left(state: JobState) -> Work:
    return state.job.work._replace(replicates=state.draws_left)
