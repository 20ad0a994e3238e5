"""The language that the recursions are written in: tables of moves.

A recombination opens a *loop*. Its two lineages are the loop's *sides*, and it closes when they
coalesce with each other. A state of the ARG is a collection of *parts*, each either an open loop or
a *free* lineage, which is one outside every open loop. A move replaces some parts by others. A
coalescence or recombination that a table does not list is a failure; a mutation that it does not
list changes nothing. docs/recursions.md derives each table.

Throughout this package's names, a merger is a coalescence and a split is a recombination.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple, TypeVar


class Event(IntEnum):
    """What happens in a move, which sets its base rate."""

    MERGER = 0  # 1 for each pair of lineages
    SPLIT = 1  # ρ/2 for each lineage
    MUTATION = 2  # θ/2 for each lineage


class Weight(IntEnum):
    """A factor on a move's rate that depends on the whole state."""

    FULL = 0  # 1
    NOT_LAST = 1  # 0 if only two lineages are left, else 1
    PER_LOOP = 2  # 1 / (open loops)
    ONLY_LAST = 3  # 1 if only two lineages are left, else 0


class Free(Enum):
    """The kinds of free lineage. Every other part in a table is the state of an open loop."""

    PLAIN = auto()  # its edge needs no further mutation
    UNMARKED = auto()  # its edge began at a coalescence and has no mutation yet
    LEFT_UNMARKED = auto()  # its branch needs a mutation in the left locus's tree only
    RIGHT_UNMARKED = auto()  # the same for the right locus
    FOCAL = auto()  # ancestral to the chosen sample; its edge needs no further mutation
    FOCAL_UNMARKED = auto()  # ancestral to the chosen sample; its edge has no mutation yet


class Rule(NamedTuple):
    """One row of a table, which gives a move to every state that has the parts in `takes`.

    The move's rate is (event's rate) × share × weight × (ways to pick `takes`).

    Attributes:
        event: What happens.
        takes: The parts that the move removes from the state.
        gives: The parts that it puts in their place.
        share: For a mutation, the share of the genome on which it has this effect.
        cost: The number of items (edges or clades) that the move leaves without a mutation.
        weight: A further factor on the rate.
        side: The side of a loop that a free lineage joins, where the little ARG needs to know.
    """

    event: Event
    takes: tuple[Hashable, ...]
    gives: tuple[Hashable, ...]
    share: float = 1.0
    cost: int = 0
    weight: Weight = Weight.FULL
    side: int | None = None


@dataclass(frozen=True)
class Recursion:
    """The chance of reaching one lineage by listed moves alone, within an allowance of costs.

    The sweep relies on three properties of a table. Mutations never lead in a circle. Only a
    coalescence raises the number of free lineages that are not plain, and by one at most. If the
    table has loops, every recombination opens one.

    Attributes:
        moves: The table.
        recombinations: The exact number of recombinations on the way.
        missing: The most that the costs may add up to.
        start: The samples that are not `Free.PLAIN`.
        most_tracked: A bound on the free lineages that are not plain, where the table has one.
        one_locus_sides: For the little ARG, how many sides of a loop in this state are ancestral
            at one locus only, and so cannot recombine.
    """

    moves: Sequence[Rule]
    recombinations: int = 0
    missing: int = 0
    start: tuple[Free, ...] = ()
    most_tracked: int | None = None
    one_locus_sides: Callable[[Any], int] | None = None


Loop = TypeVar("Loop", bound=Hashable)


def reachable_moves(opened: Loop, moves_of: Callable[[Loop], Iterable[Rule]]) -> list[Rule]:
    """List the moves of every state that a loop can reach from `opened`."""
    states: list = [opened]
    table = []
    for state in states:
        for move in moves_of(state):
            if move.gives == move.takes:
                continue
            table.append(move)
            states += [p for p in move.gives if not isinstance(p, Free) and p not in states]
    return table
