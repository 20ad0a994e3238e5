"""The report as one HTML page that needs no script and no other file."""

from dataclasses import dataclass

from simcheck.report import summary
from simcheck.report.plots import (
    VERDICT_COLOURS,
    Plot,
    plot_curve,
    plot_distribution,
    plot_quantiles,
)
from simcheck.results import Check, Report
from simcheck.stats.looks import Claim
from simcheck.support import text

_MOST_QQ_PLOTS = 60
_REACH = 50.0
"""From the middle of a deviation bar to either end, in the bar's own units."""


@dataclass(frozen=True)
class Bar:
    """A check's distances from its expected value or its bound, scaled to lie within ±`_REACH`."""

    least: float
    """With `most`, the ends of the band in which the confidence interval must lie."""
    most: float
    low: float
    estimate: float
    high: float


def deviation_bar(check: Check) -> Bar:
    """Scale a check for the small bar that shows how far it lies from what is claimed.

    The margin fills half of the bar, and shrinks where the confidence interval needs the room.
    """
    if check.expected is not None:
        centre, band = check.expected, [-(check.margin or 0), check.margin or 0]
    else:
        bounds = [each for each in (check.at_least, check.at_most) if each is not None]
        centre = min(bounds, key=lambda bound: abs(bound - check.estimate), default=0)
        band = [end - centre for end in Claim(at_least=check.at_least, at_most=check.at_most).range]
    offsets = [y - centre for y in (check.ci_low, check.estimate, check.ci_high)]
    reach = max(2 * (check.margin or 0), *map(abs, offsets)) or 1.0
    band = [min(max(-reach, end), reach) for end in band]
    return Bar(*(round(y / reach * _REACH, 1) for y in (*band, *offsets)))


def render(template: str, **values: object) -> str:
    """Fill in one of our HTML templates, escaping users' text so that it is never markup."""
    import jinja2
    from markupsafe import Markup

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("simcheck.report"),
        autoescape=True,
        finalize=lambda value: value if isinstance(value, Markup) else text.visible(value),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).render(**values)


def to_html(report: Report, with_plots: bool = True) -> str:
    return render(
        "report.html.jinja",
        report=report,
        plots=_plots(report, with_plots),
        colours=VERDICT_COLOURS,
        interval_name=summary.interval_name(report),
        deviation_bar=deviation_bar,
        summary=summary,
        text=text,
    )


def _plots(report: Report, with_plots: bool) -> dict[str, list[Plot]]:
    """The plots of each quantity."""
    checks = {check.id: check for check in report.checks}
    plots: dict[str, list[Plot]] = {check.quantity: [] for check in report.checks}
    for i, curve in enumerate(report.curves):
        plot = plot_curve(curve, [checks[check_id] for check_id in curve.check_ids], f"plot{i}")
        plots.setdefault(curve.quantity, []).append(plot)
    compared = [x for x in report.checks if (x.quantiles or x.histogram) and with_plots]
    compared.sort(key=lambda check: check.verdict == "agree")
    for i, check in enumerate(compared[:_MOST_QQ_PLOTS]):
        draw = plot_distribution if check.histogram else plot_quantiles
        plots[check.quantity].append(draw(check, f"qq{i}"))
    return plots
