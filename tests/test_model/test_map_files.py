"""The layouts and units of map files, and what the user is told of them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import simcheck
from simcheck.model.rate_map import read_rate_map

MAPS = Path(__file__).parents[1] / "data/cases/maps"
RATES = [1, 0.5, 0.5, 1, 8, 1, 0.5, 0.5, 1, 1]  # cM/Mb, for 100 kb each: 1.5 cM in 1 Mb
EXACT = "exact ancestral-events --n 2 --format json"


def at(rate_map, **given):
    [row] = simcheck.exact("ancestral-events", n=2, rate_map=rate_map, **{"Ne": 1e4} | given)
    return row.parameters


def written(text):
    Path("map.txt").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
    return "map.txt"


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("hapmap.txt", None),
        ("rfmix.map", "a column that never falls holds map positions"),
        ("morgans_named.txt", None),
        ("per_base_named.txt", None),
        ("kilobases.txt", None),
        ("per_base.csv", "for each base"),
        ("plink_numeric_ids.map", "chromosome,skip,map,position"),
        ("pyrho.rmap", "start,end,rate"),
        ("rates.bedgraph", "taken as cM/Mb"),
        ("decode.txt", None),
        ("relernn.txt", "for each base"),
        ("ratemap_table.csv", "for each base"),
    ],
)
def test_one_map_as_each_program_writes_it(name, note, caplog):
    assert at(MAPS / name)["rho"] == 600
    read, *assumed = caplog.messages
    assert read.endswith("read 1,000,000 bases and 1.5 cM, a mean of 1.5 cM/Mb")
    assert [note in each for each in assumed] == [True] * (note is not None)
    cut = read_rate_map("rate_map", MAPS / name).within(None)
    assert cut.points.positions[0] == 20e6
    assert 1.5 * cut.relative_rates()[1] == pytest.approx(RATES)


def test_fingerprints_are_those_of_earlier_releases(command):
    assert read_rate_map("rate_map", MAPS / "hapmap.txt").fingerprint == "2e6d3bafcbbf"
    assert read_rate_map("rate_map", MAPS / "flat.map").fingerprint == "9194333b816a"
    assert read_rate_map("rate_map", written("7,1.1|900,0.3|2001,0")).fingerprint == "f78e509c47bb"


@pytest.mark.parametrize(
    "text",
    [
        "Position(Mb) cM|0.001 0|0.002 0.001|0.004 0.005",
        "Position.kb.,Rate.cM.Mb.|1,1|2,2|4,0",
        "pos_kb rate_cM_per_kb|1 0.001|2 0.002|4 0",
        "pos rate_per_bp|1000 1e-8|2000 2e-8|4000 0",
        "bp Position(M)|1000 0|2000 1e-5|4000 5e-5",
        "Position(hg38) Rate(CEU)|1000 1|2000 2|4000 0",
        "pos Rate(furlongs) cM|1000 7 0|2000 7 0.001|4000 0 0.005",
        "pos rate genetic_distance|1000 1 0|2000 2 0.001|4000 0 0.002",
        "pos rho rate|1000 9 1|2000 9 2|4000 9 0",
        "Position(bp) Rate(cM/Mb)|1,000 1|2,000 2|4,000 0",
        "Position(bp);Rate(cM/Mb)|1.000;1,0|2.000;2,0|4.000;0",
        'pos,rate|"1,000",1.0|"2,000",2.0|"4,000",0',
        ",pos,rate,remark|0,1000,1,|1,2000,2,hot|2,4000,0,",
        '"pos" "rate"|"1" 1000 1|"2" 2000 2|"3" 4000 0',
        "My map||pos rate|1000 1|pos rate|2000 2|4000 0",
        "# rates by position|1000 1 0|2000 2 0.001|4000 0 0.005",
        "1000 1|2000 2|4000 2",
        "1000 0|2000 0.001|4000 0.005",
        "1 1 0 1000|1 2 0.001 2000|1 3 0.005 4000",
        "X rs1 0 1000 A G|X rs2 0.001 2000 C T|X rs3 0.005 4000 A T",
        "track type=bedGraph|chr1 1000 2000 1|chr1 2000 4000 2",
        "#chrom chromStart chromEnd rate|1 1001 2000 1|1 2001 4000 2",
        "start_kb end_kb cM/Mb|1 2 1|2 4 2",
        "left,right,rate|0,1000,nan|1000,2000,1e-8|2000,4000,2e-8",
    ],
)
def test_other_ways_to_write_a_map(command, text):
    positions, morgans = read_rate_map("rate_map", written(text)).within(None).points
    assert (*positions, *morgans) == pytest.approx((1000, 2000, 4000, 0, 1e-5, 5e-5))


def test_even_rates_are_not_map_positions(command):
    assert at(written("0 2|1000 2|5000 2"))["recombination_rate"] == 2e-8


def test_gaps_have_no_recombination(command, caplog):
    found = at(written("0 1000 1|1000 2000 NA|3000 4000 2"))
    assert (found["length"], found["rho"]) == (4000, pytest.approx(4e4 * 3e-5))
    assert "no rate are left out; the gaps" in caplog.text


def test_thousands():
    assert at(MAPS / "thousands.map")["length"] == 28_903


def test_a_map_of_rho_gives_that_rho_whatever_the_population(caplog):
    for given in ({}, {"Ne": 3e4, "ploidy": 1}, {"Ne": None}, {"Ne": None, "species": "HomSap"}):
        assert at(MAPS / "ldhelmet.txt", **given)["rho"] == pytest.approx(600)
    assert at(MAPS / "ldhelmet.txt")["recombination_rate"] == 1.5e-8
    assert {each.partition(": ")[2] for each in caplog.messages} == {
        "read 1,000,000 bases and rho=600, a mean of 0.0006 for each base"
    }


def test_a_rate_that_is_hard_to_believe_gets_a_warning(command, caplog):
    assert at(MAPS / "plink_morgans.map")["rho"] == 6
    assert "0.015 cM/Mb over the chromosome is very low for any organism" in caplog.text
    at(MAPS / "hapmap.txt", species="ApiMel")
    assert "very low for ApiMel" in caplog.text
    at(MAPS / "rfmix.map", map_units="M")
    assert "150 cM/Mb over the chromosome is very high" in caplog.text
    caplog.clear()
    assert at(MAPS / "plink_morgans.map", map_units="M")["rho"] == 600
    at(MAPS / "hapmap.txt", species="HomSap", region="20.4Mb-20.5Mb")  # a hotspot
    at(MAPS / "plink_morgans.map", Ne=None, rho=5)
    assert "very" not in caplog.text
    assert "only the map's shape counts" in caplog.text


def test_the_options_overrule_the_file(command):
    name = written("a b c|0 x 1|0.001 y 2|0.005 z 4")
    line = f"{EXACT} --Ne 1e4 --rate-map {name} --map-columns map,-,pos --map-units kb,cm"
    [row] = command(line).rows
    assert (row["map_columns"], row["map_units"]) == ("map,skip,position", "kb,cM")
    assert row["rho"] == pytest.approx(2)
    assert (
        at(name, map_columns=["map", "skip", "position"], map_units=["kb", "cM"])["rho"]
        == row["rho"]
    )
    assert at(written("0 1|1000 2|2000 3"), map_units="cM/Mb")["rho"] == pytest.approx(1.2)
    assert at(MAPS / "kilobases.txt", map_units="bp")["length"] == 1000


def test_a_report_a_provenance_and_advice_keep_the_options(command):
    shutil.copy(MAPS / "plink_morgans.map", "m.map")
    given = {"rate_map": "m.map", "map_units": "M", "map_columns": "chromosome,skip,map,position"}
    given |= {"n": 3, "Ne": 100}
    check = {"quantity": "ancestral-events", "replicates": 50, **given}
    first = simcheck.validate({"check": [check]}, seed=1, out="old")
    assert (first.checks[0].parameters["rho"], first.suite["schema_version"]) == (6, 3)
    assert simcheck.validate("old/report.json").checks == first.checks
    assert simcheck.load_report("old/report.json").checks == first.checks
    ts = next(simcheck.tree_sequences(seed=1, **given))
    stated = json.loads(ts.provenance(-1).record)["parameters"]
    del stated["command"]
    assert next(simcheck.tree_sequences(**stated)).equals(ts, ignore_provenance=True)
    with pytest.raises(simcheck.InputError, match=r"simcheck estimate .* --map-units M"):
        simcheck.exact("hudson-kaplan", mutation_rate=1e-8, **given)


@pytest.mark.parametrize(
    "line",
    [
        "exact ancestral-events --grid grid.csv",
        "estimate ancestral-events --n 2,3 --replicates 2",
        "plan ancestral-events --solve-for n --target 0.1 --max-n 4",
        "survey --n 3 --mu 1e-8 --replicates 2",
        "simulate --n 2 --out trees",
    ],
)
def test_each_command_says_once_what_was_read(command, caplog, line):
    Path("grid.csv").write_text("n\n2\n3\n")
    options = "--Ne 1e4 --region 20Mb-20.001Mb --rate-map"
    assert command(f"{line} {options}", MAPS / "hapmap.txt").status == 0
    assert caplog.text.count("read 1,000 bases and 0.001 cM, a mean of 1 cM/Mb") == 1


def test_a_suite_says_it_once_for_each_region(caplog):
    check = {"quantity": "ancestral-events", "n": 2, "Ne": 10, "replicates": 5}
    check |= {"rate_map": MAPS / "hapmap.txt", "region": ["20Mb-20.1Mb", "20Mb-20.2Mb"]}
    simcheck.validate({"check": [check, check | {"n": 3}]}, seed=1)
    assert caplog.text.count("cM/Mb") == 2


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("pos Rate(furlongs)|1 1|2 1", "", "'Rate(furlongs)' is unknown"),
        ("pos Rate(cM/100kb)|1 1|2 1", "", "is unknown"),
        ("pos Rate(kb/cM)|1 1|2 1", "", "is unknown"),
        ("pos rate_per_kb|1 1|2 1", "", "is unknown"),
        ("pos rho|1 1|2 1", "", "'rho' is unknown"),
        ("Position(miles) cM|1 1|2 2", "", "is unknown"),
        ("pos\trate|1,000\t1|2,000\t0", "", "line 2: the position '1,000' is ambiguous"),
        ("start end cM|0 5 1|5 9 2", "", "starts, ends and rates"),
        ("end rate|5 1|9 2", "", "starts, ends and rates"),
        ("0 5 1|4 9 2", "", "line 2: it starts before the end"),
        ("start end rate|0 5 1|5 5 2", "", "line 3: its end is not beyond"),
        ("left,right,rate|#DIV/0!,5,1|5,9,2", "", "line 2: the start must be a number"),
        ("|".join(f"{i} {i + 1} {i}" for i in range(6)), "", "may hold rates or map positions"),
        ("|".join(f"{i} {i % 20}" for i in range(21)), "", "line 21: its map position is below"),
        ("1 2 3 4 5 6|1 3 3 4 5 6", "", "no layout that we know"),
        ("1 rs1 0 1000|1 rs2 0 2000", "", "no recombination anywhere"),
        ("1 rs1 0 1000", "", "only position"),
        ("5", "", "no layout that we know"),
        ("pos rate|1 1|2 1", "--map-units M", "map_units M is for map positions"),
        ("1 1|2 1", "--map-units cM/parsec", "unknown unit"),
        ("1 1|2 1", "--map-units kb,Mb", "both kb and Mb"),
        ("1 1|2 1", "--map-columns chromosome,position,rate", "it has 2 columns"),
        ("1 1|2 1", "--map-columns position,skip", "must have a position with a rate"),
        ("1 1|2 1", "--map-columns position,rat", "did you mean 'rate'"),
    ],
)
def test_what_cannot_be_read_is_refused(command, text, options, words):
    command(f"{EXACT} --Ne 1e4 --rate-map {written(text)} {options}").assert_refused(words)


def test_the_options_need_a_map(command):
    command(f"{EXACT} --rho 1 --map-units M").assert_refused("how to read a rate_map")


def test_rho_needs_somewhere_to_fall(command):
    line = f"{EXACT} --region 1:2000-40000 --rate-map"
    command(line, MAPS / "flat.map", "--rho", 10).assert_refused("no recombination in this region")
    assert command(line, MAPS / "flat.map", "--Ne", 10).rows[0]["rho"] == 0


def test_growth_beside_a_population_size_gets_a_note(caplog):
    given = {"n": 3, "Ne": 1e4, "length": 1000, "mutation_rate": 1e-8}
    simcheck.exact("tree-recoverable", growth=[0, 0.02, 0.03], **given)
    simcheck.exact("tree-recoverable", growth=0.02, n=3, theta=1)
    [note] = caplog.messages
    assert note.endswith("it is 1e-6 a generation; for 0.02 a generation, give --growth 400")


def test_plan_takes_an_array_of_sizes():
    given = {"n": 3, "Ne": np.array([1e4, 2e4]), "mutation_rate": 1e-8, "target": 0.5}
    with pytest.raises(simcheck.InputError, match="solve for length or mutation-rate, not theta"):
        simcheck.plan("tree-recoverable", solve_for="theta", **given)
    small, large = simcheck.plan("tree-recoverable", solve_for="length", **given)
    assert small.parameters["length"] == pytest.approx(2 * large.parameters["length"], rel=0.01)
