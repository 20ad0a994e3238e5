"""Data and truth on ARGs that tsinfer infers."""

import msprime
import numpy as np
import pytest
import zarr

import simcheck
from tests.test_auditing.inferred import literal_scores, named, observed_row, scores, write_vcf

tsinfer = pytest.importorskip("tsinfer")

NAMES = list("abcdef")


@pytest.fixture(scope="module")
def truth():
    ts = msprime.sim_ancestry(6, sequence_length=5000, recombination_rate=4e-4, random_seed=1)
    ts = msprime.sim_mutations(ts, 2e-3, random_seed=2)
    return ts.delete_sites([site.id for site in ts.sites() if len(site.mutations) > 1])


def infer(positions, calls, names=NAMES):
    """From diploid genotypes in VCF Zarr, as bio2zarr converts a VCF. A is ancestral."""
    sites, group = len(positions), zarr.group()
    group["variant_position"] = positions.astype(np.int32)
    group["variant_allele"] = np.tile(["A", "T"], (sites, 1))
    group["call_genotype"] = calls.reshape(sites, -1, 2).astype(np.int8)
    group["call_genotype_phased"] = np.ones((sites, len(names)), bool)
    group["sample_id"] = np.array(names)
    return tsinfer.infer(tsinfer.VariantData(group, np.full(sites, "A")))


def test_scores(truth):
    inferred = infer(truth.sites_position, truth.genotype_matrix())
    assert inferred.sequence_length < truth.sequence_length
    assert inferred.first().num_edges == 0
    found = simcheck.audit(inferred, truth=truth, window=2000)
    stretches = [(0, 5000), *((window.left, window.right) for window in found.windows)]
    expected = literal_scores(inferred, truth, stretches)
    assert [scores(each) for each in (found, *found.windows)] == expected
    assert 0 < found.recall_unsupported < found.recall < found.recall_supported < 1
    first, last = truth.sites_position[[0, -1]]
    assert found.uncovered_fraction == pytest.approx(1 - (last + 1 - first) / 5000)


def test_names_undo_another_order_of_samples(truth):
    calls = truth.genotype_matrix()[:, [10, 11, 0, 1, 4, 5, 2, 3, 8, 9, 6, 7]]
    inferred = infer(truth.sites_position, calls, list("facbed"))
    found = simcheck.audit(inferred, truth=named(truth, "aabbccddeeff"))
    assert found.truth_matched_by == "name"
    reordered = truth.simplify([10, 11, 0, 1, 4, 5, 2, 3, 8, 9, 6, 7])
    assert [scores(found)] == literal_scores(inferred, reordered)


def test_held_out_sites_and_unknown_calls(truth, tmp_path):
    """tsinfer sees every other site, and imputes what is unknown."""
    positions, calls = truth.sites_position, truth.genotype_matrix()
    calls[np.random.default_rng(1).random(calls.shape) < 0.05] = -1
    seen = np.arange(len(positions)) % 2 == (len(positions) - 1) % 2
    inferred = infer(positions[seen], calls[seen])
    data = write_vcf(tmp_path / "seen.vcf", positions[seen], calls[seen], NAMES, ploidy=2)
    found = simcheck.audit(inferred, data=data)
    expected = observed_row(inferred, positions[seen], calls[seen], may_flip=False)
    assert vars(found).items() >= expected.items()
    assert (found.data_matched_by, found.data_ancestral) == ("name", "the file's ancestral state")

    positions, calls = positions[~seen], calls[~seen]
    data = write_vcf(tmp_path / "held-out.vcf", positions, calls, NAMES, ploidy=2)
    found = simcheck.audit(inferred, data=data)
    assert vars(found).items() >= observed_row(inferred, positions, calls, may_flip=True).items()
    assert 0 < found.sites_fitting < found.sites_used
