"""Values from a separate implementation of the same model."""

import csv
import math
from pathlib import Path

import pytest

import analytic


def rows(name):
    """The rows of a table whose quantity has a recursion."""
    with (Path(__file__).parents[1] / "data" / name).open(newline="") as table:
        found = [{key: text for key, text in row.items() if text} for row in csv.DictReader(table)]
    simulated_only = ("any-incompatibility", "clades-recoverable")
    return [
        pytest.param(row, id="-".join(row.values()))
        for row in found
        if row["quantity"] not in simulated_only
    ]


def solve(row, log=False):
    function = getattr(analytic, row["quantity"].replace("-", "_"))
    arguments = {key: int(row[key]) for key in ("n", "recombinations", "missing") if key in row}
    arguments |= {key: float(row[key]) for key in ("theta", "rho", "breakpoint") if key in row}
    if "tract_start" in row:
        arguments["tract"] = (float(row["tract_start"]), float(row["tract_end"]))
    if function is analytic.crossover_detectable:
        assert arguments.pop("recombinations", 1) == 1
    if "options" in row:
        option, choice = row["options"].split()
        arguments[option.removeprefix("--")] = choice
    return function(**arguments, log=log)


@pytest.mark.parametrize("row", rows("exact.csv"))
def test_exact_row(row):
    expected = float(row["probability"])
    assert solve(row) == pytest.approx(expected, rel=1e-9, abs=0)
    assert math.exp(solve(row, log=True)) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("row", rows("simulated.csv"))
def test_simulated_row(row):
    assert solve(row) == pytest.approx(float(row["estimate"]), abs=3 * float(row["se"]))
