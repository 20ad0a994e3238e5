"""Jobs that share a pass get what each would get alone."""

import dataclasses

import pytest

from simcheck.engines.msprime import little
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.run import jobs, runner
from simcheck.run.passes import into_passes
from simcheck.run.state import JobState

GENOME = {"n": 5, "theta": 20, "rho": 20, "loci": "continuous"}
NAMES = ["span-support", "event-share", "hudson-kaplan", "ancestral-events"]


def planned(names=NAMES, given=GENOME, engine=None, **how):
    how = {"engine": engine, "method": "count", "replicates": 40, "seed": 1} | how
    found = [jobs.plan(point, **how) for name in names for point in points(QUANTITIES[name], given)]
    return [dataclasses.replace(job, layout=job.layout._replace(chunk_size=8)) for job in found]


def run(wanted, **options):
    return runner.Runner(runner.Settings(**options)).run(wanted)


@pytest.mark.parametrize(
    "wanted",
    [
        lambda: planned(),
        lambda: planned(["event-share", "hudson-kaplan"], {"n": 5, "theta": 9, "rho": 1}),
        lambda: planned(["level"], {"n": 5, "rho": 1}, "native"),
    ],
    ids=["genome", "two loci", "native"],
)
def test_results_are_those_of_each_job_alone(wanted):
    assert run(wanted()) == [state for job in wanted() for state in run([job])]


def test_each_job_stops_at_its_own_precision():
    wanted = planned(
        ["span-support", "ancestral-events", "hudson-kaplan"], precision=0.07, replicates=80
    )
    together = run(wanted)
    assert len({state.chunks_done for state in together}) > 1
    assert together == [state for job in wanted for state in run([job])]


def test_a_sampler_takes_tasks_with_and_without_code_of_its_own_together():
    given = GENOME | {"model": "smc-prime"}
    wanted = planned(["minimum-events", "span-support", "site-conflict"], given, "native")
    assert jobs.run_chunk(wanted, 1) == [jobs.run_chunk([job], 1)[0] for job in wanted]


def test_each_kind_of_arg_is_drawn_once(monkeypatch):
    wanted, drawn, little_args = planned(replicates=8), [], little.little_args
    monkeypatch.setattr(little, "little_args", lambda *a: drawn.append(a[2]) or little_args(*a))
    run(wanted)
    assert drawn == [False, True]  # whether in full


def test_jobs_that_had_come_to_different_chunks_go_on_together():
    wanted = planned(["span-support", "hudson-kaplan", "ancestral-events"])
    states = [JobState(job) for job in wanted]
    for state, done in zip(states, (5, 0, 2), strict=True):
        for index in range(done):
            state.add(*jobs.run_chunk([state.job], index))
    runner.Runner(runner.Settings(max_hours=1))._finish(states, False)
    assert states == run(wanted)


def test_the_draw_is_paid_for_once_and_so_is_the_walk_of_one_quantity():
    wanted = planned(["event-share"])
    [shared] = into_passes([JobState(job) for job in wanted])
    alone, cost = sum(job.work.seconds for job in wanted), wanted[0].cost
    assert min(cost.draw_seconds, cost.measure_seconds) > 0
    saved = 2 * 40 * (cost.draw_seconds + cost.measure_seconds)
    assert shared.seconds_left == pytest.approx(alone - saved)
