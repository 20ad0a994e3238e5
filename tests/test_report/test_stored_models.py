"""A Demes model keeps its id and its random stream, however it travels."""

import json
from pathlib import Path

import demes
import numpy as np
import pytest

import simcheck
from simcheck.model.demography import read_demography

CASES = Path(__file__).parents[1] / "data/cases"
STORED = CASES / "migrations-report-v1.json"
"""The report of migrations.toml, with the model's migrations stored in another order."""


def outcomes(report):
    return [(check.id, check.estimate) for check in report.checks]


def suite_with(demography):
    check = {"quantity": "tree-recoverable", "samples": "A=2,C=2", "theta": 2, "expected": 0.4}
    return {"seed": 1, "replicates": 500, "check": [check | {"demography": demography}]}


@pytest.mark.parametrize(
    "source",
    [
        CASES / "migrations.toml",
        STORED,
        simcheck.load_report(STORED).suite,
        suite_with(demes.load(CASES / "migrations.yaml")),
    ],
    ids=["suite", "stored report", "its suite", "graph"],
)
def test_a_run_and_its_repeat_match_the_stored_report(command, source):
    stored = simcheck.load_report(STORED)
    assert outcomes(simcheck.validate(source, out="first")) == outcomes(stored)
    assert outcomes(simcheck.validate("first/report.json")) == outcomes(stored)


def test_diff_pairs_checks_whose_migrations_are_listed_in_another_order():
    reordered = demes.dumps(demes.load(CASES / "migrations.yaml"))
    report = simcheck.validate(suite_with(reordered))
    assert report.checks[0].id != simcheck.load_report(STORED).checks[0].id
    assert simcheck.diff(STORED, report).compared == 1
    changed = simcheck.validate(suite_with(reordered.replace("0.002", "0.003")))
    assert {"dropped", "added"} <= {each.change for each in simcheck.diff(STORED, changed).changes}


def test_an_edited_model_does_not_keep_a_restored_fingerprint():
    text = simcheck.load_report(STORED).suite["check"][0]["demography"]
    original = json.loads(STORED.read_text())["checks"][0]["id"]
    assert read_demography("demography", text).fingerprint in original
    assert read_demography("demography", text.replace("0.002", "0.003")).fingerprint not in original


def test_a_graph_with_numpy_numbers_can_be_stored():
    builder = demes.Builder()
    builder.add_deme("A", epochs=[{"start_size": np.int64(500)}])
    model = read_demography("demography", builder.resolve())
    assert read_demography("demography", model.text) == model
