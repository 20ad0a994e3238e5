"""The number of events is msprime's own, or null with a reason."""

import itertools

import msprime
import numpy as np
import pytest
import tskit

import simcheck
from tests import args
from tests.test_auditing import examples, literal

LENGTH = 10**6
CROSSOVERS, MERGERS = msprime.NodeType.RECOMBINANT, msprime.NodeType.COMMON_ANCESTOR
CONVERSIONS, PASSAGES = msprime.NodeType.GENE_CONVERSION, msprime.NodeType.PASS_THROUGH
CONTINUOUS = {"population_size": 1, "recombination_rate": 0.4 / LENGTH}
MODELS = {
    "hudson": CONTINUOUS,
    "smc": CONTINUOUS | {"model": "smc"},
    "smc_prime": CONTINUOUS | {"model": "smc_prime"},
    "conversion": CONTINUOUS
    | {"gene_conversion_rate": 0.3 / LENGTH, "gene_conversion_tract_length": LENGTH / 5},
    "dtwf": {"model": "dtwf", "population_size": 8, "recombination_rate": 0.03 / LENGTH},
    "dtwf, then hudson": {
        "model": [msprime.DiscreteTimeWrightFisher(duration=5), "hudson"],
        "population_size": 5,
        "recombination_rate": 0.1 / LENGTH,
    },
    "one meiosis": {
        "model": "dtwf",
        "population_size": 50,
        "recombination_rate": 2 / LENGTH,
        "end_time": 1,
    },
}
MEIOSES = {"model": "dtwf", "population_size": 2000, "recombination_rate": 2 / LENGTH}
SEEDS = range(1, 21)


def simulated(seed, nodes, options, individuals=2):
    """A tree sequence, and the number of events that msprime counted while drawing it."""
    options = options | {"additional_nodes": nodes, "coalescing_segments_only": False}
    options |= {"sequence_length": LENGTH, "random_seed": seed}
    simulator = msprime.ancestry._parse_sim_ancestry(individuals, **options)
    simulator.run()
    events = simulator.num_recombination_events + simulator.num_internal_gene_conversion_events
    events -= simulator.num_noneffective_gene_conversion_events
    return msprime.sim_ancestry(individuals, **options), events


def anonymous(ts):
    return args.without_provenance(ts).tree_sequence()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("nodes", "complete"),
    [
        (CROSSOVERS | MERGERS | CONVERSIONS, True),
        pytest.param(CROSSOVERS | MERGERS | CONVERSIONS | PASSAGES, True, marks=pytest.mark.slow),
        pytest.param(CROSSOVERS | PASSAGES, False, marks=pytest.mark.slow),
        (CROSSOVERS | MERGERS, False),
        pytest.param(MERGERS, False, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_the_count_is_right_or_null(model, nodes, complete):
    counted = 0
    for seed in SEEDS:
        ts, events = simulated(seed, nodes, MODELS[model])
        found = simcheck.audit(ts)
        for each in (found, simcheck.audit(anonymous(ts))):
            assert each.events == events or (each.events is None and each.not_full_arg), seed
        counted += found.events is not None
    assert counted > 0 or not complete


def has_trapped_material(ts):
    edges = sorted(zip(ts.edges_child, ts.edges_left, ts.edges_right, strict=True))
    return any(a[0] == b[0] and a[2] < b[1] for a, b in itertools.pairwise(edges))


def test_only_pairs_of_crossovers_in_trapped_material_go_uncounted():
    """Such a pair leaves every part of the lineage with the parent that it would have had."""
    missed = []
    for seed in SEEDS:
        ts, events = simulated(seed, CROSSOVERS | MERGERS, MEIOSES | {"end_time": 2})
        missed.append(events - simcheck.audit(ts).events)
        assert missed[-1] in (range(0, events, 2) if has_trapped_material(ts) else [0])
    assert 0 in missed


def test_each_crossover_of_a_meiosis_is_judged_at_its_own_breakpoint():
    options = MEIOSES | {"recombination_rate": 1 / LENGTH, "end_time": 1}
    most = 0
    for seed in SEEDS:
        ts, _ = simulated(seed, CROSSOVERS | MERGERS, options, individuals=3)
        # Random trees above the first generation, with no further recombination.
        ts = msprime.sim_ancestry(
            initial_state=ts,
            population_size=2000,
            additional_nodes=CROSSOVERS | MERGERS,
            coalescing_segments_only=False,
            random_seed=seed,
        )
        ts = examples.on_branches(ts, np.random.default_rng(seed), 0.5)
        listed = simcheck.audit(ts, events=True).event_list or ()
        changes, detectable = literal.topology_changes(ts), literal.detectable_changes(ts, "rooted")
        for event in listed:
            assert event.kind == "crossover"
            assert event.detectable == (event.position in detectable)
            assert (event.effect != "silent") == (event.position in changes)
            most = max(most, sum(other.node == event.node for other in listed))
    assert most >= 3


def test_a_double_crossover_is_no_conversion():
    ts = tskit.load(examples.CASES / "dtwf_double_crossover.trees")
    found = simcheck.audit(ts, events=True)
    listed = [(event.kind, event.position, event.tract_end) for event in found.event_list]
    assert listed == [("crossover", 7753707, None), ("crossover", 40737115, None)]
    assert (found.events, found.level) == (2, 1)


@pytest.mark.parametrize("keep_flags", [True, False])
def test_without_provenance_a_double_crossover_could_be_a_conversion(keep_flags):
    tables = args.without_provenance(tskit.load(examples.CASES / "dtwf_double_crossover.trees"))
    if not keep_flags:
        tables.nodes.flags &= tskit.NODE_IS_SAMPLE
    found = simcheck.audit(tables.tree_sequence(), events=True)
    assert (found.events, found.event_list) == (None, None)
    assert "does not tell a gene conversion from two crossovers" in found.not_full_arg


def test_nodes_that_also_pass_through():
    found = simcheck.audit(examples.CASES / "dtwf_pass_through.trees")
    assert (found.events, found.level) == (1, 1)


def test_squashed_diamonds():
    found = simcheck.audit(examples.CASES / "squashed_diamonds.trees")
    assert found.events is None
    assert "node 10 is marked as an event" in found.not_full_arg


def test_squashing_edges_never_gives_a_wrong_count():
    outcomes = set()
    for seed in SEEDS:
        ts, events = simulated(seed, CROSSOVERS | MERGERS, MODELS["hudson"])
        tables = examples.one_node_form(ts, keep_flags=True).dump_tables()
        tables.edges.squash()
        found = simcheck.audit(examples.finished(tables))
        assert found.events in (events, None)
        if events:
            outcomes.add(found.events is None)
    assert outcomes == {True, False}


def test_an_earlier_run_that_recorded_nothing_is_noticed():
    first = examples.ancestry(1, 2, 0.01, end_time=0.001)
    options = {"population_size": 1, "recombination_rate": 0.02, "record_full_arg": True}
    ts = msprime.sim_ancestry(initial_state=first, random_seed=1, **options)
    assert simcheck.audit(anonymous(ts)).events > 0
    assert "provenance" in simcheck.audit(ts).not_full_arg


def test_a_file_that_was_cut_down_keeps_the_events_that_are_left():
    ts = tskit.load(examples.CASES / "tangled.trees")
    for cut in (
        ts.keep_intervals([[0, 20_000]], simplify=False),
        ts.simplify(range(8), keep_unary=True),
    ):
        parents = [set(cut.edges_parent[cut.edges_child == u]) for u in range(cut.num_nodes)]
        assert 0 < simcheck.audit(cut).events == sum(len(each) == 2 for each in parents) < 73
