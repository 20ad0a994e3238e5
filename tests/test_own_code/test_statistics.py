"""A user's statistic goes wherever one of our quantities does."""

import math
from pathlib import Path

import numpy as np
import pytest

import simcheck
from simcheck.validation.suites import theory

POINT = {"n": 5, "theta": 4, "rho": 2, "seed": 1}
MINE = """
def sites(ts):
    return ts.num_sites


def spectrum(genotypes, n):
    return [(genotypes.sum(axis=1) == i).sum() for i in range(1, n)]


def watterson(n, theta):
    return theta * sum(1 / i for i in range(1, n))


def fu(n, theta):
    return [theta / i for i in range(1, n)]
"""


def sites(ts):
    return ts.num_sites


@pytest.fixture
def mine(command):
    Path("mine.py").write_text(MINE)
    return Path("mine.py")


def test_a_number_gives_a_mean():
    report = simcheck.assert_agrees(sites, theory.watterson, replicates=600, **POINT)
    [check] = report.checks
    assert (check.quantity, check.ci_method, check.index) == ("sites", "t", None)
    assert check.expected == pytest.approx(4 * 25 / 12)
    with pytest.raises(AssertionError, match="disagree: sites n=5"):
        simcheck.assert_agrees(sites, lambda n, theta: theta * math.log(n), replicates=600, **POINT)


def test_a_bool_gives_a_probability():
    report = simcheck.assert_agrees(
        lambda positions: len(positions) == 0, 1 / 2, n=2, theta=1, replicates=1500
    )
    assert report.checks[0].ci_method == "binomial"


def test_an_array_gives_a_row_for_each_element():
    rows = simcheck.estimate(theory.site_frequencies, replicates=100, **POINT)
    [total] = simcheck.estimate(sites, replicates=100, **POINT)
    assert [row.index for row in rows] == [0, 1, 2, 3]
    assert sum(row.estimate for row in rows) == pytest.approx(total.estimate)


@pytest.mark.parametrize("engine", ["msprime", "native"])
def test_what_a_statistic_is_given(engine):
    def is_in_order(ts, arg, genotypes, positions, n, theta):
        carriers = genotypes.sum(axis=1)
        assert (n, theta, ts.sequence_length) == (5, 4, 1)
        assert genotypes.shape == (ts.num_sites, 5)
        assert np.array_equal(positions, ts.sites_position)
        assert np.all((carriers > 0) & (carriers < 5))
        assert all(tree.num_edges == 8 for tree in ts.trees())
        return arg.num_nodes > ts.num_nodes

    [row] = simcheck.estimate(is_in_order, engine=engine, loci=2, replicates=50, **POINT)
    assert 0.5 < row.estimate <= 1


@pytest.mark.parametrize("engine", ["msprime", "native"])
def test_time_is_in_coalescent_units(engine):
    height, mean = theory.time_to_mrca, theory.mean_time_to_mrca
    simcheck.assert_agrees(height, mean, n=4, engine=engine, replicates=500)


def test_a_statistic_cannot_spoil_the_genotypes_of_the_next():
    def spoils(genotypes):
        genotypes[:] = 0
        return 0

    both = (spoils, theory.segregating_sites)
    checks = [{"quantity": each, "expected": 1, "n": 5, "theta": 4} for each in both]
    report = simcheck.validate({"seed": 1, "replicates": 40, "check": checks})
    assert report.checks[1].estimate > 5


def test_closures_give_the_same_on_workers_and_on_dask(two_workers, dask_cluster):
    def longer_than(fewest):
        return lambda ts: ts.num_sites > fewest

    how = {"replicates": 200, **POINT}
    alone = simcheck.estimate(longer_than(8), **how)
    assert simcheck.estimate(longer_than(8), workers=2, **how) == alone
    assert simcheck.estimate(longer_than(8), client=dask_cluster.client, **how) == alone


def test_a_checkpoint_notices_a_change_of_code_but_not_of_comments(command, mine, caplog):
    line = (
        "estimate mine.py:sites --n 5 --theta 4 --replicates 40 --checkpoint c.json --format json"
    )
    [first] = command(line).rows
    mine.write_text("# a remark\n" + MINE.replace("theta / i", "theta / i / 1"))
    outcome = command(line)
    assert outcome.rows == [first]
    assert not caplog.text
    mine.write_text(MINE.replace("ts.num_sites", "2 * ts.num_sites"))
    outcome = command(line)
    assert "a change to the code of your statistic" in caplog.text
    assert outcome.rows[0]["estimate"] == 2 * first["estimate"]


def test_a_checkpoint_notices_a_closure_s_values(tmp_path):
    def run(factor):
        how = {"replicates": 40, "checkpoint": tmp_path / "c.json", **POINT}
        return simcheck.estimate(lambda ts: factor * ts.num_sites, **how)[0].estimate

    assert run(3) == pytest.approx(3 * run(1))


@pytest.fixture
def short_search(monkeypatch):
    monkeypatch.setattr("simcheck.run.simulated_search._LONGEST", 0.3)


def test_plan(short_search):
    [found] = simcheck.plan(sites, target=6, solve_for="theta", n=3, replicates=200, seed=1)
    assert found.low_from < 4 < found.low_to < 6


@pytest.mark.parametrize(
    ("target", "replicates"), [(0.5, 200), pytest.param(0.96, 400, marks=pytest.mark.slow)]
)
def test_plan_finds_where_a_falling_statistic_leaves_the_target(short_search, target, replicates):
    """Two genomes have no site with chance 1 / (1 + theta). The grid starts at theta = 0.1."""
    how = {"solve_for": "theta", "n": 2, "replicates": replicates, "seed": 1, "engine": "msprime"}
    [found] = simcheck.plan(lambda ts: ts.num_sites == 0, target=target, **how)
    assert found.high_from < 1 / target - 1 < found.high_to


def test_a_suite_its_report_and_diff(command, mine):
    Path("suite.toml").write_text(
        '[[check]]\nquantity = "mine.py:spectrum"\nexpected = "mine.py:fu"\n'
        "n = 4\ntheta = 10\nreplicates = 1000\nmargin = 0.3\n"
    )
    first = command("validate suite.toml --allow-code --seed 1 --out old --format json")
    assert first.status == 0
    assert [row["expected"] for row in first.rows] == pytest.approx([10, 5, 10 / 3])
    assert "Along index" in Path("old/report.html").read_text()
    again = command("validate old/report.json --allow-code --out new --format json")
    assert again.rows == first.rows
    mine.write_text(MINE.replace("theta / i", "theta / i / 2"))
    command("validate suite.toml --allow-code --seed 1 --out new")
    changed = command("diff old/report.json new/report.json --format json")
    assert changed.status == 1
    assert {x["change"] for x in changed.rows} == {"expected", "verdict"}


def test_a_table_and_a_plot(command, mine):
    Path("grid.csv").write_text("n,theta\n3,1\n3,50\n")
    outcome = command(
        "estimate mine.py:sites --grid grid.csv --replicates 40 --plot sites.svg --format json"
    )
    assert outcome.rows[0]["estimate"] < 10 < outcome.rows[1]["estimate"]
    assert "sites" in Path("sites.svg").read_text()


def test_what_a_statistic_prints_stays_out_of_the_results(command):
    Path("loud.py").write_text("def f(ts):\n    print('hello')\n    return 1\n")
    outcome = command("estimate loud.py:f --n 3 --replicates 3 --format json")
    assert outcome.rows[0]["estimate"] == 1
    assert "hello" in outcome.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("estimate mine.py:site --n 3", "sites"),
        ("estimate yours.py:sites --n 3", "yours.py"),
        ("estimate mine.py:watterson --n 3 --theta 1", "must take one of ts"),
        ("exact mine.py:sites --n 3 --theta 1", "sites"),
        ("estimate mine.py:sites --n 3 --theta 1 --method conditional", "conditional"),
    ],
)
def test_refusals(command, mine, line, words):
    command(line).assert_refused(words)


def test_a_formula_of_another_length_is_refused():
    with pytest.raises(simcheck.InputError, match=r"gives 4 values at .* but 2 are expected"):
        simcheck.assert_agrees(theory.site_frequencies, [1, 2], **POINT)
