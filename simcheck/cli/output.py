"""Results to stdout, messages to stderr."""

import contextlib
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from simcheck.cli import rows as formats
from simcheck.values import Word

EXIT_STATUS = {"agree": 0, "disagree": 1, "inconclusive": 3}

read_format = Word(("table", "json", "csv"))


def tell(message: str) -> None:
    """One line on stderr."""
    print(formats.printable(message), file=sys.stderr)


def emit(text: str) -> None:
    """Text on stdout, in whatever it can encode. A reader that has left is no error."""
    encoding = sys.stdout.encoding or "utf-8"
    with contextlib.suppress(BrokenPipeError):
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))


def print_rows(rows: Sequence[Mapping[str, Any]], format: str) -> None:
    emit({"table": formats.as_table, "json": formats.as_json, "csv": formats.as_csv}[format](rows))
