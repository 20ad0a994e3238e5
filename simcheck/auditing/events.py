"""The level of a proven full ARG and the effects of its events, as simulated ones are judged."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import tskit

from simcheck.auditing.results import AuditEvent
from simcheck.checks.compiled.forest import Advance
from simcheck.checks.compiled.sites import Sites
from simcheck.checks.reference.events import Events
from simcheck.checks.reference.genealogy import Genealogy
from simcheck.data.structure import FullArg, Split
from simcheck.errors import InputError

LIMITS = {"events": 5_000, "samples": 2_000, "usable sites": 10_000, "branches": 5_000_000}
"""For a list of events, which holds every local tree at once. Branches are summed over trees."""


def check_size(ts: tskit.TreeSequence, arg: FullArg, sites: Sites) -> None:
    """Refuse an ARG whose events would take too long to judge."""
    ends = ts.breakpoints(as_array=True)
    branches = int(np.sum(ends.searchsorted(ts.edges_right) - ends.searchsorted(ts.edges_left)))
    sizes = (arg.events, ts.num_samples, len(sites), branches)
    for (name, limit), size in zip(LIMITS.items(), sizes, strict=True):
        if size > limit:
            raise InputError(
                f"events are listed for at most {limit:,} {name}, and this ARG has {size:,}: cut "
                "it down first, with keep_intervals(..., simplify=False) or "
                "simplify(samples, keep_unary=True)"
            )


def as_simulated(ts: tskit.TreeSequence, arg: FullArg, sites: Sites) -> Genealogy:
    """The same ARG with two nodes an event, and only its usable sites. Nodes keep their ids."""
    tables = tskit.TableCollection(ts.sequence_length)
    rank = 2.0 * np.unique(ts.nodes_time, return_inverse=True)[1]  # leaves room for new nodes
    tables.nodes.set_columns(flags=ts.nodes_flags, time=rank)
    child, mutated = ts.edges_child.copy(), sites.node.copy()
    new_edges = []
    for split in arg.splits if arg.one_node_form else []:
        # What lay above the event's one node now lies above the node of its side.
        sides = [tables.nodes.add_row(time=rank[split.node] + 1) for _ in range(2)]
        edges, hits = np.flatnonzero(child == split.node), np.flatnonzero(mutated == split.node)
        starts = [stretch.left for stretch in split.stretches[1:]]
        child[edges] = np.take(sides, np.searchsorted(starts, ts.edges_left[edges], "right") % 2)
        mutated[hits] = np.take(sides, np.searchsorted(starts, sites.position[hits], "right") % 2)
        new_edges += [(ts.edges_left[e], ts.edges_right[e], child[e], split.node) for e in edges]
    tables.edges.set_columns(ts.edges_left, ts.edges_right, ts.edges_parent, child)
    for edge in new_edges:
        tables.edges.add_row(*edge)
    ids, no_text = np.arange(len(sites), dtype=np.int32), np.zeros(len(sites) + 1, np.uint64)
    tables.sites.set_columns(sites.position, ancestral_state=[], ancestral_state_offset=no_text)
    tables.mutations.set_columns(ids, mutated, derived_state=[], derived_state_offset=no_text)
    tables.sort()
    return Genealogy(tables.tree_sequence())


def list_events(
    genealogy: Genealogy, arg: FullArg, gametes: str, advance: Advance
) -> tuple[AuditEvent, ...]:
    judge = Events(genealogy, gametes)
    events: list[AuditEvent] = []
    for split in arg.splits:
        events += _events(split, judge)
        advance(1 / len(arg.splits))
    return tuple(sorted(events, key=lambda event: (event.position, event.time)))


def _events(split: Split, judge: Events) -> Iterator[AuditEvent]:
    sides = split.stretches[:2] if split.is_conversion else split.stretches
    for before, after in pairwise(sides):
        if split.is_conversion:
            effect = judge.effect(split.node)
        else:
            effect = judge.effect_at(split.node, after.left)
        yield AuditEvent(
            node=split.node,
            time=split.time,
            kind="conversion" if split.is_conversion else "crossover",
            position=after.left,
            gap=after.left - before.right,
            tract_end=after.right if split.is_conversion else None,
            detectable=effect == "detectable",
            effect=effect,
        )
