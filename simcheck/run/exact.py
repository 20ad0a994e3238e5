"""Give exact values from the recursions: the function `simcheck.exact`."""

from typing import Unpack

from simcheck.model.parameters import Parameters
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.grid import Source, wanted_points
from simcheck.quantities.solving import solve
from simcheck.report.rows import Rows
from simcheck.results import Exact
from simcheck.run import advice


@lists_parameters()
def exact(
    quantity: str | None = None,
    *,
    grid: Source | None = None,
    progress: bool = False,
    **given: Unpack[Parameters],
) -> list[Exact]:
    """Compute the exact value of `quantity` for each combination of the parameters.

    Any parameter may be a list or a range. The result is a list with an `Exact` for each
    combination, and prints as a table. Where there is no recursion, the `InputError` suggests a
    simulation if one is feasible.

    Args:
        quantity: The name of a quantity, such as `tree-recoverable`.
        grid: A CSV file with a row for each combination. It may have a `quantity` column.
        progress: Show a progress bar, if stderr is a terminal.
    """
    wanted = wanted_points(quantity, grid, given)
    advice.note_inputs(wanted)
    with advice.pointing_to_simulation(given):
        rows = solve(wanted, progress)
    advice.note_models(wanted, given)
    return Rows(rows)
