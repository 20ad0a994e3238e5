"""How a survey is to be simulated: its model, its engine, its replicates and its rows."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from simcheck.engines import matching
from simcheck.engines.methods import COUNT
from simcheck.engines.native.walk.sampler import Walk
from simcheck.errors import InputError
from simcheck.model.parameters import Values
from simcheck.run import jobs
from simcheck.run.passes import into_passes
from simcheck.run.state import JobState
from simcheck.surveying.questions import PAIRS, Asked, questions, with_perfect_data

SECONDS = 12.0
"""By default, the replicates of one survey are chosen to take this many core-seconds."""
_FEWEST = 40  # with fewer, the intervals would be mere bounds
_FEWEST_WITH_DATA = 200  # so that a tail can be below 0.01
_MOST = 10_000
_PATIENCE = 60.0
"""The core-seconds that the full model may take before the SMC′ is tried in its place.

All times here are forecast and never measured, so that a seed gives the same survey on any machine.
"""
_DISPENSABLE = ("supported-fraction", PAIRS)
"""The rows that may be left out, since the memory that they need grows with the genome's length."""


class How(NamedTuple):
    replicates: int | None
    seed: int
    engine: str | None
    stored_points: Sequence[str]
    """The points in the checkpoint, if any. A survey begun in the full model goes on in it."""
    has_data: bool = False
    """Whether a user's data are to be placed among the replicates."""


class Row(NamedTuple):
    meaning: str
    jobs: list[jobs.Job]
    """The row's job. With imperfect data, a second job measures the same ARGs with perfect data."""


class _Choice(NamedTuple):
    rows: list[Row]
    notes: list[str]

    @property
    def seconds(self) -> float:
        return _seconds(self.rows)


def choose(given: Values, how: How) -> list[Row]:
    """Plan the rows of the survey for one combination of parameters, and log any notes on them."""
    chosen = _in_model(given, how) if "model" in given else _in_either_model(given, how)
    for note in chosen.notes:
        logging.getLogger("simcheck").warning("%s", note)
    return chosen.rows


def _in_either_model(given: Values, how: How) -> _Choice:
    questions(given)  # so that what is wrong in any model is refused as it is
    try:
        full = _in_model(given, how)
    except InputError as refusal:
        try:
            return _in_smc_prime(given, how, "cannot be drawn here")
        except InputError:
            raise refusal from None
    is_begun = full.rows[0].jobs[0].id in how.stored_points
    if full.seconds <= _PATIENCE or is_begun:
        return full
    try:
        minutes = float(f"{full.seconds / 60:.2g}")
        other = _in_smc_prime(given, how, f"would take about {minutes:,g} core-minutes")
    except InputError:
        return full
    return other if other.seconds < full.seconds / 2 else full


def _in_smc_prime(given: Values, how: How, cause: str) -> _Choice:
    found = _in_model(given | {"model": "smc-prime"}, how)
    note = f"using the SMC′, a close approximation, as the full model (--model little) {cause}"
    return found._replace(notes=[note, *found.notes])


def _in_model(given: Values, how: How) -> _Choice:
    asked = questions(given, how.has_data)
    engine, whole = how.engine, asked[0].point
    if engine is None:
        can_walk = isinstance(matching.sampler_of("native", whole.task(COUNT)), Walk)
        engine = "native" if can_walk else "msprime"
    is_imperfect = any(each.point.question.flaws for each in asked)

    def row(each: Asked, replicates: int) -> Row:
        settings: dict[str, Any] = {"engine": engine, "method": COUNT.name, "seed": how.seed}
        both = [each.point, with_perfect_data(each.point)] if is_imperfect else [each.point]
        first, *perfect = (jobs.plan(x, replicates=replicates, **settings) for x in both)
        is_compared = how.has_data and each.point.quantity.from_sites is not None
        return Row(each.meaning, [replace(first, keeps_values=is_compared), *perfect])

    single: dict[Asked, Row] = {}
    notes = []
    for each in asked:
        try:
            single[each] = row(each, 1)
        except InputError:
            if each.point.name not in _DISPENSABLE:
                raise
            notes.append(f"left out {each.point.name}, which needs too much memory at this length")
    seconds = _seconds([found for each, found in single.items() if each.point.name != PAIRS])
    replicates = how.replicates
    if replicates is None:
        fewest = _FEWEST_WITH_DATA if how.has_data else _FEWEST
        replicates = min(max(int(float(f"{SECONDS / seconds:.1g}")), fewest), _MOST)
    rows = [row(each, replicates) for each in single]
    others = [each for each in rows if each.jobs[0].point.name != PAIRS]
    if _seconds(rows) > _seconds(others) + max(SECONDS, _seconds(others)):
        note = f"left out {PAIRS}, whose work grows with the square of the length: estimate has it"
        return _Choice(others, [*notes, note])
    return _Choice(rows, notes)


def _seconds(rows: Sequence[Row]) -> float:
    passes = into_passes([JobState(job) for row in rows for job in row.jobs])
    return sum(each.seconds_left for each in passes)
