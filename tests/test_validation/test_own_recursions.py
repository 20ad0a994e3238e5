from pathlib import Path

import pytest

import simcheck

THREE = {"n": 3, "theta": [1, 4], "engine": "native"}
SUITE = {"seed": 1, "check": [{"quantity": "tree-recoverable", **THREE}]}


def right(n, theta):
    return theta / (theta + 2)


def wrong(n, theta):
    return theta / (theta + 1)


@pytest.mark.parametrize(("function", "verdict"), [(right, "agree"), (wrong, "disagree")])
def test_a_users_function_gets_the_same_verdicts_and_report(function, verdict, tmp_path):
    report = simcheck.validate(SUITE, recursions={"TREE_RECOVERABLE": function}, out=tmp_path)
    assert [(c.expected, c.expected_from, c.verdict) for c in report.checks] == [
        (function(3, theta), "function", verdict) for theta in (1, 4)
    ]
    assert "from the function" in (tmp_path / "report.html").read_text()


def test_a_built_in_suite_is_cut_down_to_what_the_function_answers(monkeypatch):
    asked = []
    monkeypatch.setattr(
        "simcheck.run.runner.Runner.run", lambda self, jobs, **how: asked.extend(jobs) or 1 / 0
    )
    with pytest.raises(ZeroDivisionError):
        simcheck.validate(recursions={"tree-recoverable": right})
    assert {(job.point.name, job.point.parameters["missing"]) for job in asked} == {
        ("tree-recoverable", 0)
    }


@pytest.mark.parametrize(
    ("recursions", "message"),
    [
        ({"tree-recoverable": lambda n: 0.5}, "has no parameter theta"),
        ({"tree-recoverable": lambda **_: 1.5}, "must be a probability"),
        ({"tree-recoverable": lambda **_: None}, "must be a probability"),
        ({"tree-recoverable": 0.5}, "must be a function"),
        ({"tree": right}, "unknown quantity"),
        ({"galled": right}, "no check of the suite"),
    ],
)
def test_a_function_that_does_not_fit(recursions, message):
    with pytest.raises(simcheck.InputError, match=message):
        simcheck.validate(SUITE, recursions=recursions)


def test_the_assertion_shows_the_numbers():
    assert simcheck.assert_agrees("tree-recoverable", right, **THREE).verdict == "agree"
    with pytest.raises(
        AssertionError, match=r"disagree: .*theta=4.*expected 0\.8, simulated 0\.6\d+, 99%"
    ):
        simcheck.assert_agrees("tree-recoverable", wrong, **THREE)
    with pytest.raises(AssertionError, match=r"inconclusive: .*needs [\d,]+ replicates"):
        simcheck.assert_agrees("tree-recoverable", 0.5, n=3, theta=2, replicates=10)


def test_expected_values_from_a_table(command):
    Path("in").mkdir()
    Path("in/matlab.csv").write_text("n,theta,probability\n3,2,0.5\n20,100,0.04689\n4,1,\n")
    Path("in/s.toml").write_text(
        'seed = 1\n[[check]]\nquantity = "tree-recoverable"\ngrid = "matlab.csv"\n'
        'engine = "native"\nreplicates = 5e4'
    )
    outcome = command("validate in/s.toml --format json --out first")
    assert [(row["verdict"], row["expected_from"]) for row in outcome.rows] == [
        ("agree", "suite"),
        ("disagree", "suite"),
        ("agree", "recursion"),
    ]
    Path("in/matlab.csv").unlink()
    assert command("validate first/report.json --format json").rows == outcome.rows


def test_a_table_alone(command):
    Path("r.csv").write_text("quantity,n,theta,expected\ntree-recoverable,3,2,0.6\n")
    assert command("validate --grid r.csv --seed 1 --engine native").status == 1
