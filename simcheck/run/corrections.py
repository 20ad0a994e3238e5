"""The definitions that have been corrected, whose earlier tallies a checkpoint must not keep."""

from collections.abc import Callable
from typing import NamedTuple

from simcheck.run.jobs import Job


class Correction(NamedTuple):
    subject: str
    """What was corrected, in words that follow "a correction to" in a message."""
    affects: Callable[[Job], bool]


# A checkpoint stores how many of these had been made. So add at the end, and remove none.
CORRECTIONS = (
    Correction("what an event does", lambda job: job.point.name == "event-share"),
    Correction("how Demes models are read", lambda job: job.point.scenario.demography is not None),
    Correction(
        "the native engine at theta above 1e200",
        lambda job: job.point.scenario.theta > 1e200,
    ),
    Correction(
        "what a statistic sees of a simulator's replicate",
        lambda job: bool(job.sampler.fingerprint and job.point.quantity.functions),
    ),
)


def corrected(job: Job, made_before: int) -> str | None:
    """Name a correction that affects `job`, other than the first `made_before`; or give None."""
    for correction in CORRECTIONS[made_before:]:
        if correction.affects(job):
            return correction.subject
    return None
