"""The function `simcheck.audit`, which runs the compiled measures on a user's genealogy."""

import functools
import logging
import os
from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import Any, TypeVar, Unpack, overload

import numpy as np
import tskit

from simcheck.auditing import drawing, observed, scoring, windows
from simcheck.auditing.events import level_of, list_events
from simcheck.auditing.preparation import prepare
from simcheck.auditing.references import DataError
from simcheck.auditing.request import Genealogy, Options, Request, read_request
from simcheck.auditing.results import Audit, warning_in
from simcheck.data import provenance, reading
from simcheck.errors import InputError
from simcheck.measures.compiled.facts import Facts
from simcheck.measures.compiled.forest import Advance
from simcheck.measures.compiled.sites import Sites, usable_sites
from simcheck.support import files
from simcheck.support.progress import progress_bar
from simcheck.support.text import visible

_WALKS = 6  # for the progress bar: mutations, carriers, clades, spans, and each four-gamete test

_G = TypeVar("_G", bound=Genealogy)


@overload
def audit(source: list[_G] | tuple[_G, ...], **options: Unpack[Options]) -> list[Audit]: ...
@overload
def audit(source: Genealogy, **options: Unpack[Options]) -> Audit: ...
def audit(source: Any, **options: Unpack[Options]) -> Audit | list[Audit]:
    """Find how much of a genealogy its mutations support.

    `source` is a tree sequence, or the path of a tskit or tszip file. A list of them gives a list,
    for which the data are read only once. `window` is a length in the file's units: it fills
    `Audit.windows`, which `plot` draws (.png, .svg or .pdf). `events` fills `Audit.event_list` for
    a full ARG. `gametes` is the test that makes an event or a change detectable. `draw` writes the
    trees as SVG. `interval` limits only the windows and the drawing.

    `data` holds observed genotypes, in any form that `parsimony` reads, and their sites take the
    place of the file's own. For a VCF, `ancestral` is "REF" or "AA", and `pass_only` leaves out the
    records that failed FILTER. `truth` is the true genealogy, for recall and precision.

    `region`, as in "chr2:1000-5000", and `samples`, a list of names, limit every result. `offset`
    is the position on the chromosome that the file counts from. `match_by_genotype` corrects the
    order of the samples by the sites that the file shares with the data or the truth.
    """
    audits = audit_all(read_request(source, **options))
    for warning in dict.fromkeys(filter(None, map(warning_in, audits))):
        logging.getLogger("simcheck").warning("%s", warning)
    return audits if isinstance(source, list | tuple) else audits[0]


audit.__signature__ = signature(read_request).replace(return_annotation=Audit | list[Audit])  # type: ignore[attr-defined]


def audit_all(request: Request, tell: Callable[[InputError], None] | None = None) -> list[Audit]:
    """Audit each genealogy. An error names its file, unless the fault lies in the data.

    With `tell`, an error goes there and is not raised, and a bad file does not stop the others.
    """
    audits = []
    for source in request.sources:
        name = None if isinstance(source, tskit.TreeSequence) else os.fspath(source)
        try:
            ts = source if name is None else reading.load(Path(name))
            audits.append(_audit(ts, name, request))
        except InputError as error:
            if name is not None and not isinstance(error, DataError):
                error = InputError(f"{visible(name)}: {error}")
            if tell is None:
                raise error from None
            tell(error)
            if isinstance(error, DataError):
                break
    return audits


def _audit(given: tskit.TreeSequence, name: str | None, request: Request) -> Audit:
    found = prepare(given, request)
    ts, aligned, pair, arg = found.ts, found.aligned, found.pair, found.arg
    span = request.within(found.left, found.right)
    edges = np.empty(0) if request.window is None else windows.boundaries(*span, request.window)
    drawn = drawing.trees_to_draw(ts, *span) if request.draw else range(0)

    title = visible(name or "tree sequence")
    walks = _WALKS + request.events + scoring.WALKS * bool(pair)
    with progress_bar(walks, request.progress) as report:
        stage = _stages(report, title)
        counted = aligned or usable_sites(ts, stage("mutations"))
        sites = counted if isinstance(counted, Sites) else counted.observed
        facts = Facts(ts, sites=sites, stage=stage)
        counts, spans = facts.clade_counts(edges), facts.spans(request.gametes)
        has_ancestor = aligned is None or aligned.has_ancestor
        rooted = facts.hudson_kaplan("rooted" if has_ancestor else "unrooted")
        unrooted = facts.hudson_kaplan("unrooted") if rooted and has_ancestor else rooted
        comparison = pair and scoring.compare(pair, edges, stage)
        level = level_of(ts, arg) if arg else None
        listed = (
            list_events(ts, arg, facts.effects(request.gametes)) if arg and request.events else None
        )

    by_window = windows.summarise(edges, facts, counts.by_window, spans, comparison)
    if request.plot:
        windows.plot_windows(by_window, title, request.plot)
    if request.draw:
        files.write_texts({request.draw: drawing.draw_trees(ts, facts.carriers, drawn, title)})
    if isinstance(counted, Sites):
        doubt = _hint(ts, counted)
    else:
        doubt = None if found.warnings else observed.doubt(counted, facts.placed.node >= 0)
    hint, *warnings = [*found.warnings, doubt]
    clades, supported = counts.total.tolist()
    starts = spans.breakpoints
    return Audit(
        file=name,
        samples=ts.num_samples,
        trees=int(starts.searchsorted(found.right) - starts.searchsorted(found.left, "right") + 1),
        clades=clades,
        supported_clades=supported,
        min_recombinations_rooted=rooted,
        min_recombinations_unrooted=unrooted,
        events=arg.events if arg else None,
        level=level,
        galled=None if level is None else level <= 1,
        supported_fraction=supported / clades if clades else None,
        hint=hint,
        windows=by_window or None,
        event_list=listed,
        span_support=spans.support(),
        topology_changes=facts.topology_changes(),
        detectable_changes=facts.detectable_changes(request.gametes),
        notes=(*filter(None, warnings), *found.notes) or None,
        not_full_arg=found.not_full_arg,
        placeholder_genomes=found.placeholder_genomes,
        offset=found.offset,
        sites_used=len(sites.position),
        sites_without_mutation=counted.without_mutation,
        sites_with_several_mutations=counted.several_mutations,
        sites_with_silent_mutation=counted.silent if isinstance(counted, Sites) else 0,
        sites_without_tree=counted.without_tree,
        sites_fitting=len(facts.on_branches) if aligned else None,
        sites_flipped=int(facts.placed.flipped.sum()) if aligned else None,
        sites_with_indel=aligned.indels if aligned else None,
        failed_filter=aligned.failed_filter if aligned else None,
        data_ancestral=aligned.ancestral if aligned else None,
        data_matched_by=found.data_matched_by,
        data_positions=found.data_positions,
        **(comparison.whole if comparison else scoring.Scores()),
        uncovered_fraction=comparison.uncovered if comparison else None,
        truth_matched_by=pair.match.by if pair else None,
    )


def _stages(report: Callable[[str, float], None], title: str) -> Callable[[str], Advance]:
    """Make the `stage` that `Facts` takes, which labels each walk on the progress bar."""

    def stage(label: str) -> Advance:
        advance = functools.partial(report, f"{title}: {label}")
        advance(0)
        return advance

    return stage


def _hint(ts: tskit.TreeSequence, sites: Sites) -> str | None:
    """Tell the user why nothing is supported, if the file has no usable site."""
    if ts.num_mutations == 0:
        if provenance.was_simulated(ts):
            advice = "add some with msprime.sim_mutations"
        else:
            advice = "if inferred, give the observed genotypes with --data"
        return f"it has no mutations, so nothing is supported: {advice}"
    if len(sites) == 0:
        return "no site has exactly one mutation that changes the allele, so nothing is supported"
    return None
