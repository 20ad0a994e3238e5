import msprime
import numpy as np
import pytest

import simcheck
from simcheck.measures.reference.events import Events
from simcheck.measures.reference.genealogy import Genealogy
from tests import args
from tests import literal as graphs
from tests.test_auditing import examples, literal

SPLIT = msprime.NODE_IS_RE_EVENT | msprime.NODE_IS_GC_EVENT
CONVERSION = {"gene_conversion_rate": 0.005, "gene_conversion_tract_length": 20}
ISLANDS = {"demography": msprime.Demography.island_model([0.5, 0.5], 1), "samples": {0: 2, 1: 1}}
MODELS = {
    "crossover": {},
    "conversion": CONVERSION,
    "continuous": {"discrete_genome": False, **CONVERSION},
    "migration": ISLANDS,
    "unfinished": {"end_time": 0.7},
}


def flagged_events(ts):
    return np.count_nonzero(ts.nodes_flags & SPLIT) // 2


def assert_recognised(ts):
    found = simcheck.audit(ts)
    assert found.events == flagged_events(ts), found.not_full_arg
    if found.events <= 4:
        assert (found.level, found.galled) == (graphs.level(ts), graphs.level(ts) <= 1)


@pytest.mark.parametrize("model", MODELS)
def test_msprime_full_args(model):
    drawn = examples.ancestry(1, 3, 1, record_full_arg=True, num_replicates=60, **MODELS[model])
    with_events = [ts for ts in drawn if flagged_events(ts)]
    assert len(with_events) > 15
    for ts in with_events:
        assert_recognised(ts)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tract": (0.2, 0.5)},
        {"engine": "native"},
        {"model": "little"},
        {"model": "little", "tract": (0.2, 0.5)},
        {"model": "little", "loci": "continuous", "gamma": 1, "mean_tract": 0.2},
    ],
    ids=str,
)
def test_our_own_files(options):
    for ts in args.random_args(25, n=4, theta=3, rho=1, **options):
        assert_recognised(ts)
        assert simcheck.audit(ts.simplify()).events is None


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("n", [pytest.param(2, marks=pytest.mark.slow), 3])
def test_files_that_leave_events_out_are_not_full_args(model, n):
    """Without provenance, a file may pass if nothing happened to be left out of its graph."""
    partial = [
        msprime.NodeType(0),
        msprime.NodeType.RECOMBINANT,
        msprime.NodeType.COMMON_ANCESTOR,
        msprime.NodeType.MIGRANT,
    ]
    for seed in range(1, 16):
        full = examples.ancestry(seed, n, record_full_arg=True, **MODELS[model])
        assert simcheck.audit(full.simplify()).events is None
        assert simcheck.audit(examples.ancestry(seed, n, **MODELS[model])).events is None
        for nodes in partial:
            options = {"additional_nodes": nodes, "coalescing_segments_only": False}
            ts = examples.ancestry(seed, n, **options, **MODELS[model])
            assert simcheck.audit(ts).events is None
            found = simcheck.audit(args.without_provenance(ts).tree_sequence())
            if found.events is None:
                assert (found.level, found.galled, bool(found.not_full_arg)) == (None, None, True)
            else:
                truth = simcheck.audit(full)
                assert (found.events, found.level) == (truth.events, truth.level), (seed, nodes)


def test_a_merger_left_out_below_an_event_is_noticed():
    tables = args.drawn(2, "a,b=0 c=a+b d,e=c f=d+1 g=e+f").dump_tables()
    a, b, c = 2, 3, 4
    edges = [edge for edge in tables.edges if edge.parent != c]
    tables.edges.clear()
    for edge in edges:
        tables.edges.append(edge.replace(child=b if edge.left else a) if edge.child == c else edge)
    assert "half of an event" in simcheck.audit(examples.finished(tables)).not_full_arg


def test_flags_prove_nothing():
    full = examples.ancestry(3, record_full_arg=True)
    for ts, flags, expected in (full, 0, flagged_events(full)), (full.simplify(), SPLIT, None):
        tables = ts.dump_tables()
        tables.nodes.flags = np.where(ts.nodes_time == 0, 1, flags).astype(np.uint32)
        assert simcheck.audit(tables.tree_sequence()).events == expected


@pytest.mark.parametrize("layout", [{}, {"tract": (0.3, 0.6)}], ids=str)
def test_one_node_an_event_gives_the_same(layout):
    def facts(ts):
        found = simcheck.audit(ts, events=True)
        return found.level, [(e.time, e.kind, e.position, e.effect) for e in found.event_list]

    drawn = args.random_args(40, n=5, theta=20, rho=1, recombinations=2, model="little", **layout)
    assert any(len(graphs.events(examples.one_node_form(ts))) < 2 for ts in drawn)  # a diamond
    for ts in drawn:
        assert facts(examples.one_node_form(ts)) == facts(ts)


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
@pytest.mark.parametrize("missing_data", [False, True])
def test_a_lone_crossover_has_the_effect_of_its_breakpoint(gametes, missing_data):
    effects = set()
    for i, ts in enumerate(args.random_args(30, n=7, theta=20, rho=1, recombinations=1)):
        tables = ts.dump_tables()
        for site in range(0, ts.num_sites, 5):  # no longer usable
            tables.mutations.append(ts.mutation(site).replace(derived_state="2"))
        if missing_data and (leaf := i % 7) not in graphs.events(ts):
            tables.edges.right = np.where(ts.edges_child == leaf, 0.7, ts.edges_right)
        ts = examples.finished(tables)
        [event] = simcheck.audit(ts, events=True, gametes=gametes).event_list
        assert (event.kind, event.position) == ("crossover", 0.5)
        assert event.detectable == (0.5 in literal.detectable_changes(ts, gametes))
        assert (event.effect != "silent") == (0.5 in literal.topology_changes(ts))
        effects.add(event.effect)
    assert effects == {"detectable", "unseen", "silent"}


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
@pytest.mark.parametrize("model", ["hudson", "smc", "smc_prime"])
def test_on_a_continuous_genome_the_effects_add_up_to_the_changes(model, gametes):
    detectable = 0
    for seed in range(1, 11):
        options = {"model": model, "discrete_genome": False, "record_full_arg": True}
        ts = examples.mutated(examples.ancestry(seed, 12, 10, **options), seed, theta=40)
        found = simcheck.audit(ts, events=True, gametes=gametes)
        effects = [event.effect for event in found.event_list]
        assert effects.count("detectable") == found.detectable_changes
        assert found.events - effects.count("silent") == found.topology_changes
        simplified = simcheck.audit(ts.simplify(), gametes=gametes)
        assert simplified.detectable_changes == found.detectable_changes
        assert simplified.span_support == pytest.approx(found.span_support)
        detectable += found.detectable_changes
    assert detectable > 0


def test_a_conversion_needs_both_flanks():
    verdicts = []
    for ts in args.random_args(40, n=8, theta=20, rho=1, recombinations=1, tract=(0.3, 0.6)):
        [event] = simcheck.audit(ts, events=True).event_list
        assert (event.kind, event.position, event.tract_end) == ("conversion", 0.3, 0.6)
        assert event.detectable == graphs.conversion_detectable(ts, (0.3, 0.6))
        verdicts.append(event.detectable)
    assert set(verdicts) == {False, True}


def test_a_breakpoint_in_trapped_material_has_a_gap():
    ts = examples.ancestry(2, rho=20, record_full_arg=True)
    listed = simcheck.audit(ts, events=True).event_list
    assert any(event.gap > 0 for event in listed)
    for event in listed:
        above = ts.edges_child == event.node
        assert event.position in ts.edges_left[above]
        assert event.position - event.gap in ts.edges_right[above]


@pytest.mark.parametrize("gametes", ["rooted", "unrooted"])
@pytest.mark.parametrize("model", MODELS)
def test_each_effect_and_the_level_are_those_of_the_plain_checks(model, gametes):
    for seed in range(1, 9):
        ts = examples.ancestry(seed, 6, 8, record_full_arg=True, **MODELS[model])
        ts = msprime.sim_mutations(
            ts, 30 / ts.sequence_length, discrete_genome=False, random_seed=seed
        )
        found, plain = simcheck.audit(ts, events=True, gametes=gametes), Genealogy(ts)
        judge = Events(plain, gametes)
        assert found.level == plain.graph.level
        for event in found.event_list:
            assert event.effect == judge.effect(event.node)


def test_events_are_listed_for_a_large_arg():
    options = {"discrete_genome": False, "record_full_arg": True}
    ts = examples.mutated(examples.ancestry(1, 2500, 350, **options), 1, theta=2000)
    found = simcheck.audit(ts, events=True)
    assert found.events > 5000
    assert sum(event.detectable for event in found.event_list) == found.detectable_changes > 0
