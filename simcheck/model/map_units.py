"""The units of a recombination map's columns, as a heading or the option `map_units` names them."""

import re
from typing import NamedTuple

from simcheck.errors import InputError, quoted

_BASES = {"bp": 1, "kb": 1e3, "Mb": 1e6}
_IN_A_MORGAN = {"cM": 100, "M": 1, "rho": 1}
_SPELLINGS = {
    "bp": r"bps?|base ?pairs?|bases?|sites?|nt",
    "kb": r"kbp?|kilobases?",
    "Mb": r"mbp?|megabases?",
    "cM": r"cm|centi ?morgans?",
    "M": r"m|morgans?|crossovers?",
    "rho": r"rho|ρ|4 ?ne? ?r",
}
_UNIT = re.compile(r"\b(?:{})\b".format("|".join(f"(?P<{k}>{v})" for k, v in _SPELLINGS.items())))
_LABEL = re.compile(
    r"\b([a-z]{1,8}\d+|build \d+|[01] based|(fe)?males?|[mp]aternal|sex|averaged?|avg|mean|combined"
    r"|kosambi|haldane|cumulative|gen|generation|meiosis|in|per)\b"
)
"""What else may stand in a heading's brackets: an assembly such as hg38, a sex, and so on."""

KNOWN = "bp, kb or Mb for positions; cM or M for map positions; cM/Mb, M/bp or rho/bp for rates"


class Unit(NamedTuple):
    """A physical length such as kb, a genetic length such as cM, or a rate, which has both."""

    genetic: str | None = None
    physical: str | None = None

    def __str__(self) -> str:
        return "/".join(filter(None, self))

    @property
    def measures(self) -> str:
        """The kind of column that can be in this unit."""
        return "position" if not self.genetic else "rate" if self.physical else "map"

    @property
    def bases(self) -> float:
        return _BASES[self.physical or "bp"]

    @property
    def divisor(self) -> float:
        """What to divide by for Morgans, or for Morgans a base. A rho stays a rho."""
        return _IN_A_MORGAN[self.genetic or "M"] * self.bases


USUAL = {"position": Unit(None, "bp"), "map": Unit("cM"), "rate": Unit("cM", "Mb")}
FOR_EACH_BASE = Unit("M", "bp")
UNKNOWN = Unit()
"""Stands for a unit that a heading names, and that we cannot read."""


def _find(text: str) -> tuple[Unit | None, str]:
    """Find the unit in some text, if there is one, and give the words that are left over."""
    words = re.sub(r"[\W_]+|(?<=m)per(?=[mkb])", " ", text.lower())
    named = list(dict.fromkeys(match.lastgroup for match in _UNIT.finditer(words)))
    genetic, physical = ([x for x in named if x in kind] for kind in (_IN_A_MORGAN, _BASES))
    rest = _UNIT.sub("", words)
    if len(genetic) > 1 or len(physical) > 1 or (genetic and named[0] in physical):
        return UNKNOWN, rest
    unit = Unit(next(iter(genetic), None), next(iter(physical), None))
    return (unit if named else None), rest


def unit_in(heading: str, measures: str) -> Unit | None:
    """The unit that a column's heading names, or None if it names none."""
    bracketed = " ".join(re.findall(r"[(\[](.*?)(?:[)\]]|$)", heading))
    bracketed = re.sub(r"\b[A-Z]{3}\b", "", bracketed)  # a population, such as CEU
    unit, rest = _find(bracketed)
    if _LABEL.sub("", rest).strip():
        return UNKNOWN
    if unit is None or unit.measures != measures:
        unit, _ = _find(heading)
    is_ratio = measures == "rate" and re.search(r"/|(?<![a-z])per|cmper", heading.lower())
    if unit is None:
        return UNKNOWN if is_ratio and re.search(r"\d ?[kmb]", heading.lower()) else None
    if measures == "rate" and unit == USUAL["position"]:
        return FOR_EACH_BASE
    return unit if unit.measures == measures else UNKNOWN


def read_units(text: str | None) -> dict[str, Unit]:
    """Read the option `map_units`, such as `kb,M`, into a unit for each kind of column."""
    found: dict[str, Unit] = {}
    for word in text.split(",") if text is not None else ():
        unit, rest = _find(word)
        if unit is None or unit == UNKNOWN or rest.strip() not in ("", "per"):
            raise InputError(f"map_units has the unknown unit {quoted(word)}: give {KNOWN}")
        if found.setdefault(unit.measures, unit) != unit:
            raise InputError(f"map_units gives both {found[unit.measures]} and {unit}: give one")
    return found


def read_units_text(parameter: str, value: object) -> str:
    return ",".join(map(str, read_units(str(value)).values()))
