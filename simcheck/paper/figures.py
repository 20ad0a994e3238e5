"""The paper's numerical figures. Ranges and values that its captions leave open are our choice."""

import math
from collections.abc import Sequence
from typing import Any

from simcheck.paper.panels import Axis, Figure, Panel, Series
from simcheck.paper.targets import (
    CONVERSION,
    GALLED,
    LINEAGE,
    ONE_LOOP,
    TREE,
    TWO_GALLED_LOOPS,
    TWO_LOOPS,
    Target,
    centred_tract,
)

_LABELS = {
    "n": "n = {}",
    "theta": "θ = {}",
    "rho": "ρ = {}",
    "recombinations": "R = {}",
    "missing": "missing ≤ {}",
}
_FEW_MISSING = (0, 1, 2, 3)


def _sizes(largest: int, *simulated: int) -> Axis:
    return Axis("n", range(2, largest + 1), simulated)


def _panel(
    title: str, base: Target, axis: Axis, name: str, values: Sequence[float], **look: Any
) -> Panel:
    """`base` along `axis`, with a series for each value of the parameter `name`."""

    def series(value: float) -> Series:
        label = _LABELS[name].format("∞" if value == math.inf else f"{value:,g}")
        return Series(label, lambda x: base.at(**{name: value, axis.name: x}))

    return Panel(title, axis, [series(value) for value in values], **look)


def _tree_panel(theta: float, axis: Axis, log: bool) -> Panel:
    def series(percent: int) -> Series:
        return Series(
            f"missing ≤ {percent}%",
            lambda n: TREE.at(n=n, theta=theta, missing=percent * (n - 2) // 100),
        )

    return Panel(f"θ = {theta}", axis, [series(percent) for percent in (0, 10, 20, 30)], log=log)


def _average_panel(title: str, average: str) -> Panel:
    base = GALLED.at(rho=1, average=average)
    return _panel(title, base, _sizes(50, 4, 10, 20, 40), "recombinations", (2, 3, 4))


def _loop_panels(
    title: str, base: Target, thetas: Sequence[float], published: bool = False
) -> list[Panel]:
    wide, narrow = _sizes(60, 6, 12, 20, 40, 60), _sizes(30, 6, 11, 15, 20, 28)
    by_missing = f"{title}, θ = 100", base.at(theta=100), narrow
    return [
        _panel(title, base, wide, "theta", thetas, published=published),
        _panel(*by_missing, "missing", _FEW_MISSING, published=published),
    ]


def _tract_series(n: int) -> Series:
    base = CONVERSION.at(n=n, theta=100)
    return Series(f"n = {n}", lambda length: base.at(tract=centred_tract(length)))


_THETAS = Axis(
    "theta", [10 ** (i / 10) for i in range(51)], (10, 100, 1000, 10**4, 10**5), log=True
)
_TRACTS = Axis("tract length", [i / 50 for i in range(1, 50)], (0.04, 0.2, 0.36, 0.6, 0.8, 0.94))
_BREAKPOINTS = Axis(
    "breakpoint", [0.001, 0.005, *(i / 100 for i in range(1, 51))], (0.01, 0.05, 0.15, 0.3, 0.5)
)
_HIGH_THETAS = (100, 1000, 10**4, math.inf)

FIGURES = (
    Figure(
        2,
        "The tree is recoverable, up to some internal edges",
        [
            _tree_panel(1, _sizes(30, 4, 10, 16, 22, 28), log=True),
            _tree_panel(10, _sizes(30, 4, 10, 16, 22, 28), log=True),
            _tree_panel(100, _sizes(60, 8, 15, 25, 40, 55), log=False),
            _panel("n = 20", TREE.at(n=20), _THETAS, "missing", _FEW_MISSING),
        ],
    ),
    Figure(
        4,
        "The history of one lineage is recoverable",
        [
            _panel(
                "No edge missing", LINEAGE, _sizes(50, 4, 10, 20, 45), "theta", (1, 10, 100, 1000)
            ),
            _panel(
                "θ = 100",
                LINEAGE.at(theta=100),
                _sizes(500, 20, 100, 250, 450),
                "missing",
                _FEW_MISSING,
            ),
        ],
    ),
    Figure(
        6,
        "The ARG is a galled tree",
        [
            _panel(
                "Any number of events", GALLED, _sizes(50, 4, 10, 20, 40), "rho", (0.1, 0.5, 1, 2)
            ),
            _average_panel("Given R, ρ in (0, 1): mean of the ratio", "ratio"),
            _average_panel("Given R, ρ in (0, 1): ratio of the means", "parts"),
        ],
    ),
    Figure(
        9,
        "The ARG is recoverable, given one recombination (ρ = 0.1, edge criterion)",
        _loop_panels("Breakpoint 0.5", ONE_LOOP, (10, *_HIGH_THETAS)),
    ),
    Figure(
        10,
        "The ARG is recoverable, given two recombinations (ρ = 0.1, z = 0.5, edge criterion)",
        [
            *_loop_panels("Given galled", TWO_GALLED_LOOPS, _HIGH_THETAS, published=True),
            *_loop_panels("Galled and recoverable", TWO_LOOPS, _HIGH_THETAS, published=True),
        ],
        effort=3,  # enough to tell the two pairings apart
    ),
    Figure(
        13,
        "A gene conversion is detectable, given exactly one (ρ = 0.1)",
        [
            _panel(
                "Tract from 0.33 to 0.67",
                CONVERSION.at(tract=(0.33, 0.67)),
                _sizes(50, 5, 10, 20, 45),
                "theta",
                (1, 10, 100, math.inf),
            ),
            Panel("θ = 100, tract centred on 0.5", _TRACTS, [*map(_tract_series, (10, 20, 30))]),
        ],
    ),
    Figure(
        14,
        "The ARG is recoverable, by breakpoint",
        [
            _panel(
                "One recombination, θ = 100, ρ = 0.1, edge criterion",
                ONE_LOOP.at(theta=100),
                _BREAKPOINTS,
                "n",
                (6, 10, 15, 20),
            )
        ],
    ),
)
