"""The function `simcheck.parsimony`, and the form of it that the command uses."""

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from simcheck.data import sequences
from simcheck.data.formats.detection import Source
from simcheck.data.haplotypes import UNKNOWN, Haplotypes
from simcheck.data.selection import read_selection
from simcheck.errors import InputError, located
from simcheck.explaining.plotting import plot_conflicts
from simcheck.explaining.request import PathLike, Request, read_request
from simcheck.explaining.results import Parsimony
from simcheck.explaining.writing import write_history
from simcheck.histories.conflicts import Matrix
from simcheck.histories.phi import phi_p_value
from simcheck.histories.problem import Problem
from simcheck.histories.solving import solve_in_time
from simcheck.support.progress import progress_bar, spinner
from simcheck.support.text import visible

_UNDECIDED = "it depends on the missing calls, and they are too many to try every way"


def parsimony(
    source: Source,
    *,
    region: str | None = None,
    samples: Sequence[str] | None = None,
    gametes: str | None = None,
    outgroup: str | None = None,
    max_seconds: float = 30,
    write_arg: PathLike | None = None,
    plot: PathLike | None = None,
    progress: bool = False,
    ancestral: str | None = None,
    pass_only: bool = False,
) -> Parsimony:
    """Find how many recombinations some sequences demand, and whether a galled tree gives them.

    `source` is the path of a phased VCF, BCF or VCF Zarr; aligned FASTA, NEXUS or PHYLIP; .haps or
    .hap; the sites of ARGweaver or LDhat; `ms` output; a 0/1 matrix; or a tskit file. Or it is a
    tree sequence, or an array with a row a sequence, holding 0, 1, and -1 for a missing call.
    `region` is `CONTIG`, `CONTIG:START-END` or `START-END`, and is needed if there are several
    contigs. `samples` are names. `pass_only` leaves out a VCF's records that failed FILTER.

    `gametes` is `unrooted` unless an `outgroup` or `ancestral` ("REF" or "AA") gives the ancestral
    alleles; `rooted` without either takes 0 or REF. The search stops after `max_seconds`, with the
    bounds that it has. `write_arg` saves the best history (.trees), and `plot` draws the
    incompatible pairs and the local bounds (.png, .svg or .pdf). `phi_p_value` tells whether the
    incompatibilities look like recombination, and needs no search: `max_seconds` may be 0.
    """
    selection = read_selection(region, samples, ancestral, pass_only, outgroup)
    request = read_request(selection, gametes, max_seconds, write_arg, plot)
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    with _within(name):
        _refuse_to_overwrite(name, request)
        data = sequences.read_haplotypes(source, request.selection)
        return _search(data, name, request, progress)


def parsimony_by_contig(name: str, request: Request) -> Iterator[Parsimony]:
    """Give a result for each contig of a file, showing progress, as the command does.

    The whole file is read first, so that bad input is refused before any search starts.
    """
    with _within(name):
        _refuse_to_overwrite(name, request)
        with spinner(f"{visible(name)}: reading", True):
            if request.write_arg or request.plot:
                contigs = [sequences.read_haplotypes(name, request.selection)]
            else:
                contigs = sequences.read_contigs(name, request.selection)
        for data in contigs:
            yield _search(data, name, request, progress=True)


def _within(name: str | None) -> AbstractContextManager[None]:
    """Put the file's name, if there is one, in front of any error in the input."""
    return nullcontext() if name is None else located(visible(name))


def _refuse_to_overwrite(name: str | None, request: Request) -> None:
    if name and request.write_arg and os.path.realpath(name) == os.path.realpath(request.write_arg):
        raise InputError("the ARG would replace it: give write_arg another name")


def _search(data: Haplotypes, name: str | None, request: Request, progress: bool) -> Parsimony:
    is_rooted = request.gametes == "rooted"
    if is_rooted and data.ancestral is None:
        raise InputError(
            f"{data.format} does not tell which alleles are ancestral: name an outgroup, or "
            "leave gametes unrooted"
        )
    sites = np.flatnonzero((data.counts[:, 0] > 0) | is_rooted)
    matrix, positions = data.calls(sites).T, data.positions[sites]
    title = visible(" ".join(filter(None, (name, data.contig))) or "sequences")
    problem = _solve(matrix, title, request, progress)
    if request.write_arg:
        write_history(problem, data, sites, request.write_arg)
    if request.plot:
        plot_conflicts(problem, positions, title, request.plot)
    unknown = int((matrix == UNKNOWN).sum())
    haplotype_bound = problem.by_haplotypes.events
    return Parsimony(
        file=name,
        contig=data.contig,
        sequences=len(matrix),
        sites=len(sites),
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
        failed_filter=data.failed_filter,
        notes=(*data.notes, *(_on_unused_ancestors(data) if is_rooted else ())) or None,
        phi_p_value=phi_p_value(matrix),
    )


def _on_unused_ancestors(data: Haplotypes) -> Iterator[str]:
    """Tell the user if the file has INFO/AA but the ancestral alleles came from elsewhere."""
    if data.ancestral != "AA" and (data.stated_ancestors != UNKNOWN).any():
        yield (
            f"the root is {data.ancestral}, but the file has INFO/AA, which names the other allele "
            f"at {np.sum(data.stated_ancestors == 1):,} sites: --ancestral AA uses it"
        )


def _solve(matrix: Matrix, title: str, request: Request, progress: bool) -> Problem:
    with progress_bar(request.max_seconds or None, progress) as advance:
        advance(f"{title}: starting (the first run also compiles)", 0)
        shown = 0.0

        def report(problem: Problem, seconds: float) -> None:
            nonlocal shown
            if seconds > shown + 0.1:
                advance(f"{title}: {problem.lower} to {problem.upper} events", seconds - shown)
                shown = seconds

        return solve_in_time(matrix, request.gametes, request.max_seconds, report)
