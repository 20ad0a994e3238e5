import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from simcheck.run import runner

LINE = "estimate tree-recoverable --n 9,10 --theta 20 --engine native --format json "
SHORT = LINE + "--replicates 1000 --checkpoint run.json "


def chunks_done(path):
    return sum(job["chunks_done"] for job in json.loads(path.read_text())["jobs"])


def test_a_killed_run_goes_on_to_the_same_result(command, monkeypatch):
    line = LINE + "--method conditional --replicates 5e6 --workers 1 "
    saved = Path("run.json")
    code = "from simcheck.run import checkpoint as c; c._SECONDS_BETWEEN_SAVES = 0\n"
    code += "from simcheck.cli import main; main()"
    process = subprocess.Popen([sys.executable, "-c", code, *line.split(), "--checkpoint", saved])
    while process.poll() is None and not (saved.exists() and chunks_done(saved)):
        time.sleep(0.01)
    process.kill()
    process.wait()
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


def test_a_stored_checkpoint_of_version_1_goes_on(command):
    shutil.copy(Path(__file__).parents[1] / "data/checkpoint-v1.json", "run.json")
    line = LINE + "--method conditional --replicates 300000 --checkpoint run.json"
    assert chunks_done(Path("run.json")) == 1
    exact = command("exact tree-recoverable --n 9,10 --theta 20 --format json").rows
    for row, truth in zip(command(line).rows, exact, strict=True):
        assert row["replicates"] == 300_000
        assert abs(row["estimate"] - truth["probability"]) < 4 * row["se"]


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
        (lambda text: text.replace('"schema_version": 1', '"schema_version": 9'), "newer release"),
    ],
)
def test_a_damaged_checkpoint_is_kept(command, damage, cause):
    command(SHORT)
    path = Path("run.json")
    path.write_text(damaged := damage(path.read_text()))
    command(SHORT).assert_refused("run.json", cause)
    assert path.read_text() == damaged
