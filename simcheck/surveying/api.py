"""`simcheck.survey`."""

import logging
import math
import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from simcheck.errors import InputError
from simcheck.model.parameters import Parameters, combinations
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.catalogue import PRIVATE
from simcheck.quantities.points import Point
from simcheck.quantities.solving import OverBudget, budget, solve
from simcheck.results import SurveyRow
from simcheck.run import cost, jobs
from simcheck.run.estimation import summarise
from simcheck.run.jobs import Job
from simcheck.run.passes import into_passes
from simcheck.run.runner import Runner
from simcheck.run.state import JobState
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import files, values
from simcheck.surveying.questions import PAIRS, PARAMETER_NAMES, Asked, questions, with_perfect_data
from simcheck.surveying.table import Survey

SECONDS = 12.0
"""Of one core, which the replicates of each combination of parameters are chosen to take."""
_FEWEST = 40  # with fewer, the intervals would be mere bounds
_MOST = 10_000
_MOST_FOR_PAIRS = 2.5
"""How many times longer they may make a survey. Their work grows with the square of its length."""
_SECONDS_FOR_PAIRS = 6.0
"""For their exact value."""


@lists_parameters(PARAMETER_NAMES)
def survey(
    *,
    replicates: int | None = None,
    seed: int | None = None,
    confidence: float = CONFIDENCE,
    out: str | os.PathLike[str] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    client: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    max_hours: float = cost.MAX_HOURS,
    progress: bool = False,
    **parameters: Unpack[Parameters],
) -> list[SurveyRow]:
    """What the data of a sample can show of its ARG, on a continuous genome.

    The rows go from the recombinations that happened to those that show, and then give the support
    for clades: in all, by size and by age. All are found in the same ARGs. With imperfect data,
    `estimate` is what is observed, and `perfect` is what perfect data would have shown.

    Args:
        replicates: The ARGs to draw; by default, as many as one core draws in about 12 seconds.
        out: A folder, which gets the rows as survey.json and their plots as survey.html.

    The other arguments are those of `estimate`.
    """
    runner = Runner(
        workers=workers,
        scheduler=scheduler,
        client=client,
        checkpoint=checkpoint,
        max_hours=max_hours,
        progress=progress,
    )
    seed, confidence = runner.seed(seed), values.FRACTION("confidence", confidence)
    surveys = [_plan(questions(given), replicates, seed) for given in combinations(parameters)]
    planned = [each for rows in surveys for each in rows]
    if out is not None:
        files.prepare_folder(Path(out))
    states = iter(runner.run([job for _, both in planned for job in both], forecast=progress))
    rows = Survey(
        _row(meaning, [next(states) for _ in both], confidence) for meaning, both in planned
    )
    if out is not None:
        from simcheck.surveying.page import write_survey

        write_survey(rows, Path(out))
    return rows


def _plan(asked: Sequence[Asked], replicates: int | None, seed: int) -> list[tuple[str, list[Job]]]:
    """Each row's meaning and job. With imperfect data, a second job has the perfect ones."""
    is_imperfect = any(each.point.question.flaws for each in asked)

    def jobs_of(point: Point, count: int) -> list[Job]:
        how: dict[str, Any] = {"engine": None, "method": "count", "seed": seed}
        both = [point, with_perfect_data(point)] if is_imperfect else [point]
        return [jobs.plan(each, replicates=count, **how) for each in both]

    def seconds_each(rows: Sequence[Asked]) -> float:
        states = [JobState(job) for row in rows for job in jobs_of(row.point, 1)]
        return sum(each.seconds_left for each in into_passes(states))

    others = [each for each in asked if each.point.name != PAIRS]
    seconds = seconds_each(others)
    if replicates is None:
        replicates = min(max(int(float(f"{SECONDS / seconds:.1g}")), _FEWEST), _MOST)
    if seconds_each(asked) > _MOST_FOR_PAIRS * seconds:
        logging.getLogger("simcheck").warning(
            "left out %s, which would take most of the time here: estimate can count them", PAIRS
        )
        asked = others
    return [(each.meaning, jobs_of(each.point, replicates)) for each in asked]


def _row(meaning: str, states: Sequence[JobState], confidence: float) -> SurveyRow:
    point = states[0].job.point
    low, high = point.question.bin if point.name in PRIVATE else (None, None)
    observed, *perfect = (summarise(state, confidence) for state in states)
    found = SurveyRow(
        **vars(replace(observed, mean_events=None)),
        exact=_exact(point),
        bin_low=low,
        bin_high=high,
        meaning=meaning,
    )
    for each in perfect:
        found = replace(
            found, perfect=each.estimate, perfect_ci_low=each.ci_low, perfect_ci_high=each.ci_high
        )
    return found


def _exact(point: Point) -> float | None:
    try:
        with budget(_SECONDS_FOR_PAIRS) if point.name == PAIRS else nullcontext():
            [found] = solve([point])
    except (InputError, OverBudget):
        return None
    return found.probability if math.isfinite(found.probability) else None
