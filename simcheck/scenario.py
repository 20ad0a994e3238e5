"""What to draw: the model and its conditions, apart from any question asked of the result."""

import dataclasses
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from simcheck.parameters import show


@dataclass(frozen=True)
class Scenario:
    """A distribution of mutated ARGs on the genome [0, 1), with time in coalescent units."""

    n: int
    theta: float = 0.0
    rho: float = 0.0
    breakpoint: float = 0.5
    tract: tuple[float, float] | None = None
    """If set, every event is a gene conversion of this tract and `breakpoint` plays no part."""
    recombinations: int | None = None
    """If set, only ARGs with exactly this many events are kept."""
    given_galled: bool = False
    model: str = "big"

    @classmethod
    def names(cls) -> list[str]:
        return [field.name for field in dataclasses.fields(cls)]

    @classmethod
    def of(cls, parameters: Mapping[str, Any]) -> Self:
        """The scenario within `parameters`; those that only shape the question are left out."""
        return cls(**{k: v for k, v in parameters.items() if k in cls.names() and v is not None})

    def stated(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        return {
            field.name: getattr(self, field.name)
            for field in dataclasses.fields(self)
            if getattr(self, field.name) != field.default
        }

    def seeds(self, seed: int, chunk: int) -> np.random.SeedSequence:
        """The random stream of one chunk of replicates.

        It depends on the scenario, not on the question, on who runs the chunk or on what else is
        in the run. So one row of a sweep can be repeated alone, and different questions about one
        scenario are asked of the same ARGs.
        """
        stated = sorted(f"{name}={show(value)}" for name, value in self.stated().items())
        digest = hashlib.sha256(" ".join(stated).encode()).digest()
        return np.random.SeedSequence(seed, spawn_key=(int.from_bytes(digest[:16]), chunk))
