"""Warn of what a model leaves out, and suggest commands, each costed before it is given."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from simcheck.engines.methods import COUNT
from simcheck.errors import InputError
from simcheck.model import rules
from simcheck.model.map_notes import map_notes
from simcheck.model.parameters import as_options
from simcheck.model.scenario import Scenario
from simcheck.model.units import Units, organism_rho
from simcheck.quantities.points import Point
from simcheck.quantities.solving import NoRecursion
from simcheck.run import cost
from simcheck.run.jobs import REPLICATES, Job
from simcheck.support.text import counted, number

_PATIENCE = 30.0
"""The core-seconds that a suggested command should take, at most."""
_FEWEST_REPLICATES = 30
_WORTH_CHANGING = 10
"""How many times faster another engine must be to be named."""
_WORTH_SAVING = 5.0
"""A run of fewer core-seconds than this gets no advice to change engine."""

_SECONDS, _WORTH_SWITCHING = 60.0, 4
"""To be named for inconclusive checks, an engine must be this quick, and so many times faster."""
WOULD_SETTLE = "the native engine would settle"

_log = logging.getLogger("simcheck")


def estimate_command(point: Point) -> str | None:
    """A command that simulates `point` in a reasonable time; None if no command could."""
    try:
        rules.refuse_undrawable(point.scenario, point.units)
    except InputError:
        return None
    able = list(cost.alternatives(None, point.task(COUNT)))
    if not able:
        return None
    quick = [pair for pair in able if pair[1].seconds * REPLICATES <= _PATIENCE]
    sampler, each = quick[0] if quick else min(able, key=lambda pair: pair[1].seconds)
    if each.seconds * _FEWEST_REPLICATES > 3600 * cost.MAX_HOURS:
        return None
    words = ["simcheck estimate", point.name, as_options(point.parameters)]
    if sampler.name != cost.DEFAULT_ENGINE:
        words.append(f"--engine {sampler.name}")
    if not quick:
        fitting = 10 ** math.floor(math.log10(_PATIENCE / each.seconds))
        words.append(f"--replicates {max(_FEWEST_REPLICATES, fitting)}")
    return " ".join(words)


@contextmanager
def pointing_to_simulation(given: Mapping[str, object] | None = None) -> Iterator[None]:
    """If the block finds that a point has no recursion, add a command that would simulate it."""
    try:
        yield
    except NoRecursion as error:
        point = error.point
        if point.quantity.functions:
            raise InputError(
                f"{error}: estimate it, or give its check expected or against, or a bound"
            ) from None
        ways = {"simulate it with": point}
        if _could_be_continuous(point, given or {}):
            ways = {"simulate it, with crossovers anywhere, by": _continuous(point)} | ways
        little = replace(point, scenario=replace(point.scenario, model="little"))
        ways["the big ARG is too large to draw, so simulate the little one with"] = little
        for words, wanted in ways.items():
            if command := estimate_command(wanted):
                raise InputError(f"{error}; {words}: {command}") from None
        raise InputError(f"{error}, and it is too large or too rare to simulate") from None


def note_inputs(points: Iterable[Point]) -> None:
    """Say how each recombination map and a rate of growth were understood, once for a run."""
    _note_inputs([(point.scenario, point.units) for point in points])


def _note_inputs(models: Sequence[tuple[Scenario, Units]]) -> None:
    for note in dict.fromkeys(note for model in models for note in map_notes(*model)):
        _log.warning("%s", note)
    growing = [
        (s.growth, own.Ne * (own.ploidy or s.ploidy)) for s, own in models if s.growth and own.Ne
    ]
    if growing:
        growth, generations = min(growing)
        meant = f"; for {number(growth)} a generation, give --growth {growth * generations:.10g}"
        _log.warning(
            "growth=%s is for a coalescent unit of %s generations, so it is %s a generation%s",
            number(growth),
            f"{generations:,.10g}",
            number(growth / generations),
            meant if growth < 1 else "",
        )


def note_models(points: Sequence[Point], given: Mapping[str, object]) -> None:
    """Warn where a sequence of real bases is modelled as two loci, or as one tree.

    Each of the two warnings is given at most once.
    """
    for point in points:
        if _could_be_continuous(point, given):
            command = estimate_command(_continuous(point))
            way = f": {command}" if command else ""
            _log.warning(
                "%s, simulate with --loci continuous%s", _two_loci(point.scenario, point.units), way
            )
            break
    for point in points:
        if "rho" not in point.quantity.taken and (rho := organism_rho(point.units)):
            _log.warning(
                "%s is about one tree, and ignores the organism's recombination (rho=%.3g over "
                "this length); for a sequence that recombines, estimate span-support with --loci "
                "continuous",
                point.name,
                rho,
            )
            break


def note_scenario(scenario: Scenario, units: Units, given: Mapping[str, object]) -> None:
    """Give `tree_sequences` the notes on its inputs, and on real bases modelled as two loci."""
    _note_inputs([(scenario, units)])
    if _is_sequence_on_two_loci(scenario, units, given):
        _log.warning("%s, add --loci continuous", _two_loci(scenario, units))


def note_faster_engine(jobs: Sequence[Job]) -> None:
    """Name an engine that could do all of a slow run much faster."""
    seconds = sum(job.work.seconds for job in jobs)
    if seconds < _WORTH_SAVING:
        return
    others = (cost.alternatives(job.sampler, job.task) for job in jobs)
    costs = [{sampler.name: its_cost for sampler, its_cost in each} for each in others]
    for engine in set(costs[0]).intersection(*costs):
        its_seconds = sum(
            job.layout.replicates * each[engine].seconds
            for job, each in zip(jobs, costs, strict=True)
        )
        if seconds > _WORTH_CHANGING * its_seconds:
            factor = float(f"{seconds / its_seconds:.1g}")
            _log.warning("--engine %s would be about %s times faster", engine, f"{factor:,.0f}")


def note_native_would_settle(unsettled: Iterable[tuple[Job, int]]) -> list[str]:
    """Say so, if the native engine would soon draw the replicates that inconclusive checks need.

    Each job comes with that number. The time of a user's own functions counts on either engine.
    """
    seconds: dict[object, float] = {}
    needs = []
    for job, needed in unsettled:
        if job.sampler.name != cost.DEFAULT_ENGINE:  # it is native already, or a user's simulator
            continue
        for _, its_cost in cost.alternatives(job.sampler, job.task):
            each = its_cost.seconds + job.measured
            # The outputs of a statistic share their replicates.
            key = job.point.scenario, job.point.name
            after = seconds | {key: max(seconds.get(key, 0), needed / job.rate * each)}
            if sum(after.values()) <= _SECONDS and job.work.cost.seconds > _WORTH_SWITCHING * each:
                seconds = after
                needs.append((job, needed))
    if not needs:
        return []
    which = dict.fromkeys(f"{job.point.name} at {job.point.describe()}" for job, _ in needs)
    shown = "; ".join(list(which)[:3]) + "; ..." * (len(which) > 3)
    note = (
        f"{WOULD_SETTLE} {counted(len(needs), 'check')} in seconds ({shown}): set engine to native "
        f"and replicates to {max(needed for _, needed in needs):,}"
    )
    _log.warning("%s", note)
    return [note]


def _could_be_continuous(point: Point, given: Mapping[str, object]) -> bool:
    """Whether to suggest a continuous genome in place of two loci.

    That would change nothing for a quantity that compares two loci, as the genome's ends stand for
    them.
    """
    would_change = "loci" in point.quantity.taken and not point.quantity.compares_loci
    return would_change and _is_sequence_on_two_loci(point.scenario, point.units, given)


def _is_sequence_on_two_loci(scenario: Scenario, units: Units, given: Mapping[str, object]) -> bool:
    """Whether a length in bases is modelled as two loci, though the user did not ask for that."""
    asked = any(given.get(name) is not None for name in ("loci", "breakpoint", "tract"))
    return units.length is not None and scenario.loci == 2 and not (asked or scenario.has_no_events)


def _two_loci(scenario: Scenario, units: Units) -> str:
    return (
        f"the {units.length:,.0f} bases are taken as two loci with one breakpoint, in the "
        f"{scenario.model} ARG; for crossovers anywhere"
    )


def _continuous(point: Point) -> Point:
    scenario = replace(point.scenario, model="little", loci="continuous")
    return replace(point, scenario=scenario)
