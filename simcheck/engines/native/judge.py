"""Measure one ARG, with the mutations that were drawn on it, for the method `count`.

`integrate` averages over the mutations instead. A yes or no is given as 1 or 0.
"""

from _simcheck_jit.kernels import kernel
from simcheck.engines.native import clades, effects, gametes
from simcheck.engines.native.arg import Arg, count_events, joins_mergers
from simcheck.engines.native.loops import level
from simcheck.engines.native.mutations import mutated
from simcheck.engines.native.questions import Ask, Criterion, Query
from simcheck.engines.native.sets import fill_sets


@kernel
def judge_graph(arg: Arg, query: Query) -> float:
    """Answer a question of `Loop.GRAPH`, to which it does not matter who carries a mutation."""
    ask = query.ask
    if ask == Ask.TREE_RECOVERABLE:
        return _edges_recoverable(arg, query.missing)
    if ask == Ask.LINEAGE_RECOVERABLE:
        return _missing_on_lineage(arg) <= query.missing
    if ask == Ask.EVENT_COUNT_IS:
        return count_events(arg) == query.outcome
    if ask == Ask.GALLED:
        return level(arg) <= 1
    if ask == Ask.LEVEL_IS:
        return level(arg) == query.outcome
    if ask == Ask.EVENT_COUNT:
        return count_events(arg)
    raise ValueError("the native engine has no measure for this question")


@kernel
def judge_sample_sets(arg: Arg, query: Query) -> float:
    """Answer a question about clades or gametes, which needs the samples below each node."""
    ask = query.ask
    if ask == Ask.ARG_RECOVERABLE:
        return _arg_recoverable(arg, query)
    if ask in (Ask.CLADES_RECOVERABLE, Ask.SUPPORTED_FRACTION):
        fill_sets(arg)
        items = clades.list_clades(arg, False, False)
        if ask == Ask.SUPPORTED_FRACTION:
            return clades.supported_fraction(arg, items)
        return clades.count_missing(arg, items) <= query.missing
    if ask == Ask.EVENTS_WITH_EFFECT:
        fill_sets(arg)
        return effects.count_with_effect(arg, query.outcome, query.unrooted)
    if ask in (Ask.ANY_CONFLICT, Ask.FLANKS_CONFLICT):
        return _flanks_conflict(arg, query)
    raise ValueError("the native engine has no measure for this question")


@kernel
def _flanks_conflict(arg: Arg, query: Query) -> bool:
    """Whether a site of locus 1 is incompatible with one of locus 0.

    With a tract, `ANY_CONFLICT` needs that in either flank, and `FLANKS_CONFLICT` in both.
    """
    fill_sets(arg)
    left = gametes.segment_conflicts(arg, 0, query.unrooted)
    if not arg.genome.has_tract:
        return left
    if query.ask == Ask.ANY_CONFLICT:
        return left or gametes.segment_conflicts(arg, 2, query.unrooted)
    return left and gametes.segment_conflicts(arg, 2, query.unrooted)


@kernel
def _edges_recoverable(arg: Arg, missing: int) -> bool:
    """Whether at most `missing` of the edges between two coalescences lack a mutation."""
    for edge in range(arg.n, arg.size - 1):
        if joins_mergers(arg.nodes, edge) and not mutated(arg, edge):
            missing -= 1
            if missing < 0:
                return False
    return True


@kernel
def _missing_on_lineage(arg: Arg) -> int:
    """Count the internal edges with no mutation between the first sample and the root."""
    missing = 0
    edge = arg.nodes[0]["parent"]
    while edge != arg.size - 1:
        if not mutated(arg, edge):
            missing += 1
        edge = arg.nodes[edge]["parent"]
    return missing


@kernel
def _arg_recoverable(arg: Arg, query: Query) -> bool:
    by_edge = query.criterion == Criterion.EDGE
    if by_edge and not _edges_recoverable(arg, query.missing):
        return False
    if count_events(arg) > query.max_level and level(arg) > query.max_level:
        return False
    fill_sets(arg)
    if not effects.all_detectable(arg, query.unrooted):
        return False
    if by_edge:
        return True
    items = clades.list_clades(arg, query.criterion == Criterion.LOCAL, False)
    return clades.count_missing(arg, items) <= query.missing
