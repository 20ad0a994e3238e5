"""What msprime is given, against what `demes` says of the same model."""

import itertools
import math
from pathlib import Path

import demes
import msprime
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import binom

import simcheck
from simcheck.engines.msprime.populations import to_msprime
from tests.args import assert_mean, random_args
from tests.demes_models import TIMES, random_model

CASES = Path(__file__).parents[2] / "data/cases"

pytestmark = pytest.mark.filterwarnings("ignore:Multiple pulses", "ignore:Non-zero migration")


@pytest.fixture(scope="module")
def models():
    """Each model, with msprime's own account of what it was given."""
    graphs = [random_model(seed) for seed in range(200)]
    return [(graph, msprime.DemographyDebugger(demography=to_msprime(graph))) for graph in graphs]


def epoch_at(debugger, time):
    [epoch] = [each for each in debugger.epochs if each.start_time <= time < each.end_time]
    return epoch


def migration_at(graph, time):
    """Entry [j, k] is the rate at which a lineage in deme j moves back to deme k."""
    names = [deme.name for deme in graph.demes]
    rates = np.zeros((len(names), len(names)))
    for each in graph.migrations:
        if each.start_time > time >= each.end_time:
            rates[names.index(each.dest), names.index(each.source)] += each.rate
    return rates


def moves_at(graph, time):
    """Entry [j, k] is the chance that a lineage in deme j just after `time` was in k before it."""
    names = [deme.name for deme in graph.demes]
    forwards = [(d.name, d.ancestors, d.proportions) for d in graph.demes if d.start_time == time]
    forwards += [(p.dest, p.sources, p.proportions) for p in graph.pulses if p.time == time]
    ancestry = np.eye(len(names))
    for dest, sources, shares in forwards:
        arriving = np.dot(shares, ancestry[[names.index(name) for name in sources]])
        row = names.index(dest)
        ancestry[row] = (1 - sum(shares)) * ancestry[row] + arriving
    return ancestry


def test_sizes_and_migration_rates_at_every_time(models):
    for (graph, debugger), time in itertools.product(models, range(0, 750, 50)):
        epoch = epoch_at(debugger, time)
        assert np.array_equal(epoch.migration_matrix, migration_at(graph, time))
        for deme, given in zip(graph.demes, epoch.populations, strict=True):
            if deme.start_time > time >= deme.end_time:
                size = given.start_size * math.exp(-given.growth_rate * (time - epoch.start_time))
                assert given.active
                assert size == pytest.approx(deme.size_at(time), rel=1e-12)


def test_lineages_move_as_ancestry_flows(models):
    for graph, debugger in models:
        count = len(graph.demes)
        for time in TIMES[1:]:
            moves = np.eye(count)
            for event in debugger.demography.events:
                if event.time == time and hasattr(event, "_as_lineage_movements"):
                    for move in event._as_lineage_movements():
                        leaving = move.proportion * moves[:, move.source]
                        moves[:, move.source] -= leaving
                        moves[:, move.dest] += leaving
            assert moves == pytest.approx(moves_at(graph, time), abs=1e-12)


def test_simulated_lineages_end_up_where_they_should(models):
    """From each deme at its end, living or extinct, back to before every event."""
    for seed, (graph, debugger) in enumerate(models[:60], 1):
        for start, deme in enumerate(graph.demes):
            chances = np.eye(len(graph.demes))[start]
            for time in range(int(deme.end_time), 700, 100):
                rates = migration_at(graph, time)
                chances = chances @ expm(100 * (rates - np.diag(rates.sum(axis=1))))
                chances = chances @ moves_at(graph, time + 100)
            ts = msprime.sim_ancestry(
                [msprime.SampleSet(400, deme.name, ploidy=1)],
                demography=debugger.demography,
                ploidy=10**9,  # so that the lineages stay apart, and move independently
                end_time=700,
                random_seed=seed,
                record_provenance=False,
            )
            found = np.bincount(ts.nodes_population[ts.nodes_time == 700], minlength=len(chances))
            low, high = binom.interval(1 - 1e-6, found.sum(), chances.clip(0, 1))
            assert found.sum() > 390
            assert np.all((low <= found) & (found <= high))


def test_a_recovery_to_the_size_before_the_bottleneck():
    given = {"demography": CASES / "recovery.yaml", "n": 5, "theta": 10}
    [row] = simcheck.estimate("tree-recoverable", replicates=1500, seed=1, **given)
    assert row.ci_low < 0.38167 < row.ci_high


def test_samples_from_an_extinct_deme_that_was_growing():
    builder = demes.Builder()
    growing = {"start_size": 50, "end_size": 800, "end_time": 1000}
    builder.add_deme("A", epochs=[{"start_size": 800, "end_time": 1500}, growing])
    graph = builder.resolve()
    ago = np.arange(0.5, 40_000)
    hazard = np.cumsum([1 / (2 * graph["A"].size_at(1000 + time)) for time in ago])
    args = random_args(800, demography=graph, samples="A=2")
    assert_mean([ts.first().tmrca(0, 1) for ts in args], 1000 + np.exp(-hazard).sum())
