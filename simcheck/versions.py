"""The versions of the software that a result depends on."""

import functools
import platform
from importlib import metadata

_PACKAGES = ("arg-simcheck", "msprime", "tskit", "numba", "numpy", "scipy")


@functools.cache
def package_version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:  # run from a source tree that is not installed
        return "unknown"


def versions() -> dict[str, str]:
    return {name: package_version(name) for name in _PACKAGES} | {
        "python": platform.python_version()
    }
