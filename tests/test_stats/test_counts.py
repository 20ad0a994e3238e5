import numpy as np
import pytest
from scipy import stats

from simcheck.stats import binomial, verdicts
from simcheck.stats.looks import Claim, Look, Looks


def test_the_interval_is_right_at_both_ends():
    assert binomial.interval(0, 10, 0.99) == (0, pytest.approx(1 - 0.005**0.1))
    assert binomial.interval(10, 10, 0.99) == (pytest.approx(0.005**0.1), 1)


@pytest.mark.parametrize("p", [0.001, 0.07, 0.5, 0.98])
def test_the_interval_covers_and_the_test_keeps_its_level(p):
    counts = np.arange(61)
    chance = stats.binom.pmf(counts, 60, p)
    low, high = np.transpose([binomial.interval(k, 60, 0.9) for k in counts])
    assert chance[(low <= p) & (p <= high)].sum() >= 0.9
    assert chance[[binomial.p_value(k, 60, p) <= 0.05 for k in counts]].sum() <= 0.05


def test_the_test_is_two_sided():
    assert binomial.p_value(0, 10, 0.5) == binomial.p_value(10, 10, 0.5) == pytest.approx(2 / 1024)


@pytest.mark.parametrize(
    ("successes", "p", "expected"),
    [(0, 0, 1), (1, 0, 0), (100, 1, 1), (99, 1, 0), (0, 1e-300, 1), (1, 1e-300, 1e-298)],
)
def test_one_contrary_replicate_refutes_a_certainty(successes, p, expected):
    assert binomial.p_value(successes, 100, p) == pytest.approx(expected, rel=1e-9, abs=0)


def test_holm():
    assert verdicts.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert verdicts.holm([0.9, 0.8]) == [1, 1]


def test_the_worst_verdict_stands():
    assert verdicts.worst(["agree", "inconclusive"]) == "inconclusive"
    assert verdicts.worst(["disagree", "inconclusive", "agree"]) == "disagree"


@pytest.mark.parametrize("p", [0.2, 0.5, 0.667, 0.9])
def test_the_replicates_asked_for_leave_no_count_inconclusive(p):
    margin = 0.2 * min(p, 1 - p)

    def outcomes(trials):
        near = range(int(trials * (p - margin)), int(trials * (p + margin)))
        looks = (Look(Claim(p), binomial.Count(k, trials), can_redraw=False) for k in near)
        return {Looks(look).verdict(look.p_values[0]) for look in looks}

    trials = binomial.trials_to_settle(p, margin, 0.001, 0.99)
    assert outcomes(trials) == {"agree", "disagree"}
    assert "inconclusive" in outcomes(int(trials * 0.75))


@pytest.mark.parametrize("p", [1e-9, 1e-70, 1e-300])
def test_the_replicates_asked_for_scale_with_a_tiny_probability(p):
    assert 850 < binomial.trials_to_settle(p, 0.2 * p, 0.001, 0.99) * p < 1100
