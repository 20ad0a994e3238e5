"""Plot an exact curve with the checks that lie on it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from simcheck.model.parameters import PARAMETERS, label
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.report import figures
from simcheck.report.figures import COLOURS
from simcheck.report.series import Mark, draw_curve, draw_estimates
from simcheck.results import Check, Curve, with_index
from simcheck.stats.histogram import Histogram
from simcheck.support import text
from simcheck.support.values import Whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

VERDICT_COLOURS = {
    "agree": COLOURS["blue"],
    "inconclusive": COLOURS["orange"],
    "disagree": COLOURS["vermilion"],
}
_MARKERS = {"agree": "o", "inconclusive": "^", "disagree": "s"}
_AXIS_NAMES = {"n": "sample size n", "theta": "mutation rate θ", "rho": "recombination rate ρ"}
_SMALLEST = 1e-305


@dataclass(frozen=True)
class Plot:
    svg: str
    caption: str


def plot_curve(curve: Curve, checks: list[Check], prefix: str) -> Plot:
    """The curve, each check's estimate and interval, and any expected value that is not on it."""
    checks = [check for check in checks if math.isfinite(with_index(check)[curve.axis])]
    caption = f"Along {curve.axis}" + (f", at {at}" if (at := label(curve.fixed)) else "")
    central = [*curve.y, *(y for check in checks for y in (check.estimate, *_claimed(check)))]
    with figures.style():
        figure, axes = figures.new_plot()
        ends = [y for check in checks for y in (check.ci_low, check.ci_high)]
        kind = QUANTITIES[curve.quantity].kind if curve.quantity in QUANTITIES else "value"
        floor = scale_y(axes, central, ends, kind)
        draw_curve(axes, curve.x, curve.y, floor, color="#444444", linewidth=1.2)
        for check in checks:
            _draw_check(axes, check, with_index(check)[curve.axis], floor)
        scale_x(axes, curve.axis, curve.x)
        svg = figures.to_svg(figure, prefix, f"{curve.quantity}. {caption}")
    if min(central, default=floor) < floor:
        caption += ". Zeros are drawn on the lower edge"
    return Plot(svg, caption)


def plot_quantiles(check: Check, prefix: str) -> Plot:
    """Draw the QQ plot of a check against an engine. Equal distributions lie on the diagonal."""
    own, other = check.quantiles or [], check.expected_quantiles or []
    caption = f"Quantiles at {label(with_index(check))}"
    with figures.style():
        figure, axes = figures.new_plot(3.5, 3.0)
        ends = [min(own + other), max(own + other)]
        axes.plot(ends, ends, color="#444444", linewidth=1)
        colour, marker = VERDICT_COLOURS[check.verdict], _MARKERS[check.verdict]
        axes.plot(other, own, color=colour, marker=marker, markersize=3.5, linestyle="none")
        axes.set(xlabel=text.visible(check.expected_from), ylabel=text.visible(check.engine))
        svg = figures.to_svg(figure, prefix, f"{check.quantity}. {caption}")
    return Plot(svg, f"{caption}; p-value for one shape {text.number(check.shape_p_value or 0, 2)}")


def plot_distribution(check: Check, prefix: str) -> Plot:
    """Draw a cumulative distribution over the one expected, and below them their difference."""
    stored = check.histogram or {}
    seen = Histogram.from_record(stored)
    points = stored["law_at" if "law_at" in stored else "reference_at"]
    expected = dict(zip(points, stored["cdf"], strict=True))
    # Between rounded values, only the expected distribution is known.
    x = [at for at in (seen.values if seen.dropped_bits else points) if at in expected]
    own, other = seen.at_most(x) / seen.total, [expected[at] for at in x]
    caption = f"Cumulative distribution at {label(with_index(check) | {'distribution': None})}"
    colour = VERDICT_COLOURS[check.verdict]
    shape: dict[str, Any] = {"drawstyle": "default" if seen.dropped_bits else "steps-post"}
    shape |= {"marker": "o", "markersize": 2.5} if len(x) <= 30 else {}
    with figures.style():
        figure, above = figures.new_plot(3.5, 3.4)
        above.remove()
        above, below = figure.subplots(2, sharex=True, height_ratios=[2, 1])
        above.plot(x, other, color="#444444", linewidth=2.5, alpha=0.5, label="expected", **shape)
        above.plot(x, own, color=colour, linewidth=1.2, label="simulated", **shape)
        above.set(ylabel="chance of at most", ylim=(-0.03, 1.03))
        above.legend(loc="lower right")
        below.axhline(0, color="#444444", linewidth=1)
        below.plot(x, own - other, color=colour, linewidth=1.2, **shape)
        below.set(xlabel=text.visible(check.quantity), ylabel="difference")
        svg = figures.to_svg(figure, prefix, f"{check.quantity}. {caption}")
    return Plot(svg, f"{caption}; largest gap {text.number(check.estimate, 2)}")


def _draw_check(axes: "Axes", check: Check, x: float, floor: float) -> None:
    mark = Mark(x, check.estimate, check.ci_low, check.ci_high)
    colour, marker = VERDICT_COLOURS[check.verdict], _MARKERS[check.verdict]
    draw_estimates(axes, [mark], floor, color=colour, marker=marker, markersize=5, clip_on=False)
    if check.expected_from != "recursion":
        style: dict[str, Any] = {"color": "black", "markersize": 6, "clip_on": False, "zorder": 4}
        for value in _claimed(check):
            axes.plot(x, max(value, floor), marker="_" if check.expected is None else "x", **style)


def _claimed(check: Check) -> list[float]:
    return [each for each in (check.expected, check.at_least, check.at_most) if each is not None]


def scale_y(axes: "Axes", central: list[float], ends: list[float], name: str) -> float:
    """Use a log axis where values span decades or are all tiny. Give the lowest drawable value."""
    positive = [y for y in central if 0 < y < math.inf]
    if not positive or any(y < 0 for y in central) or min(positive) > 1e-3 * max(1, *positive):
        axes.set_ylabel(name)
        axes.locator_params(axis="y", nbins=7, steps=[1, 2, 5, 10])
        return -math.inf
    shown = [max(y, _SMALLEST) for y in (*positive, *ends) if 0 < y < math.inf]
    padding = max(4, 10 ** (0.05 * (math.log10(max(shown)) - math.log10(min(shown)))))
    floor = max(min(*shown, max(shown) / 10) / padding, _SMALLEST / 100)  # two ticks at least
    axes.set_yscale("log")
    axes.set_ylim(floor, max(shown) * padding)
    axes.set_ylabel(f"{name} (log scale)")
    figures.label_decades(axes.yaxis)
    return floor


def scale_x(axes: "Axes", name: str, values: list[float]) -> None:
    """Label the axis of a parameter, on a log scale if its values span decades."""
    title = _AXIS_NAMES.get(name, text.visible(name))
    low, high = min(values, default=0), max(values, default=0)
    if low > 0 and high >= 100 * low:
        axes.set_xscale("log")
        axes.set_xlim(low / 1.5, high * 1.5)
        figures.label_decades(axes.xaxis)
        title += " (log scale)"
    elif values:
        whole = name not in PARAMETERS or isinstance(PARAMETERS[name].read, Whole)
        axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
    axes.set_xlabel(title)
