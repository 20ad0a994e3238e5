"""A recursion that is to be checked move by move, in a form that goes wherever a quantity does."""

import functools
from typing import Any

from simcheck.engines.moves.recursion import Recursion
from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.model.question import Question
from simcheck.quantities.quantity import Quantity
from simcheck.support.functions import UserFunction, trusted

BUILT_IN = {"level": "simcheck.validation.suites.levels"}
"""Our own recursions that a suite can name, each with the module of its `step` and `state`."""
_PASSED_ON = ("missing", "gametes", "level", "max_level")
"""Parameters of ours that change no ARG, and that a recursion may well have too."""


class MovesQuantity(Quantity):
    recursion: Recursion

    @property
    def identity(self) -> tuple[Recursion, str]:
        return self.recursion, self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return _as_quantity, self.identity

    @property
    def written(self) -> dict[str, Any]:
        is_ours = (name := self.name.removesuffix("-moves")) in BUILT_IN
        return {"recursion": name} if is_ours else self.recursion.roles

    def refuse(self, question: Question) -> None:
        for role, function in self.recursion.roles.items():
            function.check_names([*function.names[:1], *PARAMETERS, *dict(question.extra)], role)


def read_recursion(step: object, state: object) -> Quantity:
    """Give the quantity for one of our recursions by name, or for a user's once it is loaded."""
    if isinstance(step, str) and step in BUILT_IN and state is None:
        functions = (trusted(f"{BUILT_IN[step]}:{name}") for name in ("step", "state"))
        return _as_quantity(Recursion(*functions), f"{step}-moves")
    if not isinstance(step, UserFunction):
        ours = " or ".join(BUILT_IN)
        raise InputError(
            f"recursion must be a function, FILE.py:NAME, or {ours} with no state, not "
            f"{quoted(step)}"
        )
    if not isinstance(state, UserFunction):
        raise InputError(
            "a recursion needs state, a function or FILE.py:NAME that gives the state of a list of "
            f"lineages, not {quoted(state)}"
        )
    recursion = Recursion(step, state)
    for (role, function), first in zip(recursion.roles.items(), ("state", "lineages"), strict=True):
        if not function.names:
            raise InputError(f"{role} {function.name} must take the {first} as its first argument")
    return _as_quantity(recursion, f"{step.name}{'()' * (step.name in BUILT_IN)}-moves")


@functools.lru_cache(256)
def _as_quantity(recursion: Recursion, name: str) -> Quantity:
    named = {name for function in recursion.roles.values() for name in function.names[1:]}
    return MovesQuantity(
        name=name,
        meaning="",
        required=("n",),
        optional=("theta", "rho", "breakpoint", "tract", *named.intersection(_PASSED_ON)),
        recursion=recursion,
        plain=lambda arg, q: 0.0,  # never called: an engine follows the recursion in its place
        kind="moves",
        reads_sample_sets=False,
        exact=(),
    )
