"""Write a report in all its formats."""

import dataclasses
import logging
from pathlib import Path

from simcheck.errors import in_one_line
from simcheck.report.junit import to_junit
from simcheck.report.markdown import to_markdown
from simcheck.report.page import to_html
from simcheck.report.stored import to_json
from simcheck.report.stored_paths import rebased
from simcheck.results import Report
from simcheck.support import files

__all__ = ["write_report"]


def write_report(report: Report, folder: Path) -> None:
    """Write report.json, report.md, junit.xml and report.html.

    One report always gives the same bytes. What cost most is written first, and the plots are added
    last, so a failure loses the least.
    """
    files.prepare_folder(folder)
    bare = dataclasses.replace(report, curves=[])
    files.write_texts({folder / "report.json": to_json(rebased(bare, Path(), folder))})
    page = folder / "report.html"
    files.write_texts(
        {
            folder / "report.md": to_markdown(report),
            folder / "junit.xml": to_junit(report),
            page: to_html(bare, with_plots=False),
        }
    )
    try:
        if report.curves or any(check.quantiles or check.histogram for check in report.checks):
            files.write_texts({page: to_html(report)})
    except Exception as error:
        logging.getLogger("simcheck").warning("%s has no plots: %s", page, in_one_line(error))
