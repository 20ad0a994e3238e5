import json
import math
import re
from pathlib import Path

import pytest

import simcheck
from simcheck.surveying import choosing
from simcheck.surveying.answer import answer
from simcheck.surveying.questions import questions
from tests.browser import chromium, open_page

GIVEN = {"n": 12, "theta": 30, "rho": 25, "seed": 1, "replicates": 200}
LINE = "survey --n 12 --theta 30 --rho 25 --seed 1 --replicates 40"


@pytest.fixture(scope="module")
def rows():
    return simcheck.survey(**GIVEN)


def test_the_main_rows_are_those_of_estimate(rows):
    main = [row for row in rows if row.bin_low is None]
    assert len(main) == 7
    for row in main:
        [alone] = simcheck.estimate(row.quantity, loci="continuous", **GIVEN)
        assert (row.estimate, row.ci_high, row.parameters) == (
            alone.estimate,
            alone.ci_high,
            alone.parameters,
        )
    assert all({"n", "theta", "rho"} <= row.parameters.keys() for row in rows)


def test_each_step_shows_less_and_the_first_two_are_exact(rows):
    happened, changes, detectable, _ = rows[:4]
    assert happened.estimate > changes.estimate > detectable.estimate > 0
    assert happened.exact == pytest.approx(25 * sum(1 / k for k in range(1, 12)))
    for row in (happened, changes):
        assert abs(row.estimate - row.exact) < 4 * row.se
    assert {row.exact for row in rows[2:-1]} == {None}
    assert abs(rows[-1].estimate - rows[-1].exact) < 4 * rows[-1].se


@pytest.mark.parametrize(("name", "ends"), [("size", (2, 12)), ("age", (0, math.inf))])
def test_the_bins_cover_every_clade_and_surround_the_overall_support(rows, name, ends):
    bins = [row for row in rows if row.quantity == f"support-by-{name}"]
    assert (bins[0].bin_low, bins[-1].bin_high) == ends
    assert [row.bin_high for row in bins[:-1]] == [row.bin_low for row in bins[1:]]
    shares = [row.estimate for row in bins]
    assert min(shares) < rows[5].estimate < max(shares)


def test_a_species_needs_no_other_choice(command, monkeypatch):
    monkeypatch.setattr(choosing, "SECONDS", 0.2)
    outcome = command("survey --species HomSap --n 20 --length 10kb")
    assert outcome.status == 0
    assert "generations old" in outcome.out
    assert "loci=continuous" in outcome.out


def test_the_replicates_suit_the_time(monkeypatch):
    monkeypatch.setattr(choosing, "SECONDS", 0.3)
    monkeypatch.setattr(choosing, "_FEWEST", 2)
    small, large = (simcheck.survey(n=n, theta=n, rho=n)[0].replicates for n in (4, 100))
    assert small > 2 * large


def chosen(replicates=None, engine=None, **given):
    rows = choosing.choose(given, choosing.How(replicates, 1, engine, ()))
    first = rows[0].jobs[0]
    return first.point.scenario.model, first.sampler.name, {x.jobs[0].point.name for x in rows}


def test_a_long_genome_gets_the_smc_prime_and_says_so(caplog):
    assert chosen(n=20, theta=50, rho=50)[:2] == ("little", "msprime")
    assert not caplog.text
    long = {"n": 100, "theta": 1e5, "rho": 1e5}
    model, engine, names = chosen(**long)
    assert (model, engine, "incompatible-pairs" in names) == ("smc-prime", "native", False)
    assert "using the SMC′" in caplog.text
    assert "left out incompatible-pairs" in caplog.text
    assert chosen(**long, engine="msprime")[:2] == ("smc-prime", "msprime")
    assert chosen(**long, model="little")[:2] == ("little", "msprime")
    assert chosen(n=100, theta=3000, rho=3000, gamma=1, mean_tract=0.1)[:2] == ("little", "msprime")
    assert chosen(n=20, theta=50, rho=50, engine="native")[:2] == ("smc-prime", "native")
    assert "supported-fraction" not in chosen(n=100, theta=1e7, rho=1e8)[2]


def test_a_checkpoint_of_the_full_model_goes_on_in_it(tmp_path, monkeypatch):
    given = {"n": 5, "theta": 30, "rho": 30, "replicates": 4, "seed": 1}
    begun = simcheck.survey(**given, checkpoint=tmp_path / "run.json")
    monkeypatch.setattr(choosing, "_PATIENCE", 0)
    assert chosen(n=5, theta=30, rho=30, replicates=4)[0] == "smc-prime"
    resumed = simcheck.survey(**given, checkpoint=tmp_path / "run.json")
    assert resumed[0].parameters["model"] == "little"
    assert str(resumed) == str(begun)


def test_formats_and_lists(command):
    found = command(f"{LINE} --format json").rows
    assert {"quantity", "n", "theta", "rho", "estimate", "exact", "meaning"} <= found[-1].keys()
    assert len(command(f"{LINE} --format csv").out.splitlines()) == len(found) + 1
    table = command("survey --n 2,3 --theta 1 --rho 0 --replicates 3").out
    assert [line.split()[1] for line in table.splitlines() if "survey" in line] == ["n=2", "n=3"]
    assert "nan" not in table


@pytest.mark.parametrize(
    ("options", "words"),
    [("--n 5 --theta 1", ["a survey needs rho"]), ("--n 5 --species HomSap", ["length"])],
)
def test_refusals(command, options, words):
    command(f"survey {options}").assert_refused(*words)


def test_the_page(command):
    name = "<b>&.yaml"
    Path(name).write_text("time_units: generations\ndemes: [{name: A, epochs: [{start_size: 9}]}]")
    outcome = command(f"{LINE} --out page --demography {name}")
    stored = json.loads(Path("page/survey.json").read_text())
    with chromium() as browser:
        for width in (1200, 360):
            page = open_page(browser, Path("page/survey.html").resolve(), width)
            assert page.locator("figure svg").count() == 3
            assert page.locator("tbody tr").count() == len(stored)
            assert name in page.inner_text("code")
            assert page.locator("tbody td").first.inner_text() in outcome.out
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_failure_to_draw_keeps_the_numbers(command, monkeypatch):
    monkeypatch.setattr("simcheck.report.figures.new_plot", None)
    command(f"{LINE} --out page").assert_refused("survey.json")
    assert json.loads(Path("page/survey.json").read_text())


def test_the_page_opens_with_its_answer_and_has_ages_in_the_table_s_unit(command):
    sample = "survey --n 10 --replicates 50 --seed 1 --format json"
    rows = command(f"{sample} --species HomSap --length 20kb --out own").rows
    found = {row["quantity"]: row["estimate"] for row in rows}
    page = Path("own/survey.html").read_text()
    [answer] = re.findall('class="answer">(.*)</p>', page[: page.index("<main>")])
    assert answer.startswith(f"In 10 genomes over 20 kb, about {found['detectable-changes']:.2g} ")
    assert f"supports {found['span-support']:.0%} of" in answer
    assert ">20,000</text>" in page
    assert "coalescent units" not in page
    command(f"{sample} --theta 5 --rho 0 --out scaled")
    page = Path("scaled/survey.html").read_text()
    assert "In 10 genomes, no recombination happened" in page
    assert "generations" not in page


def test_with_gene_conversion_it_says_that_it_counts_the_ends_of_tracts():
    given = {"n": 2, "theta": 1, "rho": 1, "gamma": 3, "mean_tract": 0.1}
    rows = simcheck.survey(**given, replicates=4, seed=1)
    assert rows[0].exact == pytest.approx(1 + 2 * 3)
    assert rows[0].meaning == "crossovers and ends of conversion tracts"
    assert rows[0].meaning in answer(rows, questions(given)[0].point)


@pytest.mark.parametrize(("given", "test"), [({}, "rooted"), ({"gametes": "unrooted"}, "unrooted")])
def test_it_says_which_four_gamete_test_it_used(given, test):
    asked = questions({"n": 5, "theta": 1, "rho": 1} | given)
    named = [each.point.name for each in asked if test in each.meaning.split()]
    assert named == ["hudson-kaplan", "incompatible-pairs"]
