"""A file never runs code unasked."""

import copy
import json
import shlex
import sys
from pathlib import Path

import pytest

import simcheck
from simcheck.report.stored import to_json
from simcheck.report.stored_paths import rebased

CODE = """
from pathlib import Path

Path("ran").touch()


def sites(ts):
    return ts.num_sites


def half(n, theta):
    return 0.5
"""
CHECK = "[[check]]\nn = 3\ntheta = 2\nreplicates = 40\n"
OURS = 'quantity = "tree-recoverable"\n'


@pytest.fixture(autouse=True)
def _code(command):
    Path("mine.py").write_text(CODE)
    Path("grid.csv").write_text("quantity,expected\nmine.py:sites,3\n")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (CHECK + 'quantity = "mine.py:sites"\nexpected = 3', "mine.py:sites"),
        (CHECK + 'Quantity = " mine:sites "\nexpected = 3', "mine:sites"),
        (CHECK + OURS + 'expected = "mine.py:half"', "mine.py:half"),
        (CHECK + OURS + 'simulator = "mine.py:sites"', "mine.py:sites"),
        ('simulator = "mine.py:sites"\n' + CHECK + OURS, "mine.py:sites"),
        ('COMMAND = "touch ran {seed}"\n' + CHECK + OURS, "touch ran {seed}"),
        (CHECK + 'grid = "grid.csv"', "mine.py:sites"),
    ],
)
def test_a_suite_is_refused_and_says_what_it_would_run(command, text, shown):
    Path("suite.toml").write_text(text)
    command("validate suite.toml").assert_refused(shown, "--allow-code")
    with pytest.raises(simcheck.InputError, match="allow-code"):
        simcheck.validate("suite.toml")
    assert not Path("ran").exists()


@pytest.mark.parametrize("line", ["validate", "estimate --n 3 --theta 2 --replicates 3"])
def test_a_table_is_refused(command, line):
    command(line, "--grid", "grid.csv").assert_refused("mine.py:sites", "--allow-code")
    assert not Path("ran").exists()


def test_a_report_is_refused_but_can_be_read_and_compared(command):
    Path("suite.toml").write_text(CHECK + 'quantity = "mine.py:sites"\nexpected = 3')
    command("validate suite.toml --allow-code --out old")
    Path("ran").unlink()
    Path("mine.py").write_text(CODE + "# so that it would be loaded anew")
    command("validate old/report.json").assert_refused("mine.py:sites", "--allow-code")
    assert command("diff old/report.json old/report.json").status == 0
    assert simcheck.load_report("old/report.json").suite["check"][0]["quantity"] == "mine.py:sites"
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    "copied",
    [lambda x: x, copy.deepcopy, lambda x: {"check": [dict(x["check"][0], replicates=30)]}],
)
def test_a_loaded_suite_is_as_untrusted_as_its_file(copied):
    check = {"quantity": "mine.py:sites", "expected": 3, "n": 3, "theta": 2, "replicates": 40}
    Path("old").mkdir()
    first = simcheck.validate({"check": [check], "seed": 1})
    assert simcheck.validate(first.suite).checks == first.checks
    Path("old/report.json").write_text(to_json(rebased(first, Path(), Path("old"))))
    Path("ran").unlink()
    Path("mine.py").write_text(CODE + "# so that it would be loaded anew")
    suite = copied(simcheck.load_report("old/report.json").suite)
    with pytest.raises(simcheck.InputError, match=r"mine.py:sites. Give --allow-code"):
        simcheck.validate(suite)
    assert not Path("ran").exists()
    allowed = simcheck.validate(suite, allow_code=True)
    assert simcheck.validate(allowed.suite).checks == allowed.checks


@pytest.mark.parametrize("key", ["command", " COMMAND"])
def test_a_command_anywhere_in_a_loaded_suite_is_refused(key):
    report = json.loads((Path(__file__).parents[1] / "data/report-v1.json").read_text())
    report["suite"] = {key: "touch ran {seed}", "check": [{"quantity": "galled", "n": 3}]}
    Path("report.json").write_text(json.dumps(report))
    with pytest.raises(simcheck.InputError, match="allow-code"):
        simcheck.validate(simcheck.load_report("report.json").suite)
    assert not Path("ran").exists()


def test_a_report_of_a_lambda_says_why_it_cannot_be_repeated(command):
    check = {"quantity": lambda ts: 1, "expected": 1, "n": 2, "replicates": 3}
    simcheck.validate({"check": [check]}, out="old")
    command("validate old/report.json --allow-code").assert_refused("was passed in Python")


def test_a_value_stays_one_argument(command):
    name = "two words; touch ran $(touch ran) {n}.yaml"
    Path(name).write_text("time_units: generations\ndemes: [{name: A, epochs: [{start_size: 9}]}]")
    Path("echo.py").write_text("import json, sys\njson.dump(sys.argv[1:], open('argv', 'w'))")
    text = f"{shlex.quote(sys.executable)} echo.py {{demography}} {{samples}} {{{{n}}}} {{seed}}"
    command("estimate tree-recoverable --n 3 --theta 2 --demography", name, "--command", text)
    assert json.loads(Path("argv").read_text())[:3] == [name, "A=3", "{n}"]
    assert not Path("ran").exists()
