"""The same result wherever the chunks run. Dask's scheduler and workers start here, on loopback."""

import socket
import sys
import threading
import time

import pytest

import simcheck

ARG = {"n": 12, "theta": 40, "rho": 0.5, "recombinations": 1, "seed": 5}
SUITE = {
    "seed": 5,
    "check": [
        {"quantity": "arg-recoverable", **{k: v for k, v in ARG.items() if k != "seed"}, **how}
        for how in (
            {"engine": "msprime", "replicates": 1100},
            {"engine": "native", "replicates": 300_000},
            {"engine": "native", "replicates": 300_000, "expected": 0.047},  # for a second look
            {"engine": "native", "method": "conditional", "replicates": 300_000},
            {"engine": "native", "method": "particle", "replicates": 100_000},
        )
    ],
}


@pytest.fixture(scope="module")
def alone():
    report = simcheck.validate(SUITE)
    assert report.checks[2].first_p_value
    return report


def test_two_local_workers(alone, two_workers):
    assert simcheck.validate(SUITE, workers=2) == alone


@pytest.mark.slow
def test_dask_with_a_worker_killed_mid_run(alone, dask_cluster):
    client, victim = dask_cluster.client, dask_cluster.add_worker()
    killed_while_busy = threading.Event()

    def kill_once_both_are_busy():
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            if all(client.processing().values()):
                victim.kill()
                killed_while_busy.set()
                return
            time.sleep(0.02)

    threading.Thread(target=kill_once_both_are_busy, daemon=True).start()
    assert simcheck.validate(SUITE, client=client) == alone
    assert killed_while_busy.is_set()
    assert len(client.nthreads()) == 1  # and the user's client is still open


def test_a_scheduler_by_address_stops_at_the_same_precision(dask_cluster, command):
    line = "estimate tree-recoverable --n 9 --theta 9 --engine native --precision 0.008 --seed 1"
    assert command(f"{line} --scheduler {dask_cluster.client.scheduler.address}") == command(line)


def test_a_scheduler_that_does_not_answer(command, monkeypatch):
    monkeypatch.setattr("simcheck.run.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        outcome = command(f"estimate galled --n 5 --rho 1 --scheduler {address}")
    outcome.assert_refused("cannot reach the scheduler", address)


def test_without_dask(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    command("estimate galled --n 5 --rho 1 --scheduler 127.0.0.1:1").assert_refused("[dask]")
