"""What can be wrong with a replicate from a user's simulator, and how to say it."""

from typing import Literal

Fault = Literal["roots", "spans", "misfit"]

LOOKED_AT = "looked at"
"""Beside the faults, a tally counts under this key the replicates that were searched for them."""
WORDS: dict[Fault, str] = {
    "roots": "a tree has several roots, so its sample has not coalesced and has too few sites: "
    "simulate for longer, or recapitate",
    "spans": "the spans of the trees do not add up to the length of the sequence",
    "misfit": "a site fits no branch of its tree",
}
BUGS: tuple[Fault, ...] = ("spans", "misfit")
"""The faults that no right simulator has. A check that meets one disagrees."""
