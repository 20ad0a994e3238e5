"""The wheel, used from outside the checkout; what it declares; and the workflow."""

import ast
import importlib.metadata
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_wheel_runs_on_its_own(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)
    assert "simcheck = " in next(site.glob("arg_simcheck-*/entry_points.txt")).read_text()
    code = f"""
import analytic, simcheck, simcheck.validation.suite
assert all(module.__file__.startswith({str(site)!r}) for module in (analytic, simcheck))
first = simcheck.validation.suite.load(None).document["check"][0]
simcheck.validate({{"check": [first | {{"replicates": 5}}]}}, out="out")
assert simcheck.validation.suite.load("models").blocks[-1].name
"""
    environment = os.environ | {"PYTHONPATH": str(site)}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    assert "<svg" in (tmp_path / "out/report.html").read_text()


def imported_packages(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                yield node.module.split(".")[0]


def test_every_import_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = set()
    for text in project["dependencies"] + project["optional-dependencies"]["dask"]:
        declared |= set(re.findall(r"[a-z][\w.-]*", text))  # an extra, such as distributed, too
    own = ["analytic", "simcheck", "_simcheck_jit"]
    imported = {name for package in own for name in imported_packages(ROOT / package)}
    providers = importlib.metadata.packages_distributions()
    undeclared = [
        name
        for name in imported - {*own, *sys.stdlib_module_names}
        if not declared & {provider.lower() for provider in providers.get(name, [name])}
    ]
    assert "msprime" in imported
    assert undeclared == []


def test_the_job_summary_stays_under_a_mebibyte(tmp_path):
    def summary():
        script = ["bash", ROOT / ".github/summary.sh", tmp_path]
        return subprocess.run(script, capture_output=True, check=True).stdout

    assert summary() == b""
    (tmp_path / "report.md").write_text("# Small\n")
    assert summary().strip() == b"# Small"
    for name in ("diff.md", "report.md"):
        (tmp_path / name).write_bytes("| θθθθ |\n".encode() * 200_000)
    assert 2**19 < len(summary()) < 2**20
    assert summary().decode().count("Cut short") == 2
