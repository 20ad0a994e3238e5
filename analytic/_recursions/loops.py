"""The chain for the chance that an ARG is galled, with any number of recombinations.

No move raises the free lineages plus the open loops, so the chain is finite and nothing is cut.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from analytic._solver.chains import Chain, ChainRecursion, End, listed_chain
from analytic._solver.listing import Move


class Loops(NamedTuple):
    """A state: the free lineages, and the open loops by how many of their sides can recombine."""

    free: int
    neither: int = 0
    one: int = 0
    both: int = 0
    needs_event: bool = False  # there has been no recombination, and there must be one


def any_number_of_loops(n: int, model: str, *, with_loop: bool) -> ChainRecursion:
    """Describe the chain for at most `n` samples. `with_loop` asks for a recombination too."""

    def build(ns: Sequence[int]) -> Chain:
        starts = [Loops(free, needs_event=with_loop) for free in ns]
        return listed_chain(partial(_step, model), starts)

    # In the little ARG, free + neither + 2 one + 3 both is at most n.
    return ChainRecursion(build, (n + 2) ** 2 // 2 if model == "big" else (n + 4) ** 4 // 144)


def _step(model: str, state: Loops | End) -> list[Move] | int:
    return state.value if isinstance(state, End) else list(_moves(state, model))


def _moves(state: Loops, model: str) -> Iterator[Move]:
    """Give the moves of a state, with recombination in units of ρ/2. True marks a coalescence."""
    free, neither, one, both, needs_event = state
    loops = neither + one + both

    def after(free: int, neither: int = neither, one: int = one, both: int = both) -> Loops | End:
        if (free, neither, one, both) == (1, 0, 0, 0):
            return End.FAILURE if needs_event else End.SUCCESS
        return Loops(free, neither, one, both, needs_event)

    # A free lineage joins another or a side that can recombine, or it makes a side able to.
    same_loops = free * (free - 1) // 2 + free * (one + 2 * both)
    yield Move(same_loops, after(free - 1), True)
    yield Move(2 * free * neither, after(free - 1, neither - 1, one + 1), True)
    yield Move(free * one, after(free - 1, one=one - 1, both=both + 1), True)
    # A loop closes, or the sides of two loops coalesce.
    yield Move(neither, after(free + 1, neither=neither - 1), True)
    yield Move(one, after(free + 1, one=one - 1), True)
    yield Move(both, after(free + 1, both=both - 1), True)
    yield Move(2 * loops * (loops - 1), End.FAILURE, True)
    # A free lineage recombines, or a side does.
    if model == "big":
        yield Move(free, Loops(free - 1, neither, one, both + 1))
    else:
        yield Move(free, Loops(free - 1, neither + 1, one, both))
    one_locus_at_mrca = (free, neither, one, both) == (0, 0, 1, 0)
    if not one_locus_at_mrca:
        yield Move(one + 2 * both, End.FAILURE)
