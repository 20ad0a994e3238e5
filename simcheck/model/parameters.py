"""The one table of parameters, which the command line, suites and Python calls all read."""

import dataclasses
import functools
import itertools
import math
import os
import shlex
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypedDict, get_type_hints

from simcheck.errors import InputError, unknown
from simcheck.model.demography import read_demography
from simcheck.model.map_columns import read_columns_text
from simcheck.model.map_units import KNOWN, read_units_text
from simcheck.model.question import EFFECTS, Question
from simcheck.model.rate_map import MAP_OPTIONS, RateMap, read_rate_map, read_region_text
from simcheck.model.samples import read_samples
from simcheck.model.scenario import SEQUENTIAL, Scenario
from simcheck.model.species import read_species
from simcheck.model.spelling import show
from simcheck.model.units import PRESETS
from simcheck.support import values
from simcheck.support.values import MAX_POINTS, Real, Whole, Word

Values = dict[str, Any]
"""One value for each of some parameters, by name: on the way into a point, or out into results."""

Numbers = float | str | Iterable[float | str] | None
"""One number, several, or text such as `10kb` or the range `2:50`."""
Words = str | Iterable[str] | None

MODEL = "Model"
IMPERFECT = "Imperfect data"
MAP_FILE = "A map that does not name its units or columns"
UNITS = "Your own units, in place of theta and rho"

_ANY_RATE = Real("a number of at least 0, or inf", lambda x: x >= 0)
_SHARE_OF_CALLS = Real("a number of at least 0 and below 1", lambda x: 0 <= x < 1, values.PERCENT)


@dataclass(frozen=True)
class Parameter:
    """How to read a parameter, and what it means."""

    read: values.Reader
    help: str
    group: str = "The question"
    form: str | None = None
    """How one value is written, for a parameter whose commas do not separate values."""
    default: Any = None
    """The default, filled in from any field of the same name in `Scenario` or `Question`."""


class Parameters(TypedDict, total=False):
    """The keywords of `exact`, `estimate` and the rest, in the order in which results list them."""

    n: Annotated[Numbers, Parameter(Whole(2, 10**7), "Sample size, in genomes.")]
    theta: Annotated[
        Numbers, Parameter(_ANY_RATE, "Mutation rate of the whole sequence: 4 Ne mu for diploids.")
    ]
    rho: Annotated[
        Numbers,
        Parameter(_ANY_RATE, "Recombination rate of the whole sequence: 4 Ne r for diploids."),
    ]
    recombinations: Annotated[
        Numbers, Parameter(Whole(0, 10**6), "Number of recombination events.")
    ]
    breakpoint: Annotated[
        Numbers, Parameter(values.FRACTION, "On two loci: where they meet, from 0 to 1.")
    ]
    tract: Annotated[
        Numbers | Iterable[Numbers],
        Parameter(
            values.interval,
            "Ends Z1,Z2 of every gene conversion.",
            form="Z1,Z2",
            default=(1 / 3, 2 / 3),  # only for a quantity that takes it: `Scenario` has no default
        ),
    ]
    missing: Annotated[
        Numbers, Parameter(Whole(0), "How many edges or clades may lack a mutation.")
    ]
    criterion: Annotated[
        Words,
        Parameter(
            Word(("edge", "clade", "local")),
            "What `missing` counts: edges, distinct clades, or the clades of each local tree.",
        ),
    ]
    gametes: Annotated[
        Words,
        Parameter(
            Word(("rooted", "unrooted")),
            "Form of the four-gamete test: rooted takes the ancestral alleles as known.",
        ),
    ]
    given_galled: Annotated[
        bool | Iterable[bool] | None, Parameter(values.flag, "Condition on the ARG being galled.")
    ]
    level: Annotated[
        Numbers,
        Parameter(
            Whole(0, 10**6), "The most recombinations in one group of touching loops. Default 0:5."
        ),
    ]
    max_level: Annotated[
        Numbers,
        Parameter(values.level_limit, "The highest level allowed, or `any`. Default 1: galled."),
    ]
    effect: Annotated[
        Words, Parameter(Word(EFFECTS), "What a recombination leaves in the data. Default: each.")
    ]
    max_steps: Annotated[
        Numbers,
        Parameter(
            Whole(0, 10**12),
            "The search for the fewest events stops after this many steps, of about a microsecond.",
        ),
    ]
    genotype_error: Annotated[
        Numbers,
        Parameter(
            _SHARE_OF_CALLS,
            "The chance that a call is the other allele, at each site that has a mutation.",
            IMPERFECT,
        ),
    ]
    missing_calls: Annotated[
        Numbers, Parameter(_SHARE_OF_CALLS, "The chance that a call is missing.", IMPERFECT)
    ]
    finite_sites: Annotated[
        Numbers,
        Parameter(
            Whole(1, 10**12),
            "The genome has this many sites, with two alleles each, so that mutations repeat.",
            IMPERFECT,
        ),
    ]
    model: Annotated[
        Words,
        Parameter(
            Word(("big", "little", *SEQUENTIAL)),
            "The ARG in which all lineages recombine, or only ancestral material; or, much faster "
            "along a long genome, the SMC' or the SMC.",
            MODEL,
        ),
    ]
    growth: Annotated[
        Numbers,
        Parameter(
            Real("a number from 0 to 1e9", lambda x: 0 <= x <= 1e9),
            "Exponential growth: t coalescent units ago the size was exp(-growth x t) times "
            "today's, by which theta, rho and t are scaled.",
            MODEL,
        ),
    ]
    loci: Annotated[
        Numbers,
        Parameter(values.loci, "Equal loci, or `continuous`. Other than 2, implies little.", MODEL),
    ]
    gamma: Annotated[
        Numbers,
        Parameter(
            values.RATE,
            "Gene conversions start within a lineage's genome at rate gamma/2. Tracts of mean "
            "length T also enter from the left, so they hit it at rate "
            "gamma/2 x (1 + T(1 - exp(-1/T))).",
            MODEL,
        ),
    ]
    mean_tract: Annotated[
        Numbers,
        Parameter(
            replace(values.POSITIVE, suffixes=values.PERCENT),
            "The mean length of a gene conversion, as a share of the genome.",
            MODEL,
        ),
    ]
    demography: Annotated[
        Words | os.PathLike[str] | Any,  # or a demes.Graph, which is slow to import
        Parameter(
            read_demography,
            "A population history: a Demes file, or a model of stdpopsim by name.",
            MODEL,
            "FILE",
        ),
    ]
    samples: Annotated[
        Words | Mapping[str, int],
        Parameter(
            read_samples, "Genomes from each population of the demography.", MODEL, "POP=N,..."
        ),
    ]
    rate_map: Annotated[
        Words | os.PathLike[str],
        Parameter(
            read_rate_map,
            "A recombination map, of points or of intervals. With Ne or a species, it gives the "
            "length and the recombination rate; with rho, only where that lies.",
            MODEL,
            "FILE",
        ),
    ]
    region: Annotated[
        Words,
        Parameter(
            read_region_text,
            "The part of the map, or of a survey's data, as in chr22:20Mb-30Mb.",
            MODEL,
            "REGION",
        ),
    ]
    map_units: Annotated[
        Words,
        Parameter(read_units_text, f"The units of `rate_map`: {KNOWN}.", MAP_FILE, "UNIT,..."),
    ]
    map_columns: Annotated[
        Words,
        Parameter(
            read_columns_text,
            "What each column of `rate_map` holds, in order: chromosome, position, start, end, "
            "rate, map (a genetic position) or skip.",
            MAP_FILE,
            "NAME,...",
        ),
    ]
    preset: Annotated[
        Words,
        Parameter(Word(tuple(PRESETS)), "An organism's theta and rho, scaled to `length`.", UNITS),
    ]
    species: Annotated[
        Words,
        Parameter(
            read_species,
            "An organism of stdpopsim, such as HomSap: its Ne, ploidy and mean rates (over all "
            "chromosomes, X, Y and mitochondria too), on a continuous genome of `length`.",
            UNITS,
        ),
    ]
    Ne: Annotated[
        Numbers, Parameter(values.POSITIVE, "Effective population size, in individuals.", UNITS)
    ]
    ploidy: Annotated[Numbers, Parameter(Whole(1, 100), "Genomes in an individual.", UNITS)]
    length: Annotated[
        Numbers, Parameter(values.LENGTH, "Sequence length, in bases, or as 10kb or 1.5Mb.", UNITS)
    ]
    mutation_rate: Annotated[
        Numbers, Parameter(values.RATE, "Mutations for each base and generation.", UNITS)
    ]
    recombination_rate: Annotated[
        Numbers, Parameter(values.RATE, "Crossovers for each base and generation.", UNITS)
    ]
    conversion_rate: Annotated[
        Numbers,
        Parameter(
            values.RATE,
            "Tracts started, for each base and generation. More enter from left of the sequence.",
            UNITS,
        ),
    ]
    tract_length: Annotated[
        Numbers, Parameter(values.LENGTH, "Mean length of a tract, in bases.", UNITS)
    ]


SCENARIO_NAMES = tuple(field.name for field in dataclasses.fields(Scenario))
_RATES = ("theta", "rho", "gamma")
"""These default to 0 in a scenario, but have no default here, so results always state them."""
_DEFAULTS = {
    field.name: field.default
    for field in (*dataclasses.fields(Scenario), *dataclasses.fields(Question))
    if field.default not in (None, dataclasses.MISSING) and field.name not in _RATES
}
PARAMETERS: dict[str, Parameter] = {
    name: replace(hint.__metadata__[0], default=_DEFAULTS.get(name, hint.__metadata__[0].default))
    for name, hint in get_type_hints(Parameters, include_extras=True).items()
}


def read_lists(given: Mapping[str, object]) -> dict[str, list[Any]]:
    """Read each given parameter into a list of values, in the table's order. None is skipped."""
    for name in given:
        if name not in PARAMETERS:
            raise unknown("parameter", name, PARAMETERS)
    options = _map_options(given)
    readers = {name: parameter.read for name, parameter in PARAMETERS.items()}
    readers["rate_map"] = functools.partial(read_rate_map, **options)
    return {
        name: values.read_many(name, options.get(name, given[name]), read)
        for name, read in readers.items()
        if given.get(name) is not None
    }


def _map_options(given: Mapping[str, object]) -> dict[str, str]:
    """Read how to read the map. A list of units or of columns is one value, and not a sweep."""
    options = {}
    for name in MAP_OPTIONS:
        if given.get(name) is not None:
            if given.get("rate_map") is None:
                raise InputError(f"{name} says how to read a rate_map: give one")
            words = values.read_many(name, given[name], lambda _, word: str(word))
            options[name] = PARAMETERS[name].read(name, ",".join(words))
    return options


def combinations(given: Mapping[str, object]) -> list[Values]:
    """Every combination of the values given; `n` varies fastest."""
    lists = {k: v for k, v in reversed(read_lists(given).items()) if k not in MAP_OPTIONS}
    count = math.prod(map(len, lists.values()))
    if count > MAX_POINTS:
        raise InputError(f"the lists give {count:,} combinations; the limit is {MAX_POINTS:,}")
    return [dict(zip(lists, chosen, strict=True)) for chosen in itertools.product(*lists.values())]


def without_defaults(parameters: Mapping[str, Any]) -> Values:
    """The parameters that differ from their defaults, in the table's order.

    Ids and random streams are made from these, so a new parameter changes neither. Any that the
    table lacks, such as a user's own, come last.
    """
    return {
        name: parameters[name]
        for name, parameter in PARAMETERS.items()
        if parameters.get(name) not in (None, parameter.default)
    } | {name: x for name, x in parameters.items() if name not in PARAMETERS and x is not None}


def describe(parameters: Mapping[str, Any], spell: Callable[[object], str] = show) -> str:
    """Spell the parameters that differ from their defaults, as in `n=20 theta=100`."""
    return " ".join(
        f"{name}={spell(value)}" for name, value in without_defaults(parameters).items()
    )


def label(parameters: Mapping[str, Any]) -> str:
    """Spell parameters for people: like `describe`, but always with any `criterion`.

    A reader needs that to know what `missing` counts, even when it is the default.
    """
    if parameters.get("criterion") == PARAMETERS["criterion"].default:
        return f"{describe(parameters)} criterion={parameters['criterion']}"
    return describe(parameters)


def as_options(parameters: Mapping[str, Any]) -> str:
    """Spell parameters as command-line options, such as `--n 20 --theta 100`."""
    stated = {name: x for name, x in without_defaults(parameters).items() if name in PARAMETERS}
    if "demography" in stated:  # which would otherwise imply the little ARG
        stated["model"] = parameters["model"]
    if isinstance(stated.get("rate_map"), RateMap):
        stated |= stated["rate_map"].options
    return " ".join(
        f"--{name.replace('_', '-')}" + ("" if value is True else f" {shlex.quote(show(value))}")
        for name, value in stated.items()
    )
