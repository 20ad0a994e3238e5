"""`simcheck.exact`."""

from typing import Unpack

from simcheck.model.parameters import Parameters
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.grid import Source, wanted_points
from simcheck.quantities.solving import solve
from simcheck.report.rows import Rows
from simcheck.results import Exact


@lists_parameters()
def exact(
    quantity: str | None = None,
    *,
    grid: Source | None = None,
    progress: bool = False,
    **given: Unpack[Parameters],
) -> list[Exact]:
    """The exact value of `quantity` for each combination of the parameters.

    Any parameter may be a list or a range. `grid` is a CSV file with a row for each point.
    `progress` shows a progress bar, if stderr is a terminal.
    """
    return Rows(solve(wanted_points(quantity, grid, given), progress))
