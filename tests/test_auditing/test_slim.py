"""SLiM's placeholder genomes, in the layouts of each version."""

import json
from types import SimpleNamespace

import pytest
import tskit
import tszip

import simcheck
from tests.test_auditing import examples

CASE = examples.CASES / "slim_null_genomes.trees"
"""Samples 0 to 2 are real, with one supported clade. Samples 3 to 5 are null."""


def facts(found):
    return found.samples, found.placeholder_genomes, found.supported_clades, found.clades


def slim_3(program="SLiM"):
    tables = tskit.load(CASE).dump_tables()
    tables.nodes.metadata_schema = tskit.MetadataSchema(None)
    tables.provenances.add_row(json.dumps({"program": program, "version": "3.0"}))
    return tables


def slim_5(chromosome):
    """Of ten chromosomes, the null genomes lack numbers 1 and 9."""
    tables = tskit.load(CASE).dump_tables()
    null = [node.metadata["is_null"] for node in tables.nodes]
    vacancies = {"type": "array", "length": 2, "items": {"type": "number", "binaryFormat": "B"}}
    fields = {
        "slim_id": {"type": "integer", "binaryFormat": "q", "index": 0},
        "is_vacant": vacancies | {"index": 1},
    }
    schema = tskit.MetadataSchema(
        {"codec": "struct", "type": ["object", "null"], "properties": fields}
    )
    tables.nodes.metadata_schema = schema
    rows = [{"slim_id": 0, "is_vacant": [2, 2] if each else [0, 0]} for each in null]
    rows[0] = None  # as for a node that another program added
    tables.nodes.packset_metadata([schema.validate_and_encode_row(row) for row in rows])
    tables.metadata_schema = tskit.MetadataSchema.permissive_json()
    tables.metadata = {"SLiM": {"this_chromosome": {"index": chromosome}}}
    return tables


def test_null_genomes_are_no_samples(command):
    assert facts(simcheck.audit(CASE)) == (3, 3, 1, 1)
    assert "samples left out: 3 of SLiM's null or vacant genomes" in command("audit", CASE).out


def test_bytes_with_no_schema_are_read_only_if_slim_wrote_them():
    assert facts(simcheck.audit(slim_3().tree_sequence())) == (3, 3, 1, 1)
    assert facts(simcheck.audit(slim_3("another").tree_sequence())) == (6, 0, 1, 4)


@pytest.mark.parametrize(("chromosome", "samples"), [(0, 6), (1, 3), (8, 6), (9, 3)])
def test_a_node_is_vacant_on_some_chromosomes(chromosome, samples):
    assert simcheck.audit(slim_5(chromosome).tree_sequence()).samples == samples


def test_vacancies_need_the_chromosome():
    tables = slim_5(1)
    tables.metadata = {}
    with pytest.raises(simcheck.InputError, match="which genomes are placeholders"):
        simcheck.audit(tables.tree_sequence())


@pytest.mark.parametrize("make", [slim_3, lambda: slim_5(1)], ids=["3", "5"])
@pytest.mark.slow
def test_a_compressed_file_that_needs_repair_keeps_its_metadata(make, tmp_path):
    tables = make()
    tables.mutations.append(tables.mutations[0].replace(node=0, derived_state="2", parent=-1))
    tszip.compress(SimpleNamespace(tables=tables, sequence_length=10), tmp_path / "a.tsz")
    with pytest.raises(tskit.LibraryError, match="PARENT"):
        tszip.decompress(tmp_path / "a.tsz")
    assert simcheck.audit(tmp_path / "a.tsz").placeholder_genomes == 3
