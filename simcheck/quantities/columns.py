"""What the columns of a table of parameters mean, and which of them play no part."""

import difflib
import functools
import re
from collections.abc import Sequence

from simcheck.errors import InputError, quoted, unknown
from simcheck.model.parameters import PARAMETERS
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.support import values

CLAIMS = ("expected", "tolerance", "at_least", "at_most")
"""The columns that say what the true value is, which only `validate` uses."""
NAMES = ("quantity", *PARAMETERS, "tract_start", "tract_end", *CLAIMS, "log_probability")
EMPTY = ("", "NA")
NUMERIC = {"tract_start", "tract_end", *CLAIMS, "loci"} | {
    name for name, each in PARAMETERS.items() if isinstance(each.read, values.Real | values.Whole)
}

_ALIASES = {
    "θ": "theta",
    "ρ": "rho",
    "γ": "gamma",
    "mu": "mutation_rate",
    "probability": "expected",
}
_COMMON_SETTINGS = ("engine", "method", "replicates", "margin", "seed")
_SETTINGS = (
    *(*_COMMON_SETTINGS, "precision", "confidence", "effort"),
    *("simulator", "command", "files", "time_scale", "timeout", "against", "allow_code", "grid"),
    *("workers", "scheduler", "checkpoint", "max_hours", "baseline"),
)
"""No table can set these, so a column with such a name is refused, not skipped as free text."""
_WORDS = {"true", "false", "continuous", "inf", *QUANTITIES} | {
    word for each in PARAMETERS.values() for word in getattr(each.read, "choices", ())
}
_NUMBERS_OR_MODEL = re.compile(
    r"[-+]?[.,]?\d[-+\d.,:/e ]*([kmg]?bp?|%)?|.*\.(ya?ml|json|py:\w+)|(\w+=\d+,?)+", re.IGNORECASE
)
_ROW_NAMES = ("", "Unnamed: 0", "...1")
"""The heading that R and pandas give their row names, at first and when saved a second time."""


def named_by(cell: str) -> str | None:
    """The column that a cell of the header names, if any."""
    return values.known_key(_ALIASES.get(cell.lower(), cell), NAMES)


def passed_over(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """Find the columns to skip: row names and free text. Any other unknown column is an error."""
    places = []
    for place, heading in enumerate(header):
        if place == 0 and heading in _ROW_NAMES:
            places.append(place)
        elif heading and named_by(heading) is None:
            cells = [row[place] for row in rows if place < len(row) and row[place] not in EMPTY]
            if setting := values.known_key(heading, _SETTINGS):
                raise InputError(
                    f"unknown column {quoted(heading)}: {setting} is a setting, which no table can "
                    "give; set it for all rows, as an option or in a suite"
                )
            if _is_near_a_name(heading) or _are_values(cells):
                raise unknown("column", heading, NAMES)
            places.append(place)
    names = [name for name in map(named_by, header) if name]
    for name in dict.fromkeys(names):
        if names.count(name) > 1:
            raise InputError(f"the column {name} is there twice")
    return places


def _is_near_a_name(heading: str) -> bool:
    """It must be very near a rarer setting, since labels such as `file` resemble those."""
    names = [name.lower() for name in (*NAMES, *_ALIASES, *_COMMON_SETTINGS) if name != "region"]
    near = functools.partial(difflib.get_close_matches, heading.lower())
    return bool(near(names, cutoff=0.75) or near(_SETTINGS, cutoff=0.9))


def _are_values(cells: Sequence[str]) -> bool:
    """Whether at least half of the cells are what some parameter could be."""
    count = sum(
        cell.lower().replace("_", "-") in _WORDS or bool(_NUMBERS_OR_MODEL.fullmatch(cell))
        for cell in cells
    )
    return count > 0 and 2 * count >= len(cells)
