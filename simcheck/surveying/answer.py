"""What a survey found, in one sentence."""

from collections.abc import Sequence

from simcheck.quantities.points import Point
from simcheck.results import SurveyRow
from simcheck.surveying.questions import BREAKPOINTS, OF_THETA


def answer(rows: Sequence[SurveyRow], point: Point) -> str:
    """Sum up the rows of one survey in a sentence. `point` is that of any of the rows."""
    found = {row.quantity: row.estimate for row in rows}
    happened, shown = found["ancestral-events"], found["detectable-changes"]
    sample = f"In {point.scenario.n:,} genomes"
    if point.units.length is not None:
        sample += f" over {_length(point.units.length)}"
    if any(row.perfect is not None for row in rows):
        sample += ", with these imperfect data"
    if happened == 0:
        recombinations = "no recombination happened in any replicate"
    else:
        counted = BREAKPOINTS if point.scenario.gamma > 0 else "recombinations"
        recombinations = (
            f"about {_rounded(shown)} of {_rounded(happened)} {counted} "
            f"({_percent(shown / happened)}) leave a detectable change in the tree"
        )
    if point.scenario.n == 2:  # their tree has no clade
        return f"{sample}, {recombinations}."
    supported = _percent(found["span-support"])
    return f"{sample}, {recombinations}, and a mutation supports {supported} of a tree's clades."


def against_data(rows: Sequence[SurveyRow]) -> str | None:
    """Say where a user's data lie outside the model's central 95%; or give None with no data."""
    compared = [row for row in rows if row.observed is not None]
    if not compared:
        return None
    sides = {}
    for row in sorted(compared, key=lambda row: row.quantity not in OF_THETA):
        if row.observed is None or row.tail is None or row.range_low is None:
            return "There are too few replicates to judge the data: a central 95% needs 39."
        if row.tail <= 0.05:
            sides[row.quantity] = "low" if row.observed < row.range_low else "high"
    if not sides:
        return f"The data are within the model's central 95% in all {len(compared)} rows."
    outside = ", ".join(f"{name} is {side}" for name, side in sides.items())
    advice = (
        "Look first at the mutation rate, the length and the population's history, which move "
        "the rows of recombination too."
        if sides.keys() & OF_THETA
        else "Diversity is within it, so look at the recombination rate"
        + (", or at errors and repeat mutation." if "high" in sides.values() else ".")
    )
    return f"The data are outside the model's central 95%: {outside}. {advice}"


def _rounded(number: float, digits: int = 2) -> str:
    return f"{float(f'{number:.{digits}g}'):,.12g}"


def _percent(share: float) -> str:
    return "over 99%" if 0.99 < share < 1 else f"{_rounded(100 * share)}%"


def _length(bases: float) -> str:
    for unit, size in (("Gb", 1e9), ("Mb", 1e6), ("kb", 1e3)):
        if bases >= size:
            return f"{_rounded(bases / size, 3)} {unit}"
    return f"{_rounded(bases, 3)} bases"
