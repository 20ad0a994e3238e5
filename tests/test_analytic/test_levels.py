"""The level of the big ARG, with any number of recombinations."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

import analytic
from analytic._recursions.levels import step
from analytic._solver.limits import OverBudget, budget

growth = analytic.PopulationSize.from_growth
ROWS = list(csv.DictReader((Path(__file__).parents[1] / "data/levels.csv").read_text().split()))


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join(row.values()))
def test_reference_values(row):
    size = growth(float(row["growth"])) if float(row["growth"]) else None
    found = analytic.level(int(row["n"]), float(row["rho"]), int(row["level"]), size=size)
    assert found == close(float(row["probability"]), 1e-9)


@pytest.mark.parametrize("rho", [0, 1e-8, 1, 1e8])
@pytest.mark.parametrize(("size", "rel"), [(None, 1e-12), (growth(3), 1e-6)])
def test_the_table_gives_the_known_levels(rho, size, rel):
    ns = [2, 3, 9]
    starts = [(n, ()) for n in ns]
    galled, no_event = (analytic.solve(step, starts, size=size, rho=rho, most=k) for k in (1, 0))
    assert galled == close(analytic.galled(ns, rho, size=size), rel)
    assert no_event == close(analytic.recombination_count(ns, rho, 0, size=size), rel)


def test_the_levels_add_up():
    exactly = [analytic.level([2, 4], 1.5, level) for level in range(5)]
    at_most = [analytic.level([2, 4], 1.5, level, at_most=True) for level in range(5)]
    assert np.cumsum(exactly, axis=0) == close(np.array(at_most))
    assert at_most[1].tolist() == analytic.galled([2, 4], 1.5).tolist()


def test_a_tiny_rho_keeps_its_digits():
    """Level 2 then needs just two recombinations, in an ARG that is not galled."""
    rho = 1e-250
    two_events = analytic.recombination_count(6, rho, 2, log=True)
    expected = two_events + math.log(1 - analytic.galled(6, rho, 2))
    assert analytic.level(6, rho, 2, log=True) == close(expected)
    assert (analytic.level(6, 0, 2), analytic.level(6, 0, 2, at_most=True)) == (0, 1)


def test_the_moves_of_one_state():
    a, b = (2, 1), (3, 2)
    assert sorted(step((1, (a, a, b)), rho=2, most=2), key=str) == sorted(
        [
            analytic.Move(7, (0, (a, a, b)), True),  # the free lineage coalesces
            analytic.Move(1.0, (0, (a, a, a, b))),  # or recombines
            analytic.Move(2, (2, (a, b)), True),  # within a blob
            analytic.Move(3, (1, (a, a, (2, 2))), True),
            analytic.Move(4.0, (1, (a, b, b))),  # a lineage of a blob recombines
            analytic.Move(3.0, None),
            analytic.Move(4, (1, (b, b)), True),  # between blobs
            analytic.Move(12, None, True),
        ],
        key=str,
    )


@pytest.mark.parametrize(
    ("n", "level", "size"),
    [(57, 2, None), (19, 3, None), (31, 2, growth(1)), (12, 3, growth(1)), (10**7, 50, None)],
)
def test_too_many_states_are_refused(n, level, size):
    with pytest.raises(analytic.InputError, match=rf"n={n}, level={level} needs about .* states"):
        analytic.level(n, 1, level, size=size)


def test_a_rho_whose_rates_are_not_floats_is_refused():
    with pytest.raises(analytic.InputError, match="rho must be 0 or from 1e-300 to 1e300"):
        analytic.level(4, 5e-324, 2)


def test_it_keeps_to_a_budget():
    with budget(seconds=1), pytest.raises(OverBudget):
        analytic.level(50, 1, 2)
