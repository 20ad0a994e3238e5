import csv
import gzip
import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import tskit
import tszip

import simcheck
from tests.test_auditing import examples, literal

VCF = b"##fileformat=VCFv4.2\n#CHROM\tPOS\n"
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def ts(command):
    """A mutated full ARG, also saved as a.trees."""
    ts = examples.mutated(examples.ancestry(3, record_full_arg=True), 3)
    ts.dump("a.trees")
    return ts


def test_the_format_is_told_from_the_content(command, ts):
    ts.dump("plain.tsz")
    tszip.compress(ts, "packed.trees")
    names = ["./a.trees", "plain.tsz", "packed.trees"]
    expected = vars(simcheck.audit(ts)).copy()
    del expected["windows"], expected["event_list"]
    rows = command("audit --format json", *names).rows
    assert rows == [expected | {"file": name} for name in names]


def test_unset_mutation_parents(command):
    ts = examples.scattered(examples.ancestry(1), np.random.default_rng(1), counts=(1, 1, 5))
    tables = ts.dump_tables()
    tables.mutations.parent = np.full(ts.num_mutations, -1, np.int32)
    tables.dump("a.trees")
    tszip.compress(SimpleNamespace(tables=tables, sequence_length=ts.sequence_length), "a.tsz")
    tables.drop_index()
    tables.dump("no-index.trees")
    with pytest.raises(tskit.LibraryError, match="PARENT"):
        tskit.load("a.trees")
    rows = command("audit a.trees a.tsz no-index.trees --format json").rows
    assert [row.items() >= literal.row(ts).items() for row in rows] == [True] * 3


def test_each_unreadable_file_gets_a_line_and_the_rest_go_on(command, ts):
    tszip.compress(ts, "a.tsz")
    whole, packed = Path("a.trees").read_bytes(), Path("a.tsz").read_bytes()
    contents = [
        (b"", "empty"),
        (whole[:5], "cut short"),
        (whole[: len(whole) // 2], "cut short"),
        (packed[:-100], "cut short"),
        (VCF, "VCF"),
        (gzip.compress(VCF), "VCF"),
        (gzip.compress(whole), "gunzip"),
        (b"\x89HDF\r\n\x1a\n" + bytes(100), "too old"),
        (b"((a,b),c);", "Newick"),
        (b"NUM_HAPLOTYPES 4", "ConvertToTreeSequence"),
        (b"some words", "not a tree sequence"),
    ]
    causes = {"folder": "folder", "absent": "no such file", "zip": "tszip", "bad": "not a valid"}
    for i, (content, cause) in enumerate(contents):
        Path(f"file{i}").write_bytes(content)
        causes[f"file{i}"] = cause
    Path("folder").mkdir()
    with zipfile.ZipFile("zip", "w") as archive:
        archive.writestr("a", "b")
    tables = ts.dump_tables()
    tables.nodes.time = -ts.nodes_time
    tables.dump("bad")
    done = command("audit --format json", *causes, "a.trees")
    assert (done.status, [row["file"] for row in done.rows]) == (2, ["a.trees"])
    for line, (name, cause) in zip(done.err.splitlines(), causes.items(), strict=True):
        assert cause in line.partition(f"error: {name}: ")[2]


def test_damaged_bytes_give_a_row_or_one_line(command, ts):
    rng = np.random.default_rng(1)
    whole = np.fromfile("a.trees", np.uint8)
    for _ in range(60):
        damaged = whole.copy()
        damaged[rng.integers(len(whole), size=3)] = rng.integers(256, size=3)
        damaged.tofile("b.trees")
        done = command("audit b.trees")
        assert (done.status, len(done.err.splitlines())) in ((0, 0), (2, 1)), done.err


def test_the_table_fits_a_terminal_and_explains_itself(command, ts):
    examples.ancestry(1).dump("bare.trees")
    examples.untidy("plain", 1).dump("untidy.trees")
    out = command("audit a.trees bare.trees untidy.trees").out
    assert max(map(len, out.splitlines())) <= 100
    for words in ("no mutations", "not shown to be a full ARG", "with a silent mutation"):
        assert words in out


def test_the_table_shows_spans_and_changes(command):
    heading, row = command("audit", examples.CASES / "tangled.trees").out.splitlines()
    assert heading.split()[-6:-4] == ["spans", "changes"]
    assert row.split()[-6:-4] == ["45%", "7/30"]


def test_lengths_take_units(command):
    path = examples.CASES / "dtwf_pass_through.trees"
    [row] = command("audit --window 500kb --interval 1Mb,2Mb --format json", path).rows
    assert [(w["left"], w["right"]) for w in row["windows"]] == [(1e6, 1.5e6), (1.5e6, 2e6)]


def test_hdf5_files_are_told_apart(command):
    refused = command("audit", examples.CASES / "arg_needle.argn")
    refused.assert_refused("ARG-Needle", "Threads", "arg2tskit")
    assert "msprime" not in refused.err
    Path("old").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(800) + b"format_version\0sequence_length")
    old = command("audit old")
    old.assert_refused("msprime before 0.6", "tskit older than 0.6.2")
    assert "arg2tskit" not in old.err
    assert "tskit upgrade" not in refused.err + old.err


def test_an_old_tskit_format_gets_advice_that_can_be_followed(command, ts):
    whole = Path("a.trees").read_bytes()
    at = whole.index(bytes([12, 0, 0, 0]), whole.index(b"tskit.trees"))  # the major version
    Path("old.trees").write_bytes(whole[:at] + bytes([1]) + whole[at + 1 :])
    command("audit old.trees").assert_refused("too old", "dump_text")


@pytest.mark.parametrize(
    ("programs", "advice"),
    [
        (["msprime", "tskit"], "sim_mutations"),
        (["SLiM"], "sim_mutations"),
        (["msprime", "tsinfer"], "observed genotypes"),
        (["tskit"], "observed genotypes"),
        ([], "observed genotypes"),
    ],
)
def test_only_a_simulated_genealogy_is_told_to_simulate_mutations(programs, advice):
    tables = examples.ancestry(1, record_provenance=False).dump_tables()
    for name in programs:
        tables.provenances.add_row(json.dumps({"software": {"name": name}}))
    hint = simcheck.audit(tables.tree_sequence()).hint
    assert [words for words in ("sim_mutations", "observed genotypes") if words in hint] == [advice]


def test_detail_in_each_format(command, ts):
    found = simcheck.audit(ts, window=25, events=True)
    [row] = command("audit a.trees --window 25 --events --format json").rows
    assert row["windows"] == [vars(window) for window in found.windows]
    assert row["event_list"] == [vars(event) for event in found.event_list]
    for option, length in ("--window 25", 4), ("--events", found.events):
        out = command(f"audit a.trees {option} --format csv").out
        assert [row["file"] for row in csv.DictReader(io.StringIO(out))] == ["a.trees"] * length
    assert command("audit a.trees --events").out.count("crossover") == found.events


@pytest.mark.parametrize("kind", examples.UNTIDY)
def test_the_drawing_marks_each_unsupported_clade(kind, tmp_path):
    ts = examples.untidy(kind, 2)
    simcheck.audit(ts, draw=tmp_path / "trees.svg", interval=(30, 70))
    panels = ElementTree.parse(tmp_path / "trees.svg").findall(f"{SVG}g")
    trees = [t for t in ts.aslist() if t.interval.right > 30 and t.interval.left < 70]
    supported = literal.supported(ts)
    for panel, tree in zip(panels, trees, strict=True):
        clades = literal.clades(ts, *tree.interval)
        for mark, expected in (
            ("supported", clades & supported),
            ("unsupported", clades - supported),
        ):
            nodes = [int(path.get("data-node")) for path in panel.findall(f"*[@class='{mark}']")]
            assert {literal.below(tree, node) for node in nodes} == expected


def test_a_file_name_stays_text(command, ts):
    name, shown = "=[b]<i>&$x^$|\x1b[2J\n.trees", r"=[b]<i>&$x^$|\x1b[2J\n.trees"
    ts.dump(name)
    out = command("audit --window 50 --plot plot.svg --draw trees.svg", name).out
    assert out.splitlines()[1].startswith(shown)
    assert "\x1b" not in out
    for picture in ("plot.svg", "trees.svg"):
        assert shown in [text.text for text in ElementTree.parse(picture).iter(f"{SVG}text")]
    assert command("audit --format csv", name).out.splitlines()[1].startswith(f"'{shown},")
    assert command("audit --format json", name).rows[0]["file"] == name
    command("audit", f"{name}x").assert_refused(shown)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--window 0", "above 0"),
        ("--window 1e-300", "limit is 100,000"),
        ("--plot a.png", "give window"),
        ("--window 5 --plot a.txt", ".png"),
        ("--window 5 --plot a.svg --draw a.svg", "same file"),
        ("--draw a.png", ".svg"),
        ("--draw a.svg a.trees", "one file"),
        ("--interval 1,2", "window or draw"),
        ("--draw a.svg --interval 2,1", "LEFT < RIGHT"),
        ("--draw a.svg --interval 1", "LEFT < RIGHT"),
        ("--draw a.svg --interval 100,200", "genome ends at 100"),
        ("--events --gametes three", "rooted, unrooted"),
        ("--events --window 5 --format csv", "one table"),
    ],
)
def test_bad_options(command, ts, options, words):
    command(f"audit a.trees {options}").assert_refused(words)


def test_a_drawing_too_large_is_refused_with_an_interval_that_fits(command):
    examples.ancestry(1, 500, 10).dump("a.trees")
    refused = command("audit a.trees --draw a.svg")
    refused.assert_refused("at most 10 trees")
    assert command("audit a.trees --draw a.svg --interval", refused.err.split()[-1]).status == 0
    assert Path("a.svg").read_text().count('class="tree"') == 10
    examples.ancestry(1, 5001, 0).dump("a.trees")
    command("audit a.trees --draw a.svg").assert_refused("5,000 samples")


def test_other_objects_are_refused():
    with pytest.raises(simcheck.InputError, match="TreeSequence or a path, not TableCollection"):
        simcheck.audit(tskit.TableCollection(1))


def test_help_loads_no_heavy_library():
    code = """
import sys, simcheck.cli
simcheck.cli.run(["audit", "--help"])
assert not {"numba", "msprime", "tskit", "scipy", "tszip"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
