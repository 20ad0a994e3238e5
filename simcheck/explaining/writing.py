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
from simcheck.support.region import apart
from simcheck.support.versions import package_version


def write_history(problem: Problem, data: Haplotypes, sites: NDArray[np.intp], path: Path) -> None:
    """Write the best history to `path` as a full ARG, with the data's `sites` on it.

    Each sample of the data is an individual, with its name in the metadata if it has one.
    """
    matrix, positions = data.calls(sites).T, apart(data.positions[sites])
    alleles = [data.alleles[site] for site in sites]
    ts = as_tree_sequence(problem.history(), matrix, problem.rooted, positions, alleles)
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
