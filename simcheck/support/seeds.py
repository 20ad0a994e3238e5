"""The seed of a run."""

import secrets

from simcheck.support.values import Whole

read_seed = Whole(0, 2**128 - 1)


def given_or_drawn(seed: object) -> int:
    """The user's seed, or a fresh one that is short enough to type."""
    return secrets.randbelow(2**32 - 1) + 1 if seed is None else read_seed("seed", seed)
