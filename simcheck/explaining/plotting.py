"""Plot the incompatible pairs of sites, the local lower bounds, and incompatibility by distance."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from simcheck.histories.conflicts import Conflicts
from simcheck.histories.problem import Problem
from simcheck.report import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 20_000
"""With more incompatible pairs than this, a two-dimensional histogram replaces the points."""
_MOST_TICKS = 300
_MOST_CLASSES, _FEWEST_IN_CLASS = 12, 20


def plot_conflicts(
    problem: Problem, positions: NDArray[np.float64], title: str, path: Path
) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    exact = problem.lower == problem.upper
    events = f"minimum {problem.upper}" if exact else f"{problem.lower} to {problem.upper} events"
    with figures.style():
        figure = Figure(figsize=(7, 7), layout="constrained")
        above, below, decay = figure.subplots(3, height_ratios=(2, 1, 1.2))
        above.sharex(below)
        above.tick_params(labelbottom=False)
        _draw_by_distance(decay, problem, positions[problem.sites])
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
    """Draw each incompatible pair above its midpoint, as high as its sites are far apart.

    The pairs that span a breakpoint then form a wedge over it.
    """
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


def by_distance(conflicts: Conflicts, positions: NDArray[np.float64]) -> list[tuple[float, float]]:
    """The mean distance and the incompatible share of the pairs in each class of distance.

    The near classes are the narrower, since it is there that recombination shows.
    """
    is_pair = np.triu(np.ones_like(conflicts), 1)
    distance = (positions - positions[:, None]).astype(np.float32)[is_pair]
    if len(distance) == 0:
        return []
    count = int(np.clip(np.sqrt(len(distance) / _FEWEST_IN_CLASS), 1, _MOST_CLASSES))
    which = np.searchsorted(np.quantile(distance, (np.arange(1, count) / count) ** 2), distance)
    pairs, *sums = (np.bincount(which, each) for each in (None, distance, conflicts[is_pair]))
    means = (total[pairs > 0] / pairs[pairs > 0] for total in sums)
    return list(zip(*means, strict=True))


def _draw_by_distance(axes: "Axes", problem: Problem, positions: NDArray[np.float64]) -> None:
    """Draw the share of pairs that are incompatible, against the distance between their sites.

    Recombination makes the share rise with distance. Errors and repeat mutation do not.
    """
    if classes := by_distance(problem.conflicts, positions):
        axes.plot(*np.transpose(classes), "o-", color=figures.COLOURS["vermilion"], clip_on=False)
    highest = max((share for _, share in classes), default=0)
    axes.set(xlabel="distance between informative sites", ylabel="incompatible pairs")
    axes.set(xlim=(0, None), ylim=(0, min(1, 1.15 * highest) or 1))
    axes.xaxis.set_major_formatter("{x:,.12g}")
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.3g}%")
