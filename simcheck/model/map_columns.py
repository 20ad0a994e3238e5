"""Work out what each column of a recombination map holds, from its heading or from its numbers."""

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from simcheck.errors import InputError
from simcheck.support.values import Word

SKIP = "skip"
ROLES = ("chromosome", "position", "start", "end", "rate", "map", SKIP)
ADVICE = "name its columns with --map-columns, as in chromosome,position,map"

_OTHER_MAP = r".*morgan.*|gpos.*|genetic[\W_]*(pos|dist).*|pos\w* ?\(m\)"
"""Headings that are less sure to be of map positions, and so give way to a column of rates."""
_HEADINGS = (
    ("rate", r".*rate.*|.*cm/mb.*"),
    ("rate", r".*cm[\W_]*(per)?[\W_]*mb.*"),
    ("map", r"(.*[^a-z])?(map|cm)([^a-z].*)?|gpos"),
    ("map", _OTHER_MAP),
    ("start", r"(.*[^a-z]|chrom|pos|bin|win)?(start|begin|left|from)(pos.*|[^a-z].*)?"),
    ("end", r"(.*[^a-z]|chrom|pos|bin|win)?(end|stop|right|to)(pos.*|[^a-z].*)?"),
    ("position", r"p?pos.*|bp|.*[^a-z](pos|position|bp)([^a-z].*)?"),
    ("position", r"[km]bp?|phys.*"),
    ("chromosome", r"chr.*|contig"),
    ("chromosome", r"scaffold|seqnames?"),
    ("rate", r"r|(.*[^a-z])?(rho|ρ)([^a-z].*)?"),
)
"""A heading is the first of these that it fits. If two have one role, the earlier fit wins."""
_RHO_OR_RATIO = re.compile(r"(.*[^a-z])?(rho|ρ|4ner|m|r)(/|[\W_]*per[\W_]*)[km]?bp?\b.*")
_LEAST_BASES = 1000
"""Whole numbers that rise this far are positions in bases, and not in cM."""
_MOSTLY = 0.9


def read_columns_text(parameter: str, value: object) -> str:
    """Read the option `map_columns`, such as `chromosome,skip,map,position`."""
    short = {"-": SKIP, "chr": "chromosome", "chrom": "chromosome", "pos": "position"}
    words = (word.strip().lower() for word in str(value).split(","))
    roles = [Word(ROLES)("column in map_columns", short.get(word, word)) for word in words]
    if not _suffice(roles):
        raise InputError(
            f"{parameter} must have a position with a rate or a map, or a start and an end with a "
            f"rate, and each only once; it has {','.join(roles)}"
        )
    return ",".join(roles)


def _suffice(roles: Sequence[str]) -> bool:
    named = sorted(role for role in roles if role != SKIP)
    places = [role for role in named if role in ("position", "start", "end")]
    if len({*named}) < len(named):
        return False
    if places == ["position"]:
        return "rate" in named or "map" in named
    return places == ["end", "start"] and "rate" in named


def from_header(headings: Sequence[str]) -> list[str] | None:
    """The role of each column, or None if these headings do not describe a map."""
    ranks = [_rank(heading.lower()) for heading in headings]
    roles = [SKIP if rank is None else _HEADINGS[rank][0] for rank in ranks]
    for i, rank in enumerate(ranks):
        if any(roles[i] == _HEADINGS[x][0] and x < (rank or 0) for x in ranks if x is not None):
            roles[i] = SKIP
        if 0 in ranks and rank is not None and _HEADINGS[rank][1] == _OTHER_MAP:
            roles[i] = SKIP
    if "position" in roles:
        changes = {"start": SKIP, "end": SKIP}
    elif "end" not in roles:
        changes = {"start": "position"}
    else:  # a rate beside an end alone would be for the stretch before it
        changes = {"end": "position"} if "map" in roles and "start" not in roles else {}
    roles = [changes.get(role, role) for role in roles]
    return roles if _suffice(roles) else None


def _rank(heading: str) -> int | None:
    if _RHO_OR_RATIO.fullmatch(heading):
        return len(_HEADINGS) - 1
    return next((i for i, (_, form) in enumerate(_HEADINGS) if re.fullmatch(form, heading)), None)


def from_numbers(
    columns: Sequence[NDArray[np.float64]], within: NDArray[np.bool_], told: Collection[str]
) -> list[str]:
    """Tell the roles of the columns that follow any chromosome, in a file with no header.

    A cell with no number is NaN. `within` says of each row but the first whether it is on the
    chromosome of the row before. `told` has the kinds of column whose units the user gave.
    """
    match columns:
        case [_, values]:
            if len(kinds := {"rate", "map"}.intersection(told)) == 1:
                return ["position", *kinds]
            return ["position", "map" if _accumulates(values, within) else "rate"]
        case [first, second, third] if not np.isnan(first).any():
            is_even = not np.diff(second)[within].any()
            if _are_bases(third, within) and (is_even or _accumulates(second, within)):
                return [SKIP, "map", "position"]
            adjoin = (first[1:] == second[:-1])[within].all()
            if not (np.mean(first < second) > _MOSTLY and (adjoin or (second % 1 == 0).all())):
                return ["position", "rate", "map"]
            if "rate" not in told and within.sum() > 3 and (np.diff(third)[within] > 0).all():
                raise InputError(
                    f"its last column only rises, so it may hold rates or map positions: {ADVICE}"
                )
            return ["start", "end", "rate"]
        case [_, _, _, *alleles] if len(alleles) in (0, 2) and all(
            np.isnan(x).any() for x in alleles
        ):
            return [SKIP, "map", "position"] + [SKIP] * len(alleles)  # PLINK's .map and .bim
    raise InputError(f"it has no header, and is in no layout that we know: {ADVICE}")


def _are_bases(values: NDArray[np.float64], within: NDArray[np.bool_]) -> bool:
    rises = (np.diff(values)[within] >= 0).all()
    return bool(rises and (values % 1 == 0).all() and values.max() >= _LEAST_BASES)


def _accumulates(values: NDArray[np.float64], within: NDArray[np.bool_]) -> bool:
    """Whether a column looks like map positions, and not like rates.

    Rates may be even, or step up once. Map positions with a few slips are still taken for map
    positions, so that the slips are refused by their line.
    """
    steps = np.diff(values)[within]
    rises, falls = np.sum(steps > 0), np.sum(steps < 0)
    if falls:
        return bool(rises >= _MOSTLY * (rises + falls))
    return bool(rises > 1 or (rises and steps[-1] > 0))
