"""The same sequences from each program's form of them, and VCF as its specification has it."""

import gzip
import io
import json
import shutil
from pathlib import Path

import msprime
import numpy as np
import pytest
import zarr
from Bio import AlignIO

from simcheck.data.formats import vcf as vcf_reader
from simcheck.data.haplotypes import LeftOut
from simcheck.errors import InputError
from simcheck.support.region import read_region
from tests.test_data.test_sequences import HEADER, read_contigs, read_haplotypes, vcf

pytestmark = pytest.mark.usefixtures("command")


def written(text, name="data"):
    Path(name).write_bytes(text.encode() if isinstance(text, str) else text)
    return name


def calls(text, **options):
    """A row a site."""
    return read_haplotypes(written(text), **options).matrix.T.tolist()


def summary(found):
    return found.samples, found.positions.tolist(), found.matrix.tolist(), found.left_out


@pytest.fixture(scope="module")
def ts():
    ts = msprime.sim_ancestry(3, sequence_length=150, recombination_rate=0.01, random_seed=1)
    return msprime.sim_mutations(ts, rate=0.03, random_seed=1).delete_intervals([[0, 1]], False)


@pytest.mark.parametrize("form", ["nexus", "phylip", "phylip-relaxed", "phylip-sequential"])
def test_alignments_as_biopython_writes_them(ts, form):
    fasta = ts.as_fasta(reference_sequence="ACG" * 50)
    names = "with_ten_{}" if form != "phylip-relaxed" else "a_much_longer_name_{}"
    for i in range(6):
        fasta = fasta.replace(f">n{i}", ">" + names.format(i))
    AlignIO.convert(io.StringIO(fasta), "fasta", "other", form, molecule_type="DNA")
    expected = read_haplotypes(written(fasta))
    assert len(expected.positions) > 10
    assert summary(read_haplotypes("other")) == summary(expected)
    Path("windows").write_bytes(Path("other").read_bytes().replace(b"\n", b"\r\n"))
    assert summary(read_haplotypes("windows")) == summary(expected)


def test_nexus_as_tskit_writes_it(ts):
    whole = ts.trim()
    bases = {"reference_sequence": "A" * int(whole.sequence_length)}
    expected = summary(read_haplotypes(written(whole.as_fasta(**bases))))
    assert summary(read_haplotypes(written(whole.as_nexus(**bases)))) == expected


@pytest.mark.parametrize(
    "text",
    [
        " 3 6\n\nfirst_of_three\nAAC\nCGG\nb\nATC CGG\nc\nATC\nCGA\n",
        ">a\nAACCGG\n>b\n.T....\n>c\n.T...A\n",
        "#NEXUS\nbegin data; dimensions ntax=3 nchar=6; format datatype=dna matchchar=. interleave;"
        "\nmatrix\na AAC [a comment]\nb .T.\nc .T.\n\na CGG\nb ...\nc ..A\n;\nend;\n",
        "#NAMES\ta\tb\tc\n#REGION\tx\t1\t6\n2\tATT\n4\tCNC\n6\tGGA\n",
    ],
    ids=["PAML", "dots", "NEXUS", "ARGweaver"],
)
def test_other_ways_to_write_an_alignment(text):
    found = read_haplotypes(written(text))
    assert (found.positions.tolist(), found.matrix.T.tolist()) == ([2, 6], [[0, 1, 1], [0, 0, 1]])


@pytest.mark.parametrize(
    ("names", "samples"),
    [
        (None, "1122"),
        ("ID_1 ID_2 missing\n0 0 0\nf a 0\nf b 0\n", "aabb"),
        ("ID_1 ID_2 missing\n0 0 0\na NA 0\nb b 0\nc NA 0\n", "abbc"),
        ("sample population group sex\na P G 1\nb P G 2\n", "aabb"),
        ("a\nb\nc\nd\n", "abcd"),
    ],
    ids=["none", "PLINK", "Relate", "IMPUTE", "haploids"],
)
def test_haps_with_its_samples(names, samples):
    if names:
        written(names, "a.sample")
    written(
        gzip.compress(b"7 rs1 10 A G 0 0 1 1\n7 . 20 A GT 0 1 0 1\n7 . 30 c t 1 ? 0 1\n"),
        "a.haps.gz",
    )
    written("0 0 1 1\n0 1 0 1\n1 ? 0 1\n", "a.hap")
    written("id position a0 a1\nrs1 10 A G\n. 20 A GT\n. 30 C T\n", "a.legend")
    for name in ("a.haps.gz", "a.hap"):
        assert summary(read_haplotypes(name)) == (
            tuple(samples),
            [10, 30],
            [[0, 1], [0, -1], [1, 0], [1, 1]],
            LeftOut(indels=1),
        )


@pytest.mark.parametrize(
    ("first", "contigs"),
    [("1 1 2", ["1", "2"]), ("1:1_A_G 1:2_A_G 2:3_A_G", ["1", "2"]), ("S1 S2 S3", [None])],
)
def test_the_first_column_of_haps_is_a_contig_only_if_it_looks_like_one(first, contigs):
    text = "".join(f"{x} . {i} A G 0 1 1 -\n" for i, x in enumerate(first.split(), 1))
    found = read_contigs(written(text))
    assert [(each.contig, each.samples) for each in found] == [(x, tuple("112")) for x in contigs]


def test_haps_may_split_a_site_with_ref_last():
    found = read_haplotypes(written("1 . 5 C A 0 1 1 1\n1 . 5 G A 1 0 1 1\n1 . 6 G A 1 0 1 1\n"))
    assert (found.positions.tolist(), found.left_out.multiallelic) == ([6], 1)


def test_ms_that_is_cut_short_says_so():
    text = "discoal 2 3 100 -t 1\n1 2\n\n//\nprob: 0.1\nsegsites: 1\npositions: .5\n0\n1\n\n//\n"
    assert read_haplotypes(written(text)).notes == ("it is cut short: it has 1 of 3 replicates",)


def test_scrms_transposed_sites_are_its_plain_ones():
    folder = Path(__file__).parents[1] / "data/cases/formats"
    plain, *others = (
        summary(read_haplotypes(folder / f"{name}.ms"))
        for name in ("plain", "transposed", "with_sfs")
    )
    assert others == [plain, plain]


def store(path, **more):
    """Four records of two samples, in chunks of two, as bio2zarr lays them out."""
    arrays = {
        "sample_id": np.array(["ann", "bob"]),
        "contig_id": np.array(["c1", "c2"]),
        "filter_id": np.array(["PASS", "q10"]),
        "variant_contig": np.array([0, 0, 0, 1]),
        "variant_position": np.array([1, 2, 3, 1]),
        "variant_allele": np.array(
            [["A", "C", ""], ["A", "C", "*"], ["G", "T", ""], ["A", "C", ""]]
        ),
        "variant_AA": np.array(["c", ".", "G", "A"]),
        "variant_filter": np.array([[1, 0], [0, 0], [0, 1], [1, 0]], bool),
        "call_genotype": np.array(
            [[[0, 1], [1, -2]], [[2, 1], [0, -2]], [[1, 1], [-1, -1]], [[0, 1], [0, 0]]], np.int8
        ),
        "call_genotype_phased": np.array([[1, 0], [1, 0], [0, 0], [1, 0]], bool),
    }
    group = zarr.open_group(path, mode="w")
    for name, values in (arrays | more).items():
        create = getattr(group, "create_array", group.create)
        chunks = (2, *values.shape[1:])
        create(name, shape=values.shape, dtype=values.dtype, chunks=chunks)[:] = values
    return path


def test_vcf_zarr():
    shutil.make_archive("a", "zip", store("a.vcz"))
    for path in ("a.vcz", "a.zip"):
        first, second = read_contigs(path)
        assert first.matrix.T.tolist() == [[0, 1, 1], [-1, 1, 0], [1, 1, -1]]
        assert (first.samples, first.failed_filter, second.contig) == (
            ("ann", "ann", "bob"),
            1,
            "c2",
        )
    rooted = read_haplotypes("a.vcz", read_region("c1:1-2"), ancestral="AA")
    assert (rooted.matrix.T.tolist(), rooted.left_out.unpolarised) == ([[1, 0, 0]], 1)
    with pytest.raises(InputError, match="'ann' is heterozygous and unphased at c1:1"):
        read_contigs(store("b.vcz", call_genotype_phased=np.zeros((4, 2), bool)))
    with pytest.raises(InputError, match=r"another phase set \(PS\) at c1:2"):
        read_contigs(store("c.vcz", call_PS=np.arange(8).reshape(4, 2)))
    for chunk in Path("a.vcz/call_genotype").rglob("[01]*"):
        if chunk.is_file():
            chunk.write_bytes(b"damaged")
    with pytest.raises(InputError, match="damaged VCF Zarr"):
        read_contigs("a.vcz")


def test_a_chunk_of_zeros_that_was_never_written():
    """As bio2zarr leaves it. zarr 2 would hand back memory that it has not cleared."""
    expected = [summary(each) for each in read_contigs(store("a.vcz"))]
    if (description := Path("a.vcz/variant_contig/.zarray")).exists():
        description.write_text(
            json.dumps(json.loads(description.read_text()) | {"fill_value": None})
        )
        Path("a.vcz/variant_contig/0").unlink()
    for _ in range(20):
        np.full(4, -7)  # which leaves its mark in the next array of that size
        assert [summary(each) for each in read_contigs("a.vcz")] == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("other_allele", ["0", "."])
def test_split_records_are_the_joined_ones(seed, other_allele):
    """bcftools norm writes a genome that has another record's allele as 0, or as missing."""
    rng, joined, split = np.random.default_rng(seed), [], []
    kinds = ["C", "G", "*"] + ["AT", "<DEL>"] * (other_allele == "0")

    def record(position, alleles, codes):
        return f"c1 {position} A {alleles} {codes[0]}|{codes[1]} {codes[2]}|{codes[3]}"

    for position in range(1, 60):
        alleles = rng.choice(kinds, 2, replace=False).tolist()
        codes = rng.choice(["0", "0", "1", "2", "."], 4).tolist()
        if "<DEL>" in alleles:  # only the joined record can tell that its carriers have no base
            codes = [x.replace(str(1 + alleles.index("<DEL>")), "0") for x in codes]
        joined.append(record(position, ",".join(alleles), codes))
        for index, allele in enumerate(alleles, 1):
            own = [{str(index): "1", "0": "0", ".": "."}.get(x, other_allele) for x in codes]
            split.append(record(position, allele, own))
    expected = read_haplotypes(written(vcf(*joined)))
    assert len(expected.positions) > 15
    for records in (split, rng.permutation(split)):
        found = read_haplotypes(written(vcf(*records)))
        assert summary(found)[:3] == summary(expected)[:3]
        assert found.left_out.multiallelic == expected.left_out.multiallelic


def test_a_snp_inside_a_longer_record():
    found = read_haplotypes(written(vcf("c1 1 AT CT,A 0|1 2|0", "c1 5 AT AG,A 0|1 2|0")))
    assert found.matrix.T.tolist() == [[0, 1, 0, 0], [0, 1, -1, 0]]
    assert (found.alleles, found.left_out.indels) == ((("A", "C"), ("AT", "AG")), 2)


def with_sets(*records, kind="Integer"):
    declared = f'##FORMAT=<ID=PS,Number=1,Type={kind},Description="Phase set">\n#CHROM'
    lines = vcf(*records).replace("#CHROM", declared).splitlines()
    return "\n".join(x.replace("GT\t", "GT:PS\t") if ":" in x else x for x in lines) + "\n"


@pytest.mark.parametrize(
    ("ann", "is_phased"),
    [
        ("0|1:5 1|1:9 1|0:5", True),  # a homozygote has no phase
        ("0|1:. 0|1 1|0:.", True),
        ("0|1:5 0|1:5 1|0:9", False),
        ("0|1:5 0|1:5 1|0:.", False),
        ("0|1:5 0|1:5 1|0", False),
        ("0|1 0|1 1|0:5", False),
    ],
)
@pytest.mark.parametrize("kind", ["Integer", "String"])
def test_phase_sets(ann, is_phased, kind):
    records = [f"c1 {i} A C {call} 0|0" for i, call in enumerate(ann.split(), 1)]
    if is_phased:
        assert len(calls(with_sets(*records, kind=kind))) == 3
    else:
        with pytest.raises(InputError, match=r"'ann' starts another phase set .* such as c1:1-2$"):
            calls(with_sets(*records, kind=kind))


def test_the_ancestral_allele_as_people_write_it():
    stated = ["C", "c", "a|||", ".", "N", "-", "G", "?|A|C|unsure"]
    lines = vcf(*(f"c1 {i} A C 0|1 0|0" for i in range(1, 10))).splitlines()
    for i, allele in enumerate(stated, 5):
        lines[i] = lines[i].replace(".\tGT", f"AA={allele}\tGT")
    found = read_haplotypes(written("\n".join(lines)), ancestral="AA")
    assert found.matrix.T.tolist() == [[1, 0, 1, 1], [1, 0, 1, 1], [0, 1, 0, 0]]
    assert found.left_out == LeftOut(unpolarised=6)


def test_failed_records_are_counted_and_can_be_left_out(command):
    lines = vcf("c1 1 A C 0|0 1|1", "c1 2 A C 0|1 0|1", "c1 3 A C 0|0 1|1").splitlines()
    lines[5], lines[6] = (
        lines[i].replace(".\t.\tGT", f"{x}\t.\tGT") for i, x in ((5, "PASS"), (6, "q10;s5"))
    )
    written("\n".join(lines))
    assert (
        "failed FILTER, and were read all the same: 1; --pass-only" in command("parsimony data").out
    )
    rows = [command(f"parsimony data {x} --format json").rows[0] for x in ("", "--pass-only")]
    assert [(row["minimum"], row["failed_filter"]) for row in rows] == [(2, 1), (0, 1)]


def test_a_ploidy_that_changes_is_noted():
    found = read_haplotypes(written(vcf("c1 1 A C 0|1 0|1", "c1 2 A C 1 0|1", "c1 3 A C . 1|1")))
    assert found.matrix.T.tolist() == [[0, 1, 0, 1], [1, -1, 0, 1], [-1, -1, 1, 1]]
    assert found.notes[0].startswith("the ploidy of 'ann' changes")


def test_positions_past_32_bits():
    text = vcf(f"c1 {2**31 + 5} A C 0|1 0|0", f"c1 {2**33} A C 0|1 0|0")
    assert read_haplotypes(written(text), read_region("c1:3Gb-")).positions.tolist() == [2**33]


@pytest.mark.parametrize("untidy", ["\n\n{}", "{} ", "{}\t\n", "4.4"])
def test_no_record_is_lost_or_repeated_where_htslib_gives_up(monkeypatch, untidy):
    monkeypatch.setattr(vcf_reader, "_BATCH", 100)
    records = [f"c{1 + i // 8} {i} A C 0|{i % 2} 1|0" for i in range(1, 20)]
    region = read_region("c2:10-17")
    expected = summary(read_haplotypes(written(vcf(*records)), region))
    for place in (8, 16, 22):
        lines = vcf(*records).splitlines()
        line = lines[place]
        lines[place] = line.replace("\t1|0", "\t|1|0") if untidy == "4.4" else untidy.format(line)
        packed = gzip.compress("\n".join(lines).encode())
        assert summary(read_haplotypes(written(packed), region)) == expected


def test_names_that_are_not_utf_8():
    text = (HEADER.replace("ann", "Zoë") + "c1\t1\t.\tA\tC\t.\t.\t.\tGT\t0\t1\n").encode("cp1252")
    assert read_haplotypes(written(text)).samples == ("Zoë", "bob")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", b"\x6c\x1b\x01\x00\xff", "PLINK's .bed.*plink2"),
        ("a", b"\x14" + bytes(15) + b"bgen", "BGEN.*plink2"),
        ("a", gzip.compress(b"BAM\x01"), "aligned reads"),
        ("a", b"\xfd7zXZ\x00", "unxz"),
        ("a", "CLUSTAL W\n\na ACGT\n", "Clustal.*AlignIO"),
        ("a", "@read\nACGT\n+\nIIII\n", "FASTQ"),
        ("a", "COMMAND:\tmacs 4 10\n", "msformatter"),
        ("a", "NAMES\ta\nREGION\tc\t1\t9\nTREE\t1\t9\t(0,1);\n", "smc2arg"),
        ("a.geno", "0101\n1100\n", "EIGENSTRAT"),
        ("a.ped", "f a 0 0 1 1 A A\n", "PLINK"),
        ("a.xlsx", b"PK\x03\x04", "spreadsheet"),
        ("a", "ms 2 1 -T\n1\n\n//\n(1:1,2:1);\n", "no sites: run the program with -t"),
        ("a", "2 2 2\n>a\n02\n>b\n21\n", "LDhat's unphased genotypes"),
        ("a", "3 2 1\n>a\n01\n>b\n11\n", "does not hold the 3 sequences"),
        ("a", "3 4\na ACGT\nb ACGA\n", "does not hold the 3 sequences of length 4"),
        ("a", "2 2\na AC\nb AG\n2 2\na AC\nb AG\n", "several PHYLIP alignments"),
        ("a", "#NEXUS\nbegin trees; tree t = (a,b); end;\n", "no DATA or CHARACTERS"),
        (
            "a",
            "#NEXUS\nbegin data; dimensions ntax=2 nchar=2; matrix\na AC\n;end;",
            "not valid NEXUS",
        ),
        ("a", "NAMES\ta\tb\n5\tACC\n", "line 2 of its sites"),
        ("a", "1 . 5 A G 0 1 1 0\n1 . 6 A G 0* 1* 1 0\n", "'1' is heterozygous and unphased"),
        ("a", "1 . 5 A G 0 1 1 0\n1 . 6 A G 0 2 1 0\n", "line 2 has '2'"),
        ("a", "1 . 5 A G 0 1 1 0\n1 . 6 A G 0 1\n", "line 2 has 2 calls"),
        ("a", "1 . 5 A G 0 1 1 0\n1 . 6\n", "line 2 needs a contig"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_read_is_named(name, content, message):
    with pytest.raises(InputError, match=message):
        read_contigs(written(content, name))


@pytest.mark.parametrize("is_named", [True, False])
def test_an_older_zarr_store_has_its_names_in_its_attributes(is_named):
    group = zarr.open_group(store("a.vcz"), mode="a")
    del group["contig_id"], group["filter_id"]
    group.attrs.update(
        {"filters": ["PASS", "q10"]} | ({"contigs": ["c1", "c2"]} if is_named else {})
    )
    first, second = read_contigs("a.vcz")
    assert [first.contig, second.contig] == (["c1", "c2"] if is_named else ["0", "1"])
    assert (first.positions.tolist(), first.failed_filter) == ([1, 2, 3], 1)


def with_legend(ids, positions=(10, 30, 20)):
    lines = [f"{name} {at} A C" for name, at in zip(ids.split(), positions, strict=True)]
    written("\n".join(["id position a0 a1", *lines]), "a.legend")
    return read_contigs(written("0 1 1 0\n" * 3, "a.hap"))


@pytest.mark.parametrize(
    ("ids", "contigs"),
    [
        ("chr1:10:A:C chr1:30:A:C chrX:20:A:C", ["chr1", "chrX"]),
        ("chr1_10_A_C chr1_30_A_C chr2_20_A_C", ["chr1", "chr2"]),
        ("Scaffold7:10 Scaffold7:30 2:20", ["Scaffold7", "2"]),
        ("1:10_A_C 1:30_A_C 1:20_A_C", ["1"]),
        ("rs5:10:A:C rs5:30:A:C 1:20:A:C", [None]),
        ("SNP_10 SNP_30 SNP_20", [None]),
        ("a:10 b:30 c:20", [None]),
    ],
)
def test_the_contigs_in_a_legends_ids(ids, contigs):
    found = with_legend(ids)
    assert [each.contig for each in found] == contigs
    assert ("sorted as one chromosome" in str(found[0].notes)) == (contigs == [None])


def test_a_legend_that_names_several_contigs_must_name_each_sites():
    with pytest.raises(InputError, match=r"several contigs .* but not for every site"):
        with_legend("1:10 rs5 2:20")


@pytest.mark.parametrize(
    ("words", "refused"),
    [
        ("Transpose;", "TRANSPOSE"),
        ("labels = no;", "NOLABELS"),
        ("; [the first] eliminate 1;", "ELIMINATE"),
        ("[transpose] transpose=no;", None),
    ],
)
def test_nexus_that_biopython_would_misread(words, refused):
    head = "#NEXUS\nbegin data; dimensions ntax=2 nchar=2; format datatype=dna"
    text = f"{head} {words}\nmatrix\ntranspose AC\nb AA\n; end;"
    if refused is None:
        assert calls(text) == [[0, 1]]
    else:
        with pytest.raises(InputError, match=f"NEXUS with {refused}"):
            calls(text)
