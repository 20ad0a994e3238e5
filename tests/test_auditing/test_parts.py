"""An ARG of a window or of some samples gets the scores that cutting every file down would give."""

import json
from pathlib import Path

import msprime
import numpy as np
import pytest
import tskit

import simcheck
from simcheck.data import packed
from simcheck.errors import InputError
from tests.test_auditing import examples, literal
from tests.test_auditing.inferred import literal_scores, named, scores, write_vcf

pytestmark = pytest.mark.usefixtures("command")

NAMES = list("abcdef")
COUNTS = (
    "samples",
    "sites_used",
    "clades",
    "supported_clades",
    "span_support",
    "topology_changes",
    "detectable_changes",
    "min_recombinations_rooted",
    "min_recombinations_unrooted",
)


def counts(found):
    return [getattr(found, name) for name in COUNTS]


def simulated(seed, samples=6, length=10_000, **options):
    ts = msprime.sim_ancestry(
        samples, sequence_length=length, recombination_rate=8e-4, random_seed=seed, **options
    )
    a_to_t = msprime.MatrixMutationModel(["A", "T"], [1, 0], [[0, 1], [1, 0]])
    ts = msprime.sim_mutations(ts, 1.5e-3, model=a_to_t, random_seed=seed + 1000)
    return ts.delete_sites([s.id for s in ts.sites() if len(s.mutations) > 1 or s.position == 0])


@pytest.fixture(scope="module")
def truth():
    return simulated(1)


@pytest.fixture
def data(truth):
    return write_vcf("a.vcf", truth.sites_position, truth.genotype_matrix(), NAMES, ploidy=2)


def unnamed(ts):
    """As SINGER writes it, with no individuals."""
    tables = ts.dump_tables()
    tables.nodes.individual = np.full(ts.num_nodes, -1, np.int32)
    return tables.tree_sequence()


def window_of(ts, left, right, recorded=False):
    tables = ts.keep_intervals([[left, right]]).trim().dump_tables()
    if recorded:
        tables.metadata_schema = tskit.MetadataSchema.permissive_json()
        tables.metadata = {"offset": left, "chromosome": 1}
    return tables.tree_sequence()


@pytest.mark.parametrize("recorded", [True, False])
def test_a_window_is_put_in_its_place(truth, data, recorded):
    window, in_place = window_of(truth, 3000, 7000, recorded), truth.keep_intervals([[3000, 7000]])
    offset = None if recorded else 3000
    found = simcheck.audit(window, data=data, truth=truth, offset=offset, window=1000)
    assert counts(found) == pytest.approx(counts(simcheck.audit(in_place)))
    assert [scores(found)] == literal_scores(in_place, truth)
    assert (found.offset, found.hint, found.trees) == (3000, None, window.num_trees)
    assert found.sites_without_tree == truth.num_sites - window.num_sites
    assert [each.left for each in found.windows] == [3000, 4000, 5000, 6000]


def test_data_of_just_the_window_need_no_shift_or_a_negative_one(truth):
    window = window_of(truth, 3000, 7000)
    window.write_fasta("a.fa", reference_sequence="A" * 4000)
    with Path("a.ms").open("w") as file:
        tskit.write_ms(window, file)  # to four decimals
    for data in ("a.fa", "a.ms", window.genotype_matrix().T):
        found = simcheck.audit(window, data=data, offset=3000)
        assert (found.sites_fitting, found.hint) == (window.num_sites, None)
    found = simcheck.audit(truth, data=window, offset=-3000, region="0-3999")
    assert found.sites_fitting == found.sites_used == window.num_sites
    in_place = simcheck.audit(truth, truth=window_of(truth, 3000, 7000, True), region="3kb-7kb")
    assert scores(in_place) == [1, 1, 1, 1]


@pytest.mark.parametrize("seed", range(2, 8))
def test_a_shift_is_found_only_where_there_is_one(seed):
    truth, left = simulated(seed), 13 * seed
    found = simcheck.audit(window_of(truth, left, 10_000), truth=truth, offset=0)
    assert found.hint.endswith(f"give --offset {left}")
    with_other_sites = msprime.sim_mutations(truth, 1e-2, keep=False, random_seed=seed)
    assert simcheck.audit(with_other_sites, truth=truth).hint is None


@pytest.mark.parametrize("kind", examples.UNTIDY)
def test_a_region_limits_every_count(kind):
    ts = examples.untidy(kind, 1)
    part = ts.keep_intervals([[20.25, 70.25]], simplify=False)
    inferred = examples.with_gaps(ts, np.random.default_rng(1), range(3, 12, 2))
    assert vars(simcheck.audit(ts, region="20.25-70.25")).items() >= literal.row(part).items()
    found = simcheck.audit(inferred, truth=ts, region="20.25-70.25")
    assert [scores(found)] == literal_scores(inferred, part, [(20.25, 70.25)])


def test_a_region_includes_a_site_at_its_end(truth, data):
    first, last = truth.sites_position[[10, 50]].astype(int)
    for options in ({}, {"data": data}):
        found = simcheck.audit(truth, truth=truth, region=f"{first}-{last}", **options)
        assert (found.sites_used, found.recall, found.uncovered_fraction) == (41, 1, 0)
    assert len(simcheck.audit(truth, region=f"{first}-{last}", window=last - first).windows) == 1


def test_a_region_has_its_own_events():
    ts = simulated(3, record_full_arg=True, discrete_genome=False)
    whole, part = (simcheck.audit(ts, events=True, region=x) for x in (None, "2000-6000"))
    inside = [x for x in whole.event_list if x.position - x.gap > 2000 and x.position < 6000]
    assert [x.node for x in part.event_list] == [x.node for x in inside]
    assert 0 < part.level <= part.events < whole.events
    assert sum(x.detectable for x in part.event_list) == part.detectable_changes


@pytest.mark.parametrize("form", ["named", "individuals", "nodes"])
@pytest.mark.parametrize("is_cut", [True, False], ids=["of the subset", "of all"])
def test_a_subset_is_scored_on_its_own_samples(truth, data, form, is_cut):
    part = truth.simplify([8, 9, 2, 3, 4, 5])
    ts, labels = (part, "eebbcc") if is_cut else (truth, "aabbccddeeff")
    ts = unnamed(ts) if form == "nodes" else named(ts, labels)
    if form == "individuals":
        tables = ts.dump_tables()
        tables.individuals.drop_metadata()
        ts = tables.tree_sequence()
    samples = None if form == "named" and is_cut else ["e", "b", "c"]
    found = simcheck.audit(ts, data=data, truth=truth, samples=samples)
    segregating = part.delete_sites(np.flatnonzero(part.genotype_matrix().min(axis=1) > 0))
    assert counts(found) == pytest.approx(counts(simcheck.audit(segregating)))
    assert (found.sites_fitting, scores(found), found.hint) == (found.sites_used, [1] * 4, None)
    assert found.data_matched_by == ("name" if form == "named" else "order")


def test_samples_give_the_order_of_a_file_that_has_no_names(truth, data):
    order = [2, 3, 0, 1, *range(4, 12)]
    ts, matrix = unnamed(truth.simplify(order)), truth.genotype_matrix().T
    for options in (
        {"data": data, "samples": "b,a,c,d,e,f"},
        {"samples": [f"tsk_{i}" for i in (1, 0, 2, 3, 4, 5)]},
        {"data": matrix, "samples": [i + 1 for i in order]},
    ):
        found = simcheck.audit(ts, truth=truth, **options)
        assert (found.recall, found.hint) == (1, None)
        assert found.sites_fitting in (None, truth.num_sites)


def test_samples_without_another_file(truth, command):
    truth.dump("a.trees")
    Path("names").write_text("tsk_4\r\ntsk_1\r\n")
    [row] = command("audit a.trees --samples-file names --format json").rows
    assert row["clades"] == simcheck.audit(truth.simplify([2, 3, 8, 9])).clades
    command("audit a.trees --samples eve").assert_refused("no sample 'eve'", "'tsk_0'")


def test_only_the_audited_samples_need_a_phase(truth, data):
    lines = Path(data).read_text().splitlines()
    lines[2:] = [line[:-3] + "0/1" for line in lines[2:]]
    Path(data).write_text("\n".join(lines))
    found = simcheck.audit(named(truth.simplify([0, 1, 2, 3]), "aabb"), data=data)
    assert found.sites_fitting == found.sites_used > 0
    with pytest.raises(InputError, match="'f' is heterozygous and unphased"):
        simcheck.audit(truth, data=data)


def test_tskits_own_names_find_their_samples_in_a_truth_that_has_none(truth):
    ts = named(truth.simplify([6, 7, 0, 1]), ["tsk_3", "tsk_3", "tsk_0", "tsk_0"])
    assert scores(simcheck.audit(ts, truth=truth)) == [1] * 4


def test_names_in_nodes_that_no_other_file_has_leave_the_order_to_decide(truth, data):
    tables = unnamed(truth).dump_tables()
    tables.nodes.packset_metadata(
        [json.dumps({"name": f"node {i}"}).encode() for i in range(truth.num_nodes)]
    )
    found = simcheck.audit(tables.tree_sequence(), data=data)
    assert (found.data_matched_by, found.sites_fitting) == ("order", truth.num_sites)


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_wrong_order_is_told_from_genotype_errors(seed):
    truth, rng = simulated(seed, samples=25), np.random.default_rng(seed)
    calls = truth.genotype_matrix()
    apart = np.argmax((calls != calls[:, :1]).sum(axis=0))
    calls ^= rng.random(calls.shape) < 0.005
    calls[rng.random(calls.shape) < 0.03] = -1
    assert simcheck.audit(truth, data=calls.T).hint is None
    calls[:, [0, apart]] = calls[:, [apart, 0]]
    assert "wrong order" in simcheck.audit(truth, data=calls.T).hint
    shuffled = truth.genotype_matrix().T[rng.permutation(50)]
    found = simcheck.audit(truth, data=shuffled, match_by_genotype=True)
    assert (found.sites_fitting, found.hint) == (truth.num_sites, None)


def test_other_genotypes_at_the_same_sites_get_a_warning_and_no_order(truth):
    calls = np.random.default_rng(1).permuted(truth.genotype_matrix(), axis=1)
    for reorder in (False, True):
        hint = simcheck.audit(truth, data=calls.T, match_by_genotype=reorder).hint
        assert "check that both have the same samples" in hint


def test_the_size_of_a_block_changes_nothing(truth, monkeypatch):
    calls = truth.genotype_matrix()
    calls[np.random.default_rng(1).random(calls.shape) < 0.1] = -1
    data = write_vcf("a.vcf", truth.sites_position, np.where(calls < 0, -1, 1 - calls), ploidy=2)
    ts = truth.delete_intervals([[2000, 4000]]).delete_sites(range(20))
    whole = simcheck.audit(ts, data=data, window=1000)
    monkeypatch.setattr(packed, "_BLOCK", 7)
    monkeypatch.setattr(packed, "_IN_MEMORY", 20)
    assert simcheck.audit([ts, ts], data=data, window=1000) == [whole, whole]
    assert whole.min_recombinations_unrooted > 0


def test_the_ancestral_allele_comes_from_the_first_source_that_has_one():
    tables = tskit.Tree.generate_comb(4, span=10).tree_sequence.dump_tables()
    tables.sites.add_row(1, "A")
    path = Path(write_vcf("a.vcf", [1, 2, 3], [[1, 0, 0, 0]] * 3))
    path.write_text(path.read_text().replace(".\tGT", "AA=t|||\tGT", 2))
    ts = tables.tree_sequence()
    found = simcheck.audit(ts, data=path, window=1)
    assert found.data_ancestral == "the file's ancestral state, or else AA, or else REF"
    assert [note[:20] for note in found.notes] == ["REF is only a guess ", "the data's INFO/AA w"]
    supported = {
        x: simcheck.audit(ts, data=path, ancestral=x, region="1-1.5") for x in (None, "AA")
    }
    assert [found.supported_clades for found in supported.values()] == [0, 1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--offset x", "offset must be a position"),
        ("--offset -1Mb", "leaves none of its genome"),
        ("--region 20kb-30kb", "has no part of the region"),
        ("--region 2kb-3kb --window 5 --interval 0,1kb", "the genome starts at 2000"),
        ("--ancestral AA", "give data too"),
        ("--pass-only", "give data too"),
        ("--match-by-genotype", "give data or truth too"),
        ("--data a.vcf --ancestral AA", "none of its sites has an ancestral allele"),
        ("--data a.trees --ancestral REF", "is for a VCF"),
        ("--data a.vcf --samples a,eve", "the data lacks 'eve'"),
        ("--data a.vcf --offset 3 --match-by-genotype", "shares too few sites"),
        ("--truth a.trees --offset 5kb", "give --offset 0"),
    ],
)
def test_refusals(command, truth, data, options, words):
    truth.dump("a.trees")
    command(f"audit a.trees {options}").assert_refused(words)
