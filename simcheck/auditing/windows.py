"""Summarise an audit in windows along the genome, and plot them."""

import math
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from simcheck.auditing.results import AuditWindow
from simcheck.auditing.scoring import Comparison, Scores
from simcheck.errors import InputError
from simcheck.measures.compiled.facts import Facts
from simcheck.measures.compiled.sites import Observed
from simcheck.measures.compiled.spans import Spans
from simcheck.report import figures
from simcheck.support import text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_WINDOWS = 100_000
_SCORE_COLOURS = {
    "recall": "blue",
    "precision": "orange",
    "recall_supported": "green",
    "recall_unsupported": "purple",
}


def boundaries(left: float, right: float, size: float) -> NDArray[np.float64]:
    """Cut [left, right) into windows, in decimal arithmetic so that 0.1 steps land on 0.3."""
    start, stop, step = (Decimal(repr(value)) for value in (left, right, size))
    # A region can end a hair past its last base, which is no reason for another window.
    count = max(1, math.ceil((stop * (1 - Decimal("1e-13")) - start) / step))
    if count > MAX_WINDOWS:
        raise InputError(
            f"a window of {size:g} gives {text.count(count)} windows, and the limit is "
            f"{MAX_WINDOWS:,}: choose a larger window, or an interval"
        )
    return np.unique([*(float(start + i * step) for i in range(count)), right])


def summarise(
    edges: NDArray[np.float64],
    facts: Facts,
    counts: NDArray[np.int64],
    spans: Spans,
    comparison: Comparison | None,
) -> tuple[AuditWindow, ...]:
    """Make an `AuditWindow` for each window. `edges` are their boundaries, and may be empty.

    `counts` has each window's numbers of clades and of supported clades.
    """
    if len(edges) == 0:
        return ()
    on_branches = np.diff(facts.on_branches.before(edges))
    sites_used = np.diff(facts.sites.position.searchsorted(edges))
    span_length = _integrate(spans.clades, spans.breakpoints, edges)
    supported_length = _integrate(spans.supported, spans.breakpoints, edges)
    starts = spans.breakpoints[:-1]
    topology_changes = np.diff(starts[spans.changes_topology].searchsorted(edges))
    detectable_changes = np.diff(starts[spans.detectable].searchsorted(edges))
    return tuple(
        AuditWindow(
            left=float(edges[i]),
            right=float(edges[i + 1]),
            sites_used=int(sites_used[i]),
            clades=clades,
            supported_clades=supported,
            supported_fraction=supported / clades if clades else None,
            span_support=float(supported_length[i] / span_length[i]) if clades else None,
            topology_changes=int(topology_changes[i]),
            detectable_changes=int(detectable_changes[i]),
            sites_fitting=int(on_branches[i]) if isinstance(facts.sites, Observed) else None,
            **(comparison.by_window[i] if comparison else Scores()),
        )
        for i, (clades, supported) in enumerate(counts.tolist())
    )


def _integrate(
    by_tree: NDArray[np.int64], breakpoints: NDArray[np.float64], edges: NDArray[np.float64]
) -> NDArray[np.float64]:
    """For each window, add up each tree's count times the length of that tree in the window."""
    cuts = np.union1d(edges, breakpoints[(edges[0] < breakpoints) & (breakpoints < edges[-1])])
    trees = breakpoints.searchsorted(cuts[:-1], "right") - 1
    return np.add.reduceat(by_tree[trees] * np.diff(cuts), cuts.searchsorted(edges[:-1]))


def without_empty_ends(windows: Sequence[AuditWindow]) -> Sequence[AuditWindow]:
    """Drop the windows with nothing in them from both ends, as files often hold only one region."""
    filled = [
        i
        for i, window in enumerate(windows)
        if window.clades or window.sites_used or window.recall is not None
    ]
    return windows[filled[0] : filled[-1] + 1] if filled else windows


def plot_windows(windows: Sequence[AuditWindow], title: str, path: Path) -> None:
    """Plot the share of clades supported, above the counts behind it and any scores."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    windows = without_empty_ends(windows)
    is_scored = any(window.recall is not None for window in windows)
    panels = {
        "share of clades\nsupported": ("supported_fraction", "blue"),
        "clades": ("clades", "vermilion"),
        "usable sites": ("sites_used", "green"),
    }
    with figures.style():
        figure = Figure(figsize=(7, 7.5 if is_scored else 5), layout="constrained")
        ratios = (2, 1, 1, 2) if is_scored else (2, 1, 1)
        stack = figure.subplots(len(ratios), sharex=True, height_ratios=ratios)
        for axes, (label, (name, colour)) in zip(stack[:3], panels.items(), strict=True):
            heights = _plot_steps(axes, windows, name, colour)
            axes.set_ylabel(label)
            if axes is stack[0]:
                axes.set_ylim(0, min(1, 1.1 * np.nan_to_num(heights).max()) or 1)
            else:
                axes.set_ylim(0, 1.1 * heights.max() or 1)
                axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        if is_scored:
            for name, colour in _SCORE_COLOURS.items():
                _plot_steps(stack[-1], windows, name, colour)
            stack[-1].set(ylim=(0, 1), ylabel="against the truth")
            figure.legend(handles=stack[-1].lines, loc="outside lower center", ncols=4)
        stack[0].set_title(text.visible(title), fontsize=9)
        stack[-1].set(xlim=(windows[0].left, windows[-1].right), xlabel="position")
        stack[-1].xaxis.set_major_locator(MaxNLocator(5))
        stack[-1].xaxis.set_major_formatter("{x:,.12g}")
        stack[-1].tick_params(axis="x", pad=8)
        figure.align_ylabels()
        figures.save_picture(figure, path)


def _plot_steps(
    axes: "Axes", windows: Sequence[AuditWindow], name: str, colour: str
) -> NDArray[np.float64]:
    """Draw one field of the windows, and give its values."""
    ends = [end for window in windows for end in (window.left, window.right)]
    heights = np.array([getattr(window, name) for window in windows], float)
    axes.plot(ends, np.repeat(heights, 2), color=figures.COLOURS[colour], label=name, clip_on=False)
    return heights
