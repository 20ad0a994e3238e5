import contextlib
import csv
import io
import json
from pathlib import Path

import pytest

import analytic
from simcheck import cli
from simcheck.paper import rules, subjects
from simcheck.paper.claims import Claim
from simcheck.paper.panels import Axis, Figure, Panel, Series
from simcheck.paper.targets import GALLED, LINEAGE

PANELS = {2: "abcd", 4: "ab", 6: "abc", 9: "ab", 10: "abcd", 13: "ab", 14: "a"}


def read(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The folder and the claims of one run of everything."""
    out = tmp_path_factory.mktemp("paper")
    line = "paper --effort 0.001 --seed 1 --workers 1 --format json --out"
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert cli.run([*line.split(), str(out)]) == 0
    return out, json.loads(printed.getvalue())


@pytest.fixture
def small(monkeypatch):
    """One curve and one false claim in place of the paper's."""
    series = Series("R = 2", lambda n: GALLED.at(n=n, rho=1, recombinations=2, average="parts"))
    figure = Figure(6, "Galled", [Panel("Averaged", Axis("n", range(2, 9), (4, 8)), [series])])
    subject = subjects.value(LINEAGE.at(n=20, theta=100))
    claim = Claim("§2.3", "One lineage", rules.rounds_to("0.75"), subject)
    monkeypatch.setattr("simcheck.paper.reproduction.FIGURES", [figure])
    monkeypatch.setattr("simcheck.paper.reproduction.claims", lambda: [claim])


@pytest.mark.parametrize("number", PANELS)
@pytest.mark.slow
def test_every_curve_of_every_figure_has_simulated_points(whole, number):
    out, _ = whole
    assert (out / f"figure-{number:02}.png").read_bytes().startswith(b"\x89PNG")
    rows = read(out / f"figure-{number:02}.csv")
    simulated = [row for row in rows if row["estimate"]]
    assert {row["panel"] for row in rows} == set(PANELS[number])
    assert {(r["panel"], r["series"]) for r in simulated} == {
        (r["panel"], r["series"]) for r in rows
    }
    assert all(float(r["ci_low"]) <= float(r["estimate"]) <= float(r["ci_high"]) for r in simulated)


@pytest.mark.parametrize(
    ("number", "where", "column", "expected"),
    [
        (2, "d|missing ≤ 0|100", "exact", 0.06216),
        (2, "c|missing ≤ 20%|21", "missing", 3),
        (2, "c|missing ≤ 20%|22", "missing", 4),
        (4, "a|θ = 100|20", "exact", 0.6672),
        (6, "a|ρ = 1|10", "exact", 0.3229),
        (6, "b|R = 4|5", "exact", 0.01767),
        (6, "c|R = 4|5", "exact", 0.01664),
        (9, "a|θ = ∞|60", "exact", 0.6375),
        (10, "b|missing ≤ 0|11", "exact", 0.01820),
        (10, "c|θ = 100|11", "exact", 0.006715),
        (10, "c|θ = 100|11", "published", 0.007387),
        (13, "b|n = 20|0.36", "tract_start", 0.32),
        (14, "a|n = 15|0.5", "exact", 0.09780),
    ],
)
@pytest.mark.slow
def test_values_in_the_data(whole, number, where, column, expected):
    rows = read(whole[0] / f"figure-{number:02}.csv")
    (row,) = (r for r in rows if f"{r['panel']}|{r['series']}|{r['x']}" == where)
    assert float(row[column]) == pytest.approx(expected, rel=3e-4)


@pytest.mark.slow
def test_the_claims_that_fail(whole):
    failed = [row for row in whole[1] if row["verdict"] == "fails"]
    assert [(row["stated"], f"{row['computed']:.4g}") for row in failed] == [
        ("about 1", "1.927"),
        ("0.75", "0.6672"),
        ("very close at small ρ", "0.1943"),
        ("0.0978 by its recursion", "0.08313"),
        ("closer to 0.7", "0.6375"),
        ("at most 25%", "0.2624"),
        ("0.880 by its formula", "0.1978"),
        ("1/3", "0.36"),
        ("1/3", "0.36"),
        ("0.00739 by its recursion", "0.006715"),
        *zip(("9", "45", "165", "495", "1287"), ("8", "36", "120", "330", "792"), strict=True),
    ]


@pytest.mark.slow
def test_the_claims_are_the_same_in_every_format(whole):
    out, printed = whole
    lines = (out / "claims.md").read_text(encoding="utf-8").splitlines()
    in_markdown = [tuple(line.split(" | ")[1:3]) for line in lines if line.startswith("| §")]
    expected = [(row["verdict"], row["claim"]) for row in printed]
    assert [(row["verdict"], row["claim"]) for row in read(out / "claims.csv")] == expected
    assert in_markdown == expected


def test_a_false_claim_is_no_failure_of_the_command(command, small):
    outcome = command("paper --effort 0.02 --seed 1")
    assert outcome.status == 0
    assert outcome.out.splitlines()[1].split()[:2] == ["§2.3", "fails"]
    assert "0 of 3 simulated points disagree" in outcome.err
    names = {path.name for path in Path("paper_figures").iterdir()}
    assert names == {"claims.csv", "claims.md", "figure-06.csv", "figure-06.png"}


def test_a_wrong_recursion_is(command, small, monkeypatch):
    right = analytic.galled_averaged
    monkeypatch.setattr(analytic, "galled_averaged", lambda **given: 1.2 * right(**given))
    outcome = command("paper --effort 0.2 --seed 1")
    assert outcome.status == 1
    assert outcome.err.count("disagree: galled") == 2
    assert Path("paper_figures/figure-06.png").exists()


def test_the_reported_seed_repeats_a_run(command, small):
    (row,) = command("paper --effort 0.01 --format json --out first").rows
    command("paper --effort 0.01 --out second --seed", row["seed"])
    for path in Path("first").iterdir():
        assert path.read_bytes() == Path("second", path.name).read_bytes()


@pytest.mark.parametrize(
    "option", ["effort 0", "effort 101", "effort much", "seed -1", "workers 0", "format png"]
)
def test_bad_options_are_refused_before_any_work(command, option):
    command(f"paper --{option}").assert_refused(option.split()[0])
    assert not Path("paper_figures").exists()


def test_a_file_is_no_folder(command):
    Path("taken").touch()
    command("paper --out taken").assert_refused("taken", "not a folder")
