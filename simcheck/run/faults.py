"""Say what was wrong with the replicates that a user's simulator gave in a run."""

import logging
from collections import Counter
from collections.abc import Sequence

from simcheck.engines.faults import BUGS, LOOKED_AT, WORDS, Fault
from simcheck.run.passes import into_passes
from simcheck.run.state import JobState


def tell(states: Sequence[JobState]) -> list[str]:
    """Log a line for each kind of fault. Give those, after the remarks from before the run."""
    counts: Counter[str] = Counter()
    for shared in into_passes(states):  # whose jobs met the same replicates
        counts += max((x.tally.faults for x in shared.states), key=lambda each: each[LOOKED_AT])
    notes = [_counted(counts, fault) for fault in WORDS if counts[fault]]
    for note in notes:
        logging.getLogger("simcheck").warning("%s", note)
    remarks = [each for state in states for each in state.job.sampler.remarks]
    return [*dict.fromkeys(remarks), *notes]


def bug(state: JobState) -> str | None:
    """Describe a fault of a job's replicates that no right simulator has, if there is one."""
    counts = state.tally.faults
    return next((_counted(counts, fault) for fault in BUGS if counts[fault]), None)


def _counted(counts: Counter[str], fault: Fault) -> str:
    return f"in {counts[fault]:,} of {counts[LOOKED_AT]:,} replicates looked at, {WORDS[fault]}"
