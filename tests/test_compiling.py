"""The cache of machine code, and what we rely on in numba beyond its documented interface."""

import collections
import errno
import gc
import importlib.util
import os
import py_compile
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.datamodel import default_manager, models

import analytic
import simcheck
from _simcheck_jit import kernels, notice, shortcuts, sources
from simcheck.run.workers import local_pool
from simcheck.support import bits

BY_TIME = py_compile.PycInvalidationMode.TIMESTAMP
NRT_IS_GONE = (
    "numba's private option `_nrt` is gone or no longer works. We use it to compile "
    "without reference counts: find its successor, or drop it and run `make bench`"
)


def test_kernels_are_compiled_without_numbas_runtime():
    options = kernels._OPTIONS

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


DOUBLING = """
from _simcheck_jit import sources
from _simcheck_jit.kernels import entry, kernel
sources.watch(__file__)
@kernel
def times(factor, x): return factor * x
@entry
def double(x): return times(2, x)
@entry
def sixfold(x): return double(times(3, x))
@entry
def low(pair): return pair.low
def applying(function):
    @entry
    def apply(x): return function(x)
    return apply
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "doubling.py").write_text(DOUBLING)
    return tmp_path / "doubling.py"


@pytest.fixture
def fresh(source, monkeypatch):
    """A function that gives a name of that module as a new process would find it."""

    def load(name="double"):
        spec = importlib.util.spec_from_file_location("doubling", source)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "doubling", module)
        spec.loader.exec_module(module)
        return getattr(module, name)

    return load


def zeroed(content):
    start = content.index(b"\x7fELF") + 64 if b"\x7fELF" in content else len(content) // 4
    return content[:start] + bytes(4096) + content[start + 4096 :]


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "4 KB of machine code zeroed": zeroed,
    "one bit turned": lambda content: content[:999] + bytes([content[999] ^ 1]) + content[1000:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_compiled_afresh_and_mended(fresh, tmp_path, damage):
    fresh()(1)
    [path] = tmp_path.rglob("*.nb?")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    for hits in (0, 1):
        double = fresh()
        assert double(21) == 42
        assert len(double.stats.cache_hits) == hits


@pytest.mark.parametrize(("name", "x", "expected"), [("sixfold", 7, 42), ("double", 0.25, 0.5)])
def test_files_that_have_changed_places_are_not_run(fresh, tmp_path, name, x, expected):
    fresh()(1)
    [first] = tmp_path.rglob("*.nbc")
    fresh(name)(x)
    second = max(set(tmp_path.rglob(f"*.{name}_*.nbc")) - {first})
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1])
    second.write_bytes(contents[0])
    assert (fresh()(21), fresh(name)(x)) == (42, expected)


def test_a_cache_that_cannot_be_written_is_passed_over(fresh, tmp_path):
    double = fresh()
    folder = tmp_path / "__pycache__"
    folder.rename(tmp_path / "moved")
    folder.touch()  # which stops root too, as permissions do not
    assert double(21) == 42


def test_a_full_disk_leaves_nothing_behind(fresh, tmp_path, monkeypatch):
    def full(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert fresh()(0.25) == 0.5
    assert [*tmp_path.rglob("*.nbc"), *tmp_path.rglob("*.tmp")] == []


class Scaling:
    """A small package, whose kernel has a constant from another of its files built in."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        (folder / "__init__.py").write_text(
            "from _simcheck_jit import sources\nsources.watch(__file__)"
        )
        (folder / "loop.py").write_text(
            "from _simcheck_jit.kernels import entry\nfrom scaling import constants\n"
            "@entry\ndef scale(x): return constants.FACTOR * x"
        )
        self.edit(2)

    def edit(self, factor, written=None):
        """Each factor has its own time of writing, by which Python knows to read it again."""
        path = self.folder / "constants.py"
        path.write_text(f"FACTOR = {factor}")
        os.utime(path, (written or factor,) * 2)

    def forget(self):
        for name in ("scaling", "scaling.constants", "scaling.loop"):
            sys.modules.pop(name, None)

    def start(self, module):
        """Import a module of it, as a new process would."""
        self.forget()
        sources._at_import.clear()
        sources.watch(sources.__file__)
        for each in vars(sources).values():
            getattr(each, "cache_clear", lambda: None)()
        return importlib.import_module(f"scaling.{module}")

    def run(self):
        """What a new process makes of 1, and whether it found the code on disk."""
        scale = self.start("loop").scale
        return scale(1), bool(scale.stats.cache_hits)


@pytest.fixture
def scaling(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_at_import", {})
    monkeypatch.syspath_prepend(tmp_path)
    yield (package := Scaling(tmp_path / "scaling"))
    package.forget()


@pytest.mark.parametrize("imported", ["constants", "loop"])
@pytest.mark.parametrize("is_new_code_kept", [False, True])
def test_source_that_changes_after_import_neither_reads_nor_writes_the_cache(
    scaling, monkeypatch, imported, is_new_code_kept
):
    if is_new_code_kept:
        scaling.edit(3)
        scaling.run()
        scaling.edit(2)
    scaling.start(imported)
    scaling.edit(3)
    monkeypatch.setattr(notice, "say_once", (said := []).append)
    assert importlib.import_module("scaling.loop").scale(1) == 2
    assert said == [notice.SOURCE_CHANGED]
    assert [scaling.run(), scaling.run()] == [(3, is_new_code_kept), (3, True)]


def test_an_edit_that_is_imported_and_then_undone_is_not_kept(scaling):
    loop = scaling.start("loop")
    scaling.edit(3)
    importlib.reload(loop.constants)
    scaling.edit(2)
    assert loop.scale(1) == 3
    assert scaling.run() == (2, False)


def test_code_from_a_stale_pyc_is_not_kept(scaling):
    py_compile.compile(scaling.folder / "constants.py", invalidation_mode=BY_TIME)
    scaling.edit(3, written=2)
    assert scaling.run() == (2, False)  # Python's own mistake
    scaling.edit(3)
    assert scaling.run() == (3, False)


def test_files_that_go_missing_cost_only_a_compilation(scaling):
    (scaling.folder / ".#loop.py").symlink_to("an editor's lock")
    assert [scaling.run(), scaling.run()] == [(2, False), (2, True)]
    scaling.start("constants")
    (scaling.folder / "constants.py").unlink()
    assert importlib.import_module("scaling.loop").scale(1) == 2


def test_a_worker_whose_source_changes_leaves_the_cache_sound(scaling):
    def work(path):
        import scaling.constants

        path.write_text("FACTOR = 30")
        import scaling.loop

        return scaling.loop.scale(1)

    with local_pool(2) as pool:
        assert pool.submit(work, scaling.folder / "constants.py").result() == 2
    assert scaling.run() == (30, False)


def test_tuples_with_their_fields_in_another_order_get_their_own_code(fresh, monkeypatch):
    for fields, expected in [("low high", 1), ("high low", 2)]:
        pair = collections.namedtuple("Pair", fields, module="builtins")
        monkeypatch.setattr("builtins.Pair", pair, raising=False)  # for pickle to find
        assert fresh("low")(pair(1, 2)) == expected


def test_the_cache_is_renewed_by_a_change_to_anything_built_in(tmp_path):
    """The kernel of `effects` has the order of `EFFECTS`, from another package, compiled in."""
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(simcheck.__file__).parent, tmp_path / "simcheck", ignore=ignored)

    def name():
        code = "from simcheck.measures.compiled.effects import _walk; print(_walk.__qualname__)"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path)

    before, question = name(), copy / "model/question.py"
    question.write_text(question.read_text().replace('"unseen", "silent"', '"silent", "unseen"'))
    assert name() != before


def test_both_packages_are_watched_from_their_import():
    for package in (analytic, simcheck):
        assert package.__file__ in sources._at_import


def test_the_digest_follows_every_form_of_import():
    package = Path(simcheck.__file__).parent
    for module, used in [
        ("measures/compiled/facts.py", "measures/compiled/graph.py"),  # from a package
        ("measures/compiled/effects.py", "measures/compiled/blocks.py"),  # over several lines
        ("engines/native/replicates.py", "model/scenario.py"),  # through another module
    ]:
        assert package / used in sources.built_in(package / module)


def test_numbas_private_names_may_go(fresh, monkeypatch):
    monkeypatch.delattr("numba.core.caching.CompileResultCacheImpl")
    assert fresh()(21) == 42
    monkeypatch.setattr("numba.core.cpu.CPUTargetOptions", object)
    assert kernels._without_runtime() == {}


def test_the_stand_ins_for_numbas_bit_counts():
    ends = numba.njit(lambda x: (bits._trailing_zeros(x), bits._leading_zeros(x)))
    for low, high in [(0, 0), (0, 63), (63, 63), (5, 40)]:
        assert ends(np.uint64(1 << low | 1 << high)) == (low, 63 - high)


@pytest.mark.parametrize("taken", {shortcuts.ARE_TAKEN, False})
def test_the_shortcuts_change_no_result_and_leave_numba_as_it_was(fresh, monkeypatch, taken):
    monkeypatch.setattr(shortcuts, "ARE_TAKEN", taken)
    resolve = numba.types.Function.get_call_type
    for hits in (0, 1):
        sixfold = fresh("sixfold")
        assert (sixfold(7), sixfold(0.5)) == (42, 3)
        assert len(sixfold.stats.cache_hits) == 2 * hits
    assert numba.types.Function.get_call_type is resolve
    assert gc.isenabled()


def test_another_librarys_changes_to_numba_are_left_in_place(fresh, monkeypatch):
    resolve = numba.types.Function.get_call_type

    def patch(*arguments):
        return resolve(*arguments)

    assert default_manager._handlers[numba.types.NamedTuple] is models.TupleModel
    own_model = type("OwnModel", (models.TupleModel,), {})
    monkeypatch.setattr(numba.types.Function, "get_call_type", patch)
    monkeypatch.setitem(default_manager._handlers, numba.types.NamedTuple, own_model)
    assert fresh()(21) == 42
    with pytest.raises(numba.TypingError):
        fresh()(None)
    assert numba.types.Function.get_call_type is patch
    assert default_manager._handlers[numba.types.NamedTuple] is own_model


def test_disabling_the_jit_holds_for_other_code_and_not_for_ours(source):
    code = """
import os, numba, doubling
os.environ["NUMBA_WARNINGS"] = "0"  # after which numba reads all its variables again
print(doubling.sixfold(7), len(doubling.sixfold.signatures), type(numba.njit(lambda: 0)).__name__)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    how = {"cwd": source.parent, "env": environment, "text": True}
    assert subprocess.check_output([sys.executable, "-c", code], **how) == "42 1 function\n"


def test_closures_over_different_kernels_are_kept_apart(fresh):
    for hits in (0, 1):
        for name, expected in [("double", 14), ("sixfold", 42)]:
            inner = fresh(name)
            apply = sys.modules["doubling"].applying(inner)
            assert apply(7) == expected
            assert len(apply.stats.cache_hits) == hits


def test_python_cannot_crash_by_calling_a_kernel(fresh):
    with pytest.raises(TypeError, match="times is a kernel"):
        fresh("times")(2, 3)


@pytest.mark.slow
def test_of_several_first_runs_at_once_one_compiles(source):
    code = (
        "import sys, doubling; print('ready', flush=True); sys.stdin.read();"
        "print(doubling.double(21), len(doubling.double.stats.cache_misses))"
    )
    how = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": source.parent}
    environment = os.environ | {"NUMBA_CACHE_DIR": str(source.parent / "cache")}
    runs = [subprocess.Popen([sys.executable, "-c", code], env=environment, **how) for _ in "abc"]
    assert [run.stdout.readline() for run in runs] == ["ready\n"] * 3
    for run in runs:
        run.stdin.close()
    assert sorted(run.stdout.read() for run in runs) == ["42 0\n", "42 0\n", "42 1\n"]
    assert [run.wait() for run in runs] == [0] * 3


def printed_by_two_runs(code, folder):
    """The first starts from an empty cache, and the second from what the first left."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    how = {"cwd": folder, "env": environment, "text": True}
    return [subprocess.check_output([sys.executable, "-c", code], **how) for _ in range(2)]


@pytest.mark.slow
def test_workers_that_compile_are_announced_once_and_only_the_first_time(source):
    code = """
from _simcheck_jit import notice
from simcheck.run.workers import local_pool
notice.say = print
def work(x):
    import doubling
    return doubling.double(x)
with local_pool(2) as pool:
    assert [x.result() for x in [pool.submit(work, i) for i in range(4)]] == [0, 2, 4, 6]
"""
    first, second = printed_by_two_runs(code, source.parent)
    assert first.count("compiling") == 1
    assert second == ""


def test_the_command_line_says_that_it_compiles(tmp_path):
    line = [sys.executable, "-m", "simcheck", "exact", "galled", "-n", "2", "--rho", "1"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    [note] = subprocess.run(line, env=environment, capture_output=True).stderr.splitlines()
    assert note.startswith(b"note: compiling")


@pytest.mark.slow
def test_a_wait_for_code_that_is_already_compiled_is_not_called_compiling(source):
    code = """
import os, pathlib, threading, filelock, doubling
from _simcheck_jit import notice
notice.say = print
for path in pathlib.Path(os.environ["NUMBA_CACHE_DIR"]).rglob("*.nbc"):
    lock = filelock.FileLock(path.with_name("doubling.double.lock"), thread_local=False)
    lock.acquire()
    release = threading.Timer(1.5, lock.release)
    release.start()
doubling.double(1)
"""
    first, second = printed_by_two_runs(code, source.parent)
    assert (first.count("compiling"), second) == (1, "")
