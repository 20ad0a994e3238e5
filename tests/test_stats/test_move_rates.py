"""The evidence on a recursion's rates, from made-up Poisson counts."""

import numpy as np
import pytest

from simcheck.stats.move_counts import MoveCounts
from simcheck.stats.move_rates import MoveRates

USES = {
    "one move": np.array([400.0]),
    "even": np.full(30, 100.0),
    "a long tail": 3000 / np.arange(1, 400) ** 1.7,
}


def runs(expected, factors):
    rng = np.random.default_rng(1)
    for _ in range(500):
        yield MoveRates(MoveCounts(), rng.poisson(expected * factors) * 1.0, expected, 1000)


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("error", [0, 0.1, -0.21, 0.5])
def test_the_interval_holds_the_true_error(use, error):
    intervals = [each.interval(0.99) for each in runs(USES[use], 1 + error)]
    assert sum(not low <= abs(error) <= high for low, high in intervals) <= 10
    assert np.median([high for _, high in intervals]) < abs(error) + 0.25


@pytest.mark.parametrize("use", USES)
def test_right_rates_are_seldom_suspect_and_a_halved_one_is_rejected(use):
    assert sum(each.p_value(0) <= 0.01 for each in runs(USES[use], 1)) <= 10
    halved = np.where(np.arange(len(USES[use])) == 0, 2, 1)
    assert all(each.p_value(0) < 1e-3 for each in runs(USES[use], halved))
