import json
from pathlib import Path

import pytest

import simcheck
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.solving import exact_case, solve
from simcheck.stats import binomial
from simcheck.support import files
from simcheck.validation import suite
from simcheck.validation.expectations import Expectations

LINEAGE = """
seed = 1
[[check]]
quantity = "lineage-recoverable"
n = 20
theta = 100
"""


def validate(command, text, more=""):
    Path("suite.toml").write_text(text)
    return command(f"validate suite.toml --out out {more}")


@pytest.mark.parametrize(
    ("lines", "status", "verdict"),
    [
        ("replicates = 2000\nexpected = 0.75", 1, "disagree"),  # the published figure
        ("replicates = 2000", 0, "agree"),
        ("replicates = 10", 3, "inconclusive"),
        ("replicates = 2000\nmargin = 0.01", 3, "inconclusive"),
    ],
)
def test_verdict_and_exit_status(command, lines, status, verdict):
    outcome = validate(command, LINEAGE + lines)
    report = json.loads(Path("out/report.json").read_text())
    [check] = report["checks"]
    assert (outcome.status, report["verdict"], check["verdict"]) == (status, verdict, verdict)
    assert verdict in outcome.out
    assert (check["replicates_needed"] is not None) == (verdict == "inconclusive")
    assert check["id"] == "lineage-recoverable n=20 theta=100 engine=msprime method=count"


def test_a_report_repeats_its_run_though_the_suite_had_no_seed(command):
    text = LINEAGE.replace("seed = 1", "").replace("20", "[4, 6]").replace("100", "[5, inf]")
    validate(command, text).assert_refused("check 1", "theta=inf")
    validate(command, text.replace("inf", "7") + "replicates = 50")
    command("validate out/report.json --out again")
    assert Path("again/report.json").read_text() == Path("out/report.json").read_text()


def test_certainties():
    crossover = {"quantity": "crossover-detectable", "n": 2, "theta": 50, "rho": 1}
    galled = {"quantity": "galled", "n": 7, "rho": 0.4, "recombinations": 1}
    tree = {"quantity": "tree-recoverable", "n": 3, "theta": 20}
    underflow = {"quantity": "tree-recoverable", "n": 300, "theta": 1, "replicates": 2}
    checks = [crossover, galled, tree | {"expected": 1}, tree | {"expected": 0}, underflow]
    report = simcheck.validate({"seed": 1, "replicates": 528, "check": checks})
    assert [check.verdict for check in report.checks] == [
        *["agree"] * 2,
        *["disagree"] * 2,
        "inconclusive",
    ]
    assert len({check.id for check in report.checks}) == 5


def test_the_correction_is_over_the_whole_suite():
    check = {"quantity": "tree-recoverable", "n": 2, "theta": 1, "replicates": 12, "expected": 0.5}
    [alone] = simcheck.validate({"check": [check]}).checks
    assert (alone.verdict, alone.first_p_value) == ("disagree", pytest.approx(2**-11))
    found = simcheck.validate({"check": [check] * 3}).checks
    assert [x.adjusted_p_value / alone.p_value for x in found] == pytest.approx([3] * 3)


def test_each_check_lies_on_an_exact_curve():
    check = {"quantity": "tree-recoverable", "n": [3, 9], "theta": [1, 2, 200], "replicates": 1}
    report = simcheck.validate({"check": [check]})
    assert [(curve.axis, curve.fixed["n"]) for curve in report.curves] == [
        ("theta", 3),
        ("theta", 9),
    ]
    curve = report.curves[0]
    assert curve.y == pytest.approx([theta / (theta + 2) for theta in curve.x])
    assert curve.check_ids == [c.id for c in report.checks if c.parameters["n"] == 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LINEAGE + "replicate = 5", ["suite.toml, check 1", "did you mean 'replicates'"]),
        ("sed = 1" + LINEAGE, ["did you mean 'seed'"]),
        ("n = 1" + LINEAGE, ["n belongs in a [[check]]"]),
        (LINEAGE + "seed = 1", ["seed belongs at the top"]),
        (LINEAGE + "expected = 1.5", ["expected must"]),
        (LINEAGE + "margin = 0", ["margin must"]),
        (LINEAGE + "tolerance = 8", ["tolerance must", "5%"]),
        (LINEAGE + "effort = 0", ["effort must"]),
        (LINEAGE + "at_least = 2", ["at_least must"]),
        (LINEAGE + "at_least = 0.6\nat_most = 0.5", ["at_least is 0.6", "more than at_most"]),
        (LINEAGE + "at_least = 0.6\nexpected = 0.7", ["give expected or at_least, not both"]),
        (LINEAGE + "at_most = 0.6\ntolerance = 0.1", ["give tolerance or at_most, not both"]),
        (LINEAGE + 'at_most = 0.6\nagainst = "native"', ["give against or at_most, not both"]),
        (LINEAGE + "name = 3", ["name must"]),
        (LINEAGE + "breakpoint = 0.5", ["does not take breakpoint"]),
        (LINEAGE + "n = ", ["not valid TOML"]),
        (LINEAGE.replace("[[check]]", "[check]"), ["double brackets"]),
        (LINEAGE.replace("lineage-", "lineag-"), ["did you mean 'lineage-recoverable'"]),
        ("[[check]]\nn = 3", ["needs a quantity"]),
        ("check = [1]", ["must be a table"]),
        ("schema_version = 99" + LINEAGE, ["newer release"]),
        ("", ["at least one"]),
    ],
)
def test_a_bad_suite_gets_one_line(command, text, words):
    validate(command, text).assert_refused("suite.toml", *words)
    assert not Path("out").exists()


def test_a_suite_or_a_folder_that_cannot_be_opened(command):
    command("validate nowhere.toml").assert_refused("nowhere.toml", "No such file")
    Path("out").touch()
    validate(command, LINEAGE).assert_refused("out", "not a folder")


def test_an_interruption_leaves_the_last_report_whole(command, monkeypatch):
    validate(command, LINEAGE + "replicates = 5")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    def interrupt(descriptor):
        raise KeyboardInterrupt

    monkeypatch.setattr(files.os, "fsync", interrupt)
    assert validate(command, LINEAGE + "replicates = 6").status == 130
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


OF_THE_PAPER = [
    "tree-recoverable",
    "lineage-recoverable",
    "recombination-count",
    "galled",
    "crossover-detectable",
    "conversion-detectable",
    "arg-recoverable",
]


@pytest.mark.parametrize("name", ["quick", "default", "ci"])
def test_the_built_in_suite_covers_every_quantity(name):
    blocks = [block for block in suite.load(name).blocks if not block.quantity.recursion]
    assert {block.points[0].name for block in blocks} == set(
        OF_THE_PAPER if name == "quick" else QUANTITIES
    )


@pytest.mark.parametrize(
    "name", ["quick", *(pytest.param(name, marks=pytest.mark.slow) for name in ("default", "ci"))]
)
def test_no_count_of_a_built_in_suite_can_be_inconclusive(name):
    blocks = suite.load(name).blocks
    alpha = 0.001 / sum(len(block.points) for block in blocks)
    for block in blocks:
        counted = block.points[0].quantity.kind == "probability" and block.method == "count"
        for p in Expectations(None).of(block) if counted else ():
            margin = binomial.Count(0, 1).margin(p, block.margin)
            assert block.replicates >= binomial.trials_to_settle(p, margin, alpha, 0.99)


@pytest.mark.slow
def test_the_nightly_suite_has_an_exact_value_or_a_witness_for_every_check():
    for block in suite.load("nightly").blocks:
        if block.against:
            continue
        if block.points[0].name == "incompatible-pairs":  # these take seconds each to solve
            assert all(map(exact_case, block.points))
        else:
            assert all(0 < row.probability < 1 for row in solve(block.points))
