"""The numbering of multisets, against a plain listing."""

from itertools import combinations, combinations_with_replacement

import pytest

from analytic._solver.multisets import Multisets

KINDS, MOST = 4, 3
LISTED = [m for size in range(MOST + 1) for m in combinations_with_replacement(range(KINDS), size)]


def test_numbers_are_consecutive_with_small_multisets_first():
    multisets = Multisets(KINDS, MOST)
    assert sorted(map(multisets.number, LISTED)) == list(range(len(multisets)))
    for members in LISTED:
        first, past = multisets.bounds[len(members) : len(members) + 2]
        assert first <= multisets.number(members) < past


@pytest.mark.parametrize(
    ("takes", "gives"), [((), ()), ((), (2,)), ((3,), (1,)), ((1, 1), (0,)), ((0, 2), ())]
)
def test_replace(takes, gives):
    multisets = Multisets(KINDS, MOST)
    expected = {}
    for members in LISTED:
        ways = list(combinations(members, len(takes))).count(takes)
        if ways and len(members) - len(takes) + len(gives) <= MOST:
            after = [*members, *gives]
            for kind in takes:
                after.remove(kind)
            expected[multisets.number(members)] = (multisets.number(after), ways)

    before, after, ways = multisets.replace(takes, gives)
    assert dict(zip(before, zip(after, ways, strict=True), strict=True)) == expected
