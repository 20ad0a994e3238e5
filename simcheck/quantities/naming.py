"""From what a user calls a quantity to the quantity itself: one of ours, or their own statistic.

Each command does this once, as it reads its input. From there on, code passes the `Quantity`.
"""

import functools
from collections.abc import Mapping
from typing import Any

from simcheck.engines.measure import Kind
from simcheck.engines.statistic import VIEWS, Statistic, views_of
from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.model.question import FLAWS, Question
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.quantity import ANY_ARG, Quantity
from simcheck.support import values
from simcheck.support.functions import UserFunction, names_code, refuse_code

OPTIONS = ("given", "divided_by", "distribution")
"""The options that say what is asked about a user's statistic, if it is not just the mean."""


def read_quantity(name: object, options: Mapping[str, Any] | None = None) -> Quantity:
    """Give the `Quantity` for one of our names, or for a user's statistic once it is loaded.

    Any functions among the `OPTIONS` must have been loaded too.
    """
    stated = {key: x for key in OPTIONS if (x := (options or {}).get(key)) is not None}
    if not values.flag("distribution", stated.pop("distribution", False)):
        return _with_options(name, stated)
    if "divided_by" in stated:
        raise InputError("give divided_by or distribution, not both: a ratio of means has no law")
    return _with_options(name, stated | {"distribution": True})


def _with_options(name: object, options: dict[str, Any]) -> Quantity:
    for key in options.keys() - {"distribution"}:
        if not isinstance(options[key], UserFunction):
            raise InputError(
                f"{key} must be a function or FILE.py:NAME, not {quoted(options[key])}"
            )
    if isinstance(name, UserFunction):
        return as_quantity(Statistic(name, **options))
    if names_code(name):
        raise refuse_code([str(name)])
    quantity = QUANTITIES[values.Word(tuple(QUANTITIES))("quantity", name)]
    if options:
        raise InputError(f"{min(options)} is for a statistic of your own, not for {quantity.name}")
    return quantity


class OwnQuantity(Quantity):
    """A user's statistic in a form that goes wherever one of our quantities does."""

    statistic: Statistic

    @property
    def identity(self) -> tuple[Statistic, bool]:
        return self.statistic, self.kind == "probability"

    def __reduce__(self) -> tuple[Any, ...]:
        return as_quantity, self.identity

    @property
    def written(self) -> dict[str, Any]:
        stated = {key: x for key in OPTIONS if (x := getattr(self.statistic, key))}
        return {"quantity": self.statistic.function, **stated}

    def refuse(self, question: Question) -> None:
        for role, function in self.statistic.roles.items():
            function.check_names([*VIEWS, *PARAMETERS, *dict(question.extra)], role)
            views = views_of(function)
            if not views:
                raise InputError(f"{role} {function.name} must take one of {', '.join(VIEWS)}")
            if question.missing_calls and "genotypes" not in views and {"ts", "arg"} & {*views}:
                raise InputError(
                    f"{role} {function.name} must take genotypes to take missing_calls, since "
                    "tskit's own statistics would count a missing call as an allele"
                )


@functools.lru_cache(256)
def as_quantity(statistic: Statistic, is_bool: bool = False) -> Quantity:
    """`is_bool` says that this output of the statistic was a bool in its first call."""
    name, views = statistic.function.name, statistic.views
    kind: Kind = "ratio" if statistic.divided_by else "probability" if is_bool else "number"
    return OwnQuantity(
        name=name + "()" * (name in QUANTITIES),
        meaning="",
        required=("n",),
        optional=("theta", "rho", "tract", *ANY_ARG, *FLAWS),
        statistic=statistic,
        plain=lambda arg, q: 0.0,  # never called: an engine calls the statistic in its place
        kind=kind,
        reads="graph" if "arg" in views else "trees" if "ts" in views else "sites",
        reads_sample_sets=False,
        implied={"loci": "continuous"},
        exact=(),
    )
