"""The compiled sweep against the model written out in `literal`, out to the ends of the floats."""

import math
from decimal import Decimal

import pytest

import analytic
from tests.test_analytic.literal import chance

RATES = [(7, 0.6), (1e-300, 1e-300), (1e308, 1e308), (5e-324, 1e308), (1e308, 5e-324), (1e40, 1e38)]


def assert_same(function, *arguments, expected, **options):
    value, log = (function(*arguments, **options, log=log) for log in (False, True))
    assert value == pytest.approx(float(expected), rel=1e-12, abs=1e-320)
    assert log == pytest.approx(float(expected.ln()), rel=1e-14, abs=1e-12)


@pytest.mark.parametrize("theta", [0, 1e-300, 0.3, 12, 1e308])
@pytest.mark.parametrize("missing", [0, 1, 3, 6, 7])
def test_trees(theta, missing):
    tree, path = (chance(9, theta, missing=missing, focal=focal) for focal in (False, True))
    assert_same(analytic.tree_recoverable, 9, theta, missing, expected=tree)
    assert_same(analytic.lineage_recoverable, 9, theta, missing, expected=path)


@pytest.mark.parametrize("rho", [1e-300, 0.7, 1e308])
@pytest.mark.parametrize(("n", "events"), [(2, 5), (3, 4), (7, 3), (5, 0)])
def test_shapes(n, rho, events):
    count, galled = (chance(n, 0, rho, events, galled=galled) for galled in (False, True))
    assert_same(analytic.recombination_count, n, rho, events, expected=count)
    assert_same(analytic.galled, n, rho, events, expected=galled / count)


@pytest.mark.parametrize(("theta", "rho"), RATES)
@pytest.mark.parametrize("z", [0.3, 1e-200])
def test_detection(theta, rho, z):
    one = chance(5, 0, rho, 1)
    crossover = chance(5, theta, rho, 1, galled=True, lengths=(z, 1 - z))
    conversion = chance(5, theta, rho, 1, galled=True, lengths=(0.75 - z, z, 0.25))
    assert_same(analytic.crossover_detectable, 5, theta, rho, z, expected=crossover / one)
    assert_same(analytic.conversion_detectable, 5, theta, rho, (z, 0.75), expected=conversion / one)


@pytest.mark.parametrize(
    ("n", "events", "missing", "theta", "rho"),
    [
        *[(5, 1, missing, theta, rho) for theta, rho in RATES for missing in (0, 2)],
        (6, 0, 1, 7, 0.6),
        (6, 2, 0, 7, 0.6),
        (5, 2, 2, 7, 0.6),
        (4, 1, 50, 7, 0.6),
    ],
)
def test_arg(n, events, missing, theta, rho):
    joint = chance(n, theta, rho, events, galled=True, lengths=(0.25, 0.75), missing=missing)
    for given_galled in (False, True):
        expected = joint / chance(n, 0, rho, events, galled=given_galled)
        arguments = (n, theta, rho, events, 0.25, missing, given_galled)
        assert_same(analytic.arg_recoverable, *arguments, expected=expected)


def test_layers_wider_than_a_double():
    n, half_theta = 300, Decimal("0.005")
    layer = [Decimal(1), Decimal(1)]  # by the number of unmarked lineages
    for lineages in range(2, n + 1):
        previous, layer = [*layer, 0], [Decimal(0)]
        for unmarked in range(lineages + 1):
            merging = math.comb(lineages - unmarked, 2) * previous[min(unmarked + 1, lineages)]
            mutating = unmarked * half_theta
            layer.append((merging + mutating * layer[-1]) / (math.comb(lineages, 2) + mutating))
        del layer[0]

    assert layer[0] / layer[-1] > Decimal("1e700")
    assert_same(analytic.tree_recoverable, n, 0.01, expected=layer[0])
