"""Escape users' text so that no format takes it for markup, and print numbers for people."""

import html
import math
import re
import unicodedata
from decimal import Decimal

_DIRECTION_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$#@]|:(?=\S)|(?<=www)\.", re.IGNORECASE)


def visible(text: object) -> str:
    r"""One line that XML and UTF-8 can hold: control characters are spelled out, as in `\n`.

    This is all that ElementTree needs, and matplotlib within `figures.style()`.
    """
    return "".join(ascii(c)[1:-1] if _is_control(c) else c for c in str(text))


def _is_control(character: str) -> bool:
    return (
        unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or character in _DIRECTION_CONTROLS
        or character in "\ufffe\uffff"
    )


def escape_html(text: object) -> str:
    """Escape text for the content or a quoted attribute of an HTML, SVG or XML element."""
    return html.escape(visible(text))


def escape_markdown(text: object) -> str:
    """Escape text for a table cell or the middle of a line, in CommonMark or GitHub's dialect."""
    return _MARKDOWN.sub(r"\\\g<0>", visible(text))


def number(value: float, digits: int = 4) -> str:
    """`digits` significant figures, and more where a value near 1 would otherwise print as 1."""
    if 0 < abs(1 - value) < 0.01:
        digits = min(16, digits - 2 - math.floor(math.log10(abs(1 - value))))
    elif 1 <= abs(value) < 1e9:
        digits = max(digits, len(str(round(abs(value)))))
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:.{digits}g}")


def interval(low: float, high: float) -> str:
    """Write an interval as `0.25 to 0.31`, with enough figures to tell the ends apart."""
    digits = next((d for d in range(4, 17) if number(low, d) != number(high, d)), 4)
    return f"{number(low, digits)} to {number(high, digits)}"


def count(value: int) -> str:
    """Write a whole number as `20,000`, or from a trillion on as `3.1e72`."""
    return f"{value:,}" if value < 10**12 else f"{Decimal(value):.1e}".replace("+", "")


def percent(share: float) -> str:
    """Write a share as a percentage, such as `99%`."""
    return f"{100 * share:.10g}%"


def counted(value: int, noun: str) -> str:
    """Write a number with its noun, such as `1 check` or `3 checks`."""
    return f"1 {noun}" if value == 1 else f"{value} {noun}s"
