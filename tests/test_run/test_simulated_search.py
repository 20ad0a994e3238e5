import functools

import pytest

import simcheck
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import point
from simcheck.run.simulated_search import Search


def searched(quantity, fixed, solve_for, target, seed, replicates=4000):
    def line(x):
        return point(QUANTITIES[quantity], fixed | {solve_for: x})

    return Search(line, solve_for, target, 40, replicates, "native", seed, print).plans()


def test_the_interval_holds_the_exact_answer():
    """Three genomes are recoverable with chance theta / (theta + 2), which is 0.8 at 8."""
    search = functools.partial(searched, "tree-recoverable", {"n": 3}, "theta", 0.8)
    found = [search(seed)[0] for seed in range(40)]
    assert sum(each.low_from <= 8 <= each.low_to for each in found) >= 38
    assert all(5 < each.low_from <= each.low <= each.low_to < 13 for each in found)


def test_a_range_with_two_ends():
    given = {"theta": 100.0, "rho": 0.1, "recombinations": 1}
    [exact] = simcheck.plan("arg-recoverable", target=0.2, solve_for="n", **given)
    [found] = searched("arg-recoverable", given, "n", 0.2, seed=1, replicates=200_000)
    assert (found.low, found.high) == (exact.low, exact.high)
    assert found.low_from < exact.low <= found.low_to
    assert found.high_from <= exact.high < found.high_to


def test_a_quantity_with_no_recursion_is_simulated(command):
    line = "plan supported-fraction --n 12 --rho 1 --target 80% --solve-for theta --replicates 2000"
    outcome = command(f"{line} --seed 1 --format json")
    [row] = outcome.rows
    assert (row["engine"], row["seed"]) == ("native", 1)
    assert "with 99% confidence at least" in outcome.err
    how = {"n": 12, "rho": 1, "engine": "native", "replicates": 10**5, "seed": 2}
    below, above = simcheck.estimate(
        "supported-fraction", theta=[row["low_from"], row["low_to"]], **how
    )
    assert below.ci_high < 0.8 < above.ci_low


def test_a_target_out_of_reach(command):
    line = "plan event-share --effect detectable --n 6 --rho 1 --target 0.9 --solve-for theta"
    outcome = command(f"{line} --replicates 500 --seed 1 --format json")
    assert not outcome.rows[0]["reachable"]
    assert "cannot be reached for any theta up to 1000000" in outcome.err


def test_a_quantity_that_falls_with_theta_gets_its_upper_end():
    given = {"n": 10, "rho": 10, "loci": "continuous", "replicates": 60, "seed": 1}
    [found] = simcheck.plan("galled-tree-fits", target=0.9, solve_for="theta", **given)
    assert found.low == 0.1 < found.high < 3  # it is 0.71 at 3


def test_a_mutation_rate_in_your_own_units():
    given = {"n": 3, "Ne": 1e4, "length": 1000}
    [found] = simcheck.plan("tree-recoverable", target=0.8, solve_for="mutation-rate", **given)
    assert found.low == pytest.approx(8 / 4e7)
