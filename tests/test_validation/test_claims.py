"""Claims whose truth is known, through the public functions and the commands."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import msprime
import numpy as np
import pytest

import simcheck
from simcheck.run import runner
from simcheck.run.workers import local_pool
from simcheck.validation.suites import theory

THREE = {"quantity": "tree-recoverable", "n": 3, "theta": 2, "engine": "native"}  # it is 1/2
RARE = {"quantity": "tree-recoverable", "n": 10, "theta": 2.5, "against": "native"}
SUSPECT = THREE | {"expected": 0.52}  # 4 standard errors from the truth


def checks(*tables, seed=1, **how):
    return simcheck.validate({"seed": seed, "check": list(tables)}, **how).checks


def toml(table):
    lines = [f"{key} = {json.dumps(value)}\n" for key, value in table.items()]
    return "".join(["[[check]]\n", *lines])


def sites(positions):
    return len(positions)


def pairwise(genotypes, n):
    k = genotypes.sum(axis=1)
    return (2 * k * (n - k)).sum() / n / (n - 1)


def identity(ts, genotypes, n):
    return float(ts.diversity(span_normalise=False) - pairwise(genotypes, n))


def tree(n, seed):
    how = {"ploidy": 1, "sequence_length": 1, "discrete_genome": False}
    return msprime.sim_ancestry(n, random_seed=seed, **how)


@pytest.mark.parametrize(
    ("table", "due"),
    [
        ({"quantity": identity, "expected": 0, "n": 10, "theta": 5, "replicates": 600}, "agree"),
        (
            {"quantity": sites, "expected": 22.8, "n": 6, "theta": 10, "replicates": 50}
            | {"simulator": lambda n, theta, seed: tree(n, seed)},
            "disagree",
        ),
        (RARE | {"engine": "native", "method": "conditional", "replicates": 2000}, "inconclusive"),
        (RARE | {"engine": "native", "method": "particle", "replicates": 2000}, "inconclusive"),
        (RARE | {"engine": "native", "replicates": 2000}, "inconclusive"),
    ],
)
def test_degenerate_evidence(table, due):
    [found] = checks(table)
    assert found.verdict == due


@pytest.mark.parametrize("method", ["count", "conditional", "particle"])
def test_each_claim_with_each_method(method):
    claims = [
        {"expected": 0.53, "tolerance": "10%"},
        {"expected": 0.6, "tolerance": 0.1},
        {"at_least": 0.45, "at_most": "55%"},
        {"at_most": 0.45},
        {"against": "native", "tolerance": 0.1},
    ]
    found = checks(*(THREE | {"method": method} | each for each in claims))
    assert [x.verdict for x in found] == ["agree", "disagree", "agree", "disagree", "agree"]
    assert (found[0].tolerance, found[0].margin) == (0.1, pytest.approx(0.053))
    assert (found[2].expected, found[2].at_least, found[2].at_most) == (None, 0.45, 0.55)
    assert found[4].shape_p_value is None


def test_a_bound_needs_no_recursion_and_may_be_one_for_each_element():
    how = {"n": 3, "theta": 10, "replicates": 300}
    simcheck.assert_agrees("hudson-kaplan", n=12, theta=9, rho=1, engine="native", at_most=1)
    simcheck.assert_agrees(theory.site_frequencies, at_least=[7, 2], **how)
    with pytest.raises(AssertionError, match=r"disagree: .* index=1 .* expected at least 9,"):
        simcheck.assert_agrees(theory.site_frequencies, at_least=[7, 9], **how)
    with pytest.raises(simcheck.InputError, match=r"at_least for .* must be"):
        simcheck.assert_agrees(lambda ts: ts.num_sites > 0, at_least=50, **how)


def test_claims_in_a_table_and_in_every_report(command):
    Path("t.csv").write_text(
        "quantity;n;theta;expected;tolerance;at least;AT_MOST\n"
        "tree-recoverable;3;2;0,53;12,5%;;\n"
        "tree-recoverable;3;8;;;0,7;\n"
        "tree-recoverable;3;18;;;0,7;0,95\n"
    )
    outcome = command("validate --grid t.csv --engine native --seed 1 --out out")
    report = simcheck.load_report("out/report.json")
    assert report.agrees_within == report.checks[0].agrees_within
    assert re.search(r"AGREE, to within [\d.]+%: 3 agree", outcome.err)
    assert json.loads(Path("out/report.json").read_text())["schema_version"] == 3
    assert simcheck.validate("out/report.json") == report
    for name in ("report.html", "report.md", "junit.xml"):
        text = Path("out", name).read_text()
        for words in ("0.53 ± 12.5%", "at least 0.7 and at most 0.95", "within "):
            assert words in text
    assert command("estimate --grid t.csv --engine native --replicates 10").status == 0


def test_a_claim_for_the_whole_suite(command):
    Path("s.toml").write_text(
        "seed = 1\n" + toml(THREE | {"expected": 0.54}) + toml(THREE | {"at_least": 0.4})
    )
    assert command("validate s.toml").status == 1
    near, bounded = command("validate s.toml --tolerance 15% --format json").rows
    assert (near["verdict"], near["tolerance"], bounded["tolerance"]) == ("agree", 0.15, None)
    rows = command("validate s.toml --at-most 0.6 --format json").rows
    assert [(x["expected"], x["at_least"], x["at_most"]) for x in rows] == [
        (None, None, 0.6),
        (None, 0.4, 0.6),
    ]
    command("validate s.toml --at-most 0.6 --tolerance 5%").assert_refused("not both")


def test_effort_scales_the_replicates_and_the_report_repeats_them(command):
    Path("s.toml").write_text(toml(THREE) + toml(THREE | {"n": 4, "replicates": 2}))
    rows = command("validate s.toml --effort 0.2 --seed 1 --out out --format json").rows
    assert [row["replicates"] for row in rows] == [2000, 1]
    assert command("validate out/report.json --format json").rows == rows
    [sharper] = checks(THREE, effort=25)
    assert sharper.agrees_within < rows[0]["agrees_within"] / 4


def test_the_second_look_is_on_fresh_replicates():
    [first] = simcheck.estimate(**THREE, seed=1, replicates=40_000)
    right, wrong = checks(THREE, SUSPECT)
    assert (right.replicates, right.first_p_value) == (10_000, None)
    assert (wrong.verdict, wrong.replicates, wrong.seed) == ("disagree", 40_000, 1)
    assert 1e-9 < wrong.first_p_value < 0.01
    assert wrong.estimate != first.estimate
    assert wrong.detectable_error == pytest.approx(3.95 * 0.005 / 0.52, rel=0.01)


def test_a_checkpoint_keeps_second_looks_whatever_is_claimed_meanwhile(tmp_path, monkeypatch):
    kept, run_chunk = {"checkpoint": tmp_path / "run.json"}, runner.run_chunk

    def stop_at_the_second_look(jobs, index):
        if jobs[0].is_second_look and index:
            raise KeyboardInterrupt
        return run_chunk(jobs, index)

    table = SUSPECT | {"replicates": 160_000, "expected": 0.505}
    whole = checks(table)
    monkeypatch.setattr(runner, "run_chunk", stop_at_the_second_look)
    with pytest.raises(KeyboardInterrupt):
        checks(table, **kept)
    stored = json.loads(kept["checkpoint"].read_text())
    assert (stored["schema_version"], stored["jobs"][1]["chunks_done"]) == (4, 1)
    monkeypatch.setattr(runner, "run_chunk", run_chunk)
    assert checks(table, **kept) == whole
    monkeypatch.setattr(runner, "run_chunk", pytest.fail)
    assert checks(table | {"expected": 0.5}, **kept)[0].first_p_value is None
    assert checks(table, **kept) == whole


def test_a_failure_in_the_second_look_says_so_and_keeps_the_first(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "_WORTH_KEEPING", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    log = tmp_path / "log"

    def tiring(positions):
        with log.open("a") as file:
            file.write(".")
            assert file.tell() < 75
        return 0.0

    table = {"quantity": tiring, "n": 2, "expected": 5, "replicates": 40}
    with pytest.raises(simcheck.InputError, match="of the second look with seed 1") as error:
        checks(table)
    jobs = json.loads(Path(str(error.value).split("--checkpoint ")[1]).read_text())["jobs"]
    assert [(x["request"]["replicates"], x["chunks_done"]) for x in jobs] == [(40, 10), (160, 1)]


def test_the_second_look_counts_towards_max_hours():
    [first] = simcheck.estimate(**THREE, replicates=160_000, seed=1)
    table = THREE | {"replicates": 160_000, "expected": first.estimate + 3 * first.se}
    budget = 1e-9
    while True:
        try:
            report = simcheck.validate({"seed": 1, "check": [table]}, max_hours=budget)
            break
        except simcheck.InputError:
            budget *= 3
    [found] = report.checks
    assert (found.verdict, found.replicates, found.suspect) == ("inconclusive", 160_000, True)
    assert "max-hours" in report.notes[0]
    assert checks(table, max_hours=6 * budget)[0].replicates == 640_000


def test_with_files_the_first_look_decides_and_is_marked(command):
    lines = ["//\nsegsites: 1\npositions: 0.5\n0\n1\n", "//\nsegsites: 0\n"]
    Path("drawn.ms").write_text("ms 2 1000\n\n" + "\n".join(lines * 500))
    table = {"quantity": lambda positions: len(positions) > 0, "n": 2, "theta": 1}
    table |= {"files": "drawn.ms"}
    mild, grave = checks(table | {"expected": 0.545}, table | {"expected": 0.57}, out="out")
    assert (mild.verdict, mild.suspect, mild.replicates) == ("agree", True, 1000)
    assert (grave.verdict, grave.suspect, grave.first_p_value) == ("disagree", False, None)
    assert "suspect" in Path("out/junit.xml").read_text()
    assert "1 check ended as suspect" in Path("out/report.html").read_text()


def test_the_page_marks_a_rough_interval_and_gives_the_value_of_missing(tmp_path):
    rough = {"quantity": sites, "expected": 1, "n": 2, "theta": 1, "replicates": 50}
    checks(THREE | {"missing": [0, 1]}, rough, out=tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "<code>missing</code> (here 0 or 1)" in page
    assert "n=3 theta=2 missing=0" in page
    assert page.count("(rough)") == 2  # among the problems, and under its quantity


def test_what_a_simulator_cannot_serve_is_counted_and_skipped(tmp_path):
    report = simcheck.validate("coalescent", simulator=tree, effort=0.005, out=tmp_path)
    assert len(report.left_out) == 8
    cases = ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase/skipped")
    assert sum(case.get("message").startswith("left out") for case in cases) == 8
    assert "8 more could not be tested" in (tmp_path / "report.md").read_text()


def test_values_that_are_all_alike_do_not_reach_a_precision():
    how = {"n": 2, "theta": 0.0005, "precision": 0.05, "replicates": 300, "seed": 2}
    [row] = simcheck.estimate(theory.variance_of_sites, **how)
    assert (row.se, row.precision_reached) == (0, False)
    assert row.ci_low < 5e-4 < row.ci_high


def test_a_rough_interval_does_not_reach_a_precision():
    """E[exp(T/3)] has no third moment, for two genomes."""
    how = {"n": 2, "precision": 0.2, "replicates": 320, "seed": 1}
    [row] = simcheck.estimate(lambda ts: np.exp(ts.max_root_time / 3), **how)
    assert row.se < 0.2 * row.estimate
    assert (row.ci_method, row.precision_reached, row.replicates) == ("rough", False, 320)


@pytest.mark.slow
def test_a_finite_population_passes_with_a_tolerance():
    def wright_fisher(n, rho, seed, replicates):
        how = {"sequence_length": 1, "discrete_genome": False, "recombination_rate": rho / 100}
        return msprime.sim_ancestry(
            n // 2,
            population_size=25,
            model="dtwf",
            random_seed=seed,
            num_replicates=replicates,
            **how,
        )

    how = {"n": 10, "rho": 10, "simulator": wright_fisher, "time_scale": 50, "workers": 2}
    with pytest.raises(AssertionError, match="disagree"):
        simcheck.assert_agrees("topology-changes", **how)
    assert simcheck.assert_agrees("topology-changes", tolerance="8%", **how).agrees_within > 0.03


@pytest.mark.slow
def test_the_readme_s_example_catches_an_off_by_one_in_watterson_s_sum():
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    [example] = [x for x in re.findall(r"```python\n(.*?)```", readme, re.DOTALL) if "sites" in x]
    wrong = example.replace("range(1, n)", "range(1, n + 1)")
    assert wrong != example

    def is_caught(seed):
        try:
            exec(wrong.replace("replicates=", f"seed={seed}, replicates="), {})
        except AssertionError as error:
            return "disagree: " in str(error)
        return False

    with local_pool(2) as pool:  # or one core would be at this long after the other tests end
        runs = [pool.submit(is_caught, seed) for seed in range(1, 21)]
        assert sum(run.result() for run in runs) >= 19
