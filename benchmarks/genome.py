"""Time estimates along a genome against a plain msprime loop, and print a Markdown table.

    python benchmarks/genome.py [N...]

The loop is `sim_ancestry` and `sim_mutations` for the same model, with no provenance and no checks.
For `event-share` it records the full ARG. Each side runs in a fresh process, after a tiny run that
loads its code. Time is CPU time, the least of three runs. Memory is how far the process's peak
rises after the tiny run. The exit status is 1 if a ratio of times is over its target.
"""

import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple


class Size(NamedTuple):
    n: int
    theta: float
    rho: float
    replicates: int


class Usage(NamedTuple):
    milliseconds: float
    """For each replicate."""
    megabytes: float


SIZES = (Size(10, 8, 21, 1000), Size(100, 500, 400, 40), Size(1000, 5000, 4000, 3))
WARM_UP = Size(10, 8, 21, 2)
TARGETS = {"supported-fraction": 2, "span-support": 2, "hudson-kaplan": 2, "event-share": 3}
LARGEST_FULL_RHO = 400


def plain_loop(full: bool, size: Size) -> None:
    import msprime

    ancestries = msprime.sim_ancestry(
        size.n,
        ploidy=1,
        population_size=1,
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=size.rho / 2,
        record_full_arg=full,
        record_provenance=False,
        num_replicates=size.replicates,
        random_seed=1,
    )
    for seed, ts in enumerate(ancestries, 2):
        msprime.sim_mutations(
            ts, size.theta / 2, discrete_genome=False, record_provenance=False, random_seed=seed
        )


def estimate(quantity: str, size: Size) -> None:
    """For `event-share`, all three effects."""
    import simcheck

    simcheck.estimate(quantity, loci="continuous", seed=1, **size._asdict())


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure_here(run: Callable[[Size], None], size: Size) -> Usage:
    run(WARM_UP)
    before, seconds = peak_megabytes(), math.inf
    for _ in range(3):
        start = time.process_time()
        run(size)
        seconds = min(seconds, time.process_time() - start)
    return Usage(1000 * seconds / size.replicates, peak_megabytes() - before)


def measure(run: Callable[[Size], None], size: Size) -> Usage:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(measure_here, run, size).result()


def compile_kernels(size: Size) -> None:
    for quantity in TARGETS:
        estimate(quantity, size)


def main() -> int:
    measure(compile_kernels, WARM_UP)  # so that no case's memory includes the compiler's
    print("| n, θ, ρ | quantity | ms | loop ms | ratio | target | MB | loop MB |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    missed = False
    for size in (each for each in SIZES if str(each.n) in sys.argv[1:] or not sys.argv[1:]):
        loops: dict[bool, Usage] = {}
        for quantity, target in TARGETS.items():
            full = quantity == "event-share"
            if full and size.rho > LARGEST_FULL_RHO:
                continue
            if full not in loops:
                loops[full] = measure(partial(plain_loop, full), size)
            loop, ours = loops[full], measure(partial(estimate, quantity), size)
            ratio = ours.milliseconds / loop.milliseconds
            missed |= ratio > target
            print(
                f"| {size.n}, {size.theta}, {size.rho} | `{quantity}` | {ours.milliseconds:,.2f} | "
                f"{loop.milliseconds:,.2f} | {ratio:.2f} | {target} | {ours.megabytes:.0f} | "
                f"{loop.megabytes:.0f} |",
                flush=True,
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
