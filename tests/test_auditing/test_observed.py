"""Observed genotypes in place of a file's own sites."""

import csv
import io
from pathlib import Path

import msprime
import numpy as np
import pytest
import tskit

import simcheck
from simcheck.errors import InputError
from tests.test_auditing import examples
from tests.test_auditing.inferred import named, observed_row, write_vcf

pytestmark = pytest.mark.usefixtures("command")

OF_SITES = (
    "sites_used",
    "supported_clades",
    "span_support",
    "detectable_changes",
    "min_recombinations_rooted",
    "min_recombinations_unrooted",
    "event_list",
)
#     6
#   ┏━┻━┓
#   ┃   5
#   ┃ ┏━┻┓
#   ┃ ┃  4
#   ┃ ┃ ┏┻┓
#   0 1 2 3
COMB = tskit.Tree.generate_comb(4, span=10).tree_sequence


def of_sites(found):
    return {name: getattr(found, name) for name in OF_SITES}


def bare(ts):
    return ts.delete_sites(range(ts.num_sites))


@pytest.fixture(scope="module")
def ts():
    """A full ARG of diploids, with one mutation at each site and whole positions from 1 on."""
    ts = msprime.sim_ancestry(
        4, sequence_length=1000, recombination_rate=3e-3, record_full_arg=True, random_seed=1
    )
    ts = msprime.sim_mutations(ts, 4e-2, random_seed=2)
    return ts.delete_sites([s.id for s in ts.sites() if len(s.mutations) > 1 or s.position == 0])


@pytest.mark.parametrize("kind", examples.UNTIDY)
def test_against_the_definition(kind):
    """Sites are taken from the tree there or from another, some flipped, some calls unknown."""
    rng = np.random.default_rng(1)
    ts, positions = examples.UNTIDY[kind](1, rng), np.arange(0, 100, 2)
    calls = np.zeros((len(positions), ts.num_samples), int)
    for row, position in zip(calls, positions, strict=True):
        tree = ts.at(position if rng.random() < 0.6 else rng.integers(100))
        row[np.isin(ts.samples(), list(tree.samples(rng.choice(tree.preorder()))))] = 1
        row[:] = 1 - row if rng.random() < 0.2 else row
        row[rng.random(len(row)) < rng.choice([0, 0.2])] = -1
    names = [f"s{i}" for i in range(ts.num_samples)]
    found = simcheck.audit(named(ts, names), data=write_vcf("a.vcf", positions, calls, names))
    assert vars(found).items() >= observed_row(ts, positions, calls, may_flip=True).items()

    matrix = np.zeros((100, ts.num_samples), int)
    matrix[positions] = calls
    for gametes in ("rooted", "unrooted"):
        found = simcheck.audit(ts, data=matrix.T, gametes=gametes)
        expected = observed_row(ts, positions, calls, gametes == "unrooted", gametes)
        expected["sites_without_mutation"] += 50
        assert vars(found).items() >= expected.items()


@pytest.mark.parametrize(
    ("calls", "fitting", "flipped", "supported"),
    [
        ([0, 0, 1, 1], 1, 0, 1),
        ([1, 1, 0, 0], 1, 1, 1),
        ([1, 0, 0, 0], 1, 0, 0),  # it fits either way, so REF stays ancestral
        ([0, 1, 0, 1], 0, 0, 0),
        ([0, 1, -1, 1], 1, 0, 1),
        ([0, 0, -1, 1], 1, 0, 0),  # sample 3 alone explains it
    ],
)
def test_on_paper(calls, fitting, flipped, supported):
    found = simcheck.audit(COMB, data=write_vcf("a.vcf", [3], [calls]))
    assert (found.sites_fitting, found.sites_flipped) == (fitting, flipped)
    assert (found.sites_used, found.supported_clades) == (1, supported)


def test_a_genealogy_gets_its_own_audit_back_from_every_format(ts):
    ts.dump("a.trees")
    Path("a.vcf").write_text(ts.as_vcf())
    with Path("a.ms").open("w") as file:
        tskit.write_ms(ts, file, precision=10)
    expected = of_sites(simcheck.audit(ts, events=True))
    assert expected["detectable_changes"] > 0
    for data, positions in [
        (ts, "as given"),
        ("a.trees", "as given"),
        ("a.vcf", "as given"),
        ("a.ms", "times the sequence length"),
    ]:
        found = simcheck.audit(bare(ts), data=data, events=True)
        assert of_sites(found) == expected
        assert (found.sites_fitting, found.hint) == (ts.num_sites, None)
        assert (found.data_matched_by, found.data_positions) == ("order", positions)
    assert of_sites(simcheck.audit(ts, data=ts.genotype_matrix().T, events=True)) == expected


def test_fasta_names_no_ancestor(ts):
    ts.write_fasta("a.fa", reference_sequence="A" * 1000)
    own, found = simcheck.audit(ts), simcheck.audit(bare(ts), data="a.fa")
    assert (found.sites_fitting, found.data_positions) == (ts.num_sites, "less 1")
    assert found.data_ancestral == "the commoner allele"
    assert found.min_recombinations_rooted == own.min_recombinations_unrooted
    assert of_sites(simcheck.audit(ts, data="a.fa")) == of_sites(own)


def test_the_files_own_sites_tell_the_ancestral_allele_and_where_counting_starts():
    tables = COMB.dump_tables()
    tables.sites.add_row(2, "T")
    data = write_vcf("a.vcf", [3], [[1, 0, 0, 0]])
    found = simcheck.audit(tables.tree_sequence(), data=data)
    assert (found.data_positions, found.data_ancestral) == ("less 1", "the file's ancestral state")
    assert (found.supported_clades, found.sites_flipped) == (1, 0)


def test_sites_may_share_a_position_and_lie_on_the_last_base(ts):
    calls = ts.genotype_matrix()[[-1, -1]]
    data = write_vcf("a.vcf", [1000, 1000], calls)
    found = simcheck.audit(bare(ts), data=data, events=True, window=500)
    assert [window.sites_used for window in found.windows] == [0, 2]


def test_samples_are_matched_by_name_or_as_tskit_orders_them(ts):
    expected = of_sites(simcheck.audit(ts))
    calls = ts.genotype_matrix()[:, [4, 5, 0, 1, 6, 7, 2, 3]]
    data = write_vcf("a.vcf", ts.sites_position, calls, list("cadb"), ploidy=2)
    found = simcheck.audit(named(bare(ts), "aabbccdd"), data=data)
    assert (found.data_matched_by, of_sites(found)) == ("name", expected)
    assert "check the order of the samples" in simcheck.audit(bare(ts), data=data).hint

    tables = ts.dump_tables()
    tables.nodes.individual = np.append([3, 1, 0, 2, 1, 3, 2, 0], ts.nodes_individual[8:]).astype(
        np.int32
    )
    mixed = tables.tree_sequence()
    Path("b.vcf").write_text(mixed.as_vcf())
    for data in ("b.vcf", mixed, mixed.genotype_matrix().T):
        assert of_sites(simcheck.audit(mixed, data=data)) == expected


def test_data_that_are_off_the_files_own_sites_get_a_hint():
    tables = tskit.Tree.generate_comb(4, span=1000).tree_sequence.dump_tables()
    positions = np.arange(10, 300, 10)
    for position in positions:
        tables.sites.add_row(position, "A")
    for shift, is_off in [(0, False), (1, False), (5, True)]:
        data = write_vcf("a.vcf", positions + shift, [[0, 0, 1, 1]] * len(positions))
        hint = simcheck.audit(tables.tree_sequence(), data=data).hint
        assert ("check the coordinates" in str(hint)) == is_off


def test_ms_positions_do_not_slip_out_of_their_tree():
    assert 0.29 * 100 < 29
    ts = tskit.Tree.generate_comb(4, span=100).tree_sequence.keep_intervals([[29, 100]])
    Path("a.ms").write_text("//\nsegsites: 1\npositions: 0.29\n0\n0\n1\n1\n")
    assert simcheck.audit(ts, data="a.ms").sites_fitting == 1


def test_mismatches_are_named(command):
    COMB.dump("a.trees")
    named(COMB, "abcd").dump("named.trees")
    COMB.keep_intervals([[6, 9]]).dump("part.trees")
    write_vcf("a.vcf", [3, 4], [[0, 0, 1, 1]] * 2, ["a", "b", "c", "e\x1b"])
    write_vcf("five.vcf", [3], [[0, 0, 1, 1, 1]])
    write_vcf("long.vcf", [3, 11], [[0, 0, 1, 1]] * 2)
    Path("matrix").write_text("01\n01\n10\n10\n")
    for line, words in {
        "named.trees --data a.vcf": r"the data lacks 'd'; only the data has 'e\x1b'",
        "a.trees --data five.vcf": "4 sample genomes, but the data has 5",
        "a.trees --data long.vcf": "ends at 10, but the data have a site at 11",
        "part.trees --data a.vcf": "between 6 and 9, and none has a site of the data",
        "a.trees --data matrix": "a matrix has no positions",
        "a.trees a.trees --data absent": "data absent: there is no such file",
        "a.trees --region chr1": "give data too",
    }.items():
        command(f"audit {line}").assert_refused(words)
    [row] = command("audit a.trees --data long.vcf --region 1:1-10 --format json").rows
    assert row["sites_used"] == 1
    with pytest.raises(InputError, match="data: a matrix must have"):
        simcheck.audit(COMB, data=3)


def test_every_format_has_the_fit(command):
    COMB.dump("a.trees")
    assert "--data" in command("audit a.trees").out
    calls = [[0, 0, 1, 1], [0, 1, 0, 1], [1, 1, 0, 0], [0, 0, 0, 0]]
    path = Path(write_vcf("a.vcf", [1, 2, 6, 7], calls))
    more = "1\t8\t.\tA\tAT\t.\t.\t.\tGT\t0\t0\t1\t1\n1\t9\t.\tA\tC,G\t.\t.\t.\tGT\t0\t1\t2\t2\n"
    path.write_text(path.read_text() + more)
    line = "audit a.trees --data a.vcf --window 5"
    table = command(f"{line} --draw a.svg").out
    for words in (
        "samples matched by order, positions as given",
        "ancestral allele: REF; the other at 1 of the sites",
        "sites that fit their tree: 2 of 3",
        "1 with more than two alleles, 1 with an indel, 1 with one allele",
    ):
        assert words in table
    assert Path("a.svg").read_text().count('class="supported"') == 1
    [row] = command(f"{line} --format json").rows
    assert (row["sites_fitting"], row["min_recombinations_unrooted"], row["hint"]) == (2, 2, None)
    windows = csv.DictReader(io.StringIO(command(f"{line} --format csv").out))
    assert [(w["sites_used"], w["sites_fitting"]) for w in windows] == [("2", "1"), ("1", "1")]


def test_data_with_no_varying_site():
    for data in (write_vcf("a.vcf", [3], [[1, 1, 1, 1]]), COMB):
        found = simcheck.audit(COMB, data=data, window=5)
        assert (found.sites_used, found.span_support) == (0, 0)
        assert "no site of the data" in found.hint
