"""The rows of a survey, and what each means in plain words."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from simcheck.errors import InputError
from simcheck.model import units
from simcheck.model.parameters import PARAMETERS, Values
from simcheck.model.question import FLAWS
from simcheck.model.rate_map import MAP_OPTIONS
from simcheck.quantities.catalogue import DIVERSITY, QUANTITIES, genome
from simcheck.quantities.points import Point, point
from simcheck.quantities.quantity import Quantity
from simcheck.support import text

STEPS = {
    "ancestral-events": "recombinations in the sample's ancestry",
    "topology-changes": "of those, change the shape of the tree",
    "detectable-changes": "of those, show as two incompatible sites",
    "hudson-kaplan": "recombinations that the {gametes} test demands",
}
"""The first rows and their meanings, from the recombinations that happened to those that show."""
BREAKPOINTS = "crossovers and ends of conversion tracts"
"""What the first row counts if there is gene conversion, of which one event has two ends."""
PAIRS = "incompatible-pairs"
SUPPORT = {
    "supported-fraction": "of distinct clades have a mutation",
    "span-support": "of clades have one, weighted by their length",
}
OF_THETA = {
    "segregating-sites": "segregating sites",
    "pairwise-diversity": "differences between two genomes",
}
"""The rows that a survey of a user's data adds. Their means do not depend on rho."""
BY_SIZE, BY_AGE = genome.SUPPORT_BY_SIZE.name, genome.SUPPORT_BY_AGE.name
BY_POSITION = genome.DETECTABLE_BY_POSITION.name

_WINDOWS = 100
_TAKEN = {*QUANTITIES["detectable-changes"].taken, *MAP_OPTIONS, *units.NAMES} - {"breakpoint"}
PARAMETER_NAMES = [name for name in PARAMETERS if name in _TAKEN]

_SIZES = [2, 3, *(digit * 10**power for power in range(7) for digit in (5, 10, 20))]


class Asked(NamedTuple):
    point: Point
    meaning: str


def questions(given: Values, has_data: bool = False) -> list[Asked]:
    """List the rows of the survey for one combination of a user's parameters.

    Their order matters, since programs find a row by its place.
    """
    if "tract" in given or "breakpoint" in given:
        raise InputError("a survey is of a continuous genome, so it takes no breakpoint or tract")
    try:
        whole = point(QUANTITIES["detectable-changes"], {"loci": "continuous"} | given)
    except InputError as error:
        raise InputError(str(error).replace("detectable-changes", "a survey")) from None
    meanings = STEPS | SUPPORT | {PAIRS: "site pairs that fail the {gametes} four-gamete test"}
    if whole.scenario.gamma > 0:
        meanings["ancestral-events"] = BREAKPOINTS
    *rows, pairs = (
        Asked(_of_quantity(whole, QUANTITIES[name]), words.format(gametes=whole.question.gametes))
        for name, words in meanings.items()
    )
    added = [Asked(_of_quantity(whole, DIVERSITY[x]), OF_THETA[x]) for x in OF_THETA if has_data]
    return [*rows, *_by_size(whole), *_by_age(whole), pairs, *_by_position(whole), *added]


def _by_position(whole: Point) -> Iterator[Asked]:
    if (rate_map := whole.scenario.rate_map) is not None:
        first = rate_map.points.positions[0]
        for low, high in pairwise(i / _WINDOWS for i in range(_WINDOWS + 1)):
            start, end = (f"{first + x * rate_map.length:,.0f}" for x in (low, high))
            yield Asked(
                _in_bin(whole, genome.DETECTABLE_BY_POSITION, low, high),
                f"detectable from {start} to {end}",
            )


def with_perfect_data(point: Point) -> Point:
    none: dict[str, Any] = dict.fromkeys(FLAWS)
    return replace(point, question=replace(point.question, **none))


def _of_quantity(whole: Point, quantity: Quantity) -> Point:
    reads_sites = FLAWS[0] in quantity.taken
    return replace(whole if reads_sites else with_perfect_data(whole), quantity=quantity)


def _in_bin(whole: Point, quantity: Quantity, low: float, high: float) -> Point:
    return replace(whole, quantity=quantity, question=replace(whole.question, bin=(low, high)))


def _by_size(whole: Point) -> Iterator[Asked]:
    n = whole.scenario.n
    for low, high in pairwise([*(size for size in _SIZES if size < n), n]):
        sizes = f"{low:,}" if high == low + 1 else f"{low:,} to {high - 1:,}"
        yield Asked(
            _in_bin(whole, genome.SUPPORT_BY_SIZE, low, high),
            f"the same for clades of {sizes} genomes",
        )


def _by_age(whole: Point) -> Iterator[Asked]:
    """Give the rows of support by the age of a clade.

    The bins' edges go up in factors of about 3, from about 1/n, by which time a third of the
    lineages have coalesced, to 1.
    """
    scenario = whole.scenario
    ends = [float(f"{digit}e{power}") for power in range(-8, 0) for digit in (1, 3)] + [1.0]
    first = min(1 / scenario.n, 1 / (scenario.growth or 1))
    for low, high in pairwise([0.0, *(end for end in ends if end >= first), math.inf]):
        yield Asked(
            _in_bin(whole, genome.SUPPORT_BY_AGE, low, high), f"the same {_ages(whole, low, high)}"
        )


def generations(whole: Point) -> float | None:
    """The generations in one coalescent unit, or None if the population size is unknown."""
    own = whole.units
    return None if own.Ne is None else own.Ne * (own.ploidy or whole.scenario.ploidy)


def age_unit(whole: Point) -> str:
    return "coalescent units" if generations(whole) is None else "generations"


def age(whole: Point, time: float) -> str:
    """A time in coalescent units, written in the `age_unit`."""
    scale = generations(whole)
    return text.number(time) if scale is None else f"{float(f'{time * scale:.3g}'):,.9g}"


def _ages(whole: Point, low: float, high: float) -> str:
    if low == 0:
        return f"up to {age(whole, high)} {age_unit(whole)} old"
    if high == math.inf:
        return f"over {age(whole, low)} {age_unit(whole)} old"
    return f"{age(whole, low)} to {age(whole, high)} {age_unit(whole)} old"
