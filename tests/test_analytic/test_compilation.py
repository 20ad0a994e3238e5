"""numba is loaded late, and its cache is used where there can be one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import analytic

SOLVE = "import analytic; print(analytic.__file__, analytic.galled(2, 1), sep='\\n')"


@pytest.fixture
def install(tmp_path):
    source = Path(analytic.__file__).parent
    shutil.copytree(source, tmp_path / "analytic", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


def run(install, code):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    return subprocess.run(
        [sys.executable, "-W", "error", "-c", code],
        cwd=install,
        env=inherited | {"HOME": str(install / "home")},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout.splitlines()


def test_importing_does_not_load_numba(install):
    assert run(install, "import analytic, sys; print('numba' in sys.modules)") == ["False"]


@pytest.mark.parametrize("writable_home", [True, False])
@pytest.mark.slow
def test_a_read_only_install_works(install, writable_home):
    # A file in a folder's place blocks writing for root too, which permissions do not.
    for package in list(install.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()
    if not writable_home:
        (install / "home").touch()

    module, value = run(install, SOLVE)
    assert Path(module).is_relative_to(install)
    assert float(value) == pytest.approx(43 / 62)
    assert any(install.glob("home/**/*.nbc")) == writable_home


@pytest.mark.slow
def test_the_cache_notices_an_edit_to_another_file(install):
    before = run(install, SOLVE)[1]
    cached = {path: path.stat().st_mtime_ns for path in install.rglob("*.nb?")}
    assert run(install, SOLVE)[1] == before
    assert {path: path.stat().st_mtime_ns for path in install.rglob("*.nb?")} == cached

    # At ρ = 1 this changes only what `_solve_parts`, in another file, has built in.
    wide = install / "analytic" / "_solver" / "wide.py"
    wide.write_bytes(wide.read_bytes().replace(b"x[0] + y[0], x[1]", b"x[0] + abs(y[0]), x[1]"))
    assert run(install, SOLVE)[1] != before
