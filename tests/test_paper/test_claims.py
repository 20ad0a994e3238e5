import itertools
import math

import pytest

import analytic
from simcheck.paper import rules, subjects, table
from simcheck.paper.claims import Claim, _appendix, printed_denominator
from simcheck.paper.findings import Findings
from simcheck.paper.simulation import Simulated
from simcheck.paper.targets import GALLED, ONE_LOOP
from simcheck.stats.binomial import Count

BIG = GALLED.at(n=10, rho=1)
LITTLE = BIG.at(model="little")


def findings(exact, counts):
    simulated = {t: Simulated(Count(*c), c[1], "native", "count") for t, c in counts.items()}
    return Findings(exact, simulated, seed=1)


@pytest.mark.parametrize(
    ("rule", "inside", "outside"),
    [
        (rules.rounds_to("0.75"), (0.746, 0.754), (0.744, 0.756)),
        (rules.rounds_to("0.4"), (0.351, 0.449), (0.349, 0.451)),
        (rules.rounds_to("0.880"), (0.8796, 0.8804), (0.879, 0.881)),
        (rules.rounds_to("45"), (45,), (44, 46)),
        (rules.order_of(100), (32, 316), (31, 317)),
        (rules.within(0.05, "close"), (-0.05, 0.05), (-0.06, 0.06)),
        (rules.Rule("at most", high=0.25), (0, 0.25), (0.2501,)),
    ],
)
def test_what_a_rule_allows(rule, inside, outside):
    assert {rule.verdict(x) for x in inside} == {"holds"}
    assert {rule.verdict(x) for x in outside} == {"fails"}


@pytest.mark.parametrize(("exact", "verdict"), [(0.32, "holds"), (0.36, "fails")])
def test_the_computed_value_decides(exact, verdict):
    claim = Claim("§3", "galled", rules.rounds_to("0.3"), subjects.value(BIG))
    row = table.claim_row(claim, findings({BIG: exact}, {BIG: (34, 100)}))
    assert (row["computed"], row["simulated"], row["verdict"]) == (exact, 0.34, verdict)


def test_the_interval_of_a_gap_joins_opposite_ends():
    first, second = Count(50, 100).interval(0.995), Count(200, 1000).interval(0.995)
    found = findings({}, {LITTLE: (50, 100), BIG: (200, 1000)})
    assert subjects.gap(LITTLE, BIG).simulated(found) == pytest.approx(
        (0.3, first[0] - second[1], first[1] - second[0])
    )


def test_disagreement_is_corrected_for_the_number_of_points():
    unlucky, usual = {BIG: (555, 1000)}, {BIG.at(n=n): (500, 1000) for n in range(11, 20)}
    exact = dict.fromkeys([*unlucky, *usual], 0.5)
    assert findings(exact, unlucky).disagreements == [BIG]
    assert findings(exact, unlucky | usual).disagreements == []


def test_the_largest_value_is_searched_for():
    subject = subjects.largest(ONE_LOOP.at(theta=100), range(2, 20))
    assert [target.given["n"] for target in subject.terms] == [6]


def test_the_printed_sum_is_the_right_one_shifted_by_a_term():
    n, rho = 10, 0.1
    no_event = math.prod((m - 1) / (m - 1 + rho) for m in range(2, n + 1))
    one_lineage, all_lineages = no_event / (1 + rho), no_event * rho / (n - 1 + rho) * n / (n + rho)
    assert printed_denominator(n, rho) - one_lineage + all_lineages == pytest.approx(
        analytic.recombination_count(n, rho, 1)
    )


def test_the_tuples_of_the_appendix_counted_one_by_one():
    sums = [sum(counts) for counts in itertools.product(range(4), repeat=8)]
    for total, claim in enumerate(list(_appendix())[1:4], 1):
        assert claim.subject.number == sums.count(total)
        assert int(claim.rule.stated) == sum(each <= total for each in sums)
