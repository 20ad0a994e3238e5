"""Turn the rows that a walk has written down into a tskit tree sequence."""

from collections.abc import Iterator

import numpy as np
import tskit

from simcheck.engines.native.arg import NONE, Array
from simcheck.engines.native.randomness import key_of
from simcheck.engines.native.walk.answers import Wanted
from simcheck.engines.native.walk.layout import SITE
from simcheck.engines.native.walk.walker import Walker
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.model.scenario import Scenario


def replicates(scenario: Scenario, chunk: Chunk) -> Iterator[Replicate]:
    walker = Walker(scenario, key_of(chunk.seeds), Wanted(rows=True))
    for number in chunk.numbers:
        events = int(walker.walk(number).events)
        ts = as_tree_sequence(walker.take_rows(), scenario)
        yield Replicate(
            ts, scenario.time_unit, is_simplified=True, events=events, ancestral_breakpoints=events
        )


def as_tree_sequence(rows: Array, scenario: Scenario) -> tskit.TreeSequence:
    """Convert one replicate's `ROW` records. Times are in generations under a demography."""
    sites, branches = rows[rows["parent"] == SITE], rows[rows["parent"] != SITE]
    tables = tskit.TableCollection(1)
    tables.time_units = "coalescent units" if scenario.demography is None else "generations"
    times = np.zeros(branches["node"].max() + 1)
    np.maximum.at(times, branches["node"], branches["time"])
    is_sample = np.arange(len(times)) < scenario.n
    tables.nodes.set_columns(is_sample.astype(np.uint32), times * scenario.time_unit)

    # Each row starts an edge, which ends at the same node's next row or at the end of the genome.
    branches = branches[np.argsort(branches["node"], kind="stable")]
    left, child, parent = branches["position"], branches["node"], branches["parent"]
    right = np.append(np.where(child[1:] == child[:-1], left[1:], 1), 1)
    edges = np.flatnonzero((parent != NONE) & (left < right))
    edges = edges[np.lexsort((parent[edges], times[parent[edges]]))]
    tables.edges.set_columns(left[edges], right[edges], parent[edges], child[edges])

    positions, first = np.unique(sites["position"], return_index=True)
    offsets = np.arange(len(positions) + 1, dtype=np.uint64)
    tables.sites.set_columns(positions, np.full(len(positions), ord("0"), np.int8), offsets)
    tables.mutations.set_columns(
        site=np.arange(len(positions), dtype=np.int32),
        node=sites["node"][first],
        derived_state=np.full(len(positions), ord("1"), np.int8),
        derived_state_offset=offsets,
    )
    return tables.tree_sequence()
