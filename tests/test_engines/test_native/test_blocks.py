"""A native replicate is the same in every view, and in any block."""

import hashlib

import numpy as np
import pytest

import simcheck
from _simcheck_jit.kernels import entry
from simcheck.engines import matching
from simcheck.engines.native import blocks, pcg, transfer
from simcheck.engines.native.sorting import sort_order
from simcheck.engines.native.walk import export, walker
from simcheck.engines.replicate import Replicate
from simcheck.engines.streams import Chunk
from simcheck.run.sampling import _one_task

DEMES = """
time_units: generations
demes: [{name: a, epochs: [{start_size: 300, end_time: 100}, {start_size: 1000}]}]
"""
LITTLE, WALK = {"rho": 6, "model": "little", "loci": 2}, {"rho": 6, "model": "smc-prime"}
CASES = [
    {},
    {"n": 2},
    {"theta": 0},
    {"n": 70, "theta": 40, "rho": 1},
    {"rho": 2, "breakpoint": 0.3},
    {"rho": 2, "tract": (0.2, 0.5)},
    {"rho": 2, "recombinations": 2, "given_galled": True},
    LITTLE,
    LITTLE | {"n": 2},
    LITTLE | {"tract": (0.2, 0.5)},
    LITTLE | {"growth": 3},
    LITTLE | {"demography": "demes.yaml"},
    WALK,
    WALK | {"n": 2, "theta": 0},
    WALK | {"n": 70, "theta": 40, "rho": 40},
    WALK | {"model": "smc", "growth": 3},
    WALK | {"demography": "demes.yaml"},
    WALK | {"rate_map": "map.txt"},
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demes.yaml").write_text(DEMES)
    (tmp_path / "map.txt").write_text(
        "Chromosome Position(bp) Rate(cM/Mb) Map(cM)\n"
        "1 0 1 0\n1 1000 20 0.001\n1 2000 0 0.021\n1 3000 0 0.021\n"
    )


def drawn(given, numbers):
    task = _one_task({"n": 6, "theta": 5} | given)
    chunk = Chunk(task.scenario.seeds(1, 0), numbers)
    return task.scenario, list(matching.choose("native", task).replicates(task, chunk))


def assert_same(one, other):
    one.ts.tables.assert_equals(other.ts.tables)
    for view in ("genotypes", "positions"):
        np.testing.assert_array_equal(getattr(one, view), getattr(other, view), strict=True)


@pytest.mark.parametrize("given", CASES, ids=str)
def test_the_views_are_those_that_tskit_makes_of_the_arg(given):
    scenario, replicates = drawn(given, range(25))
    for replicate in replicates:
        tables = replicate.drawn.dump_tables()
        tables.sort()
        tables.build_index()
        by_tskit = Replicate(
            tables.tree_sequence(), scenario.time_unit, is_simplified=scenario.is_sequential
        )
        assert_same(replicate, by_tskit)
        for name, order in by_tskit.ts.tables.indexes.asdict().items():
            assert getattr(replicate.ts.tables.indexes, name).tolist() == order.tolist()
        replicate.arg.tables.assert_equals(by_tskit.arg.tables)
        assert set(replicate.genotypes.sum(axis=1)) <= set(range(1, scenario.n))


@pytest.mark.parametrize(
    "given", [{"theta": 60}, LITTLE | {"rho": 60}, WALK | {"rho": 60}], ids=str
)
def test_a_replicate_does_not_depend_on_its_block(given, monkeypatch):
    """The small blocks overflow with nodes, with sites, and in the middle of a walk."""
    _, together = drawn(given, range(30))
    monkeypatch.setattr(transfer, "CALLS", 16)
    monkeypatch.setattr(transfer, "_NODES", 1)
    monkeypatch.setattr(export, "CALLS", 20_000)
    monkeypatch.setattr(walker, "_STEPS", 2000)
    _, apart = drawn(given, range(7, 30))
    assert len({x._block for x in apart}) > 2 * len({x._block for x in together})
    for one, other in zip(together[7:], apart, strict=True):
        assert_same(one, other)
        one.arg.tables.assert_equals(other.arg.tables)
        assert one.events == other.events


@pytest.mark.parametrize("given", [LITTLE, WALK, LITTLE | {"genotype_error": 0.1}], ids=str)
def test_each_view_alone_is_of_the_replicate_that_tree_sequences_gives(given):
    given = given | {"n": 6, "theta": 5, "seed": 1, "engine": "native"}
    seen = []
    for statistic in (
        lambda genotypes: seen.append(genotypes.tolist()) or 0,
        lambda ts: seen.append(ts.genotype_matrix(alleles=("0", "1")).tolist()) or 0,
        lambda positions: seen.append(positions.tolist()) or 0,
    ):
        simcheck.estimate(statistic, replicates=30, **given)
        found = []
        for ts in simcheck.tree_sequences(start=27, replicates=3, **given):
            calls = ts.genotype_matrix(alleles=("0", "1"))
            view = ts.sites_position if "positions" in statistic.__code__.co_varnames else calls
            found.append(view[calls.min(axis=1) < calls.max(axis=1)].tolist())
        assert seen[-3:] == found


def test_tree_sequences_are_the_same_without_the_private_name_of_tskit(monkeypatch):
    quickly = [x.ts for x in drawn(WALK, range(9))[1]]
    assert hasattr(quickly[0].dump_tables(), blocks._LOW_LEVEL)
    monkeypatch.setattr(blocks, "_LOW_LEVEL", "_gone")
    for ts, replicate in zip(quickly, drawn(WALK, range(9))[1], strict=True):
        ts.tables.assert_equals(replicate.ts.tables)
        assert ts.genotype_matrix().tolist() == replicate.ts.genotype_matrix().tolist()


@pytest.mark.parametrize(
    ("given", "digest"), [({"rho": 2}, "cfede6f54787"), (WALK, "a5ddd236feb7")], ids=str
)
def test_a_seed_gives_the_genotypes_of_every_release(given, digest):
    drawn = simcheck.tree_sequences(n=6, theta=30, seed=1, engine="native", replicates=20, **given)
    found = b"".join(ts.genotype_matrix().tobytes() for ts in drawn)
    assert hashlib.sha256(found).hexdigest()[:12] == digest


@entry
def _uniforms(words, key, number, out):
    pcg.start(words, key, number)
    for i in range(len(out)):
        out[i] = pcg.uniform(words)


@pytest.mark.parametrize("key", [0, 5, 2**32, 2**64 - 1, 0x1234_5678_9ABC_DEF0])
def test_the_compiled_generator_is_that_of_numpy(key):
    for number in map(np.uint64, (0, 1, 2**17)):
        _uniforms(np.empty(pcg.WORDS, np.uint64), np.uint64(key), number, out := np.empty(200))
        assert out.tolist() == np.random.default_rng([np.uint64(key), number]).random(200).tolist()


@entry
def _sorted(keys, order, ends):
    sort_order(keys, len(keys), 1.0, order, ends)


@pytest.mark.parametrize("count", [0, 1, 2, 1000])
def test_sorting_is_stable_however_the_keys_are_spread(count):
    even = np.random.default_rng(1).random(count)
    for keys in (even, even**30, even.round(1)):
        _sorted(keys, order := np.empty(count, np.int32), np.empty(count + 1, np.int32))
        assert order.tolist() == np.argsort(keys, kind="stable").tolist()
