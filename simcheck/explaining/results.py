"""What the search for the fewest recombinations finds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parsimony:
    """The crossovers that one contig's sequences demand, if each site mutated at most once."""

    file: str | None
    """The path as it was given, or None for a tree sequence or an array in memory."""
    contig: str | None
    """The contig that was analysed, such as a VCF's CHROM or the number of a replicate of `ms`.
    None if the source names no contig."""
    sequences: int
    """The number of haplotypes analysed. A diploid sample gives two, and an outgroup none."""
    sites: int
    """The number of sites that show two alleles, among the sequences and any known ancestor."""
    gametes: str
    """The four-gamete test used: `rooted` if the ancestral alleles were taken as known, or else
    `unrooted`."""
    ancestral: str
    """Which alleles were taken as ancestral: `REF`, `AA`, `0`, `outgroup NAME` and so on, or `none`
    if the test was unrooted."""
    hudson_kaplan: int
    """The Hudson–Kaplan lower bound on the crossovers: the most incompatible pairs of sites whose
    intervals do not overlap."""
    haplotype_bound: int
    """Myers and Griffiths's lower bound on the crossovers, from the best subsets of sites found. It
    rests on the rule that s sites which tell h sequences apart need h − s − 1 crossovers."""
    lower: int
    """The best lower bound proven: every history of the sequences has at least this many
    crossovers."""
    upper: int
    """The number of crossovers in the best history found, which is an upper bound on the
    minimum."""
    minimum: int | None
    """The fewest crossovers that any history of the sequences needs. None if the search stopped
    before `lower` and `upper` met."""
    galled_tree: bool | None
    """Whether the sequences could come from a galled ARG, in which no two recombination loops share
    a node. None if missing calls leave that open."""
    galled_tree_undecided: str | None
    """The reason why `galled_tree` is None, or None if it was decided."""
    haplotype_bound_is_best: bool
    """Whether it is proven that no other subsets of sites give a higher `haplotype_bound`."""
    unknown_calls: int
    """The number of missing calls, including gaps and N, at the sites analysed. Each may be either
    allele in a history."""
    multiallelic_sites: int
    """The number of sites left out because they have more than two alleles, among the sequences and
    any known ancestor."""
    indel_sites: int
    """The number of insertions, deletions and structural variants that were left out."""
    unpolarised_sites: int
    """The number of sites left out for want of an ancestral allele: the outgroup is missing or
    heterozygous there, or INFO/AA names neither allele."""
    failed_filter: int = 0
    """The number of a VCF's records that failed a FILTER. They are used unless `pass_only` is
    set."""
    notes: tuple[str, ...] | None = None
    """What had to be assumed in reading the file, or None if there is nothing to note."""
    phi_p_value: float | None = None
    """The p-value of the PHI test, which is small if near sites agree more than far ones, as
    recombination makes them but errors and repeat mutation do not. None with fewer than six
    informative sites."""
