"""A changing size and the little ARG, on the compiled engine."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate, stats

import simcheck
from simcheck.engines import limits
from simcheck.engines.methods import COUNT
from simcheck.engines.native import chunks, model
from simcheck.engines.native.sampler import TwoLoci
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.measures.reference.graph import Graph
from simcheck.model.question import EFFECTS, Question
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.run.cost import cost_of
from tests import native

ALL = ("count", "conditional", "particle")
LITTLE = {"model": "little"}
HISTORIES = {
    "bottleneck": "[{start_size: 10000, end_time: 3000}, {start_size: 1000, end_time: 2000},"
    " {start_size: 10000}]",
    # Back in time: a shrinking, then a swelling, then a jump to a constant size.
    "waves": "[{start_size: 150, end_time: 120}, {start_size: 200, end_size: 30, end_time: 30},"
    " {start_size: 30, end_size: 100}]",
}


@pytest.fixture(autouse=True)
def demes_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, epochs in HISTORIES.items():
        text = f"time_units: generations\ndemes: [{{name: A, epochs: {epochs}}}]\n"
        (tmp_path / f"{name}.yaml").write_text(text)


def estimate(name, method="count", replicates=100_000, **given):
    [row] = simcheck.estimate(
        name, engine="native", method=method, replicates=replicates, seed=1, **given
    )
    return row


def agree(first, second):
    error = math.hypot(first.se, second.se)
    return abs(first.estimate - second.estimate) < 4 * error < 0.1 * first.estimate


TWO_EVENTS = {"n": 20, "theta": 2000, "recombinations": 2}  # fewer samples seldom show both
TREE = {"n": 20, "theta": 100}
SOLVED_ELSEWHERE = [
    ("tree-recoverable", {"n": 8, "theta": 60, "growth": 10}, ALL, 0.1523936099),
    ("tree-recoverable", TREE | {"growth": 10} | LITTLE, ALL[1:], 0.003817441435),
    ("tree-recoverable", TREE | {"growth": 50, "missing": 3}, ALL[1:], 0.001249855563),
    ("tree-recoverable", {"n": 10, "theta": 40, "demography": "bottleneck.yaml"}, ALL, 0.026426384),
    (
        "arg-recoverable",
        {"n": 6, "theta": 100, "rho": 0.1, "recombinations": 1, "growth": 5},
        ALL,
        0.2489137119,
    ),
    ("recombination-count", {"n": 10, "rho": 1, "recombinations": 2} | LITTLE, ALL[:1], 0.27261504),
    ("recombination-count", {"n": 4, "rho": 20, "recombinations": 9} | LITTLE, ALL[:1], 0.0870017),
    (
        "any-incompatibility",
        {"n": 4, "theta": 10, "rho": 2, "breakpoint": 0.3} | LITTLE,
        ALL[:1],
        0.2300699543,
    ),
]


@pytest.mark.parametrize(
    ("name", "given", "method", "exact"),
    [(name, given, each, p) for name, given, methods, p in SOLVED_ELSEWHERE for each in methods],
)
def test_against_a_separate_implementation(name, given, method, exact):
    row = estimate(name, method, 20_000 if method == "particle" else 100_000, **given)
    assert abs(row.estimate - exact) < 4 * row.se < 0.1 * exact


def test_two_samples_split_at_rate_rho_until_they_merge():
    growth, rho = 3.0, 0.8

    def merges_first_at(t):
        return math.exp(growth * t - math.expm1(growth * t) / growth - rho * t)

    exact, _ = integrate.quad(merges_first_at, 0, 3)
    row = estimate("recombination-count", n=2, rho=rho, recombinations=0, growth=growth)
    assert abs(row.estimate - exact) < 4 * row.se


QUESTIONS = [
    *(("level", Question(level=level)) for level in (1, 2, 3)),
    *(("event-share", Question(effect=effect)) for effect in EFFECTS),
    *(
        ("arg-recoverable", Question(missing=missing, criterion=criterion, max_level=max_level))
        for missing, max_level in ((0, 1), (1, 2), (2, "any"))
        for criterion in ("edge", "clade", "local")
    ),
    *(
        (name, Question(gametes=gametes))
        for name in ("any-incompatibility", "detectable-changes")
        for gametes in ("rooted", "unrooted")
    ),
    ("event-share", Question(effect="detectable", gametes="unrooted")),
    *(
        (name, Question())
        for name in (
            "galled",
            "mean-events",
            "clades-recoverable",
            "supported-fraction",
            "ancestral-events",
            "topology-changes",
            "span-support",
        )
    ),
]


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(n=5, theta=14, rho=1.5, breakpoint=0.3, model="little"),
        Scenario(n=6, theta=40, rho=3, tract=(0.2, 0.6), model="little", growth=2.0),
        Scenario(n=5, theta=30, rho=2, tract=(0.2, 0.6), growth=1.0),
    ],
)
def test_each_exported_replicate_gets_the_same_answers(scenario):
    seeds = scenario.seeds(1, 0)
    args = list(map(Genealogy, native.exported(scenario, seeds, range(200))))
    assert scenario.model == "big" or any(len(roots(arg.ts)) == 2 for arg in args)
    for name, question in QUESTIONS:
        if scenario.tract and question.criterion == "local":  # no quantity takes both
            continue
        quantity = QUANTITIES[name]
        answers, _ = native.answers(scenario, quantity, question, 200)
        expected = [float(quantity.plain(arg, question)) for arg in args]
        assert answers.tolist() == pytest.approx(expected, rel=1e-12), (name, question)
        assert len(set(expected)) > 1, (name, question)


def roots(ts):
    return set(ts.edges_parent) - set(ts.edges_child)


@pytest.mark.parametrize(
    "given",
    [
        {"n": 4, "theta": 6, "rho": 6, "breakpoint": 0.3, "demography": "waves.yaml"},
        {"n": 5, "theta": 6, "rho": 2, "tract": (0.2, 0.5), "recombinations": 2} | LITTLE,
    ],
)
def test_the_engines_agree_in_distribution(given):
    def facts(engine):
        drawn = list(simcheck.tree_sequences(engine=engine, seed=1, replicates=400, **given))
        rows = [
            (
                ts.max_root_time,
                ts.num_nodes,
                ts.num_edges,
                len(roots(ts)),
                np.count_nonzero(ts.nodes_flags == 0),
                Graph(ts).level,
                ts.num_sites,
                ts.at(0.4).tmrca(0, 1) - ts.first().tmrca(0, 1),
            )
            for ts in drawn
        ]
        return np.array(rows), drawn[0].time_units, set().union(*(ts.nodes_flags for ts in drawn))

    (native, *native_form), (plain, *plain_form) = facts("native"), facts("msprime")
    assert native_form == plain_form
    assert stats.ks_2samp(native, plain, method="asymp").pvalue.min() > 1e-4


@pytest.mark.parametrize(
    "given",
    [
        {"rho": 1.5, "growth": 3},
        {"rho": 1.5} | LITTLE,
        {"rho": 1, "demography": "waves.yaml", "model": "big"},
        {"rho": 1, "demography": "waves.yaml"},
    ],
)
def test_steered_and_free_draws_have_one_law(given, monkeypatch):
    given = given | {"n": 6, "theta": 4, "recombinations": 2}

    def rows(steered):
        monkeypatch.setattr(
            chunks, "model_of", lambda s: model.model_of(s)._replace(steered=steered)
        )
        return [
            estimate("supported-fraction", "conditional", 30_000, **given),
            estimate("topology-changes", replicates=30_000, **given),
        ]

    assert all(map(agree, rows(True), rows(False)))


@pytest.mark.parametrize(
    ("given", "method"),
    [
        (TWO_EVENTS | {"rho": 0.1, "given_galled": True, "growth": 0.5}, "particle"),
        ({"rho": 3, "recombinations": 1, "growth": 6}, "particle"),  # free draws are the faster
        ({"rho": 2, "recombinations": 0, "demography": "waves.yaml"}, "particle"),
        ({"rho": 0, "recombinations": 1, "demography": "waves.yaml", "model": "big"}, "particle"),
        (TWO_EVENTS | {"rho": 1, "breakpoint": 0.3} | LITTLE, "conditional"),
        ({"rho": 1, "recombinations": 1, "max_level": "any"} | LITTLE, "conditional"),
    ],
)
def test_integrating_agrees_with_counting(given, method):
    given = {"n": 8, "theta": 60, "missing": 1} | given
    counted = estimate("arg-recoverable", **given)
    assert agree(counted, estimate("arg-recoverable", method, 80_000, **given))


def test_particles_reach_a_tiny_probability_under_growth():
    row = estimate("tree-recoverable", "particle", 10_000, n=100, theta=100, growth=10)
    assert row.estimate < 1e-25
    assert row.se < 0.1 * row.estimate


@pytest.mark.parametrize("given", [{"rho": 1e300}, {"rho": 1e308}, {"rho": 1e308, "growth": 2}])
def test_at_a_huge_rho_the_two_trees_are_independent(given):
    """Three samples have three trees, equally likely."""
    row = estimate("topology-changes", n=3, **given | LITTLE)
    assert abs(row.estimate - 2 / 3) < 4 * row.se


def test_the_share_kept_is_that_of_the_condition():
    [point] = points(QUANTITIES["galled"], {"n": 4, "rho": 20, "recombinations": 9} | LITTLE)
    assert cost_of(TwoLoci(), point.task(COUNT)).kept == pytest.approx(0.087, rel=0.15)


def test_the_arg_drawn_does_not_depend_on_the_buffers():
    scenario = Scenario(n=30, theta=3, rho=200, model="little", growth=1.0)
    seeds = scenario.seeds(1, 0)
    events, _ = native.answers(scenario, QUANTITIES["mean-events"], Question(), 40)
    alone = native.exported(dataclasses.replace(scenario, theta=0), seeds, range(35, 40))
    assert [len(Graph(ts).events) for ts in alone] == events[35:].tolist()


ARG = {"n": 5, "theta": 5, "rho": 1, "recombinations": 2}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"loci": 3}, "needs loci 2 or continuous"),
        ({"method": "particle"} | LITTLE, "needs model big"),
        ({"method": "conditional", "max_level": 2}, "needs max_level 1"),
        ({"method": "particle", "max_level": 0, "recombinations": 1}, "needs max_level 1"),
        ({"recombinations": 40, "rho": 0.1, "growth": 100}, "too rare.*none of"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(simcheck.InputError, match=words):
        estimate("arg-recoverable", **ARG | given)


def test_a_structured_history_is_refused(tmp_path):
    (tmp_path / "two.yaml").write_text(
        "time_units: generations\ndefaults: {epoch: {start_size: 100}}\n"
        "demes: [{name: A}, {name: B}]\nmigrations: [{demes: [A, B], rate: 0.01}]\n"
    )
    with pytest.raises(simcheck.InputError, match="one deme"):
        estimate("galled", rho=1, demography="two.yaml", samples="A=4")


def test_a_big_arg_that_outgrows_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EVENTS", 1000)
    with pytest.raises(simcheck.InputError, match="rho=40 is too large"):
        estimate("galled", n=5, rho=40, demography="bottleneck.yaml", model="big")
