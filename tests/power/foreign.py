"""The suite `coalescent` against other people's simulators, and verdicts on heavy tails."""

import shutil
import sys
import time
from pathlib import Path

import loky
import numpy as np
from scipy import stats

import simcheck
from simcheck.stats.free_means import FreeMean
from simcheck.stats.tally import Tally
from simcheck.stats.verdicts import ALPHA
from simcheck.validation import suite
from tests import simulators

SEEDS, SHRINK = 300, 20
TAILS = {
    "normal": (stats.norm(), 0),
    "exponential": (stats.expon(), 1),
    "lognormal, σ = 1": (stats.lognorm(1), np.exp(0.5)),
    "lognormal, σ = 2": (stats.lognorm(2), np.exp(2)),
    "lognormal, σ = 3": (stats.lognorm(3), np.exp(4.5)),
    "Pareto, 1.2": (stats.pareto(1.2), 6),
    "Pareto, 2": (stats.pareto(2), 2),
    "Pareto, 3": (stats.pareto(3), 1.5),
    "Student, 1.5": (stats.t(1.5), 0),
    "Poisson, 0.002": (stats.poisson(0.002), 0.002),
}


def tail_alarms(name, values, runs):
    """In how many runs of so many values the true mean is rejected."""
    (law, mean), rng = TAILS[name], np.random.default_rng(values)
    found = (Tally.of(law.rvs(values, random_state=rng).astype(float)) for _ in range(runs))
    return sum(FreeMean.of_statistic(each).p_value(mean) <= ALPHA for each in found)


def _right_ones():
    mspms = f"{Path(sys.executable).parent}/{simulators.MSPMS}"
    yield "msprime, a call a replicate", "coalescent", {"simulator": simulators.one}, None
    yield "mspms", "coalescent", {"command": mspms}, None
    yield "msprime's SMC′", "smc-prime", {"simulator": simulators.WRONG["the SMC′"][0]}, None
    yield "msprime", "smc-prime", {"simulator": simulators.many}, "the full coalescent"
    if shutil.which("scrm"):
        yield "scrm -l -1", "coalescent", {"command": f"{simulators.SCRM} -l -1"}, None
        yield "scrm -l 0", "coalescent", {"command": f"{simulators.SCRM} -l 0"}, "the SMC′"
        yield "scrm -l 0", "smc-prime", {"command": f"{simulators.SCRM} -l 0"}, None


def null_run(seed):
    """The suite at fewer replicates, where approximate tests are at their worst."""
    how = {"command": simulators.SCRM} if shutil.which("scrm") else {"simulator": simulators.many}
    tables = suite.load("coalescent").document["check"]
    checks = [table | {"replicates": table["replicates"] // SHRINK} for table in tables]
    report = simcheck.validate({"check": checks}, seed=seed, **how)
    return report.verdict == "disagree", [check.p_value for check in report.checks]


def _is_within(count, trials, rate):
    return stats.binomtest(count, trials, rate, "greater").pvalue > 1e-4


def run(table, line):
    sound = []
    table("Other simulators", "simulator", "suite", "verdict", "seconds", "what it says", "as due")
    wrong = [
        (x, "coalescent", {"simulator": f}, words) for x, (f, words) in simulators.WRONG.items()
    ]
    for name, built_in, how, words in [*_right_ones(), *wrong]:
        started = time.monotonic()
        report = simcheck.validate(built_in, workers=loky.cpu_count(), **how)
        said = " ".join(report.notes)
        due = "disagree" if words else "agree"
        sound.append(report.verdict == due and (words or "") in said and len(report.notes) <= 1)
        line(name, built_in, report.verdict, f"{time.monotonic() - started:.0f}", said, sound[-1])

    workers, levels = loky.get_reusable_executor(), (0.05, 0.01, 0.001)
    alarms, p_values = zip(*workers.map(null_run, range(1, SEEDS + 1)), strict=True)
    small, size = [int(np.sum(np.array(p_values) <= x)) for x in levels], np.size(p_values)
    table("A right simulator", "seeds", "p-values", *(f"≤ {x}" for x in levels), "false alarms")
    line(SEEDS, size, *(f"{count / size:.2%}" for count in small), sum(alarms))
    sound += [_is_within(count, size, x) for count, x in zip(small, levels, strict=True)]
    sound.append(_is_within(sum(alarms), SEEDS, ALPHA))

    sizes, runs = (30, 100, 1000, 10_000), 10_000
    table(f"False alarms in {runs:,} runs", "statistic", *(f"{x:,} values" for x in sizes))
    for name in TAILS:
        counts = list(workers.map(tail_alarms, [name] * len(sizes), sizes, [runs] * len(sizes)))
        line(name, *counts)
        sound += [_is_within(count, runs, ALPHA) for count in counts]
    return all(sound)
