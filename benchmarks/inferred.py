"""Time the audit against a truth and against data, and print a Markdown table.

    python benchmarks/inferred.py [GENOMES [MEGABASES]]

The truth has human-like rates, as in `audit.py`, and by default 10,000 genomes over 10 Mb. The
estimate stands in for an inferred ARG, which would take long to make at that size: it is the truth
with its breakpoints moved by 2 kb. The data are the truth's genotypes as a gzipped VCF. The truth
itself is audited against them, so that the order of its samples is checked too. Each row runs in a
process of its own. Time is the CPU time of reading and auditing, the least of three runs, and
memory is the peak of that process.
"""

import gzip
import math
import multiprocessing
import re
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import tskit

import simcheck

SHIFT = 2_000


def simulate(genomes: int, length: float) -> tskit.TreeSequence:
    import msprime

    ts = msprime.sim_ancestry(
        genomes // 2,
        population_size=10_000,
        sequence_length=length,
        recombination_rate=1e-8,
        random_seed=1,
    )
    return msprime.sim_mutations(ts, rate=1e-8, random_seed=2)


def estimate_of(ts: tskit.TreeSequence) -> tskit.TreeSequence:
    tables, end = ts.dump_tables(), ts.sequence_length
    left, right = (
        np.where(x < end, np.maximum(x - SHIFT, 0), end) for x in (ts.edges_left, ts.edges_right)
    )
    tables.edges.left, tables.edges.right = left, right
    tables.edges.keep_rows(left < right)
    tables.sites.clear()
    tables.mutations.clear()
    tables.build_index()
    return tables.tree_sequence()


def write_vcf(ts: tskit.TreeSequence, path: Path) -> None:
    with gzip.open(path, "wt", compresslevel=1) as file:
        ts.write_vcf(file, position_transform=lambda x: np.fmax(1, x))


def read_genotypes(path: Path) -> None:
    import cyvcf2

    for record in cyvcf2.VCF(str(path)):
        record.genotype.array()


def measure(jobs: list[Callable[[], object]]) -> tuple[list[float], float]:
    """The seconds of each job, which take turns; and the peak megabytes."""
    seconds = [math.inf] * len(jobs)
    for _ in range(3):
        for i, job in enumerate(jobs):
            start = time.process_time()
            job()
            seconds[i] = min(seconds[i], time.process_time() - start)
    [peak] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return seconds, int(peak) / 1000


def report(label: str, length: float, *jobs: Callable[[], object]) -> None:
    jobs[0]()  # so that the compiler's memory is not counted
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        (seconds, *reading), megabytes = pool.apply(measure, [list(jobs)])
    against = "".join(f"{each:.2f} ({seconds / each:.2f} times)" for each in reading)
    print(f"| {label} | {length:g} | {seconds:.2f} | {against} | {megabytes:.0f} |", flush=True)


def main(genomes: float = 10_000, megabases: float = 10) -> None:
    whole = simulate(int(genomes), megabases * 1e6)
    print("| audit | Mb | CPU s | cyvcf2 alone | peak MB |\n| --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        true, estimate, data = (Path(folder, x) for x in ("true.trees", "a.trees", "a.vcf.gz"))
        for length in (megabases / 10, megabases):
            truth = whole.keep_intervals([[0, length * 1e6]]).rtrim()
            truth.dump(true)
            estimate_of(truth).dump(estimate)
            write_vcf(truth, data)
            report("plain", length, partial(simcheck.audit, true))
            report("`--truth`", length, partial(simcheck.audit, estimate, truth=true))
            with_data = partial(simcheck.audit, true, data=data)
            report("`--data`", length, with_data, partial(read_genotypes, data))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
