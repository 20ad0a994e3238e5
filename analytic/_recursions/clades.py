"""The tables for `arg_recoverable` in which a missing item is a clade that no site supports.

At each locus a lineage is ancestral to a set of samples, its clade there. The clade is *marked*
once a site has exactly those carriers. It ends when a coalescence adds samples to it, and costs one
if it is unmarked then. The set of all samples never ends, so it is never counted.

With `shared` (criterion "clade"), a set that is a clade at both loci is one item with one mark.
Without it (criterion "local"), each locus counts its own.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

from analytic._moves import Event, Free, Rule, reachable_moves
from analytic._recursions.stages import CLOSING, OPENED, SIDES, Stages, after_merger, after_mutation


class Clade(IntEnum):
    """What a lineage carries at one locus."""

    EMPTY = 0  # no sample
    MARKED = 1  # one sample, or a clade that has a site
    UNMARKED = 2


Lineage = tuple[Clade, ...]  # by locus

_FREE: dict[Lineage, Free] = {
    (Clade.MARKED, Clade.MARKED): Free.PLAIN,
    (Clade.UNMARKED, Clade.MARKED): Free.LEFT_UNMARKED,
    (Clade.MARKED, Clade.UNMARKED): Free.RIGHT_UNMARKED,
    (Clade.UNMARKED, Clade.UNMARKED): Free.UNMARKED,
}


class Loop(NamedTuple):
    """An open loop: the stage of each side, and what it carries."""

    stages: Stages
    sides: tuple[Lineage, ...]

    @classmethod
    def above(cls, free: Lineage) -> "Loop":
        """The loop that opens when the lineage `free` recombines: each side takes one locus."""
        return cls(OPENED, ((free[0], Clade.EMPTY), (Clade.EMPTY, free[1])))

    def changed(self, stages: Stages, side: int, lineage: Lineage) -> "Loop":
        sides = [lineage if each == side else self.sides[each] for each in SIDES]
        # In a loop that may close, only what a side carries matters, not which side it is.
        return Loop(stages, tuple(sorted(sides) if stages in CLOSING else sides))


def clade_moves(lengths: tuple[float, float], gametes: str, *, shared: bool) -> list[Rule]:
    """List the table's moves, for two loci of these `lengths`."""
    # Mutations lead from this loop to those above the other kinds of free lineage.
    opened = Loop.above((Clade.UNMARKED, Clade.UNMARKED))
    loop_moves = partial(_loop_moves, lengths=lengths, gametes=gametes, shared=shared)
    return [*_free_moves(lengths, shared), *reachable_moves(opened, loop_moves)]


def one_locus_sides(loop: Loop) -> int:
    """Count the sides that cannot recombine in the little ARG."""
    return len([lineage for lineage in loop.sides if Clade.EMPTY in lineage])


def _free_moves(lengths: tuple[float, float], shared: bool) -> Iterator[Rule]:
    for first, second in combinations_with_replacement(_free_lineages(shared), 2):
        _, cost = _merged(first, second)
        if shared:  # each clade was counted at both loci
            cost //= 2
        yield Rule(Event.MERGER, (_FREE[first], _FREE[second]), (Free.UNMARKED,), cost=cost)
    for free in _free_lineages(shared):
        yield Rule(Event.SPLIT, (_FREE[free],), (Loop.above(free),))
        for locus, length in enumerate(lengths):
            if free[locus] is Clade.UNMARKED:
                mutated = _kind(_mutated(free, locus), shared)
                yield Rule(Event.MUTATION, (_FREE[free],), (mutated,), share=length)


def _loop_moves(
    loop: Loop, lengths: tuple[float, float], gametes: str, shared: bool
) -> Iterator[Rule]:
    for side in SIDES:
        for free in _free_lineages(shared):
            yield _joining(loop, side, free, shared)
        for locus, length in enumerate(lengths):
            stages = after_mutation(loop.stages, side, locus, gametes)
            mutated = loop.changed(stages, side, _mutated(loop.sides[side], locus))
            if shared and stages == OPENED and locus == side:  # both sides carry the same set
                mutated = Loop.above((Clade.MARKED, Clade.MARKED))
            yield Rule(Event.MUTATION, (loop,), (mutated,), share=length)
    if loop.stages in CLOSING:
        parent, cost = _merged(*loop.sides)
        closed = _kind(parent, shared)
        yield Rule(Event.MERGER, (loop,), (closed,), cost=cost, weight=CLOSING[loop.stages])


def _joining(loop: Loop, side: int, free: Lineage, shared: bool) -> Rule:
    """The move in which the lineage `free` coalesces with one side of `loop`."""
    parent, cost = _merged(loop.sides[side], free)
    if shared:
        # The joiner's clade has ended at both loci, or else lives on at one.
        if free[0] is Clade.UNMARKED:
            cost -= 1
        # The clade below the recombination lives on in the other side.
        if loop.stages == OPENED and Clade.UNMARKED in loop.sides[side]:
            cost -= 1
    joined = loop.changed(after_merger(loop.stages, side), side, parent)
    return Rule(Event.MERGER, (loop, _FREE[free]), (joined,), cost=cost)


def _merged(first: Lineage, second: Lineage) -> tuple[Lineage, int]:
    """Return the parent, and the number of unmarked clades that end, each locus counted apart."""
    parent, cost = [], 0
    for pair in zip(first, second, strict=True):
        if Clade.EMPTY in pair:
            parent.append(pair[1] if pair[0] is Clade.EMPTY else pair[0])
        else:
            parent.append(Clade.UNMARKED)
            cost += pair.count(Clade.UNMARKED)
    return tuple(parent), cost


def _mutated(lineage: Lineage, locus: int) -> Lineage:
    if lineage[locus] is Clade.EMPTY:
        return lineage
    return (*lineage[:locus], Clade.MARKED, *lineage[locus + 1 :])


def _free_lineages(shared: bool) -> Sequence[Lineage]:
    return [lineage for lineage in _FREE if lineage[0] == lineage[1] or not shared]


def _kind(free: Lineage, shared: bool) -> Free:
    """A free lineage has the same samples at both loci, so a shared mark at one serves both."""
    return Free.PLAIN if shared and Clade.MARKED in free else _FREE[free]
