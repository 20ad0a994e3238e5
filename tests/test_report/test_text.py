import math

import pytest

from simcheck.support import text
from tests.test_report.examples import HOSTILE, SHOWN


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (-0.0, "0"),
        (1.0, "1"),
        (0.123456, "0.1235"),
        (0.99999876, "0.99999876"),
        (1 - 2**-53, "0.9999999999999999"),
        (1.5e-7, "1.5e-7"),
        (1e-70, "1e-70"),
        (123456.7, "123457"),
        (2e10, "2e10"),
        (math.inf, "inf"),
    ],
)
def test_number(value, shown):
    assert text.number(value) == shown


def test_interval_tells_its_ends_apart():
    assert text.interval(0.500001, 0.500004) == "0.500001 to 0.500004"


def test_count_takes_numbers_beyond_floats():
    assert [text.count(n) for n in (20000, 31 * 10**400)] == ["20,000", "3.1e401"]


def test_escapes():
    assert text.visible(HOSTILE) == SHOWN
    assert text.escape_html('<a b="c">&\n') == r"&lt;a b=&quot;c&quot;&gt;&amp;\n"
    assert text.escape_markdown("$x$ @y http://www.z") == r"\$x\$ \@y http\://www\.z"
