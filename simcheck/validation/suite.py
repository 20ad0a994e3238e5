"""Read a suite: a TOML file, or the same thing as a mapping."""

import itertools
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcheck.engines.external.options import SOURCES, read_simulator
from simcheck.errors import CodeError, InputError, located, quoted, unknown
from simcheck.model.demography import read_demography
from simcheck.model.parameters import PARAMETERS
from simcheck.quantities import grid
from simcheck.quantities.moves import read_recursion
from simcheck.quantities.naming import OPTIONS, read_quantity
from simcheck.report.stored import from_json
from simcheck.report.stored_models import with_fingerprints_restored
from simcheck.report.stored_paths import CODE_KEYS
from simcheck.support import values
from simcheck.support.functions import Untrusted, names_code, refuse_code, trusted
from simcheck.support.seeds import read_seed
from simcheck.support.textfiles import read_text
from simcheck.validation import laws
from simcheck.validation.blocks import (
    BOUNDS,
    CLAIMS,
    SETTINGS,
    Block,
    check_settings,
    read_block,
    refuse_two_claims,
)

if TYPE_CHECKING:
    from simcheck.engines.external.engine import SimulatorEngine

SCHEMA_VERSION = 4
"""Version 2 adds users' statistics and simulators, and version 3 tolerances and bounds.

Version 4 adds `given`, `divided_by`, `distribution`, `extra`, dicts, and `recursion`.

A suite is written in the earliest version that holds it.
"""
MAX_CHECKS = 10_000
BUILT_IN = ("quick", "default", "ci", "nightly", "coalescent", "smc-prime", "models")

SuiteSource = str | os.PathLike[str] | Mapping[str, Any] | None
_DRAWS = ("engine", *SOURCES)
"""The keys that say what draws the ARGs. One in a check replaces any at the top of the suite."""
_SHARED_KEYS = (*SETTINGS, *BOUNDS, *SOURCES, "time_scale", "effort", *OPTIONS, "extra")
_TOP_KEYS = ("schema_version", "seed", "check", *_SHARED_KEYS)
_RECURSION = ("recursion", "state")
_CHECK_KEYS = ("quantity", *_RECURSION, "name", "expected", "grid", *_SHARED_KEYS, *PARAMETERS)
_NOT_FOR_MOVES = ("quantity", "tolerance", "method", "grid", *itertools.chain(*CLAIMS), *OPTIONS)
_TOML_HINTS = {
    r"=\s*\d+,\d": "write decimals with a point and no separators, and lists as [1, 2]",
    "\xa0": "use plain spaces, not no-break ones",
    "[“”‘’]": "use straight quotes",
    r"\\": "write paths with / or in single quotes",
    r"\d\s*(?i:%|[kmg]b|bp)": "a number with a unit or % needs quotes",
    r"=\s*[A-Za-z]|=\s*\d+:\d": "words and ranges need quotes",
}


@dataclass(frozen=True)
class Suite:
    seed: int | None
    blocks: list[Block]
    built_in: bool = False
    left_out: list[tuple[str, str]] = field(default_factory=list)
    """The quantity of each built-in check that a simulator cannot serve, and why."""

    @property
    def document(self) -> dict[str, Any]:
        version = max(block.schema_version for block in self.blocks)
        return {"schema_version": version, "check": [block.table for block in self.blocks]}


def load(
    source: SuiteSource, overrides: Mapping[str, Any] | None = None, allow_code: bool = False
) -> Suite:
    """The suite in a mapping, in a file or in a stored report, or a built-in one by its name.

    `overrides` are settings for every check, which the user gave beside the suite.
    """
    stated = {key: value for key, value in (overrides or {}).items() if value is not None}
    check_settings(stated)
    if isinstance(source, Mapping):
        return _Reader("suite", Path(), stated, True, allow_code).suite(source)
    if source is None or (str(source) in BUILT_IN and not Path(source).is_file()):
        if "files" in stated:
            raise InputError("files hold replicates of one point: write a suite that gives it")
        path = Path(__file__).parent / f"suites/{source or 'default'}.toml"
        return _Reader(f"suite {path.stem}", path.parent, stated, True, True, True).suite(
            _read(path)
        )
    path = Path(source)
    return _Reader(str(path), path.parent, stated, allow_code, allow_code).suite(_read(path))


def distrusted(value: Any, key: str = "") -> Any:
    """Copy a stored report's suite, with a mark on all that names code. It then needs allowing."""
    if isinstance(value, dict):
        return {name: distrusted(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(distrusted, value))
    is_code = names_code(value) or (isinstance(value, str) and values.known_key(key, ("command",)))
    return Untrusted(value) if is_code else value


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


@dataclass
class _Reader:
    origin: str
    """What messages call the suite."""
    folder: Path
    overrides: dict[str, Any]
    trusts_suite: bool
    """Whether code that the suite names may be run. None is loaded until all of it is allowed."""
    allows_code: bool
    """Whether code may also be run that a grid names, or a suite that came from a stored report."""
    built_in: bool = False

    def __post_init__(self) -> None:
        self._engines: dict[str, SimulatorEngine | None] = {}
        self._functions: dict[object, Any] = {}
        self._unasked: dict[str, None] = {}

    def suite(self, document: Mapping[str, Any]) -> Suite:
        with located(self.origin):
            values.refuse_deep_nesting(document)
            document = _known_keys(document, _TOP_KEYS)
            version = values.Whole(1)("schema_version", document.get("schema_version", 1))
            if version > SCHEMA_VERSION:
                raise InputError(f"schema_version {version} needs a newer release of arg-simcheck")
            seed = read_seed("seed", document["seed"]) if "seed" in document else None
            shared = {key: document[key] for key in _SHARED_KEYS if key in document}
            check_settings(shared)
            tables = document.get("check")
            if not isinstance(tables, list | tuple) or not tables:
                raise InputError("a suite needs at least one [[check]] table, in double brackets")
        rows = [
            row
            for number, table in enumerate(tables, 1)
            for row in self._rows(table, shared, f"{self.origin}, check {number}")
        ]
        if self._unasked:
            with located(self.origin):
                raise refuse_code(self._unasked)
        found, count = Suite(seed, [], self.built_in), 0
        for place, table, folders in rows:
            with located(place):
                count += self._add(found, place, table, folders)
                if count > MAX_CHECKS:
                    raise InputError(f"the suite has more than {MAX_CHECKS:,} checks, the limit")
        return found

    def _rows(
        self, table: object, shared: dict[str, Any], place: str
    ) -> Iterator[tuple[str, dict[str, Any], dict[str, Path]]]:
        """Give a `[[check]]` table, or its combination with each row of its grid.

        Each comes with its place, for messages, and with the folder that each key's paths are
        relative to.
        """
        with located(place):
            if not isinstance(table, Mapping):
                raise InputError(f"a check must be a table, not {quoted(table)}")
            own = grid.beside(self.folder, _known_keys(table, _CHECK_KEYS))
            if self.built_in and isinstance(file := own.get("demography"), Path):
                # Reports name the model, and not the folder in which we are installed.
                model = read_demography("demography", file)
                own["demography"] = replace(model, name=f"{file.parent.name}/{file.stem}")
            refuse_two_claims(own)
            if own.get("recursion") is not None:
                _refuse_beside_a_recursion(own)
            own = _replaced(_replaced(shared, own), self.overrides)
            if "recursion" in own:  # to which the claims for all checks do not apply
                own = {key: x for key, x in own.items() if key not in _NOT_FOR_MOVES}
            source = own.pop("grid", None)
            if not isinstance(source, str | os.PathLike | None):
                raise InputError(f"grid must be the path of a CSV file, not {quoted(source)}")
        folders = {key: self.folder for key in own if key not in self.overrides}
        from_report = {key: str(x) for key, x in own.items() if isinstance(x, Untrusted)}
        own |= from_report
        if not self.trusts_suite:
            self._note_code({key: own[key] for key in folders})
        if not self.allows_code:
            self._note_code(from_report)
        if source is None:
            yield place, own, folders
            return
        path = self.folder / source
        for row in grid.read_rows(path):
            if not self.allows_code:
                self._note_code(row.cells)
            with located(row.place):
                refuse_two_claims(row.cells)
                merged = grid.merge(own, grid.beside(path.parent, row.cells))
            yield row.place, merged, folders | dict.fromkeys(row.cells, path.parent)

    def _note_code(self, table: Mapping[str, Any]) -> None:
        named = [str(table[key]) for key in CODE_KEYS if names_code(table.get(key))]
        named += [f"the command `{table['command']}`"] if "command" in table else []
        self._unasked |= dict.fromkeys(named)

    def _add(
        self, suite: Suite, place: str, table: dict[str, Any], folders: dict[str, Path]
    ) -> int:
        """Add a block to the suite, and give its number of points."""
        if ("quantity" in table) == bool(table.keys() & _RECURSION):
            raise InputError("a check needs a quantity, or else a recursion and its state")
        if laws.holds_cdf(table.get("expected")):
            table["expected"] = laws.as_formula(table["expected"])
        for key in table.keys() & CODE_KEYS:
            table[key] = self._loaded(table[key], folders.get(key, Path()))
        drawn_by = {key: table[key] for key in (*_DRAWS, "time_scale") if key in table}
        if not self.built_in:
            drawn_by |= {key: True for key in ("model", "loci") if table.get(key) is not None}
        folder = folders.get("files", Path())
        if (key := f"{drawn_by}{folder}") not in self._engines:  # so that checks share its draws
            self._engines[key] = read_simulator(drawn_by, folder)
        simulator = self._engines[key]
        if self.built_in and simulator and not simulator.arguments.must_be_told("model"):
            # The suite is to find out which model it draws, so it need not take `model`.
            table = {k: v for k, v in table.items() if (k, v) != ("model", "smc-prime")}
        if "quantity" in table:
            quantity = read_quantity(table["quantity"], table)
        else:
            quantity = read_recursion(table.get("recursion"), table.get("state"))
        try:
            suite.blocks.append(read_block(quantity, table, simulator, place))
        except InputError as error:
            if not (self.built_in and simulator) or isinstance(error, CodeError):
                raise
            suite.left_out.append((quantity.name, str(error)))
            return 0
        return len(suite.blocks[-1].points)

    def _loaded(self, value: Any, folder: Path) -> Any:
        """Load a function that a check names, only once however many checks name it."""
        if not (callable(value) or isinstance(value, str)):
            return value
        key = id(value) if callable(value) else (value, folder)
        if key not in self._functions:
            self._functions[key] = trusted(value, folder)
        return self._functions[key]


def _replaced(general: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of `own`, with those of `general` that it does not replace."""
    stated = {key: value for key, value in own.items() if value is not None}
    gone = {*_DRAWS} if stated.keys() & _DRAWS else set()
    gone |= {"time_scale"} if "engine" in stated else set()
    for keys in CLAIMS:
        if stated.keys() & keys:
            gone |= {key for other in CLAIMS if other != keys for key in other}
    return {key: value for key, value in general.items() if key not in gone} | stated


def _refuse_beside_a_recursion(table: Mapping[str, Any]) -> None:
    for key in _NOT_FOR_MOVES:
        if table.get(key) not in (None, "count"):
            raise InputError(
                f"a recursion is checked by the rates that it lists, so it takes no {key}"
            )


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
