"""The wheel, used from outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


def test_the_wheel_runs_on_its_own(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)
    assert "simcheck = " in next(site.glob("arg_simcheck-*/entry_points.txt")).read_text()
    code = f"""
import analytic, simcheck, simcheck.suite
assert all(module.__file__.startswith({str(site)!r}) for module in (analytic, simcheck))
first = simcheck.suite.load(None).document["check"][0]
simcheck.validate({{"check": [first | {{"replicates": 5}}]}}, out="out")
"""
    environment = os.environ | {"PYTHONPATH": str(site)}
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    assert "<svg" in (tmp_path / "out/report.html").read_text()
