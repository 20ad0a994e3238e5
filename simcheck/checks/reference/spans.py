"""A clade's span: a longest unbroken stretch of genome over which every local tree has it."""

from simcheck.checks.reference.genealogy import Genealogy


def span(arg: Genealogy, clade: int, tree: int) -> range:
    """The trees of the span of `clade` that holds tree number `tree`."""
    first = last = tree
    while first > 0 and clade in arg.trees[first - 1].sets:
        first -= 1
    while last + 1 < len(arg.trees) and clade in arg.trees[last + 1].sets:
        last += 1
    return range(first, last + 1)


def is_supported(arg: Genealogy, clade: int, tree: int) -> bool:
    """Whether a site within that span has `clade` as its carriers."""
    return any(clade in arg.trees[each].carriers.values() for each in span(arg, clade, tree))
