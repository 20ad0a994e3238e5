"""The states that a table of moves can reach, and how many there are."""

from collections.abc import Hashable, Iterable, Sequence
from graphlib import TopologicalSorter
from math import prod

from analytic._moves import Event, Free, Recursion, Rule
from analytic._solver.multisets import count_multisets

_BYTES_PER_STATE = 16
_BYTES_PER_LOOP_MOVE = 12


class StateSpace:
    """The states of a recursion for at most `n` samples, described without listing them.

    A state has a number of lineages, a number of recombinations still to come, a multiset of open
    loops, a multiset of tracked lineages (free, and not plain) and an allowance of missing items.

    Attributes:
        loop_kinds: The index of each loop state. Mutations lead to lower indices.
        tracked_kinds: The same for tracked lineages.
    """

    def __init__(self, recursion: Recursion, n: int) -> None:
        self.recursion, self.n = recursion, n
        recombinations = recursion.recombinations
        parts = _in_mutation_order(recursion.moves)
        self.loop_kinds = _index(p for p in parts if not isinstance(p, Free))
        self.tracked_kinds = _index(p for p in parts if isinstance(p, Free) and p is not Free.PLAIN)
        self.most_loops = min(recombinations, n) if self.loop_kinds else 0
        # A tracked lineage is one of those left, and took one of the coalescences so far to make.
        self.most_tracked = min(n, (n + recombinations + len(recursion.start)) // 2)
        if not self.tracked_kinds:
            self.most_tracked = 0
        elif recursion.most_tracked is not None:
            self.most_tracked = recursion.most_tracked

    def loops_in(self, parts: Sequence[Hashable]) -> list[int]:
        return [self.loop_kinds[part] for part in parts if part in self.loop_kinds]

    def tracked_in(self, parts: Sequence[Hashable]) -> list[int]:
        return [self.tracked_kinds[part] for part in parts if part in self.tracked_kinds]

    @property
    def rows(self) -> int:
        """Count the rows of a level: the multisets of loops, for each number of recombinations."""
        kinds, most = len(self.loop_kinds), self.most_loops
        saturated = self.recursion.recombinations - most
        return count_multisets(kinds + 1, most) + saturated * count_multisets(kinds, most)

    @property
    def level_shape(self) -> tuple[int, int, int]:
        """The shape of the array that holds the values of one level of the sweep.

        Its axes are the multisets of open loops, the multisets of tracked lineages, and the number
        of items that may still lack a mutation.
        """
        pools = count_multisets(len(self.tracked_kinds), self.most_tracked)
        return self.rows, pools, self.recursion.missing + 1

    @property
    def levels(self) -> int:
        return self.n + self.recursion.recombinations + 1

    @property
    def states(self) -> int:
        """About how many states one sweep solves."""
        rows, pools, allowances = self.level_shape
        kinds, most = len(self.tracked_kinds), self.most_tracked
        levels = self.n if self.loop_kinds else self.n + self.recursion.recombinations // 2
        # Along the sweep, the bound on tracked lineages climbs to `most`, stays, and falls again.
        pools_swept = 2 * count_multisets(kinds + 1, most) + max(0, levels - 2 * most - 2) * pools
        return rows * pools_swept * allowances

    def memory(self, steps: int) -> int:
        """The bytes that a solve with this many steps in time takes."""
        levels_held = 2 if steps == 1 else self.levels
        for_moves = sum(map(self._multisets_with, self.recursion.moves)) * _BYTES_PER_LOOP_MOVE
        return levels_held * prod(self.level_shape) * _BYTES_PER_STATE + for_moves

    def _multisets_with(self, move: Rule) -> int:
        """Count the multisets of loops to which a move applies."""
        involved = max(len(self.loops_in(move.takes)), len(self.loops_in(move.gives)))
        return count_multisets(len(self.loop_kinds), self.most_loops - involved)


def _in_mutation_order(moves: Sequence[Rule]) -> list[Hashable]:
    """List the parts of a table, each after all those that a mutation can turn it into."""
    sorter: TopologicalSorter[Hashable] = TopologicalSorter()
    for move in moves:
        for part in move.takes + move.gives:
            sorter.add(part)
        if move.event is Event.MUTATION:
            sorter.add(move.takes[0], *move.gives)
    return list(sorter.static_order())


def _index(parts: Iterable[Hashable]) -> dict[Hashable, int]:
    return {part: index for index, part in enumerate(parts)}
