"""What to draw: the model and its conditions, apart from any question asked of the result."""

import dataclasses
import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from simcheck.model.demography import Demography
from simcheck.model.rate_map import RateMap
from simcheck.model.samples import Samples
from simcheck.model.spelling import identify

PLOIDY = 2

# Each way of answering lists the fields of a scenario that it follows, and refuses any other that
# is not at its default. So a new field is refused everywhere until it is added to a list.
UNCONDITIONED = ("n", "theta", "rho")
TWO_LOCI = (*UNCONDITIONED, "breakpoint", "tract", "recombinations", "given_galled")
"""The fields of a scenario that make up the paper's model."""
SIZES = ("growth", "demography", "samples", "ploidy")
ONE_POPULATION = ("model", *SIZES)
"""The further fields for a big or little two-locus ARG whose lineages all stay in one deme."""
GENOME = ("loci", "gamma", "mean_tract", "rate_map", "region")
"""The further fields for a genome of more than two loci. Only some quantities take these."""
SEQUENTIAL = ("smc-prime", "smc")
"""The models in which each local tree depends only on the one before. They have no full ARG."""


@dataclass(frozen=True, slots=True)
class Scenario:
    """A distribution of mutated ARGs on the genome [0, 1)."""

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
    growth: float | None = None
    """If set, the size t coalescent units ago was exp(-growth * t) times today's."""
    loci: int | str = 2
    """A number of loci, or `continuous`. Any value but 2 rules out the big ARG, as `gamma` does."""
    gamma: float = 0.0
    mean_tract: float | None = None
    demography: Demography | None = None
    samples: Samples | None = None
    ploidy: int = PLOIDY
    rate_map: RateMap | None = None
    """How `rho` is spread along the genome. The map has already been cut to `region`."""
    region: str | None = None

    @property
    def is_sequential(self) -> bool:
        return self.model in SEQUENTIAL

    @property
    def time_unit(self) -> float:
        """One coalescent unit, in node times. Those are generations under a demography."""
        return 1.0 if self.demography is None else self.ploidy * self.demography.reference_size

    @property
    def ages(self) -> dict[str, float]:
        """The time at which each deme is sampled, which is when it ends, in coalescent units."""
        if self.demography is None or self.samples is None:
            return {}
        graph = self.demography.graph
        return {name: graph[name].end_time / self.time_unit for name in self.samples.populations}

    @property
    def has_no_events(self) -> bool:
        return (
            self.rho == self.gamma == 0 if self.recombinations is None else not self.recombinations
        )

    def relative_rates(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The ends of the genome's segments, and each one's recombination rate over the mean."""
        return self.rate_map.relative_rates() if self.rate_map else (np.ones(1), np.ones(1))

    def uses(self, name: str) -> bool:
        """Whether a part of the model is in use, so that results should show it."""
        in_use = {
            "model": True,
            "loci": self.model != "big",
            "gamma": self.mean_tract is not None,
            "ploidy": self.demography is not None,
        }
        return in_use.get(name, name in self.stated())

    def stated(self) -> dict[str, object]:
        """The fields that differ from their defaults."""
        return {
            field.name: getattr(self, field.name)
            for field in dataclasses.fields(self)
            if getattr(self, field.name) != field.default
        }

    def seeds(self, seed: int, stream: int) -> np.random.SeedSequence:
        """The random numbers of one stream of replicates.

        They depend on the scenario, not on the question, on who draws them or on what else is
        in the run. So one row of a sweep can be repeated alone, and different questions about one
        scenario are asked of the same ARGs, if they need the same kind drawn.
        """
        stated = sorted(f"{name}={identify(value)}" for name, value in self.stated().items())
        digest = hashlib.sha256(" ".join(stated).encode()).digest()
        return np.random.SeedSequence(seed, spawn_key=(int.from_bytes(digest[:16]), stream))
