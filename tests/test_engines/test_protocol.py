"""An engine that nothing else knows of can be run, refused and advised."""

import dataclasses

import pytest

import simcheck
from simcheck import engines
from simcheck.engines.methods import COUNT
from simcheck.engines.native.engine import NativeEngine
from simcheck.run import jobs


@dataclasses.dataclass(frozen=True)
class SmallSamples(NativeEngine):
    name = "small"

    def methods(self, measure):
        return (COUNT,) if measure.name == "galled" else ()

    def refusal(self, task):
        return "engine small takes up to 5 genomes" if task.scenario.n > 5 else None


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(engines.ENGINES, "small", SmallSamples())
    monkeypatch.setattr(jobs, "read_engine", type(jobs.read_engine)(tuple(engines.ENGINES)))


def test_it_runs():
    given = {"n": 5, "rho": 1, "seed": 1}
    [found], [native] = (
        simcheck.estimate("galled", engine=e, **given) for e in ("small", "native")
    )
    assert found == dataclasses.replace(native, engine="small")


@pytest.mark.parametrize(
    ("quantity", "n", "message"),
    [
        ("galled", 6, "up to 5 genomes: use engine msprime"),
        ("mean-events", 5, "mean-events needs engine msprime"),
    ],
)
def test_refusals_and_advice_follow_from_what_it_says(quantity, n, message):
    with pytest.raises(simcheck.InputError, match=message):
        simcheck.estimate(quantity, n=n, rho=1, engine="small")
