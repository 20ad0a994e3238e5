"""Results to stdout, messages to stderr."""

import logging
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from simcheck.report import rows as formats
from simcheck.support.values import Word

EXIT_STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}

read_format = Word(("table", "json", "csv"))


def tell(message: str) -> None:
    """One line on stderr."""
    print(formats.printable(message), file=sys.stderr)


class Notes(logging.Handler):
    """Tell each warning that is logged, in one line, above any progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        tell(f"note: {record.getMessage()}")


def emit(text: str) -> None:
    """Text on stdout, in whatever it can encode, before any later work can fail."""
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()


def print_rows(rows: Sequence[Mapping[str, Any]], format: str) -> None:
    emit({"table": formats.as_table, "json": formats.as_json, "csv": formats.as_csv}[format](rows))


Noted = Sequence[tuple[str, Sequence[str]]]
"""The name of each row of results, with its notes."""


def print_notes(noted: Noted, plural: str) -> None:
    """Below a table. A note that several rows share is printed once, under all their names."""
    for heading, notes in _grouped(noted, plural).items():
        lines = [formats.printable(heading), *(f"  {formats.printable(note)}" for note in notes)]
        emit("\n" + "\n".join(lines) + "\n")


def tell_notes(noted: Noted) -> None:
    """On stderr, beside JSON or CSV, where nobody may look for them."""
    for heading, notes in _grouped(noted, "rows").items():
        for note in notes:
            tell(f"note: {heading}: {note}")


def _grouped(noted: Noted, plural: str) -> dict[str, list[str]]:
    having: dict[str, list[str]] = {}
    for name, notes in noted:
        for note in dict.fromkeys(notes):
            having.setdefault(note, []).append(name)
    grouped: dict[str, list[str]] = {}
    for note, names in sorted(having.items(), key=lambda item: len(item[1]) < len(noted)):
        is_all = len(names) == len(noted) > 1
        grouped.setdefault(
            f"all {len(names):,} {plural}" if is_all else ", ".join(names), []
        ).append(note)
    return grouped
