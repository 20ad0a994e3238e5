"""The suite `models` against other people's simulators, and against five planted faults."""

import functools
import shutil
import sys
import time
from pathlib import Path

import loky

import simcheck
from tests import simulators


def _simulators():
    """Each with the words that must be its only diagnosis, or None if it is right."""
    yield "msprime", {"simulator": simulators.any_model}, None
    yield "mspms", {"command": f"{Path(sys.executable).parent}/{simulators.MSPMS_MODELS}"}, None
    if shutil.which("scrm"):
        yield "scrm", {"command": simulators.SCRM_MODELS}, None
    for fault, words in simulators.WRONG_MODELS.items():
        yield fault, {"simulator": functools.partial(simulators.wrong_model, fault)}, words


def run(table, line):
    sound = []
    table("The suite models", "simulator", "verdict", "left out", "seconds", "it says", "as due")
    for name, how, words in _simulators():
        started = time.monotonic()
        report = simcheck.validate("models", workers=loky.cpu_count(), **how)
        said = [note for note in report.notes if note.startswith("what looks wrong")]
        if words:
            sound.append(report.verdict == "disagree" and len(said) == 1 and words in said[0])
        else:
            sound.append(report.verdict == "agree")
        seconds = f"{time.monotonic() - started:.0f}"
        line(name, report.verdict, len(report.left_out), seconds, " ".join(said), sound[-1])
    return all(sound)
