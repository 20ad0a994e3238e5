"""Which sites an audit can use: those with exactly one mutation, which changes the allele.

Mutations that every sample carries only reset the ancestral allele, if the site has another.
"""

from dataclasses import dataclass

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.checks.compiled.forest import Advance, Forest, move_to, new_forest, stretches
from simcheck.support.jit import entry

Ids = NDArray[np.int64]


@dataclass(frozen=True)
class Sites:
    """The usable sites, along the genome, and the number left out for each reason."""

    position: NDArray[np.float64]
    node: NDArray[np.int32]
    """The node just below each site's mutation."""
    without_mutation: int = 0
    several_mutations: int = 0
    silent: int = 0

    def __len__(self) -> int:
        return len(self.position)

    def before(self, positions: NDArray[np.float64]) -> NDArray[np.int64]:
        """The number of usable sites to the left of each position."""
        return np.searchsorted(self.position, positions)


def usable_sites(ts: tskit.TreeSequence, advance: Advance) -> Sites:
    site = ts.mutations_site
    resets = _resets(ts, advance)
    mutations_at = np.bincount(site[~resets], minlength=ts.num_sites)
    alone = np.flatnonzero(~resets & (mutations_at[site] == 1))
    last_reset = np.full(ts.num_sites, -1)
    np.maximum.at(last_reset, site[resets], np.flatnonzero(resets))
    used = alone[_changes_allele(ts, alone, last_reset[site[alone]])]
    return Sites(
        position=ts.sites_position[site[used]],
        node=ts.mutations_node[used],
        without_mutation=int(np.sum(mutations_at == 0)),
        several_mutations=int(np.sum(mutations_at > 1)),
        silent=len(alone) - len(used),
    )


def _resets(ts: tskit.TreeSequence, advance: Advance) -> NDArray[np.bool_]:
    """Whether each mutation is carried by all. A site with no other kind keeps its last one."""
    site = ts.mutations_site
    resets = np.zeros(ts.num_mutations, np.bool_)
    if np.all(site[1:] != site[:-1]):
        advance(1)
        return resets
    forest = new_forest(ts)
    first = ts.sites_position[site].searchsorted(ts.breakpoints(as_array=True))
    for start, stop in stretches(ts.num_trees, advance):
        _mark_carried_by_all(forest, ts.mutations_node, first, resets, start, stop)
    others_at = np.bincount(site[~resets], minlength=ts.num_sites)
    is_last = np.append(site[1:] != site[:-1], True)
    return resets & ~(is_last & (others_at[site] == 0))


@entry
def _mark_carried_by_all(
    forest: Forest,
    nodes: NDArray[np.int32],
    first: Ids,
    marks: NDArray[np.bool_],
    start: int,
    stop: int,
) -> None:
    for tree in range(start, stop):
        move_to(forest, tree)
        for mutation in range(first[tree], first[tree + 1]):
            marks[mutation] = forest.size[nodes[mutation]] == len(forest.sample_key)


def _changes_allele(ts: tskit.TreeSequence, mutations: Ids, resets: Ids) -> NDArray[np.bool_]:
    """Whether each mutation's allele differs, byte for byte, from the ancestral one.

    That is the allele of its mutation in `resets`, or the site's own where that is -1.
    """
    tables = ts.tables
    derived, ancestral = tables.mutations.derived_state, tables.sites.ancestral_state
    # All alleles in one list: those of the mutations, then those of the sites.
    text = np.concatenate((derived, ancestral))
    start = np.concatenate(
        (
            tables.mutations.derived_state_offset[:-1].astype(np.int64),
            tables.sites.ancestral_state_offset.astype(np.int64) + len(derived),
        )
    )
    old = np.where(resets >= 0, resets, ts.num_mutations + ts.mutations_site[mutations])
    length = np.diff(start)[mutations]
    differs = length != np.diff(start)[old]
    length[differs] = 0
    owner = np.repeat(np.arange(len(mutations)), length)
    offset = np.arange(len(owner)) - (np.cumsum(length) - length)[owner]
    unequal = text[start[old[owner]] + offset] != text[start[mutations[owner]] + offset]
    differs[owner[unequal]] = True
    return differs
