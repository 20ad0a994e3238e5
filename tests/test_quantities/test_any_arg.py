"""The quantities for any ARG, against reference estimates and the cases with an exact value."""

import math

import numpy as np
import pytest

import simcheck
from simcheck.report.stored import from_json, to_json
from tests.reference import options, reference_rows

NATIVE = {"engine": "native", "seed": 1, "replicates": 100_000}


@pytest.mark.parametrize(("engine", "replicates"), [("native", 400_000), ("msprime", 600)])
@pytest.mark.parametrize("row", reference_rows("simulated"), ids=options)
def test_reference_estimates(command, row, engine, replicates):
    line = f"estimate {row['quantity']} {options(row)} --engine {engine} --replicates {replicates}"
    [found] = command(line + " --seed 1 --format json").rows
    p = float(row["estimate"])
    assert abs(found["estimate"] - p) < 4 * math.sqrt(
        p * (1 - p) / replicates + float(row["se"]) ** 2
    )


EVENT_SHARES = [row for row in reference_rows("effects") if row["arguments"].startswith("event")]


@pytest.mark.parametrize("row", EVENT_SHARES, ids=lambda row: row["arguments"])
def test_reference_effects(command, row):
    effort = "--engine native --replicates 200000"
    if "continuous" in row["arguments"]:
        effort = "--replicates 40" if "--n 100" in row["arguments"] else "--replicates 300"
    [found] = command(f"estimate {row['arguments']} {effort} --seed 1 --format json").rows
    error = math.hypot(found["se"], float(row["se"]))
    assert abs(found["estimate"] - float(row["estimate"])) < 4 * error


@pytest.mark.parametrize("rho", [1e-300, 1e-17, 1, 1e17])
def test_level_one_keeps_its_digits(rho):
    """Two genomes have four galled states, whose equations are solved here by hand."""
    after_split = 3 / (1 + rho) / (3 + 1.5 * rho - rho / (6 + 2 * rho) - rho / (1 + rho))
    [pair] = simcheck.exact("level", n=2, rho=rho, level=1)
    assert pair.probability == pytest.approx(rho / (1 + rho) * after_split, rel=1e-12, abs=0)


def test_at_a_tiny_rho_level_one_is_one_event():
    [found] = simcheck.exact("level", n=10, rho=1e-17, level=1)
    harmonic = sum(1 / k for k in range(1, 10))
    assert found.probability == pytest.approx(1e-17 * harmonic, rel=1e-12, abs=0)


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
def test_the_exact_shares_and_levels_add_up(gametes):
    for theta in (0, 7, math.inf):
        shares = simcheck.exact("event-share", **ONE | {"n": 8, "theta": theta}, gametes=gametes)
        assert sum(row.probability for row in shares) == pytest.approx(1, rel=1e-12)
    levels = simcheck.exact("level", n=30, rho=0.7, level=[0, 1])
    [galled] = simcheck.exact("galled", n=30, rho=0.7)
    assert sum(row.probability for row in levels) == pytest.approx(galled.probability, rel=1e-12)


def test_the_unseen_share_keeps_its_digits_as_it_falls_like_one_over_theta():
    given = ONE | {"n": 8, "theta": [1e8, 1e20, math.inf], "effect": "unseen"}
    near, far, limit = simcheck.exact("event-share", **given)
    assert far.probability * 1e12 == pytest.approx(near.probability, rel=1e-5, abs=0)
    assert limit.log_probability == -math.inf


ONE = {"n": [3, 8], "theta": 20, "rho": 0.4, "recombinations": 1, "breakpoint": 0.3}
GAMETES = {"gametes": ["rooted", "unrooted"]}
CLADES = {"n": [2, 3, 9], "theta": 12, "rho": 2, "recombinations": 0}


@pytest.mark.parametrize(
    "check",
    [
        {"quantity": "any-incompatibility", **ONE, **GAMETES},
        {"quantity": "any-incompatibility", "n": 5, "theta": 9, "rho": 0},
        {"quantity": "hudson-kaplan", **ONE},
        {"quantity": "event-share", **ONE, **GAMETES},
        {"quantity": "clades-recoverable", **CLADES, "missing": 2},
        {"quantity": "clades-recoverable", **CLADES, "missing": 2, "method": "conditional"},
        {"quantity": "supported-fraction", **CLADES},
        {"quantity": "supported-fraction", **CLADES, "method": "conditional"},
        {"quantity": "level", "n": 6, "rho": 0.7, "level": [0, 1]},
        {"quantity": "level", "n": 6, "rho": 0.7, "recombinations": [0, 1, 2]},
        {"quantity": "mean-events", "n": [2, 9], "rho": [0, 0.5, 2]},
    ],
    ids=lambda check: check["quantity"],
)
def test_exact_cases(check):
    assert simcheck.validate(NATIVE | {"check": [check]}).verdict == "agree"


@pytest.mark.parametrize("name", ["clades-recoverable", "supported-fraction"])
def test_conditional_agrees_with_count_outside_galled(name):
    given = {"n": 6, "theta": 20, "rho": 2, "breakpoint": 0.3, **NATIVE}
    [count], [mean] = (simcheck.estimate(name, method=m, **given) for m in ("count", "conditional"))
    assert abs(count.estimate - mean.estimate) < 4 * count.se


def test_parts_are_measured_on_the_same_args_and_sum_to_one():
    shares = simcheck.estimate("event-share", n=8, theta=9, rho=1, **NATIVE)
    assert [row.parameters["effect"] for row in shares] == ["detectable", "unseen", "silent"]
    assert sum(row.estimate for row in shares) == pytest.approx(1)
    levels = simcheck.estimate("level", n=8, rho=1, recombinations=5, **NATIVE)
    assert sum(row.estimate for row in levels) == pytest.approx(1)


def test_the_error_of_a_share_allows_for_events_that_share_an_arg():
    given = {"n": 8, "theta": 9, "rho": 1.5, "effect": "detectable", "engine": "native"}
    rows = [
        simcheck.estimate("event-share", seed=s, replicates=400, **given)[0] for s in range(150)
    ]
    spread = np.std([row.estimate for row in rows], ddof=1)
    assert np.mean([row.se for row in rows]) == pytest.approx(spread, rel=4 / math.sqrt(2 * 150))


@pytest.mark.parametrize(
    "check",
    [
        {"quantity": "tree-recoverable", "n": 10, "theta": 0.1, "expected": 0},
        {"quantity": "tree-recoverable", "n": 3, "theta": 1e9, "expected": 1},
        {"quantity": "tree-recoverable", "n": 2, "theta": 1, "method": "conditional"},
        {"quantity": "tree-recoverable", "n": 6, "theta": 0, "method": "particle"},
        {"quantity": "supported-fraction", "n": 2, "theta": 1, "rho": 0},
        {
            "quantity": "event-share",
            "n": 2,
            "theta": 1,
            "rho": 1,
            "effect": "unseen",
            "expected": 0,
        },
        {"quantity": "mean-events", "n": 4, "rho": 0},
    ],
    ids=str,
)
def test_a_certainty_agrees_only_on_enough_evidence(check):
    def run(replicates):
        return simcheck.validate(NATIVE | {"replicates": replicates, "check": [check]}).checks[0]

    few = run(10)
    assert (few.verdict, few.margin) == ("inconclusive", 0.01)
    enough = run(few.replicates_needed)
    assert enough.verdict == "agree"
    assert enough.ci_high - enough.ci_low <= 0.01


@pytest.mark.parametrize("expected", [0, 0.3, 1])
def test_a_share_of_no_events_is_unknown(tmp_path, expected):
    check = {"quantity": "event-share", "n": 4, "theta": 1, "rho": 1e-9, "expected": expected}
    report = simcheck.validate({"seed": 1, "replicates": 5, "check": [check]}, out=tmp_path)
    first = from_json(to_json(report)).checks[0]
    assert math.isnan(first.estimate)
    assert (first.ci_low, first.ci_high, first.verdict) == (0, 1, "inconclusive")
