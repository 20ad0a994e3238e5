"""The incompatible pairs of sites, above the local bounds that they lead to."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from simcheck.histories.problem import Problem
from simcheck.report import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 20_000
"""Beyond this the pairs are counted in cells."""
_MOST_TICKS = 300


def plot_conflicts(
    problem: Problem, positions: NDArray[np.float64], title: str, path: Path
) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    exact = problem.lower == problem.upper
    events = f"minimum {problem.upper}" if exact else f"{problem.lower} to {problem.upper} events"
    with figures.style():
        figure = Figure(figsize=(7, 5), layout="constrained")
        above, below = figure.subplots(2, sharex=True, height_ratios=(2, 1))
        above.set_title(f"{title}: {events}", fontsize=9)
        _draw_pairs(above, problem, positions[problem.sites])
        _draw_bounds(below, problem, positions)
        if len(positions) and positions[0] < positions[-1]:
            margin = 0.01 * (positions[-1] - positions[0])
            below.set_xlim(positions[0] - margin, positions[-1] + margin)
        below.set_xlabel("position")
        below.xaxis.set_major_locator(MaxNLocator(5))
        below.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        for axis in (below.xaxis, above.yaxis):
            axis.set_major_formatter("{x:,.12g}")
        figure.align_ylabels()
        figures.save_picture(figure, path)


def _draw_pairs(axes: "Axes", problem: Problem, positions: NDArray[np.float64]) -> None:
    """Each pair lies above its midpoint, so those that span a breakpoint form a wedge over it."""
    left, right = (positions[sites] for sites in np.nonzero(np.triu(problem.conflicts)))
    middle, distance = (left + right) / 2, right - left
    axes.set_ylabel("distance between\nincompatible sites")
    if len(middle) == 0:
        axes.text(0.5, 0.5, "no pair is incompatible", ha="center", transform=axes.transAxes)
        axes.set_yticks([])
    elif len(middle) <= _MOST_POINTS:
        size = float(np.clip(6000 / len(middle), 1, 14))
        axes.scatter(middle, distance, size, color=figures.COLOURS["vermilion"], linewidths=0)
    else:
        *_, cells = axes.hist2d(
            middle, distance, bins=(200, 100), cmin=1, cmap="YlOrRd", norm="log", rasterized=True
        )
        corner = axes.inset_axes((0.9, 0.5, 0.02, 0.45))
        axes.figure.colorbar(cells, cax=corner, label="pairs", format="{x:,g}").minorticks_off()
    axes.set_ylim(bottom=0)


def _draw_bounds(axes: "Axes", problem: Problem, positions: NDArray[np.float64]) -> None:
    """A bar for each stretch, as high as the events that it needs, and a tick for each site."""
    bounds = problem.local_bounds()
    axes.bar(
        [positions[bound.first] for bound in bounds],
        [bound.events for bound in bounds],
        [positions[bound.last] - positions[bound.first] for bound in bounds],
        align="edge",
        color=figures.COLOURS["sky"],
        edgecolor=figures.COLOURS["blue"],
        linewidth=0.6,
    )
    if len(positions) <= _MOST_TICKS:
        axes.plot(positions, 0 * positions, "|", color="#444444", mew=0.5, clip_on=False)
    axes.set_ylim(0, 1.1 * max((bound.events for bound in bounds), default=1))
    axes.set_ylabel(f"local lower bounds\n(sum {sum(bound.events for bound in bounds)})")
    axes.tick_params(axis="x", pad=8)
