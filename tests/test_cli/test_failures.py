"""A failure gets one line and the right exit status, and loses nothing."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import simcheck
from simcheck.report import page

SUITE = 'seed = 1\n[[check]]\nquantity = "tree-recoverable"\nn = 3\ntheta = 2\nreplicates = 400\n'
REPORTS = ["junit.xml", "report.html", "report.json", "report.md"]
NEEDS_A_FULL_DISK = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


@pytest.fixture(autouse=True)
def suites(tmp_path):
    (tmp_path / "right.toml").write_text(SUITE + "margin = 0.5")
    (tmp_path / "wrong.toml").write_text(SUITE + "expected = 0.9")


@pytest.fixture
def unread():
    """A pipe whose reader has left."""
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        yield pipe


def process(line, **streams):
    return subprocess.run([sys.executable, "-m", "simcheck", *line.split()], text=True, **streams)


def raising(error):
    def fail(*arguments, **keywords):
        raise error

    return fail


def written():
    return sorted(path.name for path in Path("validation_reports").iterdir())


@pytest.mark.parametrize(("line", "status"), [("--help", 0), ("presets --format x", 2)])
def test_a_process_whose_reader_has_left_keeps_its_status(unread, line, status):
    assert process(line, stdout=unread, stderr=unread).returncode == status


@pytest.mark.parametrize(("suite", "status"), [("right.toml", 0), ("wrong.toml", 1)])
def test_a_verdict_that_nobody_reads_keeps_its_status(command, monkeypatch, unread, suite, status):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", unread)
        patch.setattr(sys, "stderr", unread)
        assert command(f"validate {suite}").status == status
    assert written() == REPORTS


@pytest.mark.skipif(os.name != "posix", reason="closes descriptors between fork and exec")
@pytest.mark.parametrize(("line", "status"), [("presets", 0), ("presets --format x", 2)])
def test_closed_streams_keep_the_status(line, status):
    assert process(line, preexec_fn=lambda: os.closerange(0, 3)).returncode == status


@NEEDS_A_FULL_DISK
def test_a_process_with_a_full_disk_on_stdout():
    with Path("/dev/full").open("w") as full:
        ended = process("--help", stdout=full, stderr=subprocess.PIPE)
    assert ended.returncode == 2
    assert ended.stderr == "error: cannot write to stdout: No space left on device\n"


@NEEDS_A_FULL_DISK
def test_a_full_disk_on_stdout_loses_no_file(command, monkeypatch):
    line = "validate right.toml --baseline validation_reports/report.json --out again"
    command("validate right.toml")
    for arguments in (line, "exact tree-recoverable --n 3:5 --theta 2 --plot again/curve.svg"):
        with Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", full)
            outcome = command(arguments)
        assert outcome.status == 2
        assert outcome.err.splitlines()[-1].startswith("error: cannot write to stdout")
    assert {path.name for path in Path("again").iterdir()} == {*REPORTS, "diff.md", "curve.svg"}


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "out of memory"),
        (Exception("Out of memory. (TSK_ERR_NO_MEMORY)"), "out of memory"),
        (ImportError("libllvmlite.so: failed to map segment from shared object"), "out of memory"),
        (OSError(errno.EMFILE, "Too many open files"), "Too many open files"),
    ],
)
def test_a_shortage_is_work_that_cannot_finish(command, monkeypatch, error, cause):
    monkeypatch.setattr("simcheck.run.runner.run_chunk", raising(error))
    command("validate right.toml").assert_refused(cause)


@pytest.mark.parametrize("error", [EOFError("ours"), BrokenPipeError(errno.EPIPE, "ours")])
def test_a_fault_is_taken_for_neither_an_interruption_nor_a_verdict(command, monkeypatch, error):
    monkeypatch.setattr("simcheck.run.runner.run_chunk", raising(error))
    outcome = command("validate right.toml")
    assert outcome.status == 70
    assert type(error).__name__ in outcome.err


@pytest.mark.parametrize(
    "step", ["simcheck.validation.curves.solve", "simcheck.report.page.plot_curve"]
)
def test_a_failure_to_plot_leaves_the_verdict_and_every_report(command, monkeypatch, caplog, step):
    monkeypatch.setattr(step, raising(OverflowError("too steep\nto draw")))
    assert command("validate wrong.toml").status == 1
    assert caplog.messages == [
        f"{Path('validation_reports/report.html')} has no plots: OverflowError: too steep"
    ]
    assert written() == REPORTS
    report = simcheck.load_report("validation_reports/report.json")
    assert Path("validation_reports/report.html").read_text("utf-8") == page.to_html(report)


@pytest.mark.parametrize("blocked", ["report.json", "report.html"])
def test_the_checks_are_printed_when_a_report_cannot_be_written(command, blocked):
    Path("validation_reports", blocked).mkdir(parents=True)
    outcome = command("validate right.toml --format json")
    assert (outcome.status, len(outcome.err.splitlines())) == (2, 1)
    assert blocked in outcome.err
    assert outcome.rows[0]["verdict"] == "agree"
    if blocked != "report.json":
        assert json.loads(Path("validation_reports/report.json").read_text())["verdict"] == "agree"


@pytest.mark.parametrize("start", ["exact", "estimate --replicates 10"])
def test_a_picture_that_cannot_be_drawn_loses_no_row(command, monkeypatch, start):
    monkeypatch.setattr("simcheck.report.figures.new_plot", raising(MemoryError()))
    outcome = command(f"{start} tree-recoverable --n 3,4 --theta 2 --format json --plot p.png")
    assert (outcome.status, outcome.err) == (2, "error: cannot draw p.png: out of memory\n")
    assert [row["n"] for row in outcome.rows] == [3, 4]


@pytest.mark.parametrize("stop", [os.kill, os.killpg], ids=["the parent", "with its workers"])
def test_a_terminated_run_ends_quietly_and_keeps_its_work(tmp_path, stop):
    saved = tmp_path / "run.json"
    line = f"estimate galled --n 2 --rho 0 --replicates 1e6 --workers 2 --checkpoint {saved}"
    with subprocess.Popen(
        [sys.executable, "-m", "simcheck", *line.split()],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as running:
        first = None
        while running.poll() is None and (first is None or saved.read_text() == first):
            time.sleep(0.1)
            first = first or (saved.read_text() if saved.exists() else None)
        stop(running.pid, signal.SIGTERM)
        said = running.stderr.read()  # which ends only once every worker has
    assert running.returncode == 143
    assert [line for line in said.splitlines() if not line.startswith("note:")] == []
