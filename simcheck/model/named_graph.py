"""The form in which a user's formula gets a population history."""

import copy
from typing import Any

import demes

from simcheck.model.demography import Demography


class NamedGraph(demes.Graph):
    """A `demes.Graph` that also acts as a `Demography`, which formulas may have been written for.

    So it has `graph`, `name` and the rest, prints as its name, and can be the key of a cache.
    """

    demography: Demography

    @classmethod
    def of(cls, demography: Demography) -> "NamedGraph":
        named = cls.fromdict(copy.deepcopy(demography.graph.asdict()))
        named.demography = demography
        return named

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "demography":
            raise AttributeError(name)
        return getattr(self.demography, name)

    def __getstate__(self) -> tuple[dict[str, Any], Demography]:
        return self.asdict(), self.demography

    def __setstate__(self, state: tuple[dict[str, Any], Demography]) -> None:
        plain, self.demography = demes.Graph.fromdict(state[0]), state[1]
        for field in demes.Graph.__attrs_attrs__:
            setattr(self, field.name, getattr(plain, field.name))

    def __str__(self) -> str:
        return self.demography.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, demes.Graph) and self.asdict() == other.asdict()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.demography)
