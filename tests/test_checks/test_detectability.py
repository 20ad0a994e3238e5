import pytest

from simcheck.checks import events, gametes
from simcheck.checks.genealogy import Genealogy
from tests import literal
from tests.args import drawn, random_args

BOTH = pytest.mark.parametrize("test", ["rooted", "unrooted"])


@BOTH
@pytest.mark.parametrize("layout", [{"breakpoint": 0.4}, {"tract": (0.3, 0.7)}])
def test_against_the_definitions(test, layout):
    seen = set()
    for ts in random_args(50, n=7, theta=8, rho=0.8, **layout):
        arg = Genealogy(ts)
        assert gametes.any_incompatibility(arg, test) == bool(literal.incompatible_pairs(ts, test))
        for event in arg.graph.events[:4]:
            found = events.Events(arg, test).detectable(event)
            assert found == literal.detectable(ts, event, test)
            seen.add(found)
    assert seen == {True, False}


@BOTH
def test_conversion_against_the_definition(test):
    tract = (0.2, 0.6)
    args = random_args(100, n=8, theta=15, rho=0.4, recombinations=1, tract=tract)
    found = [events.conversion_detectable(Genealogy(ts), tract, test) for ts in args]
    assert found == [literal.conversion_detectable(ts, tract, test) for ts in args]
    assert set(found) == {True, False}


#        r             r             r
#       / \           / \           / \
#      a   b         b   |         |   b
#     / \ / \       / \  |         |  / \
#    1  L R  2     a   2 |         | a   2
#        0        / \    |         |/ \
#                1   L   R         L R  1
#                      0            0
ONE_EACH = "L,R=0 a=L+1 b=R+2 r=a+b"
TWO_LEFT = "L,R=0 a=L+1 b=a+2 r=b+R"
TWO_RIGHT = "L,R=0 a=R+1 b=a+2 r=b+L"


@pytest.mark.parametrize(
    ("shape", "mutations", "expected"),
    [
        (ONE_EACH, "a@0.1 b@0.9", True),
        (TWO_LEFT, "a@0.1 b@0.9", True),
        (TWO_RIGHT, "a@0.9 b@0.1", True),
        (ONE_EACH, "a@0.9 b@0.1", False),
        (ONE_EACH, "a@0.1 R@0.9", False),
        (TWO_LEFT, "a@0.9 b@0.1", False),
        (TWO_LEFT, "a@0.1 a@0.9", False),
        (TWO_RIGHT, "a@0.9 b@0.8", False),
        ("a=0+1 L,R=a b=L+R r=b+2", "a@0.2 L@0.1 R@0.9 b@0.8", False),
    ],
)
def test_each_way_that_a_loop_shows(shape, mutations, expected):
    assert events.all_detectable(Genealogy(drawn(3, shape, mutations)), "rooted") == expected


def test_the_unrooted_test_needs_a_sample_with_neither_mutation():
    assert not events.all_detectable(Genealogy(drawn(3, ONE_EACH, "a@0.1 b@0.9")), "unrooted")
    with_outgroup = drawn(4, ONE_EACH + " top=r+3", "a@0.1 b@0.9")
    assert events.all_detectable(Genealogy(with_outgroup), "unrooted")


def test_one_loop_does_not_vouch_for_another():
    arg = Genealogy(drawn(4, ONE_EACH + " M,N=3 c=M+N top=r+c", "a@0.1 b@0.9"))
    assert [events.Events(arg, "rooted").detectable(event) for event in (0, 3)] == [True, False]


@pytest.mark.parametrize(
    ("mutations", "expected"),
    [("a@0.1 b@0.5 a@0.9", True), ("a@0.1 b@0.5", False), ("b@0.5 a@0.9", False)],
)
def test_a_conversion_needs_both_flanks(mutations, expected):
    arg = Genealogy(drawn(3, ONE_EACH, mutations, tract=(0.4, 0.6)))
    assert events.conversion_detectable(arg, (0.4, 0.6), "rooted") == expected


def test_changes_of_topology_against_the_definition():
    seen = set()
    for ts in random_args(50, n=5, rho=1):
        arg = Genealogy(ts)
        for event in arg.graph.events[:4]:
            seen.add(found := events.Events(arg, "rooted").changes_topology(event))
            assert found == literal.changes_topology(ts, event)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("shape", "mutations", "effect"),
    [
        (ONE_EACH, "a@0.1 b@0.9", "detectable"),
        (ONE_EACH, "a@0.1", "unseen"),
        ("L,R=0 a=L+1 b=R+a r=b+2", "a@0.1 b@0.9", "silent"),  # only branch lengths differ
    ],
)
def test_the_effect_of_an_event(shape, mutations, effect):
    assert events.Events(Genealogy(drawn(3, shape, mutations)), "rooted").effect(0) == effect


@pytest.mark.parametrize("layout", [{}, {"tract": (0.3, 0.7)}])
def test_undoing_in_a_little_arg_follows_edges_that_were_not_stored(layout):
    seen = set()
    for ts in random_args(60, n=6, theta=8, rho=2, model="little", **layout):
        arg, whole = Genealogy(ts), literal.with_every_edge(ts)
        for event in arg.graph.events[:4]:
            seen.add(found := events.Events(arg, "rooted").detectable(event))
            assert found == literal.detectable(whole, event)
    assert seen == {True, False}


@BOTH
def test_hudson_kaplan_against_the_definition(test):
    args = random_args(40, n=8, theta=10, rho=6, loci="continuous")
    found = [gametes.hudson_kaplan(Genealogy(ts), test) for ts in args]
    assert found == [literal.hudson_kaplan(ts, test) for ts in args]
    assert {0, 1, 2, 3} <= set(found)
    assert all(bound <= len(literal.events(ts)) for bound, ts in zip(found[:9], args, strict=False))
