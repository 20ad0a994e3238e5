"""The bounds against their definitions and a separate implementation; histories against tskit."""

from itertools import pairwise

import msprime
import numpy as np
import pytest

from simcheck.data.structure import prove_full_arg
from simcheck.histories import solving
from simcheck.histories.arg import as_tree_sequence
from simcheck.histories.compiled import search
from simcheck.histories.exact import Attempt, Failures
from simcheck.histories.problem import Problem
from simcheck.measures.reference.graph import Graph
from tests.reference import reference_rows
from tests.test_histories import literal

BOTH = pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
AMPLE = 20_000_000
TABLE = reference_rows("parsimony")
TOO_HIGH = 31
"""In this row the table has 8 for the rooted minimum, but a history of 7 events exists."""


def matrix_of(words):
    return np.array([[-1 if c == "?" else int(c) for c in word] for word in words.split()], np.int8)


def random_matrix(random, rows, sites, unknown=0):
    matrix = random.integers(0, 2, (rows, sites)).astype(np.int8)
    matrix.flat[random.choice(matrix.size, unknown, replace=False)] = -1
    return matrix


def simulated(samples, theta, rho, seed):
    ts = msprime.sim_ancestry(
        samples,
        ploidy=1,
        sequence_length=1,
        discrete_genome=False,
        recombination_rate=rho / 2,
        record_full_arg=True,
        random_seed=seed,
    )
    ts = msprime.sim_mutations(ts, rate=theta / 2, discrete_genome=False, random_seed=seed)
    return ts.genotype_matrix().T.astype(np.int8), Graph(ts)


def solved(matrix, gametes, steps=AMPLE):
    """The problem, after checking that its history proves `upper`."""
    problem = Problem(matrix, gametes == "rooted")
    solving.narrow(problem, lambda ticks: ticks < steps * solving.TICKS_A_STEP)
    ts = as_tree_sequence(problem.history(), matrix, problem.rooted)
    assert np.all((matrix == ts.genotype_matrix(alleles=("0", "1")).T) | (matrix < 0))
    assert all(len(site.mutations) <= 1 for site in ts.sites())
    assert gametes == "unrooted" or all(site.ancestral_state == "0" for site in ts.sites())
    assert (prove_full_arg(ts).events if problem.upper else ts.num_trees - 1) == problem.upper
    if (matrix >= 0).all():
        assert Graph(ts).galled == problem.galled_tree
    return problem


def findings(problem):
    bounds = problem.hudson_kaplan, problem.by_haplotypes.events, problem.lower, problem.upper
    return (*bounds, problem.galled_tree)


def by_search_alone(matrix, gametes):
    for events in range(matrix.size):
        attempt = Attempt(matrix, gametes == "rooted", events, Failures())
        attempt.advance(10**11)
        if attempt.outcome != search.REFUTED:
            return events


@BOTH
@pytest.mark.parametrize("unknown", [0, 3])
def test_tiny_matrices_against_the_definitions(gametes, unknown):
    random = np.random.default_rng(unknown)
    seen = set()
    for _ in range(40):
        matrix = random_matrix(random, random.integers(4, 7 + unknown // 2), 4, unknown)
        found, minimum = solved(matrix, gametes), literal.minimum(matrix, gametes)
        assert found.lower == found.upper == by_search_alone(matrix, gametes) == minimum
        galled = literal.galled_tree(matrix, gametes)
        assert found.galled_tree is solving.fits_galled_tree(matrix, gametes) is galled
        seen.add(galled)
    assert seen == {True, False}


@BOTH
def test_unknown_cells_take_their_best_alleles(gametes):
    random = np.random.default_rng(1)
    for _ in range(15):
        matrix = random_matrix(random, 5, 6, unknown=4)
        best = min(by_search_alone(each, gametes) for each in literal.fillings(matrix))
        assert by_search_alone(matrix, gametes) == best


def test_unrooted_is_the_best_of_all_roots():
    random = np.random.default_rng(2)
    for _ in range(10):
        matrix = random_matrix(random, 6, 5)
        rooted = [np.array(list(rows), np.int8) for rows in literal.rootings(matrix, "unrooted")]
        best = min(by_search_alone(each, "rooted") for each in rooted)
        assert by_search_alone(matrix, "unrooted") == best


@BOTH
def test_the_haplotype_bound_against_its_definition(gametes):
    random = np.random.default_rng(3)
    for seed in range(1, 16):
        for matrix in (random_matrix(random, 12, 8), simulated(20, 8, 10, seed)[0][:, :9]):
            problem = Problem(matrix, gametes == "rooted")
            list(problem.search_subsets())
            problem.finish()
            assert problem.by_haplotypes.events == literal.haplotype_bound(matrix, gametes)


@BOTH
@pytest.mark.parametrize("index", [i for i in range(0, len(TABLE), 2) if i != 22])
def test_the_reference_table(index, gametes):
    row = TABLE[index]
    found = solved(matrix_of(row["haplotypes"]), gametes)
    assert found.lower == found.upper == int(row[f"minimum_{gametes}"])
    assert found.hudson_kaplan == int(row[f"hudson_kaplan_{gametes}"])
    assert row[f"haplotype_bound_{gametes}"] in ("", str(found.by_haplotypes.events))
    assert gametes == "unrooted" or str(found.galled_tree).lower() == row["galled_tree_rooted"]


def test_a_history_shorter_than_the_tables():
    row = TABLE[TOO_HIGH]
    found = solved(matrix_of(row["haplotypes"]), "rooted")
    assert found.upper == int(row["haplotype_bound_rooted"]) == 7


@BOTH
def test_simulated_data_never_need_more_than_took_place(gametes):
    random = np.random.default_rng(4)
    for seed in range(1, 31):
        matrix, truth = simulated(12, 25, 1.2, seed)
        for share in (0, 0.1):
            hidden = np.where(random.random(matrix.shape) < share, -1, matrix).astype(np.int8)
            found = solved(hidden, gametes, 20_000)
            assert found.lower <= min(found.upper, len(truth.events))
            assert not truth.galled or found.galled_tree is not False


def test_an_unrooted_galled_tree_needs_one_root_that_suits_every_gall():
    # Sites 1-4 are a gall whose recombinant is 0000, and so are sites 5-8. Each has the other
    # below its recombinant, so each alone needs one event and yet no root suits both.
    gall = ["1100", "1110", "1111", "0111", "0011"]
    matrix = matrix_of(" ".join([f"{row}0000 0000{row}" for row in gall]))
    assert solving.fits_galled_tree(matrix[:, :4], "unrooted")
    roots = literal.rootings(matrix, "unrooted")
    rooted = [solving.fits_galled_tree(np.array(list(rows)), "rooted") for rows in roots]
    assert solving.fits_galled_tree(matrix, "unrooted") is any(rooted) is False


def test_too_many_unknown_cells_are_not_guessed():
    matrix = matrix_of("11? 00? ?11 ?00 1?0 0?1 11? 00? ?11 ?00 1?0 0?1")
    assert solving.fits_galled_tree(matrix, "unrooted") is None
    assert solved(matrix, "unrooted").galled_tree  # 110, 000 and 011 fit one tree


@BOTH
@pytest.mark.parametrize("steps", [0, 150_000])
def test_more_than_64_rows_and_sites(gametes, steps):
    matrix, truth = simulated(90, 45, 25, seed=1)
    matrix[np.random.default_rng(1).random(matrix.shape) < 0.01] = -1
    found = solved(matrix, gametes, steps)
    assert len(found.sites) > 128
    assert found.hudson_kaplan <= found.by_haplotypes.events <= found.lower < found.upper
    assert found.lower <= len(truth.events)
    local = found.local_bounds()
    assert sum(bound.events for bound in local) == found.by_any_means.events
    assert all(a.last <= b.first for a, b in pairwise(local))
    assert findings(solving.find_bounds(matrix, gametes, steps)) == findings(found)


@pytest.mark.parametrize("shape", [(1, 0), (3, 0), (1, 4), (5, 1)])
def test_nothing_to_explain(shape):
    found = solved(np.ones(shape, np.int8), "rooted")
    assert findings(found) == (0, 0, 0, 0, True)


@BOTH
def test_one_gall_of_more_than_64_rows_and_sites(gametes):
    # Two paths of mutations, at sites in a random order, and a crossover of their ends.
    order = np.random.default_rng(5).permutation(150)
    left, right = np.zeros((2, 76, 150), np.int8)
    for step in range(75):
        left[step + 1 :, order[step]] = right[step + 1 :, order[75 + step]] = 1
    matrix = np.vstack([left, right, [*left[-1, :70], *right[-1, 70:]]]).astype(np.int8)
    assert by_search_alone(matrix, gametes) == 1
    found = solved(matrix, gametes)
    assert (found.lower, found.upper, found.galled_tree) == (1, 1, True)
