import dataclasses
import json
import math
from pathlib import Path

import numpy as np
import pytest

from simcheck.errors import InputError
from simcheck.report import stored
from simcheck.report.stored import from_json, to_json
from simcheck.results import Check, Report
from simcheck.support.plain import plain
from tests.test_report import examples


@pytest.mark.parametrize(
    "report",
    [
        examples.mixed(),
        examples.hostile(),
        examples.report([examples.check(expected=None, margin=None, at_most=0.6)]),
        examples.report([examples.check(name="inf", ci_high=math.inf, ci_low=-math.inf)]),
    ],
)
def test_round_trip(report):
    assert from_json(to_json(report).encode().decode()) == report


def test_json_is_strict_and_has_every_field():
    document = json.loads(to_json(examples.mixed()), parse_constant=pytest.fail)
    keys = [
        "schema_version",
        "verdict",
        "checks",
        "seed",
        "alpha",
        "suite",
        "versions",
        "other_code",
        "notes",
        "agrees_within",
        "left_out",
    ]
    assert list(document) == keys
    assert set(document["checks"][0]) == {field.name for field in dataclasses.fields(Check)}
    assert document["checks"][-1]["parameters"]["theta"] == "inf"


def test_version_1_stays_readable():
    report = from_json((Path(__file__).parents[1] / "data" / "report-v1.json").read_text())
    assert (report.verdict, report.seed, report.alpha) == ("disagree", 1, 0.001)
    assert [check.verdict for check in report.checks] == ["inconclusive", "disagree", "agree"]
    assert report.checks[0].replicates_needed == 9 * 10**72
    assert report.checks[2].parameters["theta"] == math.inf
    assert report.checks[2].parameters["tract"] == (0.1, 0.15)


def test_fields_added_later(monkeypatch):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Later(Report):
        span: tuple[float, float] | None = None

    old = to_json(examples.mixed())
    new = to_json(Later(**vars(examples.mixed()), span=(1.0, math.inf)))
    assert from_json(new) == examples.mixed()
    monkeypatch.setattr(stored, "Report", Later)
    assert from_json(old).span is None
    assert from_json(new).span == (1.0, math.inf)


def edited(**changes):
    return json.dumps(json.loads(to_json(examples.mixed())) | changes)


def with_check(**changes):
    return edited(checks=[plain(examples.check()) | changes])


BAD = {
    "it is not JSON": "seed = 1",
    "NaN is not allowed": with_check(estimate=math.nan),
    "nested too deeply": "[" * 100_000,
    "the top level should be a dictionary": "[]",
    "schema_version is missing": "{}",
    "schema_version should be a valid integer": edited(schema_version=1.5),
    "schema_version must be at least 1": edited(schema_version=0),
    "needs a newer release": '{"schema_version": 99}',
    "verdict is missing": '{"schema_version": 1}',
    "verdict should be 'agree', 'disagree' or 'inconclusive'": edited(verdict=["a\nb"]),
    "checks should be a valid list": edited(checks={}),
    "checks[0] should be a dictionary": edited(checks=[3]),
    "checks[0].quantity is missing": edited(checks=[{}]),
    "checks[0].estimate should be a valid number": with_check(estimate="half"),
    "checks[0].expected should be a valid number": with_check(expected=10**400),
    "checks[0].name should be a valid string": with_check(name=3),
    "checks[0].parameters should be a valid dictionary": with_check(parameters=None),
    "2 checks share the id": edited(checks=[plain(examples.check())] * 2),
    r"versions['a\n'] should be a valid string": edited(versions={"a\n": 1}),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_reports_get_one_line_with_the_cause(cause):
    with pytest.raises(InputError) as error:
        from_json(BAD[cause])
    assert cause in str(error.value)
    assert "\n" not in str(error.value)


def test_plain():
    value = {"a": (np.int64(1), np.float64("-inf"), np.True_), "b": np.array([0.5, np.nan])}
    assert json.dumps(plain(value)) == '{"a": [1, "-inf", true], "b": [0.5, null]}'
