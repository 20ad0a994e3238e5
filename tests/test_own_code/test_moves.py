"""A recursion is checked move by move: right ones agree, and a planted fault is named."""

import functools
import json
import re
from math import comb
from typing import NamedTuple

import numpy as np
import pytest

import analytic
import simcheck
from analytic import Move
from simcheck.engines.moves.lineages import lineages_alive
from simcheck.measures.reference.graph import Graph
from simcheck.model.scenario import Scenario
from simcheck.run import runner
from simcheck.validation.suites import levels
from tests.power import wrong_moves

ENGINES = ["msprime", "native"]
BOTTLENECK = """
time_units: generations
demes:
- {name: A, epochs: [{start_size: 300, end_time: 90}, {start_size: 20, end_time: 70},
                     {start_size: 40, end_size: 100, end_time: 10}]}
"""
check = functools.partial(simcheck.check_moves, seed=1, replicates=500)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("model", ["big", "little"])
@pytest.mark.parametrize("place", [{"breakpoint": 0.3}, {"tract": (0.2, 0.6)}], ids=str)
def test_lineages_hold_the_history_that_tskit_shows(engine, model, place):
    given = {"n": 4, "theta": 3, "rho": 2, "model": model, **place}
    for ts in simcheck.tree_sequences(replicates=25, seed=1, engine=engine, **given):
        steps = list(lineages_alive(ts, Scenario(**given)))
        assert [time for time, _ in steps] == sorted(time for time, _ in steps)
        born = {x for _, alive in steps for x in alive}
        assert all(child in born and child.time <= x.time for x in born for child in x.children)
        sides = [x for x in born if x.began == "recombination"]
        assert len(sides) == 2 * len({x.children for x in sides}) == 2 * len(Graph(ts).events)
        carriers = {x.position: x.samples(x.position) for x in born if x.began == "mutation"}
        assert carriers == {
            v.position: set(np.flatnonzero(v.genotypes == 1))
            for v in ts.variants(alleles=("0", "1"))
        }
        assert [max(len(x.samples(at)) for x in steps[-1][1]) for at in (0, 0.5, 1)] == [4] * 3


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "given", [{}, {"growth": 4}, {"demography": BOTTLENECK, "samples": "A=3"}], ids=len
)
@pytest.mark.parametrize("model", ["big", "little"])
def test_the_two_locus_chain_agrees(engine, given, model):
    given = given | {"n": 3, "theta": 1, "rho": 0.7, "model": model, "engine": engine}
    found = check(wrong_moves.two_loci, wrong_moves.ancestors, margin=0.4, **given)
    assert (found.verdict, found.wrong) == ("agree", [])
    assert 0.05 < found.agrees_within < 0.4


def test_a_rate_that_the_size_should_divide_is_named():
    def step(k):
        return 1 if k == 1 else [Move(comb(k, 2), k - 1, coalescence=k != 3)]

    assert check(step, len_of, n=4, engine="native").verdict == "agree"
    [wrong] = check(step, len_of, n=4, growth=3, engine="native").wrong
    assert (wrong.state, wrong.after, wrong.rate) == (3, 2, 3)


def test_a_move_to_a_state_that_the_table_lacks_is_named():
    table = {3: [Move(3, 1, True)], 1: 1}
    found = check(lambda k: table[k], len_of, n=3, engine="native")
    assert {(x.after, x.rate) for x in found.wrong} == {(2, 0), (1, 3)}


def test_what_check_moves_itself_refuses():
    with pytest.raises(simcheck.InputError, match="one value for each parameter"):
        check(kingman, len_of, n=[3, 4])
    with pytest.raises(simcheck.InputError, match="growth or a demography, not size"):
        check(kingman, len_of, n=3, size=analytic.PopulationSize([(0, 1, 2)]))


def len_of(lineages):
    return len(lineages)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("fault", wrong_moves.FAULTS)
def test_a_planted_fault_is_named(engine, fault):
    step, named = wrong_moves.FAULTS[fault]
    found = check(step, levels.state, n=3, rho=1, level=2, engine=engine, replicates=1500)
    assert found.verdict == "disagree"
    assert {(x.state, x.after) for x in found.wrong} == named
    for each in found.wrong:
        moves = levels.step(each.state, 1, 2)
        truth = sum(move.rate for move in moves if move.after == each.after)
        assert each.ci_low <= truth <= each.ci_high
        assert not each.ci_low <= each.rate <= each.ci_high
        assert str(each) in str(found)


@pytest.mark.parametrize("most", [1, 2, 3])
def test_the_level_chain_ends_as_the_graph_says(most):
    for ts in simcheck.tree_sequences(n=4, rho=1.2, replicates=60, seed=1, engine="native"):
        states = [
            levels.state(alive, most) for _, alive in lineages_alive(ts, Scenario(4, rho=1.2))
        ]
        assert (None not in states) == (Graph(ts).level <= most)
        assert None in states or states[-1] == (1, ())


def test_exact_levels_by_the_command(command):
    rows = command("exact level --n 10 --rho 1 --level 1:3 --format json").rows
    assert rows[1]["probability"] == pytest.approx(0.1595545044, rel=1e-8)
    assert rows[2]["probability"] == analytic.level(10, 1, 3)
    for beyond in ("--n 19 --level 3", "--n 5 --level 4", "--n 5 --level 2 --model little"):
        command(f"exact level --rho 1 {beyond}").assert_refused("n=56 and 18", "simcheck estimate")


class Count(NamedTuple):
    lineages: int
    marks: frozenset = frozenset("ab")


def test_states_of_any_kind_and_keywords_of_ones_own(two_workers):
    def step(state, speed):
        if state.lineages == 1:
            return 0.5
        yield Move(1, state)
        for _ in range(2):
            yield Move(speed * comb(state.lineages, 2) / 2, Count(state.lineages - 1), True)

    def state(lineages):
        return Count(np.int64(len(lineages)))

    given = {"n": 3, "engine": "native"}
    assert check(step, state, speed=1, **given).moves == 2
    found = check(step, state, speed=2, **given)
    assert {x.state for x in found.wrong} == {Count(2), Count(3)}
    assert check(step, state, speed=2, workers=2, **given) == found


def test_what_was_not_tested_does_not_agree():
    ended = check(lambda state: 1, len_of, n=3, engine="native", replicates=50)
    assert (ended.verdict, ended.moves) == ("inconclusive", 0)
    assert "no move to test" in str(ended)
    few = check("level", None, n=6, rho=1, level=3, engine="native", replicates=30)
    assert few.verdict == "inconclusive"
    assert few.moves_too_rare > few.moves * 0.9
    assert few.replicates_needed > 500


CODE = """
from analytic import Move
def step(k, slow):
    return 1 if k == "<1>" else [Move(k * (k - 1) / 2 / slow, "<1>" if k == 2 else k - 1)]
def state(lineages): return "<1>" if len(lineages) == 1 else len(lineages)
"""
SUITE = """
seed = 1
engine = "native"
tolerance = 0.1
replicates = 400
[[check]]
recursion = "own.py:step"
state = "own.py:state"
n = 3
extra = { slow = [1, 2] }
"""


def test_a_suite_is_reported_resumed_and_repeated(command, tmp_path, monkeypatch):
    (tmp_path / "own.py").write_text(CODE)
    (tmp_path / "suite.toml").write_text(SUITE)
    command("validate suite.toml").assert_refused("own.py:step", "own.py:state", "--allow-code")
    line = "validate suite.toml --allow-code --out a --checkpoint kept --format json"
    first = command(line)
    assert (first.status, [row["verdict"] for row in first.rows]) == (1, ["agree", "disagree"])
    assert "2 -> '<1>' is listed at rate 0.5, but happens at" in first.err
    page = (tmp_path / "a/report.html").read_text()
    assert page.index("Wrong moves") < page.index("Checks that need attention")
    assert "<1>" not in page
    assert "is listed at rate 1.5" in (tmp_path / "a/junit.xml").read_text()
    assert json.loads((tmp_path / "a/report.json").read_text())["schema_version"] == 4
    assert command("validate a/report.json --allow-code --out b --format json").rows == first.rows
    assert len(simcheck.load_report("b/report.json").checks[1].wrong) == 2
    assert command("diff a/report.json b/report.json").status == 0
    monkeypatch.setattr(runner, "run_chunk", pytest.fail)
    assert command(line).rows == first.rows


def kingman(k):
    return 1 if k == 1 else [Move(comb(k, 2), k - 1, True)]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"recursion": lambda k: [Move(-1, 2)]}, "at the state 3, gave the move to 2 a rate of -1"),
        ({"recursion": lambda k: [Move(np.nan, 2)]}, "a rate of nan"),
        ({"recursion": lambda k: [(1, 2)]}, "must give Moves or a number"),
        ({"recursion": lambda k: None}, "gave None"),
        ({"recursion": lambda k: [Move(1, [2])]}, "cannot be hashed"),
        ({"recursion": lambda k: 1 / 0}, "at the state 3, raised ZeroDivisionError"),
        ({"recursion": lambda k, most: 1}, "argument 'most'"),
        ({"recursion": lambda k, growth: 1}, "needs a value for growth"),
        ({"recursion": "galled"}, "recursion must be a function"),
        ({"state": lambda lineages: [1]}, "gave the state [1], which cannot be hashed"),
        ({"state": lambda lineages: lineages[0].samples(2)}, "from 0 to 1"),
        ({"state": lambda: 1}, "must take the lineages as its first argument"),
        ({"state": None}, "a recursion needs state"),
        ({"expected": 1}, "so it takes no expected"),
        ({"quantity": "galled"}, "so it takes no quantity"),
        ({"recombinations": 1}, "does not take recombinations"),
        ({"loci": "continuous", "rho": 1}, "does not take loci"),
        ({"model": "smc-prime", "rho": 1}, "needs a full ARG"),
        ({"extra": {"unused": 1}}, "no function or command of yours names it"),
        ({"command": "scrm {n} {replicates} -T -seed {seed}"}, "on our engines"),
    ],
)
def test_bad_input_gets_one_clear_message(given, message):
    table = {"recursion": kingman, "state": len_of, "n": 3, "replicates": 5} | given
    with pytest.raises(simcheck.InputError, match=re.escape(message)):
        simcheck.validate({"seed": 1, "check": [table]})
