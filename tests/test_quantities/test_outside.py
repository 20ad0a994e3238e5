"""Exact values beyond the paper's model, against a separate implementation."""

from pathlib import Path

import pytest

import simcheck
from tests.reference import reference_rows

DATA = Path(__file__).parents[1] / "data"


@pytest.mark.parametrize("row", reference_rows("exact_outside"), ids=lambda row: row["arguments"])
def test_reference_values(command, monkeypatch, row):
    monkeypatch.chdir(DATA)
    [found] = command(f"exact {row['arguments']} --format json").rows
    assert found["probability"] == pytest.approx(float(row["value"]), rel=1e-6)


def test_growth_of_zero_and_a_constant_history_are_the_constant_size():
    constant = "time_units: generations\ndemes: [{name: A, epochs: [{start_size: 70}]}]\n"
    values = [
        simcheck.exact("galled", n=9, rho=1, model="big", **more)[0].probability
        for more in ({}, {"growth": 0}, {"demography": constant})
    ]
    assert len(set(values)) == 1


def test_plan_takes_growth():
    [found] = simcheck.plan(
        "tree-recoverable", n=8, growth=10, target=0.1523936099, solve_for="theta"
    )
    assert found.low == pytest.approx(60, rel=1e-5)
    assert found.seed is None


def test_allowing_tangles_adds_to_the_galled_answer():
    given = {"n": 12, "theta": 3000, "rho": 1, "recombinations": 2, "seed": 1, "engine": "native"}
    none, galled, two, every = simcheck.estimate(
        "arg-recoverable", max_level=[0, 1, 2, "any"], **given
    )
    assert 0 == none.estimate < galled.ci_high < two.ci_low
    assert every.estimate == two.estimate
    assert every.parameters["max_level"] == "any"
