"""Measure how the local trees change along the genome, in one ARG with its drawn mutations.

A crossover has one breakpoint, between segments 0 and 1. A tract has another, between 1 and 2.
"""

from _simcheck_jit.kernels import kernel
from simcheck.engines.native import gametes
from simcheck.engines.native.arg import NONE, Arg, parent_at
from simcheck.engines.native.clades import find_node
from simcheck.engines.native.mutations import segment_mutated
from simcheck.engines.native.questions import Ask, Query
from simcheck.engines.native.sets import empty, everyone, fill_sets, same


@kernel
def judge_genome(arg: Arg, query: Query) -> float:
    """Answer one of the questions of `Loop.GENOME`."""
    fill_sets(arg)
    breakpoints = 2 if arg.genome.has_tract else 1
    if query.ask == Ask.ANCESTRAL_BREAKPOINTS:
        return breakpoints * _ancestral_events(arg)
    if query.ask == Ask.TOPOLOGY_CHANGES:
        return breakpoints if _trees_differ(arg) else 0
    if query.ask == Ask.DETECTABLE_CHANGES:
        return _detectable_changes(arg, query.unrooted)
    if query.ask == Ask.SPAN_SUPPORT:
        return _span_support(arg)
    raise ValueError("the native engine has no measure for this question")


@kernel
def _ancestral_events(arg: Arg) -> int:
    """Count the recombinations whose lineage is ancestral material at both loci."""
    count = 0
    for node in range(arg.n, arg.size):
        if arg.nodes[node]["side"] == 0:
            child = arg.nodes[node]["first"]
            if _is_ancestral(arg, child, 0) and _is_ancestral(arg, child, 1):
                count += 1
    return count


@kernel
def _is_ancestral(arg: Arg, node: int, locus: int) -> bool:
    """Whether `node` is in the tree of `locus`, below its MRCA."""
    samples = arg.sets[locus, node]
    return not (empty(samples) or same(samples, everyone(arg)))


@kernel
def _forms_clade(arg: Arg, node: int, locus: int) -> bool:
    """Whether a clade of `locus` is formed at `node`, by the coalescence of two sets of samples."""
    first, second = arg.nodes[node]["first"], arg.nodes[node]["second"]
    if second == NONE or empty(arg.sets[locus, first]) or empty(arg.sets[locus, second]):
        return False
    return not same(arg.sets[locus, node], everyone(arg))


@kernel
def _trees_differ(arg: Arg) -> bool:
    """Whether the two loci have different clades.

    Both trees have n - 2 clades, so it is enough to look for one's clades in the other.
    """
    for node in range(arg.n, arg.size):
        if _forms_clade(arg, node, 0) and find_node(arg, 1, arg.sets[0, node]) == NONE:
            return True
    return False


@kernel
def _detectable_changes(arg: Arg, unrooted: bool) -> int:
    """Count the breakpoints that have incompatible sites in the segments on their two sides.

    That meets the definition by spans. Of two incompatible clades each is in one tree only, so its
    span is its own segment.
    """
    left = gametes.segment_conflicts(arg, 0, unrooted)
    right = arg.genome.has_tract and gametes.segment_conflicts(arg, 2, unrooted)
    return int(left) + int(right)


@kernel
def _span_support(arg: Arg) -> float:
    """The length of the supported spans, as a share of the length of all spans.

    A clade of both loci has one span, the whole genome. Any other has one in each segment of its
    locus.
    """
    if arg.n == 2:
        return 1.0
    left, middle, right = arg.genome.segment_widths
    supported = 0.0
    for node in range(arg.n, arg.size):
        if _forms_clade(arg, node, 0):
            twin = find_node(arg, 1, arg.sets[0, node])
            in_left, in_right = _has_site(arg, node, 0), _has_site(arg, node, 2)
            if twin == NONE:
                supported += (left if in_left else 0.0) + (right if in_right else 0.0)
            elif in_left or in_right or _has_site(arg, twin, 1):
                supported += 1.0
        only_at_1 = _forms_clade(arg, node, 1) and find_node(arg, 0, arg.sets[1, node]) == NONE
        if only_at_1 and _has_site(arg, node, 1):
            supported += middle
    return min(supported / (arg.n - 2), 1.0)


@kernel
def _has_site(arg: Arg, node: int, segment: int) -> bool:
    """Whether a site of `segment` has as its carriers the clade that `node` forms."""
    locus, edge = segment % 2, node
    while same(arg.sets[locus, edge], arg.sets[locus, node]):
        if segment_mutated(arg, edge, segment):
            return True
        edge = parent_at(arg.nodes, edge, locus)
    return False
