"""Survey what a sample's data can show of its ARG: the function `simcheck.survey`."""

import functools
import logging
import math
import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from simcheck.errors import InputError
from simcheck.model.parameters import Parameters, Values, combinations
from simcheck.model.signatures import lists_parameters
from simcheck.quantities.points import Point
from simcheck.quantities.solving import OverBudget, budget, solve
from simcheck.results import SurveyRow
from simcheck.run import advice, cost
from simcheck.run.estimation import summarise
from simcheck.run.runner import Runner
from simcheck.run.settings import Settings
from simcheck.run.state import JobState
from simcheck.stats.tails import place
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import files, values
from simcheck.surveying.choosing import How, choose
from simcheck.surveying.questions import PAIRS, PARAMETER_NAMES
from simcheck.surveying.table import Survey

if TYPE_CHECKING:
    from simcheck.data.formats.detection import Source
    from simcheck.surveying.sample import Sample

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
    data: "Source | None" = None,
    pass_only: bool = False,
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

    With `data`, each row that reads only sites has the data's own value as `observed`, with the
    central 95% of the replicates and a two-sided `tail` probability. Two more rows then come last:
    `segregating-sites` and `pairwise-diversity`.

    Args:
        replicates: The number of ARGs to draw; by default, as many as one core draws in about 12
            seconds, from 40 (200 with `data`) to 10,000.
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
        data: Your own phased sequences, in any form that `parsimony` takes. They give `n`, the
            share of missing calls, and the default of `gametes`. `region` picks a part of them.
        pass_only: Leave out the records of `data` that failed a VCF's FILTER.
    """
    runner = Runner(Settings(workers, scheduler, client, checkpoint, max_hours, progress))
    seed, confidence = runner.seed(seed), values.FRACTION("confidence", confidence)
    how = How(replicates, seed, engine, runner.stored_points, data is not None)
    models = _models(combinations(parameters), data, values.flag("pass_only", pass_only))
    surveys = [choose(given, how) for given, _, _ in models]
    for note in dict.fromkeys(note for _, _, notes in models for note in notes):
        logging.getLogger("simcheck").warning("%s", note)
    advice.note_inputs(rows[0].jobs[0].point for rows in surveys)
    planned = [each for rows in surveys for each in rows]
    if out is not None:
        files.prepare_folder(Path(out))
    jobs = [job for _, both in planned for job in both]
    stored = {point.split()[0] for point in runner.stored_points}
    new = {job.id for job in jobs if job.point.name not in stored}  # a release may add quantities
    states = iter(runner.run(jobs, forecast=progress, new=new))
    rows = Survey(
        _row(meaning, [next(states) for _ in both], confidence, model.sample)
        for model, own in zip(models, surveys, strict=True)
        for meaning, both in own
    )
    if out is not None:
        from simcheck.surveying.page import write_survey

        points = [own[0].jobs[0].point for own in surveys]
        write_survey(rows, Path(out), points, [model.notes for model in models])
    return rows


class _Model(NamedTuple):
    given: Values
    sample: "Sample | None" = None
    notes: Sequence[str] = ()
    """What was assumed of the sample."""


def _models(wanted: Sequence[Values], data: "Source | None", pass_only: bool) -> list[_Model]:
    """Complete each combination of parameters from the data, if there are any."""
    if data is None:
        if pass_only:
            raise InputError("pass_only says how to read data: give some")
        return list(map(_Model, wanted))
    from simcheck.surveying.sample import Sample

    read = functools.cache(lambda region: Sample.read(data, region, pass_only))
    models = []
    for given in wanted:
        sample = read(given.get("region"))
        completed, notes = sample.model(given)
        models.append(_Model(completed, sample, notes))
    return models


def _row(
    meaning: str, states: Sequence[JobState], confidence: float, sample: "Sample | None"
) -> SurveyRow:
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
    if sample and states[0].job.keeps_values:
        value = sample.value(point)
        low, high, tail = place(value, states[0].tally.kept)
        found = replace(found, observed=value, range_low=low, range_high=high, tail=tail)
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
