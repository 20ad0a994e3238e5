"""A survey as one HTML page that needs no script and no other file."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from simcheck.errors import InputError, in_one_line
from simcheck.report import figures
from simcheck.report.page import render
from simcheck.report.plots import Plot
from simcheck.report.rows import as_json, row
from simcheck.results import SurveyRow
from simcheck.support import files, text
from simcheck.support.versions import versions
from simcheck.surveying import table
from simcheck.surveying.questions import BY_AGE, BY_SIZE, STEPS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEP_LABELS = ("happened", "change\nthe tree", "detectable", "Hudson–\nKaplan")


def write_survey(rows: Sequence[SurveyRow], folder: Path) -> None:
    """The numbers are written first, so that a failure to draw them loses nothing."""
    numbers, page = folder / "survey.json", folder / "survey.html"
    files.write_texts({numbers: as_json([row(each) for each in rows])})
    try:
        html = _to_html(rows)
    except Exception as error:
        cause = in_one_line(error)
        raise InputError(f"cannot draw {page}: {cause}; the numbers are in {numbers}") from None
    files.write_texts({page: html})


def _to_html(rows: Sequence[SurveyRow]) -> str:
    surveys = [
        {
            "heading": table.heading(own),
            "plots": _plots(own, f"survey{i}"),
            "rows": table.shown(own),
        }
        for i, own in enumerate(table.each_survey(rows))
    ]
    is_imperfect = any(each.perfect is not None for each in rows)
    return render("survey.html.jinja", surveys=surveys, versions=versions(), imperfect=is_imperfect)


def _plots(rows: Sequence[SurveyRow], prefix: str) -> list[Plot]:
    kinds = {
        "From what happened to what shows": (STEPS, _draw_steps),
        "Span support by the size of a clade": ([BY_SIZE], _draw_sizes),
        "Span support by the age of a clade": ([BY_AGE], _draw_ages),
    }
    plots: list[Plot] = []
    for caption, (names, draw) in kinds.items():
        own = [each for each in rows if each.quantity in names and not math.isnan(each.estimate)]
        if own:
            with figures.style():
                figure, axes = figures.new_plot(3.5, 2.7)
                draw(axes, own)
                plots.append(
                    Plot(figures.to_svg(figure, f"{prefix}-{len(plots)}", caption), caption)
                )
    return plots


def _draw_bars(axes: "Axes", rows: Sequence[SurveyRow], labels: Sequence[str]) -> None:
    places = range(len(rows))
    axes.bar(places, [each.estimate for each in rows], 0.65, color=figures.COLOURS["sky"])
    lows, highs = [each.ci_low for each in rows], [each.ci_high for each in rows]
    axes.vlines(places, lows, highs, color="#1c1c1c", linewidth=1.2)
    for place, each in enumerate(rows):
        if each.perfect is not None:
            axes.bar(place, each.perfect, 0.65, fill=False, edgecolor="#1c1c1c", linestyle="--")
        if each.exact is not None:
            axes.hlines(each.exact, place - 0.4, place + 0.4, color=figures.COLOURS["vermilion"])
    axes.set_xticks(places, labels)
    axes.grid(axis="x", visible=False)


def _draw_steps(axes: "Axes", rows: Sequence[SurveyRow]) -> None:
    _draw_bars(axes, rows, _STEP_LABELS)
    top = min(max(each.ci_high for each in rows), 2 * max(each.estimate for each in rows))
    top = max(top, *(each.perfect or 0 for each in rows))
    axes.set(ylabel="mean number", ylim=(0, 1.05 * top or 1))  # a mere bound may run off the top


def _draw_support(axes: "Axes", rows: Sequence[SurveyRow], name: str) -> None:
    _draw_bars(axes, rows, [text.number(each.bin_low or 0) for each in rows])
    axes.set(xlabel=name, ylabel="supported", ylim=(0, 1))
    axes.yaxis.set_major_formatter("{x:.0%}")


def _draw_sizes(axes: "Axes", rows: Sequence[SurveyRow]) -> None:
    _draw_support(axes, rows, "genomes, from this number up to the next")


def _draw_ages(axes: "Axes", rows: Sequence[SurveyRow]) -> None:
    _draw_support(axes, rows, "coalescent units, from this age up to the next")
