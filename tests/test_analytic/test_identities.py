"""Closed forms, limits, and relations that must hold between the functions."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytic import (
    arg_recoverable,
    conversion_detectable,
    crossover_detectable,
    galled,
    lineage_recoverable,
    recombination_count,
    tree_recoverable,
)

SIZES = range(2, 13)


def assert_close(actual, expected):
    assert_allclose(actual, expected, rtol=1e-12)


@pytest.mark.parametrize("theta", [0, 0.5, 40])
def test_three_samples(theta):
    #   ┌─┴─┐    The one internal edge lasts an Exp(1) time. It lies on the path
    #  ┌┴┐  │    of two of the three samples.
    #  a b  c
    mutated = theta / (theta + 2)
    assert_close(tree_recoverable(3, theta), mutated)
    assert_close(lineage_recoverable(3, theta), 1 / 3 + 2 / 3 * mutated)


def test_without_mutations_a_path_must_hang_from_the_root():
    n = np.arange(3, 40)
    assert_close(lineage_recoverable(n, 0), 2 / (n * (n - 1)))


@pytest.mark.parametrize("rho", [0.1, 3])
def test_two_samples_are_galled(rho):
    # From two lineages: merge (rate 1) or split (ρ). From three, out of 3 + 3ρ/2: close the loop
    # (1), join a side (2), or split the free lineage (ρ/2). From two loops, out of 6 + 2ρ: close
    # either (2). The last loop alone closes at rate 1 out of 1 + ρ.
    equations = [[1 + rho, -rho, 0], [-1, 3 + 1.5 * rho, -rho / 2], [0, -2, 6 + 2 * rho]]
    assert_close(galled(2, rho), np.linalg.solve(equations, [1, 2 / (1 + rho), 0])[0])


def test_no_recombination_needs_every_event_to_be_a_merger():
    n = 100_000
    expected = math.lgamma(n) + math.lgamma(1 + 500) - math.lgamma(n + 500)
    assert recombination_count(n, 500, 0, log=True) == pytest.approx(expected, rel=1e-11)


def test_three_samples_with_unlimited_mutations():
    # Detection needs both other lineages to join the loop, after a split at the start. The
    # chances are 1/2 for that split against 1 for a later one, then 4/6 and 2/3.
    assert_close(crossover_detectable(3, math.inf, 0), (1 / 2) / (1 / 2 + 1) * (4 / 6) * (2 / 3))


def test_counts_sum_to_one():
    assert_close(sum(recombination_count(SIZES, 0.5, events) for events in range(80)), 1)


@pytest.mark.parametrize("rho", [0.2, 6])
def test_galled_is_the_sum_over_counts(rho):
    terms = [galled(SIZES, rho, k) * recombination_count(SIZES, rho, k) for k in range(70)]
    assert_close(sum(terms), galled(SIZES, rho))


@pytest.mark.parametrize("rho", [1e60, 1e308])
def test_galled_is_the_sum_over_counts_where_it_underflows(rho):
    terms = [
        galled(SIZES, rho, k, log=True) + recombination_count(SIZES, rho, k, log=True)
        for k in range(20)
    ]
    assert_close(galled(SIZES, rho, log=True), np.logaddexp.reduce(terms))


@pytest.mark.parametrize("missing", [0, 2])
def test_no_recombination_gives_the_tree(missing):
    arg = arg_recoverable(SIZES, 9, 0, 0, missing=missing)
    assert_close(arg, tree_recoverable(SIZES, 9, missing))


def test_forgiving_every_edge_leaves_detection():
    detectable = crossover_detectable(SIZES, 9, 0.4, 0.2)
    for missing in (10, 11, 10**30):
        assert_close(arg_recoverable(SIZES, 9, 0.4, 1, 0.2, missing), detectable)


def test_given_galled_divides_by_galled():
    joint, given = (arg_recoverable(SIZES, 50, 0.4, 3, given_galled=g) for g in (False, True))
    assert_close(given * galled(SIZES, 0.4, 3), joint)


def test_mirroring_the_genome_changes_nothing():
    assert_close(*(crossover_detectable(SIZES, 9, 1, z) for z in (0.2, 0.8)))
    assert_close(*(arg_recoverable(SIZES, 9, 1, 2, z, missing=1) for z in (0.2, 0.8)))
    assert_close(*(conversion_detectable(SIZES, 9, 1, z) for z in [(0.1, 0.4), (0.6, 0.9)]))


WITH_THETA = [
    lambda theta, **options: tree_recoverable(9, theta, **options),
    lambda theta, **options: lineage_recoverable(9, theta, **options),
    lambda theta, **options: arg_recoverable(9, theta, 0.3, 2, **options),
    lambda theta: crossover_detectable(9, theta, 0.3),
    lambda theta: conversion_detectable(9, theta, 0.3),
]


@pytest.mark.parametrize("function", WITH_THETA)
def test_values_rise_with_theta_to_the_value_at_infinity(function):
    values = [function(theta) for theta in (0, 0.1, 1, 10, 1e4, math.inf)]
    assert np.all(np.diff(values) > 0)
    assert_close(function(1e20), values[-1])


@pytest.mark.parametrize("function", WITH_THETA[:3])
def test_values_rise_with_missing(function):
    assert np.all(np.diff([function(5, missing=missing) for missing in range(6)]) > 0)


def test_unlimited_mutations_leave_only_the_topology():
    crossover = crossover_detectable(SIZES, math.inf, 1e308, 5e-324, log=True)
    assert_close(conversion_detectable(SIZES, math.inf, 1e308, log=True), crossover)
    assert_close(arg_recoverable(SIZES, math.inf, 1e308, 1, log=True), crossover)


@pytest.mark.parametrize(
    "function",
    [
        lambda rho: galled(SIZES, rho, 3),
        lambda rho: crossover_detectable(SIZES, 9, rho),
        lambda rho: conversion_detectable(SIZES, 9, rho),
        lambda rho: arg_recoverable(SIZES, 9, rho, 2),
    ],
)
def test_rho_zero_is_the_limit(function):
    assert function(0)[-1] > 0
    assert_close(function(0), function(1e-15))
    assert_close(function(0), function(1e-300))


def test_certain_events_are_exactly_one():
    n = range(2, 300)
    for values in (
        tree_recoverable(n, math.inf),
        tree_recoverable(n, 0.7, missing=10**18),
        lineage_recoverable(n, math.inf),
        lineage_recoverable(n, 0, missing=298),
        recombination_count(n, 0, 0),
        galled(n, 0),
        galled(n, 0.3, 0),
        galled(n, 0.3, 1),
    ):
        assert np.all(values == 1)


def test_nearly_certain_events_stay_at_most_one():
    n = range(2, 300)
    for log, most in ((False, 1), (True, 0)):
        assert np.all(tree_recoverable(n, 0.7, missing=200, log=log) <= most)
        assert np.all(arg_recoverable(n, 1e12, 0.3, 0, missing=3, log=log) <= most)
        assert np.all(galled(n, 1e-17, log=log) <= most)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (tree_recoverable, (5, 0, 2)),
        (recombination_count, (5, 0, 1)),
        (crossover_detectable, (2, math.inf, 1)),
        (conversion_detectable, (9, 0, 1)),
        (arg_recoverable, (6, math.inf, 0, 3)),  # each loop needs two lineages to join it
    ],
)
def test_impossible_events(function, arguments):
    assert function(*arguments) == 0
    assert function(*arguments, log=True) == -math.inf
