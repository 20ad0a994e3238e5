"""Time the exact recursions against their targets, and print a Markdown table.

    python benchmarks/exact.py [--full]

Each case runs in a fresh process, after small calls that compile or load the kernels. Time is
the CPU time of the call alone. Memory is the peak resident size of the whole process. The exit
status is 1 if a target is missed.
"""

import argparse
import math
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import analytic

SIZES = {
    "growth": analytic.PopulationSize.from_growth(10),
    "bottleneck": analytic.PopulationSize([(0, 1, 0), (0.1, 0.1, 0), (0.15, 1, 0)]),
}


def show(value: Any) -> str:
    return next((name for name, size in SIZES.items() if size == value), repr(value))


class Case(NamedTuple):
    function: str
    arguments: dict[str, Any]
    seconds: float = math.inf
    megabytes: float = math.inf
    slow: bool = False

    @property
    def call(self) -> str:
        arguments = ", ".join(f"{name}={show(value)}" for name, value in self.arguments.items())
        return f"`{self.function}({arguments})`"

    @property
    def target(self) -> str:
        limits = [(self.seconds, "s"), (self.megabytes, "MB")]
        stated = [f"{limit:g} {unit}" for limit, unit in limits if limit < math.inf]
        return ", ".join(stated) or "finishes"


def arg_case(n: int, recombinations: int, **targets: Any) -> Case:
    arguments = {"n": n, "theta": 100, "rho": 0.1, "recombinations": recombinations}
    return Case("arg_recoverable", arguments, **targets)


def tangle_case(function: str, n: int, **targets: Any) -> Case:
    return Case(function, {"n": n, "theta": 10, "rho": 2}, **targets)


ONE_EVENT = {"n": 30, "theta": 100, "rho": 0.1, "recombinations": 1}
TANGLES = ("any_incompatibility", "clades_recoverable")

CASES = [
    Case("tree_recoverable", {"n": 5000, "theta": 100, "log": True}, seconds=1),
    arg_case(50, 2, seconds=1),
    arg_case(50, 3, seconds=10),
    arg_case(50, 4, seconds=180, megabytes=4000, slow=True),
    arg_case(20, 5, slow=True),
    *(
        Case("tree_recoverable", {"n": 100, "theta": 100, "size": size}, seconds=10)
        for size in SIZES.values()
    ),
    *(Case("arg_recoverable", ONE_EVENT | {"size": size}, seconds=30) for size in SIZES.values()),
    Case("galled", {"n": 50, "rho": 1, "model": "little"}),
    Case("site_conflict", {"n": 100, "rho": 10}, seconds=3),
    Case("site_conflict", {"n": 200, "rho": 10}, seconds=60, slow=True),
    Case(
        "incompatible_pairs", {"n": 50, "theta": 20, "rho": 100, "loci": "continuous"}, seconds=10
    ),
    *(tangle_case(function, 4, seconds=5) for function in TANGLES),
    *(tangle_case(function, 5) for function in TANGLES),
    *(tangle_case(function, n, slow=True) for n in (6, 7) for function in TANGLES),
]


def measure(case: Case) -> tuple[float, float, float]:
    """Return the value, the CPU seconds and the process's peak megabytes."""
    analytic.arg_recoverable(3, theta=1, rho=1, recombinations=1)
    analytic.galled(3, rho=1, model="little")
    start = time.process_time()
    value = getattr(analytic, case.function)(**case.arguments)
    seconds = time.process_time() - start
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return value, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the exact recursions.")
    parser.add_argument("--full", action="store_true", help="include the slow cases")
    full = parser.parse_args().full

    print("| call | value | CPU s | peak MB | target | met |")
    print("| --- | ---: | ---: | ---: | --- | --- |")
    all_met = True
    for case in CASES:
        if case.slow and not full:
            continue
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            value, seconds, megabytes = process.submit(measure, case).result()
        met = seconds <= case.seconds and megabytes <= case.megabytes
        all_met &= met
        figures = f"{value:.6g} | {seconds:.2f} | {megabytes:.0f}"
        print(f"| {case.call} | {figures} | {case.target} | {'yes' if met else 'no'} |", flush=True)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
