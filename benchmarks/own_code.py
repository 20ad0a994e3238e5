"""Time a user's statistic beside a plain msprime loop, and `--command` beside its program alone.

All are on one core. The sides take turns, and each counts the least of its runs, in CPU seconds of
this process and its children. Name `native`, `msprime` or `command` to time only that.
"""

import math
import os
import resource
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import msprime

import simcheck

SIZES = ({"n": 10, "theta": 5}, {"n": 50, "theta": 50})
MODELS: dict[str, dict[str, Any]] = {
    "one tree": {},
    "two loci": {"loci": 2, "model": "little"},
    "SMC′": {"model": "smc-prime"},
}
"""Where there is recombination, rho is as large as theta."""
SCRM = "scrm {n} {replicates} -t {theta} -seed {seed}"
TURNS = 3

Side = tuple[Callable[..., object], int]
"""A function of `replicates`, and the number to give it."""


def sites(ts: Any) -> int:
    return int(ts.num_sites)


def singletons(genotypes: Any) -> int:
    return int((genotypes.sum(axis=1) == 1).sum())


def plain_loop(statistic: Callable[[Any], int], point: dict[str, Any], replicates: int) -> float:
    length = point.get("loci", 1)
    drawn = msprime.sim_ancestry(
        point["n"],
        ploidy=1,
        sequence_length=length,
        discrete_genome=length == 2,
        recombination_rate=point.get("rho", 0) / 2,
        model="smc_prime" if point.get("model") == "smc-prime" else None,
        num_replicates=replicates,
        random_seed=1,
        record_provenance=False,
    )
    mutate = partial(
        msprime.sim_mutations,
        rate=point["theta"] / 2 / length,
        model=msprime.BinaryMutationModel(),
        discrete_genome=False,
        record_provenance=False,
    )
    total = 0
    for seed, genealogy in enumerate(drawn, 2):
        ts = mutate(genealogy, random_seed=seed)
        total += statistic(ts if statistic is sites else ts.genotype_matrix())
    return total / replicates


def alone(command: str, point: dict[str, Any], replicates: int) -> None:
    words = shlex.split(command.format(replicates=replicates, seed=1, **point))
    subprocess.run(words, stdout=subprocess.DEVNULL, check=True)


def cpu_seconds() -> float:
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(each.ru_utime + each.ru_stime for each in both)


def microseconds(*sides: Side) -> list[float]:
    least = [math.inf] * len(sides)
    for run, _ in sides:
        run(replicates=2)
    for _ in range(TURNS):
        for side, (run, replicates) in enumerate(sides):
            started = cpu_seconds()
            run(replicates=replicates)
            least[side] = min(least[side], 1e6 * (cpu_seconds() - started) / replicates)
    return least


def beside_the_loop(engine: str) -> None:
    print(f"\n| n, θ | model | statistic of | {engine} µs | loop µs | times faster |")
    print("| --- | --- | --- | ---: | ---: | ---: |")
    for size in SIZES:
        for name, model in MODELS.items():
            point = size | model | ({"rho": size["theta"]} if model else {})
            for view, statistic, more in (("genotypes", singletons, 80), ("ts", sites, 20)):
                few = 8000 // size["n"] if size["n"] < 50 else 100
                ours = partial(simcheck.estimate, statistic, seed=1, engine=engine, **point)
                own, plain = microseconds(
                    (ours, few * more if engine == "native" else few),
                    (partial(plain_loop, statistic, point), few),
                )
                row = f"{size['n']}, {size['theta']} | {name} | `{view}` | {own:.1f} | {plain:.0f}"
                print(f"| {row} | {plain / own:.1f} |", flush=True)


def beside_scrm() -> None:
    print("\n| n, θ, ρ | quantity | µs | scrm alone µs | ratio |")
    print("| --- | --- | ---: | ---: | ---: |")
    for size, rho, quantity, count in (
        (SIZES[0], 0, singletons, 40_000),
        (SIZES[0], 5, singletons, 20_000),
        (SIZES[1], 0, singletons, 3000),
        (SIZES[1], 50, singletons, 1000),
        (SIZES[1], 50, "hudson-kaplan", 1000),
    ):
        point: dict[str, Any] = size | ({"rho": rho} if rho else {})
        command = SCRM + " -r {rho} 1000000" * bool(rho)
        ours = partial(simcheck.estimate, quantity, seed=1, command=command, **point)
        own, plain = microseconds((ours, count), (partial(alone, command, point), count))
        name = "singletons" if callable(quantity) else f"`{quantity}`"
        row = f"{size['n']}, {size['theta']}, {rho} | {name} | {own:.1f} | {plain:.1f}"
        print(f"| {row} | {own / plain:.2f} |", flush=True)


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):  # side by side, we and scrm would slow each other down
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    for part in sys.argv[1:] or ("native", "msprime", "command"):
        if part != "command":
            beside_the_loop(part)
        elif shutil.which("scrm"):
            beside_scrm()
