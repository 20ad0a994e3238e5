"""A Dask cluster that cannot do the work is refused in a line. It starts here, on loopback."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack

import distributed
import pytest

from simcheck.run import cluster
from simcheck.support.versions import running_code

LINE = "estimate tree-recoverable --n 3 --theta 2 --replicates 10 --scheduler "
WITHOUT_THE_PACKAGE = "import sys; sys.modules['simcheck'] = None"
WITH_OTHER_SOURCE = (
    "from simcheck.support import versions; versions.source_digest = lambda _: 'abc'"
)
WITH_OTHER_LIBRARIES = (
    "from simcheck.support import versions; versions.package_version = lambda _: '0.0'"
)


@pytest.fixture
def start(tmp_path):
    """Give a function that starts a scheduler or a worker, after running some Python in it."""
    with ExitStack() as stack:

        def start(role, preamble, *arguments):
            code = f"{preamble}\nfrom distributed.cli.dask_{role} import main; main()"
            line = [sys.executable, "-c", code, *arguments, "--host=127.0.0.1", "--no-dashboard"]
            line.append("--dashboard-address=127.0.0.1:0")
            process = subprocess.Popen(line, stderr=subprocess.DEVNULL, cwd=tmp_path)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def start_scheduler(start, tmp_path):
    def start_scheduler(preamble=""):
        file = tmp_path / "scheduler.json"
        process = start("scheduler", preamble, "--port=0", f"--scheduler-file={file}")
        while not (file.exists() and file.read_text().endswith("}")):
            assert process.poll() is None
            time.sleep(0.05)
        return process, json.loads(file.read_text())["address"]

    return start_scheduler


@pytest.fixture
def client():
    settings = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(**settings) as scheduler,
        distributed.Client(scheduler, set_as_default=False) as client,
    ):
        yield client


def after_the_check(monkeypatch, action):
    check = cluster._check_cluster
    monkeypatch.setattr(cluster, "_check_cluster", lambda client: (check(client), action()))


@pytest.mark.parametrize(
    ("preamble", "words"),
    [
        (WITHOUT_THE_PACKAGE, "lacks this release of arg-simcheck"),
        (WITH_OTHER_SOURCE, f"has source abc, not source {running_code()['source']}"),
        (WITH_OTHER_LIBRARIES, "msprime 0.0"),
    ],
    ids=["no package", "other source", "other libraries"],
)
def test_an_unfit_worker_is_refused_whenever_it_joins(
    command, monkeypatch, start, client, preamble, words
):
    address = client.scheduler.address
    with monkeypatch.context() as patch:
        after_the_check(patch, lambda: start("worker", preamble, address, "--no-nanny"))
        command(LINE + address).assert_refused("a Dask worker", words)
    [worker] = client.nthreads()
    command(LINE + address).assert_refused(f"the Dask worker {worker}", words)


def test_a_scheduler_without_the_package(command, start_scheduler):
    _, address = start_scheduler(WITHOUT_THE_PACKAGE)
    command(LINE + address).assert_refused("the Dask scheduler lacks")


@pytest.mark.slow
def test_a_scheduler_that_is_killed(start_scheduler):
    scheduler, address = start_scheduler()
    code = "from simcheck.run import cluster; cluster._CONNECT_SECONDS = 2\n"
    code += "from simcheck.cli import main; main()"
    line = [sys.executable, "-c", code, *LINE.split(), address]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as run:
        try:
            assert "no workers yet" in run.stderr.readline()
            scheduler.kill()
            assert run.wait(timeout=120) == 2
        finally:
            run.kill()
        assert run.stderr.read() == "error: lost the connection to the Dask scheduler\n"
