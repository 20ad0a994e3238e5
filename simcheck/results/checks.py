"""What `validate`, `check_moves` and `diff` give back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, cast

from simcheck.results.values import Estimate, Result

Verdict = Literal["agree", "disagree", "inconclusive"]


@dataclass(frozen=True, kw_only=True)
class WrongMove:
    """A move of a recursion that simulated ARGs do not make at the rate that it lists."""

    state: Any
    """The state before the move: the state itself from `check_moves`, and text in a report."""
    after: Any
    """The state after it."""
    rate: float
    """The total rate that the recursion lists between these states, which is 0 if it lists none."""
    observed_rate: float
    """The rate at which the ARGs made the move. For a coalescence, it is that at a size of 1."""
    ci_low: float
    """The lower end of the 99% confidence interval for the true rate."""
    ci_high: float
    """The upper end of that interval."""
    seen: int
    """The number of times that the move happened."""
    p_value: float
    """The p-value of the test of this move alone."""

    def __str__(self) -> str:
        listed = f"is listed at rate {self.rate:.4g}" if self.rate else "is not listed"
        interval = f"{self.ci_low:.3g} to {self.ci_high:.3g}"
        found = f"happens at {self.observed_rate:.3g} ({interval})"
        found = found if self.seen else f"never happens (below {self.ci_high:.2g})"
        return f"{self.state} -> {self.after} {listed}, but {found}"


@dataclass(frozen=True, kw_only=True)
class Check(Estimate):
    """One row of a validation suite: an `Estimate`, the value expected of it, and a verdict."""

    id: str
    """The key by which `diff` matches a check between reports.

    It is made from the quantity, parameters, engine and method, and is the same in every release.
    """
    name: str | None
    """The label that the suite gave this check, or None if it gave none."""
    expected: float | None
    """The value that the simulation should give, or None if the check has bounds in its place."""
    expected_from: str
    """Where `expected` came from.

    This is `recursion` for one of ours, `suite` for a number or bounds in the suite, `function` for
    a function of your own, or the engine that `against` names.
    """
    margin: float | None
    """How far from `expected` the confidence interval may reach, either way, and still agree.

    It is in the units of the quantity. A check with bounds has none.
    """
    p_value: float
    """The p-value of a two-sided test of the claim, for this check alone.

    With a tolerance or bounds, it is that of the claimed value nearest to the estimate.
    """
    adjusted_p_value: float
    """The p-value after Holm's correction over the suite, which decides a `disagree`.

    If there is a `shape_p_value`, both are corrected and this is the smaller.
    """
    verdict: Verdict
    """The outcome: `agree`, `disagree` or `inconclusive`.

    A check disagrees if the test rejects the claim, and agrees only if it does not and the
    confidence interval lies within the margin or the bounds.
    """
    replicates_needed: int | None
    """For an inconclusive check: the number of replicates that would settle it.

    It is None for any other, and where no number is known to be enough, as when `unresolved`
    replicates alone take up the whole margin.
    """
    detectable_error: float | None = None
    """The smallest relative error in `expected`, either way, that would disagree 9 times in 10.

    It allows for the second look, and includes any tolerance. With bounds, it is how far the truth
    must pass one. It is None for a certain or impossible outcome, and where the standard error
    cannot be trusted.
    """
    expected_se: float | None = None
    """The standard error of `expected`, if that was simulated by the engine that `against` names.

    Otherwise it is None.
    """
    shape_p_value: float | None = None
    """For a check `against` an engine: the p-value of a test that both runs have one distribution.

    The test is Kolmogorov and Smirnov's, and the field is None where it was not made.
    """
    quantiles: list[float] | None = field(default=None, repr=False)
    """The quantiles of this run's values, for the QQ plot.

    It is None unless there is a `shape_p_value`.
    """
    expected_quantiles: list[float] | None = field(default=None, repr=False)
    """The matching quantiles from the engine that `against` names, for the QQ plot.

    It is None unless there is a `shape_p_value`.
    """
    tolerance: float | None = None
    """The share by which the true value may differ from `expected`, or None if it may not."""
    at_least: float | None = None
    """The least that the true value may be, or None if the check has no such bound."""
    at_most: float | None = None
    """The most that the true value may be, or None if the check has no such bound."""
    agrees_within: float | None = None
    """For a check that agrees: the far end of the interval from `expected`, as a share of it.

    An expected 0 has no shares, so there it is a share of the values' standard deviation, or of 1.
    It is None for any other verdict, and for bounds, which hold the whole interval.
    """
    first_p_value: float | None = None
    """The p-value that called for a second look, or None if the check had none.

    The estimate and the verdict then come from the second look's fresh replicates alone.
    """
    suspect: bool = False
    """Whether the claim is outside the confidence interval, or as unlikely, yet is not rejected.

    That stands only where no further look was taken, as with replicates from files.
    """
    fault: str | None = None
    """What was wrong with your simulator's replicates, if that alone makes the check disagree.

    For a distribution, it may instead name a value that the law makes impossible.
    """
    histogram: dict[str, Any] | None = field(default=None, repr=False)
    """For a distribution: the `counts` of up to 256 `values`, for the plot and for `diff`.

    If `dropped_bits` is not 0, the values were rounded up to fit. `cdf` is the expected cumulative
    distribution at the points `law_at`, or for a check against an engine, `reference_at`.
    """
    wrong: list[WrongMove] | None = None
    """For a recursion checked move by move: the rejected moves, worst first. Otherwise None.

    Its `estimate` is the relative error of the rates, averaged over the moves by their use.
    """
    moves: int | None = None
    """For such a check: how many moves were listed from the states reached, or happened."""
    moves_too_rare: int | None = None
    """How many of those were too rare to judge: they should have happened under 30 times."""


@dataclass(frozen=True, kw_only=True)
class Curve:
    """The expected values along one parameter, for a plot, and the checks that lie on them."""

    quantity: str
    axis: str
    """The name of the parameter that varies. `x` has its values, and `y` the expected ones."""
    fixed: dict[str, Any]
    """The values of the other parameters."""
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
    """The worst verdict of any check: `disagree`, or else `inconclusive`, or else `agree`."""
    checks: list[Check]
    """Every check that was run, in the suite's order."""
    seed: int
    """The seed from which all the checks were simulated."""
    alpha: float
    """The greatest chance that any check disagrees when all the expected values are right."""
    suite: dict[str, Any] = field(repr=False)
    """The suite as it was read. `simcheck.validate(report.suite)` runs it again.

    If the report was loaded from a file, any code that it names needs `allow_code`.
    """
    versions: dict[str, str] = field(repr=False)
    """The versions, by name, of arg-simcheck, its main dependencies and Python in this run."""
    curves: list[Curve] = field(default=cast(Any, _CurvesOnFirstUse()), repr=False, compare=False)
    """The curves of expected values on which the plots draw the checks.

    They are solved when first read, and are not stored in report.json.
    """
    other_code: list[dict[str, str]] = field(default_factory=list, repr=False)
    """The other versions of the code, if any, that drew replicates taken over from a checkpoint.

    Each entry has the versions of the packages, and under `source` a digest of arg-simcheck's own
    files.
    """
    notes: list[str] = field(default_factory=list)
    """Remarks on what a built-in suite left out, and on what looks wrong with a simulator."""
    agrees_within: float | None = None
    """If every check agrees: the largest `agrees_within` of any. Otherwise None."""
    left_out: list[dict[str, str]] = field(default_factory=list, repr=False)
    """The checks of a built-in suite that your simulator could not serve, and so were not tested.

    Each entry has the `quantity` and the `cause`.
    """


@dataclass(frozen=True, kw_only=True)
class Change(Result):
    """One difference between two reports."""

    id: str
    """The id of the check that changed, or the name of a package whose version did."""
    change: Literal[
        "expected",
        "verdict",
        "estimate",
        "dropped",
        "added",
        "version",
        "tolerance",
        "at_least",
        "at_most",
        "untested",
    ]
    """The kind of change.

    A check's `expected` value, `verdict`, `estimate`, `tolerance`, `at_least` or `at_most` moved, a
    check was `dropped` or `added`, or a package has another `version`. The entries of
    `Diff.untested` have `untested`.
    """
    regression: bool
    """Whether the change counts as a regression.

    A moved expected value or estimate, a worse verdict, a looser claim and a dropped check all do.
    """
    old: float | str | None = None
    """The value, verdict or version in the earlier report, or None if that has none.

    For a dropped check it is the verdict.
    """
    new: float | str | None = None
    """The value, verdict or version in the later report, or None if that has none.

    For an added check it is the verdict.
    """
    adjusted_p_value: float | None = None
    """For an estimate that moved: the p-value of the two-sample test, after Holm's correction."""


@dataclass(frozen=True, kw_only=True)
class Diff(Result):
    """How a report differs from an earlier one."""

    compared: int
    """The number of checks that are in both reports."""
    changes: list[Change]
    """Every difference that was found, with the regressions first."""
    untested: list[Change] = field(default_factory=list)
    """The checks in both reports that have too few values to tell whether their estimates moved."""

    @property
    def regression(self) -> bool:
        """Whether any of the changes is a regression."""
        return any(change.regression for change in self.changes)
