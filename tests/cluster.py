"""A Dask cluster on loopback: a scheduler in this process, and workers in their own."""

import subprocess
import sys
from contextlib import ExitStack

import distributed


class Cluster(ExitStack):
    """It starts with no worker, and ends all of them when its `with` block ends."""

    def __init__(self, folder):
        super().__init__()
        self._folder = folder
        settings = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        scheduler = self.enter_context(distributed.LocalCluster(**settings))
        self.client = self.enter_context(distributed.Client(scheduler, set_as_default=False))

    def add_worker(self, threads=1):
        """Give the process of a new worker, once it has joined."""
        wanted = len(self.client.nthreads()) + 1
        line = [sys.executable, "-m", "distributed.cli.dask_worker", self.client.scheduler.address]
        line += ["--host=127.0.0.1", f"--nthreads={threads}", "--no-nanny", "--no-dashboard"]
        line += ["--dashboard-address=127.0.0.1:0", f"--local-directory={self._folder}"]
        process = self.enter_context(subprocess.Popen(line, stderr=subprocess.DEVNULL))
        self.callback(process.kill)
        self.client.wait_for_workers(wanted, timeout=120)
        return process
