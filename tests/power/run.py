"""Run the ci suite against planted faults, then without any, and print Markdown tables.

    python -m tests.power [values] [simulators] [null]

The exit status is 1 if a fault slips through, or if p-values are too small when nothing is wrong.
"""

import functools
import tempfile
from pathlib import Path

import loky
import numpy as np
from scipy import stats

import simcheck
from simcheck import suite
from simcheck.expectations import Expectations
from simcheck.quantities import QUANTITIES
from simcheck.run import jobs
from simcheck.run.runner import Runner
from simcheck.stats.verdicts import ALPHA, holm
from tests.power import wrong_simulators, wrong_values

CI = suite.load("ci")
DOCUMENT = {"seed": CI.seed, **CI.document}
FACTORS = (1.02, 0.98, 1.01, 0.99)
NULL_SEEDS = {"native": 2000, "msprime": 60}
NULL_SHRINK = {"native": 500, "msprime": 20}


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title, *columns):
    print(f"\n## {title}\n")
    line(*columns)
    line(*["---"] * len(columns))


def values():
    """The suite is simulated once. A checkpoint lets every wrong recursion meet the same draws."""
    with tempfile.TemporaryDirectory() as folder:
        how = {"checkpoint": Path(folder) / "run.json", "workers": loky.cpu_count()}

        def caught(recursions):
            report = simcheck.validate(DOCUMENT, recursions=recursions, **how)
            return [check for check in report.checks if check.verdict == "disagree"]

        found = [not caught(None)]
        table("Exact values scaled: checks that disagree", "quantity", *(f"× {f}" for f in FACTORS))
        for quantity in QUANTITIES:
            counts = [len(caught(wrong_values.scaled(quantity, factor))) for factor in FACTORS]
            line(quantity, *(count or "MISSED" for count in counts))
            found += counts
        table("Published errors", "fault", "checks that disagree")
        for name, recursions in wrong_values.PUBLISHED.items():
            found.append(len(caught(recursions)))
            line(name, found[-1] or "MISSED")
    return all(found)


def p_values(engine, seed, shrink=1):
    """Each check of one engine, with its p-value, in this process."""
    runner = Runner(workers=1, max_hours=9, progress=False)
    for block, expected in _expected(engine):
        for point, value in zip(block.points, expected, strict=True):
            replicates = max(block.replicates // shrink, 640 if block.method != "count" else 1)
            job = jobs.plan(
                point, engine=engine, method=block.method, replicates=replicates, seed=seed
            )
            yield job.id, runner.run([job])[0].evidence.p_value(value)


@functools.cache
def _expected(engine):
    blocks = [block for block in CI.blocks if jobs.read_engine(block.engine) == engine]
    return [(block, Expectations(None).of(block)) for block in blocks]


def first_catch(fault):
    """The first check that disagrees whatever the others do: at the strictest of Holm's levels."""
    strictest = ALPHA / sum(len(block.points) for block in CI.blocks)
    with wrong_simulators.FAULTS[fault]:
        return next((name for name, p in p_values(fault[1], CI.seed) if p <= strictest), None)


def simulators():
    table("Wrong simulators", "fault", "engine", "first caught by")
    found = []
    faults = list(wrong_simulators.FAULTS)
    for fault, catch in zip(
        faults, loky.get_reusable_executor().map(first_catch, faults), strict=True
    ):
        line(*fault, catch.split(" engine=")[0] if catch else "MISSED")
        found.append(catch)
    return all(found)


def null_run(engine, seed):
    return [p for _, p in p_values(engine, seed, NULL_SHRINK[engine])]


def null():
    """Many seeds at fewer replicates, where approximate tests are at their worst."""
    levels = (0.05, 0.01, 0.001, 0.0001)
    table(
        "Nothing wrong",
        *("engine", "seeds", "p-values", *(f"≤ {level:g}" for level in levels), "false alarms"),
    )
    sound = []
    for engine, seeds in NULL_SEEDS.items():
        runs = list(
            loky.get_reusable_executor().map(null_run, [engine] * seeds, range(1, seeds + 1))
        )
        small = [int(np.sum(np.array(runs) <= level)) for level in levels]
        alarms = sum(min(holm(run)) <= ALPHA for run in runs)
        line(engine, seeds, np.size(runs), *(f"{k / np.size(runs):.3%}" for k in small), alarms)
        tallies = [(k, np.size(runs), level) for k, level in zip(small, levels, strict=True)]
        for count, trials, rate in [*tallies, (alarms, seeds, ALPHA)]:
            sound.append(stats.binomtest(count, trials, rate, "greater").pvalue > 1e-4)
    return all(sound)


def main(names):
    parts = {part.__name__: part for part in (values, simulators, null)}
    passed = [parts[name]() for name in names or parts]
    return 0 if all(passed) else 1
