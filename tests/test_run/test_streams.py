"""Replicate k depends only on the seed, the scenario, the sampler and what is drawn."""

import json
from pathlib import Path

import msprime
import pytest

import simcheck
from simcheck.engines import ENGINES
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.run import jobs
from simcheck.run.layout import Layout

FROZEN = json.loads((Path(__file__).parents[1] / "data/stream-lengths.json").read_text())


@pytest.mark.parametrize("case", FROZEN, ids=lambda case: "-".join(map(str, case.values())))
def test_streams_are_as_long_as_in_every_release(case):
    """Changing one of these changes what a seed gives."""
    given = dict(case)
    name, engine, length = map(given.pop, ("quantity", "engine", "length"))
    how = {"engine": engine, "method": given.pop("method", "count"), "seed": 1}
    job = jobs.plan(points(QUANTITIES[name], given)[0], replicates=6400, **how)
    assert job.layout.chunk_size == length


def sites_seen(replicates, **given):
    seen = []
    simcheck.estimate(
        lambda genotypes: seen.append(genotypes.tobytes()) or 0, replicates=replicates, **given
    )
    return seen[-replicates:]


@pytest.mark.parametrize(
    "given",
    [
        {"engine": "msprime"},
        {"engine": "native"},
        {"engine": "msprime", "rho": 2, "loci": "continuous", "genotype_error": 0.1},
        {"engine": "native", "rho": 2, "breakpoint": 0.5},
        {"engine": "native", "rho": 2, "model": "smc-prime"},
    ],
    ids=str,
)
def test_a_statistic_sees_the_replicates_that_tree_sequences_gives(given):
    given |= {"n": 5, "theta": 5, "seed": 1}
    seen = sites_seen(40, **given)
    assert sites_seen(7, **given) == seen[:7]
    for start in (0, 37):
        replayed = []
        for ts in simcheck.tree_sequences(start=start, replicates=3, **given):
            calls = ts.genotype_matrix(alleles=("0", "1"))
            replayed.append(calls[calls.min(axis=1) < calls.max(axis=1)].tobytes())
        assert replayed == seen[start : start + 3]


def one(n, seed):
    return msprime.sim_ancestry(n, ploidy=1, random_seed=seed)


def many(n, seed, replicates):
    return msprime.sim_ancestry(n, ploidy=1, random_seed=seed, num_replicates=replicates)


@pytest.mark.parametrize("simulator", [one, many])
def test_a_simulators_replicates_do_not_depend_on_their_number(simulator):
    given = {"n": 5, "theta": 5, "seed": 1, "simulator": simulator}
    seen = sites_seen(90, **given)
    assert sites_seen(21, **given) == seen[:21]
    assert len(set(seen)) > 80


@pytest.mark.parametrize(
    "given",
    [
        {"engine": "msprime", "replicates": 60},
        {"engine": "native", "replicates": 300_000},
        {"engine": "native", "replicates": 6400, "method": "particle"},
    ],
    ids=str,
)
def test_a_forecast_changes_no_result(given, monkeypatch):
    given |= {"n": 6, "theta": 9, "seed": 1}
    before = simcheck.estimate("tree-recoverable", **given)
    sampler = type(ENGINES[given["engine"]][given["engine"] == "msprime"])
    right = sampler.cost
    monkeypatch.setattr(sampler, "cost", lambda *x: right(*x)._replace(seconds=0.05))
    assert simcheck.estimate("tree-recoverable", **given) == before


@pytest.mark.parametrize("units", [1, 16, 17, 64, 65, 256, 700, 1024, 1025, 5000])
@pytest.mark.parametrize("chunk_size", [16, 32, 512])
def test_growing_chunks_cover_the_replicates_and_do_not_depend_on_their_number(units, chunk_size):
    layout, longer = (Layout(x, x, chunk_size, first_size=16) for x in (units, 10**6))
    chunks = [layout.units_of(i) for i in range(layout.chunks)]
    assert [k for chunk in chunks for k in chunk] == list(range(units))
    assert all(chunks)
    assert [chunk.start for chunk in chunks] == [
        longer.units_of(i).start for i in range(len(chunks))
    ]
    assert max(map(len, chunks)) <= chunk_size
