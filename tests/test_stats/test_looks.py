"""The rule for verdicts, on evidence that is written down."""

import math

import numpy as np
import pytest

from simcheck.stats.binomial import Count
from simcheck.stats.free_means import FreeMean
from simcheck.stats.looks import Claim, Look, Looks, adjusted_p_values
from simcheck.stats.means import Mean
from simcheck.stats.tally import Tally
from simcheck.stats.two_samples import Difference, Sample, welch_p_value
from tests.power import calibration, laws

HALF = Count(5000, 10_000)  # its 99% interval is 0.487 to 0.513
NOISE = np.random.default_rng(1).normal(size=1000)


def statistic(values):
    return FreeMean.of_statistic(Tally.of(np.asarray(values, float)))


def verdict(claim, first, second=None, can_redraw=True):
    looks = Looks(Look(claim, first, can_redraw), second and Look(claim, second))
    return looks.verdict(*adjusted_p_values([looks]))


def against(run, reference, has_one_method=True, tolerance=None):
    both = Difference(run, reference, has_one_method, tolerance or 0)
    return verdict(Claim(reference.estimate, tolerance), both)


@pytest.mark.parametrize(
    ("claim", "due"),
    [
        (Claim(0.505), "agree"),
        (Claim(0.505, margin=0.02), "inconclusive"),
        (Claim(0.55), "disagree"),
        (Claim(0.53, tolerance=0.1), "agree"),
        (Claim(0.53, tolerance=0.06), "inconclusive"),
        (Claim(0.6, tolerance=0.1), "disagree"),
        (Claim(at_least=0.48), "agree"),
        (Claim(at_least=0.49), "inconclusive"),
        (Claim(at_least=0.51), "inconclusive"),
        (Claim(at_least=0.53), "disagree"),
        (Claim(at_most=0.52), "agree"),
        (Claim(at_most=0.47), "disagree"),
        (Claim(at_least=0.48, at_most=0.52), "agree"),
        (Claim(at_least=0.48, at_most=0.51), "inconclusive"),
    ],
)
def test_each_kind_of_claim(claim, due):
    assert verdict(claim, HALF) == due


def test_a_bound_that_leaves_one_value_is_a_claim_of_that_value():
    assert verdict(Claim(at_most=0), Count(0, 600)) == "agree"
    assert verdict(Claim(at_most=0), Count(1, 600)) == "disagree"
    assert verdict(Claim(at_least=1), Count(600, 600)) == "agree"
    assert verdict(Claim(0, tolerance=0.1), Count(0, 600)) == "agree"


def test_only_a_claim_in_doubt_gets_a_second_look():
    wanting = [Look(Claim(p), HALF).wants_another for p in (0.51, 0.514, 0.525, 0.54)]
    assert wanting == [False, True, True, False]
    assert not Look(Claim(0.514), HALF, can_redraw=False).wants_another


def test_the_second_look_alone_decides():
    claim = Claim(0.514)
    assert verdict(claim, HALF) == "inconclusive"  # it is owed one
    assert verdict(claim, HALF, Count(20_560, 40_000)) == "agree"
    assert verdict(claim, HALF, Count(20_000, 40_000)) == "disagree"
    assert verdict(claim, HALF, Count(20_280, 40_000)) == "inconclusive"  # suspect twice
    assert verdict(claim, HALF, can_redraw=False) == "agree"


def test_in_a_large_suite_two_small_accidents_are_to_be_expected():
    twice = Looks(Look(Claim(0.514), HALF), Look(Claim(0.514), Count(20_280, 40_000)))
    suite = [twice, *[Looks(Look(Claim(0.5), HALF))] * 99]
    assert set(calibration.verdicts(suite)) == {"agree"}


def test_agrees_within_is_the_far_end_as_a_share():
    low, _ = HALF.interval(0.99)
    assert Look(Claim(0.505), HALF).within == pytest.approx((0.505 - low) / 0.505)
    assert Look(Claim(at_least=0.4), HALF).within is None
    centred = statistic(3 * (NOISE - NOISE.mean()))
    assert Look(Claim(0), centred).within == pytest.approx(2.58 / math.sqrt(1000), rel=0.02)


@pytest.mark.parametrize(
    ("values", "claim", "due"),
    [
        (NOISE, Claim(3e-16), "agree"),  # a formula that is 0 but for rounding
        (1e-15 * (NOISE + 1), Claim(0), "agree"),  # an identity
        (1e-15 * (NOISE + 1), Claim(at_least=0, at_most=0), "agree"),
        (1e-15 * (NOISE + 1), Claim(2e-15), "disagree"),  # tiny is not 0
        (1e-9 * (NOISE + 1), Claim(0), "disagree"),
        ([0] * 5997 + [1] * 3, Claim(0), "inconclusive"),  # at the value, or on one side
        ([5] * 5997 + [4] * 3, Claim(5), "inconclusive"),
        ([0] * 5996 + [1, 1, -1, 1], Claim(0), "agree"),
        ([5] * 1000, Claim(5), "agree"),
        ([5] * 1000, Claim(5.001), "inconclusive"),
        ([5] * 1000, Claim(5.1, tolerance=0.05), "agree"),
        ([5] * 20, Claim(5, margin=1), "inconclusive"),
        ([-2e-4] * 500, Claim(0), "inconclusive"),  # one value of size 1 would explain it
        ([0] * 2000, Claim(1e-3), "inconclusive"),
        ([0] * 2000, Claim(22.8), "disagree"),
    ],
)
def test_degenerate_values(values, claim, due):
    assert verdict(claim, statistic(values)) == due


def test_values_that_are_all_alike_get_a_second_look_in_case_of_a_rare_large_one():
    assert Look(Claim(1), statistic([0] * 500)).wants_another
    assert not Look(Claim(0.5), Count(0, 500)).wants_another


@pytest.mark.parametrize("values", [[0, 0, 0, 7], [1, 2, 4, 9, 9.5], [-3, -3, -1], NOISE**3])
def test_the_extent_lies_within_the_values(values):
    least, greatest = statistic(values).extent
    assert min(values) - 1e-12 <= least < greatest <= max(values) + 1e-12
    if len(set(values)) == 2:
        assert (least, greatest) == pytest.approx((min(values), max(values)))


def test_a_reference_with_no_hits_is_not_certain():
    none = Count(0, 2500)
    assert against(Count(3, 2500), none) == against(none, none) == "inconclusive"
    assert against(Count(40, 2500), none) == "disagree"
    small = Mean.of(Tally.of(1e-5 * (3 + NOISE.clip(-2, 2))), limited=True)
    assert against(small, none, has_one_method=False) == "inconclusive"


def test_a_tolerance_allows_for_the_error_of_the_reference():
    every = Count(1000, 1000)
    assert against(every, Count(910, 1000), tolerance=0.1) == "inconclusive"
    assert against(every, Count(970, 1000), tolerance=0.1) == "agree"
    assert against(every, Count(800, 1000), tolerance=0.1) == "disagree"


def test_rare_hits_of_a_statistic_are_not_taken_for_values_of_either_sign():
    run, reference = (statistic([1] * k + [0] * (10_000 - k)) for k in (20, 14))
    assert against(run, reference) == "inconclusive"


def test_runs_that_are_each_all_alike_can_differ():
    apart = welch_p_value(Sample(0, 0, 10), Sample(1, 0, 10))
    assert apart == pytest.approx(2 / math.comb(20, 10))


@pytest.mark.parametrize("sizes", [(99, 99), (40, 160), (30, 3000)])
def test_two_runs_of_one_skewed_law_seldom_differ(sizes):
    rng = np.random.default_rng(1)
    a, b = (rng.lognormal(0, 2, (4000, n)) for n in sizes)
    samples = (zip(x.mean(1), x.std(1) / math.sqrt(x.shape[1] - 1), strict=True) for x in (a, b))
    found = [
        welch_p_value(Sample(*first, sizes[0]), Sample(*second, sizes[1]))
        for first, second in zip(*samples, strict=True)
    ]
    assert np.mean(np.array(found) <= 0.01) <= 0.01


@pytest.mark.parametrize("kind", dict.fromkeys(kind for kind, _ in laws.LAWS))
@pytest.mark.slow
def test_a_small_calibration(kind):
    """Every law, with the sizes and the sources taken in turn."""
    sizes, sources = calibration.SIZES[:3], ("stated", "against", "stated", "files")
    rows = []
    for i, name in enumerate(laws.LAWS):
        if name[0] == kind:
            rows += calibration.measure(name, sources[i % 4], sizes[i % 3], runs=100)
    assert rows
    assert calibration.broken(rows) == []


def test_the_calibration_notices_a_rule_without_its_second_look(monkeypatch):
    monkeypatch.setattr(Look, "wants_another", False)
    rows = calibration.measure(("count", "plain"), "stated", 1000, runs=100)
    assert "errors of 3.5 SE caught, among 100" in {row.what for row in calibration.broken(rows)}
