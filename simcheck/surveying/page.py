"""A survey as one HTML page that needs no script and no other file."""

import functools
import math
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from simcheck.errors import InputError, in_one_line
from simcheck.model.rate_map import RateMap
from simcheck.quantities.points import Point
from simcheck.report import figures
from simcheck.report.page import render
from simcheck.report.plots import Plot
from simcheck.report.rows import as_json, row
from simcheck.results import SurveyRow
from simcheck.support import files, text
from simcheck.support.versions import versions
from simcheck.surveying import table
from simcheck.surveying.answer import against_data, answer
from simcheck.surveying.questions import BY_AGE, BY_POSITION, BY_SIZE, STEPS, age, age_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEP_LABELS = ("happened", "change\nthe tree", "detectable", "Hudson–\nKaplan")


def write_survey(
    rows: Sequence[SurveyRow], folder: Path, points: Sequence[Point], notes: Sequence[Sequence[str]]
) -> None:
    """Write survey.json and then survey.html, so that a failure to draw loses no numbers.

    `points` has one point for each combination of parameters, and `notes` has what was assumed of
    any data there.
    """
    numbers, page = folder / "survey.json", folder / "survey.html"
    files.write_texts({numbers: as_json([row(each) for each in rows])})
    try:
        html = _to_html(rows, points, notes)
    except Exception as error:
        cause = in_one_line(error)
        raise InputError(f"cannot draw {page}: {cause}; the numbers are in {numbers}") from None
    files.write_texts({page: html})


def _to_html(
    rows: Sequence[SurveyRow], points: Sequence[Point], notes: Sequence[Sequence[str]]
) -> str:
    surveys = [
        {
            "answer": answer(own, point),
            "heading": table.heading(own),
            "plots": _plots(own, point, f"survey{i}"),
            "along_map": _along_map(own, point.scenario.rate_map, f"map{i}"),
            "rows": table.shown(own),
            "verdict": against_data(own),
            "compared": table.compared(own),
            "notes": notes[i],
        }
        for i, (own, point) in enumerate(zip(table.each_survey(rows), points, strict=True))
    ]
    is_imperfect = any(each.perfect is not None for each in rows)
    return render("survey.html.jinja", surveys=surveys, versions=versions(), imperfect=is_imperfect)


def _plots(rows: Sequence[SurveyRow], point: Point, prefix: str) -> list[Plot]:
    kinds: dict[str, tuple[Collection[str], Callable[..., None]]] = {
        "From what happened to what shows": (STEPS, _draw_steps),
        "Span support by the size of a clade": ([BY_SIZE], _draw_sizes),
        "Span support by the age of a clade": ([BY_AGE], functools.partial(_draw_ages, point)),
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


def _along_map(rows: Sequence[SurveyRow], rate_map: RateMap | None, prefix: str) -> Plot | None:
    """Plot the recombinations that happened, and the detectable ones, along a rate map.

    Recombinations fall in proportion to the map. So those that happened in each window are the
    simulated total, shared out by genetic length.
    """
    if rate_map is None:
        return None
    windows = [each for each in rows if each.quantity == BY_POSITION]
    positions, morgans = rate_map.points
    ends = np.linspace(positions[0], positions[-1], len(windows) + 1)
    happened = (
        rows[0].estimate * np.diff(np.interp(ends, positions, morgans)) / (np.ptp(morgans) or 1)
    )
    caption = "Along the map: the recombinations that happened, and those that are detectable"
    with figures.style():
        figure, axes = figures.new_plot(9, 3)
        shown = np.array([each.estimate for each in windows])
        for label, means, colour in (("happened", happened, "sky"), ("detectable", shown, "blue")):
            axes.stairs(means, ends / 1e6, fill=True, color=figures.COLOURS[colour], label=label)
        if windows[0].perfect is not None:
            perfect = np.array([each.perfect for each in windows])
            axes.stairs(perfect, ends / 1e6, color="#1c1c1c", label="with perfect data")
        width = text.number(rate_map.length / len(windows) / 1000, 3)
        axes.set(
            xlabel="position (Mb)", ylabel=f"mean number in {width} kb", xlim=ends[[0, -1]] / 1e6
        )
        axes.ticklabel_format(useOffset=False, style="plain")
        figure.legend(loc="outside upper right", ncols=3)
        return Plot(figures.to_svg(figure, prefix, caption), caption)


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


def _draw_support(
    axes: "Axes", rows: Sequence[SurveyRow], labels: Sequence[str], name: str
) -> None:
    _draw_bars(axes, rows, labels)
    axes.set(xlabel=name, ylabel="supported", ylim=(0, 1))
    axes.yaxis.set_major_formatter("{x:.0%}")
    if len(labels) * max(map(len, labels)) > 40:  # they would run into each other
        axes.tick_params(axis="x", labelrotation=45)


def _draw_sizes(axes: "Axes", rows: Sequence[SurveyRow]) -> None:
    sizes = [text.number(each.bin_low or 0) for each in rows]
    _draw_support(axes, rows, sizes, "genomes, from this number up to the next")


def _draw_ages(point: Point, axes: "Axes", rows: Sequence[SurveyRow]) -> None:
    ages = [age(point, each.bin_low or 0) for each in rows]
    _draw_support(axes, rows, ages, f"{age_unit(point)}, from this age up to the next")
