"""Exact probabilities that a genealogy can be recovered from its mutations.

The model is the big ancestral recombination graph (ARG), in coalescent units. Each pair of lineages
coalesces at rate 1. Each lineage recombines at rate ρ/2, whatever material it carries, and mutates
at rate θ/2, every mutation at a new site of [0, 1). `model="little"` gives the little ARG with two
loci, in which only ancestral material recombines. `size=PopulationSize(...)` gives a population
that changes through time, for which values are right to a relative 1e-6.

`solve` takes a recursion of your own, as a function that lists each state's `Move`s.

In every other function `n` counts genomes. One integer gives a float; a sequence of them gives an
array in the same order, from one solve. `log=True` gives the natural logarithm, which stays right
where the probability underflows and is -inf where it is zero. Bad input, and work past the size
limits, raise `InputError`.
"""

# ruff: noqa: E402 (the files must be watched before they are imported)
from _simcheck_jit import sources as _sources

_sources.watch(__file__)

from analytic._inputs import InputError
from analytic._own_recursion import solve
from analytic._population import PopulationSize
from analytic._recursions.averages import galled_averaged
from analytic._recursions.detection import conversion_detectable, crossover_detectable
from analytic._recursions.expectation import mean_recombinations
from analytic._recursions.levels import level
from analytic._recursions.recovery import arg_recoverable
from analytic._recursions.shapes import galled, level_one, recombination_count
from analytic._recursions.site_pairs.conflicts import incompatible_pairs, site_conflict
from analytic._recursions.tangles.sites import any_incompatibility, clades_recoverable
from analytic._recursions.trees import lineage_recoverable, tree_recoverable
from analytic._recursions.unseen import crossover_unseen
from analytic._solver.listing import Move

__all__ = [
    "InputError",
    "Move",
    "PopulationSize",
    "any_incompatibility",
    "arg_recoverable",
    "clades_recoverable",
    "conversion_detectable",
    "crossover_detectable",
    "crossover_unseen",
    "galled",
    "galled_averaged",
    "incompatible_pairs",
    "level",
    "level_one",
    "lineage_recoverable",
    "mean_recombinations",
    "recombination_count",
    "site_conflict",
    "solve",
    "tree_recoverable",
]
