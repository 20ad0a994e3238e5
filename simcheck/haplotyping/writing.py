"""Save the best history as a tskit file."""

import json
from pathlib import Path

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.data.haplotypes import Haplotypes
from simcheck.histories.arg import as_tree_sequence
from simcheck.histories.problem import Problem
from simcheck.support import files
from simcheck.support.versions import package_version


def write_history(problem: Problem, data: Haplotypes, path: Path) -> None:
    """Each sample of the data is an individual, with its name in the metadata."""
    positions = _distinct(data.positions)
    ts = as_tree_sequence(problem.history(), data.matrix, problem.rooted, positions, data.alleles)
    tables = ts.dump_tables()
    tables.individuals.metadata_schema = tskit.MetadataSchema.permissive_json()
    individual = tables.nodes.individual
    for row, name in enumerate(data.samples):
        if row == 0 or name != data.samples[row - 1]:
            tables.individuals.add_row(metadata={"name": name} if data.named else {})
        individual[row] = len(tables.individuals) - 1
    tables.nodes.individual = individual
    record = {
        "schema_version": "1.0.0",
        "software": {"name": "arg-simcheck", "version": package_version("arg-simcheck")},
        "parameters": {"command": "parsimony", "rooted": problem.rooted, "contig": data.contig},
        "environment": {},
    }
    tables.provenances.add_row(json.dumps(record))
    with files.replacing(path) as scratch:
        tables.tree_sequence().dump(scratch)


def _distinct(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """tskit allows one site at a position, so a repeat moves on by the least amount."""
    distinct = positions.copy()
    for site in range(1, len(distinct)):
        distinct[site] = max(distinct[site], np.nextafter(distinct[site - 1], np.inf))
    return distinct
