"""Time the audit against a truth and against data, and print a Markdown table.

    python benchmarks/inferred.py [GENOMES [MEGABASES]]

The truth has human-like rates, as in `audit.py`, and by default 10,000 genomes over 10 Mb. The
estimate stands in for an inferred ARG, which would take long to make at that size: it is the truth
moved along the genome by 2 kb. The data are the truth's genotypes as a gzipped VCF, over its first
megabase. Time is the CPU time of reading and auditing, the least of three runs.
"""

import gzip
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import msprime
import numpy as np
import tskit

import simcheck

SHIFT = 2_000
DATA_LENGTH = 1_000_000


def simulate(genomes: int, length: float) -> tskit.TreeSequence:
    ts = msprime.sim_ancestry(
        genomes // 2,
        population_size=10_000,
        sequence_length=length,
        recombination_rate=1e-8,
        random_seed=1,
    )
    return msprime.sim_mutations(ts, rate=1e-8, random_seed=2)


def shifted(ts: tskit.TreeSequence) -> tskit.TreeSequence:
    tables = ts.delete_intervals([[0, SHIFT]], simplify=False).dump_tables()
    tables.edges.left -= SHIFT
    tables.edges.right -= SHIFT
    tables.sites.position -= SHIFT
    tables.build_index()
    return tables.tree_sequence()


def write_vcf(ts: tskit.TreeSequence, path: Path) -> None:
    with gzip.open(path, "wt", compresslevel=1) as file:
        ts.write_vcf(file, position_transform=lambda x: np.fmax(1, x))


def report(label: str, path: Path, **options: Any) -> None:
    seconds = math.inf
    for _ in range(3):
        start = time.process_time()
        found = simcheck.audit(path, **options)
        seconds = min(seconds, time.process_time() - start)
    recall = "" if found.recall is None else f"{found.recall:.3f}"
    print(f"| {label} | {found.sites_used:,} | {recall} | {seconds:.2f} |", flush=True)


def main(genomes: float = 10_000, megabases: float = 10) -> None:
    truth = simulate(int(genomes), megabases * 1e6)
    part = truth.keep_intervals([[0, min(DATA_LENGTH, truth.sequence_length)]]).rtrim()
    print("| audit | sites | recall | CPU s |\n| --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        true, estimate, short, data = (
            Path(folder, name) for name in ("true.trees", "a.trees", "b.trees", "data.vcf.gz")
        )
        truth.dump(true)
        shifted(truth).dump(estimate)
        shifted(part).dump(short)
        write_vcf(part, data)
        report("plain", estimate)
        report("`--truth`", estimate, truth=true)
        report("`--truth --window 10kb`", estimate, truth=true, window=10_000)
        report("plain, first Mb", short)
        report("`--data`, first Mb", short, data=data)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
