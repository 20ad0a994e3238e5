"""VCF Zarr, as bio2zarr and sgkit write it and tsinfer reads it: a folder, or a zip file of one."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcheck.data.formats.calls import Calls, Site, differ, phase_labels
from simcheck.errors import InputError, in_one_line
from simcheck.support.region import Region

_NEEDED = ("call_genotype", "variant_position", "variant_allele", "sample_id")
_OPTIONAL = ("call_genotype_phased", "call_PS", "variant_AA", "variant_filter")


def is_store(path: Path) -> bool:
    if path.is_dir():
        return (path / "variant_position").is_dir()
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.startswith("variant_position/") for name in archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def read(path: Path, region: Region) -> Calls:
    """Open a VCF Zarr store. Only the chunks that hold some of `region` are read."""
    with _opened(path) as store:
        if absent := [name for name in _NEEDED if name not in store]:
            raise InputError(f"it is a VCF Zarr store with no {absent[0]}: convert the VCF again")
        samples = _texts(_rows(store["sample_id"]))
        positions = _rows(store["variant_position"])
        contigs: list[str | None] = [None]
        on = np.zeros(len(positions), int)
        if "variant_contig" in store:
            on = _rows(store["variant_contig"])
            if names := _names(store, "contig"):
                contigs = [*names]
            elif on.any():  # they have only their numbers, from 0
                contigs = [*map(str, range(on.max() + 1))]
        present = [contigs[index] for index in dict.fromkeys(on.tolist())]
    is_wanted = np.array([region.contig in (None, contig) for contig in contigs])[on]
    wanted = np.flatnonzero(is_wanted & (region.start <= positions) & (positions <= region.end))

    def sites() -> Iterator[Site]:
        with _opened(path) as store:
            filters = _names(store, "filter")
            failing = [index for index, name in enumerate(filters) if name != "PASS"]
            step = store["call_genotype"].chunks[0]
            names = [
                name for name in ("call_genotype", "variant_allele", *_OPTIONAL) if name in store
            ]
            for start in np.unique(wanted // step * step).tolist():
                chunk = {name: _rows(store[name], start, step) for name in names}
                for index in wanted[slice(*wanted.searchsorted((start, start + step)))].tolist():
                    fields = {name: rows[index - start] for name, rows in chunk.items()}
                    yield _site(contigs[on[index]], int(positions[index]), fields, failing)

    return Calls("VCF Zarr", samples, True, "REF", sites, present)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import zarr

    archive = None
    try:
        archive = None if path.is_dir() else zarr.storage.ZipStore(str(path), mode="r")
        yield zarr.open_group(str(path.absolute()) if archive is None else archive, mode="r")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damaged chunks raise many kinds
        if (path / "zarr.json").exists() and zarr.__version__.startswith("2."):
            raise InputError("it is in Zarr's format 3: install zarr 3 to read it") from None
        raise InputError(
            f"it is a damaged VCF Zarr store ({in_one_line(error)}): convert the VCF again"
        ) from None
    finally:
        if archive is not None:
            archive.close()


def _rows(array: Any, start: int = 0, count: int | None = None) -> NDArray[Any]:
    """Read `count` rows of a Zarr array from `start`, or all, with zeros for unwritten chunks.

    bio2zarr writes no chunk that is all zeros, and names no value to fill it with. zarr 3 reads
    such a chunk as zeros, but zarr 2 leaves whatever was in memory.
    """
    stop = min(array.shape[0], start + (count or array.shape[0]))
    if array.fill_value is not None or hasattr(array, "metadata"):  # as only zarr 3's arrays have
        return array[start:stop]
    rows = np.zeros((stop - start, *array.shape[1:]), array.dtype)
    array.get_basic_selection(slice(start, stop), out=rows)
    return rows


def _names(store: Any, kind: str) -> list[str]:
    """The names of a store's contigs or filters. Older stores have them only as an attribute."""
    if f"{kind}_id" in store:
        return _texts(_rows(store[f"{kind}_id"]))
    return [str(name) for name in store.attrs.get(f"{kind}s", ())]


def _texts(values: NDArray[Any]) -> list[str]:
    return [x.decode() if isinstance(x, bytes) else str(x or "") for x in np.ravel(values).tolist()]


def _site(contig: str | None, position: int, fields: dict[str, Any], failing: list[int]) -> Site:
    """Make one variant a `Site`. The store's -1 and -2 are already our `UNKNOWN` and `ABSENT`."""
    genotypes = fields["call_genotype"]
    alleles = tuple(allele.upper() for allele in _texts(fields["variant_allele"]) if allele)
    if genotypes.max() >= len(alleles):
        raise InputError(f"a genotype at position {position} names an allele that is not listed")
    is_phased = fields.get("call_genotype_phased", np.False_).astype(bool)
    sets = fields.get("call_PS")
    return Site(
        contig,
        position,
        alleles,
        genotypes,
        unphased=None if is_phased.all() else ~is_phased & differ(genotypes),
        phase_sets=sets if sets is None else phase_labels(sets),
        stated_ancestor=_texts(fields["variant_AA"])[0] if "variant_AA" in fields else None,
        failed="variant_filter" in fields and bool(fields["variant_filter"][failing].any()),
    )
