import numpy as np
import pytest
from scipy import stats

from simcheck.stats.means import Mean
from simcheck.stats.tally import Tally
from tests.power import would_catch


def mean_of(values, limited=True):
    return Mean.of(Tally.of(np.asarray(values, float)), limited)


@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (0, 1e-250), (0.5, 1e-9)])
def test_moments_survive_any_scale_and_any_split(shift, scale):
    base = np.random.default_rng(1).beta(2, 9, 500)
    values = shift + scale * base
    mean = Mean.of(Tally() + Tally.of(values[:77]) + Tally.of(values[77:]), limited=True)
    assert mean.estimate == pytest.approx(values.mean(), rel=1e-14, abs=0)
    assert mean.se == pytest.approx(scale * stats.sem(base), rel=1e-6, abs=0)
    assert mean.skewness == pytest.approx(stats.skew(base) / 500**0.5, rel=1e-5)


def test_without_skew_it_is_students_t():
    values = np.linspace(0.2, 0.6, 41)
    test = stats.ttest_1samp(values, 0.35)
    assert mean_of(values).p_value(0.35) == pytest.approx(test.pvalue)
    assert mean_of(values).interval(0.9) == pytest.approx(test.confidence_interval(0.9))


@pytest.mark.parametrize("size", [10, 200])
def test_the_interval_is_what_the_test_does_not_reject(size):
    mean = mean_of(np.random.default_rng(1).beta(1, 5, size))
    assert mean.ci_method == ("t" if size == 200 else "bound")
    assert [mean.p_value(end) for end in mean.interval(0.99)] == pytest.approx([0.01, 0.01])


@pytest.mark.parametrize("shape", [1, 0.1, 0.005])
def test_the_interval_covers_however_skewed_the_values(shape):
    rng = np.random.default_rng(1)
    intervals = np.array([mean_of(rng.beta(shape, 9, 300)).interval(0.9) for _ in range(300)])
    covered = (intervals[:, 0] <= shape / (shape + 9)) & (shape / (shape + 9) <= intervals[:, 1])
    assert stats.binomtest(covered.sum(), 300, 0.9, alternative="less").pvalue > 0.001


def test_values_that_are_all_alike_prove_little():
    assert mean_of([0] * 100).interval(0.99) == (0, pytest.approx(1 - 0.005**0.01))
    assert mean_of([1] * 100).interval(0.99) == (pytest.approx(0.005**0.01), 1)
    assert mean_of([0] * 100).p_value(1e-9) == 1
    assert mean_of([0] * 99 + [1e-90]).p_value(0) == 0


@pytest.mark.parametrize("shape", [400, 9, 4])
@pytest.mark.slow
def test_the_stated_power_holds_for_few_skewed_values(shape):
    rng = np.random.default_rng(1)

    def draw(size):
        return mean_of(rng.gamma(shape, 1 / shape, size), limited=False)

    runs = [(draw(64), lambda: draw(256)) for _ in range(300)]
    found = would_catch.catches(runs, truth=1, alpha=1e-5, ceiling=np.inf)
    caught, tried = min(found, key=lambda pair: pair[0] / pair[1])
    assert stats.binomtest(caught, tried, 0.9, "less").pvalue > 0.001
    assert caught < tried
