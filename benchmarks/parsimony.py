"""Check and time the search for the fewest recombinations.

    python benchmarks/parsimony.py table      every value of the reference table
    python benchmarks/parsimony.py calls      the calls that simulations make for each replicate
    python benchmarks/parsimony.py large      the bounds of large inputs after 30 seconds

Times are CPU seconds, compiling aside.
"""

import csv
import statistics
import sys
import time
from pathlib import Path

import msprime
import numpy as np

import simcheck
from simcheck.histories import solving

TABLE = Path(__file__).parents[1] / "tests/data/parsimony.csv"


def timed(function, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def simulated(samples, theta, rho, seed):
    ts = msprime.sim_ancestry(
        samples,
        ploidy=1,
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=rho / 2,
        random_seed=seed,
    )
    ts = msprime.sim_mutations(ts, rate=theta / 2, discrete_genome=False, random_seed=seed)
    return ts.genotype_matrix().T


def table():
    print("row  shape   minimum  rooted s  Beagle s  unrooted s  differences")
    for number, row in enumerate(csv.DictReader(TABLE.read_text().splitlines()), 1):
        matrix = np.array([list(map(int, word)) for word in row["haplotypes"].split()])
        seconds, ours = {}, {}
        for gametes in ("rooted", "unrooted"):
            found, seconds[gametes] = timed(simcheck.parsimony, matrix, gametes=gametes)
            ours |= {f"{name}_{gametes}": str(value).lower() for name, value in vars(found).items()}
        minimum = ours["minimum_rooted"].replace(
            "none", "{lower_rooted}-{upper_rooted}".format(**ours)
        )
        differences = [
            f"{name} is {ours[name]}, not {value}"
            for name, value in row.items()
            if value and ours.get(name, value) != value
        ]
        print(
            f"{number:3}  {len(matrix):2}x{matrix.shape[1]:<3}  {minimum:>7}  "
            f"{seconds['rooted']:8.3f}  {row['beagle_seconds']:>8}  {seconds['unrooted']:10.3f}  "
            + "; ".join(differences)
        )


def calls():
    for samples, theta, rho, replicates in [(10, 10.6, 5, 200), (100, 48, 40, 5)]:
        matrices = [simulated(samples, theta, rho, seed) for seed in range(1, replicates + 1)]
        print(f"n={samples}, ρ={rho}, {np.mean([m.shape[1] for m in matrices]):.0f} sites, rooted")
        for call, steps in [
            (solving.fits_galled_tree, ()),
            *((solving.find_bounds, (steps,)) for steps in (10**4, 10**5, 10**6)),
        ]:
            runs = [timed(call, matrix, "rooted", *steps) for matrix in matrices]
            results, seconds = zip(*runs, strict=True)
            if call is solving.find_bounds:
                gaps = [each.upper - each.lower for each in results]
                outcome = f"{gaps.count(0)}/{len(gaps)} exact, mean gap {np.mean(gaps):.2f}"
            else:
                outcome = f"mean result {np.mean(results):.2f}"
            print(
                f"  {call.__name__}{steps or ''}: mean {1000 * statistics.mean(seconds):.1f} ms, "
                f"median {1000 * statistics.median(seconds):.1f} ms, {outcome}"
            )


def large():
    for samples, theta, rho in [(100, 50, 40), (200, 380, 380)]:
        found, seconds = timed(simcheck.parsimony, simulated(samples, theta, rho, 1))
        print(
            f"{found.sequences} x {found.sites}: Hudson-Kaplan {found.hudson_kaplan}, haplotype "
            f"bound {found.haplotype_bound}, {found.lower} to {found.upper}, {seconds:.1f} s"
        )


if __name__ == "__main__":
    print(f"loading or compiling: {timed(simcheck.parsimony, [[0]])[1]:.1f} s")
    for name in sys.argv[1:] or ["table"]:
        {"table": table, "calls": calls, "large": large}[name]()
