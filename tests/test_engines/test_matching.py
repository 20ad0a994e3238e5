"""Every task gets a result or a true refusal, from nothing but what the samplers offer."""

import dataclasses
import itertools
import re

import pytest

import simcheck
from simcheck.engines import ENGINES, matching
from simcheck.engines.methods import COUNT, METHODS
from simcheck.engines.native.sampler import TwoLoci
from simcheck.engines.sampler import Offer
from simcheck.engines.task import Task
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.naming import read_quantity
from simcheck.quantities.points import points
from simcheck.quantities.solving import NoRecursion, exact_case
from simcheck.run import jobs
from simcheck.support.functions import trusted

ISLANDS = """
time_units: generations
demes: [{name: A, epochs: [{start_size: 100}]}, {name: B, epochs: [{start_size: 50}]}]
migrations: [{demes: [A, B], rate: 0.01}]
"""
MODELS = {
    "big": {},
    "tree": {"rho": 0},
    "one event": {"recombinations": 1},
    "little": {"model": "little"},
    "growth": {"growth": 2},
    "five loci": {"loci": 5},
    "continuous": {"loci": "continuous"},
    "continuous tree": {"loci": "continuous", "rho": 0},
    "long": {"loci": "continuous", "rho": 20},
    "conversion": {"gamma": 1, "mean_tract": 0.1},
    "smc-prime": {"model": "smc-prime"},
    "smc": {"model": "smc"},
    "islands": {"samples": "A=2,B=2"},
    "tree in islands": {"samples": "A=2,B=2", "rho": 0},
    "errors": {"genotype_error": 0.05},
    "finite sites": {"finite_sites": 20, "model": "smc-prime"},
    "clades": {"criterion": "clade"},
    "level 2": {"max_level": 2},
    "level 2, one event": {"max_level": 2, "recombinations": 1},
}
STATISTICS = [lambda genotypes: len(genotypes), lambda ts: ts.num_trees, lambda arg: arg.num_nodes]


def points_in(model):
    """A point for each quantity that is defined in a model."""
    for quantity in [*QUANTITIES.values(), *(read_quantity(trusted(x)) for x in STATISTICS)]:
        given = {k: x for k, x in {"n": 4, "theta": 6, "rho": 1}.items() if k in quantity.taken}
        if "recombinations" in quantity.required:
            given["recombinations"] = 0 if model.get("rho") == 0 else 2
        try:
            yield points(quantity, given | model)[0]
        except simcheck.InputError:
            continue


def results(point, engine, method):
    rows = jobs.plan_rows(point, engine=engine, method=method, replicates=2, seed=1)
    return jobs.run_chunk(rows, 0)


@pytest.mark.parametrize("name", MODELS)
def test_each_quantity_gets_a_result_or_a_true_refusal(name, tmp_path):
    model, served = dict(MODELS[name]), set()
    if "samples" in model:
        model["demography"] = tmp_path / "islands.yaml"
        model["demography"].write_text(ISLANDS)
    for point, engine, method in itertools.product(points_in(model), ENGINES, METHODS):
        if point.name == "event-share" and point.scenario.has_no_events:
            continue
        if point.scenario.rho == 20 and point.scenario.recombinations is not None:
            continue  # too rare
        try:
            [tally] = results(point, engine, method)
        except simcheck.InputError as error:
            assert_is_true(str(error), point, engine, method)
        else:
            assert tally.count
            assert tally.sums[1, 0] >= 0
            served.add(engine)
    assert "msprime" in served


def assert_is_true(refusal, point, engine, method):
    """The advice must work, and what the refusal blames must be in the task."""
    task = point.task(METHODS[method])
    if "needs a full ARG" in refusal:
        assert point.scenario.is_sequential
        assert point.quantity.reads == "graph"
    elif allows := re.search("does not apply to .*, which allows (.*)", refusal):
        assert method not in allows[1]
        assert not any(matching.sampler_of(other, task) for other in ENGINES)
    elif "too rare" in refusal:
        assert engine == "msprime"
        assert point.scenario.recombinations > point.scenario.rho == 0
    elif "needs engine" in refusal:
        assert (engine, method) == ("msprime", "particle")
    else:
        blamed, advice = refusal.split(" cannot take ")[1].split(": use ")
        for part in blamed.split(" (")[0].split(" with "):
            assert part.split("=")[0] in task.needs.parts
        other = {"engine": engine, "method": method} | dict(
            re.findall(r"(engine|method) (\w+)", advice)
        )
        assert matching.sampler_of(other["engine"], point.task(METHODS[other["method"]]))


@pytest.mark.parametrize(
    ("given", "refusal"),
    [
        (
            {"loci": 5},
            "engine native cannot take loci=5 (it needs loci 2 or continuous): use engine msprime",
        ),
        (
            {"loci": "continuous"},
            "engine native cannot take loci=continuous with model=little: use engine msprime, or "
            "model smc-prime",
        ),
        (
            {"model": "smc", "method": "conditional"},
            "method conditional on engine native cannot take model=smc (it needs model big or "
            "little): use method count",
        ),
    ],
)
def test_the_words_of_a_refusal(given, refusal):
    with pytest.raises(simcheck.InputError) as error:
        simcheck.estimate("clades-recoverable", n=4, theta=1, rho=1, engine="native", **given)
    assert str(error.value) == refusal


@pytest.mark.parametrize(
    "check",
    [
        {"quantity": "minimum-events", "n": 6, "theta": 9, "rho": 2, "model": "little"},
        {"quantity": "hudson-kaplan", "n": 6, "theta": 9, "rho": 2, "genotype_error": 0.02},
    ],
    ids=lambda check: check["quantity"],
)
def test_two_loci_go_to_the_shared_measures_where_native_has_no_code(check):
    ours, theirs = (
        simcheck.estimate(**check, engine=x, replicates=400, seed=1)[0] for x in ENGINES
    )
    assert abs(ours.estimate - theirs.estimate) < 3 * (ours.se**2 + theirs.se**2) ** 0.5
    assert ours.mean_events == pytest.approx(theirs.mean_events, rel=0.2)


@dataclasses.dataclass(frozen=True)
class Constant(TwoLoci):
    name = "constant"

    def offers(self, task):
        return [Offer(COUNT, "graph", ("n", "rho", "loci=2", "model=big"))]


def test_a_new_engine_is_run_refused_and_advised_by_its_offer_alone(monkeypatch):
    monkeypatch.setitem(ENGINES, "constant", (Constant(),))
    monkeypatch.setattr(jobs, "read_engine", type(jobs.read_engine)(tuple(ENGINES)))
    given = {"n": 5, "rho": 1, "seed": 1}
    [new], [native] = (
        simcheck.estimate("galled", engine=e, **given) for e in ("constant", "native")
    )
    assert new == dataclasses.replace(native, engine="constant")
    with pytest.raises(simcheck.InputError, match="cannot take growth=2: use engine msprime"):
        simcheck.estimate("galled", engine="constant", growth=2, **given)


@dataclasses.dataclass(frozen=True, slots=True)
class WithSelfing(Scenario):
    selfing: float = 0.0


def tree(**new):
    [point] = points(QUANTITIES["tree-recoverable"], {"n": 5, "theta": 2})
    return dataclasses.replace(point, scenario=WithSelfing(**point.scenario.stated(), **new))


@pytest.mark.parametrize(("engine", "method"), [*itertools.product(ENGINES, METHODS.values())])
def test_a_new_parameter_is_refused_until_it_is_offered(engine, method):
    if (engine, method.name) != ("msprime", "particle"):
        assert matching.choose(engine, tree().task(method))
        with pytest.raises(simcheck.InputError, match=r"cannot take selfing=0\.5$"):
            matching.choose(engine, tree(selfing=0.5).task(method))
    with pytest.raises(simcheck.InputError, match="cannot take selfing"):
        matching.choose(engine, Task(tree(selfing=0.5).scenario))


def test_the_recursions_refuse_a_new_parameter():
    assert exact_case(tree())
    with pytest.raises(NoRecursion, match="for selfing="):
        exact_case(tree(selfing=0.5))


def test_a_survey_with_no_recombination_stays_on_the_default_engine():
    rows = simcheck.survey(n=4, theta=2, rho=0, replicates=2, seed=1)
    assert {row.engine for row in rows} == {"msprime"}
