"""Draw a figure: exact curves, with the simulated points on them."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcheck.paper.findings import Findings
from simcheck.paper.panels import Figure, Panel, Series
from simcheck.report import figures
from simcheck.report.plots import scale_x, scale_y
from simcheck.stats.verdicts import CONFIDENCE
from simcheck.support import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "os^Dv<"
_PUBLISHED: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": 1}
_KEY = f"Solid lines are exact. Points are simulated, with {text.percent(CONFIDENCE)} intervals."


def draw(figure: Figure, findings: Findings, path: Path) -> None:
    from matplotlib.figure import Figure as Canvas

    count = len(figure.panels)
    rows, columns = (2, 2) if count == 4 else (1, count)
    with figures.style():
        canvas = Canvas(figsize=(max(5.6, 4.6 * columns), 0.5 + 3.7 * rows), layout="constrained")
        canvas.suptitle(f"Figure {figure.number}. {figure.title}")
        canvas.supxlabel(_KEY, fontsize=8)
        for place, (letter, panel) in enumerate(figure.lettered(), 1):
            axes = canvas.add_subplot(rows, columns, place)
            title = f"({letter}) {panel.title}" if count > 1 else panel.title
            axes.set_title(title, loc="left", fontsize=10)
            _draw_panel(axes, panel, findings)
        figures.save_picture(canvas, path)


def _draw_panel(axes: "Axes", panel: Panel, findings: Findings) -> None:
    from matplotlib.lines import Line2D

    floor = -math.inf
    if panel.log:
        floor = scale_y(
            axes, [findings.exact[target] for target in panel.solved()], [], "probability"
        )
    else:
        axes.set_ylabel("probability")
    looks = zip(figures.COLOURS.values(), _MARKERS, strict=True)
    for series, (colour, marker) in zip(panel.series, looks, strict=False):
        _draw_curves(axes, panel, series, findings, colour)
        look: dict[str, Any] = {"color": colour, "marker": marker, "markersize": 4}
        for x in panel.axis.simulated:
            evidence = findings.simulated[series.at(x)].evidence
            ends = [max(end, floor) for end in evidence.interval(CONFIDENCE)]
            # As an artist a bar sets no limits, so one that is only a bound squashes no curve.
            axes.add_artist(Line2D([x, x], ends, color=colour, linewidth=1))
            axes.plot(x, max(evidence.estimate, floor), **look)
        axes.plot([], [], label=series.label, **look)
    if panel.published:
        axes.plot([], [], color="#444444", label="published pairing", **_PUBLISHED)
    span = panel.axis.solved if panel.axis.log else (0, max(panel.axis.solved))
    scale_x(axes, panel.axis.name, list(span))
    entries = len(panel.series) + panel.published
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2 if entries == 4 else 3)


def _draw_curves(
    axes: "Axes", panel: Panel, series: Series, findings: Findings, colour: str
) -> None:
    places = panel.axis.solved
    axes.plot(places, [findings.exact[series.at(x)] for x in places], color=colour, linewidth=1.3)
    if panel.published:
        published = [findings.exact[series.published_at(x)] for x in places]
        axes.plot(places, published, color=colour, **_PUBLISHED)
