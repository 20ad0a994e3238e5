"""What a file's own history says about events that leave no trace in its graph.

A diamond that was not recorded is such an event. Provenance is free text, so a record that cannot
be read says nothing.
"""

import json
from typing import Any

import tskit

RECOMBINATION, MERGER, MIGRATION, CENSUS, CONVERSION, PASS_THROUGH = (1 << i for i in range(17, 23))
"""msprime's node flags."""


def leaves_events_out(ts: tskit.TreeSequence) -> bool:
    """Whether msprime was told to record some kinds of node, but not all that could occur."""
    for row in range(ts.num_provenances):
        recorded = _field(ts, row, "parameters", "additional_nodes", "value")
        needed = RECOMBINATION * bool(_field(ts, row, "parameters", "recombination_rate"))
        needed |= CONVERSION * bool(_field(ts, row, "parameters", "gene_conversion_rate")) | MERGER
        if isinstance(recorded, int) and needed & ~recorded:
            return True
    return False


def written_by_simulate(ts: tskit.TreeSequence) -> bool:
    """Whether the last thing done to the file was `simcheck simulate`, which keeps every event."""
    return _field(ts, -1, "software", "name") == "arg-simcheck"


def _field(ts: tskit.TreeSequence, row: int, *path: str) -> Any:
    try:
        value = json.loads(ts.provenance(row).record)
        for name in path:
            value = value[name]
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    return value
