"""The laws of the compiled engine's random numbers."""

import numba
import numpy as np
import pytest
from scipy import stats

from simcheck.engines.native import randomness, ziggurat

KEY = np.uint64(1)


@numba.njit
def exponentials(count):
    return np.array([ziggurat.exponential(KEY, node, randomness.WAIT) for node in range(count)])


@numba.njit
def pairs(draws, count):
    table = np.zeros((count, count))
    for node in range(draws):
        table[randomness.pair(KEY, node, randomness.LINEAGE, count)] += 1
    return table


def test_the_layers_have_one_area_up_to_the_peak():
    areas = ziggurat.WIDTHS[1:-1] * np.diff(np.exp(-ziggurat.WIDTHS[1:]))
    rectangle_and_tail = (ziggurat.TAIL + 1) * np.exp(-ziggurat.TAIL)
    assert areas == pytest.approx(rectangle_and_tail, rel=1e-10)


def test_the_ziggurat_is_exponential_in_each_wedge_and_in_the_tail():
    drawn = exponentials(10**7)
    corners = ziggurat.WIDTHS[:0:-1]
    middles = (corners[:-1] + corners[1:]) / 2
    edges = np.sort([*corners, *middles, *(ziggurat.TAIL + np.arange(1, 5)), np.inf])
    counts, _ = np.histogram(drawn, edges)
    assert stats.chisquare(counts, len(drawn) * np.diff(stats.expon.cdf(edges))).pvalue > 1e-4


@pytest.mark.parametrize("count", [3, 20])
def test_all_pairs_are_equally_likely(count):
    table = pairs(10**6, count)
    assert not table[:, -1].any()
    assert stats.chisquare(table[:, :-1], axis=None).pvalue > 1e-4
