"""The engines, which draw ARGs and measure them. Importing one loads neither msprime nor numba."""

from simcheck.engines.msprime.samplers import FullArgs, LocalTrees
from simcheck.engines.native.sampler import TwoLoci
from simcheck.engines.native.walk.sampler import Walk
from simcheck.engines.sampler import Sampler

ENGINES: dict[str, tuple[Sampler, ...]] = {
    "msprime": (LocalTrees(), FullArgs()),
    "native": (TwoLoci(), Walk()),
}
"""The samplers of each engine. If a user names no engine, the first that has the method is used."""
