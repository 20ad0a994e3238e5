"""Each estimator against the recursions."""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import simcheck
from simcheck.engines.methods import CONDITIONAL
from simcheck.engines.native import chunks, transfer
from simcheck.engines.native.questions import Ask, Loop, encode
from simcheck.engines.native.sampler import TwoLoci
from simcheck.engines.streams import Chunk
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points
from tests.native import answers

ALL = ("count", "conditional", "particle")
ARG = {"n": 9, "theta": 60, "rho": 0.5}
CASES = [
    ("tree-recoverable", {"n": 12, "theta": 10, "missing": 2}, ALL),
    ("tree-recoverable", {"n": 5, "theta": 0.5, "missing": 2}, ALL),
    ("lineage-recoverable", {"n": 20, "theta": 10, "missing": 1}, ALL),
    ("recombination-count", {"n": 10, "rho": 3, "recombinations": 9}, ["count"]),
    ("galled", {"n": 10, "rho": 2}, ["count"]),
    ("galled", {"n": 10, "rho": 0.001, "recombinations": 3}, ["count"]),
    ("galled", {"n": 10, "rho": 50, "recombinations": 2}, ["count"]),
    ("crossover-detectable", ARG | {"breakpoint": 0.1}, ALL[:2]),
    ("crossover-detectable", ARG | {"theta": math.inf, "rho": 0}, ALL[:2]),
    ("crossover-detectable", ARG | {"theta": math.inf, "breakpoint": 1e-300}, ALL[:2]),
    ("crossover-detectable", ARG | {"theta": 1e301, "breakpoint": 1e-300}, ALL[:2]),
    ("crossover-detectable", ARG | {"theta": math.inf, "rho": 1e100}, ALL[:2]),
    ("conversion-detectable", ARG | {"tract": (0.05, 0.3)}, ALL[:2]),
    ("conversion-detectable", ARG | {"theta": math.inf, "tract": (1e-300, 2e-300)}, ALL[:2]),
    ("arg-recoverable", ARG | {"recombinations": 1, "theta": math.inf, "breakpoint": 1e-300}, ALL),
    ("arg-recoverable", ARG | {"recombinations": 0}, ALL),
    ("arg-recoverable", ARG | {"recombinations": 1, "theta": math.inf}, ALL),
    ("arg-recoverable", ARG | {"recombinations": 1, "breakpoint": 0.2, "missing": 1}, ALL),
    ("arg-recoverable", ARG | {"recombinations": 2, "missing": 2, "given_galled": True}, ALL),
    ("tree-recoverable", {"n": 100, "theta": 100}, ["particle"]),
    ("tree-recoverable", {"n": 100, "theta": 10, "missing": 20}, ["particle"]),
    ("tree-recoverable", {"n": 52, "theta": 1}, ["particle"]),  # 1e-71
    ("tree-recoverable", {"n": 20, "theta": 1e-12}, ["particle"]),  # 1e-231
    ("arg-recoverable", ARG | {"n": 60, "recombinations": 1, "missing": 1}, ["particle"]),
]


@pytest.mark.parametrize(
    ("name", "given", "method"),
    [(name, given, method) for name, given, methods in CASES for method in methods],
)
def test_against_the_recursion(name, given, method):
    [exact] = simcheck.exact(name, **given)
    replicates = 40_000 if method == "particle" else 200_000
    [row] = simcheck.estimate(
        name, engine="native", method=method, replicates=replicates, seed=1, **given
    )
    assert abs(row.estimate - exact.probability) < 4 * row.se < 0.25 * exact.probability


@pytest.mark.parametrize("name", ["crossover-detectable", "conversion-detectable"])
def test_conditional_agrees_with_count_under_the_unrooted_test(name):
    given = {"n": 5, "theta": 20, "rho": 1, "gametes": "unrooted", "engine": "native", "seed": 1}
    [count] = simcheck.estimate(name, replicates=300_000, **given)
    [conditional] = simcheck.estimate(name, replicates=300_000, method="conditional", **given)
    assert abs(count.estimate - conditional.estimate) < 4 * count.se
    assert conditional.se < count.se


GAMETES = {"gametes": ["rooted", "unrooted"]}
INTEGRATED = [
    ("tree-recoverable", {"n": 9, "theta": [1e-20, 10], "missing": [0, 2]}),
    ("lineage-recoverable", {"n": 20, "theta": 10, "missing": [0, 2]}),
    ("crossover-detectable", ARG | GAMETES | {"theta": [1e-20, 9], "breakpoint": 0.2}),
    ("conversion-detectable", ARG | GAMETES | {"tract": (0.1, 0.3)}),
    ("arg-recoverable", ARG | GAMETES | {"recombinations": 1, "missing": [0, 2]}),
    ("arg-recoverable", ARG | {"n": 30, "recombinations": 2, "missing": 3, "given_galled": True}),
    ("clades-recoverable", ARG | {"rho": 1.5, "missing": [0, 2]}),
    ("supported-fraction", ARG | {"rho": 1.5}),
    ("arg-recoverable", ARG | {"recombinations": 1, "missing": 1, "growth": 3}),
]


def test_every_quantity_that_can_be_integrated_has_a_case():
    able = {
        name for name, quantity in QUANTITIES.items() if TwoLoci().serves(quantity, CONDITIONAL)
    }
    assert {name for name, _ in INTEGRATED} == able


@pytest.mark.parametrize(("name", "given"), INTEGRATED)
def test_both_engines_integrate_a_genealogy_to_the_same_chance(name, given):
    for point in points(QUANTITIES[name], given):
        scenario, seeds = point.scenario, point.scenario.seeds(1, 0)
        native, _ = answers(scenario, point.quantity, point.question, 60, integrated=True)
        exported = [
            Genealogy(x.drawn) for x in transfer.replicates(scenario, Chunk(seeds, range(60)))
        ]
        plain = [point.quantity.chance(arg, scenario.theta / 2, point.question) for arg in exported]
        assert plain == pytest.approx(native.tolist(), rel=1e-9, abs=0)
        assert np.count_nonzero(native) > 2


def test_the_conditional_method_on_msprime_loads_no_native_kernel():
    code = (
        "import sys, simcheck; simcheck.estimate('crossover-detectable', n=5, theta=9, rho=1,"
        " method='conditional', replicates=9); print('simcheck.engines.native.arg' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"False"


@pytest.mark.parametrize(("loop", "ask"), [(Loop.SAMPLE_SETS, 99), (Loop.INTEGRATED, Ask.GALLED)])
def test_an_unknown_question_gets_no_answer(loop, ask):
    [point] = points(QUANTITIES["arg-recoverable"], ARG | {"recombinations": 1})
    query = encode(point.quantity, point.question)._replace(ask=int(ask))
    with pytest.raises(ValueError, match="this question"):
        chunks.run_replicates(
            point.scenario, query, loop, Chunk(point.scenario.seeds(1, 0), range(5))
        )


def test_rates_that_the_native_engine_cannot_hold_apart_are_refused():
    with pytest.raises(simcheck.InputError, match="rho of at most"):
        simcheck.estimate("crossover-detectable", n=5, theta=math.inf, rho=1e250, engine="native")


@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize("theta", [1e4, 1e5, 1e9])
def test_right_values_near_one_are_not_rejected(method, theta):
    check = {"quantity": "tree-recoverable", "n": 3, "theta": theta}
    suite = {"engine": "native", "method": method, "check": [check]}
    found = [simcheck.validate(suite | {"seed": seed}).checks[0] for seed in range(1, 41)]
    assert "disagree" not in {each.verdict for each in found}
    assert sum(each.ci_low <= each.expected <= each.ci_high for each in found) >= 37


def test_conditional_on_genealogies_from_msprime():
    given = ARG | {"recombinations": 1, "missing": 1}
    [row] = simcheck.estimate(
        "arg-recoverable", method="conditional", replicates=900, seed=1, **given
    )
    [exact] = simcheck.exact("arg-recoverable", **given)
    assert row.engine == "msprime"
    assert abs(row.estimate - exact.probability) < 4 * row.se


@pytest.mark.parametrize("method", ALL)
def test_certain_and_impossible_outcomes(method):
    checks = [
        {"quantity": "tree-recoverable", "n": [2, 6], "theta": [0, math.inf], "missing": [0, 4]},
        {"quantity": "tree-recoverable", "n": 6, "theta": 3, "missing": 10**9},
        {"quantity": "arg-recoverable", "n": 4, "theta": 9, "rho": 1, "recombinations": 2},
    ]
    report = simcheck.validate({"seed": 1, "engine": "native", "method": method, "check": checks})
    assert {check.expected for check in report.checks} == {0, 1}
    assert all(
        check.estimate == pytest.approx(check.expected, abs=1e-12) for check in report.checks
    )
    assert report.verdict == ("inconclusive" if method == "particle" else "agree")  # 64 batches


@pytest.mark.parametrize(
    ("method", "factor", "verdict"),
    [
        ("particle", 1, "agree"),
        ("particle", 1.15, "disagree"),
        ("conditional", 1, "inconclusive"),  # its estimate is far too low, and it knows
        ("count", 1, "inconclusive"),
    ],
)
def test_verdicts_in_the_far_tail(method, factor, verdict):
    check = {"quantity": "tree-recoverable", "n": 100, "theta": 100, "expected": 2.55e-23 * factor}
    suite = {"seed": 1, "engine": "native", "method": method, "replicates": 30_000}
    [found] = simcheck.validate(suite | {"check": [check]}).checks
    assert found.verdict == verdict
    assert found.ci_low <= 2.55e-23 <= found.ci_high
    assert verdict != "inconclusive" or found.replicates_needed > 30_000


@pytest.mark.slow
def test_compiled_code_is_cached_when_the_package_cannot_be_written_to(tmp_path):
    package = tmp_path / "site/simcheck"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(simcheck.__file__).parent, package, ignore=ignore)
    (package / "engines/native/__pycache__").touch()  # a file in its place stops even root
    code = (
        "from simcheck.engines.native import guide; guide.guide_for(3, 1.0, 1, False, (1.0, 1.0));"
        "print(len(guide.fill_split_chances.stats.cache_hits))"
    )

    def hits(home):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        environment |= {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
        line = [sys.executable, "-c", code]
        return int(subprocess.check_output(line, cwd=package.parent, env=environment))

    assert [hits(tmp_path / "home"), hits(tmp_path / "home")] == [0, 1]
    with (package / "engines/native/randomness.py").open("a") as callee:
        callee.write("# changed\n")
    assert hits(tmp_path / "home") == 0
    assert hits(package / "engines/native/__pycache__") == 0  # nowhere to write: it still runs
