"""Histograms, and the evidence that they give on a whole distribution, from made-up values."""

import functools
import operator

import numpy as np
import pytest
from scipy import stats

from simcheck.stats.gaps import Gap, Law
from simcheck.stats.histogram import MOST_CELLS, Histogram, shown
from simcheck.stats.looks import Claim, Look
from tests.power import calibration
from tests.power.laws import SHAPES


def gap(values, law):
    return Gap.from_law(Histogram.of(values), law if isinstance(law, Law) else Law(law.cdf))


@pytest.mark.parametrize("scale", [1e-200, 1, 1e90])
def test_histograms_add_up_the_same_in_any_order_and_are_exact_on_their_grid(scale):
    values = scale * np.random.default_rng(1).standard_cauchy(20_000)
    whole = Histogram.of(values)
    parts = [Histogram.of(part) for part in np.split(values, [1, 50, 4000, 9000])]
    for order in (parts, parts[::-1]):
        assert functools.reduce(operator.add, order) == whole
    assert MOST_CELLS / 2 < len(whole.values) <= MOST_CELLS
    bottoms, tops = whole.edges
    within = np.diff(np.searchsorted(np.sort(values), [bottoms, tops], side="right"), axis=0)
    assert within[0].tolist() == list(whole.counts)


def test_rounding_error_is_no_difference():
    seen = Histogram.of([0.1 + 0.2, 0.3, 0.0, -0.0, 3 * (1 + 2e-16), 3, -1])
    assert ([*map(shown, seen.values)], seen.counts) == ([-1, 0, 0.3, 3], (1, 2, 2, 2))
    law = stats.rv_discrete(values=([-1, 0, 0.3, 3], np.array([1, 2, 2, 2]) / 7))
    assert Gap.from_law(seen, Law(law.cdf)).estimate == 0


def test_an_atom_at_0_of_a_shifted_law_is_found():
    assert gap([-1, 0, 0, 1], stats.binom(2, 0.5, loc=-1)).estimate == 0


@pytest.mark.parametrize("size", [1, 30, 3000, 30_000])
def test_the_gap_is_kolmogorovs_but_for_the_blur(size):
    values = np.random.default_rng(size).normal(0.05, 1, size)
    found, true = gap(values, stats.norm()), stats.kstest(values, "norm").statistic
    assert found.estimate - 1e-9 <= true <= found.estimate + found.blur + 1e-9
    assert (found.blur > 0) == (size > MOST_CELLS)


def test_a_narrow_peak_that_the_grid_cannot_resolve_does_not_agree():
    rng = np.random.default_rng(1)
    values = np.r_[rng.normal(size=5000), rng.normal(1e6 + 5, 1, 5000)]
    found = gap(values, Law(lambda x: (stats.norm.cdf(x) + stats.norm.cdf(x, 1e6)) / 2))
    assert found.estimate < 0.02
    assert found.interval(0.99)[1] > 0.5


def test_the_gap_between_two_runs_is_smirnovs():
    first, second = np.random.default_rng(1).poisson([[5], [5.5]], (2, 500))
    found = Gap.between(Histogram.of(first), Histogram.of(second[:300]))
    assert found.estimate == pytest.approx(stats.ks_2samp(first, second[:300]).statistic)


@pytest.mark.parametrize("chance", [0, 0.012])
def test_a_wrong_rare_value_is_rejected_although_the_gap_is_small(chance):
    chances = [0.3, 0.3 - chance, chance, 0.2, 0.2]
    values = np.random.default_rng(1).choice(5, 10_000, p=chances)
    found = gap(values, SHAPES["a rare value"].law)
    assert (found.interval(0.99)[0], found.p_value(0) < 1e-7) == (0, True)


def test_a_rare_value_that_one_run_lacks_is_rejected():
    rng = np.random.default_rng(1)
    runs = [rng.choice(3, 10_000, p=[0.5, x, 0.5 - x]) for x in (0, 0.005)]
    found = Gap.between(*map(Histogram.of, runs))
    assert (found.interval(0.99)[0], found.p_value(0) < 1e-7) == (0, True)


def test_a_few_values_far_in_a_tail_are_rejected():
    values = np.r_[np.random.default_rng(1).exponential(size=10_000), 25, 26]
    assert 0 < gap(values, stats.expon()).p_value(0) < 1e-7


def test_the_chance_of_a_small_p_value_is_exactly_no_more_than_it():
    law, counts = Law(stats.bernoulli(0.02).cdf), np.arange(1, 40)
    found = [Gap.from_law(Histogram((0.0, 1.0), (200 - k, k)), law).p_value(0) for k in counts]
    chances = stats.binom.pmf(counts, 200, 0.02)
    assert min(found) < 1e-20
    assert all(chances[np.array(found) <= level].sum() <= level for level in found)


def test_no_number_of_replicates_is_promised_for_a_margin_finer_than_the_grid():
    found = gap(np.random.default_rng(1).exponential(size=100), stats.expon())
    assert Look(Claim(0.0, margin=0.001), found).replicates_to_settle(100, 0.001) is None


@pytest.mark.parametrize("source", ["stated", "against"])
@pytest.mark.parametrize("name", ["Ewens", "exponential, cut off at an atom"])
def test_a_few_cells_of_the_calibration_keep_their_promises(name, source):
    rows = calibration.measure_shape(name, source, 1000, 50)
    assert len(rows) == 7
    assert not calibration.broken(rows)
