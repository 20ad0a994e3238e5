"""The compiled checks against the tskit ones, replicate by replicate."""

import numpy as np
import pytest
from scipy import stats

import simcheck
from simcheck.engines.native.questions import MEASURES, Loop
from simcheck.measures.reference.events import count_with_effect
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.measures.reference.graph import Graph
from simcheck.model.question import EFFECTS, Question
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from tests import native

GAMETES = {"gametes": ["rooted", "unrooted"]}
RECOVERY = {"criterion": ["edge", "clade", "local"], **GAMETES}
ONE_EVENT = {"n": [5, 70], "theta": 20, "rho": 0.3, **GAMETES}
ANY_ARG = {"n": [6, 66], "theta": 8, "rho": 1.2, "breakpoint": 0.4}
CASES = [
    ("tree-recoverable", {"n": 9, "theta": 15, "missing": [0, 2]}),
    ("lineage-recoverable", {"n": 30, "theta": 15, "missing": [0, 2]}),
    ("recombination-count", {"n": 4, "rho": 2, "recombinations": 3}),
    ("galled", {"n": 6, "rho": 1}),
    ("galled", {"n": 12, "rho": 0, "recombinations": 3}),
    ("crossover-detectable", ONE_EVENT | {"breakpoint": 0.3}),
    ("conversion-detectable", ONE_EVENT | {"tract": (0.1, 0.5)}),
    ("arg-recoverable", {"n": 6, "theta": 9, "rho": 1, "recombinations": 0, **RECOVERY}),
    ("arg-recoverable", {"n": 7, "theta": 50, "rho": 1, "recombinations": 1, **RECOVERY}),
    (
        "arg-recoverable",
        {"n": 66, "theta": 900, "rho": 1, "recombinations": 2, "missing": 6, **RECOVERY}
        | {"given_galled": True, "breakpoint": 0.4},
    ),
    ("level", {"n": 4, "rho": 1.5, "level": [0, 1, 2, 3, 5, 8]}),
    ("mean-events", {"n": 4, "rho": 1.5}),
    ("any-incompatibility", ANY_ARG | GAMETES),
    ("hudson-kaplan", ANY_ARG | GAMETES),
    ("event-share", ANY_ARG | GAMETES),
    ("clades-recoverable", ANY_ARG | {"missing": 3, "n": 6}),
    ("clades-recoverable", ANY_ARG | {"missing": 54, "n": 66}),
    ("supported-fraction", ANY_ARG),
    ("ancestral-events", ANY_ARG),
    ("topology-changes", ANY_ARG),
    ("detectable-changes", ANY_ARG | GAMETES),
    ("span-support", ANY_ARG),
]


def test_every_quantity_has_a_case():
    """The pairs of sites are compared with the plain checks in tests/test_quantities."""
    assert {name for name, _ in CASES} == {
        x for x, known in MEASURES.items() if known.loop != Loop.PAIRS
    }


@pytest.mark.parametrize(("name", "given"), CASES)
def test_each_exported_replicate_gets_the_same_answer(name, given):
    exported = {}
    for point in points(QUANTITIES[name], given):
        scenario = point.scenario
        if scenario not in exported:
            drawn = simcheck.tree_sequences(
                engine="native", seed=1, replicates=250, **scenario.stated()
            )
            exported[scenario] = [Genealogy(ts) for ts in drawn]
        args = exported[scenario]
        answers, events = native.answers(scenario, point.quantity, point.question, len(args))
        expected = [float(point.quantity.plain(arg, point.question)) for arg in args]
        assert answers.tolist() == pytest.approx(expected, rel=1e-12), point
        assert events.tolist() == [len(arg.graph.events) for arg in args]
        assert len(set(expected)) > 1, point


@pytest.mark.parametrize("model", ["big", "little"])
def test_each_higher_max_level_lets_more_args_count(model):
    scenario = Scenario(n=30, theta=200, rho=0.5, recombinations=3, model=model)
    seeds, quantity = scenario.seeds(1, 0), QUANTITIES["arg-recoverable"]
    args = list(map(Genealogy, native.exported(scenario, seeds, range(200))))
    totals = []
    for max_level in (0, 2, "any"):
        question = Question(missing=30, max_level=max_level)
        answers, _ = native.answers(scenario, quantity, question, 200)
        assert answers.tolist() == [quantity.plain(arg, question) for arg in args]
        totals.append(answers.sum())
    assert 0 == totals[0] < totals[1] < totals[2]


def test_any_replicate_can_be_exported_alone():
    given = {"n": 5, "theta": 4, "rho": 3, "engine": "native", "seed": 2}
    for start in (0, 2**17 - 2, 10**12):
        run = list(simcheck.tree_sequences(start=start, replicates=4, **given))
        [last] = simcheck.tree_sequences(start=start + 3, **given)
        assert last.equals(run[3], ignore_timestamps=True)
        assert not last.equals(run[2], ignore_provenance=True)


@pytest.mark.parametrize(
    "given",
    [
        {"n": 5, "theta": 6, "rho": 1.2, "breakpoint": 0.3},
        {"n": 6, "theta": 6, "rho": 0.7, "tract": (0.2, 0.5), "recombinations": 2},
    ],
)
@pytest.mark.slow
def test_the_engines_agree_in_distribution(given):
    def facts(engine):
        return np.array(
            [
                (
                    ts.max_root_time,
                    ts.num_nodes,
                    Graph(ts).level,
                    ts.num_sites,
                    np.sum(ts.sites_position < 0.4),
                    ts.diversity(),
                    ts.first().tmrca(0, 1),
                    ts.at(0.4).tmrca(0, 1) - ts.first().tmrca(0, 1),
                )
                for ts in simcheck.tree_sequences(engine=engine, seed=1, replicates=1500, **given)
            ]
        )

    assert stats.ks_2samp(facts("native"), facts("msprime"), method="asymp").pvalue.min() > 1e-4


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
def test_conversions_in_a_tangle_get_the_same_effects(gametes):
    scenario = Scenario(n=7, theta=30, rho=1.2, tract=(0.3, 0.6))
    drawn = simcheck.tree_sequences(engine="native", seed=1, replicates=250, **scenario.stated())
    args = list(map(Genealogy, drawn))
    for effect in EFFECTS:
        answers, _ = native.answers(
            scenario, QUANTITIES["event-share"], Question(effect=effect, gametes=gametes), 250
        )
        assert answers.tolist() == [count_with_effect(arg, effect, gametes) for arg in args]
        assert answers.sum() > 20
