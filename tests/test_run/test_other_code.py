"""A checkpoint knows what drew its tallies, and keeps none whose definition has been corrected."""

import json
from pathlib import Path

import pytest

import simcheck
from simcheck.run import checkpoint, corrections, runner
from simcheck.run.advice import WOULD_SETTLE
from simcheck.support import versions

SUITE = 'seed = 1\n[[check]]\nquantity = "tree-recoverable"\nn = 3\ntheta = 2\nreplicates = 9'
VALIDATE = "validate suite.toml --checkpoint run.json"
DEMES = "time_units: generations\ndemes:\n- name: A\n  epochs:\n  - start_size: 100\n"
SAVED = Path("run.json")


def rewrite(change, version=2):
    """Change each job of the checkpoint, as if other code had written it."""
    document = json.loads(SAVED.read_text())
    for job in document["jobs"]:
        change(job)
    document |= {"schema_version": version, "sha256": checkpoint._digest(document["jobs"])}
    SAVED.write_text(json.dumps(document))


def to_version_1(job):
    del job["drawn_by"], job["corrections"]


def reports():
    return [path.read_text("utf-8") for path in Path("validation_reports").iterdir()]


@pytest.fixture
def chunks_run(monkeypatch):
    ran, run_chunk = [], runner.run_chunk
    monkeypatch.setattr(runner, "run_chunk", lambda *a: ran.append(a) or run_chunk(*a))
    return ran


def test_the_digest_follows_the_source_and_nothing_else(tmp_path):
    def digest(folder, texts):
        for name, text in texts.items():
            (path := tmp_path / folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text)
        return versions.source_digest(tmp_path / folder)

    source = {"simcheck/native/a.py": b"x = 1\n", "analytic/b.py": b"y = 1\n"}
    ours = digest("ours", source)
    assert digest("windows", source | {"analytic/b.py": b"y = 1\r\n"}) == ours
    assert digest("litter", source | {"simcheck/.#a.py": b"", "other/c.py": b""}) == ours
    for i, name in enumerate(source):
        assert digest(f"edited{i}", source | {name: b"z = 2\n"}) != ours
    assert versions.running_code()["source"] != versions.source_digest(tmp_path / "empty")


@pytest.mark.parametrize("difference", [{"source": "0123456789ab"}, {"msprime": "0.9"}])
def test_other_code_is_named_on_every_later_run(command, monkeypatch, caplog, difference):
    [(name, value)] = difference.items()
    Path("suite.toml").write_text(SUITE)
    monkeypatch.setattr("simcheck.validation.api.curves", lambda *arguments: [])
    other = versions.running_code() | difference
    with monkeypatch.context() as patch:
        patch.setattr(checkpoint, "running_code", lambda: other)
        first = command(VALIDATE)
        assert command(VALIDATE) == first
    assert all(note.startswith(WOULD_SETTLE) for note in caplog.messages)
    assert not any("other code" in text for text in reports())

    for _ in range(2):
        caplog.clear()
        assert command(VALIDATE) == first
        [note] = [each for each in caplog.messages if not each.startswith(WOULD_SETTLE)]
        assert f"other code ({name} {value})" in note
        assert [value in text for text in reports()] == [True] * 4
        assert simcheck.load_report("validation_reports/report.json").other_code == [other]


def test_a_report_from_a_version_1_checkpoint_says_that_its_code_is_unknown(command):
    Path("suite.toml").write_text(SUITE)
    command(VALIDATE)
    rewrite(to_version_1, version=1)
    command(VALIDATE)
    assert sum("did not record its code" in text for text in reports()) == 3
    assert simcheck.load_report("validation_reports/report.json").other_code == [
        {"source": "unrecorded"}
    ]


@pytest.mark.parametrize(
    ("point", "subject"),
    [
        ("event-share --n 4 --theta 5 --rho 1 --effect silent", "what an event does"),
        ("tree-recoverable --n 3 --theta 2 --demography one.yaml", "Demes"),
        ("tree-recoverable --n 3 --theta inf --engine native", "1e200"),
        ("tree-recoverable --n 3 --theta 1e201 --engine native", "1e200"),
        ("tree-recoverable --n 3 --theta 1e200 --engine native", None),
    ],
)
def test_corrected_points_start_again_once(command, caplog, chunks_run, point, subject):
    Path("one.yaml").write_text(DEMES)
    line = f"estimate {point} --replicates 20 --seed 1 --checkpoint run.json"
    first = command(line)
    assert first.status == 0
    rewrite(to_version_1, version=1)
    chunks_run.clear()
    assert [command(line), command(line)] == [first, first]
    if subject is None:
        assert not chunks_run
    else:
        [note] = caplog.messages
        assert subject in note
        assert "1 point starts again" in note
        assert len(chunks_run) == 1


def test_a_later_correction_restarts_only_its_own_points(command, monkeypatch, chunks_run):
    line = "estimate tree-recoverable --n 3,4 --theta 2 --replicates 9 --checkpoint run.json"
    first = command(line)
    added = corrections.Correction("four samples", lambda job: job.point.scenario.n == 4)
    with monkeypatch.context() as later:
        for module in (corrections, checkpoint):
            later.setattr(module, "CORRECTIONS", (*module.CORRECTIONS, added))
        chunks_run.clear()
        assert command(line) == first
    assert [job.point.scenario.n for [job], _ in chunks_run] == [4]
    command(line).assert_refused("newer release")
