"""The definitions for observed sites and for scores, on Python sets, and files to try them on."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

from tests.test_auditing import literal

SCORES = ("recall", "precision", "recall_supported", "recall_unsupported")


def scores(found):
    return [getattr(found, name) for name in SCORES]


def literal_scores(inferred, truth, stretches=((0, np.inf),)):
    """The scores of each stretch. Both files have the same ids for their samples."""
    true, claimed = literal.spans(truth), literal.spans(inferred)
    shared = [(a, b) for a in true for b in claimed if a.clade == b.clade]

    def in_stretch(left, right):
        def length(*spans):
            start, end = max(s.left for s in spans), min(s.right for s in spans)
            return max(0, min(end, right) - max(start, left))

        def share(spans, kinds):
            found = sum(length(a, b) for a, b in shared if a.supported in kinds)
            total = sum(length(span) for span in spans if span.supported in kinds)
            return found / total if total else None

        both = (True, False)
        return [share(true, both), share(claimed, both), share(true, [True]), share(true, [False])]

    return [pytest.approx(in_stretch(*stretch)) for stretch in stretches]


def observed_sites(ts, positions, calls, may_flip):
    """Each site's position, the set that it supports, and whether it fits and was flipped."""
    found = []
    for position, column in zip(positions, calls, strict=True):
        zeros, ones = (frozenset(ts.samples()[column == allele].tolist()) for allele in (0, 1))
        tree = ts.at(position)
        if not (zeros and ones and tree.num_edges):
            continue
        sets = [literal.below(tree, node) for node in tree.nodes()]
        as_given = [each for each in sets if each & (zeros | ones) == ones]
        flipped = [each for each in sets if each & (zeros | ones) == zeros and may_flip]
        carriers = min(as_given or flipped or [ones], key=len)
        found.append(
            (position, carriers, bool(as_given or flipped), bool(flipped and not as_given))
        )
    return found


def observed_bound(calls, gametes):
    needed = {(0, 1), (1, 0), (1, 1)} | ({(0, 0)} if gametes == "unrooted" else set())
    columns = calls.tolist()
    ending_by = [0] * len(columns)
    for start, end in itertools.combinations(range(len(columns)), 2):
        if needed <= set(zip(columns[start], columns[end], strict=True)):
            ending_by[end] = max(ending_by[end], max(ending_by[: start + 1]) + 1)
    return max(ending_by, default=0)


def observed_row(ts, positions, calls, may_flip, gametes="rooted"):
    """The audit's definitions, with these sites in place of the file's own."""
    sites = observed_sites(ts, positions, calls, may_flip)
    segregating = (calls == 0).any(axis=1) & (calls == 1).any(axis=1)
    calls = calls[[ts.at(position).num_edges > 0 for position in positions]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(literal, "sites", lambda ts: [(x, who, None) for x, who, *_ in sites])
        return {
            "sites_used": len(sites),
            "sites_fitting": sum(fits for *_, fits, _ in sites),
            "sites_flipped": sum(flipped for *_, flipped in sites),
            "sites_without_mutation": np.sum(~segregating),
            "sites_without_tree": segregating.sum() - len(sites),
            "supported_clades": len(literal.supported(ts)),
            "span_support": pytest.approx(literal.span_support(ts)),
            "detectable_changes": len(literal.detectable_changes(ts, gametes)),
            "min_recombinations_rooted": observed_bound(calls, "rooted"),
            "min_recombinations_unrooted": observed_bound(calls, "unrooted"),
        }


def named(ts, names):
    """An individual for each name, in JSON with no schema, as tsinfer writes them."""
    tables = ts.dump_tables()
    tables.individuals.clear()
    ids = {
        name: tables.individuals.add_row(metadata=json.dumps({"name": name}).encode())
        for name in dict.fromkeys(names)
    }
    individuals = np.full(ts.num_nodes, -1, np.int32)
    individuals[ts.samples()] = [ids[name] for name in names]
    tables.nodes.individual = individuals
    return tables.tree_sequence()


def write_vcf(path, positions, calls, names=None, ploidy=1, alleles=("A", "T")):
    """`calls` has a row a site, and -1 for what is unknown."""
    names = names or [f"s{i}" for i in range(len(calls[0]) // ploidy)]
    lines = [
        "##fileformat=VCFv4.2",
        "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *names]),
    ]
    for position, row in zip(positions, calls, strict=True):
        genotypes = ["|".join(map(str, each)) for each in np.reshape(row, (-1, ploidy))]
        start = ["1", str(int(position)), ".", *alleles, ".", ".", ".", "GT"]
        lines.append("\t".join(start + genotypes).replace("-1", "."))
    Path(path).write_text("\n".join(lines) + "\n")
    return path
