"""The mean number of recombinations, and the averages of `galled` over ρ."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from analytic import galled, galled_averaged, mean_recombinations, recombination_count

AVERAGES = ("ratio", "parts")


def integral(function, top):
    return quad(function, 0, top, epsabs=0, epsrel=1e-12)[0]


@pytest.mark.parametrize("rho", [0, 1e-300, 0.1, 7, 99.9, 100, 700])
def test_mean_for_two_samples(rho):
    assert_allclose(mean_recombinations(2, rho), math.expm1(rho), rtol=1e-13)


def test_mean_is_that_of_the_counts():
    n = range(2, 13)
    terms = [events * recombination_count(n, 0.5, events) for events in range(100)]
    assert_allclose(mean_recombinations(n, 0.5), sum(terms), rtol=1e-12)


@pytest.mark.parametrize("rho", [0.01, 3, 20, 99.9, 100, 650])
@pytest.mark.parametrize("n", [3, 30, 1000])
def test_mean_is_the_integral(n, rho):
    def integrand(x):
        return -math.expm1((n - 1) * math.log1p(-x)) / x * math.exp(rho * x)

    expected = rho * integral(integrand, 1)
    assert_allclose(mean_recombinations(n, rho), expected, rtol=1e-11)
    assert_allclose(mean_recombinations(n, rho, log=True), math.log(expected), atol=1e-11, rtol=0)


def test_mean_at_the_ends_of_the_floats():
    assert mean_recombinations(5, 0, log=True) == -math.inf
    assert mean_recombinations(5, 1000) == math.inf
    assert mean_recombinations(5, 1e308, log=True) == 1e308
    assert_allclose(mean_recombinations(3, 1000, log=True), 1000 + math.log(1.001), rtol=1e-15)
    assert_allclose(mean_recombinations(3, 5e-324, log=True), math.log(5e-324) + math.log(1.5))


@pytest.mark.parametrize(("n", "events", "top"), [(2, 2, 1), (10, 3, 1), (40, 2, 0.2), (6, 5, 30)])
def test_averages_against_quadrature(n, events, top):
    def count(rho):
        return recombination_count(n, rho, events)

    ratio = integral(lambda rho: galled(n, rho, events), top) / top
    parts = integral(lambda rho: galled(n, rho, events) * count(rho), top) / integral(count, top)
    assert_allclose(galled_averaged(n, events, "ratio", top), ratio, rtol=1e-10)
    assert_allclose(galled_averaged(n, events, "parts", top), parts, rtol=1e-10)
    assert_allclose(galled_averaged(n, events, "parts", top, log=True), math.log(parts), rtol=1e-10)


@pytest.mark.parametrize("average", AVERAGES)
def test_fewer_than_two_events_are_always_galled(average):
    assert np.all([galled_averaged([2, 9], events, average) == 1 for events in (0, 1)])


@pytest.mark.parametrize("average", AVERAGES)
@pytest.mark.parametrize("top", [0, 5e-324, 1e-20])
def test_a_narrow_prior_gives_the_limit(top, average):
    assert_allclose(galled_averaged(7, 3, average, top), galled(7, 0, 3), rtol=1e-12)


def test_a_wide_prior():
    # The ratio is then averaged over large ρ alone, while the parts have no weight there.
    assert_allclose(galled_averaged(4, 2, "ratio", 1e20), galled(4, 1e20, 2), rtol=1e-10)
    assert_allclose(*(galled_averaged(4, 2, "parts", top) for top in (1e6, 1e20)), rtol=1e-10)
