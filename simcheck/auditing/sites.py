"""Which sites an audit can use: those with exactly one mutation, which changes the allele."""

from dataclasses import dataclass

import numpy as np
import tskit
from numpy.typing import NDArray


@dataclass(frozen=True)
class Sites:
    """The usable sites, along the genome, and the number left out for each reason."""

    position: NDArray[np.float64]
    node: NDArray[np.int32]
    """The node just below each site's mutation."""
    without_mutation: int
    several_mutations: int
    silent: int

    def __len__(self) -> int:
        return len(self.position)

    def before(self, positions: NDArray[np.float64]) -> NDArray[np.int64]:
        """The number of usable sites to the left of each position."""
        return np.searchsorted(self.position, positions)


def usable_sites(ts: tskit.TreeSequence) -> Sites:
    mutations_at = np.bincount(ts.mutations_site, minlength=ts.num_sites)
    alone = np.flatnonzero(mutations_at[ts.mutations_site] == 1)
    used = alone[_changes_allele(ts, alone)]
    return Sites(
        position=ts.sites_position[ts.mutations_site[used]],
        node=ts.mutations_node[used],
        without_mutation=int(np.sum(mutations_at == 0)),
        several_mutations=int(np.sum(mutations_at > 1)),
        silent=len(alone) - len(used),
    )


def _changes_allele(ts: tskit.TreeSequence, mutations: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether each mutation's allele differs from its site's ancestral one, byte for byte."""
    tables, sites = ts.tables, ts.mutations_site[mutations]
    old_start = tables.sites.ancestral_state_offset.astype(np.int64)
    new_start = tables.mutations.derived_state_offset.astype(np.int64)
    length = np.diff(new_start)[mutations]
    differs = length != np.diff(old_start)[sites]
    length[differs] = 0
    owner = np.repeat(np.arange(len(mutations)), length)
    offset = np.arange(len(owner)) - (np.cumsum(length) - length)[owner]
    old = tables.sites.ancestral_state[old_start[sites[owner]] + offset]
    new = tables.mutations.derived_state[new_start[mutations[owner]] + offset]
    differs[owner[old != new]] = True
    return differs
