"""Write report.json and read it back.

The dataclasses' fields and annotations are the schema. A field with a default may be absent and
an unknown one is ignored, so adding a field with a default needs no new version.
"""

import dataclasses
import json
import math
from collections import Counter
from typing import Any, NoReturn, TypeVar

from simcheck.errors import InputError, quoted
from simcheck.model.parameters import PARAMETERS
from simcheck.results import Check, Report
from simcheck.support.plain import plain

__all__ = ["SCHEMA_VERSION", "from_json", "to_json"]

SCHEMA_VERSION = 4
"""The newest format. A report is written in the version of its suite.

In version 3 a check may have bounds, and then its `expected` and `margin` are null. In version 4
its estimate may be conditional, a ratio, or about a distribution.
"""

_INFINITIES = ("inf", "-inf")
_ALWAYS_A_NUMBER = [field.name for field in dataclasses.fields(Check) if field.type is float]

Record = TypeVar("Record")


@dataclasses.dataclass
class _Header:
    """What every version of the format starts with."""

    schema_version: int


def to_json(report: Report) -> str:
    """The report as strict JSON, without its curves."""
    stated = report.suite.get("schema_version")
    version = stated if stated in range(1, SCHEMA_VERSION + 1) else 1
    document = {"schema_version": version, **plain(dataclasses.replace(report, curves=[]))}
    del document["curves"]
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def from_json(text: str) -> Report:
    """The report that `text` holds, or an InputError that says why it holds none."""
    try:
        document = _parse(text)
        version = _validated(_Header, document).schema_version
        if version < 1:
            raise InputError(f"schema_version must be at least 1, not {quoted(version)}")
        if version <= SCHEMA_VERSION:
            return _with_distinct_ids(_report(document))
    except InputError as error:
        raise InputError(f"not a valid report: {error}") from None
    except RecursionError:
        raise InputError("not a valid report: it is nested too deeply") from None
    raise InputError(
        f"the report has schema_version {quoted(version)}, and this release reads up to "
        f"{SCHEMA_VERSION}: it needs a newer release of arg-simcheck"
    )


def _parse(text: str) -> Any:
    def refuse(constant: str) -> NoReturn:
        raise ValueError(f"{constant} is not allowed")

    try:
        return json.loads(text.removeprefix("\ufeff"), parse_constant=refuse)
    except ValueError as error:
        raise InputError(f"it is not JSON ({error})") from None


def _with_distinct_ids(report: Report) -> Report:
    for check_id, count in Counter(check.id for check in report.checks).items():
        if count > 1:
            raise InputError(f"{count} checks share the id {quoted(check_id)}")
    return report


def _report(document: dict[str, Any]) -> Report:
    checks = document.get("checks")
    for check in checks if isinstance(checks, list) else ():
        if isinstance(check, dict):
            # JSON has no NaN, which is the share of no events at all.
            is_bounded = any(check.get(name) is not None for name in ("at_least", "at_most"))
            numbers = _ALWAYS_A_NUMBER + ([] if is_bounded else ["expected", "margin"])
            check |= {name: math.nan for name in numbers if check.get(name, 0) is None}
    report = _validated(Report, document | {"curves": []})
    restored = [dataclasses.replace(c, parameters=_restore(c.parameters)) for c in report.checks]
    return dataclasses.replace(report, checks=restored, suite=_restore(report.suite))


def _validated(kind: type[Record], document: object) -> Record:
    import pydantic

    try:
        return pydantic.TypeAdapter(kind).validate_python(document)
    except pydantic.ValidationError as failure:
        error = failure.errors()[0]
    steps = (
        f".{step}" if str(step).isidentifier() else f"[{quoted(step)}]" for step in error["loc"]
    )
    place = "".join(steps).removeprefix(".") or "the top level"
    if error["type"] == "missing":
        raise InputError(f"{place} is missing")
    raise InputError(f"{place} {error['msg'].removeprefix('Input ')}, not {quoted(error['input'])}")


def _restore(value: Any, key: str = "") -> Any:
    """Give parameters back their infinities and pairs. A check named "inf" keeps its name."""
    if isinstance(value, dict):
        return {name: _restore(item, name) for name, item in value.items()}
    if isinstance(value, list):
        items = [_restore(item, key) for item in value]
        is_pair = key in PARAMETERS and isinstance(PARAMETERS[key].default, tuple)
        return tuple(items) if is_pair and all(type(x) is float for x in items) else items
    return float(value) if key in PARAMETERS and value in _INFINITIES else value
