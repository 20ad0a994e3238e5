"""Recall and precision against their definitions, and the matching of an estimate to its truth."""

import csv
import io
import itertools
import json
from pathlib import Path

import numpy as np
import pytest
import tskit

import simcheck
from simcheck.errors import InputError
from tests.test_auditing import examples
from tests.test_auditing.inferred import SCORES, literal_scores, named, scores


def balanced(*splits, length=10, sites=()):
    """Four samples. From each `left` on, the tree has two cherries: `pair` and the rest."""
    tables = tskit.TableCollection(length)
    for _ in range(4):
        tables.nodes.add_row(tskit.NODE_IS_SAMPLE)
    root = tables.nodes.add_row(time=2)
    for (left, pair), (right, _) in itertools.pairwise([*splits, (length, None)]):
        if pair is None:
            continue
        for cherry in (pair, {0, 1, 2, 3} - pair):
            parent = tables.nodes.add_row(time=1)
            tables.edges.add_row(left, right, root, parent)
            for sample in cherry:
                tables.edges.add_row(left, right, parent, sample)
    for position, node in sites:
        tables.mutations.add_row(tables.sites.add_row(position, "0"), node, "1")
    return examples.finished(tables)


def test_on_paper():
    # true      0 ((0,1),(2,3)) 4 ((0,1),(2,3)) 6 ((0,2),(1,3)) 10     a site on (0,1) at 5
    # inferred  0 no tree 1 ((0,1),(2,3)) 8 ((0,2),(1,3)) 10
    # The span of (0,1) is 0 to 6, though its node changes. Shared: 2 clades over 1-6 and 8-10.
    truth = balanced((0, {0, 1}), (4, {0, 1}), (6, {0, 2}), sites=[(5, 7)])
    found = simcheck.audit(balanced((0, None), (1, {0, 1}), (8, {0, 2})), truth=truth, window=5)
    assert scores(found) == pytest.approx([14 / 20, 14 / 18, 5 / 6, 9 / 14])
    assert scores(found.windows[0]) == pytest.approx([8 / 10, 1, 4 / 5, 4 / 5])
    assert scores(found.windows[1]) == pytest.approx([6 / 10, 6 / 10, 1, 5 / 9])
    assert (found.uncovered_fraction, found.truth_matched_by) == (0.1, "order")


@pytest.mark.parametrize("kind", examples.UNTIDY)
def test_against_the_definition(kind):
    for seed in range(1, 3):
        truth, rng = examples.untidy(kind, seed), np.random.default_rng(seed)
        inferred = examples.with_gaps(truth.delete_sites(range(60)), rng, range(3, 12, 2))
        found = simcheck.audit(inferred, truth=truth, window=45, interval=(3, 97))
        stretches = [(0, 100), *((window.left, window.right) for window in found.windows)]
        expected = literal_scores(inferred, truth, stretches)
        assert [scores(each) for each in (found, *found.windows)] == expected


def test_a_genealogy_against_itself_and_a_star():
    truth = examples.mutated(examples.ancestry(1, 30, 20, record_full_arg=True), 1)
    assert scores(simcheck.audit(truth.simplify(), truth=truth)) == [1, 1, 1, 1]
    star = tskit.Tree.generate_star(30, span=100).tree_sequence
    assert scores(simcheck.audit(star, truth=truth)) == [0, None, 0, 0]
    assert scores(simcheck.audit(truth, truth=star)) == [None, 0, None, None]


def test_samples_are_matched_by_name():
    truth = named(examples.mutated(examples.ancestry(2, 8, 8), 2), "abcdefgh")
    tables = truth.dump_tables()
    tables.subset([3, 0, 7, 1, 2, 6, 4, 5, *range(8, truth.num_nodes)])
    tables.individuals.clear()
    tables.nodes.individual = np.full(truth.num_nodes, -1, np.int32)
    shuffled = examples.finished(tables)
    by_name = simcheck.audit(named(shuffled, "dahbcgef"), truth=truth)
    assert (by_name.truth_matched_by, by_name.recall) == ("name", 1)
    by_order = simcheck.audit(shuffled, truth=truth)
    assert by_order.truth_matched_by == "order"
    assert [scores(by_order)] == literal_scores(shuffled, truth)
    assert by_order.recall < 1


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("abcx", "the truth lacks 'x'; only the truth has 'd'"),
        ("abcdd", "ploidy of sample 'd' is 2, but 1 in the truth"),
        ([""] * 5, "it has 5 sample genomes, but the truth has 4"),
    ],
)
def test_other_samples_are_refused(names, message):
    truth = named(examples.ancestry(1, 4), "abcd")
    with pytest.raises(InputError, match=message):
        simcheck.audit(named(examples.ancestry(1, len(names)), names), truth=truth)


def test_the_lengths_may_differ_only_a_little():
    truth = balanced((0, {0, 1}), length=1000, sites=[(799, 5)])
    found = simcheck.audit(balanced((0, {0, 1}), length=800), truth=truth)
    assert (found.recall, found.precision, found.uncovered_fraction) == (0.8, 1, 0.2)
    found = simcheck.audit(balanced((0, {0, 1}), length=1001), truth=truth)
    assert (found.recall, found.precision, found.uncovered_fraction) == (1, 1000 / 1001, 0)
    for length in (700, 1100):
        with pytest.raises(InputError, match=f"length is {length:,}, but the truth's is 1,000"):
            simcheck.audit(balanced((0, {0, 1}), length=length), truth=truth)


def test_every_format_has_the_scores(command):
    truth = examples.mutated(examples.ancestry(3, 8, 8), 3)
    inferred = examples.with_gaps(truth, np.random.default_rng(1), range(8, 12))
    truth.dump("true.trees")
    inferred.dump("a.trees")
    whole, *halves = literal_scores(inferred, truth, [(0, 100), (0, 50), (50, 100)])
    line = "audit a.trees --truth true.trees"
    [row] = command(f"{line} --window 50 --format json").rows
    assert [[each[name] for name in SCORES] for each in (row, *row["windows"])] == [whole, *halves]
    for options, expected in [("", [whole]), ("--window 50", halves)]:
        rows = csv.DictReader(io.StringIO(command(f"{line} {options} --format csv").out))
        assert [[json.loads(row[name]) for name in SCORES] for row in rows] == expected
    table = command(f"{line} --window 50 --plot scores.svg").out
    assert "truth: samples matched by order" in table
    for each in (row, *row["windows"]):
        assert " ".join(f"{each[name]:.3f}" for name in SCORES) in " ".join(table.split())
    assert "recall_unsupported" in Path("scores.svg").read_text(encoding="utf-8")


def test_a_truth_that_cannot_be_read_is_named_once(command):
    examples.ancestry(1).dump("a.trees")
    command("audit a.trees a.trees --truth absent").assert_refused("truth absent", "no such file")
    with pytest.raises(InputError, match=r"truth must be a tskit\.TreeSequence or a path, not int"):
        simcheck.audit("a.trees", truth=3)
