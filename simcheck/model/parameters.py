"""Every parameter, once. The command line, suites and Python calls all read this table."""

import itertools
import math
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from simcheck.checks.reference.events import EFFECTS
from simcheck.errors import InputError, unknown
from simcheck.model.demography import Demography, read_demography, read_samples
from simcheck.model.units import PLOIDY, PRESETS
from simcheck.support import values
from simcheck.support.values import MAX_POINTS, Real, Whole, Word

Parameters = dict[str, Any]


@dataclass(frozen=True)
class Parameter:
    """How to read a parameter, what it means, and its value when it is optional and left out."""

    read: values.Reader
    help: str
    default: Any = None
    group: str = "Parameters"
    form: str | None = None
    """How one value is written, where commas belong to it and do not separate values."""


_MODEL = "Model"
_UNITS = "Your own units, in place of theta and rho"

PARAMETERS = {
    "n": Parameter(Whole(2, 10**7), "Sample size, in genomes."),
    "theta": Parameter(
        Real("a number of at least 0, or inf", lambda x: x >= 0),
        "Mutation rate: each lineage mutates at rate theta/2.",
    ),
    "rho": Parameter(values.RATE, "Recombination rate: each lineage splits at rate rho/2."),
    "recombinations": Parameter(Whole(0, 10**6), "Number of recombination events."),
    "breakpoint": Parameter(values.FRACTION, "Position of every crossover.", 0.5),
    "tract": Parameter(
        values.interval, "Ends Z1,Z2 of every gene conversion.", (1 / 3, 2 / 3), form="Z1,Z2"
    ),
    "missing": Parameter(Whole(0), "How many items may lack a mutation.", 0),
    "criterion": Parameter(Word(("edge", "clade", "local")), "What `missing` counts.", "edge"),
    "gametes": Parameter(Word(("rooted", "unrooted")), "Form of the four-gamete test.", "rooted"),
    "given_galled": Parameter(values.flag, "Condition on the ARG being galled.", False),
    "level": Parameter(Whole(0, 10**6), "The level asked about. Default 0:5."),
    "effect": Parameter(Word(EFFECTS), "Kind of event. Default: each."),
    "model": Parameter(
        Word(("big", "little")),
        "Whether all lineages split, or only ancestral material.",
        "big",
        _MODEL,
    ),
    "loci": Parameter(
        values.loci, "Equal loci, or `continuous`. Other than 2, implies little.", 2, _MODEL
    ),
    "gamma": Parameter(
        values.RATE,
        "Gene conversions start within a lineage's genome at rate gamma/2. Tracts of mean length "
        "T also enter from the left, so they hit it at rate gamma/2 x (1 + T(1 - exp(-1/T))).",
        None,
        _MODEL,
    ),
    "mean_tract": Parameter(
        replace(values.POSITIVE, suffixes=values.PERCENT),
        "Their mean length, as a share of the genome.",
        None,
        _MODEL,
    ),
    "demography": Parameter(
        read_demography, "A population history in the Demes format.", None, _MODEL, "FILE"
    ),
    "samples": Parameter(
        read_samples, "Genomes from each of its populations.", None, _MODEL, "POP=N,..."
    ),
    "preset": Parameter(
        Word(tuple(PRESETS)), "An organism's theta and rho, scaled to `length`.", None, _UNITS
    ),
    "Ne": Parameter(values.POSITIVE, "Effective population size, in individuals.", None, _UNITS),
    "ploidy": Parameter(Whole(1, 100), "Genomes in an individual.", PLOIDY, _UNITS),
    "length": Parameter(
        values.LENGTH, "Sequence length, in bases, or as 10kb or 1.5Mb.", None, _UNITS
    ),
    "mutation_rate": Parameter(values.RATE, "For each base and generation.", None, _UNITS),
    "recombination_rate": Parameter(values.RATE, "For each base and generation.", None, _UNITS),
    "conversion_rate": Parameter(
        values.RATE,
        "Tracts started, for each base and generation. More enter from left of the sequence.",
        None,
        _UNITS,
    ),
    "tract_length": Parameter(values.LENGTH, "Mean length of a tract, in bases.", None, _UNITS),
}


def read_lists(given: Mapping[str, object]) -> dict[str, list[Any]]:
    """The values of each parameter that is not None, in the table's order."""
    for name in given:
        if name not in PARAMETERS:
            raise unknown("parameter", name, PARAMETERS)
    return {
        name: values.read_many(name, given[name], parameter.read)
        for name, parameter in PARAMETERS.items()
        if given.get(name) is not None
    }


def combinations(given: Mapping[str, object]) -> list[Parameters]:
    """Every combination of the values given; `n` varies fastest."""
    lists = dict(reversed(read_lists(given).items()))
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


def identify(value: object) -> str:
    """`show`, but a file is known by its content, not its name."""
    return value.fingerprint if isinstance(value, Demography) else show(value)


def storable(value: Any) -> Any:
    """Values in a form that reads back the same without any other file."""
    if isinstance(value, dict):
        return {name: storable(item) for name, item in value.items()}
    if isinstance(value, list):
        return [storable(item) for item in value]
    return value.text if isinstance(value, Demography) else value


def without_defaults(parameters: Mapping[str, Any]) -> Parameters:
    """The parameters that differ from their defaults, in the table's order.

    Ids and random streams are made from these, so a new parameter changes neither.
    """
    return {
        name: parameters[name]
        for name, parameter in PARAMETERS.items()
        if parameters.get(name) not in (None, parameter.default)
    }


def describe(parameters: Mapping[str, Any], spell: Callable[[object], str] = show) -> str:
    """Such as `n=20 theta=100`."""
    return " ".join(
        f"{name}={spell(value)}" for name, value in without_defaults(parameters).items()
    )


def label(parameters: Mapping[str, Any]) -> str:
    """`describe` for people, who should always be told what `missing` counts."""
    if parameters.get("criterion") == PARAMETERS["criterion"].default:
        return f"{describe(parameters)} criterion={parameters['criterion']}"
    return describe(parameters)


def as_options(parameters: Mapping[str, Any]) -> str:
    """Such as `--n 20 --theta 100`."""
    return " ".join(
        f"--{name.replace('_', '-')}" + ("" if value is True else f" {shlex.quote(show(value))}")
        for name, value in without_defaults(parameters).items()
    )
