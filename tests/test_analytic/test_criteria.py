"""The criteria, the unrooted test and the published pairing."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytic import (
    InputError,
    arg_recoverable,
    conversion_detectable,
    crossover_detectable,
    recombination_count,
)
from tests.test_analytic import genotypes
from tests.test_analytic.literal import chance

CRITERIA = ("edge", "clade", "local")
GAMETES = ("rooted", "unrooted")
SIZES = range(2, 10)


def assert_close(actual, expected):
    assert_allclose(actual, expected, rtol=1e-12)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize(
    ("n", "events", "gametes"),
    [
        (3, 1, "rooted"),
        (4, 1, "rooted"),
        (4, 1, "unrooted"),
        pytest.param(5, 1, "unrooted", marks=pytest.mark.slow),
        pytest.param(5, 2, "rooted", marks=pytest.mark.slow),
    ],
)
def test_against_genotypes(n, events, criterion, gametes):
    joint = genotypes.chances(n, 5, 0.7, events, 0.3, criterion, gametes)
    values = [
        arg_recoverable(n, 5, 0.7, events, 0.3, missing, criterion=criterion, gametes=gametes)
        for missing in genotypes.ALLOWANCES
    ]
    assert_close(values, joint / recombination_count(n, 0.7, events))


@pytest.mark.parametrize("criterion", CRITERIA)
def test_one_tree_has_one_criterion(criterion):
    values = arg_recoverable(SIZES, 9, 0.4, 0, 0.2, missing=1, criterion=criterion)
    assert np.all(values == arg_recoverable(SIZES, 9, 0.4, 0, missing=1))


@pytest.mark.parametrize("missing", [0, 2])
def test_each_locus_alone_is_harder_than_both_together(missing):
    local, clade = (
        arg_recoverable(range(6, 10), 9, 0.4, 2, 0.2, missing, criterion=criterion)
        for criterion in ("local", "clade")
    )
    assert np.all(local < clade)


@pytest.mark.parametrize("gametes", GAMETES)
@pytest.mark.parametrize("criterion", ["clade", "local"])
def test_unlimited_mutations_leave_no_clade_without_a_site(criterion, gametes):
    values = arg_recoverable(SIZES, math.inf, 0.4, 2, 0.2, criterion=criterion, gametes=gametes)
    assert_close(values, arg_recoverable(SIZES, math.inf, 0.4, 2, gametes=gametes))


@pytest.mark.parametrize("gametes", GAMETES)
@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("missing", [12, 14, 10**30])  # two of the 14 clades have the two sites
def test_forgiving_every_item_leaves_detection(missing, criterion, gametes):
    values = arg_recoverable(SIZES, 9, 0.4, 1, 0.2, missing, criterion=criterion, gametes=gametes)
    assert_close(values, crossover_detectable(SIZES, 9, 0.4, 0.2, gametes=gametes))


@pytest.mark.parametrize("function", [crossover_detectable, conversion_detectable])
def test_four_gametes_need_four_samples(function):
    rooted, unrooted = (function(range(3, 10), 9, 0.4, gametes=gametes) for gametes in GAMETES)
    assert unrooted[0] == 0
    assert np.all(unrooted[1:] > 0)
    assert np.all(unrooted < rooted)


def test_an_unrooted_conversion_with_unlimited_mutations_is_a_crossover():
    conversion = conversion_detectable(SIZES, math.inf, 0.4, (0.1, 0.3), gametes="unrooted")
    assert_close(conversion, crossover_detectable(SIZES, math.inf, 0.4, gametes="unrooted"))


def test_the_published_value():
    value = arg_recoverable(11, 100, 0.1, 2, pairing="published")
    assert value == pytest.approx(0.007387, abs=5e-7)


@pytest.mark.parametrize(("n", "events", "missing"), [(6, 1, 1), (6, 2, 0), (5, 2, 2)])
def test_published_pairing_against_literal(n, events, missing):
    joint = chance(
        n, 7, 0.6, events, galled=True, lengths=(0.25, 0.75), missing=missing, pooled=True
    )
    value = arg_recoverable(n, 7, 0.6, events, 0.25, missing, pairing="published")
    assert_close(value, float(joint / chance(n, 0, 0.6, events)))


@pytest.mark.parametrize(
    "options", [{"criterion": "clade"}, {"criterion": "local"}, {"gametes": "unrooted"}]
)
def test_published_pairing_has_no_variants(options):
    with pytest.raises(InputError, match="pairing 'published' needs criterion 'edge' and gametes"):
        arg_recoverable(6, 9, 0.4, 1, pairing="published", **options)
