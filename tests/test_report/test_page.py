"""The HTML page, in a real browser."""

import pytest

from simcheck.report.write import write_report
from tests.browser import chromium, open_page
from tests.test_report import examples


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, tmp_path):
    context = browser.new_context(offline=True)

    def open_report(report, width=1200):
        write_report(report, tmp_path)
        return open_page(context, tmp_path / "report.html", width)

    yield open_report
    context.close()


def test_verdict_first_then_problems_and_last_how_to_repeat(visit):
    page = visit(examples.mixed())
    assert page.inner_text("body").startswith("Validation: disagree")
    assert page.locator("#counts b").all_inner_texts() == ["3", "1", "1"]
    first, last = page.locator("section").first, page.locator("section").last
    assert first.locator(".badge").all_inner_texts() == ["■ disagree", "▲ inconclusive"]
    assert "needs 9.0e72 replicates" in first.inner_text()
    assert "simcheck validate report.json" in last.inner_text()
    assert last.locator("dd").all_inner_texts() == ["1", "0.1.0", "1.4.0"]
    assert page.locator(".quantity tbody tr .bar").count() == 5
    assert "native, particle" in page.inner_text("main")


def test_each_plot_refers_only_to_its_own_ids(visit):
    page = visit(examples.mixed())
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
    assert len(ids) == len(set(ids))
    own = page.evaluate(
        """[...document.querySelectorAll('use, [clip-path]')].map(e => {
            const target = e.getAttribute('href') ?? e.getAttribute('clip-path').slice(4, -1);
            return e.closest('svg').contains(document.querySelector(target));
        })"""
    )
    assert set(own) == {True}
    assert page.locator("figure svg").count() == 3


@pytest.mark.parametrize("report", [examples.mixed(), examples.hostile()])
def test_fits_a_phone(visit, report):
    page = visit(report, width=340)
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    heights = page.evaluate(
        """[...document.querySelectorAll('svg text')]
            .map(e => parseFloat(getComputedStyle(e).fontSize) * e.ownerSVGElement.getScreenCTM().a)
        """
    )
    assert min(heights) >= 10


def test_users_text_stays_text(visit):
    page = visit(examples.hostile())
    assert page.locator("tbody th b").all_text_contents() == [examples.SHOWN] * 2
    assert page.text_content(".quantity h2") == examples.SHOWN
    assert page.text_content("figcaption").endswith(examples.SHOWN)


def test_all_agree_and_no_curves(visit):
    page = visit(examples.report([examples.check()]))
    assert "1 of 1 check agrees" in page.inner_text("header")
    assert page.locator("#problems, figure").count() == 0
    assert page.locator("tbody tr").count() == 1
