"""`survey --data`: a user's own sample among those of a model."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import simcheck
from simcheck.engines.real_units import write_vcf
from simcheck.stats.tails import place
from simcheck.surveying import api
from simcheck.surveying.questions import questions
from simcheck.surveying.sample import Sample

MODEL = {"Ne": 1e4, "length": 10_000, "mutation_rate": 1e-7, "recombination_rate": 5e-8}
LINE = "survey --Ne 1e4 --mutation-rate 1e-7 --recombination-rate 5e-8 --replicates 3 --data"
ROWS = ["hudson-kaplan", "incompatible-pairs", "segregating-sites", "pairwise-diversity"]
# The first two sites fail only the rooted test, and only if INFO/AA is heeded.
RECORDS = ["100 A C AA=A 1|1 0|1", "500 A C AA=C 0|1 0|0", "900 A C AA=A 0|. 0|1"]


@pytest.fixture(autouse=True)
def no_exact_pairs(monkeypatch):
    """This only saves time."""
    exact = api._exact
    monkeypatch.setattr(api, "_exact", lambda x: None if x.name == ROWS[1] else exact(x))


def vcf(records=RECORDS, contig="##contig=<ID=2,length=5000>"):
    lines = ["##fileformat=VCFv4.2", contig, "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b"]
    lines += ["2 {} . {} {} . . {} GT {} {}".format(*record.split()) for record in records]
    Path("x.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")
    return "x.vcf"


def drawn(**given):
    return simcheck.tree_sequences(loci="continuous", real_units=True, seed=9, **MODEL | given)


def compared(rows):
    return {row.quantity: row for row in rows if row.observed is not None}


@pytest.mark.parametrize("values", [[0] * 70 + [1] * 9 + [2], range(80), [*range(8)] * 15])
def test_whichever_draw_is_the_observed_one_small_tails_are_rare(values):
    values = list(values)
    found = [place(x, values[:i] + values[i + 1 :]) for i, x in enumerate(values)]
    tails = np.array([each.tail for each in found])
    assert all(np.mean(tails <= level) <= level + 1e-12 for level in tails)
    for x, (low, high, tail) in zip(values, found, strict=True):
        assert (tail > 0.05) == (low <= x <= high)


def test_tails_by_hand():
    assert place(2, range(99)) == (1, 97, 0.08)
    assert place(0.1 + 0.2, [0.3] * 38) == (None, None, 1)


def test_tails_are_calibrated_on_data_from_the_model(monkeypatch):
    kept = []
    monkeypatch.setattr(api, "place", lambda x, values: kept.append(values) or place(x, values))
    small = {"mutation_rate": 1e-8, "recombination_rate": 1e-8}  # so that ties are common
    samples = list(drawn(n=8, replicates=200, **small))
    simcheck.survey(data=samples[0], **MODEL | small, replicates=600, seed=1)
    asked = questions({"n": 8, "theta": 4, "rho": 4}, has_data=True)
    points = [each.point for each in asked if each.point.name in ROWS]
    read = [Sample.read(ts, None, False) for ts in samples]
    for point, values in zip(points, kept, strict=True):
        observed = [sample.value(point) for sample in read]
        tails = np.array([place(x, values).tail for x in observed])
        for level in (0.05, 0.2, 0.5):
            assert np.sum(tails <= level) <= stats.binom.isf(0.001, 200, level)
        assert stats.mannwhitneyu(observed, values).pvalue > 0.001
    assert np.mean(tails) == pytest.approx(0.5, abs=0.08)  # diversity has few ties


@pytest.mark.parametrize("how", [{}, {"model": "smc-prime"}])
def test_a_wrong_theta_is_told_from_a_wrong_rho(how, tmp_path):
    [ts] = drawn(n=12)
    write_vcf(ts, path := tmp_path / "x.vcf")
    given = MODEL | how | {"seed": 1, "replicates": 60}
    rows = simcheck.survey(data=path, **given)
    found = compared(rows)
    assert list(found) == ROWS
    assert found["segregating-sites"].observed == ts.num_sites
    assert found["pairwise-diversity"].observed == pytest.approx(ts.diversity(span_normalise=False))
    for row in map(found.get, ROWS[2:]):
        assert row.ci_low < row.exact < row.ci_high
    assert "within the model's central 95% in all 4 rows" in str(rows)
    without = simcheck.survey(n=12, **given)
    np.testing.assert_equal([x.estimate for x in rows[:-2]], [x.estimate for x in without])

    low_rho = simcheck.survey(data=path, **given | {"recombination_rate": 1e-9})
    # One deep recombination makes many incompatible pairs, so that row has little power.
    assert "hudson-kaplan is high" in str(low_rho)
    assert "at the recombination rate" in str(low_rho)
    low_theta = str(simcheck.survey(data=path, **given | {"mutation_rate": 1e-8}))
    assert "segregating-sites is high" in low_theta
    assert "at the mutation rate" in " ".join(low_theta.split())


@pytest.mark.parametrize(
    ("records", "options", "gametes", "conflicts", "note"),
    [
        (RECORDS, "", "rooted", 1, "taken from INFO/AA"),
        (RECORDS, "--gametes unrooted", "unrooted", 0, "is unrooted"),
        ([*RECORDS[:2], "900 A C . 0|. 0|1"], "", "unrooted", 0, "1 sites have no stated"),
        ([x.replace("AA", "X") for x in RECORDS], "--gametes rooted", "rooted", 0, "file's REF"),
    ],
)
def test_the_replicates_are_judged_as_the_file_is(
    command, caplog, records, options, gametes, conflicts, note
):
    others = ["950 A C,G . 0|1 0|2", "960 A AT . 0|1 0|0", "970 A C . 1|1 1|1"]
    rows = command(f"{LINE} {vcf(records + others)} --region 2:1-1000 {options} --format json").rows
    found = {row["quantity"]: row for row in rows if row["observed"] is not None}
    observed = [found[name]["observed"] for name in ROWS]
    assert observed == pytest.approx([conflicts, conflicts, 3, 1 / 2 + 1 / 2 + 2 / 3])
    for row in found.values():
        assert (row["n"], row["length"], row["missing_calls"]) == (4, 1000, 0.08333)
    assert found["hudson-kaplan"]["gametes"] == gametes
    for words in (note, "phase", "1,000 bases", "8.33%", "1 with more than two alleles, 1 with an"):
        assert words in caplog.text


def test_a_file_with_no_segregating_site(command):
    rows = command(f"{LINE} {vcf(['5 A C . 0|0 0|0'])} --length 1000 --format json").rows
    assert [row["observed"] for row in rows if row["tail"]] == [0, 0, 0, 0]


def test_sites_that_span_little_of_the_length_are_noted(command, caplog):
    records = [f"{x} A C . 0|1 0|0" for x in range(100, 120)]
    assert "too few replicates" in command(f"{LINE} {vcf(records)} --length 1000").out
    assert "check the length: the sites span only 19" in caplog.text


def test_the_page_and_a_checkpoint_that_began_without_data(command):
    line = "survey --theta 3 --rho 1 --seed 1 --replicates 40"
    whole = vcf(RECORDS[:2])
    command(f"{line} --n 4 --checkpoint c.json")
    resumed = [command(f"{line} --data {whole} --checkpoint c.json").out for _ in range(2)]
    assert resumed == [command(f"{line} --data {whole} --out page").out] * 2
    page = Path("page/survey.html").read_text()
    assert page.startswith("<!DOCTYPE html>")
    assert all(x in page for x in ("The data are", "central 95%</th>", "x.vcf: 4 genomes"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("x.vcf --length 1kb --n 5", "x.vcf: it has 4 genomes, but the model is given 5"),
        ("x.vcf --length 500", "its sites take up 800 bases, but the model has 500"),
        ("x.vcf --length 6kb", "it covers 5,000 bases"),
        ("x.vcf --length 900 --region 2:1-2000", "it covers 2,000 bases"),
        ("x.vcf --region 2:6000-7000", "before the region starts"),
        ("x.vcf --length 1kb --missing-calls 0.1", "leave missing_calls out"),
        ("x.vcf", "need length"),
        ("x.fa --length 50", "it covers 100 bases"),
        ("x.fa --length 100 --gametes rooted", "does not tell which alleles are ancestral"),
        ("none.vcf --length 1kb", "none.vcf"),
    ],
)
def test_refusals(command, options, words):
    vcf()
    Path("x.fa").write_text("".join(f">{x}\n{x}{'A' * 99}\n" for x in "AC"))
    command(f"{LINE} {options}").assert_refused(words)


def test_a_map_must_cover_the_sites(command):
    Path("map.txt").write_text("Chromosome Position(bp) Rate(cM/Mb)\n2 400 1\n2 2000 0\n")
    line = f"survey --Ne 1e4 --mutation-rate 1e-7 --rate-map map.txt --replicates 3 --data {vcf()}"
    command(line).assert_refused("the map covers 400 to 2,000")
    assert command(f"{line} --region 2:400-1000 --format json").rows[-2]["observed"] == 2
