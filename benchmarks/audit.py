"""Time the audit on simulated files, and on any that are named, and print a Markdown table.

    python benchmarks/audit.py [FILE...]

Simulated files have human-like rates: 10,000 diploids, and 1e-8 mutations and crossovers per base
and generation. Each audit runs in a fresh process, after a small one that compiles or loads the
kernels. Time is the CPU time of reading and auditing, the least of three runs. Memory is the peak
resident size of the whole process. The exit status is 1 if ten times the length, or the samples,
costs over 15 times as much.
"""

import math
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import simcheck

SAMPLES = (10_000, 100_000)
MEGABASES = (1, 10)
MOST_GROWTH = 15


def simulate(path: Path, samples: int, megabases: float) -> None:
    import msprime

    ts = msprime.sim_ancestry(
        samples // 2,
        population_size=10_000,
        sequence_length=megabases * 1e6,
        recombination_rate=1e-8,
        random_seed=1,
    )
    msprime.sim_mutations(ts, rate=1e-8, random_seed=2).dump(path)


def measure(path: Path, warm_up: Path) -> tuple[simcheck.Audit, float, float]:
    """Return the audit, the CPU seconds and the process's peak megabytes."""
    simcheck.audit(warm_up)
    seconds = math.inf
    for _ in range(3):
        start = time.process_time()
        found = simcheck.audit(path)
        seconds = min(seconds, time.process_time() - start)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return found, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def report(label: str, path: Path, warm_up: Path) -> tuple[float, float]:
    found, seconds, megabytes = in_fresh_process(measure, path, warm_up)
    sizes = " | ".join(
        f"{n:,}" for n in (found.samples, found.trees, found.sites_used, found.clades)
    )
    print(f"| {label} | {sizes} | {seconds:.2f} | {megabytes:.0f} |", flush=True)
    return seconds, megabytes


def main() -> int:
    print("| file | samples | trees | usable sites | clades | CPU s | peak MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    costs = {}
    with tempfile.TemporaryDirectory() as folder:
        warm_up, path = Path(folder, "small.trees"), Path(folder, "large.trees")
        in_fresh_process(simulate, warm_up, 10, 0.1)
        in_fresh_process(measure, warm_up, warm_up)
        report("simulated, 0.1 Mb", warm_up, warm_up)
        for samples in SAMPLES:
            for megabases in MEGABASES:
                in_fresh_process(simulate, path, samples, megabases)
                costs[samples, megabases] = report(f"simulated, {megabases} Mb", path, warm_up)
        for named in map(Path, sys.argv[1:]):
            report(f"`{named.name}`", named, warm_up)
    steps = [[costs[n, length] for length in MEGABASES] for n in SAMPLES]
    steps += [[costs[n, length] for n in SAMPLES] for length in MEGABASES]
    growth = max(b / a for small, large in steps for a, b in zip(small, large, strict=True))
    print(f"\nLargest growth for a tenfold step: {growth:.1f} (target: at most {MOST_GROWTH})")
    return int(growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
