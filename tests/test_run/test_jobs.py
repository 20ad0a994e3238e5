import tracemalloc

import pytest

import simcheck
from simcheck.run.layout import Layout

TREE = {"n": 8, "theta": 10, "engine": "native", "seed": 1}


def test_chunks_cover_the_replicates():
    layout = Layout(replicates=10, units=10, chunk_size=4)
    assert [list(layout.units_of(i)) for i in range(layout.chunks)] == [
        [0, 1, 2, 3],
        [4, 5, 6, 7],
        [8, 9],
    ]


@pytest.mark.parametrize("replicates", [1, 63, 1001])
def test_replicates_is_the_total_number_of_particles(replicates):
    [row] = simcheck.estimate("tree-recoverable", method="particle", replicates=replicates, **TREE)
    assert row.replicates == replicates


def test_memory_does_not_grow_with_the_replicates():
    def peak(replicates):
        tracemalloc.start()
        simcheck.estimate("tree-recoverable", replicates=replicates, **TREE)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    simcheck.estimate("tree-recoverable", replicates=1, **TREE)
    assert peak(4_000_000) < 1.2 * peak(400_000)


@pytest.mark.parametrize("method", ["count", "conditional", "particle"])
def test_a_run_stops_at_its_precision(method):
    [row] = simcheck.estimate("tree-recoverable", method=method, precision=0.004, **TREE)
    assert row.precision_reached
    assert row.se <= 0.004 * row.estimate
    assert row.replicates < 3_000_000


def test_a_precision_out_of_reach_ends_at_the_budget(command):
    outcome = command(
        "estimate tree-recoverable --n 60 --theta 10 --engine native --precision 0.01 "
        "--replicates 5000 --format json"
    )
    [row] = outcome.rows
    assert (outcome.status, row["replicates"], row["precision_reached"]) == (3, 5000, False)
    assert "budget of 5,000" in outcome.err


ARG = "arg-recoverable --n 9 --theta 9 --rho 1 --recombinations 1"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("galled --n 5 --rho 1 --method conditional", ["conditional does not apply", "count"]),
        ("crossover-detectable --n 5 --rho 1 --theta 1 --method particle", ["does not apply"]),
        (f"{ARG} --method particle --engine msprime", ["needs engine native"]),
        (
            f"{ARG} --method conditional --criterion clade",
            ["criterion=clade", "needs criterion edge", "method count"],
        ),
        (f"{ARG} --precision 0", ["precision must"]),
        ("galled --n 10 --rho 21 --engine native", ["1.4e+09 events"]),
        ("galled --n 1e6 --rho 1 --recombinations 1e4 --engine native", ["GB"]),
        (f"{ARG.replace('--n 9', '--n 1e6')} --engine native", ["GB"]),
        ("crossover-detectable --n 1e6 --theta 1 --rho 0.1 --replicates 1", ["GB"]),
        (f"{ARG}5 --given-galled --engine native", ["too rare"]),
    ],
)
def test_what_cannot_be_done_is_refused(command, line, words):
    command("estimate " + line).assert_refused(*words)
