"""The planted faults are the ones that they claim to be. `make power` runs them all."""

import pytest

import analytic
import simcheck
from tests.power import run, wrong_values


def test_the_published_errors_give_the_published_numbers():
    assert wrong_values.one_leaf_unmarked(20, 100, 0) == pytest.approx(0.04689, abs=5e-6)
    assert wrong_values.cut_at_75_events(10, 10, None) == pytest.approx(0.0151, abs=5e-5)
    given = {"n": 11, "theta": 100, "rho": 0.1, "recombinations": 2, "model": "big"}
    pooled = wrong_values.sides_paired_at_random(criterion="edge", gametes="rooted", **given)
    assert pooled == pytest.approx(0.007387, abs=5e-7)
    numerator = (
        9
        / 9.1
        * analytic.recombination_count(9, 0.1, 1)
        * analytic.conversion_detectable(9, 10, 0.1)
    )
    wrong = wrong_values.conversion_sum_from_2_to_n(10, 10, 0.1, (1 / 3, 2 / 3))
    assert numerator / wrong == pytest.approx(0.880, abs=5e-4)


@pytest.mark.parametrize("engine", ["msprime", "native"])
def test_a_wrong_simulator_is_caught_and_the_patch_comes_off(engine):
    assert run.first_catch(("theta × 2", engine)) is not None
    simcheck.assert_agrees("tree-recoverable", n=3, theta=2, replicates=1000, engine=engine)


@pytest.mark.parametrize("method", ["count", "conditional", "particle"])
def test_the_error_that_a_check_would_catch_is_caught_nine_times_in_ten(method):
    check = {"quantity": "tree-recoverable", "n": 6, "theta": 10, "replicates": 4000}
    suite = {"engine": "native", "method": method}
    [first] = simcheck.validate(suite | {"seed": 0, "check": [check]}).checks
    wrong = first.expected / (1 + first.detectable_error)
    caught = [
        simcheck.validate(suite | {"seed": seed, "check": [check | {"expected": wrong}]}).verdict
        for seed in range(1, 101)
    ].count("disagree")
    assert caught >= 75
    assert first.detectable_error < 6 * first.se / first.expected  # 4.6 in the normal limit
