"""Genotype errors, missing calls and repeat mutation."""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest

import simcheck
from simcheck.data.genotypes import genotypes_of
from simcheck.model.question import FLAWS
from simcheck.quantities.catalogue import QUANTITIES
from tests import simulators
from tests.args import assert_mean
from tests.reference import reference_rows

GENOME = {"n": 8, "theta": 15, "rho": 4, "loci": "continuous", "seed": 1}
ALL = {"genotype_error": 0.02, "missing_calls": 0.1, "finite_sites": 300}
TAKE_THEM = [name for name, quantity in QUANTITIES.items() if FLAWS[0] in quantity.taken]


@pytest.mark.parametrize("row", reference_rows("imperfect"), ids=lambda row: row["arguments"])
def test_reference_values(command, row):
    how = "--engine native --replicates 8000" if "smc" in row["arguments"] else "--replicates 250"
    [found] = command(f"estimate {row['arguments']} {how} --seed 1 --format json").rows
    error = math.hypot(found["se"], float(row["se"]))
    assert abs(found["estimate"] - float(row["estimate"])) < 4 * error


def test_two_genomes_differ_as_theory_says():
    """At a finite site they differ after an odd number of mutations. An error hides a site."""

    def sites(positions):
        return len(positions)

    how = {"n": 2, "theta": 10, "replicates": 1200}
    simcheck.assert_agrees(sites, 10 / (1 + 2 * 10 / 8), finite_sites=8, **how)
    simcheck.assert_agrees(sites, 10 * (0.7**2 + 0.3**2), genotype_error=0.3, **how)
    simcheck.assert_agrees(sites, 10 * 0.7**2, missing_calls=0.3, **how)


def test_a_finite_site_has_the_tree_at_its_own_place():
    how = {"n": 2, "theta": 2000, "rho": 3, "loci": "continuous", "seed": 1, "replicates": 30}
    for ts in simcheck.tree_sequences(finite_sites=4, **how):
        assert set(ts.sites_position) <= {0.125, 0.375, 0.625, 0.875}
    how |= {"n": 10, "theta": 30, "rho": 30, "finite_sites": 10**9}
    for ts in simcheck.tree_sequences(**how):
        assert ts.num_mutations == ts.num_sites > 0  # so every site fits its tree


def test_the_big_arg_s_idle_mutations_get_no_errors():
    how = {"n": 4, "theta": 3, "rho": 3, "genotype_error": 0.5, "engine": "native", "seed": 1}
    sites = [ts.num_sites for ts in simcheck.tree_sequences(replicates=500, **how)]
    assert_mean(sites, 3 * (1 + 1 / 2 + 1 / 3) * (1 - 2 / 2**4))


@pytest.mark.parametrize("name", TAKE_THEM)
def test_a_flaw_too_rare_to_happen_changes_nothing(name):
    """So the observed sites are judged as the mutations are, on the same ARGs."""
    how = {"n": 7, "theta": 40, "rho": 1.5, "seed": 1, "replicates": 25}
    if name == "arg-recoverable":
        how |= {"recombinations": 1, "criterion": ["clade", "local"], "missing": 3}
    perfect, seen = (simcheck.estimate(name, **how, **x) for x in ({}, {"genotype_error": 1e-15}))
    assert [row.estimate for row in seen] == pytest.approx([row.estimate for row in perfect])
    assert not perfect[0].parameters.keys() & FLAWS
    assert len(simcheck.estimate(name, **how | {"replicates": 3}, **ALL)) == len(perfect)


def test_every_quantity_that_reads_sites_takes_them():
    others = {name for name, x in QUANTITIES.items() if "theta" in x.required} - {*TAKE_THEM}
    assert others == {"tree-recoverable", "lineage-recoverable"}


@pytest.mark.parametrize("model", [GENOME, {"n": 8, "theta": 15, "rho": 0, "seed": 1}])
def test_simulate_writes_what_estimate_counts_and_audit_reads(command, model):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in (model | ALL).items()]
    files = [
        row["file"]
        for row in command("simulate --replicates 6 --out drawn --format json", *options).rows
    ]
    audits = [simcheck.audit(file, data=file) for file in files]
    searched = [simcheck.parsimony(file, gametes="rooted", max_seconds=0) for file in files]
    assert all(each.unknown_calls > 0 == each.multiallelic_sites for each in searched)
    for name, values in [
        ("hudson-kaplan", [each.hudson_kaplan for each in searched]),
        ("span-support", [each.span_support for each in audits]),
        ("supported-fraction", [each.supported_fraction for each in audits]),
    ]:
        [found] = simcheck.estimate(name, replicates=6, **model, **ALL)
        assert found.estimate == pytest.approx(np.mean(values)), name
    [again] = simcheck.estimate("hudson-kaplan", files="drawn", **model)
    assert again.estimate == pytest.approx(np.mean([each.hudson_kaplan for each in searched]))


def test_a_statistic_and_a_simulator_take_them():
    def share_missing(ts, genotypes):
        assert np.array_equal(genotypes_of(ts), genotypes)
        return np.mean(genotypes < 0)

    how = {"n": 60, "theta": 4, "rho": 1, "replicates": 30, "seed": 1, "missing_calls": 0.1}
    for drawn_by in ({"engine": "native"}, {"simulator": simulators.many}):
        model = {"loci": 2} if "engine" in drawn_by else {}
        [found] = simcheck.estimate(share_missing, **how, **drawn_by, **model)
        assert found.estimate == pytest.approx(0.1, abs=0.015)
    with pytest.raises(simcheck.InputError, match="must take genotypes"):
        simcheck.estimate(lambda ts: ts.diversity(), **how)


def test_a_survey_shows_both_from_the_same_args(command):
    how = {"n": 8, "theta": 15, "rho": 4, "seed": 1, "replicates": 50}
    perfect, both = simcheck.survey(**how), simcheck.survey(genotype_error=0.02, out="out", **how)
    assert [row.perfect for row in both] == [row.estimate for row in perfect]
    assert {row.perfect for row in perfect} == {None}
    rows = {row.quantity: row for row in both}
    assert rows["topology-changes"].estimate == rows["topology-changes"].perfect
    assert rows["hudson-kaplan"].estimate > rows["hudson-kaplan"].perfect_ci_high
    assert rows["span-support"].estimate < rows["span-support"].perfect
    assert rows["incompatible-pairs"].exact is None
    assert str(both).splitlines()[1].split()[:3] == ["quantity", "perfect", "observed"]
    assert "dashed ones what perfect data would" in Path("out/survey.html").read_text()


def test_a_survey_s_checkpoint_from_before_the_pairs_goes_on(tmp_path):
    kept = shutil.copy(Path(__file__).parents[1] / "data/survey-checkpoint.json", tmp_path)
    how = {"n": 4, "theta": 5, "rho": 2, "replicates": 40}
    assert simcheck.survey(checkpoint=kept, **how) == simcheck.survey(seed=1, **how)


def test_a_suite_and_a_plan_take_them(command):
    check = {"quantity": "incompatible-pairs", "missing_calls": "10%", "replicates": 40, **GENOME}
    report = simcheck.validate({"seed": check.pop("seed"), "check": [check]}, out="out")
    assert "missing_calls=0.1" in report.checks[0].id
    assert simcheck.validate("out/report.json").checks == report.checks
    how = {"n": 8, "rho": 0, "genotype_error": 0.02, "replicates": 60, "seed": 1}
    [found] = simcheck.plan("any-incompatibility", target=0.5, solve_for="theta", **how)
    assert 1 < found.low < 20


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("estimate tree-recoverable --missing-calls .1", "does not take missing_calls"),
        ("estimate galled --rho 1 --genotype-error .1", "galled does not take"),
        (
            "estimate arg-recoverable --rho 1 --recombinations 1 --finite-sites 9",
            "finite_sites: use",
        ),
        (
            "estimate supported-fraction --rho 1 --finite-sites 9 --method conditional",
            "finite_sites",
        ),
        ("estimate site-conflict --rho 1 --loci 3 --finite-sites 9", "needs two loci"),
        ("estimate hudson-kaplan --rho 1 --genotype-error 1", "genotype_error must be"),
        ("exact hudson-kaplan --rho 0 --genotype-error .1", "no recursion for genotype_error=0.1"),
        ("exact incompatible-pairs --rho 0 --finite-sites 9", "no recursion for finite_sites=9"),
        ("exact any-incompatibility --rho 1 --missing-calls .1", "for missing_calls=0.1"),
    ],
)
def test_what_cannot_take_them_refuses_by_name(command, line, words):
    command(f"{line} --n 5 --theta 3").assert_refused(words)
