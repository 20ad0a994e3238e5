import functools
import gc
import json
import os
from dataclasses import dataclass

import pytest
import typer

# This only saves time: typer would build every command afresh for each command line.
typer.main.get_command = functools.cache(typer.main.get_command)

# So does this. Each process that a test starts would otherwise spin up threads that it never uses.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(20_000)


def pytest_collection_finish():
    """Spare the garbage collector from searching all the imported libraries again and again."""
    gc.freeze()


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    def assert_refused(self, *words):
        """Bad input: status 2, no results, and one line that has each of `words`."""
        assert (self.status, self.out, len(self.err.splitlines())) == (2, "", 1), self
        for word in words:
            assert word in self.err


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in an empty folder."""
    from simcheck import cli

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("simcheck.run.workers.available_cores", lambda: 1)

    def run(line, *more):
        status = cli.run([*line.split(), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def two_workers(monkeypatch):
    """Let `workers=2` start two processes, however short the run is."""
    from simcheck.run import runner

    monkeypatch.setattr(runner, "_SECONDS_TO_START_A_WORKER", 1e-9)


@pytest.fixture(scope="session")
def dask_cluster(tmp_path_factory):
    """A cluster with one worker of two threads. A test must leave it with just that one."""
    from tests.cluster import Cluster

    with Cluster(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.add_worker(threads=2)
        yield cluster
