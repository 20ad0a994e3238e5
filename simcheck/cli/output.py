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
