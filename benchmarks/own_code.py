"""Time a user's statistic beside a plain msprime loop, and `--command` beside its program alone.

All are at n = theta = rho = 50, on one core. The two sides take turns, and each counts the least of
its runs, in CPU seconds of this process and its children.
"""

import math
import resource
import shlex
import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from typing import Any

import msprime

import simcheck

POINT: dict[str, Any] = {"n": 50, "theta": 50, "rho": 50}
REPLICATES, TURNS = 2000, 3
SCRM = "scrm {n} {replicates} -t {theta} -r {rho} 1000000 -seed {seed}"


def sites(ts: Any) -> int:
    return int(ts.num_sites)


def singletons(genotypes: Any) -> int:
    return int((genotypes.sum(axis=1) == 1).sum())


def plain_loop() -> None:
    drawn = msprime.sim_ancestry(
        POINT["n"],
        ploidy=1,
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=POINT["rho"] / 2,
        num_replicates=REPLICATES,
        random_seed=1,
        record_provenance=False,
    )
    how = {"rate": POINT["theta"] / 2, "discrete_genome": False, "record_provenance": False}
    for seed, ts in enumerate(drawn, 2):
        sites(msprime.sim_mutations(ts, random_seed=seed, **how))


def scrm_alone() -> None:
    words = shlex.split(SCRM.format(replicates=REPLICATES, seed=1, **POINT))
    subprocess.run(words, stdout=subprocess.DEVNULL, check=True)


def cpu_seconds() -> float:
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(each.ru_utime + each.ru_stime for each in both)


def report(label: str, target: float, plain: Callable[[], None], quantity: Any, **how: Any) -> None:
    ours = partial(simcheck.estimate, quantity, seed=1, **POINT, **how)
    ours(replicates=2)
    least = [math.inf, math.inf]
    for _ in range(TURNS):
        for side, job in enumerate([partial(ours, replicates=REPLICATES), plain]):
            started = cpu_seconds()
            job()
            least[side] = min(least[side], cpu_seconds() - started)
    own, other = (1000 * seconds / REPLICATES for seconds in least)
    print(f"| {label} | {own:.2f} | {other:.2f} | {own / other:.2f} | {target} |", flush=True)


if __name__ == "__main__":
    print("| case | ms | plain ms | ratio | target |\n| --- | ---: | ---: | ---: | ---: |")
    report("`ts.num_sites`, against the msprime loop", 1.3, plain_loop, sites)
    if shutil.which("scrm"):
        report("singletons, against scrm alone", 2, scrm_alone, singletons, command=SCRM)
        report("`hudson-kaplan`, against scrm alone", 2, scrm_alone, "hudson-kaplan", command=SCRM)
