import math

import pytest

import simcheck
from simcheck.run import cost, jobs


def test_any_number_of_workers_gives_the_same_result():
    given = {"n": [4, 9], "theta": 20, "rho": 0.5, "replicates": 1100, "seed": 5}
    alone = simcheck.estimate("crossover-detectable", workers=1, **given)
    assert simcheck.estimate("crossover-detectable", workers=3, **given) == alone


def test_chunks_cover_the_replicates():
    assert list(jobs.chunks(10, 4)) == [(0, 4), (1, 4), (2, 2)]
    assert list(jobs.chunks(8, 4, start=1)) == [(1, 4)]


@pytest.mark.parametrize("rho", [0.1, 3, 21])
def test_expected_events_of_two_genomes(rho):
    assert cost.expected_events(2, rho) == pytest.approx(math.expm1(rho))
