"""`simcheck.parsimony`."""

import dataclasses
import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from simcheck.data import sequences
from simcheck.data.haplotypes import UNKNOWN, Haplotypes
from simcheck.data.region import spell_region
from simcheck.errors import InputError, located
from simcheck.haplotyping.plotting import plot_conflicts
from simcheck.haplotyping.request import PathLike, Request, read_request
from simcheck.haplotyping.results import Parsimony
from simcheck.haplotyping.writing import write_history
from simcheck.histories.problem import Problem
from simcheck.histories.solving import solve_in_time
from simcheck.support.progress import progress_bar, spinner
from simcheck.support.text import visible

MAX_SEQUENCES = 2_000
MAX_SITES = 5_000
MAX_CALLS = 2_000_000
"""Sequences × sites, for one contig. Only sites that vary count."""

_UNDECIDED = "it depends on the unknown calls, and they are too many to try every way"


def parsimony(
    source: sequences.Source,
    *,
    region: str | None = None,
    samples: Sequence[str] | None = None,
    gametes: str | None = None,
    outgroup: str | None = None,
    max_seconds: float = 30,
    write_arg: PathLike | None = None,
    plot: PathLike | None = None,
    progress: bool = False,
) -> Parsimony:
    """Find how many recombinations some sequences demand, and whether a galled tree gives them.

    `source` is the path of a phased VCF or BCF, aligned FASTA, `ms` output, a 0/1 matrix or a tskit
    file; or a tree sequence; or an array with a row a sequence, holding 0, 1, and -1 for unknown.
    `region` is `CONTIG`, `CONTIG:START-END` or `START-END`, and is needed if there are several
    contigs. `samples` are names. `gametes` is `unrooted` unless an `outgroup` is named; `rooted`
    without one takes 0 or REF as ancestral. The search stops after `max_seconds`, with the bounds
    that it has. `write_arg` saves the best history (.trees), and `plot` draws the incompatible
    pairs and the local bounds (.png, .svg or .pdf).
    """
    request = read_request(region, samples, gametes, outgroup, max_seconds, write_arg, plot)
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    with _within(name):
        _refuse_to_overwrite(name, request)
        data = sequences.read_haplotypes(source, request.region, request.samples, request.outgroup)
        return _search(_usable(data, request.gametes), name, request, progress)


def parsimony_by_contig(name: str, request: Request) -> Iterator[Parsimony]:
    """For the command, which shows progress. Whatever can be refused comes before the work."""
    chosen = (request.region, request.samples, request.outgroup)
    with _within(name):
        _refuse_to_overwrite(name, request)
        with spinner(f"{visible(name)}: reading", True):
            if request.write_arg or request.plot:
                contigs = [sequences.read_haplotypes(name, *chosen)]
            else:
                contigs = sequences.read_contigs(name, *chosen)
        for data in [_usable(each, request.gametes) for each in contigs]:
            yield _search(data, name, request, progress=True)


def _within(name: str | None) -> AbstractContextManager[None]:
    return nullcontext() if name is None else located(visible(name))


def _refuse_to_overwrite(name: str | None, request: Request) -> None:
    if name and request.write_arg and os.path.realpath(name) == os.path.realpath(request.write_arg):
        raise InputError("the ARG would replace it: give write_arg another name")


def _usable(data: Haplotypes, gametes: str) -> Haplotypes:
    """The sites that vary, if the search can take them."""
    if gametes == "rooted" and data.ancestral is None:
        raise InputError(
            f"{data.format} does not tell which alleles are ancestral: name an outgroup, or "
            "leave gametes unrooted"
        )
    has_zero = (data.matrix == 0).any(axis=0) | (gametes == "rooted")
    varying = np.flatnonzero(has_zero & (data.matrix == 1).any(axis=0))
    count = len(data.matrix)
    if count > MAX_SEQUENCES:
        raise InputError(
            f"it has {count:,} sequences, and the limit is {MAX_SEQUENCES:,}: choose some samples"
        )
    positions, most_sites = data.positions[varying], min(MAX_SITES, MAX_CALLS // count)
    if len(varying) > most_sites:
        fitting = positions[positions < positions[most_sites]]
        region = spell_region(data.contig, positions[0], fitting.max(initial=positions[0]))
        raise InputError(
            f"it has {len(varying):,} sites that vary, and the limit for {count:,} sequences is "
            f"{most_sites:,}: cut it into regions, the first being {visible(region)}"
        )
    alleles = tuple(data.alleles[site] for site in varying)
    matrix = data.matrix[:, varying]
    return dataclasses.replace(data, matrix=matrix, positions=positions, alleles=alleles)


def _search(data: Haplotypes, name: str | None, request: Request, progress: bool) -> Parsimony:
    title = visible(" ".join(filter(None, (name, data.contig))) or "sequences")
    problem = _solve(data, title, request, progress)
    if request.write_arg:
        write_history(problem, data, request.write_arg)
    if request.plot:
        plot_conflicts(problem, data.positions, title, request.plot)
    unknown = int((data.matrix == UNKNOWN).sum())
    haplotype_bound = problem.by_haplotypes.events
    return Parsimony(
        file=name,
        contig=data.contig,
        sequences=len(data.matrix),
        sites=len(data.positions),
        gametes=request.gametes,
        ancestral=str(data.ancestral) if problem.rooted else "none",
        hudson_kaplan=problem.hudson_kaplan,
        haplotype_bound=haplotype_bound,
        lower=problem.lower,
        upper=problem.upper,
        minimum=problem.upper if problem.lower == problem.upper else None,
        galled_tree=problem.galled_tree,
        galled_tree_undecided=_UNDECIDED if problem.galled_tree is None else None,
        haplotype_bound_is_best=haplotype_bound == problem.upper
        or (problem.tried_all_subsets and unknown == 0),
        unknown_calls=unknown,
        multiallelic_sites=data.left_out.multiallelic,
        indel_sites=data.left_out.indels,
        unpolarised_sites=data.left_out.unpolarised,
    )


def _solve(data: Haplotypes, title: str, request: Request, progress: bool) -> Problem:
    with progress_bar(request.max_seconds or None, progress) as advance:
        advance(f"{title}: starting (the first run also compiles)", 0)
        shown = 0.0

        def report(problem: Problem, seconds: float) -> None:
            nonlocal shown
            if seconds > shown + 0.1:
                advance(f"{title}: {problem.lower} to {problem.upper} events", seconds - shown)
                shown = seconds

        return solve_in_time(data.matrix, request.gametes, request.max_seconds, report)
