"""`simcheck.survey`."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from simcheck.errors import InputError
from simcheck.model.parameters import Parameters, combinations
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.catalogue import PRIVATE
from simcheck.quantities.points import Point
from simcheck.quantities.solving import solve
from simcheck.results import SurveyRow
from simcheck.run import cost, jobs
from simcheck.run.estimation import summarise
from simcheck.run.passes import into_passes
from simcheck.run.runner import Runner
from simcheck.run.state import JobState
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import files, values
from simcheck.surveying.questions import PARAMETER_NAMES, Asked, questions
from simcheck.surveying.table import Survey

SECONDS = 12.0
"""Of one core, which the replicates of each combination of parameters are chosen to take."""
_FEWEST = 40  # with fewer, the intervals would be mere bounds
_MOST = 10_000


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
    for clades: in all, by size and by age. All are found in the same ARGs.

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
    surveys = [questions(given) for given in combinations(parameters)]
    planned = [job for asked in surveys for job in _plan(asked, replicates, seed)]
    if out is not None:
        files.prepare_folder(Path(out))
    states = runner.run(planned, forecast=progress)
    meanings = [each.meaning for asked in surveys for each in asked]
    rows = Survey(
        _row(state, meaning, confidence) for state, meaning in zip(states, meanings, strict=True)
    )
    if out is not None:
        from simcheck.surveying.page import write_survey

        write_survey(rows, Path(out))
    return rows


def _plan(asked: Sequence[Asked], replicates: int | None, seed: int) -> list[jobs.Job]:
    def with_replicates(count: int) -> list[jobs.Job]:
        how: dict[str, Any] = {"engine": None, "method": "count", "seed": seed}
        return [jobs.plan(each.point, replicates=count, **how) for each in asked]

    if replicates is None:
        passes = into_passes([JobState(job) for job in with_replicates(1)])
        fitting = SECONDS / sum(each.seconds_left for each in passes)
        replicates = min(max(int(float(f"{fitting:.1g}")), _FEWEST), _MOST)
    return with_replicates(replicates)


def _row(state: JobState, meaning: str, confidence: float) -> SurveyRow:
    point = state.job.point
    low, high = point.question.bin if point.name in PRIVATE else (None, None)
    return SurveyRow(
        **vars(replace(summarise(state, confidence), mean_events=None)),
        exact=_exact(point),
        bin_low=low,
        bin_high=high,
        meaning=meaning,
    )


def _exact(point: Point) -> float | None:
    try:
        [found] = solve([point])
    except InputError:
        return None
    return found.probability if math.isfinite(found.probability) else None
