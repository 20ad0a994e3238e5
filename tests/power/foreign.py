"""The suite `coalescent` against other people's simulators."""

import shutil
import sys
import time
from pathlib import Path

import loky
import numpy as np
from scipy import stats

import simcheck
from simcheck.stats.verdicts import ALPHA
from tests import simulators

SEEDS, SHRINK = 300, 20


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
    report = simcheck.validate("coalescent", seed=seed, effort=1 / SHRINK, **how)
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
    return all(sound)
