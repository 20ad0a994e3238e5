"""How often each move of a recursion happened, and how often it should have."""

import ast
from collections.abc import Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from simcheck.errors import InputError

MOST_MOVES = 1_000_000


class Spelt(str):
    """A state as text, which is alike in every process and can be stored."""

    _held: tuple[object, ...] = ()

    @classmethod
    def each(cls, states: Collection[Hashable]) -> dict[Hashable, Self]:
        """Spell these states. Each text holds on to its state, if that can go between processes."""
        import cloudpickle

        found = {state: cls(_spell(state)) for state in states}
        with suppress(Exception):
            cloudpickle.dumps(list(found))
            for state, spelt in found.items():
                spelt._held = (state,)
        return found

    @property
    def state(self) -> Any:
        """The state itself, or the text if that is all that is left of it."""
        with suppress(ValueError, SyntaxError, TypeError):
            return self._held[0] if self._held else ast.literal_eval(self)
        return str(self)


def _spell(state: object) -> str:
    """Spell a state as `repr` does, but with sets in order, and numpy's numbers as plain ones."""
    if isinstance(state, frozenset):
        return f"{{{', '.join(sorted(map(_spell, state)))}}}"
    if isinstance(state, tuple) and hasattr(state, "_asdict"):
        fields = (f"{name}={_spell(value)}" for name, value in state._asdict().items())
        return f"{type(state).__name__}({', '.join(fields)})"
    if isinstance(state, tuple):
        return f"({', '.join(map(_spell, state))}{',' * (len(state) == 1)})"
    return repr(state.item() if isinstance(state, np.generic) else state)


class MoveCount(NamedTuple):
    rate: float
    """The rate that the recursion lists, which is 0 for a move that it does not."""
    seen: int
    expected: float
    """The rate, summed over the time for which its state held."""


@dataclass
class MoveCounts:
    times: dict[Spelt, float] = field(default_factory=dict)
    """The total time for which each state held."""
    moves: dict[tuple[Spelt, Spelt], MoveCount] = field(default_factory=dict)
    """By the states before and after."""

    def absorb(self, other: "MoveCounts") -> "MoveCounts":
        for state, time in other.times.items():
            self.times[state] = self.times.get(state, 0.0) + time
        for key, new in other.moves.items():
            old = self.moves.get(key, MoveCount(0.0, 0, 0.0))
            self.moves[key] = MoveCount(new.rate, old.seen + new.seen, old.expected + new.expected)
        if len(self.moves) > MOST_MOVES:
            raise InputError(
                f"the ARGs met more than {MOST_MOVES:,} different moves, too many to test: lower "
                "n, or keep less in a state"
            )
        return self

    def __add__(self, other: "MoveCounts") -> "MoveCounts":
        return MoveCounts(dict(self.times), dict(self.moves)).absorb(other)

    @property
    def record(self) -> dict[str, Any]:
        """Plain data, for a checkpoint."""
        return {"times": self.times, "moves": [[*key, *x] for key, x in self.moves.items()]}

    @classmethod
    def from_record(cls, stored: dict[str, Any]) -> Self:
        moves = {(Spelt(a), Spelt(b)): MoveCount(*rest) for a, b, *rest in stored["moves"]}
        return cls({Spelt(state): time for state, time in stored["times"].items()}, moves)
