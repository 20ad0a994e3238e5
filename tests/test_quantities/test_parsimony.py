import pytest

import simcheck
from simcheck.histories import simulated
from simcheck.measures.reference import events, gametes
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.run import runner
from simcheck.stats.binomial import Count
from simcheck.stats.brackets import Bracket
from tests.args import random_args

HARD = {"n": 9, "theta": 12, "rho": 10, "loci": "continuous", "replicates": 40, "seed": 1}


@pytest.mark.parametrize("test", ["rooted", "unrooted"])
@pytest.mark.parametrize(
    "model", [{}, pytest.param({"loci": "continuous"}, marks=pytest.mark.slow)]
)
def test_in_a_galled_arg_the_minimum_is_the_number_of_detectable_events(test, model):
    seen = set()
    for ts in random_args(
        60, n=14, theta=150, rho=0.7, recombinations=2, given_galled=True, **model
    ):
        arg = Genealogy(ts)
        shown = events.count_with_effect(arg, "detectable", test)
        assert simulated.fewest_events(arg, test, 10**5) == (shown, shown)
        assert simulated.is_parsimonious(arg, test, 10**5) == events.all_detectable(arg, test)
        assert simulated.fits_galled_tree(simulated.haplotypes(ts), test)
        seen.add(shown)
    assert {0, 1, 2} <= seen


def test_in_tangles_the_minimum_lies_between_the_bound_and_the_truth():
    above = fitting = 0
    for ts in random_args(40, n=7, theta=10, rho=6, loci="continuous"):
        arg = Genealogy(ts)
        lower, upper = simulated.fewest_events(arg, "rooted", 10**5)
        assert gametes.hudson_kaplan(arg, "rooted") <= lower == upper <= len(arg.graph.events)
        above += lower > gametes.hudson_kaplan(arg, "rooted")
        fitting += simulated.fits_galled_tree(simulated.haplotypes(ts), "rooted")
    assert above > 0
    assert 0 < fitting < 40


def test_a_search_that_runs_out_widens_the_interval():
    cut, longer = simcheck.estimate("minimum-events", max_steps=[0, 30_000], **HARD)
    assert (cut.ci_method, cut.replicates) == ("bracket", 40)
    assert cut.unresolved > (longer.unresolved or 0)
    assert cut.ci_low < longer.ci_low < longer.ci_high < cut.ci_high
    assert longer.estimate < longer.mean_events
    assert simcheck.estimate("minimum-events", max_steps=0, **HARD) == [cut]


def test_unresolved_replicates_survive_a_checkpoint(tmp_path, monkeypatch):
    given = HARD | {"max_steps": 0, "checkpoint": tmp_path / "run.json"}
    first = simcheck.estimate("minimum-events", **given)
    monkeypatch.setattr(runner, "run_chunk", None)
    assert simcheck.estimate("minimum-events", **given) == first
    assert first[0].unresolved


def test_a_bracket_rejects_only_what_both_ends_reject():
    bracket = Bracket(Count(100, 1000), Count(300, 1000))
    assert bracket.p_value(0.2) == 1
    assert bracket.p_value(0.32) == Count(300, 1000).p_value(0.32) > 0.01
    assert max(bracket.p_value(0.05), bracket.p_value(0.4)) < 1e-6
    assert bracket.replicates_to_settle(1000, 0.2, 0.04, 0.001, 0.99) is None
