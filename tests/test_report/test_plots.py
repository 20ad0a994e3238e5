from xml.etree import ElementTree

import pytest

from simcheck.report import figures
from simcheck.report.page import Bar, deviation_bar
from simcheck.report.plots import VERDICT_COLOURS, plot_curve
from simcheck.support import text
from tests.test_report import examples


def labels(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def mixed_plot(index):
    report = examples.mixed()
    curve = report.curves[index]
    return plot_curve(curve, [c for c in report.checks if c.id in curve.check_ids], "p")


def test_markers_stand_at_the_estimates_and_the_suites_value():
    root = ElementTree.fromstring(mixed_plot(0).svg)
    agrees, disagrees, expected = root.findall(".//{*}use")
    assert VERDICT_COLOURS["agree"] in agrees.get("style")
    assert VERDICT_COLOURS["disagree"] in disagrees.get("style")
    assert len({marker.get("href") for marker in (agrees, disagrees, expected)}) == 3
    assert float(agrees.get("x")) < float(disagrees.get("x")) == float(expected.get("x"))
    assert float(agrees.get("y")) == float(disagrees.get("y")) > float(expected.get("y"))


def test_tiny_values_get_a_log_axis_that_keeps_zeros():
    plot = mixed_plot(1)
    assert {"1e-60", "1", "probability (log scale)"} <= set(labels(plot.svg))
    assert "Zeros" in plot.caption
    root = ElementTree.fromstring(plot.svg)
    assert 0 < float(root.find(".//{*}use").get("y")) < float(root.get("viewBox").split()[3])


def test_means_above_1_and_whole_ticks():
    shown = labels(mixed_plot(2).svg)
    assert shown[:4] == ["2", "3", "4", "sample size n"]
    assert {"16", "mean"} <= set(shown)


@pytest.mark.parametrize(
    ("x", "y"),
    [([20], [0.5]), ([2, 20], [0.0, 0.0]), ([2, 20, 10**6], [1.0, 5e-324, 0.0])],
)
def test_extreme_curves_keep_whole_ticks(x, y):
    check = examples.check()
    shown = labels(plot_curve(examples.curve([check], x, y), [check], "p").svg)
    ticks = shown[: next(i for i, label in enumerate(shown) if label.startswith("sample"))]
    assert ticks
    assert all(tick.isdecimal() for tick in ticks)


def test_text_in_a_figure_stays_text():
    with figures.style():
        figure, axes = figures.new_plot(20, 3)
        axes.set_title(text.visible(examples.HOSTILE))
        svg = figures.to_svg(figure, "p", examples.HOSTILE)
    assert examples.SHOWN in labels(svg)
    assert ElementTree.fromstring(svg).get("aria-label") == examples.SHOWN


def test_deviation_bar():
    assert deviation_bar(examples.check()) == Bar(-25, 25, -5, 2.5, 10)
    assert deviation_bar(examples.check(expected=0.98)) == Bar(-10, 10, -50, -47, -44)
    exact = examples.check(margin=0.0, estimate=0.5, ci_low=0.5, ci_high=0.5)
    assert deviation_bar(exact) == Bar(0, 0, 0, 0, 0)
    bounded = examples.check(expected=None, margin=None, at_least=0.44)
    assert deviation_bar(bounded) == Bar(0, 50, 20, 35, 50)
