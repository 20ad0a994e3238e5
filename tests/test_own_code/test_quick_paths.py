"""What is read or checked quickly, because it is usual, is as it would be the slow way."""

import logging
import shlex
import sys

import msprime
import numpy as np
import pytest

import simcheck
from simcheck.engines.external import plain_sites
from simcheck.engines.external.given import Output
from simcheck.errors import CodeError
from simcheck.run import trials

FIRST = "//\nsegsites: 5\npositions: 0.1 0.2 0.3 4e-1 1 \n10011\n01010\n00100\n"
PLAIN = [FIRST, "//\nsegsites: 0\n\n", "//\nsegsites: 1\npositions: 0.5\n0\n1\n1"]


def seen(read):
    found = []
    try:
        for given in read:
            samples = given.samples
            given.expect(samples or 3)
            calls = given.replicate().calls
            arrays = [(x.dtype, x.shape, x.tolist()) for x in calls]
            found.append((samples, arrays, given.fingerprints(True), given.faults()))
    except CodeError as error:
        found.append(str(error))
    return found


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("segsites: 5", "segsites: 4"),
        ("0.2 ", ""),
        ("0.2", "nan"),
        ("0.2", "-0.2"),
        ("0.2", "1.2"),
        ("0.2", "x"),
        ("01010", "0101"),
        ("01010\n00100", "010100\n0100"),
        ("01010", "11010\n10000"),
        ("01010", "01020"),
        ("01010", "01?10"),
        ("01010", "01é10"),
        ("01010", "00010"),
        ("00100", "00110"),
        ("00100\n", ""),
        ("00100\n", "00100\nSFS: 4 1\n"),
        ("//\n", "//\n((1:1,2:1):1,3:2);\n"),
        ("//\n", "//\n[4]((1:1,2:1):1,3:2);\n[6]((1:1,3:1):1,2:2);\n"),
        ("//\n", "//\n((1:1,2:1):1,3:2\n"),
        ("//\n", "//\n(1:1,2:1);\n"),
    ],
)
def test_a_batch_of_ms_output_is_read_as_its_replicates_are_alone(old, new):
    texts = [*PLAIN, FIRST.replace(old, new), FIRST]
    assert (plain_sites.read(texts) is not None) == (old in ("", "//\n"))
    output = Output("", None)
    assert seen(output.read_all(texts, "it")) == seen(output.read(x, "it") for x in texts)


@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: [1, x], lambda x: {"a": np.array([x])}])
@pytest.mark.parametrize(
    "bad", [np.nan, -np.inf, 1e101, 10**400, None, "one"], ids=lambda x: str(x)[:6]
)
def test_a_bad_value_after_good_ones_is_refused_with_its_replicate(wrap, bad):
    how = {"n": 5, "theta": 9, "seed": 1, "engine": "native"}
    marked = next(simcheck.tree_sequences(start=40, **how)).sites_position.tolist()
    with pytest.raises(CodeError, match=r" gave .* in replicate 40 with seed 1"):
        simcheck.estimate(
            lambda positions: wrap(bad if positions.tolist() == marked else 0.5), **how
        )


def test_a_statistic_may_change_or_keep_the_arrays_of_a_block():
    how = {"n": 5, "theta": 5, "seed": 1, "engine": "native", "replicates": 50}
    kept = []

    def spoils(genotypes):
        genotypes[:] = 7
        return True

    simcheck.estimate(lambda genotypes: kept.append(genotypes) or 0, given=spoils, **how)
    drawn = [ts.genotype_matrix().tolist() for ts in simcheck.tree_sequences(**how)]
    lists = [x.tolist() for x in kept]
    assert lists[lists.index(drawn[0]) :][:50] == drawn
    assert all(x.base is None for x in kept)


def sites(genotypes):
    return len(genotypes)


UNSETTLED = {"n": 2, "theta": 2, "expected": 2, "replicates": 100, "margin": 0.02}


@pytest.fixture
def takes(monkeypatch):
    """Set the seconds that a statistic is found to take, in place of the clock's."""
    tried = trials.try_statistic
    return lambda seconds: monkeypatch.setattr(
        trials, "try_statistic", lambda *x: tried(*x)._replace(seconds=seconds)
    )


def test_an_inconclusive_check_says_that_the_native_engine_would_settle_it(takes, tmp_path, caplog):
    takes(1e-5)
    with pytest.raises(AssertionError, match="native engine would settle 1 check in seconds"):
        simcheck.assert_agrees(sites, **UNSETTLED)
    with caplog.at_level(logging.WARNING, "simcheck"):
        report = simcheck.validate(
            {"seed": 1, "check": [{"quantity": sites, **UNSETTLED}]}, out=tmp_path
        )
    [note], needed = report.notes, report.checks[0].replicates_needed
    assert note.endswith(f"set engine to native and replicates to {needed:,}")
    assert note in caplog.text
    assert note in (tmp_path / "report.html").read_text()
    simcheck.assert_agrees(sites, **UNSETTLED | {"engine": "native", "replicates": needed})


@pytest.mark.parametrize(
    ("seconds", "given"),
    [
        (1e-3, {}),
        (1e-5, {"engine": "native"}),
        (1e-5, {"margin": 1e-4}),
        (1e-5, {"rho": 1, "loci": "continuous"}),
        (1e-5, {"simulator": lambda n, seed: msprime.sim_ancestry(n, ploidy=1, random_seed=seed)}),
    ],
)
def test_the_native_engine_is_not_named_where_it_would_not_help(takes, seconds, given):
    takes(seconds)
    with pytest.raises(AssertionError, match="inconclusive") as raised:
        simcheck.assert_agrees(sites, **UNSETTLED | given)
    assert "would settle" not in str(raised.value)


def test_a_slow_statistic_is_not_refused_for_a_budget_that_we_chose(takes):
    takes(2e-3)
    [found] = simcheck.estimate(sites, n=2, theta=2, engine="native", precision=0.1, seed=1)
    assert found.se <= 0.1 * found.estimate


PROGRAM = r"""
import random, sys, time

count, seed, fault = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
for i in range(count + (fault == "more" and count > 16)):
    rng = random.Random(seed + i * (fault != "repeat" or i < 30) + 1)
    positions = " ".join(str(rng.random()) for _ in range(5))
    extra = "00000\n" * (fault == "samples" and i >= 30)
    sites = f"5\npositions: {positions}\n10011\n01010\n00100\n{extra}" if i % 9 != 8 else "0\n"
    print(f"\n//\nsegsites: {sites}", end="", flush=i in (20, 30))
    time.sleep(0.03 * (i in (20, 30)))
"""


def printed(folder, fault, statistic=sites):
    """Its fifth call draws 64 replicates, of which the later ones come in batches."""
    (folder / "ms.py").write_text(PROGRAM)
    words = [
        sys.executable,
        "-S",
        str(folder / "ms.py"),
        "{replicates}",
        "{seed}",
        fault,
        "{n}",
        "{theta}",
    ]
    return simcheck.estimate(
        statistic, command=shlex.join(words), n=3, theta=2, seed=1, replicates=128
    )


def test_a_command_gives_the_same_replicates_in_batches(tmp_path, monkeypatch):
    def run():
        found = []
        printed(
            tmp_path,
            "none",
            lambda genotypes, positions: found.append(repr((genotypes, positions.tolist()))) or 0,
        )
        return found[-128:]

    in_batches = run()
    monkeypatch.setattr(plain_sites, "read", lambda texts: None)
    assert run() == in_batches


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("repeat", "its sites repeat.* replicate 96 "),
        ("samples", "gave 4 samples where n is 3.* replicate 94 "),
        ("more", "printed more than the 64 replicates"),
    ],
)
def test_a_fault_in_a_batch_is_refused(tmp_path, fault, words):
    with pytest.raises(CodeError, match=words):
        printed(tmp_path, fault)
