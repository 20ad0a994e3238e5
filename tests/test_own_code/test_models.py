"""The suite `models`: its exact values, what a simulator is told, and what it says looks wrong."""

import copy
import functools
import math
import pickle
import shutil
import sys
from pathlib import Path

import demes
import msprime
import numpy as np
import pytest
from scipy import integrate

import simcheck
from simcheck.engines.external import ms_demography, newick
from simcheck.model.demography import read_demography
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.validation import suite
from simcheck.validation.diagnosis import diagnose
from simcheck.validation.expectations import Expectations
from simcheck.validation.suites import pairs
from tests import simulators
from tests.test_report import examples

MODELS = Path(pairs.__file__).parent / "models"
needs_scrm = pytest.mark.skipif(not shutil.which("scrm"), reason="scrm is not installed")


def times(model, samples):
    graph = demes.load(MODELS / f"{model}.yaml")
    return pairs.mean_pair_times(demography=graph, samples=samples, ploidy=1)


def alone_until(time, size):
    """The mean time to coalescence in a deme of this size, which before `time` had a size of 1."""
    return size + (1 - size) * math.exp(-time / size)


def while_growing(rate, size, until):
    """The mean time that a pair is apart before `until`, and the chance that it still is then."""

    def apart(t):
        return math.exp(-math.expm1(rate * t) / (rate * size))

    return integrate.quad(apart, 0, until)[0], apart(until)


@pytest.mark.parametrize(
    ("model", "samples", "expected"),
    [
        ("constant", "A=8", 1),
        ("growth", "A=8", sum(while_growing(math.log(50) / 10, 50, 10))),
        ("bottleneck", "A=8", 1 - math.exp(-0.2) * (1 - alone_until(0.1, 0.1))),
        ("split", "A=4,B=4", [alone_until(1, 2), 2, alone_until(1, 0.5)]),
        # A lineage in B waits 1 / 0.8 to leave. Two there coalesce at rate 4, or one leaves at 1.6.
        ("one-way", "A=4,B=4", [1, 2.25, (1 + 1.6 * 2.25) / 5.6]),
        ("ancient", "modern=4,ancient=4", [1, 1.5 - 0.5 / 2, 1]),
    ],
)
def test_mean_times_worked_out_on_paper(model, samples, expected):
    assert times(model, samples) == pytest.approx(expected, rel=1e-7)


def test_mean_times_in_a_split_with_migration():
    """The states are together and apart. Whoever is left at the split needs one unit more."""
    from scipy.linalg import expm

    rates = np.array([[-2.0, 1], [1, -1]])
    left = expm(0.5 * rates)
    within, between = (np.linalg.solve(rates, left - np.eye(2)) + left).sum(axis=1)
    assert times("split-with-migration", "A=4,B=4") == pytest.approx([within, between, within])


def test_mean_times_under_a_rate_of_growth_and_for_diploids():
    assert pairs.mean_pair_times(10) == pytest.approx(while_growing(10, 1, 2)[0])
    assert pairs.mean_pair_differences(3) == 3
    split = demes.load(MODELS / "split.yaml")
    assert pairs.mean_pair_times(0, split, "A=1,B=1", 2)[1] == pytest.approx(1.5)


def test_exact_values_under_conversion():
    far = pairs.same_time_with_conversion(0, 20, 0.05)[-1]
    assert far == pytest.approx(20 / 48)  # two loci at rho = 2 gamma T = 2
    step = pairs.DISTANCES[0]
    differ = 1 - pairs.same_time_with_conversion(1e-5, 2e-5, 1e4)[0]
    assert differ / step == pytest.approx(pairs.mean_changes_of_time(1e-5, 2e-5), rel=1e-4)


def test_the_statistics_are_means_over_pairs():
    graph = demes.load(MODELS / "ancient.yaml")
    ts = simulators.any_model(5, 0, 1, demography=graph, samples={"modern": 2, "ancient": 3})
    ts = msprime.sim_mutations(ts, 5, model="binary", discrete_genome=False, random_seed=1)
    tree, genotypes = ts.first(), ts.genotype_matrix()
    kinds = [[(0, 1)], [(i, j) for i in (0, 1) for j in (2, 3, 4)], [(2, 3), (2, 4), (3, 4)]]
    lengths = [np.mean([tree.distance_between(*x) / 2 for x in kind]) for kind in kinds]
    sites = [np.mean([sum(genotypes[:, i] != genotypes[:, j]) for i, j in x]) for x in kinds]
    assert pairs.pair_times(ts, "modern=2,ancient=3") == pytest.approx(lengths)
    assert pairs.pair_differences(genotypes, "modern=2,ancient=3") == pytest.approx(sites)


def test_every_model_is_in_coalescent_units():
    blocks = suite.load("models").blocks
    assert {point.scenario.time_unit for block in blocks for point in block.points} == {1}


def test_a_formula_gets_a_graph_that_still_acts_as_it_did():
    path, given = str(MODELS / "split.yaml"), []

    @functools.cache
    def formula(demography):
        given.append(demography)
        return 1.0

    check = {"quantity": pairs.pair_times, "expected": formula, "demography": path}
    [block] = suite.load({"check": [check | {"samples": "A=2"}]}).blocks
    Expectations(None).of(block)
    for graph in (given[0], copy.deepcopy(given[0]), pickle.loads(pickle.dumps(given[0]))):
        assert isinstance(graph, demes.Graph)
        assert graph == graph.graph == demes.load(path)
        assert (str(graph), graph.name, graph.reference_size) == (path, path, 1)
        assert read_demography("demography", graph).name == path
        assert msprime.Demography.from_demes(graph).num_populations == 3


def filled(command, **given):
    [point] = points(QUANTITIES["hudson-kaplan"], {"theta": 1, "rho": 0, **given})
    return ms_demography.filled(point.scenario, command.split())


def test_ancient_samples_as_the_options_of_scrm():
    given = {"demography": MODELS / "ancient.yaml", "samples": "modern=3,ancient=2", "ploidy": 1}
    found = filled(simulators.SCRM_MODELS, **given)
    assert (found["ms_demography"], found["ms_ancient"]) == (
        "-I 2 0 3 -ej 0.25 2 1",
        "-eI 0.25 2 0",
    )
    with pytest.raises(simcheck.InputError, match=r"write \{ms_ancient\} after"):
        filled(simulators.MSPMS_MODELS, **given)
    with pytest.raises(simcheck.InputError, match="name them as modern, ancient"):
        filled(simulators.SCRM_MODELS, **given | {"samples": "ancient=2,modern=3"})
    with pytest.raises(simcheck.InputError, match="needs a sample in the present"):
        filled(simulators.SCRM_MODELS, **given | {"samples": "ancient=2"})


def test_conversion_as_the_options_of_ms():
    given = {"n": 4, "gamma": 6, "mean_tract": 0.25}
    assert filled(simulators.MSPMS_MODELS, **given)["ms_conversion"] == "-c 6.0 250000.0"
    assert filled(simulators.MSPMS_MODELS, **given, rho=4)["ms_conversion"] == "-c 1.5 250000.0"
    assert filled(simulators.MSPMS_MODELS, n=4)["ms_conversion"] == ""
    with pytest.raises(simcheck.InputError, match="needs the number of sites"):
        filled("ms {ms_conversion}", **given)
    with pytest.raises(simcheck.InputError, match="only 25 of the 100 sites"):
        filled("ms -r {rho} 100 {ms_conversion}", **given)


def test_tips_of_different_times_are_read_only_if_samples_are_ancient():
    lines = ["[1]((3:0.25,1:0.75):0.5,2:1.25);", "[1]((3:0.5,2:1.00):0.25,1:1.25);"]
    given = (lines, np.empty(0), np.empty((0, 3), np.int8), 0.5)
    ts, _ = newick.tree_sequence(*given, has_ancient_samples=True)
    assert ts.nodes_time.tolist() == [0, 0, 1, 1.5, 2.5, 2]
    with pytest.raises(simcheck.InputError, match="not all of the same time"):
        newick.tree_sequence(*given)


def checks_of(*names):
    return [x for x in suite.load("models").document["check"] if x["name"] in names]


def test_a_command_gets_a_file_for_a_model_that_has_none(command):
    Path("mine.py").write_text(
        "import random, sys\n"
        "assert 'start_size' in open(sys.argv[1]).read()\n"
        "random.seed(sys.argv[2])\n"
        "for _ in range(int(sys.argv[3])):\n"
        "    print('//\\n(1:{0},2:{0});'.format(random.random()))\n"
    )
    text = f"{sys.executable} -S mine.py {{demography}} {{seed}} {{replicates}} {{samples}}"
    how = {"demography": (MODELS / "constant.yaml").read_text(), "n": 2, "ploidy": 1}
    [row] = simcheck.estimate(pairs.pair_times, command=text, replicates=8, seed=1, **how)
    assert 0 < row.estimate < 2


@needs_scrm
def test_scrm_is_told_what_it_can_be_and_the_report_repeats(command):
    report = simcheck.validate("models", command=simulators.SCRM_MODELS, effort=0.01)
    assert "disagree" not in {check.verdict for check in report.checks}
    assert len(report.left_out) == len(checks_of("gene conversion", "conversion with crossovers"))
    assert all("{ms_conversion}" in each["cause"] for each in report.left_out)
    assert str(MODELS.parent) not in str(report.suite)

    ancient = [x for x in report.suite["check"] if x["name"] == "ancient samples"]
    again = simcheck.validate(report.suite | {"check": ancient})
    first = [check for check in report.checks if check.name == "ancient samples"]
    assert [(x.id, x.estimate) for x in again.checks] == [(x.id, x.estimate) for x in first]


def test_a_function_whose_migration_is_reversed():
    wrong = functools.partial(simulators.wrong_model, "migration reversed")
    checks = [x for x in checks_of("one-way migration") if x["quantity"].endswith("pair_times")]
    report = simcheck.validate({"check": checks, "seed": 1}, simulator=wrong, effort=0.1)
    assert report.verdict == "disagree"
    [note] = report.notes
    assert note.endswith(
        "one-way migration, or else what it rests on that did not pass: constant size"
    )


@functools.cache
def exact_rows():
    found = []
    for block in suite.load("models").blocks:
        [point] = block.points
        [exact] = [1.0] if block.against else Expectations(None).of(block)
        values = enumerate(exact) if isinstance(exact, list) else [(None, exact)]
        found += [(block.name, point, index, value) for index, value in values]
    return found


def said(seen):
    """Diagnose a run in which `seen(name, point)` gives the values that are not the exact ones."""
    checks = []
    for name, point, index, exact in exact_rows():
        value = seen(name, point)
        value = exact if value is None else value[index] if isinstance(value, list) else value
        verdict = "agree" if value == pytest.approx(exact, rel=0.02) else "disagree"
        row = {"expected": exact, "estimate": value, "se": exact / 200, "verdict": verdict}
        checks.append(
            examples.check(point.name, name=name, index=index, parameters=point.shown, **row)
        )
    return [note.removeprefix("what looks wrong: ") for note in diagnose(checks)]


def only(feature, quantity, value):
    return lambda name, point: value if (name, point.name) == (feature, quantity) else None


def slow_growth(name, point):
    is_changed = point.name == "pair_times" and point.scenario.growth
    return pairs.mean_pair_times(8) if is_changed else None


@pytest.mark.parametrize(
    ("seen", "words"),
    [
        (slow_growth, "growth: its rate is about 20% too low"),
        (only("bottleneck", "pair_times", 1), "bottleneck: pair_times is about 1.9 times"),
        (
            only("one-way migration", "pair_times", [(1 + 1.6 * 1.5) / 2.6, 1.5, 0.25]),
            "one-way migration: it runs the wrong way",
        ),
        (only("one-way migration", "pair_times", [1, 3, 1]), "one-way migration: pair_times is"),
        (
            only("gene conversion", "changes_of_time", 0.7 * 80 / 3),
            "gene conversion: its rate is about 30% too low",
        ),
        (
            only(
                "gene conversion",
                "same_time_at_distances",
                pairs.same_time_with_conversion(0, 20, 0.05 * 1.27),
            ),
            "gene conversion: the mean length of its tracts is about 27% too high",
        ),
        (lambda name, x: 9 if "split" in name else None, "split: pair_"),
        (lambda name, x: 99, "constant size: times are"),
        (lambda name, x: 99 if x.name == "pair_differences" else None, "constant size: the mut"),
        (lambda name, x: 99 if x.scenario.demography else None, "constant size: with a Demes"),
    ],
)
def test_only_the_feature_at_fault_is_named(seen, words):
    [cause] = said(seen)
    assert cause.startswith(words)


def test_an_error_too_small_for_the_checks_at_constant_size_is_not_laid_on_one_feature():
    def seen(name, point):
        is_changed = point.name == "pair_times" and point.scenario.growth
        return 1.021 * pairs.mean_pair_times(10) if is_changed else None

    [cause] = said(seen)
    assert cause.startswith("growth, or else the unit of time")


def test_two_faults_are_both_named():
    causes = said(lambda name, point: 9 if name in ("bottleneck", "ancient samples") else None)
    assert [cause.partition(":")[0] for cause in causes] == ["bottleneck", "ancient samples"]
