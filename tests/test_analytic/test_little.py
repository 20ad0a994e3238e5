"""The little ARG with two loci."""

import math
from functools import partial

import msprime
import networkx
import numpy as np
import pytest

import analytic
from tests.test_analytic import genotypes, literal, two_loci

count = partial(analytic.recombination_count, model="little")
galled = partial(analytic.galled, model="little")


def close(expected, rel=1e-11):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("n", "rho", "events", "expected"),
    [(10, 1, 1, 0.2427578278), (10, 1, 2, 0.272615042), (4, 20, 9, 0.08700169853)],
)
def test_values_from_a_separate_implementation(n, rho, events, expected):
    assert count(n, rho, events) == close(expected, 1e-9)


def test_counts_against_every_labelled_history():
    ends = two_loci.outcomes(3, rho=2.5, most_events=6)
    for events in range(6):
        expected = sum(chance for end, chance in ends.items() if end.events == events)
        assert count(3, 2.5, events) == close(expected)


@pytest.mark.parametrize("rho", [1e-200, 0.3, 7, 1e100])
def test_the_mean_for_two_samples(rho):
    # With 2, 3 and 4 lineages: x = ρ/(1+ρ) (1+y), (3+ρ/2) y = x + ρ/2 (1+z), and 6z = 4y.
    expected = rho * (18 + 4 * rho) / (18 + 13 * rho + rho**2)
    assert analytic.mean_recombinations(2, rho, model="little") == close(expected)


def test_sums_over_the_number_of_events():
    n, rho, events = 4, 0.8, np.arange(28)
    chances = np.array([count(n, rho, k) for k in events])
    if_galled = chances * [galled(n, rho, k) for k in events]
    assert chances.sum() == close(1)
    assert analytic.mean_recombinations(n, rho, model="little") == close(chances @ events, 1e-10)
    assert galled(n, rho) == close(if_galled.sum())
    assert analytic.level_one(n, rho, model="little") == close(if_galled[1:].sum())


def test_galled_and_mean_against_msprime():
    n, rho, replicates = 4, 3, 3000
    events, is_galled = [], []
    for ts in msprime.sim_ancestry(
        n,
        ploidy=1,
        sequence_length=2,
        recombination_rate=rho / 2,
        record_full_arg=True,
        num_replicates=replicates,
        random_seed=1,
    ):
        graph = networkx.Graph(zip(ts.edges_child.tolist(), ts.edges_parent.tolist(), strict=True))
        graph.add_edges_from((root, -1) for root in set(ts.edges_parent) - set(ts.edges_child))
        cycles = [
            len(edges) - len({node for edge in edges for node in edge}) + 1
            for edges in networkx.biconnected_component_edges(graph)
        ]
        events.append(np.count_nonzero(ts.nodes_flags & msprime.NODE_IS_RE_EVENT) / 2)
        is_galled.append(max(cycles) <= 1)
    mean = analytic.mean_recombinations(n, rho, model="little")
    for seen, exact in ((is_galled, galled(n, rho)), (events, mean)):
        assert np.mean(seen) == pytest.approx(exact, abs=4 * np.std(seen) / replicates**0.5)


@pytest.mark.parametrize(
    ("n", "events", "criterion", "gametes"),
    [(4, 1, "clade", "rooted"), (4, 1, "local", "unrooted"), (5, 2, "clade", "rooted")],
)
def test_recovery_against_the_samples_and_sites(n, events, criterion, gametes):
    theta, rho, breakpoint = 9, 3, 0.3
    joint = genotypes.chances(n, theta, rho, events, breakpoint, criterion, gametes, little=True)
    options = {"criterion": criterion, "gametes": gametes, "model": "little"}
    recoverable = partial(analytic.arg_recoverable, n, theta, rho, events, breakpoint, **options)
    for missing in (0, 1, 7):
        assert recoverable(missing) * count(n, rho, events) == close(joint[missing])
    assert recoverable(1, True) * galled(n, rho, events) == close(recoverable(1))


def test_detection_against_each_lineage():
    joint = partial(literal.chance, 5, 9, 3, 1, galled=True, little=True)
    crossover = analytic.crossover_detectable(5, 9, 3, 0.25, model="little")
    assert crossover * count(5, 3, 1) == close(float(joint(lengths=(0.75, 0.25))))
    conversion = analytic.conversion_detectable(5, 9, 3, (0.125, 0.5), model="little")
    assert conversion * count(5, 3, 1) == close(float(joint(lengths=(0.375, 0.125, 0.5))))


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
def test_unseen_crossovers_are_the_rest_of_those_that_change_the_tree(gametes):
    detectable = partial(analytic.crossover_detectable, 6, rho=3, model="little")
    unseen = analytic.crossover_unseen(6, 9, 3, gametes=gametes, model="little")
    assert unseen == close(detectable(math.inf) - detectable(9, gametes=gametes))


def test_with_no_event_the_models_agree():
    assert count(6, 2, 0) == analytic.recombination_count(6, 2, 0)
    little = analytic.arg_recoverable(6, 9, 2, 0, model="little")
    assert little == analytic.arg_recoverable(6, 9, 2, 0)


def test_at_tiny_rho_the_first_event_is_the_same_in_both_models():
    expected = analytic.level_one(6, 1e-200)
    assert analytic.level_one(6, 1e-200, model="little") == close(expected)
    expected = analytic.crossover_detectable(6, 9, 0)
    assert analytic.crossover_detectable(6, 9, 0, model="little") == close(expected)


def test_edges_are_refused():
    with pytest.raises(analytic.InputError, match="needs criterion 'clade' or 'local', got 'edge'"):
        analytic.arg_recoverable(5, 9, 1, 1, model="little")


@pytest.mark.parametrize("call", [lambda: galled(200, 1), lambda: count(100, 1, 100)])
def test_long_chains_are_refused(call):
    with pytest.raises(analytic.InputError, match=r"needs about [\d,]+ listed states"):
        call()
