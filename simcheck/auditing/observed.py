"""Prepare observed genotypes to take the place of a genealogy's own sites.

That means keeping the sites that lie on a tree, and deciding which allele of each is ancestral.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.cutting import has_edges
from simcheck.data.haplotypes import UNKNOWN, Haplotypes
from simcheck.data.packed import Block
from simcheck.measures.compiled.sites import Observed

_SUSPICIOUS_FIT = 0.25
"""The user is warned if less than this share of the informative sites fit their trees. Other sites
fit in any order of samples, so they tell nothing."""
_GUESSES = {"REF": "REF", "allele 0": "allele 0", None: "the commoner allele"}
"""The guess at the ancestral allele, for each `Haplotypes.ancestral` that does not settle it."""

Alleles = NDArray[np.int8]
"""An allele for each site: 0 or 1, as the data number them, or `UNKNOWN`."""


class Located(NamedTuple):
    """The data's segregating sites, in a genealogy's coordinates."""

    haplotypes: Haplotypes
    sites: NDArray[np.intp]
    """Their indices among all the sites of `haplotypes`."""
    positions: NDArray[np.float64]


class Aligned(NamedTuple):
    """The data's segregating sites that lie on a tree, in the form that the measures take."""

    observed: Observed
    is_informative: NDArray[np.bool_]
    """For each site, whether both alleles occur in two samples or more."""
    has_ancestor: bool
    """False if the commoner allele was taken as ancestral, which rules out a rooted bound."""
    ancestral: str
    """Where the ancestral alleles were taken from."""
    without_mutation: int
    several_mutations: int
    without_tree: int
    indels: int
    failed_filter: int
    notes: list[str]


class _Ancestors(NamedTuple):
    allele: Alleles
    may_flip: NDArray[np.bool_]
    source: str
    notes: list[str]


def align(
    ts: tskit.TreeSequence,
    located: Located,
    places: NDArray[np.intp],
    ancestral: str | None,
    gametes: str,
) -> Aligned:
    """Keep the sites that lie on a tree of `ts`, and make the ancestral allele of each allele 0.

    `places` has the index of each of the genealogy's samples among the data's sequences.
    """
    haplotypes, has_tree = located.haplotypes, has_edges(ts, located.positions)
    sites, positions = located.sites[has_tree], located.positions[has_tree]
    ancestors = _ancestors(ts, Located(haplotypes, sites, positions), ancestral)

    def blocks() -> Iterator[Block]:
        start = 0
        for block in haplotypes.blocks():
            first, stop = sites.searchsorted((start, start + len(block)))
            kept, is_turned = block[sites[first:stop] - start], ancestors.allele[first:stop] == 1
            kept[is_turned] = kept[is_turned, ::-1]
            start += len(block)
            yield kept

    left_out, fixed = haplotypes.left_out, len(haplotypes.positions) - len(located.sites)
    return Aligned(
        observed=Observed(positions, blocks, places, ancestors.may_flip | (gametes == "unrooted")),
        is_informative=haplotypes.counts[sites].min(axis=1, initial=2) > 1,
        has_ancestor=_GUESSES[None] not in ancestors.source,
        ancestral=ancestors.source,
        without_mutation=left_out.invariant + fixed,
        several_mutations=left_out.multiallelic,
        without_tree=int(np.sum(~has_tree)),
        indels=left_out.indels,
        failed_filter=haplotypes.failed_filter,
        notes=[*(f"data: {note}" for note in haplotypes.notes), *ancestors.notes],
    )


def _ancestors(ts: tskit.TreeSequence, located: Located, asked: str | None) -> _Ancestors:
    """Choose each site's ancestral allele, from the first source that names one or by a guess."""
    haplotypes, sites = located.haplotypes, located.sites
    own, stated = _own_ancestors(ts, located), haplotypes.stated_ancestors[sites]
    first = np.zeros(len(sites), np.int8)
    if haplotypes.ancestral not in _GUESSES:
        # The data name the ancestral allele. But the ARG may name the other, and may be right.
        return _Ancestors(first, own == 1, str(haplotypes.ancestral), [])
    sources = {"the file's ancestral state": own, "AA": stated}
    if asked is not None:
        sources = {asked: first if asked == "REF" else stated} | sources
    allele, used = np.full(len(sites), UNKNOWN, np.int8), []
    for name, alleles in sources.items():
        if (is_new := (allele == UNKNOWN) & (alleles != UNKNOWN)).any():
            allele[is_new] = alleles[is_new]
            used.append(name)
    is_guess, guess, notes = allele == UNKNOWN, _GUESSES[haplotypes.ancestral], []
    if haplotypes.ancestral is None:
        first = haplotypes.counts[sites].argmax(axis=1).astype(np.int8)
    allele[is_guess] = first[is_guess]
    if used and is_guess.any() and haplotypes.ancestral is not None:
        notes.append(
            f"{guess} is only a guess at the ancestral allele of {is_guess.sum():,} sites: where "
            "it is wrong, the rooted Rmin may be too high"
        )
    if unused := np.sum((stated != UNKNOWN) & (stated != allele)):
        notes.append(
            f"the data's INFO/AA was not used, and names the other allele at {unused:,} sites: "
            "--ancestral AA uses it"
        )
    source = ", or else ".join(used + [guess] * bool(is_guess.any() or not used))
    return _Ancestors(allele, is_guess, source, notes)


def _own_ancestors(ts: tskit.TreeSequence, located: Located) -> Alleles:
    """For each site of the data, the allele that the genealogy's own site there calls ancestral."""
    found = np.full(len(located.sites), UNKNOWN, np.int8)
    _, shared, own = np.intersect1d(located.positions, ts.sites_position, return_indices=True)
    columns = ts.tables.sites
    text, start = columns.ancestral_state.tobytes(), columns.ancestral_state_offset.tolist()
    for row, site in zip(shared.tolist(), own.tolist(), strict=True):
        state = text[start[site] : start[site + 1]].decode(errors="replace").upper()
        if state in (alleles := located.haplotypes.alleles[located.sites[row]]):
            found[row] = alleles.index(state)
    return found


def doubt(aligned: Aligned, fits: NDArray[np.bool_]) -> str | None:
    """A warning, if so few sites fit that the data may not belong to this genealogy as matched."""
    if len(fits) == 0:
        return "no site of the data has exactly two alleles on a tree, so nothing is supported"
    fitting, informative = np.sum(fits & aligned.is_informative), np.sum(aligned.is_informative)
    if fitting < _SUSPICIOUS_FIT * informative:
        return (
            f"only {fitting:,} of {informative:,} informative sites fit: check the order of the "
            "samples, and the coordinates"
        )
    return None
