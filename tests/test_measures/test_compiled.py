"""Each compiled check against its plain one, replicate by replicate."""

import itertools
import math

import msprime
import numpy as np
import pytest
from scipy import stats

import simcheck
from simcheck.engines.msprime.draws import draws
from simcheck.measures.compiled.facts import Facts
from simcheck.measures.reference.genealogy import Genealogy
from simcheck.measures.reference.graph import Graph
from simcheck.model.question import EFFECTS, Question
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import BINNED, DIVERSITY, QUANTITIES
from tests.test_auditing.inferred import observed_bound

GENOME = {"model": "little", "loci": "continuous"}
SCENARIOS = {
    "continuous": Scenario(n=7, theta=25, rho=5, **GENOME),
    "few events": Scenario(n=5, theta=60, rho=0.7, **GENOME),
    "no clade": Scenario(n=2, theta=3, rho=3, **GENOME),
    "no site": Scenario(n=5, rho=3, **GENOME),
    "conversions": Scenario(n=6, theta=60, rho=1, gamma=3, mean_tract=0.3, **GENOME),
    "five loci": Scenario(n=7, theta=30, rho=10, model="little", loci=5),
    "two loci": Scenario(n=8, theta=15, rho=8, model="little"),
    "big": Scenario(n=6, theta=15, rho=3),
    "big with a tract": Scenario(n=6, theta=40, rho=2, tract=(0.3, 0.6)),
}
GAMETES = [Question(gametes=gametes) for gametes in ("rooted", "unrooted")]
QUESTIONS = {
    "event-share": [Question(effect=e, gametes=q.gametes) for e in EFFECTS for q in GAMETES],
    "level": [Question(level=level) for level in range(4)],
    "recombination-count": [Question(recombinations=count) for count in range(3)],
    "clades-recoverable": [Question(missing=missing) for missing in (0, 1, 3)],
    "arg-recoverable": [
        Question(missing=missing, criterion=criterion, max_level=max_level)
        for max_level in (None, "any")
        for missing in (0, 1, 2)
        for criterion in ("edge", "clade", "local")
    ],
    "support-by-size": [Question(bin=(2, 3)), Question(bin=(3, math.inf))],
    "support-by-age": [Question(bin=(0, 0.1)), Question(bin=(0.1, 0.3))],
}
COMPILED = [each for each in (QUANTITIES | BINNED | DIVERSITY).values() if each.compiled]


def some(scenario, count, full=True):
    return itertools.islice(draws(scenario, np.random.SeedSequence(1), full), count)


def questions(quantity):
    return QUESTIONS.get(quantity.name, GAMETES if "gametes" in quantity.taken else GAMETES[:1])


def test_every_quantity_along_a_genome_is_compiled():
    along = [each for each in QUANTITIES.values() if "loci" in each.taken]
    assert all(
        each.compiled or each.search_seconds for each in along
    )  # a search has its own kernels


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_compiled_and_plain_agree(scenario):
    for draw in some(scenario, 40):
        plain, facts = Genealogy(draw.ts, time_unit=2), Facts(draw.ts, time_unit=2)
        assert facts.level == plain.graph.level
        for quantity in COMPILED:
            for question in questions(quantity):
                expected = pytest.approx(quantity.plain(plain, question), rel=1e-12)
                assert quantity.compiled(facts, question) == expected, (quantity.name, question)


@pytest.mark.parametrize("name", ["continuous", "conversions", "five loci"])
def test_the_local_trees_are_enough_for_those_that_say_so(name):
    for draw in some(SCENARIOS[name], 15):
        plain, facts = Genealogy(draw.ts), Facts(draw.ts.simplify())
        for quantity in (each for each in COMPILED if each.reads == "trees"):
            for question in questions(quantity):
                expected = pytest.approx(quantity.plain(plain, question), rel=1e-12)
                assert quantity.compiled(facts, question) == expected, (quantity.name, question)


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_the_counts_made_while_drawing_are_those_of_the_graph(scenario):
    for draw in some(scenario, 60):
        assert draw.events == len(Graph(draw.ts).events)
        if scenario.loci == "continuous":
            assert draw.ancestral_breakpoints == Facts(draw.ts).ancestral_breakpoints()


@pytest.mark.parametrize("name", ["continuous", "five loci"])
def test_the_count_of_events_without_a_full_arg_has_the_same_law(name):
    full, trees = ([d.events for d in some(SCENARIOS[name], 400, full)] for full in (True, False))
    assert stats.ttest_ind(full, trees).pvalue > 0.001


def test_without_a_full_arg_no_event_has_a_node():
    [full], [trees] = (some(SCENARIOS["continuous"], 1, full) for full in (True, False))
    assert np.any(full.ts.nodes_flags & msprime.NODE_IS_RE_EVENT)
    assert trees.ts.num_nodes == trees.ts.simplify().num_nodes


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
def test_sites_with_several_mutations_are_judged_by_their_genotypes(gametes):
    ts = msprime.sim_ancestry(10, sequence_length=20, recombination_rate=0.02, random_seed=1)
    ts = msprime.sim_mutations(ts, 0.5, model=msprime.BinaryMutationModel(), random_seed=2)
    assert ts.num_mutations > 3 * ts.num_sites
    facts, audited = Facts(ts), simcheck.audit(ts, data=ts)
    assert facts.hudson_kaplan(gametes) == observed_bound(ts.genotype_matrix(), gametes) > 0
    assert facts.span_support() == audited.span_support
    assert facts.supported_fraction() == audited.supported_fraction
    with pytest.raises(simcheck.InputError, match="one known mutation at each site"):
        facts.arg_recoverable(0, "edge", gametes, 1)
    with pytest.raises(ValueError, match="several mutations"):
        Genealogy(ts).carriers()


def test_a_site_with_no_mutation_does_not_move_the_others():
    ts = msprime.sim_ancestry(10, sequence_length=20, recombination_rate=0.1, random_seed=1)
    ts = msprime.sim_mutations(ts, 0.3, discrete_genome=False, random_seed=2)
    tables = ts.dump_tables()
    for position in range(20):
        tables.sites.add_row(position, "A")
    tables.sort()
    padded, plain = Facts(tables.tree_sequence()), Facts(ts)
    assert padded.hudson_kaplan("rooted") == plain.hudson_kaplan("rooted") > 0
    assert padded.span_support() == plain.span_support()
