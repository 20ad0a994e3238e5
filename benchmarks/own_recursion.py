"""Time `analytic.solve` against its targets, and print a Markdown table.

    python benchmarks/own_recursion.py [--phasic PYTHON]

phasic is no dependency. To time it too, install it in an environment of its own, and name that
environment's Python. Both are given the same function for the moves.

Each case runs in a fresh process, after a small call that loads the code. Time is the CPU time of
the call alone. Memory is the peak resident size of the whole process. The exit status is 1 if a
target is missed.
"""

import argparse
import json
import math
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

RHO = 1.0
TIMES_FASTER = 4  # the least that will do; the goal is 10


def two_loci(state: Any, move: Callable[[float, tuple], Any]) -> list:
    """The moves of a lineages ancestral at the left locus only, b at the right, and c at both."""
    a, b, c = state
    if a + c == 1 or b + c == 1:
        return []
    return [
        move(a * (a - 1) / 2 + a * c, (a - 1, b, c)),
        move(b * (b - 1) / 2 + b * c, (a, b - 1, c)),
        move(c * (c - 1) / 2, (a, b, c - 1)),
        move(a * b, (a - 1, b - 1, c + 1)),
        move(c * RHO / 2, (a + 1, b + 1, c - 1)),
    ]


def first_mrca(n: int) -> float:
    """The mean time until either locus reaches its MRCA."""
    from analytic import Move, solve

    return solve(lambda state: two_loci(state, Move) or 0, (0, 0, n), reward=lambda state: 1)


def first_mrca_by_phasic(n: int) -> float:
    import numpy as np
    import phasic

    def callback(state: Any) -> list:
        moves = two_loci(state.tolist(), lambda rate, after: (rate, after))
        return [(np.array(after), float(rate)) for rate, after in moves if rate]

    return phasic.Graph(callback, ipv=[0, 0, n], graph_cache=False).expectation()


def stiff_lattice(side: int, dimensions: int) -> float:
    """The mean time that a walk on a lattice takes to leave it from one corner, at rate 1e-6."""
    from analytic import Move, solve

    def step(state: Any) -> Any:
        if state is None:
            return 0
        moves = [] if any(state) else [Move(1e-6, None)]
        for axis, place in enumerate(state):
            for after in (place - 1, place + 1):
                if 0 <= after < side:
                    moves.append(Move(1, (*state[:axis], after, *state[axis + 1 :])))
        return moves

    return solve(step, (0,) * dimensions, reward=lambda state: 1)  # 1e6 for each state


def level(n: int, level: int, growth: float = 0) -> float:
    import analytic

    size = analytic.PopulationSize.from_growth(growth) if growth else None
    return analytic.level(n, RHO, level, size=size)


class Case(NamedTuple):
    title: str
    function: Callable[..., float]
    arguments: tuple
    seconds: float = math.inf
    megabytes: float = math.inf


TWO_LOCI = Case("two loci, n = 60 (77,409 states)", first_mrca, (60,))
PHASIC = Case("the same by phasic", first_mrca_by_phasic, (60,))
CASES = [
    TWO_LOCI,
    PHASIC,
    Case("two loci, n = 144 (a million states)", first_mrca, (144,), 60, 2000),
    Case("a stiff 300 × 300 lattice", stiff_lattice, (300, 2)),
    Case("a stiff cube of 16 dimensions", stiff_lattice, (2, 16)),
    Case("level 2, n = 50", level, (50, 2), 30),
    Case("level 3, n = 15", level, (15, 3), 30),
    Case("level 2, n = 20, growth 10", level, (20, 2, 10)),
]


def measure(case: Case) -> tuple[float, float, float]:
    """Return the value, the CPU seconds and the process's peak megabytes."""
    case.function(3, *(min(each, 2) for each in case.arguments[1:]))
    start = time.process_time()
    value = case.function(*case.arguments)
    seconds = time.process_time() - start
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return value, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description="Time analytic.solve.")
    parser.add_argument("--phasic", metavar="PYTHON", help="a Python that has phasic")
    parser.add_argument("--case", type=int, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.case is not None:
        print(json.dumps(measure(CASES[given.case])))
        return 0

    print("| chain | value | CPU s | peak MB | met |")
    print("| --- | ---: | ---: | ---: | --- |")
    all_met, times = True, {}
    for index, case in enumerate(CASES):
        if not (python := given.phasic if case is PHASIC else sys.executable):
            continue
        printed = subprocess.check_output([python, __file__, "--case", str(index)], text=True)
        value, seconds, megabytes = json.loads(printed.splitlines()[-1])
        times[case] = seconds
        met = seconds <= case.seconds and megabytes <= case.megabytes
        if case is PHASIC:
            met = seconds >= TIMES_FASTER * times[TWO_LOCI]
        all_met &= met
        figures = f"{value:.12g} | {seconds:.2f} | {megabytes:.0f}"
        print(f"| {case.title} | {figures} | {'yes' if met else 'no'} |", flush=True)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
