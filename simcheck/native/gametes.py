"""Incompatible sites, and the events that they reveal. All here need `fill_sets` first."""

from simcheck.jit import kernel
from simcheck.native.arg import UNDONE, Arg
from simcheck.native.mutations import locus_mutated, segment_mutated
from simcheck.native.sets import everyone, fill_undone, incompatible, same


@kernel
def may_conflict(arg: Arg, edge: int) -> bool:
    """False where both loci have the same samples below `edge`: a site there fits both trees."""
    return not same(arg.sets[0, edge], arg.sets[1, edge])


@kernel
def conflict(arg: Arg, edge_0: int, edge_1: int, unrooted: bool) -> bool:
    """Whether sites on these edges, at locus 0 and at locus 1, would be incompatible."""
    return incompatible(arg.sets[0, edge_0], arg.sets[1, edge_1], everyone(arg), unrooted)


@kernel
def list_sites(arg: Arg) -> tuple[int, int]:
    """List in `notes.site`, for each locus, the mutated edges that may conflict. Give how many."""
    first = second = 0
    for edge in range(arg.model.n, arg.size - 1):
        if may_conflict(arg, edge):
            if locus_mutated(arg, edge, 0):
                arg.notes[first]["site"][0] = edge
                first += 1
            if locus_mutated(arg, edge, 1):
                arg.notes[second]["site"][1] = edge
                second += 1
    return first, second


@kernel
def segment_conflicts(arg: Arg, sites: tuple[int, int], segment: int, unrooted: bool) -> bool:
    """Whether a site in `segment`, of locus 0, is incompatible with a site of locus 1."""
    for i in range(sites[0]):
        edge = arg.notes[i]["site"][0]
        for j in range(sites[1]):
            if conflict(arg, edge, arg.notes[j]["site"][1], unrooted):
                if segment_mutated(arg, edge, segment):
                    return True
                break
    return False


@kernel
def detectable(arg: Arg, sites: tuple[int, int], event: int, unrooted: bool) -> bool:
    """Whether undoing the split of node `event`, either way, makes some pair compatible."""
    samples = everyone(arg)
    for locus in range(2):
        fill_undone(arg, locus, event)
        for i in range(sites[locus]):
            edge = arg.notes[i]["site"][locus]
            before, after = arg.sets[locus, edge], arg.sets[UNDONE, edge]
            if same(before, after):
                continue
            for j in range(sites[1 - locus]):
                other = arg.sets[1 - locus, arg.notes[j]["site"][1 - locus]]
                was = incompatible(before, other, samples, unrooted)
                if was and not incompatible(after, other, samples, unrooted):
                    return True
    return False


@kernel
def all_detectable(arg: Arg, unrooted: bool) -> bool:
    sites = list_sites(arg)
    for u in range(arg.model.n, arg.size):
        node = arg.nodes[u]
        if node["side"] == 0 and not detectable(arg, sites, node["first"], unrooted):
            return False
    return True
