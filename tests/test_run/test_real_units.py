"""`simulate --real-units`: the same ARGs in bases and generations, and their VCF."""

import json
from pathlib import Path

import cyvcf2
import numpy as np
import pytest
import tskit
from scipy import stats

import simcheck
from simcheck.data.genotypes import genotypes_of
from simcheck.engines.real_units import Scale, in_real_units, write_vcf

MODELS = Path(simcheck.__file__).parent / "validation/suites/models"
RATES = {"length": 400, "mutation_rate": 1e-6, "recombination_rate": 1e-6}
DENSE = {"n": 6, "Ne": 1e4, **RATES}
TWO_LOCI = DENSE | {"recombination_rate": 5e-8}
CASES = {
    "big": TWO_LOCI,
    "native": TWO_LOCI | {"engine": "native"},
    "native little": TWO_LOCI | {"engine": "native", "model": "little", "tract": (0.2, 0.7)},
    "continuous": DENSE | {"loci": "continuous"},
    "loci": DENSE | {"loci": 7, "ploidy": 3},
    "conversion": TWO_LOCI | {"conversion_rate": 1e-6, "tract_length": 2, "ploidy": 1},
    "walk": DENSE | {"model": "smc-prime", "engine": "native", "growth": 2},
    "demography": {**DENSE, "Ne": None, "demography": MODELS / "bottleneck.yaml", "model": "smc"}
    | {"mutation_rate": 1e-2, "recombination_rate": 1e-2},
    "missing": DENSE | {"loci": "continuous", "missing_calls": 0.2},
    "errors": TWO_LOCI | {"genotype_error": 0.1, "finite_sites": 400, "missing_calls": 0.1},
}


def calls_in(path):
    records = list(cyvcf2.VCF(str(path)))
    assert all(x.INFO["AA"] == x.REF and len({x.REF, *x.ALT} & {*"ACGT"}) == 2 for x in records)
    return [x.POS for x in records], [[a for g in x.genotypes for a in g[:-1]] for x in records]


@pytest.mark.parametrize("case", CASES)
def test_it_is_the_same_arg_and_the_vcf_has_its_genotypes(case, tmp_path):
    given = CASES[case] | {"seed": 1, "replicates": 3}
    both = simcheck.tree_sequences(**given), simcheck.tree_sequences(**given, real_units=True)
    ploidy = given.get("ploidy", 2)
    generations = 1 if "demography" in given else ploidy * 1e4
    for scaled, real in zip(*both, strict=True):
        assert (real.time_units, real.sequence_length) == ("generations", 400)
        assert real.nodes_time == pytest.approx(scaled.nodes_time * generations)
        assert [len(each.nodes) for each in real.individuals()] == [ploidy] * (6 // ploidy)
        for old, new in zip(scaled.trees(), real.trees(), strict=True):
            assert (old.parent_array == new.parent_array).all()
            assert new.interval.left.is_integer()

        calls = genotypes_of(scaled)
        segregates = (calls == 0).any(axis=1) & (calls == 1).any(axis=1)
        write_vcf(real, tmp_path / "x.vcf")
        positions, written = calls_in(tmp_path / "x.vcf")
        assert written == calls[segregates].tolist() == genotypes_of(real).tolist()
        assert positions == real.sites_position.tolist()
        moves = abs(positions - np.floor(400 * scaled.sites_position[segregates]))
        counts = real.metadata["rounding"]
        assert min(positions) > 0
        assert moves.max() <= counts["farthest_move"]
        assert counts["moved_sites"] == np.count_nonzero(moves)
        assert counts["monomorphic_sites"] == np.count_nonzero(~segregates)
        assert tskit.is_unknown_time(real.mutations_time).any() == ("missing_calls" in given)


def test_mutations_keep_their_times_or_lie_evenly_on_their_branches():
    given = CASES["continuous"] | {"seed": 1}
    [scaled], [real] = (simcheck.tree_sequences(**given, real_units=x) for x in (False, True))
    assert real.mutations_time == pytest.approx(2e4 * scaled.mutations_time)
    [ts] = simcheck.tree_sequences(**CASES["walk"] | {"length": 1e4}, seed=1, real_units=True)
    low, high = ts.nodes_time[[ts.mutations_node, ts.edges_parent[ts.mutations_edge]]]
    assert stats.kstest((ts.mutations_time - low) / (high - low), "uniform").pvalue > 0.01


def on_ten_bases(breakpoints, sites):
    """Convert trees of two samples, each with a root of its own. Positions are in bases."""
    tables = tskit.TableCollection(1)
    tables.nodes.set_columns(flags=[1, 1], time=[0, 0])
    ends = np.r_[0, breakpoints, 10] / 10
    for tree in range(len(ends) - 1):
        root = tables.nodes.add_row(time=tree + 1)
        for child in (0, 1):
            tables.edges.add_row(ends[tree], ends[tree + 1], root, child)
    for position in sites:
        tables.mutations.add_row(tables.sites.add_row(position / 10, "0"), 0, "1")
    ts = in_real_units(
        tables.tree_sequence(), Scale("1", 0, 10, 1, 1, {}), np.random.default_rng(1)
    )
    roots = [ts.at(position).root - 2 for position in ts.sites_position]
    assert roots == np.searchsorted(breakpoints, sites, side="right").tolist()
    return list(ts.breakpoints())[1:-1], list(ts.sites_position), ts.metadata["rounding"]


@pytest.mark.parametrize(
    ("breakpoints", "sites", "expected"),
    [
        ([4.3], [4.1], ([5], [4])),  # the nearest base would put the site on the next tree
        ([4.7], [4.9], ([4], [4])),
        ([4.5], [4.2, 4.8], ([5], [4, 5])),
        ([], [5.1, 5.2, 5.3], ([], [4, 5, 6])),
        ([], [0.5, 9.1, 9.9], ([], [1, 8, 9])),
        ([0.1, 5.1, 5.2, 9.9], [], ([1, 5, 6, 9], [])),
        ([0.6], [0.5], ([2], [1])),
    ],
)
def test_what_rounds_to_one_base_is_moved_apart(breakpoints, sites, expected):
    assert on_ten_bases(breakpoints, sites)[:2] == expected


def test_with_too_few_bases_only_trees_without_a_site_are_lost():
    breakpoints, sites, counts = on_ten_bases(np.arange(1, 40) / 4, [0.1, 3.3, 3.6, 9.9])
    assert (len(breakpoints), sites, counts["lost_trees"]) == (8, [1, 3, 4, 9], 31)
    assert on_ten_bases([], np.arange(9) / 9)[1] == [*range(1, 10)]
    with pytest.raises(simcheck.InputError, match="10 segregating sites do not fit on 10 bases"):
        on_ten_bases([], np.arange(10) / 9)


@pytest.mark.parametrize("more", ["--missing-calls 0.1", "--region chr7:5000-5500"])
def test_a_map_keeps_its_coordinates_and_every_site_fits(command, caplog, more):
    Path("map.txt").write_text(
        "Chromosome Position(bp) Rate(cM/Mb)\nchr7 4000 10\nchr7 5200 90\nchr7 6000 0\n"
    )
    line = f"simulate --real-units --n 8 --Ne 1e4 --mutation-rate 1e-6 --rate-map map.txt {more}"
    [row] = command(f"{line} --seed 1 --out o --format json").rows
    ts = tskit.load(row["file"])
    ends = (5000, 5500) if "region" in more else (4000, 6000)
    assert (ts.edges_left.min(), ts.sequence_length) == ends
    assert {record.CHROM for record in cyvcf2.VCF(row["vcf"])} == {"chr7"}
    assert f"real units: moved {ts.metadata['rounding']['moved_sites']} sites" in caplog.text
    audit = simcheck.audit(row["file"], data=row["vcf"])
    assert audit.sites_used == audit.sites_fitting == row["sites"]
    assert audit.events == row["events"]

    again = json.loads(ts.provenance(-1).record)["parameters"]
    del again["command"]
    assert next(simcheck.tree_sequences(**again)).equals(ts, ignore_provenance=True)
    Path(row["file"]).unlink()
    assert "arg-000000.vcf exists" in command(f"{line} --out o").err


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:SampleData")
def test_tsinfer_infers_from_the_vcf_on_the_truth_s_coordinates(tmp_path):
    import tsinfer

    [truth] = simcheck.tree_sequences(**CASES["missing"], seed=1, real_units=True)
    write_vcf(truth, path := tmp_path / "x.vcf")
    with tsinfer.SampleData(sequence_length=cyvcf2.VCF(str(path)).seqlens[0]) as data:
        for position, calls, x in zip(*calls_in(path), cyvcf2.VCF(str(path)), strict=True):
            data.add_site(position, calls, [x.REF, *x.ALT])
    audit = simcheck.audit(tsinfer.infer(data), truth=truth, data=path)
    assert audit.sites_fitting == truth.num_sites
    assert audit.recall > 0.25


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--n 4 --theta 5", "needs Ne and a length"),
        ("--n 4 --preset human", "needs Ne:"),
        (f"--n 4 --theta 5 --demography {MODELS}/constant.yaml", "needs a length"),
        ("--n 5 --species HomSap --length 1kb", "n=5 genomes do not make whole individuals"),
        (
            "--species HomSap --length 1kb --demography OutOfAfrica_3G09 --samples YRI=3,CEU=3",
            "YRI=3 genomes",
        ),
        ("--n 4 --species HomSap --length 1", "from 2 to"),
    ],
)
def test_refusals(command, options, words):
    command(f"simulate --real-units --out o {options}").assert_refused(words)
