import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import simcheck
from simcheck.run import checkpoint, runner

LINE = "estimate tree-recoverable --n 9,10 --theta 20 --engine native --format json "
SHORT = LINE + "--replicates 1000 --checkpoint run.json "
STALLS = """
import math, time, types
from simcheck.cli import main
from simcheck.run import checkpoint
from simcheck.run import runner

run_chunk = runner.run_chunk
runner.run_chunk = lambda job, i, *more: time.sleep(600) if i == 5 else run_chunk(job, i, *more)
checkpoint.time = types.SimpleNamespace(monotonic=lambda: math.inf)  # always time to save
main()
"""


def chunks_done(path):
    return sum(job["chunks_done"] for job in json.loads(path.read_text())["jobs"])


def test_a_run_holds_its_checkpoint_until_killed_and_goes_on_to_the_same_result(
    command, monkeypatch
):
    line = LINE + "--method conditional --replicates 1e6 --workers 1 "
    saved = Path("run.json")
    process = subprocess.Popen([sys.executable, "-c", STALLS, *line.split(), "--checkpoint", saved])
    while process.poll() is None and not (saved.exists() and chunks_done(saved)):
        time.sleep(0.01)
    try:
        second = command(f"{line} --checkpoint {saved}")
    finally:
        process.kill()
        process.wait()
    second.assert_refused("run.json", "in use by another run")
    before = chunks_done(saved)

    ran = []
    run_chunk = runner.run_chunk
    monkeypatch.setattr(runner, "run_chunk", lambda *a: ran.append(a) or run_chunk(*a))
    resumed = command(f"{line} --checkpoint {saved}").rows  # the drawn seed is in the file
    assert before > 0
    assert len(ran) == chunks_done(saved) - before > 0
    assert resumed == command(f"{line} --seed {resumed[0]['seed']}").rows


def test_a_finished_run_is_not_run_again(command, monkeypatch):
    first = command(SHORT + "--precision 0.5")
    monkeypatch.setattr(runner, "run_chunk", None)
    assert command(SHORT + "--precision 0.5") == first


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_checkpoint_goes_on(command, caplog, version):
    shutil.copy(Path(__file__).parents[1] / f"data/checkpoint-v{version}.json", "run.json")
    line = LINE + "--method conditional --replicates 300000 --checkpoint run.json"
    assert chunks_done(Path("run.json")) == 1
    exact = command("exact tree-recoverable --n 9,10 --theta 20 --format json").rows
    for row, truth in zip(command(line).rows, exact, strict=True):
        assert row["replicates"] == 300_000
        assert abs(row["estimate"] - truth["probability"]) < 4 * row["se"]
    [note] = caplog.messages
    assert "drawn by other code" in note
    stored = json.loads(Path("run.json").read_text())
    assert stored["schema_version"] == 2
    assert [len(job["drawn_by"]) for job in stored["jobs"]] == [2, 1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("--seed 2", ["its seed is 1, not 2"]),
        ("--replicates 2000", ["its replicates is 1000, not 2000"]),
        ("--missing 1", ["missing=1"]),
        ("--method particle", ["method=particle"]),
        ("--n 11", ["2 points, not 3"]),
    ],
)
def test_a_checkpoint_of_another_run_is_kept(command, change, words):
    command(SHORT + "--seed 1")
    before = Path("run.json").read_bytes()
    command(SHORT + change).assert_refused("run.json", "another run", *words)
    assert Path("run.json").read_bytes() == before


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:100], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[1]", "not a checkpoint"),
        (lambda text: text.replace('"chunks_done": 1', '"chunks_done": 0'), "checksum"),
        (lambda text: text.replace('"source": "', '"source": "0'), "checksum"),
        (lambda text: text.replace('"schema_version": 2', '"schema_version": 1'), "damaged"),
        (lambda text: text.replace('"schema_version": 2', '"schema_version": 9'), "newer release"),
    ],
)
def test_a_damaged_checkpoint_is_kept(command, damage, cause):
    command(SHORT)
    path = Path("run.json")
    path.write_text(damaged := damage(path.read_text()))
    command(SHORT).assert_refused("run.json", cause)
    assert path.read_text() == damaged


def test_a_link_to_a_checkpoint_in_use_is_refused(command):
    command(SHORT)
    Path("link.json").symlink_to("run.json")
    with checkpoint.Checkpoint("link.json")._locked():
        command(SHORT).assert_refused("in use by another run")
    assert command(SHORT).status == 0


def test_a_failure_keeps_every_finished_chunk(command, monkeypatch):
    def fail_at_the_third(job, index, *more):
        if index == 2:
            raise MemoryError
        return run_chunk(job, index, *more)

    run_chunk = runner.run_chunk
    monkeypatch.setattr(runner, "run_chunk", fail_at_the_third)
    command(LINE + "--replicates 1e6 --checkpoint run.json").assert_refused("out of memory")
    assert chunks_done(Path("run.json")) == 2


def small_suite(*checks):
    tables = [{"quantity": "galled", "n": 4, "rho": 0.5, "replicates": 20} | x for x in checks]
    return {"seed": 1, "check": tables}


def built_in(monkeypatch, *checks, **how):
    """Run `quick`, as a release would in which it had these checks."""
    monkeypatch.setattr("simcheck.validation.suite._read", lambda path: small_suite(*checks))
    return simcheck.validate("quick", **how).checks


@pytest.mark.parametrize("added", [{"quantity": "mean-events"}, {"n": 3}, {"replicates": 30}, {}])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_built_in_suite_resumes_after_it_gains_a_check(tmp_path, monkeypatch, added, place):
    checks, path = [{}, {"n": 5}], tmp_path / "run.json"
    built_in(monkeypatch, *checks, checkpoint=path)
    checks.insert(place, added)
    fresh, before = built_in(monkeypatch, *checks), chunks_done(path)
    ran, run_chunk = [], runner.run_chunk
    monkeypatch.setattr(runner, "run_chunk", lambda *a: ran.append(a) or run_chunk(*a))
    assert built_in(monkeypatch, *checks, checkpoint=path) == fresh
    assert 0 < len(ran) == chunks_done(path) - before


def test_more_rows_do_not_let_in_a_checkpoint_of_another_run(tmp_path, monkeypatch):
    path = tmp_path / "run.json"
    built_in(monkeypatch, {}, {"n": 5}, checkpoint=path)
    before, grown = path.read_bytes(), [{}, {"n": 5}, {"n": 6}]
    for checks, how in [
        ([{}], {}),
        ([{}, {"n": 6}, {"n": 7}], {}),
        (grown, {"seed": 2}),
        (grown, {"effort": 2}),
        (grown, {"engine": "native"}),
    ]:
        with pytest.raises(simcheck.InputError, match="is of another run"):
            built_in(monkeypatch, *checks, checkpoint=path, **how)
    with pytest.raises(simcheck.InputError, match="2 points, not 3"):
        simcheck.validate(small_suite(*grown), checkpoint=path)  # a user's own suite
    assert path.read_bytes() == before


@pytest.mark.parametrize("change", [{"n": [4, 5]}, {"genotype_error": 0.01}])
def test_a_checkpoint_of_a_smaller_survey_is_refused(tmp_path, change):
    kept = shutil.copy(Path(__file__).parents[1] / "data/survey-checkpoint.json", tmp_path)
    given = {"n": 4, "theta": 5, "rho": 2, "replicates": 40} | change
    with pytest.raises(simcheck.InputError, match="is of another run"):
        simcheck.survey(checkpoint=kept, **given)
