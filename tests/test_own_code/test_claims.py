"""Conditional means, ratios, named outputs and parameters of one's own, on published results."""

import json
import math
import re
import shlex
import sys

import msprime
import numpy as np
import pytest

import simcheck
from simcheck.run import runner, trials

NATIVE = {"engine": "native", "seed": 1}
PAIR = {"n": 2, "theta": 3}


def height(ts):
    return ts.max_root_time


def no_site(positions):
    return len(positions) == 0


def sites(genotypes):
    return len(genotypes)


def has_sites(genotypes):
    return len(genotypes) > 0


def singletons(genotypes):
    return int((genotypes.sum(axis=1) == 1).sum())


def gametes(genotypes, positions, n):
    """For each pair of sites, one at each locus: how many genomes have 11, 10, 01 and 00."""
    left, right = genotypes[positions < 0.5] * 1.0, genotypes[positions >= 0.5] * 1.0
    both = left @ right.T
    first, second = left.sum(axis=1)[:, None] - both, right.sum(axis=1) - both
    return both, first, second, n - both - first - second


def d_squared(genotypes, positions, n):
    """A multiple of D², summed over the pairs. Four different genomes make it unbiased."""
    a, b, c, d = gametes(genotypes, positions, n)
    return (a * (a - 1) * d * (d - 1) + b * (b - 1) * c * (c - 1) - 2 * a * b * c * d).sum()


def heterozygosities(genotypes, positions, n):
    """The same for p(1 - p)q(1 - q): two genomes differ at one site, two more at the other."""
    a, b, c, d = gametes(genotypes, positions, n)
    p, q = a + b, a + c
    overlapping = (n - p) * (a * (n - q) + b * q) + p * (c * (n - q) + d * q) - a * d - b * c
    return (p * (n - p) * q * (n - q) - overlapping).sum()


@pytest.mark.parametrize("engine", ["msprime", "native"])
def test_two_genomes_with_no_site_coalesced_recently(engine):
    given = {"given": no_site, "engine": engine, "replicates": 600, "margin": 0.3, **PAIR}
    [check] = simcheck.assert_agrees(height, lambda theta: 1 / (1 + theta), **given).checks
    assert (check.replicates, check.given) == (600, "no_site")
    assert check.given_rate == pytest.approx(1 / 4, rel=0.15)
    assert check.id == f"height n=2 theta=3 rho=0 given=no_site engine={engine} method=count"
    with pytest.raises(AssertionError, match="disagree"):
        simcheck.assert_agrees(height, 1 / 3, **given)


def test_the_replicates_are_the_first_that_meet_the_condition():
    drawn = list(simcheck.tree_sequences(replicates=200, **PAIR, **NATIVE))
    met = [k for k, ts in enumerate(drawn) if not ts.num_sites][:25]
    [row] = simcheck.estimate(height, given=no_site, replicates=25, **PAIR, **NATIVE)
    assert row.estimate == pytest.approx(np.mean([drawn[k].max_root_time for k in met]))
    assert row.given_rate == 25 / (met[-1] + 1)


def test_the_statistic_is_not_called_where_the_condition_fails():
    def share(genotypes):
        return singletons(genotypes) / len(genotypes)

    [row] = simcheck.estimate(share, given=has_sites, n=2, theta=0.3, replicates=50, **NATIVE)
    assert (row.estimate, row.replicates) == (1, 50)


def test_a_condition_that_is_too_rare_is_refused_with_its_rate(monkeypatch):
    monkeypatch.setattr(trials, "_PATIENCE", 0)
    with pytest.raises(simcheck.InputError, match=r"none of 300 .* rate is below about 0\.01"):
        simcheck.estimate(height, given=no_site, n=20, theta=50, **NATIVE)
    with pytest.raises(simcheck.InputError, match=r"too rare at n=2: its rate is about 0\.0\d"):
        simcheck.estimate(height, given=no_site, n=2, theta=30, replicates=10**10, **NATIVE)


def test_a_condition_that_dries_up_ends_the_run():
    left = iter(range(30))
    with pytest.raises(simcheck.InputError, match="too rare at n=2 theta=3 rho=0: 20 of"):
        simcheck.estimate(
            sites,
            given=lambda positions: next(left, None) is not None,
            replicates=40,
            **PAIR,
            **NATIVE,
        )


def test_a_condition_with_a_precision_and_on_files(tmp_path):
    [row] = simcheck.estimate(sites, given=has_sites, precision=0.03, **PAIR, **NATIVE)
    assert row.precision_reached
    assert row.ci_low < 4 < row.ci_high
    drawn = list(simcheck.tree_sequences(replicates=40, seed=1, **PAIR))
    for number, ts in enumerate(drawn):
        ts.dump(tmp_path / f"{number:02}.trees")
    [row] = simcheck.estimate(height, given=no_site, files=tmp_path, **PAIR)
    heights = [ts.max_root_time for ts in drawn if not ts.num_sites]
    assert (row.replicates, row.estimate) == (len(heights), pytest.approx(np.mean(heights)))
    with pytest.raises(simcheck.InputError, match="none of 40 replicates"):
        simcheck.estimate(height, given=lambda ts: False, files=tmp_path, **PAIR)


def test_ohta_and_kimuras_sigma_d_squared():
    def formula(rho):
        return (10 + rho) / (22 + 13 * rho + rho**2)

    given = {"divided_by": heterozygosities, "n": 12, "theta": 8, "breakpoint": 0.5, **NATIVE}
    report = simcheck.assert_agrees(d_squared, formula, rho=[0, 3], replicates=4000, **given)
    assert [check.divided_by for check in report.checks] == ["heterozygosities"] * 2
    with pytest.raises(AssertionError, match="disagree"):  # Sved's 1/(1 + rho) is another thing
        simcheck.assert_agrees(d_squared, 1 / 2, rho=1, replicates=4000, **given)


def test_a_ratio_is_of_the_means_for_each_output_and_of_either_sign():
    def spectrum(genotypes, n):
        return np.bincount(genotypes.sum(axis=1), minlength=n)[1:]

    given = {"n": 4, "theta": 3, "replicates": 2000, **NATIVE}
    shares = np.array([6, 3, 2]) / 11
    simcheck.assert_agrees(spectrum, shares, divided_by=sites, **given)
    simcheck.assert_agrees(spectrum, -shares, divided_by=lambda ts: -ts.num_sites, **given)
    simcheck.assert_agrees(spectrum, 1, divided_by=spectrum, **given)


@pytest.mark.parametrize(
    "divisor", [lambda positions: 0, lambda positions: (positions - 0.5).sum()], ids=["0", "mean 0"]
)
def test_a_divisor_with_a_mean_of_0_settles_nothing(divisor, tmp_path):
    check = {"quantity": sites, "divided_by": divisor, "expected": 1, "replicates": 500, **PAIR}
    report = simcheck.validate({"check": [check], **NATIVE}, out=tmp_path)
    [found] = report.checks
    assert (found.verdict, found.ci_low, found.ci_high) == ("inconclusive", -math.inf, math.inf)
    assert len(simcheck.diff(report, tmp_path / "report.json").untested) == 1


def summaries(genotypes, n):
    counts = genotypes.sum(axis=1)
    pi = (counts * (n - counts)).sum() / math.comb(n, 2)
    return {"pi": pi, "none": not len(counts), "spectrum": np.bincount(counts, minlength=n)[1:]}


def test_a_dict_gives_a_row_for_each_key():
    expected = {"none": 1 / 3, "spectrum": [1, 1 / 2], "pi": 1}
    checks = simcheck.assert_agrees(
        summaries, expected, n=3, theta=1, replicates=3000, **NATIVE
    ).checks
    assert [(x.label, x.index, x.expected, x.ci_method) for x in checks] == [
        ("pi", None, 1, "t"),
        ("none", None, 1 / 3, "binomial"),
        ("spectrum", 0, 1, "t"),
        ("spectrum", 1, 1 / 2, "t"),
    ]
    assert len({check.id for check in checks}) == 4


def beta(n, seed, alpha):
    model = msprime.BetaCoalescent(alpha=alpha)
    return msprime.sim_ancestry(n, ploidy=1, population_size=1, model=model, random_seed=seed)


def branch_spectrum(ts):
    return ts.allele_frequency_spectrum(mode="branch", polarised=True)[1:-1]


def beta_spectrum(alpha):
    """The shares of the length below 1 and 2 of three genomes. Pairs coalesce at rate 1.

    All three do at once at rate (2 - alpha)/2, and each pair alone at alpha/2.
    """
    total = 1 + alpha
    then_two = 3 * alpha / 2 / total
    lengths = np.array([3 / total + then_two, then_two])
    return lengths / lengths.sum()


def test_a_beta_coalescents_spectrum_from_a_simulator_with_its_own_parameter(tmp_path):
    check = {"quantity": branch_spectrum, "expected": beta_spectrum, "simulator": beta, "n": 3}
    check |= {"divided_by": lambda ts: ts.first().total_branch_length, "replicates": 800}
    report = simcheck.validate({"seed": 1, "check": [check]}, extra={"alpha": [1.1, 1.8]})
    assert report.verdict == "agree"
    assert [x.parameters["alpha"] for x in report.checks] == [1.1, 1.1, 1.8, 1.8]
    assert report.checks[0].id.startswith(
        "branch_spectrum n=3 theta=0 rho=0 alpha=1.1 divided_by=<lambda> index=0"
    )
    assert report.checks[1].ci_high < report.checks[3].ci_low
    simcheck.plot(report.checks, tmp_path / "beta.svg", x="alpha")
    assert "alpha" in (tmp_path / "beta.svg").read_text()


CODE = """
def longer(positions, least): return len(positions) > least
def some(positions): return len(positions) > 0
def count(positions): return len(positions)
def both(positions, least): return {"many": len(positions) > least, "<b>": len(positions)}
def chance(theta, least): return (theta / (1 + theta)) ** least
"""
SUITE = """
seed = 1
engine = "native"
replicates = 1500
[[check]]
quantity = "own.py:longer"
given = "own.py:some"
expected = "own.py:chance"
n = 2
theta = 3
extra = { least = [1, 2] }
[[check]]
quantity = "own.py:both"
divided_by = "own.py:some"
expected = { many = 0.75, "<b>" = 4 }
n = 2
theta = 3
extra = { least = 1 }
[[check]]
quantity = "own.py:count"
given = "own.py:some"
against = "msprime"
replicates = 500
margin = 0.3
n = 2
theta = 3
"""


def test_a_suite_is_stored_repeated_resumed_and_shared(command, tmp_path, monkeypatch, two_workers):
    (tmp_path / "own.py").write_text(CODE)
    (tmp_path / "suite.toml").write_text(SUITE)
    command("validate suite.toml").assert_refused("own.py:some", "--allow-code")
    first = command("validate suite.toml --allow-code --out a --checkpoint kept --format json")
    assert (first.status, len(first.rows)) == (0, 5)
    assert json.loads((tmp_path / "a/report.json").read_text())["schema_version"] == 4
    assert "label=<b>" not in (tmp_path / "a/report.html").read_text()
    again = command("validate a/report.json --allow-code --out b --workers 2 --format json")
    assert again.rows == first.rows
    assert command("diff a/report.json b/report.json").status == 0
    with monkeypatch.context() as patched:
        patched.setattr(runner, "run_chunk", pytest.fail)
        line = "validate suite.toml --allow-code --out c --checkpoint kept --format json"
        assert command(line).rows == first.rows
    (tmp_path / "own.py").write_text(CODE.replace("> 0", "> 1"))
    assert command(line).status == 1


def test_extra_reaches_a_command(command, tmp_path):
    (tmp_path / "own.py").write_text(CODE)
    script = (
        "import sys; k, seed, count = map(int, sys.argv[1:])\n"
        "for i in range(count): print('//', f'segsites: {k}', "
        "'positions:' + f' {(seed + i) % 9973 / 9973:.6f}' * k, '0' * k, '1' * k, sep='\\n')"
    )
    (tmp_path / "ms.py").write_text(script)
    program = f"{shlex.quote(sys.executable)} -S ms.py {{k}} {{seed}} {{replicates}}"
    line = "estimate own.py:count --n 2 --replicates 5 --extra k=1,3 --format json --command"
    assert [(x["k"], x["estimate"]) for x in command(line, program).rows] == [(1, 1), (3, 3)]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"extra": {"alpa": 1}}, "extra has alpa, but no function or command of yours names it"),
        ({"extra": {"theta": 1}}, "one of our own names: give it by itself"),
        ({"extra": {"estimate": 1}}, "one of our own names: choose another"),
        ({"extra": {"a b": 1}}, "must be a name"),
        ({"extra": {"a": math.nan}}, "extra a must be a finite number"),
        ({"extra": {"a": []}}, "extra a has no values"),
        ({"extra": "alpha"}, "as alpha=1.2,1.5 does"),
        ({"given": 3}, "given must be a function"),
        ({"given": lambda theta: True}, "given <lambda> must take one of ts"),
        ({"given": lambda ts: 0.5}, "gave 0.5, but must give True or False"),
        ({"divided_by": lambda ts: [1, 2]}, "gave 2 values, but must give one value"),
        ({"divided_by": sites, "distribution": True}, "not both"),
        ({"quantity": "hudson-kaplan", "rho": 1, "given": no_site}, "a statistic of your own"),
        ({"quantity": lambda ts: {ts.num_sites: 1}}, "changed its shape"),
        ({"quantity": lambda ts: {}}, "a dict of 0 keys"),
        ({"quantity": lambda ts: {"a": "b"}}, "gave 'b' for 'a'"),
        ({"quantity": lambda ts: {"a": 1, "b": 2}, "expected": {"a": 1}}, "has the keys ['a']"),
        ({"quantity": lambda ts: {"a": 1, "b": 2}, "expected": [1, 2]}, "must be one too"),
        ({"expected": {"a": 1}}, "gives no dict"),
    ],
)
def test_bad_input_gets_one_clear_message(given, message):
    check = {"quantity": sites, "expected": 1, "replicates": 20, **PAIR, **given}
    with pytest.raises(simcheck.InputError, match=re.escape(message)):
        simcheck.validate({"check": [check], **NATIVE})
