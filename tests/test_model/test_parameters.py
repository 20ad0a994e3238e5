"""No parameter can be lost between a user and an engine."""

import dataclasses

import pytest

import simcheck
from simcheck.engines.matching import choose
from simcheck.engines.task import Task
from simcheck.model import units
from simcheck.model.parameters import PARAMETERS, SCENARIO_NAMES
from simcheck.model.question import Question
from simcheck.model.rate_map import MAP_OPTIONS
from simcheck.model.scenario import Scenario
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.points import points

DEMES = "time_units: generations\ndemes:\n- {name: A, epochs: [{start_size: 10}]}\n"
CHANGED = {
    "n": {"n": 7},
    "theta": {"theta": 7},
    "rho": {"rho": 7},
    "recombinations": {"recombinations": 7},
    "breakpoint": {"breakpoint": 0.7},
    "tract": {"tract": (0.1, 0.7)},
    "missing": {"missing": 7},
    "criterion": {"criterion": "local"},
    "gametes": {"gametes": "unrooted"},
    "given_galled": {"given_galled": True},
    "level": {"level": 7},
    "max_level": {"max_level": "any"},
    "growth": {"growth": 7},
    "max_steps": {"max_steps": 7},
    "effect": {"effect": "silent"},
    "genotype_error": {"genotype_error": 0.7},
    "missing_calls": {"missing_calls": 0.7},
    "finite_sites": {"finite_sites": 7, "theta": 7},
    "model": {"model": "little"},
    "loci": {"loci": 7},
    "gamma": {"gamma": 7, "mean_tract": 0.7},
    "mean_tract": {"gamma": 7, "mean_tract": 0.7},
    "demography": {"demography": DEMES},
    "samples": {"demography": DEMES, "samples": "A=5"},
    "ploidy": {"demography": DEMES, "ploidy": 7},
}


def test_every_parameter_has_a_typed_home():
    question = {field.name for field in dataclasses.fields(Question)} - {"bin", "index", "boundary"}
    question -= {"label", "extra"}
    assert set(PARAMETERS) == {*SCENARIO_NAMES, *question, *units.NAMES, *MAP_OPTIONS}


@pytest.mark.parametrize("quantity", QUANTITIES.values(), ids=QUANTITIES)
def test_each_parameter_that_a_quantity_takes_reaches_its_point(quantity):
    base = {name: 5 for name in quantity.required if name != "effect"}
    base |= {"criterion": "clade"} if "criterion" in quantity.taken else {}
    for name in set(quantity.taken) - {"rate_map", "region"}:  # see test_rate_maps.py
        point, *_ = points(quantity, base | CHANGED[name])
        wanted = PARAMETERS[name].read(name, CHANGED[name][name])
        assert wanted in (getattr(part, name, None) for part in (point.scenario, point.question))
        assert point.parameters[name] == wanted


def test_an_engine_refuses_a_part_of_the_model_that_it_does_not_read():
    with pytest.raises(simcheck.InputError, match="gamma"):
        choose("native", Task(Scenario(n=5, gamma=3)))
