"""Bring a genealogy, the data and the truth to the same samples and the same stretch of genome."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.auditing import coordinates, observed, order
from simcheck.auditing.coordinates import Frame
from simcheck.auditing.matching import Match, match_samples
from simcheck.auditing.request import Request
from simcheck.auditing.scoring import Pair
from simcheck.data import cutting, slim
from simcheck.data.haplotypes import Haplotypes
from simcheck.data.structure import FullArg, NotFullArg, prove_full_arg
from simcheck.errors import InputError


@dataclass
class Prepared:
    """A genealogy that is ready to be measured. Positions are the chromosome's."""

    ts: tskit.TreeSequence
    offset: float
    placeholder_genomes: int
    left: float = 0
    right: float = math.inf
    """[left, right) is the file's own stretch of genome, as far as it is in the region."""
    aligned: observed.Aligned | None = None
    pair: Pair | None = None
    arg: FullArg | None = None
    not_full_arg: str | None = None
    data_matched_by: str | None = None
    data_positions: str | None = None
    warnings: list[str] = field(default_factory=list)
    """Reasons to think that the numbers are wrong."""
    notes: list[str] = field(default_factory=list)


def prepare(given: tskit.TreeSequence, request: Request) -> Prepared:
    """Match the samples, line up the coordinates, and cut everything down to the region.

    Files that do not belong together are refused here, before the long work of measuring.
    """
    real = slim.without_placeholders(given)
    matching = match_samples(real, request.data, request.truth, request.selection.samples)
    frame = _frame(cutting.of_samples(real, matching.kept), request)
    placeholders = given.num_samples - real.num_samples
    found = Prepared(frame.ts, frame.offset, placeholders, notes=matching.notes)
    sites, reading, located = [frame.ts.sites_position], coordinates.AS_GIVEN, None
    if matching.haplotypes:
        located, reading = _locate(frame, matching.haplotypes, found)
        sites.append(located.positions)
    truth = (
        request.truth and matching.truth and cutting.of_samples(request.truth, matching.truth.kept)
    )
    if truth:
        found.warnings += filter(None, [coordinates.check_truth(frame, truth)])
        sites.append(truth.sites_position)

    left, right = coordinates.stretch(frame, reading, sites)
    ts = found.ts = cutting.within(frame.ts, left, right)
    found.left, found.right = max(left, frame.offset), min(right, ts.sequence_length)
    try:
        if ts.num_samples < real.num_samples:
            raise NotFullArg("only some of its samples are audited")
        found.arg = prove_full_arg(frame.ts).within(left, right)
    except NotFullArg as reason:
        found.not_full_arg = str(reason)

    if located and matching.data:
        haplotypes, chosen = located.haplotypes, located.sites
        match = _checked(
            found,
            matching.data,
            "the data",
            located.positions,
            lambda some: haplotypes.calls(chosen[some]),
            request,
        )
        ancestral = request.selection.ancestral
        found.aligned = observed.align(ts, located, match.places, ancestral, request.gametes)
        found.data_matched_by, found.data_positions = match.by, reading.name
        found.notes += found.aligned.notes
    if truth and matching.truth:
        if left >= truth.sequence_length:
            raise InputError(f"the truth ends at {truth.sequence_length:,.12g}, before the region")
        true = cutting.within(truth, left, right)
        match = _checked(
            found,
            matching.truth,
            "the truth",
            true.sites_position,
            lambda some: order.calls_of(true, some),
            request,
        )
        found.pair = Pair(ts, true, match)
    return found


def _frame(ts: tskit.TreeSequence, request: Request) -> Frame:
    offset = cutting.recorded_offset(ts) if request.offset is None else request.offset
    moved = cutting.shifted(ts, offset or 0)
    return Frame(moved, offset or 0.0, offset is not None, request.selection.region)


def _locate(
    frame: Frame, haplotypes: Haplotypes, found: Prepared
) -> tuple[observed.Located, coordinates.Reading]:
    sites = np.flatnonzero(haplotypes.counts[:, 0] > 0)
    given = haplotypes.positions[sites]
    positions, reading = coordinates.read_positions(frame, haplotypes, given)
    found.warnings += filter(None, [coordinates.check_data(frame, positions, given)])
    return observed.Located(haplotypes, sites, coordinates.on_genome(frame.ts, positions)), reading


def _checked(
    found: Prepared,
    match: Match,
    what: str,
    positions: NDArray[np.float64],
    read_calls: Callable[[NDArray[np.intp]], NDArray[np.int8]],
    request: Request,
) -> Match:
    """Test a match of samples against the genotypes of both files.

    If they disagree, add a warning to `found`, or correct the match if the user asked for that.
    """
    ts, to_reorder = found.ts, request.match_by_genotype
    if not coordinates.lines_up(ts, positions):
        if to_reorder:
            raise InputError(f"it shares too few sites with {what} to match them by genotype")
        return match
    disorder = order.find_disorder(
        ts, positions, lambda some: read_calls(some)[:, match.places], to_reorder
    )
    if disorder is None:
        return match
    if not to_reorder or disorder.order is None:
        found.warnings.append(order.describe(disorder, what))
        return match
    if not disorder.is_certain:
        found.notes.append(
            f"some genomes have the same genotypes, so their order in {what} is a guess"
        )
    return match._replace(places=match.places[disorder.order], by="genotype")
