"""An entry for each quantity: its definition, its parameters, its measures and its exact cases.

In these modules `n` is a list of sample sizes, `s` a scenario and `q` a question.
"""

import copyreg

from simcheck.quantities.catalogue import (
    detection,
    diversity,
    genome,
    pairs,
    parsimony,
    recovery,
    shape,
)
from simcheck.quantities.quantity import Quantity

QUANTITIES = {
    entry.name: entry
    for topic in (recovery, shape, detection, pairs, genome, parsimony)
    for entry in topic.ENTRIES
}
BINNED = {
    entry.name: entry
    for entry in (genome.SUPPORT_BY_SIZE, genome.SUPPORT_BY_AGE, genome.DETECTABLE_BY_POSITION)
}
"""The quantities about a range of sizes, ages or positions. Only a survey asks for them."""
DIVERSITY = {x.name: x for x in (diversity.SEGREGATING_SITES, diversity.PAIRWISE_DIVERSITY)}
"""The quantities that only a survey of a user's data asks for."""


def look_up(name: str) -> Quantity:
    """Find any quantity by name, including those that only a survey asks for."""
    return QUANTITIES.get(name) or (BINNED | DIVERSITY)[name]


# A quantity's functions cannot be pickled. A worker has the catalogue too, so the name will do.
copyreg.pickle(Quantity, lambda quantity: (look_up, (quantity.name,)))
