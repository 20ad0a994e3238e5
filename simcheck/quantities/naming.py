"""From what a user calls a quantity to the quantity itself: one of ours, or their own statistic.

Each command does this once, as it reads its input. From there on, code passes the `Quantity`.
"""

import functools
from typing import Any

from simcheck.engines.statistic import VIEWS, Statistic
from simcheck.errors import InputError
from simcheck.model.parameters import PARAMETERS
from simcheck.model.question import FLAWS, Question
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.quantity import ANY_ARG, Quantity
from simcheck.support.functions import UserFunction, names_code, refuse_code
from simcheck.support.values import Word


def read_quantity(name: object) -> Quantity:
    """Give the `Quantity` for one of our names, or for a user's statistic once it is loaded."""
    if isinstance(name, UserFunction):
        return as_quantity(Statistic(name))
    if names_code(name):
        raise refuse_code([str(name)])
    return QUANTITIES[Word(tuple(QUANTITIES))("quantity", name)]


class OwnQuantity(Quantity):
    """A user's statistic in a form that goes wherever one of our quantities does."""

    statistic: Statistic

    @property
    def identity(self) -> object:
        return self.statistic

    def __reduce__(self) -> tuple[Any, ...]:
        return as_quantity, (self.identity,)

    def refuse_flaws(self, question: Question) -> None:
        if question.missing_calls and self.reads != "sites" and not self.statistic.sees_calls:
            raise InputError(
                f"statistic {self.name} must take genotypes to take missing_calls, since tskit's "
                "own statistics would count a missing call as an allele"
            )


@functools.lru_cache(256)
def as_quantity(statistic: Statistic) -> Quantity:
    function, views = statistic.function, statistic.views
    function.check_names([*VIEWS, *PARAMETERS], "statistic")
    if not views:
        raise InputError(f"statistic {function.name} must take one of {', '.join(VIEWS)}")
    return OwnQuantity(
        name=function.name + "()" * (function.name in QUANTITIES),
        meaning="",
        required=("n",),
        optional=("theta", "rho", "tract", *ANY_ARG, *FLAWS),
        statistic=statistic,
        plain=lambda arg, q: 0.0,  # never called: an engine calls the statistic in its place
        kind="probability" if statistic.is_bool else "number",
        reads="graph" if "arg" in views else "trees" if "ts" in views else "sites",
        reads_sample_sets=False,
        implied={"loci": "continuous"},
        exact=(),
    )
