"""Write a report in all its formats."""

from pathlib import Path

from simcheck import files
from simcheck.report.junit import to_junit
from simcheck.report.markdown import to_markdown
from simcheck.report.page import to_html
from simcheck.report.stored import to_json
from simcheck.results import Report

__all__ = ["write_report"]


def write_report(report: Report, folder: Path) -> None:
    """Write report.json, report.md, junit.xml and report.html; the same report, the same bytes.

    No file is replaced until all four are rendered and written in full.
    """
    texts = {
        folder / "report.json": to_json(report),
        folder / "report.md": to_markdown(report),
        folder / "junit.xml": to_junit(report),
        folder / "report.html": to_html(report),
    }
    files.prepare_folder(folder)
    files.write_texts(texts)
