"""Turn a true replicate into the data that a question is asked of.

Those may have flaws: repeat mutation, genotype errors and missing calls. Or they may be new sites
on the trees at the genome's two ends (see `Task.sees_ends`).
"""

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.genotypes import with_genotypes
from simcheck.data.haplotypes import UNKNOWN
from simcheck.engines.real_units import Scale, in_real_units
from simcheck.engines.replicate import Calls, Replicate
from simcheck.engines.task import ENDS_THETA, Task
from simcheck.model.question import Question

_STREAM = 2
"""Which child of a replicate's stream is used here. 0 and 1 are for ancestries and mutations."""


def is_observed(task: Task) -> bool:
    """Whether a task's view of a replicate is other than the true one."""
    return task.sees_ends or bool(task.question.flaws)


class Observer:
    """Gives each task its view of one replicate, and makes each view once.

    The views have a random stream of their own, so the true replicate is the same with any of them.
    """

    def __init__(self, true: Replicate, seeds: np.random.SeedSequence, number: int) -> None:
        self._true, self._seeds, self._number = true, seeds, number
        self._views: dict[object, Replicate] = {}

    def view(self, task: Task) -> Replicate:
        replicate, question = self._true, task.question
        if task.sees_ends:
            if "ends" not in self._views:
                self._views["ends"] = _two_ends(replicate, self._rng(0))
            replicate = self._views["ends"]
        if not question.flaws:
            return replicate
        if (key := (task.sees_ends, *question.flaws.items())) not in self._views:
            self._views[key] = _with_flaws(replicate, task.scenario.theta, question, self._rng(1))
        return self._views[key]

    def exported(self, task: Task, scale: Scale | None = None) -> tskit.TreeSequence:
        """The true ARG with the sites that are observed, in real units if `scale` is given."""
        true, seen = self._true, self.view(task)
        ts = true.drawn if seen is true else with_genotypes(true.drawn, *seen.calls)
        return ts if scale is None else in_real_units(ts, scale, self._rng(2), seen is not true)

    def _rng(self, purpose: int) -> np.random.Generator:
        key = (*self._seeds.spawn_key, _STREAM, self._number, purpose)
        return np.random.default_rng(np.random.SeedSequence(self._seeds.entropy, spawn_key=key))


def _with_flaws(
    true: Replicate, theta: float, question: Question, rng: np.random.Generator
) -> Replicate:
    """A replicate as it is observed: with repeat mutation, then errors, then missing calls."""
    for_sites, for_errors, for_missing = rng.spawn(3)
    if question.finite_sites:
        positions, calls = _at_finite_sites(true.ts, theta, question.finite_sites, for_sites)
    else:
        positions, calls = true.positions, true.genotypes.copy()
    if question.genotype_error:
        is_wrong = for_errors.random(calls.shape) < question.genotype_error
        calls = np.where(is_wrong & (calls != UNKNOWN), calls == 0, calls)
    if question.missing_calls:
        calls[for_missing.random(calls.shape) < question.missing_calls] = UNKNOWN
    return true.observed_as(Calls(positions, calls))


def _at_finite_sites(
    ts: tskit.TreeSequence, theta: float, sites: int, rng: np.random.Generator
) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """Mutate the trees afresh at a finite number of sites, each of which may mutate repeatedly.

    Site i lies at (i + 1/2) / `sites`. Give the positions and calls of the sites that have a
    mutation.
    """
    import msprime

    tables = ts.dump_tables()
    tables.sites.clear()
    tables.mutations.clear()
    # Site i goes to position i, so an edge starts at the first site that it covers.
    left, right = (np.abs(np.ceil(x * sites - 0.5)) for x in (ts.edges_left, ts.edges_right))
    tables.sequence_length = sites
    tables.edges.left, tables.edges.right = left, right
    tables.edges.keep_rows(left < right)
    tables.simplify(record_provenance=False)  # so that nothing mutates above a local root
    mutated = msprime.sim_mutations(
        tables.tree_sequence(),
        rate=theta / 2 / sites,
        model=msprime.BinaryMutationModel(),
        random_seed=rng.integers(1, 2**32),
        record_provenance=False,
    )
    return (mutated.sites_position + 0.5) / sites, mutated.genotype_matrix()


def _two_ends(true: Replicate, rng: np.random.Generator) -> Replicate:
    """Make a replicate of the first and last trees, each on half a genome, with new mutations."""
    from simcheck.engines.mutating import mutator

    ts, tables = true.ts, true.ts.dump_tables()
    for table in (tables.edges, tables.sites, tables.mutations):
        table.clear()
    for start, kept in ((0.0, ts.edges_left == 0), (0.5, ts.edges_right == 1)):
        left = np.full(np.count_nonzero(kept), start)
        tables.edges.append_columns(left, left + 0.5, ts.edges_parent[kept], ts.edges_child[kept])
    tables.sort()
    mutated = mutator(ENDS_THETA / 2)(tables.tree_sequence(), int(rng.integers(1, 2**32)))
    return Replicate(mutated)
