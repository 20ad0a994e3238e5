"""Recombination maps, as people have them."""

import gzip
from pathlib import Path

import numpy as np
import pytest

import simcheck
from simcheck.model.rate_map import read_rate_map

# 1 cM/Mb, then a hotspot of 50 cM/Mb over 2 kb, then nothing: 0.11 cM in 20 kb.
POINTS = [(1000, 1.0, 0.0), (11000, 50.0, 0.01), (13000, 0.0, 0.11), (21000, 0.0, 0.11)]
HAPMAP = "Chromosome\tPosition(bp)\tRate(cM/Mb)\tMap(cM)\n"


def lines(form, header=""):
    return header + "".join(form.format(bp=bp, rate=rate, cm=cm) + "\n" for bp, rate, cm in POINTS)


USUAL = lines("chr2\t{bp}\t{rate}\t{cm}", HAPMAP)
FORMS = {
    "HapMap": USUAL,
    "IMPUTE": lines("{bp} {rate} {cm}", "position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n"),
    "Eagle": lines("2 {bp} {rate} {cm}", "chr position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n")
    + "3 5 1 0\n3 9 1 0.000004\n",
    "SHAPEIT": lines("{bp}\t2\t{cm}", "pos\tchr\tcM\n"),
    "PLINK": lines("2 . {cm} {bp}"),
    "no header": lines("2 {bp} {rate} {cm}"),
    "no header or chromosome": lines("{bp} {rate} {cm}"),
    "no header or map": lines("2 {bp} {rate}"),
    "only rates": lines("{bp},{rate}"),
    "spaced headings": lines("{bp} {rate}", "Position (bp) Rate (cM/Mb)\n"),
    "commented": lines("chr2 {bp} {rate} {cm}", "# a remark\n\n#chrom pos rate map\n"),
    "R": lines('"chr2",{bp},{rate},{cm}', '"chr","pos","rate","cM"\n'),
    "Excel": "\ufeff" + USUAL.replace("\t", ";").replace(".", ",").replace("\n", "\r\n"),
}


@pytest.fixture
def hotspot(command):
    Path("map.txt").write_text(USUAL)
    return {"rate_map": "map.txt", "Ne": 10_000, "mutation_rate": 2e-8, "n": 8}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_map(command, form):
    Path("map.gz").write_bytes(gzip.compress(FORMS[form].encode()))
    found = read_rate_map("rate_map", "map.gz").within("chr2")
    assert (found.length, found.mean_rate) == (20_000, pytest.approx(5.5e-8))
    ends, rates = found.relative_rates()
    assert (*ends, *rates) == pytest.approx((0.5, 0.6, 1, 1 / 5.5, 50 / 5.5, 0))


def test_a_region_gives_the_length_and_the_rate(hotspot):
    [found] = simcheck.exact("ancestral-events", region="chr2:6kb-12kb", **hotspot)
    given = found.parameters
    assert (given["length"], given["theta"], given["loci"]) == (6000, 4.8, "continuous")
    assert given["rho"] == pytest.approx(4e4 * (0.005 + 0.05) / 100)


@pytest.mark.parametrize(
    "how", [{"model": "little"}, {"model": "smc-prime"}, {"model": "smc-prime", "engine": "native"}]
)
def test_recombinations_fall_by_the_map_and_mutations_evenly(hotspot, how):
    drawn = list(simcheck.tree_sequences(replicates=100, seed=1, **hotspot, **how))
    breaks = np.concatenate([ts.simplify().breakpoints(as_array=True)[1:-1] for ts in drawn])
    sites = np.concatenate([ts.sites_position for ts in drawn])
    assert breaks.max() <= 0.6
    assert np.mean(breaks < 0.5) == pytest.approx(1 / 11, abs=0.02)
    assert np.mean(sites < 0.5) == pytest.approx(0.5, abs=0.06)
    simcheck.assert_agrees("topology-changes", replicates=200, **hotspot, **how)


@pytest.mark.parametrize("engine", ["msprime", "native"])
def test_a_survey_plots_along_it(hotspot, engine):
    rows = simcheck.survey(replicates=100, seed=1, out="out", engine=engine, **hotspot)
    windows = [row for row in rows if row.quantity == "detectable-by-position"]
    assert sum(row.estimate for row in windows) == pytest.approx(rows[2].estimate)
    assert all(row.estimate == 0 for row in windows[60:])
    assert windows[50].meaning == "detectable from 11,000 to 11,200"
    assert "Along the map" in Path("out/survey.html").read_text()
    assert "by-position" not in str(rows)


def test_reports_and_checkpoints_notice_a_changed_map(command, hotspot):
    Path("suites").mkdir()
    Path("suites/s.toml").write_text(
        '[[check]]\nquantity = "ancestral-events"\nn = 4\nrho = 20\nrate_map = "../map.txt"\n'
        'region = "2:5000-20000"\nreplicates = 300\nmodel = "smc-prime"\nengine = "native"\n'
    )
    line = "validate suites/s.toml --seed 1 --format json"
    first = command(f"{line} --out old --checkpoint c.json").rows
    assert command("validate old/report.json --format json").rows == first
    Path("map.txt").write_text(USUAL.replace("11000", "10000"))
    command("validate old/report.json").assert_refused("has changed since the report")
    command(f"{line} --checkpoint c.json").assert_refused("is of another run")
    assert command(f"{line} --baseline old/report.json").status == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "it is empty"),
        (HAPMAP, "no positions"),
        (USUAL.replace("13000", "9000"), "line 4: its position is not beyond"),
        (USUAL.replace("50.0", "NA"), "line 3: the rate must be a number"),
        (USUAL.replace("50.0", "-1"), "line 3: the rate must be a number"),
        (USUAL.replace("0.01", "0.5"), "line 4: its map position is below"),
        (USUAL.replace("\t0.01", ""), "line 3 has 3 columns, not 4"),
        (USUAL + "chr3\t5\t1\t0\n", "line 6 is the only position"),
        ("start end score\n1 2 3\n", "line 1 must name one column of positions"),
        (FORMS["Eagle"], "region must name one of its chromosomes: '2', '3'"),
    ],
)
def test_a_bad_map_is_refused_by_its_line(command, text, words):
    Path("map.txt").write_text(text)
    command("survey --n 4 --theta 1 --rho 1 --rate-map map.txt").assert_refused("map.txt", words)


def test_rates_in_other_units_get_a_note(command, caplog):
    Path("map.txt").write_text(USUAL.replace("50.0", "5e-7"))
    [found] = simcheck.exact("ancestral-events", n=2, Ne=1e4, rate_map="map.txt")
    assert found.parameters["recombination_rate"] == pytest.approx(5.5e-8)
    assert "its rates add up to" in caplog.text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--species HomSap --region chr2:0-5000", "it covers 1000-21000"),
        ("--species HomSap --region chr3", "one of its chromosomes"),
        ("--species HomSap --length 1kb", "give rate_map or length"),
        ("--theta 3", "rate_map needs Ne"),
        ("--theta 3 --rho 3 --loci 2", "needs loci=continuous"),
        ("--theta 3 --rho 3 --model big", "model big cannot take rate_map"),
    ],
)
def test_what_does_not_go_with_a_map(command, hotspot, options, words):
    command(f"estimate span-support --n 4 --rate-map map.txt {options}").assert_refused(words)


def test_a_table_s_column_region_may_still_be_a_label(command):
    Path("grid.csv").write_text("n,theta,region\n3,2,Europe\n")
    assert command("exact tree-recoverable --grid grid.csv --format json").rows[0]["n"] == 3
