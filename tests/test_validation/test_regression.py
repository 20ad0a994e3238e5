import dataclasses
import json
from pathlib import Path

import pytest
from scipy import stats

import simcheck
from simcheck.report.stored import to_json
from simcheck.validation import suite
from simcheck.validation.regression import _two_sample_p_value

TREE = {"quantity": "tree-recoverable", "n": 6, "theta": 10}
SUITE = {
    "engine": "native",
    "replicates": 20_000,
    "check": [TREE | {"method": method} for method in ("count", "conditional", "particle")],
}
TOML = '[[check]]\nquantity = "tree-recoverable"\nn = [4, 5]\ntheta = 5\nengine = "native"\n'


@pytest.fixture(scope="module")
def old():
    return simcheck.validate(SUITE, seed=1)


def altered(report, index, **changes):
    checks = list(report.checks)
    checks[index] = dataclasses.replace(checks[index], **changes)
    return dataclasses.replace(report, checks=checks)


def kinds(diff):
    return [(change.change, change.regression) for change in diff.changes]


def test_another_seed_is_no_regression(old):
    for seed in range(2, 22):
        assert simcheck.diff(old, simcheck.validate(SUITE, seed=seed)).changes == []


@pytest.mark.parametrize(("factor", "found"), [(1 + 5e-10, []), (1 + 2e-9, [("expected", True)])])
def test_an_exact_value_that_moved(old, factor, found):
    assert (
        kinds(simcheck.diff(old, altered(old, 0, expected=old.checks[0].expected * factor)))
        == found
    )


def test_only_a_worse_verdict_is_a_regression(old):
    worse = altered(old, 1, verdict="inconclusive")
    assert kinds(simcheck.diff(old, worse)) == [("verdict", True)]
    assert kinds(simcheck.diff(worse, old)) == [("verdict", False)]


def test_a_dropped_check_is_a_regression_and_a_new_one_is_not(old):
    fewer = dataclasses.replace(old, checks=old.checks[1:])
    assert kinds(simcheck.diff(old, fewer)) == [("dropped", True)]
    assert kinds(simcheck.diff(fewer, old)) == [("added", False)]


@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize(("errors", "found"), [(4, []), (-7, [("estimate", True)])])
def test_an_estimate_that_moved(old, index, errors, found):
    check = old.checks[index]
    moved = altered(old, index, estimate=check.estimate + errors * check.se)
    assert kinds(simcheck.diff(old, moved)) == found


def test_counts_get_fishers_test(old):
    first = dataclasses.replace(old.checks[0], estimate=3 / 40, replicates=40)
    second = dataclasses.replace(first, estimate=20 / 50, replicates=50)
    one_sided = stats.fisher_exact([[3, 37], [20, 30]], "less").pvalue
    assert _two_sample_p_value(first, second) == pytest.approx(2 * one_sided)


@pytest.mark.parametrize("ci_method", ["rough", "bound", "bracket", "t"])
def test_every_kind_of_mean_is_tested(old, ci_method):
    how = {"ci_method": ci_method, "replicates": 99, "quantity": "score"}
    before = altered(old, 0, estimate=0.445, se=0.05, **how)
    found = simcheck.diff(before, altered(old, 0, estimate=0.044, se=0.005, **how))
    assert (kinds(found), found.untested) == ([("estimate", True)], [])


def test_a_score_that_fell_tenfold_is_a_regression():
    def report(factor, seed):
        def score(ts):
            return factor * ts.max_root_time

        table = {"quantity": score, "n": 2, "at_least": -9, "replicates": 99}
        return simcheck.validate({"seed": seed, "check": [table]})

    before = report(0.445, 1)
    assert before.checks[0].ci_method == "rough"
    assert kinds(simcheck.diff(before, report(0.044, 2))) == [("estimate", True)]
    assert kinds(simcheck.diff(before, report(0.445, 2))) == []


def test_what_could_not_be_tested_is_listed(command):
    share = {"quantity": "event-share", "effect": "silent", "n": 4, "theta": 1, "at_most": 0.9}
    tables = [share | {"rho": rho} for rho in (1e-9, 2e-3, 1)] + [TREE | {"replicates": 5}]
    for seed in (1, 2):
        how = {"engine": "native", "replicates": 1000, "check": tables}
        ids = [check.id for check in simcheck.validate(how, seed=seed, out=str(seed)).checks]
    found = simcheck.diff("1/report.json", "2/report.json")
    assert [change.id for change in found.untested] == [ids[0], ids[1], ids[3]]
    line = "diff 1/report.json 2/report.json --format"
    assert "of which 3 had too few values" in command(line, "table").out
    for format in ("table", "markdown", "csv", "json"):
        assert command(line, format).out.count("untested") == 3


@pytest.mark.parametrize(
    ("name", "tight", "loose"),
    [("tolerance", None, 0.1), ("at_least", 0.2, 0.1), ("at_most", 0.9, None)],
)
def test_only_a_looser_claim_is_a_regression(old, name, tight, loose):
    reports = [altered(old, 0, **{name: each}) for each in (tight, loose)]
    assert kinds(simcheck.diff(*reports)) == [(name, True)]
    assert kinds(simcheck.diff(*reports[::-1])) == [(name, False)]


def test_rounding_is_no_regression(old):
    def mine(**numbers):
        return altered(old, 0, quantity="mine", ci_method="t", **numbers)

    assert kinds(simcheck.diff(mine(expected=4e-16), mine(expected=0.0))) == []
    before = mine(expected=0.0, estimate=1e-16, se=1e-18)
    assert kinds(simcheck.diff(before, mine(expected=0.0, estimate=0.0, se=0.0))) == []


def test_the_command_in_each_format(old, command):
    new = altered(old, 0, id="a|b <i>\x1b")
    new = dataclasses.replace(new, versions=old.versions | {"msprime": "9.9"})
    Path("old.json").write_text(to_json(old))
    Path("new.json").write_text(to_json(new))
    assert command("diff old.json old.json").status == 0
    assert command("diff old.json old.json --format json").rows == []
    table = command("diff old.json new.json")
    assert (table.status, table.out.splitlines()[-1]) == (1, "1 regression; 2 checks compared")
    assert "9.9" in table.out
    assert "\x1b" not in table.out
    rows = command("diff old.json new.json --format json").rows
    assert [row["change"] for row in rows] == ["dropped", "added", "version"]
    markdown = command("diff old.json new.json --format markdown").out
    assert markdown.startswith("## 1 regression")
    assert "a|b" not in markdown
    assert "<i>" not in markdown
    Path("new.json").write_text("{}")
    command("diff old.json new.json").assert_refused("new.json", "not a valid report")


def test_validate_against_the_report_that_it_replaces(command):
    Path("s.toml").write_text(TOML)
    command("validate s.toml --out . --seed 1")
    assert command("validate s.toml --out . --seed 2 --baseline report.json").status == 0
    Path("s.toml").write_text(TOML.replace("[4, 5]", "4"))
    outcome = command("validate s.toml --out . --seed 2 --baseline report.json")
    assert (outcome.status, json.loads(Path("report.json").read_text())["verdict"]) == (1, "agree")
    assert "dropped" in outcome.err
    assert "dropped" in Path("diff.md").read_text()


def test_a_report_of_each_format_version_opens():
    for path in (Path(__file__).parents[1] / "data").glob("report-v*.json"):
        assert simcheck.diff(path, path).compared == len(json.loads(path.read_text())["checks"]) > 0


def test_the_baseline_is_of_the_ci_suite():
    baseline = simcheck.load_report(
        Path(__file__).parents[2] / "validation_reports/baseline/report.json"
    )
    assert suite.load(baseline.suite).document == suite.load("ci").document
    assert baseline.verdict == "agree"
