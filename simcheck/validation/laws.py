"""Read the law that a statistic is claimed to have: a list of chances, or anything with a `cdf`."""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from simcheck.errors import CodeError, InputError, located, quoted
from simcheck.quantities.points import Point
from simcheck.stats.gaps import Law
from simcheck.stats.histogram import Floats
from simcheck.support import calls, values
from simcheck.support.functions import UNSTORED, UserFunction
from simcheck.support.guard import guarded
from simcheck.support.plain import plain

_ROUNDING = 1e-5
"""How far chances may pass 1, or a cdf fall, because they were printed or summed numerically."""
_CHANCE = values.Real("a chance from 0 to 1", lambda x: -1e-12 <= x <= 1 + _ROUNDING)


def holds_cdf(given: object) -> bool:
    """Whether this is a law with a `cdf`, or a list or a dict that has one."""
    if isinstance(given, Mapping):
        return any(map(holds_cdf, given.values()))
    return any(map(holds_cdf, given)) if isinstance(given, list | tuple) else hasattr(given, "cdf")


def as_formula(given: object) -> UserFunction:
    """Wrap laws that were passed in Python. Like a lambda, they are code that no file names."""
    return UserFunction(lambda: given, UNSTORED + "the expected law")


def refuse_bounds(table: Mapping[str, Any]) -> None:
    """Refuse a check of a distribution that has bounds in place of a law."""
    if bounds := table.keys() & {"at_least", "at_most"}:
        raise InputError(
            f"a distribution cannot take {min(bounds)}: give its law as expected, and as tolerance "
            "any gap from it that is allowed"
        )


def written(given: Any) -> Any:
    """Read the chances in a suite as plain data: a list, or a list or a dict of those."""
    if isinstance(given, Mapping):
        return {str(label): written(each) for label, each in given.items()}
    return [written(each) for each in _listed(given)] if _is_several(given) else _chances(given)


def for_elements(given: Any, rows: Sequence[Point], seconds: float) -> list[Law]:
    """Give a law for each element of an array, from a list of as many, or from one for all."""
    each = _listed(given) if _is_several(given) else [given] * len(rows)
    if len(each) != len(rows):
        raise InputError(
            f"statistic {rows[0].name} gives {len(rows):,} values at {rows[0].describe()}, but "
            f"{len(each):,} laws are expected"
        )
    return [_law(law, row, seconds) for law, row in zip(each, rows, strict=True)]


def _listed(given: Any) -> Any:
    given = given.tolist() if hasattr(given, "tolist") else given
    return list(given) if isinstance(given, tuple | range) else given


def _is_several(given: Any) -> bool:
    listed = _listed(given)
    return isinstance(listed, list) and any(
        hasattr(each, "cdf") or isinstance(_listed(each), list) for each in listed
    )


def _chances(given: Any) -> list[float]:
    if not isinstance(listed := _listed(given), list) or not listed:
        raise InputError(
            "with distribution, expected must be a list of the chances of 0, 1, 2, ..., or have a "
            f"cdf as scipy's distributions do, not {quoted(plain(given))}"
        )
    chances = [max(0.0, _CHANCE(f"the chance of {k}", each)) for k, each in enumerate(listed)]
    if (total := math.fsum(chances)) > 1 + _ROUNDING:
        raise InputError(f"the expected chances add up to {total:.7g}, which is more than 1")
    return chances


def _law(given: Any, row: Point, seconds: float) -> Law:
    if hasattr(given, "cdf"):
        cdf = _Cdf(given, f"the cdf expected of {row}", seconds)
        cdf.try_once()
        return Law(cdf)
    with located(f"at {row.describe()}"):
        sums = np.cumsum([0.0, *_chances(given)])
    if sums[-1] > 1 - 1e-12:
        sums /= sums[-1]
    return Law(functools.partial(_summed, sums), len(sums) - 2)


def _summed(sums: Floats, points: Floats) -> Floats:
    reached = np.clip(np.floor(points) + 1, 0, len(sums) - 1).astype(int)
    return np.where(points == math.inf, 1.0, sums[reached])


class _Cdf:
    """Calls a user's `cdf` under a time limit, and refuses what no cdf could give."""

    def __init__(self, law: Any, who: str, seconds: float) -> None:
        self._law, self._who, self._seconds = law, who, seconds
        # scipy's newer discrete distributions interpolate between whole numbers, and some of its
        # older ones give NaN there.
        family = getattr(law, "dist", law)
        kinds = {kind.__name__ for kind in type(family).__mro__}
        self._is_whole = "DiscreteDistribution" in kinds
        if "rv_discrete" in kinds and "rv_sample" not in kinds and family is not law:
            self._is_whole = float(np.ravel(law.support())[0]).is_integer()  # unless shifted

    def try_once(self) -> None:
        """Find out before the run whether it can be called, and is one law."""
        found = self._guarded(lambda: np.asarray(self._law.cdf(1.0), float))
        if found.size != 1:
            raise CodeError(f"{self._who} gave {found.size:,} numbers for one: give a list of laws")
        self._refuse_nan(found.ravel(), np.ones(1))

    def __call__(self, points: Floats) -> Floats:
        points = np.floor(points) if self._is_whole else points
        found = self._guarded(functools.partial(self._at, points))
        self._refuse_nan(found, points)
        # A formula such as 1 - exp(-t) is often written for the law's own range alone.
        rising = np.maximum.accumulate(inside := np.clip(found, 0, 1))
        if (wrong := np.flatnonzero(rising - inside > _ROUNDING)).size:
            raise CodeError(
                f"{self._who} gave {found[wrong[0]]:g} at {points[wrong[0]]:g}, but a cdf must "
                "rise from 0 to 1 and never fall"
            )
        return rising

    def _at(self, points: Floats) -> Floats:
        try:
            return np.asarray(self._law.cdf(points.copy()), float).reshape(points.shape)
        except (TypeError, ValueError):  # it takes one number at a time
            return np.array([float(self._law.cdf(x)) for x in points.tolist()])

    def _guarded(self, call: Any) -> Floats:
        with calls.place(""), guarded(self._seconds) as guard, np.errstate(all="ignore"):
            return guard.call(self._who, call)

    def _refuse_nan(self, found: Floats, points: Floats) -> None:
        if np.isnan(found).any():
            raise CodeError(f"{self._who} gave NaN at {points[np.isnan(found)][0]:g}")
