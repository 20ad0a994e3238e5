"""Survey what a sample's data can show of its ARG: the function `simcheck.survey`."""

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
from simcheck.quantities.points import Point
from simcheck.quantities.solving import OverBudget, budget, solve
from simcheck.results import SurveyRow
from simcheck.run import advice, cost
from simcheck.run.estimation import summarise
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from simcheck.run.state import JobState
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import files, values
from simcheck.surveying.choosing import How, choose
from simcheck.surveying.questions import PAIRS, PARAMETER_NAMES
from simcheck.surveying.table import Survey

_SECONDS_FOR_PAIRS = 6.0
"""The time allowed for the exact value of `incompatible-pairs`, which is otherwise left out."""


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
    engine: str | None = None,
    **parameters: Unpack[Parameters],
) -> list[SurveyRow]:
    """Estimate how much of a sample's ARG its data can show, on a continuous genome.

    The result is a list of `SurveyRow`, which prints as a table. The rows go from the
    recombinations that happened to those that show, and then give the support for clades: in all,
    by size and by age. All are found in the same ARGs. With imperfect data, `estimate` is what is
    observed, and `perfect` is what perfect data would have shown.

    If no `model` is given and the full one would take a core over a minute, the SMC′ is used where
    it is at least twice as fast, with a note. With a `rate_map`, further rows give the detectable
    changes along it.

    Args:
        replicates: The number of ARGs to draw; by default, as many as one core draws in about 12
            seconds, from 40 to 10,000.
        seed: As in `estimate`.
        confidence: As in `estimate`.
        out: A folder, which gets the rows as survey.json and their plots as survey.html.
        workers: As in `estimate`.
        scheduler: As in `estimate`.
        client: As in `estimate`.
        checkpoint: As in `estimate`.
        max_hours: As in `estimate`.
        progress: As in `estimate`.
        engine: By default `native` for the SMC′ and the SMC where it can, and otherwise `msprime`.
    """
    runner = Runner(Settings(workers, scheduler, client, checkpoint, max_hours, progress))
    seed, confidence = runner.seed(seed), values.FRACTION("confidence", confidence)
    how = How(replicates, seed, engine, runner.stored_points)
    surveys = [choose(given, how) for given in combinations(parameters)]
    advice.note_inputs(rows[0].jobs[0].point for rows in surveys)
    planned = [each for rows in surveys for each in rows]
    if out is not None:
        files.prepare_folder(Path(out))
    jobs = [job for _, both in planned for job in both]
    stored = {point.split()[0] for point in runner.stored_points}
    new = {job.id for job in jobs if job.point.name not in stored}  # a release may add quantities
    states = iter(runner.run(jobs, forecast=progress, new=new))
    rows = Survey(
        _row(meaning, [next(states) for _ in both], confidence) for meaning, both in planned
    )
    if out is not None:
        from simcheck.surveying.page import write_survey

        write_survey(rows, Path(out), [own[0].jobs[0].point for own in surveys])
    return rows


def _row(meaning: str, states: Sequence[JobState], confidence: float) -> SurveyRow:
    point = states[0].job.point
    low, high = point.question.bin if point.quantity.is_binned else (None, None)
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
