"""Answer a question about one ARG, with its mutations as they fell."""

from simcheck.jit import kernel
from simcheck.native import clades, gametes
from simcheck.native.arg import Arg, count_events, joins_mergers
from simcheck.native.loops import level
from simcheck.native.mutations import mutated
from simcheck.native.questions import Ask, Criterion, Question
from simcheck.native.sets import fill_sets


@kernel
def judge(arg: Arg, question: Question) -> float:
    ask = question.ask
    if ask == Ask.ARG_RECOVERABLE:
        return _arg_recoverable(arg, question)
    if ask == Ask.TREE_RECOVERABLE:
        return _edges_recoverable(arg, question.missing)
    if ask == Ask.LINEAGE_RECOVERABLE:
        return _missing_on_lineage(arg) <= question.missing
    if ask == Ask.EVENT_COUNT_IS:
        return count_events(arg) == question.outcome
    if ask == Ask.GALLED:
        return level(arg) <= 1
    fill_sets(arg)
    sites = gametes.list_sites(arg)
    return gametes.segment_conflicts(arg, sites, 0, question.unrooted) and (
        arg.model.widths[2] == 0 or gametes.segment_conflicts(arg, sites, 2, question.unrooted)
    )


@kernel
def _edges_recoverable(arg: Arg, missing: int) -> bool:
    for edge in range(arg.model.n, arg.size - 1):
        if joins_mergers(arg.nodes, edge) and not mutated(arg, edge):
            missing -= 1
            if missing < 0:
                return False
    return True


@kernel
def _missing_on_lineage(arg: Arg) -> int:
    missing = 0
    edge = arg.nodes[0]["parent"]
    while edge != arg.size - 1:
        missing += not mutated(arg, edge)
        edge = arg.nodes[edge]["parent"]
    return missing


@kernel
def _arg_recoverable(arg: Arg, question: Question) -> bool:
    by_edge = question.criterion == Criterion.EDGE
    if by_edge and not _edges_recoverable(arg, question.missing):
        return False
    if count_events(arg) > 1 and level(arg) > 1:
        return False
    fill_sets(arg)
    if not gametes.all_detectable(arg, question.unrooted):
        return False
    if by_edge:
        return True
    items = clades.list_clades(arg, question.criterion == Criterion.LOCAL, False)
    return clades.mean_missing(arg, items) <= question.missing
