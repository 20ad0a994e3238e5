"""Claims about a statistic's whole distribution, on published results."""

import json
import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import simcheck
from simcheck.errors import InputError
from simcheck.run import runner

LAW = {"distribution": True, "engine": "native"}
FEW = {"replicates": 400, "margin": 0.2}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def alleles(genotypes):
    return len({column.tobytes() for column in genotypes.T})


def ewens(n, theta):
    """The jth genome has a new allele with chance θ / (θ + j - 1) (Ewens 1972)."""
    chances = [1.0]
    for j in range(n):
        chances = np.convolve(chances, [j / (theta + j), theta / (theta + j)])
    return chances


def sites(positions):
    return len(positions)


def tavare(n, theta):
    """Equation 9.5 of Tavaré (1984), as far as 19 sites. The rest is left unlisted."""
    return [
        (n - 1) / theta
        * sum(
            (-1) ** (j - 1) * math.comb(n - 2, j - 1) * (theta / (j + theta)) ** (k + 1)
            for j in range(1, n)
        )
        for k in range(20)
    ]  # fmt: skip


def height(ts):
    return ts.max_root_time


def no_site(positions):
    return len(positions) == 0


def suite(quantity, expected=None, **check):
    return {"seed": 1, "check": [{"quantity": quantity, "expected": expected, **LAW, **check}]}


def check_of(quantity, expected=None, **check):
    [found] = simcheck.validate(suite(quantity, expected, **check)).checks
    return found


@pytest.mark.slow
def test_ewens_distribution_agrees_at_the_default_replicates():
    report = simcheck.assert_agrees(alleles, ewens, n=10, theta=2, **LAW)
    [check] = report.checks
    assert (check.replicates, check.margin, check.expected, check.ci_low) == (10_000, 0.05, 0, 0)
    assert check.agrees_within == check.ci_high == pytest.approx(check.estimate + 0.01628, abs=1e-5)


@pytest.mark.parametrize(("statistic", "law"), [(alleles, ewens), (sites, tavare)])
def test_the_right_theta_agrees(statistic, law):
    assert check_of(statistic, law, n=6, theta=3, replicates=1000, margin=0.1).verdict == "agree"


@pytest.mark.parametrize(("statistic", "law"), [(alleles, ewens), (sites, tavare)])
def test_a_wrong_theta_disagrees(statistic, law):
    assert check_of(statistic, law(6, 3.6), n=6, theta=3, replicates=1000).verdict == "disagree"


@pytest.mark.parametrize(("theta", "verdict"), [(0.5, "agree"), (1, "disagree")])
def test_two_genomes_with_no_site_have_an_exponential_time(theta, verdict):
    law = stats.expon(scale=1 / (1 + theta))
    check = check_of(height, law, given=no_site, n=2, theta=0.5, replicates=1000, margin=0.1)
    assert (check.verdict, check.replicates) == (verdict, 1000)


def test_each_row_has_its_own_law_with_parameters_of_ones_own():
    def several(positions, cut):
        left = int((positions < cut).sum())
        return {"sides": [left, len(positions) - left], "none": len(positions) == 0}

    def laws(theta, cut):
        sides = [stats.nbinom(1, 1 / (1 + theta * share)) for share in (cut, 1 - cut)]
        return {"sides": sides, "none": [1 - 1 / (1 + theta), 1 / (1 + theta)]}

    extra = {"cut": [0.1, 0.3]}
    report = simcheck.assert_agrees(several, laws, n=2, theta=3, extra=extra, **LAW, **FEW)
    rows = [("sides", 0), ("sides", 1), ("none", None)]
    assert [(check.label, check.index) for check in report.checks] == 2 * rows


def test_one_law_serves_every_element():
    def halves(positions):
        return np.histogram(positions, 2, (0, 1))[0]

    report = simcheck.assert_agrees(halves, [0.5, 0.25], n=2, theta=2, **LAW, **FEW)
    assert len(report.checks) == 2


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs scipy's newer distributions")
def test_scipys_newer_distributions():
    def draws(positions):
        rng = np.random.default_rng(int(1e12 * positions[0]))
        return {"heads": rng.binomial(4, 0.3), "normal": rng.normal()}

    laws = {"heads": stats.Binomial(n=4, p=0.3), "normal": stats.Normal()}
    assert simcheck.assert_agrees(draws, laws, n=20, theta=20, **LAW, **FEW).verdict == "agree"


def test_a_cdf_may_take_one_number_at_a_time():
    law = SimpleNamespace(cdf=lambda t: 1 - math.exp(-t))
    assert check_of(height, law, n=2, **FEW).verdict == "agree"


@pytest.mark.parametrize(
    ("statistic", "law", "value"),
    [
        (lambda positions: len(positions) / 2, [0.5, 0.25, 0.125], "0.5"),
        (lambda positions: len(positions) / 2, stats.hypergeom(20, 10, 10), "0.5"),
        (sites, [0.5, 0.25, 0.25], "3"),
        (lambda positions: len(positions) - 1, stats.nbinom(1, 0.5), "-1"),
    ],
)
def test_an_impossible_value_disagrees_and_is_named(statistic, law, value):
    check = check_of(statistic, law, n=2, theta=1, replicates=50)
    assert (check.verdict, check.p_value) == ("disagree", 0)
    assert check.fault == f"the law makes the value {value} impossible"


def test_a_point_needs_the_replicates_that_it_asks_for():
    few = check_of(sites, [1], n=2, replicates=30, margin=0.2)
    assert (few.verdict, few.estimate) == ("inconclusive", 0)
    assert (
        check_of(sites, [1], n=2, replicates=few.replicates_needed, margin=0.2).verdict == "agree"
    )


def test_a_tolerance_is_the_gap_allowed():
    off = {"n": 2, "theta": 1, "replicates": 1000}  # the chance of no site is 0.5
    tight, loose = (check_of(sites, [0.7], tolerance=x, **off) for x in (0.02, 0.3))
    assert (tight.verdict, loose.verdict, loose.at_most) == ("disagree", "agree", 0.3)
    assert tight.detectable_error == loose.detectable_error < 0.1


@pytest.mark.parametrize(
    ("check", "message"),
    [
        ({"expected": [0.5, -0.1]}, "the chance of 1 must be a chance from 0 to 1"),
        ({"expected": lambda: [0.5, 0.6]}, "add up to 1.1"),
        ({"expected": 0.5}, "must be a list of the chances"),
        ({"expected": []}, "must be a list of the chances"),
        ({"expected": [[1], [1]]}, "gives 1 values .* but 2 laws"),
        ({}, "needs its law as expected"),
        ({"at_most": 1}, "cannot take at_most"),
        ({"expected": stats.poisson([1, 2])}, "gave 2 numbers for one"),
        ({"expected": stats.poisson(-1)}, "gave NaN at 1"),
        ({"expected": SimpleNamespace(cdf=lambda x: 1 / 0)}, "raised ZeroDivisionError"),
        ({"expected": SimpleNamespace(cdf=stats.expon.sf)}, "never fall"),
        ({"expected": stats.poisson(1), "distribution": False}, "give distribution too"),
    ],
)
def test_what_is_no_law_is_refused(check, message):
    with pytest.raises(InputError, match=message):
        check_of(sites, n=2, theta=1, replicates=20, **check)


def test_against_an_engine_compares_the_two_runs():
    def draw(n, seed, size):
        import msprime

        return msprime.sim_ancestry(n, ploidy=1, population_size=size, random_seed=seed)

    checks = suite(height, simulator=draw, engine=None, against="native", n=2, **FEW)
    checks["check"][0] |= {"extra": {"size": [1, 2.5]}, "margin": 0.25}
    same, other = simcheck.validate(checks).checks
    assert (same.verdict, other.verdict) == ("agree", "disagree")
    assert other.ci_low < 0.4 ** (2 / 3) - 0.4 ** (5 / 3) < other.ci_high


def test_a_report_has_a_plot_and_repeats(command):
    Path("mine.py").write_text("def sites(positions):\n    return len(positions)\n")
    Path("s.toml").write_text(
        'seed = 1\n[[check]]\nquantity = "mine.py:sites"\nn = 2\ntheta = 1\nreplicates = 300\n'
        'engine = "native"\nmargin = 0.2\nexpected = ["1/2", 0.25, 0.125]\n'
    )
    [row] = command("validate s.toml --distribution --allow-code --out a --format json").rows
    assert row["verdict"] == "agree"
    assert f"largest gap {row['estimate']:.2g}" in Path("a/report.html").read_text()
    again = simcheck.validate("a/report.json", allow_code=True)
    assert again.checks == simcheck.load_report("a/report.json").checks


def test_a_report_of_a_law_from_python_opens_and_says_why_it_cannot_repeat():
    report = simcheck.validate(suite(height, stats.expon(), n=2, replicates=50), out="a")
    assert simcheck.load_report("a/report.json").checks == report.checks
    with pytest.raises(InputError, match=r"expected law.* was passed in Python"):
        simcheck.validate("a/report.json", allow_code=True)


def test_diff_sees_a_changed_law_and_moved_values():
    def report(scale=1.0, law=1.0, seed=1, replicates=200):
        checks = suite(lambda ts: scale * height(ts), stats.expon(scale=law), n=2)
        checks["check"][0]["replicates"] = replicates
        return simcheck.validate(checks, seed=seed)

    def changes(old, new):
        return {change.change for change in simcheck.diff(old, new).changes}

    first = report()
    assert changes(first, report(seed=2)) == set()
    assert changes(first, report(seed=2, law=1.0001)) == {"expected"}
    # These two have the same gap from the law, on opposite sides.
    assert changes(report(scale=3), report(scale=1 / 3, seed=2)) == {"estimate"}
    few = simcheck.diff(first, report(seed=2, replicates=20))
    assert [change.change for change in few.untested] == ["untested"]


def test_files_are_judged_on_one_look():
    replicates = ["//\nsegsites: 0\n\n", "//\nsegsites: 1\npositions: 0.5\n0\n1\n\n"] * 100
    Path("drawn.ms").write_text("ms 2 200 -t 1\n1 2 3\n\n" + "".join(replicates))
    drawn = {"files": "drawn.ms", "engine": None, "n": 2, "theta": 1, "margin": 0.2}
    assert check_of(sites, [0.5], **drawn).verdict == "agree"
    assert check_of(sites, [0.5, 0.25], **drawn).verdict == "disagree"


def test_estimate_gives_the_chance_of_each_value():
    rows = simcheck.estimate(alleles, n=4, theta=2, replicates=500, seed=1, **LAW)
    assert [row.value for row in rows] == [1, 2, 3, 4]
    assert all(row.ci_low < ewens(4, 2)[row.value] < row.ci_high for row in rows)
    with pytest.raises(InputError, match="give replicates"):
        simcheck.estimate(alleles, n=4, precision=0.1, **LAW)


def test_estimate_gives_quantiles_of_many_values():
    rows = simcheck.estimate(height, n=2, replicates=300, seed=1, **LAW)
    assert all(row.ci_low < -math.log1p(-row.quantile) < row.ci_high for row in rows)
    assert (rows[0].ci_low, rows[5].quantile, rows[-1].ci_high) == (-math.inf, 0.5, math.inf)


def test_neither_workers_nor_an_interruption_change_the_histogram(monkeypatch, two_workers):
    def run(**how):
        return simcheck.estimate(sites, n=4, theta=2, replicates=600, seed=1, **LAW, **how)

    whole, run_chunk = run(), runner.run_chunk

    def interrupted(jobs, index):
        if index == 2:
            raise KeyboardInterrupt
        return run_chunk(jobs, index)

    with monkeypatch.context() as patch:
        patch.setattr(runner, "run_chunk", interrupted)
        with pytest.raises(KeyboardInterrupt):
            run(checkpoint="c.json")
    stored = json.loads(Path("c.json").read_text())
    assert 0 < sum(stored["jobs"][0]["histogram"]["counts"]) < 600
    assert run(checkpoint="c.json") == run(workers=2) == whole
