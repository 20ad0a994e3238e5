"""Which of a genealogy's samples is which in another file."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.biallelic import some_of
from simcheck.data.formats.trees import NAME_KEYS
from simcheck.data.haplotypes import Haplotypes
from simcheck.errors import InputError, quoted


class Genomes(NamedTuple):
    """A file's sample nodes, or its sequences."""

    number: int
    names: Sequence[str] | None
    """Of the individual that has each. None unless all have one."""
    individuals: NDArray[np.integer] | None
    """The place of that individual in the file. None unless all have one."""


class Match(NamedTuple):
    places: NDArray[np.intp]
    """For each of the genealogy's samples, its place in the other file."""
    by: str
    """`name` or `order`."""


def genomes_of_trees(ts: tskit.TreeSequence) -> Genomes:
    individuals = ts.nodes_individual[ts.samples()]
    if np.any(individuals == tskit.NULL):
        return Genomes(ts.num_samples, None, None)
    names = [_name(ts, individual) for individual in individuals.tolist()]
    return Genomes(ts.num_samples, names if all(names) else None, individuals)


def genomes_of_haplotypes(haplotypes: Haplotypes) -> Genomes:
    number = len(haplotypes.samples)
    individuals = np.arange(number) if haplotypes.format == "VCF" else None
    return Genomes(number, haplotypes.samples if haplotypes.named else None, individuals)


def match_samples(own: Genomes, other: Genomes, what: str) -> Match:
    """By name if both have names, else by order. `what` is the other file, for messages.

    The order is that of the individuals if both have them, as when tskit writes a VCF.
    """
    if own.names is not None and other.names is not None:
        _check_names(Counter(own.names), Counter(other.names), what)
        return Match(_paired(np.array(own.names), np.array(other.names)), "name")
    if own.number != other.number:
        raise InputError(
            f"it has {own.number:,} sample genomes, but {what} has {other.number:,}: give both "
            "the same samples, in the same order"
        )
    if own.individuals is not None and other.individuals is not None:
        return Match(_paired(own.individuals, other.individuals), "order")
    return Match(np.arange(own.number), "order")


def _paired(own: np.ndarray, other: np.ndarray) -> NDArray[np.intp]:
    """Sort both and pair them off. The genomes of one individual keep their order."""
    places = np.empty(len(own), np.intp)
    places[own.argsort(kind="stable")] = other.argsort(kind="stable")
    return places


def _check_names(own: Counter[str], other: Counter[str], what: str) -> None:
    differences = []
    if absent := [name for name in own if name not in other]:
        differences.append(f"{what} lacks {some_of(absent)}")
    if extra := [name for name in other if name not in own]:
        differences.append(f"only {what} has {some_of(extra)}")
    if differences:
        raise InputError(
            f"the samples' names do not match: {'; '.join(differences)}: give both the same samples"
        )
    for name, genomes in own.items():
        if genomes != other[name]:
            raise InputError(
                f"the ploidy of sample {quoted(name)} is {genomes}, but {other[name]} in {what}: "
                "give both the same genomes"
            )


def _name(ts: tskit.TreeSequence, individual: int) -> str:
    """Empty if it has none. tsinfer writes JSON, often with no schema to say so."""
    try:
        metadata = ts.individual(individual).metadata
        if isinstance(metadata, bytes):
            metadata = json.loads(metadata or b"{}")
    except (ValueError, RecursionError):
        return ""
    if not isinstance(metadata, dict):
        return ""
    return next((metadata[key] for key in NAME_KEYS if isinstance(metadata.get(key), str)), "")
