"""What the commands and their Python functions give back."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Literal, cast

Verdict = Literal["agree", "disagree", "inconclusive"]


class Result:
    """A dataclass that prints as a short table, with a line for each field that is set."""

    def __str__(self) -> str:
        shown = [each.name for each in fields(cast(Any, self)) if each.repr]
        cells = {name: _cell(value) for name in shown if (value := getattr(self, name)) is not None}
        width = max(map(len, cells))
        lines = [f"  {name:{width}}  {cell}" for name, cell in cells.items()]
        return "\n".join([type(self).__name__, *lines])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """The same in IPython and Jupyter."""
        printer.text(str(self))


def _cell(value: object) -> str:
    if isinstance(value, dict):
        return " ".join(f"{name}={_cell(each)}" for name, each in value.items() if each is not None)
    if isinstance(value, list | tuple):
        if len(value) > 4 or any(isinstance(each, Result) for each in value):
            return f"{len(value):,} in all"
        return ",".join(map(_cell, value))
    text = f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if text.isprintable() else repr(text)


@dataclass(frozen=True, kw_only=True)
class Exact(Result):
    """A recursion's value at one point."""

    quantity: str
    parameters: dict[str, Any]
    """By name, with any that were worked out from others, such as theta from your own units."""
    probability: float
    """The mean, for a quantity that is one."""
    log_probability: float
    """The natural logarithm, which stays right where `probability` underflows to 0."""


@dataclass(frozen=True, kw_only=True)
class Estimate(Result):
    """A simulated value at one point."""

    quantity: str
    parameters: dict[str, Any]
    engine: str
    method: str
    estimate: float
    se: float
    """The standard error. It is 0 when all replicates agree; the interval is right even then."""
    ci_low: float
    ci_high: float
    confidence: float
    """The level of the interval from `ci_low` to `ci_high`."""
    replicates: int
    """The ARGs kept, after any conditioning, or the particles."""
    seed: int
    ci_method: str = "binomial"
    """`binomial` for counts, `t` for means, or `bound` for means too few or too skewed for `t`.
    A user's statistic then has `rough`, as it has no range on which a bound could rest."""
    precision_reached: bool | None = None
    """None if no precision was asked for."""
    mean_events: float | None = None
    """The true number of events in the same ARGs, for quantities that are read beside it."""
    unresolved: int | None = None
    """The replicates, if any, whose search ran out of steps. The interval allows for any value that
    they could have, `estimate` is halfway between the extremes, and `ci_method` is `bracket`."""
    index: int | None = None
    """Which element this row is of, from 0, for a statistic that gives an array."""


def with_index(result: Exact | Estimate) -> dict[str, Any]:
    """Its parameters, and any `index`, which plots and labels treat as one more."""
    index = getattr(result, "index", None)
    return result.parameters if index is None else result.parameters | {"index": index}


@dataclass(frozen=True, kw_only=True)
class SurveyRow(Estimate):
    """One row of a survey."""

    exact: float | None
    """The exact value, where there is one."""
    bin_low: float | None
    """For support by size or by age: the row is about the clades from this size, or this age in
    coalescent units, up to but not including `bin_high`."""
    bin_high: float | None
    meaning: str
    """In a few plain words."""
    perfect: float | None = None
    """With imperfect data: what perfect data show in the same ARGs. Then its interval."""
    perfect_ci_low: float | None = None
    perfect_ci_high: float | None = None


@dataclass(frozen=True, kw_only=True)
class Plan(Result):
    """One range of a parameter's values in which a probability reaches a target."""

    quantity: str
    parameters: dict[str, Any]
    """The solved one is at the range's least theta or length, or its best n. If the target is not
    reachable, it is at the best value there is."""
    probability: float
    """At `parameters`."""
    target: float
    solve_for: str
    reachable: bool
    low: float | None
    high: float | None
    """None if the range goes on to the end of the search."""
    searched_to: float
    # The rest is set only where the answer was simulated.
    ci_low: float | None = None
    """With `ci_high`, a 99.9% interval for `probability`."""
    ci_high: float | None = None
    low_from: float | None = None
    """With `low_to`, a 99% interval for `low`. An end is None if the search found no limit."""
    low_to: float | None = None
    high_from: float | None = None
    """With `high_to`, the same for `high`."""
    high_to: float | None = None
    engine: str | None = None
    replicates: int | None = None
    """At `parameters`."""
    seed: int | None = None
    index: int | None = None
    """As for `Estimate`."""


@dataclass(frozen=True, kw_only=True)
class Check(Estimate):
    """An estimate held against the value expected of it."""

    id: str
    """Made from the quantity, parameters, engine and method; the same in every release."""
    name: str | None
    """The suite's own label, if it gave one."""
    expected: float
    expected_from: str
    """`recursion`; `suite` where the suite gave the number; `function` for a user's own; or the
    engine that `against` names."""
    margin: float
    """How far from `expected` the interval may reach and still agree."""
    p_value: float
    adjusted_p_value: float
    """`p_value` after Holm's correction over the suite."""
    verdict: Verdict
    replicates_needed: int | None
    """For an inconclusive check, the replicates that would settle it."""
    detectable_error: float | None = None
    """The smallest relative error in `expected`, either way, that would disagree 9 times in 10.
    None for a certainty, and where the standard error cannot be trusted."""
    expected_se: float | None = None
    """The standard error of `expected`. None, like the rest, unless `against` gave that value."""
    shape_p_value: float | None = None
    """Of the test that both have one distribution. `adjusted_p_value` is the smaller of the two."""
    quantiles: list[float] | None = field(default=None, repr=False)
    """With `expected_quantiles`, the points of the QQ plot."""
    expected_quantiles: list[float] | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A recursion's values along one parameter, and the checks that lie on it."""

    quantity: str
    axis: str
    fixed: dict[str, Any]
    x: list[float]
    y: list[float]
    check_ids: list[str]


class _CurvesOnFirstUse:
    """A field that takes curves, or a function to call for them when they are first read."""

    def __set__(self, report: object, given: list[Curve] | Callable[[], list[Curve]]) -> None:
        vars(report)["curves"] = [] if given is self else given  # the default is this descriptor

    def __get__(self, report: object, owner: type | None = None) -> list[Curve]:
        if report is None:
            return []
        fields = vars(report)
        if callable(fields["curves"]):
            fields["curves"] = fields["curves"]()
        return fields["curves"]


@dataclass(frozen=True, kw_only=True)
class Report(Result):
    """The outcome of a suite, with all that is needed to repeat it."""

    verdict: Verdict
    checks: list[Check]
    seed: int
    alpha: float
    """The chance of any false `disagree` in the whole suite."""
    suite: dict[str, Any] = field(repr=False)
    """The suite as it was read. `simcheck.validate(report.suite)` runs it again."""
    versions: dict[str, str] = field(repr=False)
    curves: list[Curve] = field(default=cast(Any, _CurvesOnFirstUse()), repr=False, compare=False)
    """For the plots. They are solved when first read, and not stored in report.json."""
    other_code: list[dict[str, str]] = field(default_factory=list, repr=False)
    """Any code but this run's that drew replicates kept in its checkpoint: the versions, and under
    `source` a digest of arg-simcheck's own files."""
    notes: list[str] = field(default_factory=list)
    """What a built-in suite left out, and what looks wrong with a simulator that fails one."""


@dataclass(frozen=True, kw_only=True)
class Change(Result):
    """One difference between two reports."""

    id: str
    """A check's id, or a package's name."""
    change: Literal["expected", "verdict", "estimate", "dropped", "added", "version"]
    regression: bool
    old: float | str | None = None
    new: float | str | None = None
    adjusted_p_value: float | None = None
    """For an estimate that moved: of the two-sample test, after Holm's correction."""


@dataclass(frozen=True, kw_only=True)
class Diff(Result):
    """How a report differs from an earlier one."""

    compared: int
    """The checks that both have."""
    changes: list[Change]

    @property
    def regression(self) -> bool:
        return any(change.regression for change in self.changes)
