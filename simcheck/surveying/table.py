"""A survey's rows as a table for people."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence

from simcheck.model.parameters import without_defaults
from simcheck.model.spelling import show
from simcheck.report.rows import Rows, as_table, printable
from simcheck.results import SurveyRow
from simcheck.stats.tally import MOST_KEPT
from simcheck.support import text
from simcheck.surveying.answer import against_data
from simcheck.surveying.questions import BY_POSITION, OF_THETA, PAIRS, STEPS

_COUNTS = (*STEPS, PAIRS, *OF_THETA)


class Survey(Rows[SurveyRow]):
    """A list of rows that prints as the command line's table."""

    def __str__(self) -> str:
        return "\n".join(map(_table, each_survey(self))).rstrip("\n")


def each_survey(rows: Sequence[SurveyRow]) -> Iterator[list[SurveyRow]]:
    """Group the rows into surveys, one for each combination of parameters."""
    starts = [i for i, row in enumerate(rows) if row.quantity == next(iter(STEPS))]
    for start, stop in itertools.pairwise([*starts, len(rows)]):
        yield list(rows[start:stop])


def heading(rows: Sequence[SurveyRow]) -> str:
    """The line above a survey's table: its parameters, its replicates and its seed."""
    first = rows[0]
    given = without_defaults({k: v for row in rows for k, v in row.parameters.items()})
    if given.get("model") == "little":
        del given["model"]
    words = [
        f"{name}={f'{value:.6g}' if isinstance(value, float) else show(value)}"
        for name, value in given.items()
    ]
    return " ".join([*words, f"replicates={first.replicates}", f"seed={first.seed}"])


def shown(rows: Sequence[SurveyRow]) -> list[dict[str, str]]:
    """The cells of the rows that have a value: first the counts, and then the shares."""
    known = (row for row in rows if not math.isnan(row.estimate) and row.quantity != BY_POSITION)
    ordered = sorted(known, key=lambda row: row.quantity not in _COUNTS)
    has_data = any(row.observed is not None for row in rows)
    return [_cells(row, "imperfect" if has_data else "observed") for row in ordered]


def compared(rows: Sequence[SurveyRow]) -> list[dict[str, str]]:
    """The cells that set a user's data against the replicates, with the rows of theta first."""
    cells = []
    for row in sorted(rows, key=lambda row: row.quantity not in OF_THETA):
        if row.observed is None or row.tail is None:
            continue
        is_beyond_all = row.tail <= 2 / (min(row.replicates, MOST_KEPT) + 1)
        ends = [_short(x) for x in (row.range_low, row.range_high) if x is not None]
        cells.append(
            {
                "quantity": row.quantity,
                "observed": _short(row.observed),
                "model's mean": _short(row.estimate),
                "central 95%": " to ".join(ends) or "-",
                "tail": f"{row.tail:.2g}" + " or less" * is_beyond_all,
                "meaning": row.meaning,
            }
        )
    return cells


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _cells(row: SurveyRow, imperfect: str) -> dict[str, str]:
    """Format a row with the digits that its confidence interval supports.

    Shares are percentages. `imperfect` heads the estimates, if those are of imperfect data.
    """
    scale, unit = (1, "") if row.quantity in _COUNTS else (100, "%")
    width = (row.ci_high - row.ci_low) * scale
    decimals = min(4, max(0, 1 - math.floor(math.log10(width)))) if 0 < width < math.inf else 1

    def figure(value: float | None) -> str:
        return "-" if value is None else f"{value * scale:,.{decimals}f}{unit}"

    interval = f"{figure(row.ci_low)} to {figure(row.ci_high)}"
    both = {"perfect": figure(row.perfect), imperfect: figure(row.estimate)}
    return {
        "quantity": row.quantity,
        **({"estimate": figure(row.estimate)} if row.perfect is None else both),
        f"{text.percent(row.confidence)} interval": interval,
        "exact": figure(row.exact),
        "meaning": row.meaning,
    }


def _table(rows: Sequence[SurveyRow]) -> str:
    top = textwrap.fill(printable(f"survey {heading(rows)}"), 100, break_on_hyphens=False)
    table = f"{top}\n{as_table(shown(rows), with_heading=False)}"
    if verdict := against_data(rows):
        table += f"\n{as_table(compared(rows), with_heading=False)}{textwrap.fill(verdict, 100)}\n"
    return table
