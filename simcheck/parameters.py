"""Every parameter, once. The command line, suites and Python calls all read this table."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from simcheck import values
from simcheck.errors import InputError, unknown
from simcheck.values import MAX_POINTS, Real, Whole, Word

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Parameter:
    """How to read a parameter, what it means, and its value when it is optional and left out."""

    read: values.Reader
    help: str
    default: Any = None


PARAMETERS = {
    "n": Parameter(Whole(2, 10**7), "Sample size, in genomes."),
    "theta": Parameter(
        Real("a number of at least 0, or inf", lambda x: x >= 0),
        "Mutation rate: each lineage mutates at rate theta/2.",
    ),
    "rho": Parameter(values.RATE, "Recombination rate: each lineage splits at rate rho/2."),
    "recombinations": Parameter(Whole(0, 10**6), "Number of recombination events."),
    "breakpoint": Parameter(values.FRACTION, "Position of every crossover.", 0.5),
    "tract": Parameter(values.interval, "Ends Z1,Z2 of every gene conversion.", (1 / 3, 2 / 3)),
    "missing": Parameter(Whole(0), "How many items may lack a mutation.", 0),
    "criterion": Parameter(Word(("edge", "clade", "local")), "What `missing` counts.", "edge"),
    "gametes": Parameter(Word(("rooted", "unrooted")), "Form of the four-gamete test.", "rooted"),
    "given_galled": Parameter(values.flag, "Condition on the ARG being galled.", False),
    "model": Parameter(Word(("big",)), "Which ARG is drawn.", "big"),
}


def combinations(given: Mapping[str, object]) -> list[Parameters]:
    """Read each parameter that is not None, and give every combination; `n` varies fastest."""
    for name in given:
        if name not in PARAMETERS:
            raise unknown("parameter", name, PARAMETERS)
    lists = {
        name: values.read_many(name, given[name], PARAMETERS[name].read)
        for name in reversed(PARAMETERS)
        if given.get(name) is not None
    }
    count = math.prod(map(len, lists.values()))
    if count > MAX_POINTS:
        raise InputError(f"the lists give {count:,} combinations; the limit is {MAX_POINTS:,}")
    return [dict(zip(lists, chosen, strict=True)) for chosen in itertools.product(*lists.values())]


def show(value: object) -> str:
    """A parameter's value as the command line takes it, with no digit lost."""
    if isinstance(value, tuple | list):
        return ",".join(map(show, value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def without_defaults(parameters: Mapping[str, Any]) -> Parameters:
    """The parameters that differ from their defaults, in the table's order.

    Ids and random streams are made from these, so a new parameter changes neither.
    """
    return {
        name: parameters[name]
        for name, parameter in PARAMETERS.items()
        if parameters.get(name) not in (None, parameter.default)
    }


def describe(parameters: Mapping[str, Any]) -> str:
    """Such as `n=20 theta=100`."""
    return " ".join(f"{name}={show(value)}" for name, value in without_defaults(parameters).items())


def as_options(parameters: Mapping[str, Any]) -> str:
    """Such as `--n 20 --theta 100`."""
    return " ".join(
        f"--{name.replace('_', '-')}" + ("" if value is True else f" {show(value)}")
        for name, value in without_defaults(parameters).items()
    )
