"""`simcheck.audit`."""

import functools
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import tskit

from simcheck.auditing import drawing, observed, scoring, windows
from simcheck.auditing.events import level_of, list_events
from simcheck.auditing.request import PathLike, Request, read_request, with_references
from simcheck.auditing.results import Audit
from simcheck.checks.compiled.bound import hudson_kaplan
from simcheck.checks.compiled.carriers import find_carriers
from simcheck.checks.compiled.clades import count_clades
from simcheck.checks.compiled.forest import Advance
from simcheck.checks.compiled.sites import Sites, usable_sites
from simcheck.checks.compiled.spans import find_spans
from simcheck.data import provenance, reading, slim
from simcheck.data.sequences import Source
from simcheck.data.structure import FullArg, NotFullArg, prove_full_arg
from simcheck.errors import InputError, located
from simcheck.support import files
from simcheck.support.progress import progress_bar
from simcheck.support.text import visible

_WALKS = 6  # along the genome: mutations, carriers, clades, spans, and each gamete test


def audit(
    source: tskit.TreeSequence | PathLike,
    *,
    window: float | None = None,
    plot: PathLike | None = None,
    events: bool = False,
    gametes: str = "rooted",
    draw: PathLike | None = None,
    interval: tuple[float, float] | None = None,
    progress: bool = False,
    data: Source | None = None,
    region: str | None = None,
    truth: tskit.TreeSequence | PathLike | None = None,
) -> Audit:
    """Find how much of a genealogy its mutations support.

    `source` is a tree sequence, or the path of a tskit or tszip file. `window` is a length in the
    file's units: it fills `Audit.windows`, which `plot` draws (.png, .svg or .pdf). `events` fills
    `Audit.event_list` for a full ARG. `gametes` is the test that makes an event or a change
    detectable. `draw` writes the trees as SVG. `interval` limits the windows and the drawing; all
    else is about the whole genome.

    `data` holds observed genotypes, whose sites take the place of the file's own: a phased VCF,
    aligned FASTA, output of ms, a 0/1 matrix or a tree sequence. `region` picks part of it, as in
    "chr2:1000-5000". `truth` is the true genealogy, against which recall and precision are scored.
    """
    request = read_request(window, plot, events, gametes, draw, interval)
    request = with_references(request, data, region, truth, progress)
    if isinstance(source, tskit.TreeSequence):
        return _audit(source, None, request, progress)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"audit takes a tskit.TreeSequence or a path, not {type(source).__name__}")
    return audit_file(os.fspath(source), request, progress)


def audit_file(name: str, request: Request, progress: bool) -> Audit:
    with located(visible(name)):
        return _audit(reading.load(Path(name)), name, request, progress)


def _audit(given: tskit.TreeSequence, name: str | None, request: Request, progress: bool) -> Audit:
    ts = slim.without_placeholders(given)
    # Whatever can be refused comes before the work.
    span = request.within(ts.sequence_length)
    edges = np.empty(0) if request.window is None else windows.boundaries(*span, request.window)
    drawn = drawing.trees_to_draw(ts, *span) if request.draw else range(0)
    aligned = request.data and observed.align(ts, request.data, request.gametes)
    pair = request.truth and scoring.pair_up(ts, request.truth)
    arg, reason = _full_arg(ts)

    title = visible(name or "tree sequence")
    with progress_bar(_WALKS + request.events + scoring.WALKS * bool(pair), progress) as report:
        stage = _stages(report, title)
        evidence = aligned and observed.weigh(ts, aligned, stage)
        sites = evidence.fitting if evidence else usable_sites(ts, stage("mutations"))
        carriers = find_carriers(ts, sites, stage("sites"))
        carriers = evidence.with_all_sites(carriers, ts) if evidence else carriers
        counts = count_clades(ts, carriers, edges, stage("clades"))
        spans = find_spans(ts, sites.position, sites.node, request.gametes, stage("spans"))
        # The data's bounds, which rest on no tree, are among the evidence's fields.
        rooted = 0 if evidence else hudson_kaplan(ts, carriers, "rooted", stage("rooted test"))
        unrooted = rooted and hudson_kaplan(ts, carriers, "unrooted", stage("unrooted test"))
        comparison = pair and scoring.compare(pair, edges, stage)
        level = level_of(ts, arg) if arg else None
        event_list = None
        if arg and request.events:
            event_list = list_events(ts, arg, spans, request.gametes, stage("events"))

    by_window = windows.summarise(edges, sites, counts.by_window, spans, evidence, comparison)
    if request.plot:
        windows.plot_windows(by_window, title, request.plot)
    if request.draw:
        files.write_texts({request.draw: drawing.draw_trees(ts, carriers, drawn, title)})
    clades, supported = counts.total.tolist()
    found = Audit(
        file=name,
        samples=ts.num_samples,
        trees=ts.num_trees,
        sites_used=len(sites),
        clades=clades,
        supported_clades=supported,
        min_recombinations_rooted=rooted,
        min_recombinations_unrooted=unrooted,
        events=arg.events if arg else None,
        level=level,
        galled=None if level is None else level <= 1,
        supported_fraction=supported / clades if clades else None,
        sites_without_mutation=sites.without_mutation,
        sites_with_several_mutations=sites.several_mutations,
        sites_with_silent_mutation=sites.silent,
        not_full_arg=reason,
        hint=_hint(ts, sites),
        windows=by_window or None,
        event_list=event_list,
        span_support=spans.support(),
        topology_changes=int(spans.changes_topology.sum()),
        detectable_changes=int(spans.detectable.sum()),
        placeholder_genomes=given.num_samples - ts.num_samples,
    )
    return replace(
        found, **(evidence.fields if evidence else {}), **(comparison.fields if comparison else {})
    )


def _full_arg(ts: tskit.TreeSequence) -> tuple[FullArg | None, str | None]:
    try:
        return prove_full_arg(ts), None
    except NotFullArg as reason:
        return None, str(reason)


def _stages(report: Callable[[str, float], None], title: str) -> Callable[[str], Advance]:
    def stage(label: str) -> Advance:
        advance = functools.partial(report, f"{title}: {label}")
        advance(0)
        return advance

    return stage


def _hint(ts: tskit.TreeSequence, sites: Sites) -> str | None:
    if ts.num_mutations == 0:
        if provenance.was_simulated(ts):
            advice = "add some with msprime.sim_mutations"
        else:
            advice = "if inferred, give the observed genotypes with --data"
        return f"it has no mutations, so nothing is supported: {advice}"
    if len(sites) == 0:
        return "no site has exactly one mutation that changes the allele, so nothing is supported"
    return None
