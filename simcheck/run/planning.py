"""The design question: which mutation rate, sequence length or sample sizes reach a target?"""

import contextlib
import functools
import math
from typing import Any, Unpack

from simcheck.engines.external.options import read_simulator
from simcheck.errors import InputError
from simcheck.model.parameters import Parameters, Values, combinations, describe
from simcheck.model.signatures import lists_parameters
from simcheck.quantities import points
from simcheck.quantities.naming import read_quantity
from simcheck.quantities.quantity import Quantity
from simcheck.quantities.solving import NoRecursion
from simcheck.report.rows import Rows
from simcheck.results import Plan
from simcheck.run import advice, exact_search, jobs
from simcheck.run.simulated_search import Search
from simcheck.support import seeds, values
from simcheck.support.functions import Function, trusted
from simcheck.support.progress import progress_bar

MAX_N = 1000

_TARGETS = {
    "number": values.Real("a finite number", math.isfinite, values.PERCENT),
    "mean": values.POSITIVE,
}
_read_unknown = values.Word(("theta", "rho", "n", "length", "mutation-rate"))


@lists_parameters()
def plan(
    quantity: str | Function,
    *,
    target: float,
    solve_for: str,
    max_n: int = MAX_N,
    replicates: int | None = None,
    seed: int | None = None,
    engine: str | None = None,
    progress: bool = False,
    simulator: str | Function | None = None,
    command: str | None = None,
    time_scale: float | None = None,
    timeout: float | None = None,
    **given: Unpack[Parameters],
) -> list[Plan]:
    """Find the values of the parameter `solve_for` at which `quantity` is at least `target`.

    The result is a list with a `Plan` for each range of such values, or one that is not
    `reachable`, for each combination of the other parameters. It is exact where there is a
    recursion, and otherwise simulated.

    Args:
        quantity: The name of one of ours, or your own statistic, as in `estimate`.
        target: The value to reach: between 0 and 1 for a probability or a share, above 0 for a
            mean, or any number for your own statistic.
        solve_for: `theta`, `rho` or `n`; or, with your own units or an organism, `length` or
            `mutation_rate`.
        max_n: The largest sample size to try, when solving for `n`.
        replicates: The number of ARGs at each value that is simulated; by default, about a second's
            worth.
        seed: The random seed, which is drawn and reported if it is needed and not given.
        engine: `msprime` or `native`; by default, the fastest that can draw the model.
        progress: Show a progress bar, if stderr is a terminal.
        simulator: As in `estimate`.
        command: As in `estimate`.
        time_scale: As in `estimate`.
        timeout: As in `estimate`.
    """
    entry = read_quantity(trusted(quantity))
    target = _TARGETS.get(entry.kind, values.FRACTION)("target", target)
    sources = {"simulator": simulator, "command": command}
    own = read_simulator({**given, **sources, "engine": engine, "time_scale": time_scale})
    solve_for = _read_unknown("solve-for", solve_for).replace("-", "_")
    max_n = values.Whole(2, 10**7)("max-n", max_n)
    replicates = None if replicates is None else values.Whole(1)("replicates", replicates)
    engine = None if engine is None else jobs.read_engine("engine", engine)
    seed = seeds.given_or_drawn(seed)
    if given.get(solve_for) is not None:
        raise InputError(f"{solve_for} is what plan solves for: leave it out")
    if solve_for in ("theta", "rho") and any(
        given.get(name) is not None for name in ("Ne", "preset", "species")
    ):
        only_length = given.get("preset") is not None or solve_for == "rho"
        others = "length" if only_length else "length or mutation-rate"
        raise InputError(f"with your own units or an organism, solve for {others}, not {solve_for}")

    wanted = combinations(points.with_outcomes(entry, given))
    defaults = own.arguments.defaults if own else None
    plans: list[Plan] = Rows()
    answers = []
    with progress_bar(len(wanted) if len(wanted) > 1 else None, progress) as advance:
        for fixed in wanted:
            label = f"searching {solve_for} at {describe(fixed)}"
            advance(label, 0)
            line = functools.partial(_point, entry, fixed, defaults, solve_for)
            found = None
            if own is None and entry.exact:
                with contextlib.suppress(NoRecursion):
                    found = exact_search.search(line, solve_for, target, max_n)
            if found is None:
                how = (replicates, own or engine, seed, lambda step: advance(step, 0), timeout)
                found = Search(line, solve_for, target, max_n, *how).plans_of_each_row()
            plans += found
            answers.append(line(found[0].parameters[solve_for]))
            advance(label, 1)
    advice.note_inputs(answers)
    advice.note_models(answers, given)
    return plans


def _point(
    quantity: Quantity, fixed: Values, defaults: points.Defaults | None, name: str, value: Any
) -> points.Point:
    return points.point(quantity, fixed | {name: value}, defaults)
