"""A checkpoint starts again after any edit that could change its numbers, and not after others."""

import importlib
import json
import os
import platform
import shutil
import sys
from pathlib import Path

import pytest

import simcheck
from simcheck.run import runner, workers
from simcheck.support import functions

CASES = Path(__file__).parents[1] / "data/cases/code"
HOW = {"n": 5, "theta": 5, "seed": 1, "replicates": 40, "checkpoint": "c.json"}
MEAN = 9.2
MORE = """
import importlib
import os

import helper


def computed(ts):
    return importlib.import_module("const" + "ants").SCALE * ts.num_sites


def late(ts):
    if ts.num_sites != 13:  # as in the trial
        return ts.num_sites
    from package.inside import SCALE

    return SCALE * ts.num_sites


def only_in_workers(ts):
    if os.getpid() == int(os.environ["CALLER"]):
        return 0
    from constants import SCALE

    return SCALE * ts.num_sites


def set_up():
    helper.SCALE = 1


def patched(ts):
    from helper import scaled

    return scaled(ts.num_sites)


def marked(ts):
    return marked.scale * ts.num_sites


marked.scale = 1
"""


@pytest.fixture(autouse=True)
def _files(command, monkeypatch):
    shutil.copytree(CASES, ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    Path("more.py").write_text(MORE)
    Path("package").mkdir()
    Path("package/inside.py").write_text("from .deeper import SCALE\n")
    Path("package/deeper.py").write_text("SCALE = 1\n")
    monkeypatch.setattr(sys, "path", [str(Path.cwd()), *sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    forget()


def forget():
    """Unload the user's code, as if this were a new process."""
    for name in list(sys.modules):
        if name.partition(".")[0] in ("constants", "helper", "package", "stale", "unrelated"):
            del sys.modules[name]
    functions._from_file.cache_clear()
    functions._module.cache_clear()
    importlib.invalidate_caches()


def mean(name, **how):
    forget()
    return simcheck.estimate(name, **HOW | how)[0].estimate


def edit(file, old, new):
    assert old in Path(file).read_text()
    Path(file).write_text(Path(file).read_text().replace(old, new))


@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("stale.py:nested", "constants.py", "1", "10"),
        ("stale:nested", "constants.py", "1", "10"),
        ("stale.py:inner", "constants.py", "1", "10"),
        ("stale.py:slotted", "stale.py", "Settings(1)", "Settings(10)"),
        ("more.py:computed", "constants.py", "1", "10"),
        ("more.py:marked", "more.py", "marked.scale = 1", "marked.scale = 10"),
        ("more.py:patched", "more.py", "SCALE = 1\n", "SCALE = 10\n\nset_up()\n"),
    ],
)
def test_an_edit_starts_the_point_again(name, file, old, new):
    assert mean(name) == pytest.approx(MEAN)
    edit(file, old, new)
    assert mean(name) == pytest.approx(10 * MEAN)


def test_a_module_that_only_a_later_replicate_loads(monkeypatch, caplog):
    first = mean("more.py:late")
    with monkeypatch.context() as patch:
        patch.setattr(runner, "run_chunk", pytest.fail)
        assert mean("more.py:late") == first
        assert "package" not in sys.modules
    edit("package/deeper.py", "1", "10")
    assert mean("more.py:late") > first
    assert "a change to your module package.deeper: 1 point starts again" in caplog.text


@pytest.mark.slow
def test_a_module_that_only_workers_load(monkeypatch):
    monkeypatch.setattr(runner, "local_pool", lambda _, *more: workers.local_pool(2, *more))
    monkeypatch.setenv("CALLER", str(os.getpid()))
    assert mean("more.py:only_in_workers") == pytest.approx(MEAN)
    edit("constants.py", "1", "10")
    assert mean("more.py:only_in_workers") == pytest.approx(10 * MEAN)


def test_values_that_were_set_in_python():
    stale = importlib.import_module("stale")
    for function, owner, name in (
        (stale.nested, stale.helper, "SCALE"),
        (stale.slotted, stale.SETTINGS, "scale"),
    ):
        how = HOW | {"checkpoint": f"{name}-of-{function.__name__}.json"}
        assert simcheck.estimate(function, **how)[0].estimate == pytest.approx(MEAN)
        setattr(owner, name, 10)
        assert simcheck.estimate(function, **how)[0].estimate == pytest.approx(10 * MEAN)


def test_edits_that_cannot_matter_lose_nothing(monkeypatch):
    Path("unrelated.py").write_text("COLOUR = 'red'\n")
    importlib.import_module("unrelated")
    simcheck.estimate("stale.py:nested", **HOW)
    edit("unrelated.py", "red", "blue")
    edit("constants.py", "SCALE", "# a remark\nSCALE")
    edit("stale.py", "SETTINGS.scale *", "SETTINGS.scale /")
    edit("stale.py", "def inner", "if __name__ == '__main__':\n    print(1)\n\n\ndef inner")
    monkeypatch.setattr(runner, "run_chunk", pytest.fail)
    assert mean("stale.py:nested") == pytest.approx(MEAN)


def test_a_checkpoint_of_version_3_resumes_and_notices_edits_from_then_on(monkeypatch, caplog):
    stored = Path("inner-checkpoint-v3.json")
    python = json.loads(stored.read_text())["jobs"][0]["drawn_by"][0]["python"]
    if python.split(".")[:2] != list(platform.python_version_tuple()[:2]):
        pytest.skip("another Python compiles the function to other code")
    with monkeypatch.context() as patch:
        patch.setattr(runner, "run_chunk", pytest.fail)
        assert mean("stale.py:inner", checkpoint=stored) == pytest.approx(11.6)  # as it was drawn
    assert "missed some edits to your code" in caplog.text
    edit("constants.py", "1", "10")
    assert mean("stale.py:inner", checkpoint=stored) == pytest.approx(10 * MEAN)
