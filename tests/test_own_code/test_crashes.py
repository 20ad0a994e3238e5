"""Crashes, hangs that no exception ends, and signals, each tried on a real process."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import simcheck

pytestmark = pytest.mark.skipif(os.name != "posix", reason="forks, and sends signals")
slow = pytest.mark.slow

MINE = """
import atexit, ctypes, os, pathlib, resource

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def segfault():
    ctypes.string_at(0)


def hold_the_interpreter():
    pathlib.Path("pid").write_text(str(os.getpid()))
    sum(range(10**18))


def wait_for_a_program():
    os.system("echo $$ > pid; exec sleep 1000")


def fail():
    {fault}


def sites(ts):
    return ts.num_sites


def always(ts):
    fail()


def rarely(ts):
    if 31 < ts.num_sites < 40 and not os.path.exists("mended"):
        fail()
    return ts.num_sites


def simulator(n, seed):
    fail()


def formula(n):
    fail()


def chatty(ts):
    os.system("echo junk")
    ctypes.CDLL(None).printf(b"buffered\\n")
    atexit.register(print, "late")
    return ts.num_sites
"""
# The command, with little patience, with saves at every chunk, and with workers for a short run.
START = """
import math, sys, types
from simcheck.cli import main
from simcheck.run import checkpoint, runner, workers
from simcheck.support import watcher

watcher.GRACE = 5
runner._WORTH_KEEPING = 0
checkpoint.time = types.SimpleNamespace(monotonic=lambda: math.inf)
if "--workers=2" in sys.argv:
    runner.local_pool = lambda count, *more: workers.local_pool(2, *more)
main()
"""
HOW = {"n": 4, "theta": 5, "seed": 7, "replicates": 400}
POINT = "--n 4 --theta 5 --seed 7 --replicates 400"


@pytest.fixture(autouse=True)
def _folder(command, monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def start(line, *more, fault="pass", script=START):
    Path("mine.py").write_text(MINE.format(fault=fault))
    return subprocess.Popen(
        [sys.executable, "-c", script, *line.split(), *more],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def error_of(line, fault):
    """Give the one line of a run that fails, above which are only the user's own frames."""
    with start(line, fault=fault) as run:
        out, err = run.communicate()  # which ends only once every process has
    *above, last = [x for x in err.splitlines() if not x.startswith("note:")]
    assert (run.returncode, out) == (2, ""), err
    assert all(x.startswith(("It was stopped here", "  File")) for x in above), err
    assert not above or "mine.py" in above[1]
    assert not list(Path().glob("simcheck-calls-*"))
    return last


def started_process():
    while not (Path("pid").exists() and Path("pid").read_text()):
        time.sleep(0.01)
    return psutil.Process(int(Path("pid").read_text()))


def wait_for_the_end_of(process):
    """pytest's timeout ends this if the process never stops."""
    try:
        while process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.01)
    except psutil.NoSuchProcess:
        pass


def test_a_simulator_that_aborts_in_its_trial():
    line = error_of(f"estimate mine.py:sites {POINT} --simulator=mine.py:simulator", "os.abort()")
    assert re.match(r"error: simulator simulator\(n=4, seed=\d+\) crashed: .* signal 6 ", line)
    assert "at n=4 theta=5 rho=0 (in a trial" in line


@pytest.mark.parametrize(
    ("workers", "fault", "cause"),
    [
        (1, "hold_the_interpreter()", "gave nothing for 1 s"),
        (2, "segfault()", "crashed: its process was killed by signal 11"),
        pytest.param(1, "segfault()", "killed by signal 11", marks=slow),
        pytest.param(1, "os._exit(0)", "ended with exit status 0", marks=slow),
        pytest.param(1, "wait_for_a_program()", "gave nothing for 1 s", marks=slow),
        pytest.param(2, "os._exit(0)", "ended with exit status 0", marks=slow),
        pytest.param(2, "os.kill(os.getpid(), 9)", "perhaps for lack of memory", marks=slow),
        pytest.param(2, "hold_the_interpreter()", "gave nothing for 1 s", marks=slow),
        pytest.param(2, "wait_for_a_program()", "gave nothing for 1 s", marks=slow),
    ],
)
def test_a_statistic_that_dies_in_the_run(workers, fault, cause):
    limit = "--timeout 1" if "gave nothing" in cause else ""
    line = error_of(f"estimate mine.py:rarely {POINT} {limit} --workers={workers}", fault)
    assert line.startswith("error: statistic rarely ")
    assert cause in line
    number = int(re.search(r"at n=4 theta=5 rho=0, in replicate (\d+) with seed 7", line)[1])
    sites = []
    [whole] = simcheck.estimate(lambda ts: sites.append(ts.num_sites) or ts.num_sites, **HOW)
    assert sites[-400:][number] > 31
    if workers == 1:  # a worker may die before any chunk has come back
        kept = Path(line.split("go on with --checkpoint ")[1])
        assert json.loads(kept.read_text())["jobs"][0]["chunks_done"] == number // 64 > 0
        Path("mended").touch()
        [resumed] = simcheck.estimate("mine.py:rarely", checkpoint=kept, **HOW)
        assert resumed.estimate == whole.estimate


@slow
@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"estimate mine.py:always {POINT}", "statistic always crashed.*at n=4 theta=5 rho=0"),
        ("validate suite.toml --allow-code", "formula formula crashed.*at n=4"),
        (f"estimate loads.py:f {POINT}", "loading loads.py crashed"),
    ],
)
def test_a_crash_before_the_run(line, words):
    Path("loads.py").write_text("import os\nos._exit(1)")
    check = 'quantity = "mine.py:sites"\nexpected = "mine.py:formula"\nn = 4'
    Path("suite.toml").write_text(f"[[check]]\n{check}")
    assert re.search(words, error_of(line, "segfault()"))


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=slow)])
def test_whatever_a_function_prints_goes_to_stderr(workers):
    line = f"estimate mine.py:chatty --n 4 --replicates 8 --format json --workers={workers}"
    with start(line) as run:
        out, err = run.communicate()
    assert json.loads(out)[0]["replicates"] == 8
    assert 8 + 2 <= err.count("junk") <= 8 + 13  # the trial repeats a call that is quick
    assert {"buffered", "late"} <= set(err.split())


FROM_PYTHON = """
import sys, simcheck
simcheck.estimate("hudson-kaplan", n=4, theta=1, rho=0, command=sys.argv[-1])
"""


@pytest.mark.parametrize(
    ("script", "status"),
    [(START, 129), pytest.param(FROM_PYTHON, -1, marks=slow)],
    ids=["command", "python"],
)
def test_a_hangup_ends_the_program(script, status):
    command = "sh -c 'echo $$ > pid; exec sleep 1000' {n} {theta} {seed}"
    line = "estimate hudson-kaplan --n 4 --theta 1 --rho 0 --command"
    with start(line, command, script=script) as run:
        program = started_process()
        run.send_signal(signal.SIGHUP)
        assert run.wait() == status
    wait_for_the_end_of(program)


@slow
@pytest.mark.parametrize(
    ("send", "name", "status"),
    [(os.killpg, "SIGINT", 130), (os.kill, "SIGTERM", 143), (os.kill, "SIGKILL", -9)],
)
def test_a_signal_ends_a_function_that_is_stuck(send, name, status):
    if name == "SIGKILL" and sys.platform != "linux":
        pytest.skip("only Linux kills a child with its parent")
    with start(f"estimate mine.py:always {POINT}", fault="hold_the_interpreter()") as run:
        stuck = started_process()
        send(run.pid, getattr(signal, name))
        assert (run.communicate(), run.returncode) == (("", ""), status)
    wait_for_the_end_of(stuck)


@slow
@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_a_supervised_run_that_is_terminated_keeps_its_work(send):
    line = "estimate mine.py:sites --n 4 --replicates 1e6 --workers=2 --checkpoint c.json"
    saved = Path("c.json")
    with start(line) as run:
        while not (saved.exists() and json.loads(saved.read_text())["jobs"][0]["chunks_done"]):
            time.sleep(0.05)
        send(run.pid, signal.SIGTERM)
        _, err = run.communicate()
    assert run.returncode == 143
    assert [x for x in err.splitlines() if not x.startswith("note:")] == []


def test_a_stuck_call_is_named_even_if_it_ends_as_it_is_killed(monkeypatch):
    from simcheck.support import calls, watcher

    records = [calls.Record(deadline=1e-9, seconds=1, who="statistic slow")]
    monkeypatch.setattr(watcher.Watcher, "record", lambda self, pid: records[-1])
    monkeypatch.setattr(
        watcher, "kill_with_descendants", lambda pid: records.append(calls.Record())
    )
    monkeypatch.setattr(calls, "SHOW_STACK", None)
    watching = watcher.Watcher()
    for _ in range(watcher.GRACE):
        watching.end_if_stuck(1)
    assert str(watching.after_death(1, -9)).startswith("statistic slow gave nothing for 1 s")
    watching.close()
