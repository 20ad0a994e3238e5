"""The planted faults are the ones that they claim to be. `make power` runs them all."""

import pytest
from scipy import stats

import analytic
import simcheck
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.run import jobs
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from tests import three_loci
from tests.power import run, would_catch, wrong_measures, wrong_values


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


def test_a_wrong_simulator_is_caught_and_the_patch_comes_off():
    assert run.catch_simulator(("theta × 0.95", "native"))
    simcheck.assert_agrees("tree-recoverable", n=3, theta=100, replicates=10**6, engine="native")


@pytest.mark.parametrize("fault", wrong_measures.FAULTS, ids=" on ".join)
def test_each_wrong_check_still_fits_the_source(fault):
    edit = wrong_measures.FAULTS[fault]
    source = (wrong_measures.PACKAGE / edit.file).read_text(encoding="utf-8")
    assert source.count(edit.right) == 1
    compile(source.replace(edit.right, edit.wrong), edit.file, "exec")


@pytest.mark.parametrize("method", ["count", "conditional", "particle"])
@pytest.mark.slow
def test_the_error_that_a_check_would_catch_is_caught_nine_times_in_ten(method):
    [point] = points(QUANTITIES["tree-recoverable"], {"n": 6, "theta": 10})
    how = {"engine": "native", "method": method, "replicates": 4000}
    runner = Runner(Settings(max_hours=1))
    states = runner.run([jobs.plan(point, seed=seed, **how) for seed in range(200)])
    truth = analytic.tree_recoverable(6, 10)
    found = would_catch.catches(run.with_second_looks(states), truth, 0.001, ceiling=1)
    assert len(found) == 2
    for caught, tried in found:
        assert stats.binomtest(caught, tried, 0.9, "less").pvalue > 0.001
    assert min(caught / tried for caught, tried in found) < 0.98  # nor is the figure too large


def test_the_suite_has_the_exact_bound_for_three_loci():
    [block] = [block for block in run.CI.blocks if block.points[0].parameters.get("loci") == 3]
    given = block.points[0].parameters
    none, one, two = three_loci.hudson_kaplan_law(given["theta"], given["rho"])
    assert none + one + two == pytest.approx(1)
    assert two > 0.1
    assert block.expected == pytest.approx(one + 2 * two, rel=1e-9)
