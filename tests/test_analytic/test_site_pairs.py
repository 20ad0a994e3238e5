"""The four-gamete test on two sites, against other ways to the same numbers."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import analytic
from analytic import incompatible_pairs, site_conflict
from analytic._recursions.site_pairs import pairs
from tests.reference import reference_rows

BOTH_TESTS = pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
ROWS = [row for row in reference_rows("conflicts") if "--n 100" not in row["arguments"]]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["arguments"])
def test_reference_values(command, row):
    [found] = command(f"exact {row['arguments']} --format json").rows
    assert found["probability"] == pytest.approx(float(row["value"]), rel=1e-7)


def test_a_hundred_genomes_lose_no_digits():
    assert site_conflict(100, 10) == pytest.approx(0.2031671434, rel=1e-9)


@BOTH_TESTS
@pytest.mark.parametrize(("n", "rho"), [(4, 0.3), (4, 20), (5, 2)])
def test_with_rare_mutations_it_is_the_chance_of_any_conflict(n, rho, gametes):
    """That recursion follows the sets of samples through ARGs that need not be galled."""
    chance = analytic.any_incompatibility(n, 1e-7, rho, 0.3, gametes=gametes)
    assert incompatible_pairs(n, 1e-7, rho, 0.3, gametes=gametes) / chance == pytest.approx(1, 1e-5)


@BOTH_TESTS
@pytest.mark.parametrize("n", [4, 9, 30])
def test_unlinked_sites_follow_from_the_frequency_spectrum(n, gametes):
    """A site has i carriers with a chance like 1/i, and the two sites are independent."""
    conflicting = 0
    for i, j in np.ndindex(n, n):
        both = np.arange(1, min(i, j))  # so that 11, 10 and 01 all show
        both = both[(n - i - j + both > 0) | (gametes == "rooted")]
        conflicting += stats.hypergeom.pmf(both, n, i, j).sum() / max(1, i * j)
    expected = conflicting / sum(1 / i for i in range(1, n)) ** 2
    assert site_conflict(n, math.inf, gametes=gametes) == pytest.approx(expected, rel=1e-11)
    assert site_conflict(n, 1e12, gametes=gametes) == pytest.approx(expected, rel=1e-8)


def test_limits_and_order():
    by_distance = [site_conflict(12, rho) for rho in (0, 1e-200, 1e-9, 0.1, 1, 100, 1e300)]
    assert by_distance[0] == 0
    assert by_distance == sorted(set(by_distance))
    assert by_distance[1] / 1e-200 == pytest.approx(by_distance[2] / 1e-9, rel=1e-6)
    assert site_conflict([5, 2, 3, 5], 1).tolist() == [site_conflict(n, 1) for n in (5, 2, 3, 5)]
    assert site_conflict(2, 1) == site_conflict(3, 1, gametes="unrooted") == 0
    assert incompatible_pairs([2, 5], math.inf, 1).tolist() == [0, math.inf]
    assert incompatible_pairs(5, 0, 1) == incompatible_pairs(5, 1, 0, loci="continuous") == 0
    assert site_conflict([], 1).size == 0


@BOTH_TESTS
@pytest.mark.parametrize("missing", [0.2, 0.999])
def test_missing_calls_make_the_sample_binomial(gametes, missing):
    sizes = np.arange(2, 13)
    chances = stats.binom.pmf(sizes, 12, (1 - missing) ** 2)
    expected = chances @ incompatible_pairs(sizes, 3, 2, gametes=gametes)
    found = incompatible_pairs(12, 3, 2, gametes=gametes, missing_calls=missing)
    assert found / expected == pytest.approx(1, 1e-10)


@BOTH_TESTS
@pytest.mark.parametrize(("rho", "gamma"), [(1e-6, 0), (30, 0), (1e5, 0), (0, 40), (3, 1000)])
def test_a_genome_is_the_integral_over_its_distances(rho, gamma, gametes):
    def at(log_distance):
        d = math.exp(log_distance)
        apart = rho * d - 2 * gamma * 0.01 * math.expm1(-d / 0.01)
        return d * (1 - d) * 4 * incompatible_pairs(8, 5, apart, gametes=gametes)

    expected = integrate.quad(at, -25, 0, epsabs=0, epsrel=1e-9)[0]
    found = incompatible_pairs(
        8, 5, rho, loci="continuous", gamma=gamma, mean_tract=0.01, gametes=gametes
    )
    assert found / expected == pytest.approx(1, 1e-8)


def test_loci_run_from_two_to_a_continuous_genome():
    three = 4 / 9 * (2 * incompatible_pairs(8, 5, 3) + incompatible_pairs(8, 5, 6))
    assert incompatible_pairs(8, 5, 6, loci=3) == pytest.approx(three, rel=1e-8)
    whole = incompatible_pairs(8, 5, 6, loci="continuous")
    assert incompatible_pairs(8, 5, 6, loci=10**5) == pytest.approx(whole, rel=1e-4)
    unlinked = incompatible_pairs(8, 5, math.inf, loci="continuous")
    assert unlinked == pytest.approx(2 * incompatible_pairs(8, 5, math.inf), rel=1e-8)


def test_more_digits_change_nothing(monkeypatch):
    sample = pairs.Sample((40,), "unrooted", 0.5)
    usual = pairs.log_pairs.__wrapped__(sample, 1e-8, True)
    monkeypatch.setattr(pairs, "_SPARE_DIGITS", 100)
    assert pairs.log_pairs.__wrapped__(sample, 1e-8, True) == pytest.approx(usual, abs=1e-14)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"n": 251}, "at most 250"),
        ({"n": 151, "loci": "continuous"}, "at most 150"),
        ({"rho": math.nan}, "rho must be"),
        ({"loci": 1}, "loci must be"),
        ({"loci": 3, "breakpoint": 0.2}, "breakpoint needs two loci"),
        ({"gamma": 1, "loci": "continuous"}, "mean_tract must be"),
        ({"gamma": 1, "mean_tract": 0.1}, "gamma needs"),
        ({"missing_calls": 1}, "missing_calls must be"),
        ({"gametes": "three"}, "gametes must be"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(analytic.InputError, match=words):
        incompatible_pairs(**{"n": 5, "theta": 1, "rho": 1} | given)
