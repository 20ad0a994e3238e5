"""What is drawn for a question, how large it is foreseen to be, and what is refused."""

import itertools

import numpy as np
import pytest

import simcheck
from simcheck.engines import ENGINES
from simcheck.engines.msprime import little
from simcheck.engines.msprime.pilot import mean_tree
from simcheck.engines.msprime.samplers import FullArgs, LocalTrees
from simcheck.engines.msprime.size import little_arg_shape
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.run import jobs

GENOME = {"n": 6, "theta": 9, "rho": 20, "loci": "continuous"}
CONVERSION = {"gamma": 1, "mean_tract": 0.1}
TEN_MEGABASES = {"n": 100, "theta": 5000, "rho": 4000, "loci": "continuous"}


def job_of(quantity, given):
    point = points(QUANTITIES[quantity], given)[0]
    return jobs.plan(point, engine=None, method="count", replicates=10, seed=1)


@pytest.mark.parametrize(
    ("quantity", "change", "field"),
    [
        ("mean-events", {}, "estimate"),
        ("hudson-kaplan", {}, "mean_events"),
        ("hudson-kaplan", CONVERSION, "mean_events"),
        ("ancestral-events", {}, "estimate"),
        ("ancestral-events", {"loci": 5}, "estimate"),
        ("span-support", {"rho": 25, "loci": 3, "n": 2, "recombinations": 4}, "estimate"),
    ],
)
def test_enough_is_drawn_to_count_the_events(quantity, change, field, monkeypatch):
    """Local trees are drawn only where they give the mean that full ARGs give."""
    given = GENOME | change | {"replicates": 150, "seed": 1}
    given |= {"theta": None} if quantity == "mean-events" else {}
    [chosen] = simcheck.estimate(quantity, **given)
    monkeypatch.setitem(ENGINES, "msprime", (FullArgs(),))
    [full] = simcheck.estimate(quantity, **given)
    assert getattr(chosen, field) == pytest.approx(getattr(full, field), rel=0.15)


@pytest.mark.parametrize(("rho", "has_events"), [(19, True), (20, False)])
def test_a_statistic_of_trees_is_spared_the_events_of_a_long_genome(rho, has_events):
    given = GENOME | {"rho": rho, "replicates": 4, "seed": 1}
    seen = []
    simcheck.estimate(lambda ts: seen.append(ts.num_trees) or 0, **given)
    drawn = list(simcheck.tree_sequences(local_trees=True, **given))
    assert seen[-4:] == [ts.simplify().num_trees for ts in drawn]
    assert [any(ts.nodes_flags > 1) for ts in drawn] == [has_events] * 4


@pytest.mark.parametrize(
    ("quantity", "rho", "field"),
    [("span-support", 19, "span_support"), ("mean-events", 30, "events")],
)
def test_simulate_writes_the_full_args_that_estimate_counts(quantity, rho, field):
    given = {"n": 6, "rho": rho, "loci": "continuous", "replicates": 8, "seed": 1}
    given |= {"theta": 9} if quantity == "span-support" else {}
    audits = [simcheck.audit(ts) for ts in simcheck.tree_sequences(**given)]
    [row] = simcheck.estimate(quantity, **given)
    assert row.estimate == pytest.approx(np.mean([getattr(each, field) for each in audits]))


@pytest.mark.parametrize("full", [True, False])
@pytest.mark.parametrize(
    "model",
    [
        {"n": 10, "rho": 21, "loci": "continuous"},
        {"n": 100, "rho": 200, "loci": "continuous"},
        {"n": 100, "rho": 200, "loci": "continuous", "growth": 20},
        {"n": 30, "rho": 20, "loci": "continuous", "gamma": 100, "mean_tract": 0.01},
        {"n": 10, "rho": 400, "loci": 5},
    ],
    ids=str,
)
def test_the_foreseen_size_is_within_a_factor_of_two(model, full):
    scenario = Scenario(model="little", **model)
    drawn = itertools.islice(little.little_args(scenario, 2, full), 8)
    edges = np.mean([draw.ts.num_edges for draw in drawn])
    assert 0.5 < little_arg_shape(scenario, full).edges / edges < 2


def test_planning_a_long_genome_draws_only_single_trees(monkeypatch):
    rates, little_args = [], little.little_args
    monkeypatch.setattr(
        little, "little_args", lambda s, **how: rates.append(s.rho) or little_args(s, **how)
    )
    assert job_of("span-support", TEN_MEGABASES | {"n": 101}).layout.chunk_size == 1
    assert rates == [0]


def test_the_limits_on_a_full_arg_apply_only_where_it_is_drawn():
    for scale, message in ((1.5, "GB, and the limit is 2 GB"), (5, "events, and the limit")):
        given = TEN_MEGABASES | {"rho": 4000 * scale}
        assert job_of("span-support", given).sampler == LocalTrees()
        with pytest.raises(simcheck.InputError, match=message):
            job_of("event-share", given)


def test_local_trees_that_would_not_fit_are_refused():
    with pytest.raises(simcheck.InputError, match="GB, and the limit is 2 GB"):
        job_of("span-support", TEN_MEGABASES | {"rho": 1e6})


@pytest.mark.parametrize(
    ("given", "length"),
    [
        ({}, 2 * (np.log(1e6) + np.euler_gamma)),
        ({"demography": "ONE_DEME", "samples": "A=1000000"}, 2 * (np.log(1e6) + np.euler_gamma)),
        ({"growth": 1000}, 12.1),  # from the mean number of lineages through time
    ],
)
def test_a_million_genomes_are_forecast_without_drawing_them(monkeypatch, tmp_path, given, length):
    if "demography" in given:
        model = tmp_path / "one.yaml"
        model.write_text("time_units: generations\ndemes: [{name: A, epochs: [{start_size: 9e3}]}]")
        given = given | {"demography": model}
    sizes, little_args = [], little.little_args
    monkeypatch.setattr(
        little, "little_args", lambda s, **how: sizes.append(s.n) or little_args(s, **how)
    )
    [point] = points(QUANTITIES["span-support"], GENOME | {"n": 10**6} | given)
    assert 0.8 < mean_tree(point.scenario).length / length < 1.5
    assert max(sizes) < 20_000
