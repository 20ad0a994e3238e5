"""Compare two reports, check by check."""

import dataclasses
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from simcheck.engines.methods import FEWEST_BATCHES, METHODS
from simcheck.errors import located, quoted
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.report.stored import from_json
from simcheck.report.stored_models import ids_by_history, with_fingerprints_restored
from simcheck.report.stored_paths import rebased
from simcheck.results import Change, Check, Diff, Report
from simcheck.stats import means, two_samples, verdicts
from simcheck.stats.binomial import Count
from simcheck.stats.evidence import MIN_VALUES
from simcheck.stats.free_means import ROUNDED_CLAIM, ROUNDED_VALUES
from simcheck.stats.two_samples import Sample
from simcheck.support import values
from simcheck.support.textfiles import read_text
from simcheck.validation import distributions
from simcheck.validation.suite import distrusted

TOLERANCE = 1e-9
"""The relative change in an expected value that rounding may explain."""
_LIMITS: dict[Any, tuple[int, float]] = {
    "tolerance": (1, 0),
    "at_least": (-1, -math.inf),
    "at_most": (1, math.inf),
}
"""For each limit of a claim: the way in which it gets looser, and what having none amounts to."""

ReportSource = Report | str | os.PathLike[str]


def load_report(path: str | os.PathLike[str]) -> Report:
    """Read a stored `Report`, written by this or any earlier release.

    If its `suite` names code, `validate` runs that only with `allow_code`, as for the file itself.

    Args:
        path: The report.json that `validate` wrote.
    """
    text = read_text(Path(path))
    with located(str(path)):
        report = rebased(with_fingerprints_restored(from_json(text)), Path(path).parent, Path())
    return dataclasses.replace(report, suite=distrusted(report.suite))


def diff(old: ReportSource, new: ReportSource) -> Diff:
    """Compare two reports, check by check, and give what changed as a `Diff`.

    A regression is an expected value that changed, an estimate that moved by more than chance
    allows, a worse verdict, a looser claim or a dropped check. Checks with too few values to tell
    whether their estimates moved are listed as `untested`.

    Args:
        old: The earlier `Report`, or the path of its report.json.
        new: The later `Report`, or the path of its report.json.
    """
    before, after = (r if isinstance(r, Report) else load_report(r) for r in (old, new))
    was, now = ({check.id: check for check in report.checks} for report in (before, after))
    if was.keys() - now.keys() and now.keys() - was.keys():
        now = _under_old_ids(now, before, after)
    shared = [name for name in was if name in now]
    changes = [
        Change(id=name, change="dropped", regression=True, old=check.verdict)
        for name, check in was.items()
        if name not in now
    ]
    untested = []
    moved = verdicts.holm([_two_sample_p_value(was[name], now[name]) for name in shared])
    for name, adjusted in zip(shared, moved, strict=True):
        pair = was[name], now[name]
        changes += _changes(*pair, adjusted)
        if adjusted > verdicts.ALPHA and min(map(_values, pair)) < MIN_VALUES:
            a, b = (check.estimate for check in pair)
            untested.append(Change(id=name, change="untested", regression=False, old=a, new=b))
    changes += [
        Change(id=name, change="added", regression=False, new=check.verdict)
        for name, check in now.items()
        if name not in was
    ]
    for package in before.versions | after.versions:
        first, second = before.versions.get(package), after.versions.get(package)
        if first != second:
            changes.append(
                Change(id=package, change="version", regression=False, old=first, new=second)
            )
    changes.sort(key=lambda change: not change.regression)
    return Diff(compared=len(shared), changes=changes, untested=untested)


def _under_old_ids(now: dict[str, Check], before: Report, after: Report) -> dict[str, Check]:
    """Give a check its old id if its Demes model has only changed its order of migrations."""
    old_ids, new_ids = ids_by_history(before), ids_by_history(after)
    taken = {check.id for check in before.checks}
    renamed = {
        new_id: old_ids[key]
        for key, new_id in new_ids.items()
        if key in old_ids and old_ids[key] not in now and new_id not in taken
    }
    return {renamed.get(name, name): check for name, check in now.items()}


def _changes(old: Check, new: Check, adjusted: float) -> Iterator[Change]:
    if _expects_another_value(old, new):
        yield Change(
            id=old.id, change="expected", regression=True, old=old.expected, new=new.expected
        )
    yield from distributions.changed_law(old, new)
    for name, (sign, loosest) in _LIMITS.items():
        before, after = getattr(old, name), getattr(new, name)
        if before != after:
            a, b = (loosest if each is None else each for each in (before, after))
            is_looser = sign * b > sign * a
            yield Change(id=old.id, change=name, regression=is_looser, old=before, new=after)
    if old.verdict != new.verdict:
        worse = verdicts.worst([old.verdict, new.verdict]) == new.verdict
        yield Change(
            id=old.id, change="verdict", regression=worse, old=old.verdict, new=new.verdict
        )
    if adjusted <= verdicts.ALPHA:
        yield Change(
            id=old.id,
            change="estimate",
            regression=True,
            old=old.estimate,
            new=new.estimate,
            adjusted_p_value=adjusted,
        )


def _refuse_impossible(check: Check) -> None:
    with located(f"check {quoted(check.id)}"):
        values.Whole(1)("replicates", check.replicates)
        if check.ci_method == "binomial" and not math.isnan(check.estimate):
            values.PROBABILITY("estimate", check.estimate)


def _expects_another_value(old: Check, new: Check) -> bool:
    if old.expected is None or new.expected is None:
        return old.expected != new.expected
    if old.expected_se is not None or new.expected_se is not None:
        return False  # what a reference run gave is no exact value, and moves with the seed
    is_zero = old.quantity not in QUANTITIES and all(
        abs(value) <= ROUNDED_CLAIM * new.se * math.sqrt(new.replicates)
        for value in (old.expected, new.expected)
    )
    return not (is_zero or math.isclose(old.expected, new.expected, rel_tol=TOLERANCE))


def _values(check: Check) -> float:
    """How many independent values a check's estimate rests on, or a number known to be fewer."""
    if math.isnan(check.estimate) or (check.divided_by and check.ci_high == math.inf):
        return 0
    if check.method in METHODS and METHODS[check.method].batched:
        return min(check.replicates, FEWEST_BATCHES)
    is_share = check.quantity in QUANTITIES and QUANTITIES[check.quantity].kind == "share"
    if is_share and check.ci_method == "bound":  # many ARGs may have had no event to count
        interval = check.ci_low, check.ci_high
        return means.values_behind(check.estimate, interval, check.confidence)
    return check.replicates


def _two_sample_p_value(old: Check, new: Check) -> float:
    """Test whether an estimate has moved: by Fisher's exact test for counts, or else by Welch's.

    For a distribution, the test is of all its values, since two can have one gap from their law.
    """
    for check in (old, new):
        _refuse_impossible(check)
    if not min(_values(old), _values(new)) or new.wrong is not None:  # its estimate is mostly noise
        return 1.0
    if old.distribution:
        return distributions.moved_p_value(old, new)
    if old.ci_method == new.ci_method == "binomial":
        first, second = (Count(round(x.estimate * x.replicates), x.replicates) for x in (old, new))
        return two_samples.fisher_p_value(first, second)
    is_rounding = max(abs(old.estimate), abs(new.estimate), old.se, new.se) <= ROUNDED_VALUES
    if is_rounding and old.expected == new.expected == 0 and old.quantity not in QUANTITIES:
        return 1.0
    return two_samples.welch_p_value(*(Sample(x.estimate, x.se, _values(x)) for x in (old, new)))
