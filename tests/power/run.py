"""Run the ci suite against planted faults, then without any, and print Markdown tables.

    python -m tests.power [values] [simulators] [measures] [null] [figures] [foreign]
        [models] [moves] [calibration]

The exit status is 1 if a fault slips through, if p-values are too small when nothing is wrong, or
if a check has less power than it states.
"""

import functools
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import loky
import numpy as np
from scipy import stats

from simcheck.engines.native.questions import MEASURES
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.run import jobs
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from simcheck.run.state import JobState
from simcheck.stats.looks import BEYOND_DOUBT, Claim, Look
from simcheck.stats.tally import Tally
from simcheck.stats.verdicts import ALPHA, POWER, SECOND_LOOK
from simcheck.validation import suite
from simcheck.validation.expectations import Expectations
from tests.power import (
    calibration,
    foreign,
    models,
    would_catch,
    wrong_measures,
    wrong_moves,
    wrong_simulators,
    wrong_values,
)

CI = suite.load("ci")
STRICTEST = ALPHA / sum(len(block.points) for block in CI.blocks)
CI = replace(CI, blocks=[block for block in CI.blocks if not block.quantity.recursion])
"""The checks of values. Those of moves have a part of their own."""
"""The first of Holm's levels: a check below it disagrees whatever the others do."""
FACTORS = (1.02, 0.98, 1.01, 0.99)
ROUGH_FACTORS = (1.25, 0.75)
"""For the quantities that only msprime can estimate."""
NULL_SEEDS = {"native": 1000, "msprime": 20}
NULL_SHRINK = {"native": 500, "msprime": 20}
POWER_SEEDS = 400
REAL_SECOND_LOOKS = 100


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title, *columns):
    print(f"\n## {title}\n")
    line(*columns)
    line(*["---"] * len(columns))


def values():
    """The suite is simulated once, so that every wrong recursion meets the same draws."""
    planned = [
        (block, _job(block, point, CI.seed), value)
        for block in CI.blocks
        for point, value in zip(block.points, _right_values(block), strict=True)
    ]
    runner = Runner(Settings(loky.cpu_count()))
    evidence = [state.evidence for state in runner.run([job for _, job, _ in planned])]
    right = [value for _, _, value in planned]
    again = functools.cache(lambda i: runner.run([planned[i][1].second_look()])[0].evidence)

    def second_p_value(i, value):
        return Look(Claim(value), again(i)).p_values[0]

    def disagreeing(wrong):
        """How many checks disagree at once, if `wrong` replaces each value from a recursion.

        Only if none does are second looks taken, until one disagrees.
        """
        expected = [
            value if block.expected is not None else wrong(job.point, value)
            for block, job, value in planned
        ]
        if expected == right:
            return "-"
        looks = [Look(Claim(value), each) for each, value in zip(evidence, expected, strict=True)]
        if at_once := sum(look.p_values[0] <= BEYOND_DOUBT for look in looks):
            return at_once
        for i in sorted(range(len(looks)), key=lambda i: looks[i].suspicion):
            is_wrong = expected[i] != right[i] and looks[i].wants_another
            if is_wrong and second_p_value(i, expected[i]) <= STRICTEST:
                return "at a second look"
        return "MISSED"

    found = []
    for factors, on_native in ((FACTORS, True), (ROUGH_FACTORS, False)):
        table("Exact values scaled: checks that disagree", "quantity", *(f"× {f}" for f in factors))
        for name in QUANTITIES:
            if (name in MEASURES) == on_native:
                counts = [disagreeing(wrong_values.scaled(name, factor)) for factor in factors]
                line(name, *counts)
                found += counts
    table("Published errors", "fault", "checks that disagree")
    for name, wrong in wrong_values.PUBLISHED.items():
        found.append(disagreeing(wrong))
        line(name, found[-1])
    looks = [
        would_catch.looked(Claim(value, margin=block.margin), each, functools.partial(again, i))
        for i, (each, (block, _, value)) in enumerate(zip(evidence, planned, strict=True))
    ]
    return "MISSED" not in found and set(calibration.verdicts(looks)) == {"agree"}


def _job(block, point, seed, shrink=1):
    replicates = max(block.replicates // shrink, 640 if block.method != "count" else 1)
    return jobs.plan(
        point, engine=block.engine, method=block.method, replicates=replicates, seed=seed
    )


_SOLVED = {}


def _right_values(block):
    if block.place not in _SOLVED:
        _SOLVED[block.place] = Expectations(None).of(block)
    return _SOLVED[block.place]


def _checks(engine, seed, shrink=1, first=None):
    """Each check of one engine as its job and its expected value, with those of `first` first."""
    blocks = [block for block in CI.blocks if (block.engine or "msprime") == engine]
    for block in sorted(blocks, key=lambda block: block.points[0].name != first):
        for point, value in zip(block.points, _right_values(block), strict=True):
            yield _job(block, point, seed, shrink), value


def _looked(state, expected):
    """The looks at a finished job, of which a second is run in this process if it is called for."""
    again = [state.job.second_look()]
    return would_catch.looked(
        Claim(expected), state.evidence, lambda: Runner(Settings()).run(again)[0].evidence
    )


def first_disagreement(engine, likeliest):
    for job, expected in _checks(engine, CI.seed, first=likeliest):
        [state] = Runner(Settings()).run([job])
        if _looked(state, expected).last.p_values[0] <= STRICTEST:
            return str(job.point)
    return ""


def catch_simulator(fault):
    patch, likeliest = wrong_simulators.FAULTS[fault]
    with patch:
        return first_disagreement(fault[1], likeliest)


def catch_check(fault):
    """In a fresh process, which finds the faulty copy of the package first."""
    edit = wrong_measures.FAULTS[fault]
    code = f"from tests.power import run; print(run.first_disagreement{fault[1], edit.likeliest})"
    with tempfile.TemporaryDirectory() as folder:
        edit.plant(Path(folder))
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
        line = [sys.executable, "-c", code]
        return subprocess.check_output(line, cwd=folder, env=environment, text=True).strip()


def _caught(title, catch, faults):
    table(title, "fault", "engine", "caught by")
    found = []
    for fault, check in zip(faults, loky.get_reusable_executor().map(catch, faults), strict=True):
        line(*fault, check or "MISSED")
        found.append(check)
    return all(found)


def simulators():
    return _caught("Wrong simulators", catch_simulator, list(wrong_simulators.FAULTS))


def measures():
    return _caught("Wrong measures", catch_check, list(wrong_measures.FAULTS))


def null_run(engine, seed):
    """Run one engine's checks with nothing wrong, and take the second looks that they call for."""
    planned, expected = zip(*_checks(engine, seed, NULL_SHRINK[engine]), strict=True)
    checks = list(zip(Runner(Settings()).run(planned), expected, strict=True))
    looks = [_looked(*check) for check in checks]
    p_values, seconds = [x.first.p_values[0] for x in looks], sum(bool(x.second) for x in looks)
    return NullRun(checks, p_values, seconds, "disagree" in calibration.verdicts(looks))


class NullRun(NamedTuple):
    checks: list[tuple[JobState, float]]
    p_values: list[float]
    second_looks: int
    is_alarm: bool


@functools.cache
def null_runs(engine):
    seeds = range(1, NULL_SEEDS[engine] + 1)
    return list(loky.get_reusable_executor().map(null_run, [engine] * len(seeds), seeds))


def null():
    """Many seeds at fewer replicates, where approximate tests are at their worst."""
    levels = (0.05, 0.01, 0.001, 0.0001)
    table(
        "Nothing wrong",
        *("engine", "seeds", "p-values", *(f"≤ {level:g}" for level in levels)),
        *("second looks", "false alarms"),
    )
    sound = []
    for engine, seeds in NULL_SEEDS.items():
        runs = [run.p_values for run in null_runs(engine)]
        small = [int(np.sum(np.array(runs) <= level)) for level in levels]
        alarms = sum(run.is_alarm for run in null_runs(engine))
        again = sum(run.second_looks for run in null_runs(engine))
        shares = [f"{k / np.size(runs):.3%}" for k in (*small, again)]
        line(engine, seeds, np.size(runs), *shares, alarms)
        tallies = [(k, np.size(runs), level) for k, level in zip(small, levels, strict=True)]
        for count, trials, rate in [*tallies, (alarms, seeds, ALPHA)]:
            sound.append(stats.binomtest(count, trials, rate, "greater").pvalue > 1e-4)
    return all(sound)


def with_second_looks(states):
    """Pair each run's evidence with a function for its second look.

    To save time, that pools earlier runs. Particles cannot be pooled, since more of them make
    larger batches, so their runs share a few real second looks.
    """

    @functools.cache
    def real(i):
        return Runner(Settings()).run([states[i].job.second_look()])[0].evidence

    def pooled(i):
        if states[i].job.method.batched:
            return real(i % REAL_SECOND_LOOKS)
        job, tallies = states[i].job, [states[i - 2 - k].tally for k in range(SECOND_LOOK)]
        replicates, units = (SECOND_LOOK * each for each in job.layout[:2])
        layout = job.layout._replace(replicates=replicates, units=units)
        return JobState(replace(job, layout=layout), tally=sum(tallies, Tally())).evidence

    return [(state.evidence, functools.partial(pooled, i)) for i, state in enumerate(states)]


def figures():
    """Each check, in each direction, against a value that is wrong by its "would catch" figure."""
    table("Errors of the stated size", "engine", "checks", "caught", "least", "least for")
    sound = []
    for engine in NULL_SEEDS:
        found = []
        for repeats in zip(*(x.checks for x in null_runs(engine)[:POWER_SEEDS]), strict=True):
            states, truth = [state for state, _ in repeats], repeats[0][1]
            job = states[0].job
            ceiling = math.inf if job.point.quantity.kind == "mean" else 1
            runs = with_second_looks(states)
            found += [
                (*each, job.id) for each in would_catch.catches(runs, truth, STRICTEST, ceiling)
            ]
        caught, tried, names = zip(*found, strict=True)
        least = np.argmin(np.divide(caught, tried))
        shares = (f"{sum(caught) / sum(tried):.1%}", f"{caught[least]} of {tried[least]}")
        line(engine, len(set(names)), *shares, names[least])
        sound += [
            stats.binomtest(count, trials, POWER, "less").pvalue > 0.01 / len(found)
            for count, trials, _ in found
        ]
    return all(sound)


def main(names):
    parts = {part.__name__: part for part in (values, simulators, measures, null, figures)}
    parts["foreign"] = lambda: foreign.run(table, line)
    parts["moves"] = lambda: wrong_moves.run(table, line)
    parts["models"] = lambda: models.run(table, line)
    parts["calibration"] = lambda: calibration.run(table, line)
    passed = [parts[name]() for name in names or parts]
    return 0 if all(passed) else 1
