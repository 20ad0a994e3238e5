"""What we rely on in numba beyond its documented interface, in both packages."""

import errno
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.caching import IndexDataCacheFile

from analytic import _jit
from simcheck.support import bits, jit

NRT_IS_GONE = (
    "numba's private option `_nrt` is gone or no longer works. Both packages use it to compile "
    "without reference counts: find its successor, or drop it and run `make bench`"
)


@pytest.mark.parametrize("options", [jit._OPTIONS, _jit._OPTIONS], ids=["simcheck", "analytic"])
def test_kernels_are_compiled_without_numbas_runtime(options):
    def first(values):
        return values[0]

    def allocate(size):
        return np.ones(size)[0]

    try:
        assert numba.njit(first, **options)(np.ones(1)) == 1
    except Exception as error:
        pytest.fail(f"{NRT_IS_GONE} ({error})")
    assert numba.njit(allocate)(1) == 1
    try:
        numba.njit(allocate, **options)(1)
    except numba.NumbaError:
        return
    pytest.fail(f"{NRT_IS_GONE} (a kernel could allocate)")


@pytest.fixture(params=["simcheck.support.jit import entry", "analytic._jit import compiled"])
def fresh(request, tmp_path, monkeypatch):
    """A function that gives a kernel as a new process would find it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    source = tmp_path / "doubling.py"
    source.write_text(f"from {request.param} as cached\n@cached\ndef double(x): return 2 * x\n")

    def load():
        spec = importlib.util.spec_from_file_location("doubling", source)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "doubling", module)
        spec.loader.exec_module(module)
        return module.double

    return load


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("share_left", [0, 0.5])
def test_a_truncated_cache_is_compiled_afresh_and_mended(fresh, tmp_path, suffix, share_left):
    fresh()(1)
    [path] = tmp_path.rglob(f"*.{suffix}")
    os.truncate(path, int(share_left * path.stat().st_size))
    for hits in (0, 1):
        double = fresh()
        assert double(21) == 42
        assert len(double.stats.cache_hits) == hits


def test_a_cache_that_cannot_be_written_is_passed_over(fresh, tmp_path):
    double = fresh()
    folder = tmp_path / "__pycache__"
    folder.rename(tmp_path / "moved")
    folder.touch()  # which stops root too, as permissions do not
    assert double(21) == 42


def test_a_full_disk_leaves_no_index_that_names_other_code(fresh, tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    fresh()(1)
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    with monkeypatch.context() as patch:
        patch.setattr(IndexDataCacheFile, "_save_data", full)
        assert fresh()(0.25) == 0.5
    assert fresh()(0.25) == 0.5


def test_the_cache_is_renewed_by_a_change_to_anything_built_in(tmp_path):
    """The kernel of `effects` has the order of `EFFECTS`, from another package, compiled in."""
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(jit.__file__).parents[1], tmp_path / "simcheck", ignore=ignored)

    def name():
        code = "from simcheck.checks.compiled.effects import _walk; print(_walk.__qualname__)"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path)

    before, question = name(), copy / "model/question.py"
    question.write_text(question.read_text().replace('"unseen", "silent"', '"silent", "unseen"'))
    assert name() != before


def test_the_digest_follows_every_form_of_import():
    package = Path(jit.__file__).parents[1]
    for module, used in [
        ("checks/compiled/facts.py", "checks/compiled/graph.py"),  # from a package
        ("checks/compiled/effects.py", "checks/compiled/blocks.py"),  # over several lines
        ("engines/native/transfer.py", "support/jit.py"),  # through another module
    ]:
        assert package / used in jit._built_in(package / module)


@pytest.mark.parametrize("module", [jit, _jit], ids=["simcheck", "analytic"])
def test_numbas_private_names_may_go(module, monkeypatch):
    class Public:
        is_cached = False

        def enable_caching(self):
            self.is_cached = True

    module._keep_on_disk(dispatcher := Public())
    assert dispatcher.is_cached
    monkeypatch.setattr("numba.core.cpu.CPUTargetOptions", object)
    assert module._without_runtime() == {}


def test_the_stand_ins_for_numbas_bit_counts():
    ends = numba.njit(lambda x: (bits._trailing_zeros(x), bits._leading_zeros(x)))
    for low, high in [(0, 0), (0, 63), (63, 63), (5, 40)]:
        assert ends(np.uint64(1 << low | 1 << high)) == (low, 63 - high)
