"""Small files in the forms that other programs write, each with its right result.

Every ARG here but tsinfer's is the true genealogy, so its precision is 1 and all its sites fit.
"""

import shutil
from pathlib import Path

import pytest

import simcheck

CASES = Path(__file__).parent / "data/cases"
WHOLE_REGION = "--data window/data.vcf --region chr1:50000-100000"
FIRST_20_KB = "vcf/ancestral.vcf --region chr1:1-20000"


@pytest.fixture(autouse=True)
def _files(tmp_path):
    for folder in ("window", "order", "vcf", "formats", "doubtful"):
        shutil.copytree(CASES / folder, tmp_path / folder)


def row_of(command, line):
    [row] = command(f"{line} --format json").rows
    return row


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "window/needle_1000.trees --truth window/true.trees",
            {"precision": 1, "recall": 0.99, "offset": 1000},
        ),
        (
            "window/needle_5000.trees --data window/data.vcf --region chr1:5000-95000",
            {"sites_fitting": 258, "sites_used": 258},
        ),
        ("window/singer_500.trees --truth window/true.trees --offset 500", {"precision": 1}),
        (
            f"window/singer_50k.trees {WHOLE_REGION} --offset 50kb",
            {"sites_fitting": 113, "sites_used": 113},
        ),
        (
            "order/second_half.trees --data order/data.vcf",
            {"sites_fitting": 15, "sites_used": 15, "sites_without_tree": 7}
            | {"min_recombinations_rooted": 0, "topology_changes": 1},
        ),
        (
            "order/second_half.trees --data order/data.vcf --truth order/true.trees "
            "--region chr1:15000-30000",
            {"recall": 1, "uncovered_fraction": 0},
        ),
        (
            "order/two_swapped.trees --truth order/true.trees --match-by-genotype",
            {"recall": 1, "truth_matched_by": "genotype"},
        ),
        (
            "order/shuffled_unnamed.trees --data order/data.vcf --match-by-genotype",
            {"sites_fitting": 22, "data_matched_by": "genotype"},
        ),
        (
            "order/shuffled_node_names.trees --data order/named.fasta.gz",
            {"sites_fitting": 22, "sites_used": 22, "data_matched_by": "name"},
        ),
        (
            "order/tsinfer_3_of_5.trees --data vcf/ancestral.vcf",
            {"samples": 6, "sites_fitting": 255, "sites_used": 255},
        ),
        (
            "window/singer_0.trees --data vcf/ancestral.vcf",
            {"supported_clades": 44, "min_recombinations_rooted": 20, "data_ancestral": "AA"},
        ),
    ],
)
def test_audits(command, line, expected):
    row = row_of(command, f"audit {line}")
    assert {name: row[name] for name in expected} == pytest.approx(expected, abs=5e-4)
    assert row["hint"] is None or "no mutations" in row["hint"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("audit window/singer_500.trees --truth window/true.trees", "give --offset 500"),
        ("audit order/two_swapped.trees --truth order/true.trees", "0,1,2,3 have the genotypes"),
        ("audit order/two_swapped.trees --data order/data.vcf", "matched to 2,3,0,1"),
        ("audit order/shuffled_unnamed.trees --truth order/true.trees", "the wrong order"),
        (
            "audit window/singer_0.trees --data vcf/ancestral.vcf --ancestral REF",
            "INFO/AA was not used",
        ),
        (f"parsimony {FIRST_20_KB} --gametes rooted", "the file has INFO/AA"),
        ("audit order/tsinfer_3_of_5.trees --data vcf/ancestral.vcf", "6 of the 10 genomes in the"),
        ("parsimony formats/one_R.fasta", "read as missing calls: 1"),
        ("parsimony formats/sites_in_rows.hap", "each line is read as a site"),
    ],
)
def test_doubts_are_told_in_every_format(command, line, words):
    assert words in command(line).out
    for format in ("json", "csv"):
        outcome = command(f"{line} --format {format}")
        assert words in outcome.out
        assert words in outcome.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"audit window/singer_50k.trees {WHOLE_REGION}", "give --offset 50000"),
        ("audit window/singer_50k.trees --truth window/true.trees", "give --offset 50000"),
        ("parsimony vcf/phase_sets.vcf", "inside one set, such as 1:100-150"),
        ("parsimony vcf/part_phased.vcf", "'A' is heterozygous and unphased at 1:10"),
    ],
)
def test_refusals(command, line, words):
    command(line).assert_refused(words)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"{FIRST_20_KB} --gametes rooted", {"minimum": 4, "ancestral": "REF"}),
        (f"{FIRST_20_KB} --ancestral aa", {"minimum": 7, "ancestral": "AA", "notes": None}),
        ("vcf/phase_sets.vcf --region 1:100-150", {"minimum": 0, "sites": 2}),
        ("vcf/phase_sets.vcf --samples a,b", {"minimum": 0, "sites": 4}),
        ("vcf/star_split.vcf", {"minimum": 0, "unknown_calls": 1}),
        ("vcf/star_joined.vcf", {"minimum": 0, "unknown_calls": 1}),
        ("vcf/long_chromosome.vcf", {"minimum": 1, "sites": 2}),
        ("vcf/breakend.vcf", {"minimum": 0, "sites": 1, "indel_sites": 1}),
        ("vcf/blocks.vcf", {"indel_sites": 0, "sites": 1}),
        ("vcf/male_x.vcf", {"sequences": 4}),
        ("vcf/version_4_4.vcf", {"sequences": 5, "sites": 2}),
        ("formats/one_R.fasta", {"minimum": 1}),
        *(
            (f"formats/four.{suffix}", {"minimum": 1, "sequences": 4, "sites": 2})
            for suffix in ("nex", "phy", "sites", "haps", "ldhat.sites")
        ),
        ("formats/sites_in_rows.hap", {"minimum": 3, "sequences": 8}),
        *(
            (f"formats/{name}.ms", {"minimum": 2, "sequences": 6, "sites": 42})
            for name in ("plain", "with_sfs", "transposed")
        ),
    ],
)
def test_sequences(command, line, expected):
    assert row_of(command, f"parsimony {line}").items() >= expected.items()


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
def test_a_written_arg_fits_the_file_that_it_came_from(command, gametes):
    Path("formats/padded").write_text("00100\n00000\n10100\n10000\n")
    Path("formats/to_the_end.ms").write_text("//\nsegsites: 2\npositions: .5 1\n00\n01\n10\n11\n")
    tried = 0
    for path in [*Path("formats").iterdir(), "vcf/male_x.vcf", "vcf/long_chromosome.vcf"]:
        written = command(f"parsimony {path} --gametes {gametes} --write-arg a.trees")
        if "name an outgroup" not in written.err:
            row = row_of(command, f"audit a.trees --data {path}")
            assert (row["sites_fitting"], row["hint"]) == (row["sites_used"], None), path
            tried += row["sites_used"] > 1
    assert tried >= 10


def test_several_args_share_one_reading_of_the_data_and_their_notes(command, monkeypatch):
    from simcheck.data import sequences

    readings, collect = [], sequences.collect
    monkeypatch.setattr(sequences, "collect", lambda *x: readings.append(x) or collect(*x))
    files = "window/singer_0.trees window/needle_1000.trees window/needle_5000.trees"
    out = command(f"audit {files} --data window/data.vcf").out
    assert len(readings) == 1
    table, *notes = out.split("\n\n")
    heading, *rows, last = (line.split() for line in table.splitlines())
    assert [row[heading.index("fit")] for row in rows] == ["283", "280", "269"]
    assert (last[0], last[heading.index("fit")]) == ("mean±sd", "277±7")
    lines = [line for line in "\n".join(notes).splitlines() if line.startswith(" ")]
    assert len(lines) == len(set(lines))
    assert notes[0].startswith("all 3 files\n  data: samples matched by order")
    assert len(command(f"audit {files} --data window/data.vcf --format json").rows) == 3
    command(f"audit {files} --data window/data.vcf --region chr9").assert_refused("no contig")


def test_the_chromosomes_of_a_legend_are_kept_apart(command):
    rows = command("parsimony doubtful/two.hap.gz --format json").rows
    assert [(row["contig"], row["minimum"]) for row in rows] == [("1", 0), ("2", 0)]
    with pytest.raises(simcheck.InputError, match="several contigs"):
        simcheck.parsimony("doubtful/two.hap.gz")


def test_transposed_nexus_is_refused(command):
    command("parsimony doubtful/transposed.nex").assert_refused("TRANSPOSE")


def test_parsimony_says_which_four_gamete_test_it_used(command):
    assert "unrooted" in command("parsimony formats/four.haps").out.split()
    assert "rooted" in command("parsimony formats/four.haps --gametes rooted").out.split()
