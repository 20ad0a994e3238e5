"""What an audit finds. Positions and times are in the file's own units, after any offset."""

from dataclasses import dataclass, field

from simcheck.results import Result


@dataclass(frozen=True)
class AuditWindow(Result):
    """The support in the stretch of genome [left, right)."""

    left: float
    right: float
    sites_used: int
    clades: int
    """Distinct clades of the trees that overlap the window."""
    supported_clades: int
    """Those that are the carriers of a usable site, anywhere in the file."""
    supported_fraction: float | None
    """None if there is no clade."""
    span_support: float | None = None
    """As for the whole file, over the parts of spans in the window. Their sites may lie outside."""
    topology_changes: int = 0
    """Counted, like the next, at the breakpoints in [left, right)."""
    detectable_changes: int = 0
    sites_fitting: int | None = None
    """Only with `data`."""
    recall: float | None = None
    """Only with `truth`, like the next three. They weigh the parts of spans in the window."""
    precision: float | None = None
    recall_supported: float | None = None
    recall_unsupported: float | None = None


@dataclass(frozen=True)
class AuditEvent(Result):
    """One recombination event of a full ARG."""

    node: int
    """The node that has two parents."""
    time: float
    kind: str
    """`crossover` or `conversion`. The crossovers of one meiosis share their node."""
    position: float
    """Where the material that goes to the other parent starts."""
    gap: float
    """The breakpoint may lie this far before `position`, in material that the file leaves out."""
    tract_end: float | None
    """Where that material ends, for a conversion."""
    detectable: bool
    """Whether `effect` is `detectable`."""
    effect: str | None = None
    """`detectable`; `silent` if it ends no clade or starts none; otherwise `unseen`."""


@dataclass(frozen=True)
class Audit(Result):
    """How much of one genealogy its mutations support."""

    file: str | None
    """The path as it was given; None for a tree sequence in memory."""
    samples: int
    """Without SLiM's placeholder genomes."""
    trees: int
    sites_used: int
    """Sites with exactly one mutation, which changes the allele. Earlier mutations that every
    sample carries only reset the ancestral allele. With `data`, its sites that have two alleles."""
    clades: int
    """Distinct sets of samples at or below a node of some tree: at least 2, and not all."""
    supported_clades: int
    """Clades that are exactly the carriers of a usable site."""
    min_recombinations_rooted: int
    """The Hudson–Kaplan bound, with the ancestral allele known."""
    min_recombinations_unrooted: int
    """The same, where all four gametes have to occur."""
    events: int | None
    """Crossovers and gene conversions. None, like the next two, unless this is a full ARG."""
    level: int | None
    """The most splits in one biconnected component. A meiosis is one, whatever its crossovers."""
    galled: bool | None
    """Whether the level is at most 1."""
    supported_fraction: float | None
    """`supported_clades / clades`; None if there is no clade."""
    sites_without_mutation: int
    sites_with_several_mutations: int
    sites_with_silent_mutation: int
    """Sites whose one mutation leaves the allele as it was."""
    not_full_arg: str | None
    """Why `events`, `level` and `galled` are None."""
    hint: str | None
    """Set if the file has no site that could support anything, or if the coordinates or the
    order of the samples look wrong."""
    windows: tuple[AuditWindow, ...] | None = field(default=None, repr=False)
    """Only if asked for."""
    event_list: tuple[AuditEvent, ...] | None = field(default=None, repr=False)
    """Only if asked for, and for a full ARG. Ordered along the genome."""
    span_support: float | None = None
    """The length of the supported spans over that of all spans; None if there is no clade.

    A clade's span is a longest unbroken stretch of the trees that have it. It is supported if a
    usable site inside it has that clade as its carriers.
    """
    topology_changes: int = 0
    """Breakpoints whose two trees have different clades."""
    detectable_changes: int = 0
    """Those that end a supported span and start another, with incompatible clades."""
    placeholder_genomes: int = 0
    """SLiM's null or vacant genomes that the file flags as samples. The audit leaves them out."""
    sites_fitting: int | None = None
    """Observed sites that one mutation explains on the tree at their position.

    None without `data`, like the next five.
    """
    sites_flipped: int | None = None
    """Those that fit only with the other allele as the ancestral one."""
    sites_with_indel: int | None = None
    """Left out. Those with three alleles are in `sites_with_several_mutations`, and those with one
    in `sites_without_mutation`."""
    data_matched_by: str | None = None
    """How the samples were matched: `name`, `order` or `genotype`."""
    data_positions: str | None = None
    """How the data's positions were read, such as `as given`."""
    data_ancestral: str | None = None
    """Which allele was taken as ancestral, such as `REF`."""
    recall: float | None = None
    """The share of the true clades that this file has at the same position, weighted by length.

    None without `truth`, like all that follow, or if there is nothing to take a share of.
    """
    precision: float | None = None
    """The share of this file's clades that are true, likewise."""
    recall_supported: float | None = None
    """`recall` over the true spans that a site of the true file supports."""
    recall_unsupported: float | None = None
    """`recall` over the other true spans."""
    uncovered_fraction: float | None = None
    """The share of the true genome where this file has no edges. Its clades count as missed."""
    truth_matched_by: str | None = None
    """How the samples were matched: `name`, `order` or `genotype`."""
    offset: float = 0.0
    """What was added to the file's positions: the one given, or else the one that it records."""
    sites_without_tree: int = 0
    """Left out, because the file has no edges at their positions."""
    failed_filter: int | None = None
    """The data's records that failed a FILTER. They are used unless `pass_only` is set."""
    notes: tuple[str, ...] | None = None
    """Any warning besides `hint`, and what had to be assumed in reading and matching the files."""


def warning_in(found: Audit) -> str | None:
    """Its hint, if that is about a mismatch between files and not just a want of mutations."""
    return found.hint if found.data_matched_by or found.sites_used else None
