"""A function, a command or files in place of an engine."""

import functools
import io
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import msprime
import numpy as np
import pytest
import tskit

import simcheck
from simcheck.engines.external.given import Printed
from simcheck.validation import suite
from simcheck.validation.suites import theory
from tests import simulators

POINT = {"n": 5, "theta": 4, "rho": 2}
MSPMS = f"{shlex.quote(sys.executable)} -c 'import msprime.cli as c; c.mspms_main()'"
MSPMS += simulators.MSPMS.removeprefix("mspms")

needs_scrm = pytest.mark.skipif(not shutil.which("scrm"), reason="scrm is not installed")


def in_generations(n, rho, seed):
    """With no theta, on 1 kb, in a population of 500 genomes."""
    return msprime.sim_ancestry(
        n,
        ploidy=1,
        population_size=500,
        sequence_length=1000,
        recombination_rate=rho / 1000 / 1000,
        random_seed=seed,
    )


def shrunk(name, factor):
    tables = suite.load(name).document["check"]
    return {"check": [x | {"replicates": x["replicates"] // factor} for x in tables], "seed": 1}


def test_a_function_in_its_own_units_gets_our_mutations():
    checks = [
        {"quantity": theory.segregating_sites, "expected": theory.watterson},
        {"quantity": theory.time_to_mrca, "expected": theory.mean_time_to_mrca},
        {"quantity": "topology-changes"},
    ]
    report = simcheck.validate(
        {"seed": 1, "replicates": 1000, "check": [check | POINT for check in checks]},
        simulator=in_generations,
        time_scale=500,
    )
    assert [(check.engine, check.verdict) for check in report.checks] == [
        ("simulator", "agree")
    ] * 3


def test_a_full_arg_serves_the_quantities_that_need_one():
    def full(n, rho, seed, replicates):
        how = {"ploidy": 1, "sequence_length": 1, "discrete_genome": False, "random_seed": seed}
        return msprime.sim_ancestry(
            n, recombination_rate=rho / 2, record_full_arg=True, num_replicates=replicates, **how
        )

    simcheck.assert_agrees("ancestral-events", n=5, rho=2, simulator=full, replicates=600)
    with pytest.raises(simcheck.InputError, match="ancestral-events needs a full ARG"):
        simcheck.estimate("ancestral-events", n=5, rho=2, simulator=simulators.many)


@pytest.mark.slow
def test_a_notebook_s_simulator_gives_the_same_on_workers(two_workers):
    notebook = {"__name__": "__main__", "msprime": msprime}
    exec("draw = lambda n, seed: msprime.sim_ancestry(n, ploidy=1, random_seed=seed)", notebook)
    how = {"simulator": notebook["draw"], "n": 5, "seed": 1, "replicates": 600}
    alone = simcheck.estimate(theory.time_to_mrca, **how)
    assert simcheck.estimate(theory.time_to_mrca, workers=2, **how) == alone


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"simulator": simulators.many, "growth": 1}, "does not take growth"),
        ({"simulator": lambda n, seed, **more: None}, "does not take rho"),
        ({"simulator": lambda n, theta, rho: None}, "must take a seed"),
        ({"simulator": simulators.many, "loci": 2}, "does not take loci"),
        ({"simulator": simulators.many, "engine": "native"}, "not both"),
        ({"simulator": simulators.many, "method": "conditional"}, "only method count"),
        ({"command": "ms {n} 1 -t {theta} -seed {seed}"}, "has no {rho}"),
        ({"command": "ms {n} 1 -t {thta} -seed {seed}"}, "theta"),
        ({"command": "ms {n} 1 -t {theta}"}, "must have {seed}"),
        ({"command": "ms {n} {seed} | cat"}, "no shell"),
        ({"time_scale": 2}, "time_scale is about a simulator"),
    ],
)
def test_what_it_cannot_take_is_refused(how, words):
    with pytest.raises(simcheck.InputError) as caught:
        simcheck.estimate("hudson-kaplan", **POINT, **how)
    assert words in str(caught.value)


def test_the_output_of_ms_gives_the_tree_sequence_back():
    """Sites, clades and times survive Newick, and an ancestor stays one node from tree to tree."""
    for ts in simulators.many(6, 10, 10, seed=1, replicates=20):
        lines = [f"[{tree.span * 1e9:.0f}]{_as_ms(tree)}" for tree in ts.trees()]
        lines += [f"segsites: {ts.num_sites}"]
        lines += ["positions: " + " ".join(f"{x:.10f}" for x in ts.sites_position)]
        lines += ["".join(map(str, row)) for row in ts.genotype_matrix().T]
        read = Printed("\n".join(["//", *lines]), "a test", time_scale=1).replicate().ts
        assert (read.num_trees, read.num_edges) == (ts.num_trees, ts.num_edges)
        assert np.array_equal(read.genotype_matrix(), ts.genotype_matrix())
        assert read.num_mutations == ts.num_mutations
        assert read.diversity(mode="branch") == pytest.approx(ts.diversity(mode="branch"))


def _as_ms(tree):
    return tree.as_newick(precision=12, node_labels={u: str(u + 1) for u in tree.samples()})


def test_mspms_through_files(command):
    words = MSPMS.format(replicates=400, seed=1, **POINT)
    Path("out.ms").write_bytes(subprocess.check_output(shlex.split(words)))
    for statistic, formula in [
        (theory.time_to_mrca, theory.mean_time_to_mrca),
        (theory.segregating_sites, theory.watterson),
    ]:
        report = simcheck.assert_agrees(statistic, formula, files="out.ms", **POINT)
        assert (report.checks[0].engine, report.checks[0].replicates) == ("files", 400)


def test_each_file_is_used_once(command):
    Path("drawn").mkdir()
    drawn = list(simulators.many(**POINT, seed=1, replicates=20))
    for number, ts in enumerate(drawn):
        ts.dump(f"drawn/{number}.trees")
    [row] = simcheck.estimate(lambda ts: ts.num_sites, files="drawn", **POINT)
    assert (row.replicates, row.estimate) == (20, np.mean([ts.num_sites for ts in drawn]))

    line = "estimate hudson-kaplan --files drawn --theta 4 --rho 2 "
    command(line + "--n 5 --replicates 21").assert_refused("have 20 replicates, not 21")
    command(line + "--n 6").assert_refused("5 samples where n is 6")
    command(line + "--n 5 --theta 8").assert_refused("one point")
    shutil.copy("drawn/0.trees", "drawn/copy.trees")
    command(line + "--n 5").assert_refused("copy.trees repeats", "0.trees")


@needs_scrm
def test_scrm_passes_the_suite():
    small = [check for check in shrunk("coalescent", 20)["check"] if check["n"] < 50]
    report = simcheck.validate({"check": small, "seed": 1}, command=f"{simulators.SCRM} -l -1")
    assert "disagree" not in {check.verdict for check in report.checks}


@needs_scrm
@pytest.mark.slow
def test_scrm_s_smc_prime_is_named():
    ends = suite.load("coalescent").document["check"][-1] | {"replicates": 12_000}
    report = simcheck.validate({"check": [ends], "seed": 1}, command=f"{simulators.SCRM} -l 0")
    assert report.verdict == "disagree"
    assert report.notes == [
        "what looks wrong: it draws the SMC′, and not the model that this suite expects"
    ]


@needs_scrm
def test_a_built_in_suite_is_cut_down_to_what_a_command_gives(command, caplog):
    text = "scrm {n} {replicates} -t {theta} -seed {seed}"
    outcome = command("validate coalescent --format json --command", text)
    assert outcome.status == 0
    assert {row["quantity"] for row in outcome.rows} >= {"segregating_sites", "variance_of_sites"}
    notes = simcheck.load_report("validation_reports/report.json").notes
    assert any("left out time_to_mrca" in note and "needs trees" in note for note in notes)
    assert any("has no {rho}" in note for note in notes)
    assert caplog.messages == notes


@pytest.mark.parametrize("fault", ["time × 2", "mutations blind to branch lengths"])
def test_a_wrong_simulator_is_told_what_looks_wrong(fault):
    """`make power` has the subtler faults, which need the whole suite."""
    simulator, words = simulators.WRONG[fault]
    checks = [x for x in shrunk("coalescent", 12)["check"] if not x.get("rho")]
    report = simcheck.validate({"check": checks, "seed": 1}, simulator=simulator)
    assert report.verdict == "disagree"
    assert words in report.notes[0]


def test_the_chances_that_tell_the_models_apart():
    models = (
        theory.same_time_in_coalescent,
        theory.same_time_in_smc,
        theory.same_time_in_smc_prime,
    )
    assert [chance(4) for chance in models] == pytest.approx([0.2558, 0.2, 0.2310], abs=5e-5)
    assert [chance(0) for chance in models] == pytest.approx([1, 1, 1])


def test_the_two_suites_differ_only_in_their_model():
    full, approximate = (suite.load(x).document["check"] for x in ("coalescent", "smc-prime"))
    assert approximate[-1]["expected"].endswith("same_time_in_smc_prime")
    assert [x | {"expected": 0, "model": 0} for x in approximate] == [
        x | {"expected": 0, "model": 0}
        for x in full
        if x["quantity"] not in ("incompatible-pairs", "site-conflict")
    ]


def test_against_an_engine(command):
    how = {"against": "msprime", "replicates": 1000, **POINT}
    report = simcheck.assert_agrees(theory.time_to_mrca, simulator=simulators.many, **how)
    [check] = report.checks
    assert (check.expected_from, check.id.split()[-1]) == ("msprime", "against=msprime")
    assert abs(check.expected - 1.6) < 4 * check.expected_se
    assert len(check.quantiles) == len(check.expected_quantiles)

    slow = functools.partial(simulators.many, scale=(1, 1, 1.3))
    with pytest.raises(AssertionError, match="disagree"):
        simcheck.assert_agrees(theory.time_to_mrca, simulator=slow, **how)


def test_against_sees_a_wrong_shape_with_the_right_mean(command):
    def too_regular(seed):
        height = np.random.default_rng(seed).gamma(4, 1 / 4)
        nodes = io.StringIO(f"is_sample time\n1 0\n1 0\n0 {height!r}")
        edges = io.StringIO("left right parent child\n0 1 2 0\n0 1 2 1")
        return tskit.load_text(nodes, edges, strict=False)

    check = {"quantity": theory.time_to_mrca, "n": 2, "replicates": 500, "against": "native"}
    report = simcheck.validate({"check": [check], "seed": 1}, simulator=too_regular, out="out")
    [found] = report.checks
    assert found.verdict == "disagree"
    assert found.shape_p_value < 1e-6 < found.p_value
    page = Path("out/report.html").read_text()
    assert "Quantiles at n=2" in page
    assert "for the shape of the distribution" in page.replace("\xa0", " ")


def test_an_engine_against_itself_draws_other_args():
    report = simcheck.assert_agrees("galled", n=5, rho=2, engine="native", against="native")
    assert report.checks[0].estimate != report.checks[0].expected
