"""A comparison of two reports, in words and as Markdown for a pull request."""

from simcheck.results import Change, Diff
from simcheck.support import text

_MOST_ROWS = 100  # a comment on GitHub holds 65,536 characters


def headline(diff: Diff) -> str:
    count = sum(change.regression for change in diff.changes)
    found = text.counted(count, "regression") if count else "No regression"
    compared = f"{found}; {text.counted(diff.compared, 'check')} compared"
    if not diff.untested:
        return compared
    return f"{compared}, of which {len(diff.untested):,} had too few values to test the estimate"


def entries(diff: Diff) -> list[Change]:
    """What changed, and then what could not be tested."""
    return [*diff.changes, *diff.untested]


def cells(change: Change) -> dict[str, str]:
    """A change for people to read, with enough digits to show it."""
    digits = 12 if change.change == "expected" else 6
    old, new = (
        f"{value:.{digits}g}" if isinstance(value, float) else value or "-"
        for value in (change.old, change.new)
    )
    status = "REGRESSION" if change.regression else "note"
    return {"status": status, "change": change.change, "old": old, "new": new, "id": change.id}


def to_markdown(diff: Diff) -> str:
    lines, rows = [f"## {headline(diff)}", ""], entries(diff)
    if rows:
        lines += ["| status | change | old | new | check or package |", "| --- " * 5 + "|"]
        for change in rows[:_MOST_ROWS]:
            lines.append(f"| {' | '.join(map(text.escape_markdown, cells(change).values()))} |")
        lines.append("")
    if len(rows) > _MOST_ROWS:
        lines += [f"And {len(rows) - _MOST_ROWS} more: see `--format json`.", ""]
    return "\n".join(lines)
