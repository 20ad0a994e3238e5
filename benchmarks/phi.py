"""Set our PHI test beside PhiPack's (Debian's `phipack`), and print Markdown tables.

Alignments are drawn with msprime under the Jukes–Cantor model, so mutations repeat. An error turns
a call at a mutated site into another allele. Both tests get 1,000 permutations, and reject at 5%.
"""

import re
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import msprime
import numpy as np
from numpy.typing import NDArray

from simcheck.data import sequences
from simcheck.data.selection import read_selection
from simcheck.histories.phi import phi_p_value

EXAMPLES = Path("/usr/share/doc/phipack/examples")
PERMUTATIONS, LEVEL, RUNS = 1000, 0.05, 1000
CASES = [  # genomes, bases, theta, rho, error
    (20, 400, 60, 0, 0),
    (10, 1000, 100, 0, 0),
    (20, 10_000, 40, 0, 0.01),
    (20, 1000, 20, 2, 0),
    (20, 400, 60, 4, 0),
    (10, 1000, 100, 1, 0),
    (10, 2000, 10, 100, 0),
    (50, 1000, 20, 10, 0.01),
    (20, 10_000, 40, 4, 0.01),
]


def write_alignment(path: Path, seed: int, n: int, bases: int, *rates: float) -> None:
    theta, rho, error = rates
    rng = np.random.default_rng(seed)
    first, second = rng.integers(1, 2**31, 2)
    ts = msprime.sim_ancestry(
        n, ploidy=1, sequence_length=bases, recombination_rate=rho / 2 / bases, random_seed=first
    )
    letters = np.full((n, bases), "A")
    for variant in msprime.sim_mutations(ts, theta / 2 / bases, random_seed=second).variants():
        calls = np.where(rng.random(n) < error, variant.genotypes == 0, variant.genotypes)
        letters[:, int(variant.position)] = np.take(variant.alleles, calls, mode="clip")
    path.write_text("".join(f">s{i}\n{''.join(row)}\n" for i, row in enumerate(letters)))


def read(path: Path) -> NDArray[np.int8]:
    return sequences.read_haplotypes(path, read_selection(None, None, None, False, None)).matrix


def theirs(path: Path, folder: str) -> float:
    """1 if it finds too few sites."""
    words = ["phipack-phi", "-f", str(path), "-p", str(PERMUTATIONS)]
    printed = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False).stdout
    found = re.search(r"PHI \(Permutation\):\s+(\d\S+)", printed)
    return float(found[1]) if found else 1.0


def rejections(seed: int, case: tuple[int, int, float, float, float]) -> tuple[bool, bool]:
    with tempfile.TemporaryDirectory() as folder:
        write_alignment(path := Path(folder, "drawn.fasta"), seed, *case)
        return (phi_p_value(read(path), PERMUTATIONS) or 1) <= LEVEL, theirs(path, folder) <= LEVEL


def timed(path: Path, folder: str) -> None:
    """Ours is the test alone, and PhiPack's is its whole run. Each is the least of five."""
    matrix, seconds = read(path), np.empty((5, 2))
    for turn in seconds:
        started = time.perf_counter()
        own = phi_p_value(matrix, PERMUTATIONS)
        between = time.perf_counter()
        other = theirs(path, folder)
        turn[:] = between - started, time.perf_counter() - between
    ms, its_ms = 1000 * seconds.min(axis=0)
    print(f"| {path.stem} | {own:.2g} | {other:.2g} | {ms:.0f} | {its_ms:.0f} |", flush=True)


def main() -> None:
    print("| alignment | p | PhiPack's p | ms | PhiPack's ms |\n| --- |" + " ---: |" * 4)
    with tempfile.TemporaryDirectory() as folder:
        write_alignment(
            large := Path(folder, "200 genomes, 30 kb.fasta"), 1, 200, 30_000, 400, 20, 0
        )
        for path in [*sorted(EXAMPLES.glob("*.fasta")), large]:
            timed(path, folder)
    print("\n| n | bases | θ | ρ | error | rejected | by PhiPack |\n|" + " ---: |" * 7)
    for case in CASES:
        with ProcessPoolExecutor() as workers:
            found = list(workers.map(rejections, range(RUNS), [case] * RUNS, chunksize=25))
        shares = (f"{share:.1%}" for share in np.mean(found, axis=0))
        print(f"| {' | '.join([*(f'{x:,}' for x in case), *shares])} |", flush=True)


if __name__ == "__main__":
    main()
