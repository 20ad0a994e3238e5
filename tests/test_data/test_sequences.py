"""Every format gives the same haplotypes, and every bad file one clear message."""

import gzip
from pathlib import Path

import cyvcf2
import msprime
import numpy as np
import pytest

from simcheck.data import sequences
from simcheck.data.haplotypes import LeftOut
from simcheck.data.selection import Limits, Selection
from simcheck.errors import InputError
from simcheck.support.region import Region, read_region

HEADER = (
    "##fileformat=VCFv4.2\n##contig=<ID=c1>\n##contig=<ID=c2>\n"
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n'
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tann\tbob\n"
)


def read_contigs(source, *choices, **more):
    return sequences.read_contigs(source, Selection(*choices, **more))


def read_haplotypes(source, *choices, **more):
    return sequences.only_contig(read_contigs(source, *choices, **more))


def vcf(*records):
    """Each record is `CHROM POS REF ALT GT GT`."""
    lines = []
    for record in records:
        contig, position, ref, alt, *calls = record.split()
        lines.append("\t".join([contig, position, ".", ref, alt, ".", ".", ".", "GT", *calls]))
    return HEADER + "\n".join(lines) + "\n"


MATRIX = [[0, 0, 1], [1, -1, 0], [0, 1, 1], [1, 1, 0]]
TEXTS = {
    "VCF": vcf("c1 1 A c 0|1 0|1", "c1 2 G T 0|. 1/1", "c1 3 T A 1|0 1|0"),
    "FASTA": ">a one\n00\n1\n>b\n1n0\n\n>c\n011\n>d\n110\n",
    "ms": "ms 4 1 -t 2\n1 2 3\n\n//\nsegsites: 3\npositions: 1 2 3\n001\n1?0\n011\n110\n",
    "matrix": "# four sequences\n001\n1?0\n011\n110\n",
}
SAVED = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "blank lines": lambda text: f"\n{text}\n\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-8-sig")),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("way", SAVED)
def test_formats_are_told_by_content(saved, format, way):
    found = read_haplotypes(saved(SAVED[way](TEXTS[format])))
    assert (found.format, found.matrix.tolist()) == (format, MATRIX)
    assert found.positions.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "0 0 1\n1 -1 0\n0 1 1\n1 1 0",
        "Ann Lee,0,0,1\nb,1,,0\nc,0,1,1\nd,1,1,0",
        "a 001\nb 1-0\nc 011\nd 110",
        "0.0\t0.0\t1.0\n1.0\tnan\t0.0\n0.0\t1.0\t1.0\n1.0\t1.0\t0.0",
    ],
)
def test_ways_to_write_a_matrix(saved, text):
    assert read_haplotypes(saved(text)).matrix.tolist() == MATRIX


def test_bcf(saved, tmp_path):
    reader = cyvcf2.VCF(str(saved(TEXTS["VCF"])))
    writer = cyvcf2.Writer(str(tmp_path / "binary"), reader, mode="wb")
    for record in reader:
        writer.write_record(record)
    writer.close()
    found = read_haplotypes(tmp_path / "binary")
    assert found.matrix.tolist() == MATRIX
    assert found.samples == ("ann", "ann", "bob", "bob")
    assert (found.ancestral, found.alleles[0]) == ("REF", ("A", "C"))


@pytest.mark.parametrize(
    ("region", "positions"), [("c1", [1, 2, 3]), ("c1:2-3", [2, 3]), ("c1:50-60", []), ("c2", [4])]
)
def test_a_vcf_with_an_index(capfd, recwarn, region, positions):
    path = Path(__file__).parents[1] / "data/indexed.vcf.gz"
    assert read_haplotypes(path, read_region(region)).positions.tolist() == positions
    assert (capfd.readouterr().err, recwarn.list) == ("", [])


def test_a_vcf_with_a_bare_header(saved):
    assert read_haplotypes(saved(TEXTS["VCF"].split("\n", 4)[4])).matrix.tolist() == MATRIX


def test_a_tree_sequence_and_its_vcf_agree(saved, tmp_path):
    ts = msprime.sim_ancestry(4, sequence_length=200, recombination_rate=0.01, random_seed=1)
    ts = msprime.sim_mutations(ts, rate=0.1, random_seed=1)
    ts.dump(tmp_path / "t")
    region = read_region("1-150")
    direct = read_haplotypes(tmp_path / "t", region)
    through = read_haplotypes(saved(ts.as_vcf(allow_position_zero=True)), region)
    assert direct.left_out == through.left_out != LeftOut()
    assert direct.samples == through.samples
    assert np.array_equal(direct.matrix, through.matrix)
    assert np.array_equal(direct.positions, through.positions)


def test_what_a_vcf_leaves_out(saved):
    text = vcf(
        "c1 9 A C 0|1 0|0",
        "c1 1 A C,G 0|1 2|0",
        "c1 2 A AT 0/1 0|0",
        "c1 3 A <DEL> 0|1 0|0",
        "c1 4 A C 0|1 0|0",
        "c1 4 A G 0|0 1|0",
        "c1 5 A C,* 2|1 0/.",
        "c1 6 A C,G 0|2 0|0",
    )
    found = read_haplotypes(saved(text))
    assert found.left_out == LeftOut(multiallelic=2, indels=2)
    assert found.positions.tolist() == [5, 6, 9]
    assert found.matrix.T.tolist() == [[-1, 1, -1, -1], [0, 1, 0, 0], [0, 1, 0, 0]]


def test_contigs_and_ploidy(saved):
    path = saved(vcf("c1 1 A C 0|1 1|0", "c1 2 A C . 1|1", "c2 1 A C 1 0|1", "c2 7 A C 0 1|1"))
    first, second = read_contigs(path)
    assert first.matrix.T.tolist() == [[0, 1, 1, 0], [-1, -1, 1, 1]]
    assert (second.contig, second.samples) == ("c2", ("ann", "bob", "bob"))
    chosen = read_haplotypes(path, read_region("c2:2-7"), ["bob", "ann"])
    assert chosen.matrix.tolist() == [[1], [1], [0]]


def test_an_outgroup_gives_the_ancestral_alleles(saved):
    path = saved(">a\nACGTA\n>b\nGTATA\n>out\nGCNCA\n")
    assert read_haplotypes(path).ancestral is None
    found = read_haplotypes(path, outgroup="out")
    assert (found.samples, found.ancestral) == (("a", "b"), "outgroup out")
    assert found.alleles == (("G", "A"), ("C", "T"), ("C", "T"))
    assert found.matrix.tolist() == [[1, 0, 1], [0, 1, 1]]
    assert found.left_out == LeftOut(unpolarised=1)


def test_replicates_of_ms_are_contigs(saved):
    text = "ms 2 2 -t 1\n\n//\nsegsites: 0\n\n//\n(1:1,2:1);\nsegsites: 1\npositions: .5\n0\n1\n"
    assert [each.matrix.shape for each in read_contigs(saved(text))] == [(2, 0), (2, 1)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("chr2", Region("chr2")),
        ("chr2:1,000-2kb", Region("chr2", 1000, 2000)),
        ("0.25-0.5", Region(None, 0.25, 0.5)),
        ("HLA:01:5-", Region("HLA:01", 5)),
    ],
)
def test_regions(text, expected):
    assert read_region(text) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (vcf("c1 1 A C 0|1 1/1", "c1 8 A C 0|1 1/0"), {}, "'bob' is heterozygous .* at c1:8"),
        (">a\nACG\n>b\nAC\n>c\nA\n", {}, "'b' has length 2, but 'a' has 3"),
        (">a\nMEL\n", {}, "'a' has 'E' at position 2"),
        (">a\n>b\n", {}, "no sequences"),
        ("010\n01\n", {}, "line 2: its sequence has length 2"),
        ("010\n012\n", {}, "line 2: site 3 is '2'"),
        (TEXTS["ms"][:-4], {}, "3 sequences, but its command asks for 4"),
        (TEXTS["ms"].replace("ions: 1", "ions:"), {}, "segsites is '3', but there are 2"),
        (vcf("c1 1 A C 0|1 0|0", "c1 2 A C 0|1"), {}, "record after c1:1 is cut short"),
        (vcf("c1 1 A C 0|2 0|0"), {}, "ALT does not list"),
        (vcf("c1 1 A C 7 8").replace("\tGT", "\tDP"), {}, "no genotypes"),
        (HEADER + "c1\t1\t.\tA\tC\t.\t.\t.\n", {}, "c1:1 has no genotypes|cut short"),
        (HEADER + "c1\t1\t.\tA", {}, "c1:1 has no genotypes|cut short"),
        (HEADER.replace("\tFORMAT\tann\tbob", ""), {}, "no samples"),
        (HEADER, {}, "no records"),
        (HEADER.replace("\t", " "), {}, "header cannot be read"),
        (vcf("c1 1 A C 0|1 0|0", "c2 1 A C 0|1 0|0"), {}, "several contigs .'c1', 'c2'"),
        (TEXTS["VCF"], {"region": Region("1")}, "no contig '1', only 'c1'"),
        (TEXTS["matrix"], {"region": Region("1")}, "no contigs"),
        (TEXTS["VCF"], {"samples": ["eve"]}, "no sample 'eve': its samples are 'ann', 'bob'"),
        (TEXTS["VCF"], {"samples": ["ann"], "outgroup": "ann"}, "no sample is left"),
        (TEXTS["VCF"], {"limits": Limits(9, 9, 8, True)}, "the first being c1:1-2"),
        (gzip.compress(TEXTS["VCF"].encode())[:-20], {}, "cut short"),
        ("", {}, "empty"),
        ("some words\n", {}, "format is not known"),
        (b"\x01\x02\x00\x00\xff", {}, "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(saved, capfd, content, options, message):
    with pytest.raises(InputError, match=message):
        read_haplotypes(saved(content), **options)
    assert capfd.readouterr().err == ""
