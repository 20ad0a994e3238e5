"""Whether the conflicts look like recombination."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import simcheck
from simcheck.explaining.plotting import by_distance
from simcheck.histories import conflicts
from simcheck.histories.phi import phi_p_value
from simcheck.histories.simulated import haplotypes

CLONAL = Path(__file__).parents[1] / "data/cases/clonal.fasta"
EXAMPLES = sorted(Path("/usr/share/doc/phipack/examples").glob("*.fasta"))


def p_values(replicates, **model):
    drawn = simcheck.tree_sequences(n=15, theta=20, seed=1, replicates=replicates, **model)
    return np.array([phi_p_value(haplotypes(ts), 199) or 1 for ts in drawn])


def test_it_is_the_share_of_all_orders_that_score_as_low():
    first, second = [0, 0, 1, 1], [0, 1, 0, 1]
    matrix = np.array([first, first, first, second, first, second, second], np.int8).T
    pairs = conflicts.find_conflicts(matrix, rooted=False)

    def score(order):
        near = ((i, j) for i, j in itertools.combinations(range(7), 2) if j - i <= 3)
        return sum(pairs[order[i], order[j]] * 6 // (j - i) for i, j in near)

    share = np.mean([score(x) <= score(range(7)) for x in itertools.permutations(range(7))])
    assert phi_p_value(matrix, 20_000) == pytest.approx(share, abs=0.012)
    assert phi_p_value(1 - matrix) == phi_p_value(matrix)
    assert phi_p_value(matrix[:, :5]) is None


@pytest.mark.parametrize(
    "flaws", [{"finite_sites": 150}, {"genotype_error": 0.02, "missing_calls": 0.1}]
)
def test_flaws_alone_raise_false_alarms_at_the_stated_rate(flaws):
    found = p_values(200, **flaws)
    assert stats.binomtest(int(np.sum(found <= 0.1)), 200, 0.1).pvalue > 0.001


def test_recombination_is_found_through_the_errors():
    assert np.mean(p_values(40, rho=15, loci="continuous", genotype_error=0.01) <= 0.05) > 0.7


def test_a_clonal_alignment_is_doubted(command):
    outcome = command("parsimony --max-seconds 0", CLONAL)
    assert "does not show that incompatibilities come from recombination" in outcome.out
    assert "prove that repeat mutation occurs" in outcome.out
    assert simcheck.parsimony(CLONAL, max_seconds=0).phi_p_value > 0.2


@pytest.mark.parametrize("path", EXAMPLES, ids=[path.stem for path in EXAMPLES])
def test_phipack_s_examples_recombine(command, path):
    assert "as recombination would make them" in command("parsimony --max-seconds 0", path).out


@pytest.mark.parametrize(
    ("text", "words"), [("00\n01\n10\n11\n", "too few sites to test"), ("00\n01\n10\n", None)]
)
def test_few_sites(command, text, words):
    Path("few.txt").write_text(text)
    assert command("parsimony few.txt --format json").rows[0]["phi_p_value"] is None
    printed = command("parsimony few.txt --plot few.svg").out
    assert words in printed if words else "recombination" not in printed


def test_the_share_of_conflicts_by_distance():
    positions = np.arange(100.0)
    classes = by_distance(abs(positions - positions[:, None]) > 30, positions)
    assert [x for x, _ in classes] == sorted(x for x, _ in classes)
    assert {share for x, share in classes if x < 24} == {0}
    assert {share for x, share in classes if x > 40} == {1}
