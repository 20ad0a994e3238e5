"""Values from a separate implementation of the same model."""

import csv
import math
from pathlib import Path

import pytest

import analytic

with (Path(__file__).parents[1] / "data" / "exact.csv").open(newline="") as table:
    ROWS = [{key: text for key, text in row.items() if text} for row in csv.DictReader(table)]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:-1]))
def test_row(row):
    function = getattr(analytic, row["quantity"].replace("-", "_"))
    arguments = {key: int(row[key]) for key in ("n", "recombinations", "missing") if key in row}
    arguments |= {key: float(row[key]) for key in ("theta", "rho", "breakpoint") if key in row}
    if "tract_start" in row:
        arguments["tract"] = (float(row["tract_start"]), float(row["tract_end"]))
    expected = float(row["probability"])

    assert function(**arguments) == pytest.approx(expected, rel=1e-9, abs=0)
    assert math.exp(function(**arguments, log=True)) == pytest.approx(expected, rel=1e-9, abs=0)
