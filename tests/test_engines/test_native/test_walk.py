"""The walk along a genome: its checks against the plain ones, and its trees against theory."""

import math
from pathlib import Path

import numpy as np
import pytest

import simcheck
from simcheck.engines.matching import sampler_of
from simcheck.engines.methods import COUNT
from simcheck.engines.native.randomness import key_of
from simcheck.engines.native.walk import answers, walker
from simcheck.engines.native.walk.answers import Found, Wanted
from simcheck.engines.native.walk.export import block_of
from simcheck.engines.native.walk.walker import Walker
from simcheck.engines.task import Task
from simcheck.measures.compiled.facts import Facts
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.model.question import Question
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import BINNED, QUANTITIES
from simcheck.support.progress import hearing_remarks
from simcheck.validation import suite
from simcheck.validation.suites import theory
from tests import native
from tests.args import assert_mean

WALK = {"model": "smc-prime", "engine": "native", "seed": 1}
BINS = {
    "support-by-size": [(2, 3), (3, 5), (5, math.inf)],
    "support-by-age": [(0, 0.1), (0.1, 0.5), (0.5, math.inf)],
    "detectable-by-position": [(0, 0.3), (0.3, 1)],
}
BOTTLENECK = """
time_units: generations
demes:
  - name: A
    epochs:
      - {start_size: 1000, end_time: 600}
      - {start_size: 100, end_time: 500}
      - {start_size: 300, end_size: 3000}
"""


def walked(n, theta, rho, **more):
    return Scenario(n, theta, rho, **{"model": "smc-prime", "loci": "continuous"} | more)


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
@pytest.mark.parametrize(
    "scenario",
    [
        walked(2, 3, 3),
        walked(3, 9, 9, model="smc"),
        walked(4, 30, 10),
        walked(7, 10, 20),
        walked(15, 60, 20, growth=5),
        walked(66, 20, 2),
    ],
    ids=lambda scenario: str(scenario.n),
)
def test_each_replicate_gets_the_plain_checks_answers(scenario, gametes):
    tasks = [
        Task(scenario, (QUANTITIES | BINNED)[name], Question(3, gametes=gametes, bin=ends))
        for name in answers.MEASURES
        for ends in BINS.get(name, [(0, math.inf)])
        if name != "ancestral-events"  # local trees do not show them all
    ]
    seeds, wanted = scenario.seeds(1, 0), answers.wanted_by(tasks)
    args = [Genealogy(ts) for ts in native.exported(scenario, seeds, range(30))]
    walk = Walker(scenario, key_of(seeds), wanted).walk
    found = Found(*map(np.array, zip(*map(walk, range(30)), strict=True)))
    for task in tasks:
        values, wholes = found.answer(task, wanted)
        own = np.column_stack((values, wholes)) if task.measure.kind == "share" else values
        expected = np.array([task.measure.plain(arg, task.question) for arg in args], float)
        assert own == pytest.approx(expected, abs=1e-12), (task.measure.name, task.question.bin)


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
def test_it_goes_on_rightly_after_every_kind_of_pause(gametes, monkeypatch):
    """Runs of over 64 sites are rare, so at each pause the bits up to the 62nd are skipped."""
    make_room = Walker._make_room

    def skipping(self, pause):
        self._state[0]["gone"] = max(62, self._state[0]["gone"])
        make_room(self, pause)

    monkeypatch.setattr(Walker, "_make_room", skipping)
    monkeypatch.setattr(walker, "_STEPS", 80)
    scenario = walked(300, 300, 600)
    walk = Walker(scenario, np.uint64(1), Wanted(gametes == "unrooted", clades=True, pairs=True))
    *_, changes, detectable, bound, clades, supported, pairs = walk.walk(0)
    with hearing_remarks((remarks := []).append):
        written = Walker(scenario, np.uint64(1), Wanted(rows=True)).walk_many(range(1), 1)
    facts = Facts(block_of(scenario, *written).local_trees(0, False))
    assert (changes, detectable, bound, clades - supported, pairs) == (
        facts.topology_changes(),
        facts.detectable_changes(gametes),
        facts.hudson_kaplan(gametes),
        facts.unsupported_clades(),
        facts.incompatible_pairs(gametes),
    )
    assert len(walk._marks.bits) > 1
    assert len(set(remarks)) > 10


@pytest.mark.parametrize(
    ("model", "chance"),
    [("smc-prime", theory.same_time_in_smc_prime), ("smc", theory.same_time_in_smc)],
)
@pytest.mark.parametrize("engine", ["native", pytest.param("msprime", marks=pytest.mark.slow)])
def test_it_is_the_model_that_it_says(model, chance, engine):
    """At this rho the three models give 0.125, 0.102 and 0.077; `make power` has sharper tests."""
    how = {"n": 2, "rho": 12, "model": model, "engine": engine, "replicates": 6000, "seed": 1}
    [found] = simcheck.estimate(theory.same_time_at_both_ends, **how)
    assert abs(found.estimate - chance(12)) < 3.5 * found.se


def test_the_suite_smc_prime_finds_nothing_wrong():
    tables = suite.load("smc-prime").document["check"]
    checks = [table | {"replicates": table["replicates"] // 20} for table in tables]
    assert simcheck.validate({"check": checks}, seed=1, engine="native").verdict != "disagree"


@pytest.mark.parametrize("history", [{}, {"growth": 20}, {"demography": BOTTLENECK}])
def test_the_last_tree_has_the_law_of_the_first(history):
    """Every move must keep the coalescent's law, and so the mean length and height of a tree."""
    drawn = simcheck.tree_sequences(n=8, rho=150, replicates=500, **history, **WALK)
    ends = np.array(
        [
            [(tree.total_branch_length, tree.time(tree.root)) for tree in (ts.first(), ts.last())]
            for ts in drawn
        ]
    )
    for differences in (ends[:, 1] - ends[:, 0]).T:
        assert_mean(differences, 0)


@pytest.mark.parametrize("history", [{"n": 12, "growth": 3}, {"n": 50, "demography": BOTTLENECK}])
def test_a_survey_is_the_same_on_both_engines(history):
    """The second is one for which msprime's other form of the SMC' is the faster."""
    how = {"theta": 30, "rho": 12, "model": "smc-prime", "seed": 1, **history}
    own = simcheck.survey(replicates=4000, **how)
    other = simcheck.survey(replicates=500, engine="msprime", **how)
    assert {row.engine for row in own} == {"native"}
    for a, b in zip(own, other, strict=True):
        if a.ci_method == b.ci_method == "t":
            assert abs(a.estimate - b.estimate) < 4 * math.hypot(a.se, b.se), a
    assert sum(row.ci_method == "t" for row in other) > 10


@pytest.mark.parametrize("engine", ["native", "msprime"])
def test_estimate_counts_what_simulate_writes(command, engine):
    how = {"n": 8, "theta": 10, "rho": 6, **WALK, "engine": engine}
    options = [f"--{name}={value}" for name, value in how.items()]
    rows = command("simulate --replicates 8 --out drawn --format json", *options).rows
    assert {row["events"] for row in rows} == {None}
    searched = [simcheck.parsimony(row["file"], gametes="rooted") for row in rows]
    for name, field in [("hudson-kaplan", "hudson_kaplan"), ("minimum-events", "minimum")]:
        [found] = simcheck.estimate(name, replicates=8, **how)
        assert found.estimate == pytest.approx(np.mean([getattr(x, field) for x in searched]))
        assert found.mean_events > found.estimate > 0
    [later] = simcheck.tree_sequences(start=5, **how)
    assert later.num_sites == rows[5]["sites"]
    [seen] = simcheck.estimate("hudson-kaplan", replicates=8, genotype_error=1e-15, **how)
    assert seen.estimate == np.mean([each.hudson_kaplan for each in searched])


def test_workers_and_checkpoints_change_nothing(command, two_workers):
    how = {"n": 50, "theta": 1e4, "rho": 1e4, "replicates": 120, **WALK}
    alone = simcheck.estimate("detectable-changes", **how)
    assert simcheck.estimate("detectable-changes", workers=2, checkpoint="c.json", **how) == alone
    assert Path("c.json").exists()


def test_memory_does_not_grow_with_the_length():
    def size(rho):
        walk = Walker(walked(20, rho, rho), np.uint64(1), Wanted())
        walk.walk(0)
        return sum(x.nbytes for part in (walk._tree, walk._spans, walk._marks) for x in part)

    assert size(1e5) == size(10)
    assert sampler_of(
        "native", Task(walked(20, 1e9, 1e9), QUANTITIES["span-support"], method=COUNT)
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("estimate galled --rho 1", "galled needs a full ARG"),
        ("estimate span-support --theta 1 --rho 1 --loci 2", "needs loci=continuous"),
        (
            "estimate span-support --theta 1 --rho 1 --recombinations 0",
            "cannot take recombinations",
        ),
        ("estimate span-support --theta 1 --gamma 1 --mean-tract .1", "cannot take gamma"),
        ("estimate span-support --theta inf --rho 1 --engine native", "too large"),
        (
            "estimate supported-fraction --theta 1 --rho 1 --engine native --method conditional",
            "big",
        ),
        ("exact site-conflict --rho 1", "in the big or little ARG"),
        ("exact tree-recoverable --theta 1", "tree-recoverable"),
    ],
)
def test_refusals(command, line, words):
    command(f"{line} --n 5 --model smc-prime").assert_refused(words)


def test_the_smc_has_only_the_first_exact_value(command):
    assert command("exact ancestral-events --n 3 --rho 2 --model smc --format json").rows[0][
        "probability"
    ] == pytest.approx(3)
    command("exact topology-changes --n 3 --rho 2 --model smc").assert_refused("not in the SMC")
