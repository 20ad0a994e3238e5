"""Write report.json and read it back.

The dataclasses' fields and annotations are the schema. A field with a default may be absent and
an unknown one is ignored, so adding a field with a default needs no new version.
"""

import dataclasses
import functools
import json
import math
import sys
from collections import Counter
from types import NoneType, UnionType
from typing import Any, Literal, NoReturn, Union, get_args, get_origin, get_type_hints

from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.results import Report
from simcheck.support.plain import plain

__all__ = ["SCHEMA_VERSION", "from_json", "to_json"]

SCHEMA_VERSION = 1

_INFINITIES = ("inf", "-inf")
_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    list: "a list",
    tuple: "a list",
    dict: "an object",
}
_annotations = functools.cache(get_type_hints)


def to_json(report: Report) -> str:
    """The report as strict JSON, without its curves."""
    document = {"schema_version": SCHEMA_VERSION, **plain(dataclasses.replace(report, curves=[]))}
    del document["curves"]
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def from_json(text: str) -> Report:
    """The report that `text` holds, or an InputError that says why it holds none."""
    try:
        document = _read(_parse(text), dict, "the top level")
        version = _schema_version(document)
        if version <= SCHEMA_VERSION:
            return _with_distinct_ids(_record(document, Report, ""))
    except InputError as error:
        raise InputError(f"not a valid report: {error}") from None
    except RecursionError:
        raise InputError("not a valid report: it is nested too deeply") from None
    raise InputError(
        f"the report has schema_version {quoted(version)}, and this release reads up to "
        f"{SCHEMA_VERSION}: it needs a newer release of arg-simcheck"
    )


def _parse(text: str) -> object:
    def refuse(constant: str) -> NoReturn:
        raise ValueError(f"{constant} is not allowed")

    try:
        return json.loads(text.removeprefix("\ufeff"), parse_constant=refuse)
    except ValueError as error:
        raise InputError(f"it is not JSON ({error})") from None


def _schema_version(document: dict[str, Any]) -> int:
    if "schema_version" not in document:
        raise InputError("schema_version is missing")
    version = _read(document["schema_version"], int, "schema_version")
    if version < 1:
        raise InputError(f"schema_version must be at least 1, not {quoted(version)}")
    return version


def _with_distinct_ids(report: Report) -> Report:
    for check_id, count in Counter(check.id for check in report.checks).items():
        if count > 1:
            raise InputError(f"{count} checks share the id {quoted(check_id)}")
    return report


def _record(stored: dict[str, Any], kind: Any, prefix: str) -> Any:
    """The dataclass `kind`, from its stored fields."""
    found = {}
    for field in dataclasses.fields(kind):
        place = prefix + field.name
        if field.name in stored:
            found[field.name] = _read(stored[field.name], _annotations(kind)[field.name], place)
        elif field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING:
            raise InputError(f"{place} is missing")
    return kind(**found)


def _read(value: Any, annotation: Any, place: str) -> Any:
    """`value` as the annotated type. `place` says where it stands, for messages."""
    kind, arguments = get_origin(annotation) or annotation, get_args(annotation)
    if kind is Any:
        return value
    if kind in (Union, UnionType):
        return _read_any_of(value, arguments, place)
    if dataclasses.is_dataclass(kind):
        return _record(_read(value, dict, place), kind, f"{place}.")
    if kind is Literal:
        if value not in arguments:
            _refuse(place, f"one of {', '.join(map(str, arguments))}", value)
        return value
    if kind is float and value is None:  # a share of no events at all
        return math.nan
    if kind is float and (value in _INFINITIES or _fits_a_float(value)):
        return float(value)
    if type(value) is not (list if kind is tuple else kind):
        _refuse(place, _KINDS[kind], value)
    if kind in (list, tuple) and arguments:
        return kind(_read(item, arguments[0], f"{place}[{i}]") for i, item in enumerate(value))
    if isinstance(value, dict) and arguments:
        if arguments[1] is Any:
            return _restore(value)
        return {k: _read(v, arguments[1], f"{place}[{quoted(k)}]") for k, v in value.items()}
    return value


def _read_any_of(value: Any, annotations: tuple[Any, ...], place: str) -> Any:
    if value is None and NoneType in annotations:
        return None
    errors = []
    for annotation in annotations:
        if annotation is not NoneType:
            try:
                return _read(value, annotation, place)
            except InputError as error:
                errors.append(error)
    raise errors[0]


def _fits_a_float(value: object) -> bool:
    return type(value) is int and abs(value) <= sys.float_info.max


def _restore(value: Any, key: str = "") -> Any:
    """Give parameters back their infinities and pairs. A check named "inf" keeps its name."""
    if isinstance(value, dict):
        return {name: _restore(item, name) for name, item in value.items()}
    if isinstance(value, list):
        items = [_restore(item, key) for item in value]
        is_pair = key in PARAMETERS and isinstance(PARAMETERS[key].default, tuple)
        return tuple(items) if is_pair and all(type(x) is float for x in items) else items
    return float(value) if key in PARAMETERS and value in _INFINITIES else value


def _refuse(place: str, allowed: str, value: object) -> NoReturn:
    raise InputError(f"{place} must be {allowed}, not {quoted(value)}")
