"""When a user's code fails, one message names the cause and how to repeat it."""

import contextlib
import re
import shlex
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

import simcheck
from simcheck.run import runner
from tests import simulators

POINT = {"n": 4, "theta": 5, "seed": 7, "replicates": 200}
# A stand-in for ms, into which a test writes a fault.
PROGRAM = """
import os, random, subprocess, sys, time
n, replicates, seed = map(int, sys.argv[1:4])
random.seed(seed)
{before}
text = "ms\\n"
for _ in range(replicates):
    text += "\\n//\\nsegsites: 6\\npositions: "
    text += " ".join(f"{{x:.6f}}" for x in sorted(random.random() for _ in range(6))) + "\\n"
    text += "111111\\n" + "000000\\n" * (n - 1)
{after}
print(text, end="")
"""


def failure(quantity, **how):
    with pytest.raises(simcheck.InputError) as caught:
        simcheck.estimate(quantity, **POINT | how)
    assert "\n" not in str(caught.value)
    return caught.value


def program(before="", after=""):
    Path("ms.py").write_text(PROGRAM.format(before=before, after=after))
    return f"{shlex.quote(sys.executable)} -S ms.py {{n}} {{replicates}} {{seed}} {{theta}}"


def rarely(value):
    return lambda ts: value if ts.num_sites > 20 else 1.0


@pytest.mark.parametrize(
    ("statistic", "words"),
    [
        (lambda ts: 1 // (ts.num_sites <= 20), "raised ZeroDivisionError"),
        (lambda ts: ts.num_sites <= 20 or sys.exit(3), "raised SystemExit"),
        (rarely(np.nan), "gave NaN"),
        (rarely(np.inf), "gave inf"),
        (rarely(np.ma.masked), "gave NaN"),
        (rarely(None), "must give a bool, a number"),
        (rarely("7"), "must give a bool, a number"),
        (rarely(np.eye(2)), "shape (2, 2)"),
        (rarely([1, 2]), "changed its shape: it gave 2 values, but at first one value"),
        (lambda ts: ts.num_sites <= 20 or 0.5, "changed its type"),
    ],
)
def test_a_statistic_that_fails_now_and_then(statistic, words):
    message = str(failure(statistic))
    assert words in message
    assert re.search(r"at n=4 theta=5 rho=0, in replicate \d+ with seed 7", message)
    assert str(failure(statistic)) == message


def test_the_traceback_is_the_user_s_own_also_from_a_worker(command):
    Path("mine.py").write_text("def f(ts):\n    return 1 // (ts.num_sites <= 30)\n")
    for workers in (1, 2):
        outcome = command("estimate mine.py:f --n 4 --theta 5 --seed 7 --workers", workers)
        assert (outcome.status, outcome.out) == (2, "")
        assert re.findall(r'File ".*?(\w+\.py)", line (\d+)', outcome.err) == [("mine.py", "2")]
        assert outcome.err.splitlines()[-1].startswith("error: statistic f raised ZeroDivision")


def spin(ts):
    while True:
        pass


def tries_again(ts):
    while True:
        with contextlib.suppress(BaseException):
            time.sleep(1000)


def gives_up(ts):
    try:
        time.sleep(1000)
    except BaseException:
        return 0


@pytest.mark.parametrize("hang", [spin, tries_again, gives_up, lambda ts: time.sleep(1000)])
def test_a_statistic_that_hangs(hang):
    error = failure(hang, timeout=0.2)
    assert "gave nothing for 0.2 s" in str(error)
    assert "test_failures.py" in error.__notes__[0]


def test_finished_work_is_kept(command, monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "_WORTH_KEEPING", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def needs_room(ts):
        with Path("log").open("a") as log:
            log.write(".")
            if log.tell() > 150:
                raise OSError("the disk is full")
        return ts.num_sites

    checkpoint = str(failure(needs_room)).split("go on with --checkpoint ")[1]
    Path("log").unlink()
    [resumed] = simcheck.estimate(needs_room, checkpoint=checkpoint, **POINT)
    assert len(Path("log").read_text()) < 100
    assert resumed.estimate == simcheck.estimate(lambda ts: ts.num_sites, **POINT)[0].estimate


@pytest.mark.parametrize(
    ("simulator", "words"),
    [
        (lambda n, theta, seed: 1 / 0, "raised ZeroDivisionError"),
        (lambda n, theta, seed: None, "gave NoneType, not a tskit.TreeSequence"),
        (lambda n, theta, seed: simulators.one(2 * n, theta, 0, seed), "use a ploidy of 1"),
        (lambda n, theta, seed: simulators.one(n, theta, 0, 1), "ignores its seed"),
        (lambda n, theta, seed: simulators.one(n, theta, 0, None), "ignores its seed"),
        (lambda n, theta, seed: simulators.one(n, 50, 0, seed % 30), "ignores some of its seed"),
        (lambda n, theta, seed, replicates: simulators.many(n, theta, 0, seed, 1), "not 1"),
        (lambda n, theta, seed: time.sleep(1000), "gave nothing for 1 s"),
    ],
)
def test_a_function_that_fails(simulator, words):
    message = str(failure("hudson-kaplan", rho=0, simulator=simulator, timeout=1))
    assert words in message
    assert re.search(r"\(n=4, theta=5(\.0)?, seed=\d+", message)


def test_the_stand_in_works_with_no_fault(command):
    [row] = simcheck.estimate(lambda positions: len(positions), command=program(), **POINT)
    assert row.estimate == 6


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("sys.exit('no such option')", "", "ended with exit status 1"),
        ("", "print(text); sys.exit(3)", "ended with exit status 3"),
        ("os.kill(os.getpid(), 9)", "", "killed by signal 9"),
        ("replicates -= 1", "", "printed 3 of 4 replicates"),
        ("replicates += 1", "", "printed more than the 4"),
        ("", "text = text[:-4]", "cut short"),
        ("", "text = text[:-7]", "cut short"),
        ("", "text = text[:text.rindex('segsites')]", "cut short"),
        ("", "text = 'usage: ms'", "printed 0 of 4"),
        ("n += 1", "", "gave 5 samples where n is 4"),
        ("random.seed(1)", "", "ignores its seed"),
        ("random.seed()", "", "ignores its seed"),
    ],
)
def test_a_command_that_fails(command, before, after, words):
    error = failure("hudson-kaplan", rho=0, command=program(before, after))
    assert words in str(error)
    assert re.search(r"ms.py 4 4 \d+ 5`", str(error))
    assert ("no such option" in before) == ("no such option" in str(vars(error).get("__notes__")))


def test_a_missing_program(command):
    line = "estimate hudson-kaplan --n 4 --theta 1 --rho 0 --command"
    command(line, "./absent {n} {theta} {seed}").assert_refused("there is no program './absent'")


def test_a_command_that_hangs_leaves_no_process(command):
    child = "subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(1000)'])"
    before = (
        f"print(os.getpid(), {child}.pid, file=open('pids', 'w'), flush=True); time.sleep(1000)"
    )
    error = failure("hudson-kaplan", rho=0, command=program(before), timeout=2)
    assert "gave nothing for 2 s" in str(error)
    for pid in Path("pids").read_text().split():
        while _is_running(int(pid)):  # pytest's timeout ends this if it never stops
            time.sleep(0.01)


def _is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_statistic_with_a_heavy_tail_is_inconclusive():
    """For two genomes E[exp(cT)] = 1 / (1 - c), most of which a run never sees."""
    check = {"quantity": lambda ts: np.exp(0.95 * ts.max_root_time), "expected": 20, "n": 2}
    report = simcheck.validate({"check": [check], "seed": 1, "replicates": 500})
    assert (report.verdict, report.checks[0].ci_method) == ("inconclusive", "rough")
