"""What the data of a simulated ARG demand, beside what truly happened in it."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from simcheck.checks.reference.genealogy import Genealogy

if TYPE_CHECKING:
    import tskit


def fewest_events(arg: Genealogy, gametes: str, steps: int) -> tuple[int, int]:
    """Bounds on the minimum. The true history is one of those that explain the data."""
    from simcheck.histories.solving import find_bounds

    events = len(arg.graph.events)
    if events == 0:
        return 0, 0
    found = find_bounds(_haplotypes(arg.ts), gametes, steps)
    return found.lower, min(found.upper, events)


def is_parsimonious(arg: Genealogy, gametes: str, steps: int) -> bool | None:
    """Whether no history has fewer events than the true one; None if `steps` could not tell."""
    events = len(arg.graph.events)
    for allowed in (0, steps):  # the first history found is usually shorter already
        lower, upper = fewest_events(arg, gametes, allowed)
        if lower == events or upper < events:
            return lower == events
    return None


def fits_galled_tree(ts: "tskit.TreeSequence", gametes: str) -> bool:
    from simcheck.histories import solving

    return bool(solving.fits_galled_tree(_haplotypes(ts), gametes))  # no cell is unknown


def _haplotypes(ts: "tskit.TreeSequence") -> NDArray[np.int8]:
    return np.ascontiguousarray(ts.genotype_matrix(isolated_as_missing=False).T, np.int8)
