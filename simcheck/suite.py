"""Read a suite: a TOML file, or the same thing as a mapping."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simcheck import values
from simcheck.errors import InputError, located, quoted, unknown
from simcheck.parameters import PARAMETERS, read_lists, storable
from simcheck.points import Point, points, read_quantity
from simcheck.quantities import METHODS
from simcheck.run.jobs import ENGINES, REPLICATES
from simcheck.seeds import read_seed
from simcheck.stats.verdicts import MARGIN
from simcheck.textfiles import read_text

SCHEMA_VERSION = 1
MAX_CHECKS = 10_000
_BUILT_IN = Path(__file__).parent / "suites"

SuiteSource = str | os.PathLike[str] | Mapping[str, Any] | None

# Keys that may stand at the top, for every check, or in one check.
_SETTINGS: dict[str, tuple[values.Reader, object]] = {
    "replicates": (values.Whole(1), REPLICATES),
    "margin": (values.Real("a share from 0.000001 to 10", lambda x: 1e-6 <= x <= 10), MARGIN),
    "engine": (values.Word(ENGINES), None),
    "method": (values.Word(METHODS), "count"),
}
_TOP_KEYS = ("schema_version", "seed", "check", *_SETTINGS)
_CHECK_KEYS = ("quantity", "name", "expected", *_SETTINGS, *PARAMETERS)


@dataclass(frozen=True)
class Block:
    """One `[[check]]` table: a check for each of its points."""

    place: str
    """Where it stands, for messages."""
    given: dict[str, list[Any]]
    points: list[Point]
    name: str | None
    expected: float | None
    replicates: int
    margin: float
    engine: str | None
    method: str


@dataclass(frozen=True)
class Suite:
    seed: int | None
    blocks: list[Block]
    document: dict[str, Any]
    """The suite as plain data, which reads back to the same checks."""


def load(source: SuiteSource) -> Suite:
    """The suite in a file, in a mapping or in a stored report; the built-in one for None."""
    if isinstance(source, Mapping):
        return _parse(source, "suite", Path())
    path = _BUILT_IN / "default.toml" if source is None else Path(source)
    return _parse(_read(path), "built-in suite" if source is None else str(path), path.parent)


def _read(path: Path) -> Mapping[str, Any]:
    text = read_text(path)
    with located(str(path)):
        if text.lstrip().startswith("{"):
            from simcheck.report.stored import from_json

            return from_json(text).suite
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"not valid TOML: {error}") from None


def _parse(document: Mapping[str, Any], origin: str, folder: Path) -> Suite:
    with located(origin):
        _require_known(document, _TOP_KEYS)
        version = values.Whole(1)("schema_version", document.get("schema_version", 1))
        if version > SCHEMA_VERSION:
            raise InputError(f"schema_version {version} needs a newer release of arg-simcheck")
        seed = read_seed("seed", document["seed"]) if "seed" in document else None
        shared = _settings(document, {name: default for name, (_, default) in _SETTINGS.items()})
        tables = document.get("check")
        if not isinstance(tables, list | tuple) or not tables:
            raise InputError("a suite needs at least one [[check]] table, in double brackets")
    blocks, stored, count = [], [], 0
    for number, table in enumerate(tables, 1):
        place = f"{origin}, check {number}"
        with located(place):
            block = _block(table, shared, place, folder)
            count += len(block.points)
            if count > MAX_CHECKS:
                raise InputError(f"the suite has more than {MAX_CHECKS:,} checks, the limit")
        blocks.append(block)
        stored.append(_as_table(block))
    return Suite(seed, blocks, {"schema_version": SCHEMA_VERSION, "check": stored})


def _block(table: object, shared: dict[str, Any], place: str, folder: Path) -> Block:
    if not isinstance(table, Mapping):
        raise InputError(f"a check must be a table, not {quoted(table)}")
    _require_known(table, _CHECK_KEYS)
    if "quantity" not in table:
        raise InputError("a check needs a quantity")
    name, expected = table.get("name"), table.get("expected")
    if not isinstance(name, str | None):
        raise InputError(f"name must be text in quotes, not {quoted(name)}")
    stated = {key: value for key, value in table.items() if key in PARAMETERS}
    if "demography" in stated:
        stated["demography"] = _beside(folder, stated["demography"])
    given = read_lists(stated)
    read_expected = (
        values.RATE if read_quantity(table["quantity"]).kind == "mean" else values.PROBABILITY
    )
    return Block(
        place=place,
        given=given,
        points=points(table["quantity"], given),
        name=name,
        expected=None if expected is None else read_expected("expected", expected),
        **_settings(table, shared),
    )


def _beside(folder: Path, value: object) -> object:
    """A file that a suite names is looked for beside the suite."""
    if isinstance(value, list):
        return [_beside(folder, item) for item in value]
    return folder / value if isinstance(value, str) and "\n" not in value else value


def _settings(table: Mapping[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    return {
        name: read(name, table[name]) if name in table else defaults[name]
        for name, (read, _) in _SETTINGS.items()
    }


def _require_known(table: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for key in table:
        if key not in known:
            if key in _TOP_KEYS:
                raise InputError(f"{key} belongs at the top of the suite, above the first check")
            if key in _CHECK_KEYS:
                raise InputError(f"{key} belongs in a [[check]] table")
            raise unknown("key", key, known)


def _as_table(block: Block) -> dict[str, Any]:
    settings = {key: getattr(block, key) for key in ("name", "expected", *_SETTINGS)}
    given = {name: each if len(each) > 1 else each[0] for name, each in block.given.items()}
    table = {"quantity": block.points[0].name, **storable(given), **settings}
    return {key: value for key, value in table.items() if value is not None}
