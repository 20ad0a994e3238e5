"""A user's statistic as a quantity, so that it goes wherever one of ours does."""

import functools

from simcheck.engines.statistic import VIEWS, Statistic
from simcheck.errors import InputError
from simcheck.model.parameters import PARAMETERS
from simcheck.model.question import FLAWS
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.quantity import ANY_ARG, Quantity


@functools.lru_cache(256)
def as_quantity(statistic: Statistic) -> Quantity:
    function = statistic.function
    function.check_names([*VIEWS, *PARAMETERS], "statistic")
    if not statistic.views:
        raise InputError(f"statistic {function.name} must take one of {', '.join(VIEWS)}")
    return Quantity(
        name=function.name + "()" * (function.name in QUANTITIES),
        meaning="",
        required=("n",),
        optional=("theta", "rho", "tract", *ANY_ARG, *FLAWS),
        statistic=statistic,
        check=lambda arg, q: 0.0,  # never called: an engine calls the statistic in its place
        kind="probability" if statistic.is_bool else "mean",
        reads="graph" if "arg" in statistic.views else "trees",
        reads_sample_sets=False,
        exact=(),
    )
