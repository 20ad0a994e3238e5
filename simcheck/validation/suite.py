"""Read a suite: a TOML file, or the same thing as a mapping."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simcheck.errors import InputError, located, quoted, unknown
from simcheck.model.parameters import PARAMETERS, read_lists
from simcheck.model.spelling import storable
from simcheck.quantities import grid
from simcheck.quantities.points import Point, points, read_quantity
from simcheck.report.stored import from_json
from simcheck.report.stored_models import with_fingerprints_restored
from simcheck.run.jobs import REPLICATES, read_engine, read_method
from simcheck.stats.verdicts import MARGIN
from simcheck.support import values
from simcheck.support.seeds import read_seed
from simcheck.support.textfiles import read_text

SCHEMA_VERSION = 1
MAX_CHECKS = 10_000
BUILT_IN = ("default", "ci", "nightly")

SuiteSource = str | os.PathLike[str] | Mapping[str, Any] | None

_MARGIN = values.Real("a share from 0.000001 to 10", lambda x: 1e-6 <= x <= 10, values.PERCENT)
# Keys that may stand at the top, for every check, or in one check.
_SETTINGS: dict[str, tuple[values.Reader, object]] = {
    "replicates": (values.Whole(1), REPLICATES),
    "margin": (_MARGIN, MARGIN),
    "engine": (read_engine, None),
    "method": (read_method, "count"),
}
_TOP_KEYS = ("schema_version", "seed", "check", *_SETTINGS)
_CHECK_KEYS = ("quantity", "name", "expected", "grid", *_SETTINGS, *PARAMETERS)
_TOML_HINTS = {
    r"=\s*\d+,\d": "write decimals with a point and no separators, and lists as [1, 2]",
    "\xa0": "use plain spaces, not no-break ones",
    "[“”‘’]": "use straight quotes",
    r"\\": "write paths with / or in single quotes",
    r"\d\s*(?i:%|[kmg]b|bp)": "a number with a unit or % needs quotes",
    r"=\s*[A-Za-z]|=\s*\d+:\d": "words and ranges need quotes",
}


@dataclass(frozen=True)
class Block:
    """One `[[check]]` table, or one row of its grid: a check for each of its points."""

    place: str
    """Where it stands, for messages."""
    written: Mapping[str, object]
    """Its parameters as a suite would give them, for the stored report alone."""
    points: list[Point]
    name: str | None
    expected: float | None
    replicates: int
    margin: float
    engine: str | None
    method: str

    @property
    def table(self) -> dict[str, Any]:
        """Plain data that reads back to the same checks, without any other file."""
        settings = {key: getattr(self, key) for key in ("name", "expected", *_SETTINGS)}
        table = {"quantity": self.points[0].name, **self.written, **settings}
        return {key: value for key, value in table.items() if value is not None}


@dataclass(frozen=True)
class Suite:
    seed: int | None
    blocks: list[Block]
    built_in: bool = False

    @property
    def document(self) -> dict[str, Any]:
        return {"schema_version": SCHEMA_VERSION, "check": [block.table for block in self.blocks]}


def load(source: SuiteSource) -> Suite:
    """The suite in a mapping, in a file or in a stored report, or a built-in one by its name."""
    if isinstance(source, Mapping):
        return Suite(*_parse(source, "suite", Path()))
    if source is None or (str(source) in BUILT_IN and not Path(source).is_file()):
        path = Path(__file__).parent / f"suites/{source or 'default'}.toml"
        return Suite(*_parse(_read(path), f"suite {path.stem}", path.parent), built_in=True)
    path = Path(source)
    return Suite(*_parse(_read(path), str(path), path.parent))


def _read(path: Path) -> Mapping[str, Any]:
    text = read_text(path)
    with located(str(path)):
        if text.lstrip().startswith("{"):
            return with_fingerprints_restored(from_json(text)).suite
        try:
            return tomllib.loads(text)
        except RecursionError:
            raise InputError(f"it has more than {values.MAX_NESTING} levels of nesting") from None
        except ValueError as error:
            raise InputError(f"not valid TOML: {str(error)[:200]}{_hint(text, error)}") from None


def _hint(text: str, error: Exception) -> str:
    """The likely cause of a TOML error, from the line that it names."""
    lines = text.split("\n")
    place = re.search(r"at line (\d+)", str(error))
    line = lines[min(int(place[1]), len(lines)) - 1] if place else lines[-1]
    hints = [hint for pattern, hint in _TOML_HINTS.items() if re.search(pattern, line)]
    return f" in {quoted(line.strip())}: {hints[0]}" if hints else ""


def _parse(
    document: Mapping[str, Any], origin: str, folder: Path
) -> tuple[int | None, list[Block]]:
    with located(origin):
        values.refuse_deep_nesting(document)
        document = _known_keys(document, _TOP_KEYS)
        version = values.Whole(1)("schema_version", document.get("schema_version", 1))
        if version > SCHEMA_VERSION:
            raise InputError(f"schema_version {version} needs a newer release of arg-simcheck")
        seed = read_seed("seed", document["seed"]) if "seed" in document else None
        shared = _settings(document, {name: default for name, (_, default) in _SETTINGS.items()})
        tables = document.get("check")
        if not isinstance(tables, list | tuple) or not tables:
            raise InputError("a suite needs at least one [[check]] table, in double brackets")
    blocks, count = [], 0
    for number, table in enumerate(tables, 1):
        for place, row in _rows(table, f"{origin}, check {number}", folder):
            with located(place):
                blocks.append(_block(row, shared, place))
                count += len(blocks[-1].points)
                if count > MAX_CHECKS:
                    raise InputError(f"the suite has more than {MAX_CHECKS:,} checks, the limit")
    return seed, blocks


def _rows(table: object, place: str, folder: Path) -> Iterator[grid.Row]:
    """A check's own keys, or those together with each row of its grid."""
    with located(place):
        if not isinstance(table, Mapping):
            raise InputError(f"a check must be a table, not {quoted(table)}")
        own = grid.beside(folder, _known_keys(table, _CHECK_KEYS))
        source = own.pop("grid", None)
        if not isinstance(source, str | os.PathLike | None):
            raise InputError(f"grid must be the path of a CSV file, not {quoted(source)}")
    if source is None:
        yield grid.Row(place, own)
        return
    path = folder / source
    for row in grid.read_rows(path):
        with located(row.place):
            merged = grid.merge(own, grid.beside(path.parent, row.cells))
        yield grid.Row(row.place, merged)


def _block(table: dict[str, Any], shared: dict[str, Any], place: str) -> Block:
    if "quantity" not in table:
        raise InputError("a check needs a quantity")
    quantity = read_quantity(table["quantity"])
    name, expected = table.get("name"), table.get("expected")
    if not isinstance(name, str | None):
        raise InputError(f"name must be text in quotes, not {quoted(name)}")
    if isinstance(expected, str) and expected.lower().endswith(".csv"):
        raise InputError(f"expected must be a number; for a table, write grid = {quoted(expected)}")
    given = read_lists({key: value for key, value in table.items() if key in PARAMETERS})
    return Block(
        place=place,
        written=storable({key: each if len(each) > 1 else each[0] for key, each in given.items()}),
        points=points(quantity.name, given),
        name=name,
        expected=None if expected is None else quantity.read_value("expected", expected),
        **_settings(table, shared),
    )


def _settings(table: Mapping[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return {
        name: read(name, table[name]) if name in table else defaults[name]
        for name, (read, _) in _SETTINGS.items()
    }


def _known_keys(table: Mapping[str, Any], known: tuple[str, ...]) -> dict[str, Any]:
    """`table` with each key in its usual spelling."""
    found = {}
    for written, value in table.items():
        key = values.known_key(written, _TOP_KEYS + _CHECK_KEYS)
        if key is None:
            raise unknown("key", written, known)
        if key not in known:
            place = "at the top of the suite" if key in _TOP_KEYS else "in a [[check]] table"
            raise InputError(f"{key} belongs {place}")
        if key in found:
            raise InputError(f"{key} is given twice")
        found[key] = value
    return found
