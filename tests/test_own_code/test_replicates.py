"""A replicate is the same whoever hands it over, and what is wrong with it is said."""

import shutil
from pathlib import Path

import demes
import msprime
import numpy as np
import pytest

import simcheck
from simcheck.engines.external import ms_demography
from simcheck.engines.external.given import Printed, Returned
from simcheck.engines.replicate import Replicate
from simcheck.model.question import Question
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from simcheck.validation.diagnosis import diagnose
from simcheck.validation.suites import theory
from tests import simulators
from tests.test_report import examples

needs_scrm = pytest.mark.skipif(not shutil.which("scrm"), reason="scrm is not installed")

FIRST, SECOND = "((1:0.2,2:0.2):0.3,3:0.5);", "((1:0.4,3:0.4):0.1,2:0.5);"
TWO_DEMES = """
time_units: generations
demes:
  - {name: A, epochs: [{start_size: 10000}]}
  - {name: B, start_time: 4000, ancestors: [A], epochs: [{start_size: 10000}]}
migrations:
  - {demes: [A, B], rate: 5.0e-5}
"""


def sites(ts):
    return ts.num_sites


def count(positions):
    return len(positions)


def ancestry(n, rho, seed, **more):
    how = {"ploidy": 1, "sequence_length": 1, "discrete_genome": False, "random_seed": seed}
    return msprime.sim_ancestry(n, recombination_rate=rho / 2, **how | more)


def as_ms(ts):
    """With a site for every mutation, whether or not it segregates."""
    labels = {u: str(u + 1) for u in ts.samples()}
    lines = [
        f"[{tree.span * 1e9:.0f}]{tree.as_newick(precision=12, node_labels=labels)}"
        for tree in ts.simplify().trees()
    ]
    lines += [f"segsites: {ts.num_sites}"]
    lines += ["positions: " + " ".join(f"{x:.14f}" for x in ts.sites_position)]
    calls = ts.genotype_matrix(isolated_as_missing=False).T
    return "\n".join(["//", *lines, *("".join(map(str, row)) for row in calls)]) + "\n"


@pytest.mark.parametrize("model", [{"model": "big"}, {"loci": "continuous"}])
def test_every_way_in_gives_the_same_views_and_values(model):
    names = [name for name, x in QUANTITIES.items() if x.reads == "trees" or x.from_sites]
    for ts in simcheck.tree_sequences(n=6, theta=5, rho=2, replicates=6, seed=1, **model):
        drawn = Replicate(ts)
        for given in (Returned(ts, "a function", None), Printed(as_ms(ts), "a program", 1)):
            other = given.replicate()
            assert given.faults() == []
            assert np.array_equal(other.genotypes, drawn.genotypes)
            assert np.array_equal(other.ts.genotype_matrix(), drawn.genotypes)
            assert other.positions == pytest.approx(drawn.positions)
            times = [np.unique(x.ts.nodes_time.round(7)) for x in (other, drawn)]
            assert times[0] == pytest.approx(times[1])
            assert (other.ts.num_trees, other.ts.num_edges) == (
                drawn.ts.num_trees,
                drawn.ts.num_edges,
            )
            for name in names:
                values = (x.value(QUANTITIES[name], Question()) for x in (other, drawn))
                first, second = (getattr(x, "low", x) for x in values)
                assert first == pytest.approx(second), name


def test_written_files_give_what_the_same_args_gave_unwritten(command):
    given = {"n": 6, "theta": 5, "rho": 2, "model": "big"}
    command("simulate --n 6 --theta 5 --rho 2 --seed 1 --replicates 5 --out big")
    drawn = list(simcheck.tree_sequences(replicates=5, seed=1, **given))
    segregating = [theory.segregating_sites(ts.genotype_matrix()) for ts in drawn]
    assert sum(segregating) < sum(ts.num_sites for ts in drawn)
    for statistic in (sites, count):
        [row] = simcheck.estimate(statistic, files="big", **given)
        assert row.estimate == pytest.approx(np.mean(segregating))


def test_a_full_arg_is_simplified_for_a_statistic_of_its_trees():
    def has_unary_nodes(ts):
        return any(1 in tree.num_children_array[:-1] for tree in ts.trees())

    how = {"n": 6, "rho": 3, "replicates": 20, "seed": 1}
    how["simulator"] = lambda n, rho, seed: ancestry(n, rho, seed, record_full_arg=True)
    assert simcheck.estimate(has_unary_nodes, **how)[0].estimate == 0
    assert simcheck.estimate(lambda arg: has_unary_nodes(arg), **how)[0].estimate > 0.5


def test_trees_with_several_roots_are_counted_once(caplog):
    table = {"n": 6, "theta": 5, "rho": 2, "replicates": 40, "at_least": 0}
    table["simulator"] = lambda n, rho, seed: ancestry(n, rho, seed, end_time=0.1)
    report = simcheck.validate({"check": [table | {"quantity": x} for x in (sites, count)]})
    [note] = (each for each in report.notes if "recapitate" in each)
    assert note.startswith("in 40 of 40 replicates")
    assert caplog.messages == report.notes


@pytest.mark.parametrize(
    ("header", "body", "words"),
    [
        ("sim 3 1 -t 1 -T", f"{FIRST}\nsegsites: 1\npositions: 0.5\n1\n0\n1", "fits no branch"),
        ("sim 3 1 -r 1 100 -T", f"[60]{FIRST}\n[59]{SECOND}", "do not add up"),
        ("sim", f"[100]{SECOND}\n//\n[60]{FIRST}\n[59]{SECOND}", "do not add up"),
    ],
)
def test_a_fault_that_no_right_simulator_has_disagrees(command, caplog, header, body, words):
    Path("out.ms").write_text(f"{header}\n\n//\n{body}\n")
    table = {"quantity": lambda ts: ts.num_trees, "n": 3, "theta": 1, "rho": 1, "files": "out.ms"}
    simcheck.estimate(**table)
    assert sum(words in each for each in caplog.messages) == 1
    for _ in range(2):  # the second time, from the checkpoint
        report = simcheck.validate({"check": [table | {"at_least": 0}]}, checkpoint="run.json")
        assert (report.verdict, words in report.checks[0].fault) == ("disagree", True)


def test_several_trees_need_their_spans(command):
    Path("out.ms").write_text(f"sim 3 1 -r 1 -T\n\n//\n{FIRST}\n{SECOND}\n")
    with pytest.raises(simcheck.InputError, match="not the span of each"):
        simcheck.estimate(lambda ts: ts.first().span, n=3, rho=1, files="out.ms")


@pytest.mark.parametrize("trees", [f"{FIRST}\n{SECOND}", "((1:0.2,2:0.2):0.3,3:0.1);"])
def test_trees_that_cannot_be_used_do_not_stop_a_statistic_of_sites(command, trees):
    """The first have no spans, and the second has an ancient sample."""
    Path("out.ms").write_text(f"//\n{trees}\nsegsites: 1\npositions: 0.2\n1\n1\n0\n")
    assert simcheck.estimate(count, n=3, theta=1, files="out.ms")[0].estimate == 1
    with pytest.raises(simcheck.InputError, match="cannot be used"):
        simcheck.estimate(theory.time_to_mrca, n=3, theta=1, files="out.ms")


def test_slim_s_comments_are_no_replicates(command):
    Path("out.txt").write_text(
        "// Initial random seed:\n1\n\n// Starting run at tick <start>:\n1\n\n"
        "#OUT: 100 100 SM p1 4\n//\nsegsites: 3\npositions: 0.25 0.5 0.75\n110\n110\n011\n010\n"
    )
    for statistic in (count, sites, lambda ts: len(ts.genotype_matrix())):
        [row] = simcheck.estimate(statistic, n=4, theta=1, files="out.txt")
        assert (row.replicates, row.estimate) == (1, 2)  # one site is fixed
    for statistic in (theory.time_to_mrca, lambda ts: getattr(ts, "num_trees", 1)):
        with pytest.raises(simcheck.InputError, match="needs trees, and there are none"):
            simcheck.estimate(statistic, n=4, theta=1, files="out.txt")


@needs_scrm
@pytest.mark.parametrize("length", [10, 1000])
def test_scrm_s_rounded_spans_are_no_fault(length):
    text = simulators.SCRM.replace("1000000", str(length))
    table = {"quantity": sites, "n": 6, "theta": 10, "rho": 10, "at_least": 0, "replicates": 60}
    assert simcheck.validate({"seed": 1, "check": [table]}, command=text).notes == []


def test_an_argument_keeps_its_default_unless_it_is_asked_for():
    def told(**given):
        seen = set()

        def draw(n, rho, seed, model=None, ploidy=1, loci=100.0):
            seen.add((model, ploidy, loci))
            return ancestry(n, rho, seed)

        simcheck.estimate(sites, n=4, theta=1, simulator=draw, replicates=2, **given)
        return seen

    assert told() == told(rho=1) == {(None, 1, 100.0)}
    assert told(rho=1, model="little") == {("little", 1, 100.0)}
    assert told(rho=1, model="smc") == {("smc", 1, 100.0)}


def test_times_in_generations_are_noticed(caplog):
    def real(n, Ne, length, recombination_rate, seed):
        how = {"sequence_length": length, "recombination_rate": recombination_rate}
        return msprime.sim_ancestry(n // 2, population_size=Ne, random_seed=seed, **how)

    given = {"n": 6, "Ne": 1e4, "recombination_rate": 1e-8, "length": 1000, "seed": 1}
    given |= {"simulator": real, "replicates": 5}
    simcheck.estimate("hudson-kaplan", mutation_rate=1e-8, time_scale=2e4, **given)
    assert caplog.messages == []
    simcheck.estimate(theory.time_to_mrca, **given | {"n": [4, 6]})
    [note] = caplog.messages
    assert "--time-scale 20000" in note


@needs_scrm
@pytest.mark.slow
def test_a_program_that_prints_only_trees_gets_our_mutations():
    text = 'sh -c "scrm {n} {replicates} -eN 0 2 -T -p 12 -seed {seed} # {theta}"'
    report = simcheck.validate("coalescent", command=text, effort=0.05)
    assert {x.quantity for x in report.checks if x.verdict == "disagree"} >= {
        "time_to_mrca",
        "segregating_sites",
    }
    notes = " ".join(report.notes)
    assert "we add the mutations" in notes
    assert "multiply --time-scale by" in notes


def options(**given):
    [point] = points(QUANTITIES["hudson-kaplan"], {"theta": 1, "rho": 0, **given})
    return ms_demography.options(point.scenario)


def test_a_history_as_the_options_of_ms():
    assert (options(n=4), options(n=4, growth=1.5)) == ("", "-G 3.0")
    given = {"demography": demes.loads(TWO_DEMES), "samples": "A=4,B=4"}
    assert options(**given) == "-I 2 4 4 -m 2 1 2.0 -m 1 2 2.0 -ej 0.1 2 1"
    assert options(**given, ploidy=1) == "-I 2 4 4 -m 2 1 1.0 -m 1 2 1.0 -ej 0.2 2 1"
    with pytest.raises(simcheck.InputError, match="name them as A, B"):
        options(**given | {"samples": "B=4,A=4"})


@needs_scrm
@pytest.mark.parametrize(
    "history",
    [{"n": 8, "growth": 3}, {"demography": TWO_DEMES, "samples": "A=4,B=4", "ploidy": 1}],
)
def test_scrm_agrees_under_a_history(history):
    text = "scrm {n} {replicates} -t {theta} {ms_demography} -seed {seed}"
    how = {"command": text, "against": "msprime", "theta": 20, "replicates": 500}
    simcheck.assert_agrees(count, **how, **history)


@needs_scrm
def test_our_growth_given_to_ms_gets_a_warning(caplog):
    text = "scrm {n} {replicates} -t {theta} -G {growth} -seed {seed}"
    simcheck.estimate(count, n=4, theta=1, growth=1, command=text, replicates=1)
    assert "{ms_demography}" in caplog.text


def row(quantity, ratio, **more):
    verdict = "agree" if ratio == 1 else "disagree"
    return examples.check(quantity, expected=1.0, estimate=ratio, verdict=verdict, **more)


SPECTRUM = [row("site_frequencies", 2.0, index=i) for i in range(3)]


@pytest.mark.parametrize(
    ("checks", "words"),
    [
        ([row("time_to_mrca", 2.0), *SPECTRUM], "multiply --time-scale by 2"),
        ([row("time_to_mrca", 2.0)], "cannot tell the unit of time"),
        ([row("time_to_mrca", 2.0), SPECTRUM[0]], "cannot tell the unit of time"),
        (
            [row("time_to_mrca", 1, se=0.001), row("time_to_mrca", 0.37), *SPECTRUM],
            "0.37 times what it should be; these checks cannot tell",
        ),
        ([row("segregating_sites", 1.1), row("time_to_mrca", 1)], "θ is about 10% too high"),
        ([row("segregating_sites", 1.1)], "cannot tell the mutation rate"),
    ],
)
def test_a_cause_is_named_only_if_the_checks_tell_it_from_others(checks, words):
    [note] = diagnose(checks)
    assert words in note


def test_a_spectrum_of_one_class_names_no_cause():
    assert diagnose(SPECTRUM[:1]) == []
