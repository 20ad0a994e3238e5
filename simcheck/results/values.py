"""What `exact`, `estimate`, `survey` and `plan` give back."""

from dataclasses import dataclass, fields
from typing import Any, cast


class Result:
    """A dataclass that prints as a short table, with a line for each field that is set."""

    def __str__(self) -> str:
        shown = [each.name for each in fields(cast(Any, self)) if each.repr]
        cells = {name: _cell(value) for name in shown if (value := getattr(self, name)) is not None}
        width = max(map(len, cells))
        lines = [f"  {name:{width}}  {cell}" for name, cell in cells.items()]
        return "\n".join([type(self).__name__, *lines])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Show that table in IPython and Jupyter too."""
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
    """The exact value of a quantity at one combination of parameters, as `exact` gives it."""

    quantity: str
    """The name of the quantity, such as `tree-recoverable`."""
    parameters: dict[str, Any]
    """The value of each parameter, by name.

    This includes any that were worked out from others, such as theta from your own units.
    """
    probability: float
    """The exact value. For a quantity that is a mean or a share, this field holds that instead."""
    log_probability: float
    """The natural logarithm of the value, which stays right where `probability` underflows to 0."""


@dataclass(frozen=True, kw_only=True)
class Estimate(Result):
    """A simulated value of a quantity at one combination of parameters, as `estimate` gives it."""

    quantity: str
    """The name of the quantity, or of your own statistic."""
    parameters: dict[str, Any]
    """The value of each parameter, by name.

    This includes any that were worked out from others, such as theta from your own units.
    """
    engine: str
    """The name of what drew the ARGs: `msprime`, `native` or your own simulator."""
    method: str
    """The way in which the value was estimated: `count`, `conditional` or `particle`."""
    estimate: float
    """The estimated value: a probability, a mean or a share, according to the quantity."""
    se: float
    """The standard error of `estimate`.

    It is 0 when all replicates agree, but the confidence interval is right even then.
    """
    ci_low: float
    """The lower end of the confidence interval for the true value."""
    ci_high: float
    """The upper end of the confidence interval for the true value."""
    confidence: float
    """The level of the confidence interval from `ci_low` to `ci_high`, such as 0.99."""
    replicates: int
    """The number of ARGs kept after any conditioning, or of particles for the particle method."""
    seed: int
    """The seed of the run. Give it again, with the same arguments, to get the same result."""
    ci_method: str = "binomial"
    """How the confidence interval was made.

    It is `binomial` for counts, `t` for means, `bound` for values too few, too skewed or too alike
    for `t` (your own statistic, with no range for a bound to rest on, gets `rough` if they are too
    few or too skewed), and `bracket` if any replicate is `unresolved`. A distribution has `dkw`
    for its gap, and `order` for a quantile. A recursion's rates have `moves`.
    """
    precision_reached: bool | None = None
    """Whether the run reached the `precision` asked for before its replicates ran out.

    It is None if no precision was asked for.
    """
    mean_events: float | None = None
    """The true mean number of recombinations in the same ARGs, to read beside the estimate.

    Only `event-share`, `hudson-kaplan` and `minimum-events` report it.
    """
    unresolved: int | None = None
    """The number of replicates whose parsimony search ran out of steps, or None if none did.

    The confidence interval allows for any value that they could have, and `estimate` is halfway
    between the extremes.
    """
    index: int | None = None
    """For a statistic of your own that gives an array: which element this row is about, from 0."""
    label: str | None = None
    """For a statistic of your own that gives a dict: the key that this row is about."""
    given: str | None = None
    """The name of your function that every counted replicate had to meet, if there was one."""
    given_rate: float | None = None
    """The share of the replicates drawn that met `given`."""
    divided_by: str | None = None
    """The name of your function by whose mean the statistic's was divided, if there was one."""
    distribution: bool | None = None
    """True if the row is about the whole distribution of your statistic. Otherwise None.

    A check's `estimate` is then the largest gap between the simulated and the expected cumulative
    distributions. Its `margin`, `agrees_within` and `detectable_error` are such gaps too.
    """
    value: float | None = None
    """For a distribution of few values, from `estimate`: the one whose chance this row gives."""
    quantile: float | None = None
    """For any other distribution, from `estimate`: the level of this row's quantile."""


def with_index(result: Exact | Estimate) -> dict[str, Any]:
    """A result's parameters, with what else sets its row apart, which plots treat as parameters."""
    names = ("given", "divided_by", "distribution", "label", "index", "value", "quantile")
    return result.parameters | {k: x for k in names if (x := getattr(result, k, None)) is not None}


@dataclass(frozen=True, kw_only=True)
class SurveyRow(Estimate):
    """One row of what `survey` gives: an `Estimate`, with its meaning and any exact value."""

    exact: float | None
    """The exact value of the quantity, or None if no recursion gives it within its limits."""
    bin_low: float | None
    """The lower end of the range that the row is about, or None if it is not about a range.

    The range is of clade sizes, of clade ages in coalescent units, or of positions on the genome
    [0, 1).
    """
    bin_high: float | None
    """The upper end of the range that starts at `bin_low`. This end is not included."""
    meaning: str
    """What the row's number means, in a few plain words."""
    perfect: float | None = None
    """With imperfect data: the estimate that perfect data give in the same ARGs. Otherwise None."""
    perfect_ci_low: float | None = None
    """The lower end of the confidence interval for `perfect`."""
    perfect_ci_high: float | None = None
    """The upper end of the confidence interval for `perfect`."""
    observed: float | None = None
    """With `data`, in a row that reads only sites: the value in your data. Otherwise None."""
    range_low: float | None = None
    """With `observed`: where the central 95% of the replicates start; None with fewer than 39."""
    range_high: float | None = None
    """Where the central 95% of the replicates end. Both ends are included."""
    tail: float | None = None
    """The two-sided probability, under the model, of a value as extreme as `observed`."""


@dataclass(frozen=True, kw_only=True)
class Plan(Result):
    """One range of a parameter's values in which a quantity reaches a target, from `plan`."""

    quantity: str
    """The name of the quantity, or of your own statistic."""
    parameters: dict[str, Any]
    """The value of each parameter, by name, at the point that `probability` is for.

    The one solved for is at `low`, with three exceptions: an exact range of n that holds the best n
    is shown there; a simulated range that starts with the search is shown at `high`, or at its best
    value if it has no end; and a target out of reach is shown at the best value found.
    """
    probability: float
    """The value of the quantity at `parameters`, whether it is a probability, a mean or a share."""
    target: float
    """The value that the quantity was asked to reach or exceed."""
    solve_for: str
    """The name of the parameter that was searched, such as `theta` or `n`."""
    reachable: bool
    """Whether the search found any value of that parameter at which the target is reached."""
    low: float | None
    """The least value in the range that reaches the target; None if it is out of reach."""
    high: float | None
    """The greatest value in the range that reaches the target.

    It is None if the range goes on to the end of the search, or if the target is out of reach.
    """
    searched_to: float
    """The greatest value of the parameter that the search tried."""
    # The rest is set only where the answer was simulated.
    ci_low: float | None = None
    """For a simulated answer: the lower end of a 99.9% confidence interval for `probability`."""
    ci_high: float | None = None
    """For a simulated answer: the upper end of a 99.9% confidence interval for `probability`."""
    low_from: float | None = None
    """For a simulated answer: the lower end of a 99% confidence interval for `low`.

    It is None if the search found no such limit.
    """
    low_to: float | None = None
    """For a simulated answer: the upper end of a 99% confidence interval for `low`.

    It is None if the search found no such limit.
    """
    high_from: float | None = None
    """For a simulated answer: the lower end of a 99% confidence interval for `high`.

    It is None if the search found no such limit.
    """
    high_to: float | None = None
    """For a simulated answer: the upper end of a 99% confidence interval for `high`.

    It is None if the search found no such limit.
    """
    engine: str | None = None
    """The name of what drew the ARGs at `parameters`, or None if the answer is exact."""
    replicates: int | None = None
    """The number of ARGs simulated at `parameters`, or None if the answer is exact."""
    seed: int | None = None
    """The seed of the simulations, or None if the answer is exact."""
    index: int | None = None
    """For a statistic of your own that gives an array: which element this row is about, from 0."""
    label: str | None = None
    """For a statistic of your own that gives a dict: the key that this row is about."""
