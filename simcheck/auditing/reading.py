"""Open a tree sequence file, whatever its name, or say why that cannot be done."""

import stat
import warnings
import zlib
from pathlib import Path

import tskit

from simcheck.errors import InputError
from simcheck.report.text import visible

_TSKIT = b"\x89KAS\r\n\x1a\n"
_ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_AGAIN = "copy or write it again"
_WANTED = "give a tskit file (.trees) or a tszip file (.tsz)"
_GENOTYPES = (
    "which holds genotypes and no genealogy: infer one first, with tsinfer or Relate for example"
)
_OTHER_FORMATS = {
    b"\x89HDF": "it is HDF5, the format of msprime before 0.6, which is too old to read: convert "
    "it with `tskit upgrade` from a tskit older than 0.6.2",
    b"##fileformat=VCF": f"it is a VCF, {_GENOTYPES}",
    b"#CHROM": f"it is a VCF, {_GENOTYPES}",
    b"BCF": f"it is a binary VCF, {_GENOTYPES}",
    b"version https://git-lfs": "it is a Git LFS pointer: fetch the file with `git lfs pull`",
}
_NEEDED_COLUMNS = {
    "nodes": ("flags", "time"),
    "edges": ("left", "right", "parent", "child"),
    "sites": ("position", "ancestral_state", "ancestral_state_offset"),
    "mutations": ("site", "node", "derived_state", "derived_state_offset"),
}


def load(path: Path) -> tskit.TreeSequence:
    """The tree sequence in a tskit or tszip file, told apart by their first bytes."""
    start = _first_bytes(path)
    if not start.startswith((_TSKIT, _ZIP)):
        raise InputError(_diagnosis(start))
    try:
        return _load_tskit(path) if start.startswith(_TSKIT) else _load_tszip(path)
    except InputError:
        raise
    except tskit.VersionTooOldError:
        raise InputError("its tskit format is too old: convert it with `tskit upgrade`") from None
    except tskit.VersionTooNewError:
        raise InputError("its format is newer than the installed tskit: upgrade tskit") from None
    except MemoryError:
        raise InputError("it is damaged, or too large for this machine's memory") from None
    except Exception as error:  # damaged bytes raise many kinds, from four libraries
        other = "" if start.startswith(_TSKIT) else ", or a zip archive that tszip did not write"
        raise InputError(f"it is cut short or damaged{other} ({_brief(error)}): {_AGAIN}") from None


def _first_bytes(path: Path) -> bytes:
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            raise InputError("it is a folder: name the files in it, as in FOLDER/*.trees")
        if not stat.S_ISREG(mode):
            raise InputError("it is a pipe or a device: save its content to a file first")
        with path.open("rb") as file:
            return file.read(1024)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("there is no such file: check the path") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot open it ({cause}): check the path and its permissions") from None


def _diagnosis(start: bytes) -> str:
    """What a file is, if it is neither tskit's nor tszip's."""
    if not start:
        return f"it is empty: {_AGAIN}"
    if _TSKIT.startswith(start) or _ZIP.startswith(start):
        return f"it is cut short: {_AGAIN}"
    content = _gunzipped(start) if start.startswith(_GZIP) else start
    for magic, message in _OTHER_FORMATS.items():
        if content.removeprefix(b"\xef\xbb\xbf").startswith(magic):
            return message
    if start.startswith(_GZIP):
        return "it is compressed with gzip: unpack it with gunzip first"
    return f"it is not a tree sequence: {_WANTED}"


def _gunzipped(start: bytes) -> bytes:
    try:
        return zlib.decompressobj(wbits=31).decompress(start, 64)
    except zlib.error:
        return b""


def _load_tskit(path: Path) -> tskit.TreeSequence:
    with path.open("rb") as file:
        try:
            return tskit.load(file)
        except tskit.LibraryError:
            pass
    with path.open("rb") as file:
        return _repaired(tskit.TableCollection.load(file))


def _load_tszip(path: Path) -> tskit.TreeSequence:
    import tszip

    with warnings.catch_warnings(action="ignore"):
        try:
            return tszip.decompress(path)
        except tskit.LibraryError:
            return _repaired(_tszip_tables(path))


def _tszip_tables(path: Path) -> tskit.TableCollection:
    """The columns that an audit reads. tszip itself gives only valid tree sequences."""
    from tszip.compression import load_zarr

    with load_zarr(path) as root:
        tables = tskit.TableCollection(root.attrs["sequence_length"])
        coordinates = root["coordinates"][:]
        for table, names in _NEEDED_COLUMNS.items():
            columns = {name: root[f"{table}/{name}"][:] for name in names}
            for name in columns.keys() & {"left", "right", "position"}:
                columns[name] = coordinates[columns[name]]
            target = getattr(tables, table)
            target.set_columns(
                **{k: v.astype(getattr(target, k).dtype) for k, v in columns.items()}
            )
    return tables


def _repaired(tables: tskit.TableCollection) -> tskit.TreeSequence:
    """Put right what follows from the rest: the order of rows, the index, mutation parents."""
    try:
        tables.mutations.parent = [tskit.NULL] * tables.mutations.num_rows
        tables.sort()
        tables.build_index()
        tables.compute_mutation_parents()
        return tables.tree_sequence()
    except tskit.LibraryError as error:
        raise InputError(
            f"its tables are not a valid tree sequence ({_brief(error)}): correct them, or {_AGAIN}"
        ) from None


def _brief(error: Exception) -> str:
    return visible(str(error).split(". ")[0][:120] or type(error).__name__)
