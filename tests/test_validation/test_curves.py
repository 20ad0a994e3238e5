"""Curves cost nothing until they are wanted, and then only so much. The clock here is a model."""

import dataclasses
import pickle
from types import SimpleNamespace

import pytest

import simcheck
from simcheck.quantities.points import points
from simcheck.report.stored import to_json
from simcheck.validation import curves

SUITE = {"check": [{"quantity": "tree-recoverable", "n": 3, "theta": [1, 2], "replicates": 1}]}


@pytest.fixture
def clock(monkeypatch):
    """Each solve takes a second at n = 100, and grows as n²."""
    clock = SimpleNamespace(now=0.0, thread_time=lambda: clock.now)
    solve = curves.solve

    def timed(wanted):
        clock.now += (max(point.parameters["n"] for point in wanted) / 100) ** 2
        return solve(wanted)

    monkeypatch.setattr(curves, "solve", timed)
    monkeypatch.setattr(curves, "time", clock)
    return clock


def checks(**given):
    return [(str(point), point) for point in points("tree-recoverable", given)]


def test_curves_are_solved_once_and_only_when_read(clock):
    report = simcheck.validate(SUITE)
    to_json(report)
    copy = pickle.loads(pickle.dumps(report))
    assert copy == report
    assert clock.now == 0
    [curve] = report.curves
    spent = clock.now
    assert dataclasses.asdict(report)["curves"] == [dataclasses.asdict(curve)]
    assert clock.now == spent > 0
    assert copy.curves == [curve]


@pytest.mark.parametrize(
    "given",
    [{"n": 2000, "theta": 1}, {"n": 150, "theta": [1, 9]}, {"n": 40, "theta": "1:200"}],
    ids=["one long solve", "a grid of long solves", "many short ones"],
)
def test_curves_keep_to_their_time(clock, caplog, given):
    assert len(curves.curves(checks(**given), seconds=1e9)) == 1
    assert clock.now > 30
    assert not caplog.messages
    clock.now = 0
    curves.curves(checks(**given), seconds=10)
    assert clock.now < 10 + 0.16  # the last solve begun may run over


def test_a_slow_curve_leaves_time_for_the_others(clock, caplog):
    slow, quick = checks(n=[2000, 3000], theta=1), checks(n=5, theta=2)
    [curve] = curves.curves(slow + quick, seconds=10)
    assert curve.check_ids == [quick[0][0]]
    assert caplog.messages == ["no curve for 2 of the checks: solving would take more than 10 s"]


def test_a_long_run_allows_more_time_but_not_past_its_limit():
    assert curves.time_allowed(0.2, max_hours=10) == 10
    assert curves.time_allowed(600, max_hours=10) == 600
    assert curves.time_allowed(0.2, max_hours=0.001) == pytest.approx(3.6)
