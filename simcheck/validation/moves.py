"""Check a user's recursion move by move, from Python."""

import os
from dataclasses import replace
from typing import Any

from analytic import PopulationSize
from simcheck.errors import InputError
from simcheck.model.parameters import PARAMETERS, combinations
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.extra import extra_combinations, read_extra
from simcheck.report import summary
from simcheck.results import Check
from simcheck.run.jobs import REPLICATES
from simcheck.support.functions import Function
from simcheck.validation.api import validate

_LISTED = ("n", "theta", "rho", "breakpoint", "tract", "model", "growth", "demography", "samples")


class _MovesCheck(Check):
    """A check that prints as its verdict and its wrong moves."""

    def __str__(self) -> str:
        line = f"{self.verdict}: {summary.outcome(self)}"
        return "\n".join([line, *(f"  {each}" for each in summary.wrong_moves(self))])


@lists_parameters(_LISTED)
def check_moves(
    step: str | Function,
    state: str | Function,
    *,
    replicates: int = REPLICATES,
    seed: int | None = None,
    engine: str | None = None,
    margin: float | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    progress: bool = False,
    **parameters: Any,
) -> Check:
    """Follow simulated ARGs through the states of your recursion, and test the rate of each move.

    The result is a `Check`, whose `wrong` has the rejected moves, worst first. Each parameter takes
    one value. It goes to `step` and to `state` if they name it, as does any keyword of your own.

    Args:
        step: The function that `analytic.solve` takes: it gives a state's `Move`s, or a number if
            the chain ends there.
        state: A function that takes the list of each `Lineage` alive, and gives their state. It is
            called at the start, and after each event and mutation, until the chain or the ARG ends.
        replicates: The number of ARGs to follow.
        seed: The random seed, which is drawn and reported if not given.
        engine: `msprime` or `native`.
        margin: To agree, the rates must be shown right to within this share, on average over their
            use; 0.2 by default.
        out: As in `validate`.
        workers: As in `estimate`.
        scheduler: As in `estimate`.
        client: As in `estimate`.
        checkpoint: As in `estimate`.
        timeout: As in `estimate`.
        progress: As in `validate`.
    """
    if isinstance(parameters.get("size"), PopulationSize):
        raise InputError("for a changing size, give check_moves growth or a demography, not size")
    ours = {name: parameters.pop(name) for name in PARAMETERS if name in parameters}
    extra = read_extra(parameters.pop("extra", None)) | parameters
    if len(combinations(ours)) * len(extra_combinations(extra)) > 1:
        raise InputError("check_moves takes one value for each parameter: a suite can take lists")
    table = {"recursion": step, "state": state, **ours, "extra": extra, "replicates": replicates}
    table |= {"engine": engine, "margin": margin, "timeout": timeout}
    how: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "client": client}
    how |= {"checkpoint": checkpoint, "progress": progress, "out": out, "seed": seed}
    [check] = validate({"check": [table]}, **how).checks
    wrong = [replace(x, state=x.state.state, after=x.after.state) for x in check.wrong or ()]
    return _MovesCheck(**vars(replace(check, wrong=wrong)))
