import math

import pytest

import analytic
import simcheck

ARG = {"theta": 100, "rho": 0.1, "recombinations": 1}


@pytest.mark.parametrize("target", [1e-9, 0.5, 0.999999])
def test_theta_against_the_closed_form(target):
    [found] = simcheck.plan("tree-recoverable", n=3, target=target, solve_for="theta")
    assert found.low == found.parameters["theta"] == pytest.approx(2 * target / (1 - target))
    assert (found.reachable, found.high) == (True, None)
    assert found.probability == pytest.approx(target)


def test_a_target_that_needs_no_mutation():
    [found] = simcheck.plan("tree-recoverable", n=2, target=0.9, solve_for="theta")
    assert found.low == 0


def test_sample_sizes_come_as_a_range():
    [found] = simcheck.plan("arg-recoverable", target=0.2, solve_for="n", **ARG)
    reach = [n for n in range(2, 40) if analytic.arg_recoverable(n, **ARG) >= 0.2]
    assert (found.low, found.high, found.parameters["n"]) == (reach[0], reach[-1], 6)
    assert 2 < found.low < found.high


def test_a_range_of_sizes_with_no_end_in_sight():
    given = {"theta": math.inf, "rho": 0.1}
    [found] = simcheck.plan("crossover-detectable", target=0.65, solve_for="n", **given)
    below, above = analytic.crossover_detectable([found.low - 1, found.low], **given)
    assert below < 0.65 <= above
    assert (found.high, found.searched_to) == (None, 1000)


def test_out_of_reach_gives_the_best(command):
    line = "plan arg-recoverable --rho 0.1 --recombinations 1 --target 0.7 --format json"
    outcome = command(line + " --solve-for n --theta 100")
    [row] = outcome.rows
    assert (row["reachable"], row["n"], round(row["probability"], 3)) == (False, 6, 0.262)
    assert "cannot be reached" in outcome.err
    [row] = command(line + " --solve-for theta --n 60").rows
    assert (row["reachable"], row["theta"], round(row["probability"], 4)) == (False, "inf", 0.6375)


def test_length_against_the_closed_form():
    [found] = simcheck.plan(
        "tree-recoverable", n=3, Ne=1e4, mutation_rate=7e-9, target=0.5, solve_for="length"
    )
    assert found.low == math.ceil(2 / (4 * 1e4 * 7e-9))


def test_a_length_can_be_too_long():
    given = {"n": 10, "recombinations": 1, "preset": "human"}
    [found] = simcheck.plan("recombination-count", target=0.3, solve_for="length", **given)
    ends = [found.low - 1, found.low, found.high, found.high + 1]
    rows = simcheck.exact("recombination-count", length=ends, **given)
    assert [row.probability >= 0.3 for row in rows] == [False, True, True, False]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tree-recoverable --n 5 --target 1.5 --solve-for theta", ["target must"]),
        ("tree-recoverable --n 5 --target .5 --solve-for n", ["leave it out"]),
        ("tree-recoverable --n 5 --target .5 --solve-for growth", ["theta, rho, n, length"]),
        ("tree-recoverable --n 5 --target .5 --solve-for length", ["need Ne"]),
        ("tree-recoverable --n 5 --preset human --target .5 --solve-for theta", ["for length"]),
        ("galled --n 5 --rho 1 --target .5 --solve-for theta", ["does not take theta"]),
    ],
)
def test_refused(command, line, words):
    command("plan " + line).assert_refused(*words)
