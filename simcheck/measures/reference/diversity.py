"""How much the sampled genomes differ."""

import math

from simcheck.measures.reference.genealogy import Genealogy


def segregating_sites(arg: Genealogy) -> int:
    """The number of sites at which the sample has both alleles."""
    return sum(carriers not in (0, arg.everyone) for carriers in arg.sites())


def pairwise_diversity(arg: Genealogy) -> float:
    """The mean number of sites at which two genomes differ."""
    n, counts = arg.everyone.bit_count(), [carriers.bit_count() for carriers in arg.sites()]
    return sum(k * (n - k) for k in counts) / math.comb(n, 2)
