"""Values from a separate implementation."""

import csv
from pathlib import Path

PUBLIC = Path(__file__).parents[2] / "shared"
"""Other people's files, which are never committed. Their tests skip where this is absent."""


def reference_rows(name):
    return list(
        csv.DictReader((Path(__file__).parent / f"data/{name}.csv").read_text().splitlines())
    )


def options(row):
    """A row's parameters as command-line options."""
    given = {name: value for name, value in row.items() if value}
    if "tract_start" in given:
        given["tract"] = f"{given['tract_start']},{given['tract_end']}"
    names = ("n", "theta", "rho", "recombinations", "breakpoint", "tract", "missing")
    stated = [f"--{name} {given[name]}" for name in names if name in given]
    return " ".join([*stated, given.get("options", "")])
