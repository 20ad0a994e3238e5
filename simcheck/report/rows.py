"""Results as flat rows, and rows as a table, JSON or CSV."""

import csv
import io
import json
import math
import textwrap
from collections.abc import Mapping, Sequence
from decimal import MIN_EMIN, Context, Decimal
from typing import Any, TypeVar

from simcheck.model.parameters import PARAMETERS
from simcheck.model.spelling import show
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.report.summary import closeness, detectable, label, reason
from simcheck.results import Check
from simcheck.support.plain import plain
from simcheck.support.text import percent

Row = Mapping[str, Any]
Item = TypeVar("Item")

# What a run was told to do, as against what it found.
_SETTINGS = (
    "quantity",
    "engine",
    "given",
    "divided_by",
    "distribution",
    "method",
    "confidence",
    "ci_method",
    "replicates",
    "seed",
    "target",
    "solve_for",
    "searched_to",
)
_SHORT_CHECK = (
    "verdict",
    "expected",
    "tolerance",
    "at_least",
    "at_most",
    "estimate",
    "p_value",
    "shape_p_value",
    "first_p_value",
)


class Rows(list[Item]):
    """A list of results that prints as the command line's table."""

    def __str__(self) -> str:
        return as_table([row(each) for each in self]).rstrip("\n") if self else "no rows"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Show that table in IPython and Jupyter too."""
        printer.text(str(self))


def row(result: object) -> dict[str, Any]:
    """The fields of a result, with its parameters among them."""
    flat: dict[str, Any] = {}
    for name, value in vars(result).items():
        flat |= value if name == "parameters" else {name: value}
    return flat


def check_row(check: Check) -> dict[str, Any]:
    """The few fields of a check that fit on a line."""
    what = f"{check.quantity} {label(check)}"
    what = f"{check.name}: {what}" if check.name else what
    short = {name: getattr(check, name) for name in _SHORT_CHECK}
    short["tolerance"] = percent(check.tolerance) if check.tolerance else None
    what += " (suspect)" * check.suspect
    if check.replicates_needed:
        what += f" (needs {_cell(check.replicates_needed)} replicates)"
    elif check.verdict == "inconclusive" or check.fault:
        what += f" ({reason(check)})"
    return short | {
        "agrees_within": closeness(check),
        "would_catch": detectable(check),
        "engine": check.engine,
        "method": check.method,
        "check": what,
    }


def as_json(rows: Sequence[Row]) -> str:
    return json.dumps(plain(list(rows)), indent=2, allow_nan=False) + "\n"


def as_csv(rows: Sequence[Row]) -> str:
    flat = [dict(pair for item in each.items() for pair in _csv_cells(*item)) for each in rows]
    text = io.StringIO()
    writer = csv.DictWriter(text, _columns(flat), lineterminator="\n")
    writer.writeheader()
    writer.writerows(flat)
    return text.getvalue()


def _csv_cells(name: str, value: object) -> list[tuple[str, str]]:
    if name == "tract" and isinstance(value, tuple):
        return [("tract_start", show(value[0])), ("tract_end", show(value[1]))]
    if name == "notes" and isinstance(value, tuple):
        value = " | ".join(value)
    if isinstance(value, str):
        # The apostrophe stops a spreadsheet from reading a user's text as a formula.
        formula = value.lstrip().startswith(("=", "+", "-", "@"))
        return [(name, printable(f"'{value}" if formula else value))]
    return [(name, "" if value is None else show(value))]


def as_table(rows: Sequence[Row], *, with_heading: bool = True) -> str:
    """Aligned columns. Parameters that all rows share go on a line above, to keep it narrow."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = [_with_tiny_probability(each) for each in rows]
    columns = [name for name in _columns(rows) if any(each.get(name) is not None for each in rows)]
    if "estimate" in columns:  # what a row is about stands before its numbers
        last = columns.index("estimate")
        columns[last:] = sorted(
            columns[last:], key=lambda x: x not in ("label", "value", "quantile")
        )
    shared = [
        name
        for name in columns
        if with_heading
        and "quantity" in columns
        and name != "n"
        and (name in PARAMETERS or name in _SETTINGS)
        and all(each.get(name) == rows[0].get(name) for each in rows)
    ]
    table = Table(box=None, pad_edge=False)
    for name in (columns := [name for name in columns if name not in shared]):
        words = any(isinstance(each.get(name), str) for each in rows)
        table.add_column(Text(_heading(name, rows)), justify="left" if words else "right")
    for each in rows:
        table.add_row(*(Text(_cell(each.get(name))) for name in columns))
    text = io.StringIO()
    Console(file=text, width=100_000, color_system=None).print(table)
    heading = " ".join(
        rows[0][name] if name == "quantity" else f"{name}={_setting(rows[0][name])}"
        for name in shared
    )
    lines = textwrap.wrap(printable(heading), 100, break_on_hyphens=False, break_long_words=False)
    lines += text.getvalue().splitlines()
    return "".join(line.rstrip() + "\n" for line in lines)


def _heading(name: str, rows: Sequence[Row]) -> str:
    """Give a column's heading.

    The field `probability` is renamed where it holds means or shares.
    """
    if name != "probability" or any(each.get("quantity") not in QUANTITIES for each in rows):
        return name
    kinds = {QUANTITIES[each["quantity"]].kind for each in rows}
    return kinds.pop() if len(kinds) == 1 else "value"


def printable(text: str) -> str:
    """`text` with line breaks and terminal control codes spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _with_tiny_probability(each: Row) -> Row:
    """Show an exact probability from its logarithm, which cannot have underflowed."""
    shown = dict(each)
    log = shown.pop("log_probability", None)
    if log is not None and -math.inf < log < -700:
        shown["probability"] = Decimal(log).exp(Context(prec=6, Emin=MIN_EMIN))
    return shown


def _columns(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for each in rows for name in each))


def _setting(value: object) -> str:
    return show(value) if isinstance(value, int) else _cell(value)


def _cell(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, tuple):
        return ",".join(map(_cell, value))
    if isinstance(value, float | Decimal):
        return f"{value:.6g}"
    if isinstance(value, int) and value >= 10**15:
        return f"{Decimal(value):.2g}"
    return printable(show(value))
