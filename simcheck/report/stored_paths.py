"""Convert the paths in a report's suite, as it is saved or loaded.

On disk they are relative to the report's folder, and in memory to the working directory.
"""

import dataclasses
import os
from pathlib import Path
from typing import Any

from simcheck.results import Report
from simcheck.support.functions import REFERENCE

CODE_KEYS = ("quantity", "expected", "simulator", "given", "divided_by", "recursion", "state")


def rebased(report: Report, old: Path, new: Path) -> Report:
    """`report`, with its paths relative to the folder `new` in place of `old`."""

    def moved(path: Any) -> Any:
        if isinstance(path, list):
            return list(map(moved, path))
        if not isinstance(path, str) or "\0" in path or not path:
            return path
        return Path(os.path.relpath(old.resolve() / path, new.resolve())).as_posix()

    def cell(key: str, value: Any) -> Any:
        named = REFERENCE.fullmatch(value) if key in CODE_KEYS and isinstance(value, str) else None
        if named and named["home"].endswith(".py"):
            return f"{moved(named['home'])}:{named['name']}"
        return moved(value) if key in ("files", "rate_map") else value

    tables = report.suite.get("check")
    if report.suite.get("schema_version") == 1 or not isinstance(tables, list):
        return report
    checks = [{k: cell(k, v) for k, v in x.items()} if isinstance(x, dict) else x for x in tables]
    return dataclasses.replace(report, suite=report.suite | {"check": checks})
