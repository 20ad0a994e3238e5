"""Run a suite's checks, look again at those that are suspect, and give each its verdict."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from simcheck.results import Check
from simcheck.run import faults
from simcheck.run.estimation import summarise
from simcheck.run.jobs import Job
from simcheck.run.runner import Runner
from simcheck.run.state import JobState
from simcheck.stats import two_samples
from simcheck.stats.gaps import Gap, Law
from simcheck.stats.histogram import Histogram, shown
from simcheck.stats.looks import Claim, Look, Looks, adjusted_p_values, strictest_level
from simcheck.stats.move_rates import MoveRates
from simcheck.stats.two_samples import Difference
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.validation import distributions


@dataclass(frozen=True)
class Planned:
    """A check that has yet to be simulated."""

    id: str
    name: str | None
    claim: Claim
    source: str
    job: Job
    reference: Job | None
    """The run whose estimate is to be the claim's expected value, if there is one."""

    @property
    def jobs(self) -> list[Job]:
        return [self.job] if self.reference is None else [self.job, self.reference]


class _Seen(NamedTuple):
    """One look at a check, with the finished jobs that it rests on."""

    look: Look
    state: JobState
    reference: JobState | None


def judge(plan: list[Planned], runner: Runner, is_ours: bool) -> tuple[list[Check], list[JobState]]:
    """Simulate every check. Give the rows of the report, and all the jobs that were run."""
    first: list[_Seen] = []
    suspects: list[Planned] = []

    def second_looks(states: list[JobState]) -> list[Job]:
        first.extend(_look_at(plan, states))
        for planned, seen in zip(plan, first, strict=True):
            if seen.look.wants_another:
                suspects.append(planned)
        return [job.second_look() for planned in suspects for job in planned.jobs]

    jobs = [job for planned in plan for job in planned.jobs]
    new = {job.id for job in jobs if is_ours}  # a release may add any check to a built-in suite
    states = runner.run(jobs, new=new, second_looks=second_looks)
    later = states[len(jobs) :]
    again = _look_at(suspects, later) if later else []
    second = {planned.id: seen for planned, seen in zip(suspects, again, strict=False)}
    looks = [
        Looks(seen.look, second[x.id].look if x.id in second else None)
        for x, seen in zip(plan, first, strict=True)
    ]
    strictest = strictest_level(looks)
    checks = [
        _check(planned, seen, second.get(planned.id, seen), its_looks, adjusted, strictest)
        for planned, seen, its_looks, adjusted in zip(
            plan, first, looks, adjusted_p_values(looks), strict=True
        )
    ]
    return checks, states


def _look_at(plan: list[Planned], states: list[JobState]) -> list[_Seen]:
    """Hold each claim against its evidence. `states` are the plan's finished jobs, in order."""
    finished, found = iter(states), []
    for planned in plan:
        state, reference = next(finished), next(finished) if planned.reference else None
        claim, evidence = planned.claim, state.evidence
        if seen := state.tally.histogram:
            law = _law(planned, reference)
            evidence = Gap.from_law(seen, law) if isinstance(law, Law) else Gap.between(seen, law)
        elif reference is not None:
            claim = replace(claim, expected=reference.evidence.estimate)
            evidence = Difference(
                evidence,
                reference.evidence,
                has_one_method=state.job.method == reference.job.method,
                tolerance=claim.tolerance or 0,
                shape_p_value=_shape_p_value(state, reference),
            )
        found.append(_Seen(Look(claim, evidence, state.job.can_redraw), state, reference))
    return found


def _law(planned: Planned, reference: JobState | None) -> Law | Histogram:
    """What a distribution is held against: the law that is claimed, or the reference's values."""
    found = planned.claim.law if reference is None else reference.tally.histogram
    assert found is not None
    return found


def _shape_p_value(*states: JobState) -> float | None:
    """Test that two runs have one distribution, if each has kept its values and knows them all."""
    if all(x.job.keeps_values and x.tally.kept and not x.tally.unresolved for x in states):
        return two_samples.shape_p_value(*(state.tally.kept for state in states))
    return None


def _check(
    planned: Planned, first: _Seen, seen: _Seen, looks: Looks, adjusted: float, strictest: float
) -> Check:
    """Make a check's row from its last look, `seen`."""
    look, verdict, fault = seen.look, looks.verdict(adjusted), None
    if verdict != "disagree" and (fault := faults.bug(first.state) or faults.bug(seen.state)):
        verdict = "disagree"
    evidence, is_open = look.evidence, verdict == "inconclusive"
    own = evidence.run if isinstance(evidence, Difference) else evidence
    replicates, histogram = seen.state.replicates, seen.state.tally.histogram
    if isinstance(own, Gap) and own.impossible is not None and not look.claim.at_most:
        fault = f"the law makes the value {shown(own.impossible)} impossible"
    kept = distributions.record(histogram, _law(planned, seen.reference)) if histogram else None
    return Check(
        **vars(summarise(seen.state, CONFIDENCE, own)),
        id=planned.id,
        name=planned.name,
        expected=look.claim.expected,
        expected_from=planned.source,
        tolerance=look.claim.tolerance,
        at_least=look.claim.at_least,
        at_most=look.claim.at_most,
        margin=None if look.claim.expected is None else look.margin,
        p_value=look.p_values[0],
        adjusted_p_value=adjusted,
        verdict=verdict,
        agrees_within=look.within if verdict == "agree" else None,
        first_p_value=None if looks.second is None else looks.first.suspicion,
        suspect=look.is_suspect and verdict != "disagree",
        fault=fault,
        histogram=kept,
        replicates_needed=look.replicates_to_settle(replicates, strictest) if is_open else None,
        detectable_error=looks.first.detectable_error(strictest),  # of the check as it is written
        **_of_reference(seen),
        **(
            evidence.findings(strictest if verdict == "disagree" else None)
            if isinstance(evidence, MoveRates)
            else {}
        ),
    )


def _of_reference(seen: _Seen) -> dict[str, Any]:
    """The fields that only a check against a reference run has."""
    evidence = seen.look.evidence
    if seen.reference is None or not isinstance(evidence, Difference):
        return {}
    found: dict[str, Any] = {"expected_se": evidence.reference.se}
    if evidence.shape_p_value is not None:
        found["shape_p_value"] = evidence.shape_p_value
        found["quantiles"] = two_samples.quantiles(seen.state.tally.kept)
        found["expected_quantiles"] = two_samples.quantiles(seen.reference.tally.kept)
    return found
