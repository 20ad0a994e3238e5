"""A file of each released version of each format still opens whole."""

import platform
import shutil
from pathlib import Path

import pytest

import simcheck
from simcheck.report import stored
from simcheck.run import checkpoint, runner
from simcheck.validation import suite

DATA = Path(__file__).parent / "data"


@pytest.mark.parametrize(
    ("name", "module"), [("suite", suite), ("report", stored), ("checkpoint", checkpoint)]
)
def test_each_version_has_its_file(name, module):
    kept = {path.stem for path in DATA.glob(f"{name}-v*")}
    assert kept == {f"{name}-v{number + 1}" for number in range(module.SCHEMA_VERSION)}


def test_suite_1():
    report = simcheck.validate(DATA / "suite-v1.toml")
    assert (report.verdict, report.suite["schema_version"]) == ("agree", 1)
    assert [(x.name, x.parameters["n"], x.method) for x in report.checks] == [
        ("three genomes", 3, "count"),
        (None, 4, "conditional"),
        (None, 5, "conditional"),
    ]


def test_suite_3_and_checkpoint_4_give_report_3_without_simulating(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "run_chunk", pytest.fail)
    kept = shutil.copy(DATA / "checkpoint-v4.json", tmp_path)
    old = simcheck.load_report(DATA / "report-v3.json")
    for source in ("suite-v3.toml", "report-v3.json"):
        new = simcheck.validate(DATA / source, checkpoint=kept)
        assert [(x.id, x.estimate, x.verdict) for x in new.checks] == [
            (x.id, x.estimate, x.verdict) for x in old.checks
        ]
    assert [(x.expected, x.tolerance, x.at_least, x.replicates) for x in old.checks] == [
        (0.53, 0.1, None, 10_000),
        (None, None, 0.7, 10_000),
        (0.92, None, None, 40_000),
    ]


def test_suite_2_and_checkpoint_3_give_report_2_without_simulating(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "run_chunk", pytest.fail)
    kept = shutil.copy(DATA / "checkpoint-v3.json", tmp_path)
    old = simcheck.load_report(DATA / "report-v2.json")
    for source in ("suite-v2.toml", "report-v2.json"):
        new = simcheck.validate(DATA / source, checkpoint=kept, allow_code=True)
        assert [(x.id, x.estimate, x.expected, x.quantiles) for x in new.checks] == [
            (x.id, x.estimate, x.expected, x.quantiles) for x in old.checks
        ]
    assert [check.index for check in old.checks] == [0, 1, None]
    assert len(old.checks[2].quantiles) == 45


@pytest.mark.parametrize(
    ("name", "mean"), [("half-done-checkpoint.json", 10.335), ("checkpoint-v5.json", 10.99)]
)
def test_a_half_done_run_ends_as_it_did_in_the_release_that_began_it(name, mean, tmp_path):
    kept, statistic = shutil.copy(DATA / name, tmp_path), "theory:segregating_sites"
    how = {"n": 5, "theta": 5, "replicates": 400, "checkpoint": kept}
    [row] = simcheck.estimate(f"simcheck.validation.suites.{statistic}", **how)
    assert row.estimate == pytest.approx(mean)


def test_suite_4_and_its_checkpoint_give_report_4(tmp_path, monkeypatch):
    old = simcheck.load_report(DATA / "report-v4.json")
    assert [(x.given, x.divided_by, x.label, x.distribution) for x in old.checks[:4]] == [
        ("few", None, None, None),
        (None, "sites", "singletons", None),
        (None, "sites", "others", None),
        (None, None, None, True),
    ]
    assert (old.checks[0].parameters["most"], sum(old.checks[3].histogram["counts"])) == (0, 1500)
    assert [(x.state, x.after, x.rate) for x in old.checks[4].wrong] == [("3", "2", 1)]
    if old.versions["python"].split(".")[:2] != list(platform.python_version_tuple()[:2]):
        pytest.skip("another Python compiles the functions to other code")
    monkeypatch.setattr(runner, "run_chunk", pytest.fail)
    kept = shutil.copy(DATA / "checkpoint-of-suite-4.json", tmp_path)
    for source in ("suite-v4.toml", "report-v4.json"):
        new = simcheck.validate(DATA / source, checkpoint=kept, allow_code=True)
        assert [(x.id, x.verdict, x.given_rate) for x in new.checks] == [
            (x.id, x.verdict, x.given_rate) for x in old.checks
        ]
        assert [x.estimate for x in new.checks] == pytest.approx([x.estimate for x in old.checks])
