"""The audit's definitions, on Python sets, for any tree sequence."""

import itertools


def below(tree, node):
    return frozenset(u for u in tree.nodes(node) if tree.is_sample(u))


def clades(ts, left=0, right=float("inf")):
    return {
        samples
        for tree in ts.trees()
        if tree.interval.left < right and left < tree.interval.right
        for node in tree.nodes()
        if 2 <= len(samples := below(tree, node)) < ts.num_samples
    }


def sites(ts):
    """Each usable site's position, carriers and known samples."""
    found = []
    for tree in ts.trees():
        for site in tree.sites():
            mutation, *others = site.mutations or [None]
            if mutation and not others and mutation.derived_state != site.ancestral_state:
                known = {u for u in ts.samples() if not tree.is_isolated(u) or u == mutation.node}
                found.append((site.position, below(tree, mutation.node), known))
    return found


def supported(ts, *interval):
    return clades(ts, *interval) & {carriers for _, carriers, _ in sites(ts)}


def incompatible_pairs(ts, gametes):
    """As pairs of positions."""
    needed = {(0, 1), (1, 0), (1, 1)} | ({(0, 0)} if gametes == "unrooted" else set())
    return {
        (x, y)
        for (x, a, known_a), (y, b, known_b) in itertools.combinations(sites(ts), 2)
        if needed <= {(u in a, u in b) for u in known_a & known_b}
    }


def hudson_kaplan(ts, gametes):
    """The longest chain of incompatible pairs, each starting at or after the end of the last."""
    ending_at = {}
    for start, end in sorted(incompatible_pairs(ts, gametes)):
        before = max((length for at, length in ending_at.items() if at <= start), default=0)
        ending_at[end] = max(ending_at.get(end, 0), before + 1)
    return max(ending_at.values(), default=0)


def row(ts):
    counts = [len(site.mutations) for site in ts.sites()]
    return {
        "sites_used": len(sites(ts)),
        "clades": len(clades(ts)),
        "supported_clades": len(supported(ts)),
        "min_recombinations_rooted": hudson_kaplan(ts, "rooted"),
        "min_recombinations_unrooted": hudson_kaplan(ts, "unrooted"),
        "sites_without_mutation": counts.count(0),
        "sites_with_several_mutations": sum(count > 1 for count in counts),
        "sites_with_silent_mutation": counts.count(1) - len(sites(ts)),
    }
