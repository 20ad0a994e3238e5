"""What another simulator gave for one replicate, which may lack its genealogy or its sites."""

import hashlib
import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np
import tskit

from simcheck.data.formats import matrices, ms
from simcheck.engines.external import newick, plain_sites
from simcheck.engines.faults import Fault
from simcheck.engines.replicate import Calls, Replicate, SitesAlone, in_our_units
from simcheck.errors import CodeError, InputError

MS_TIME_SCALE = 0.5
"""`ms` counts time in units of 4N generations, and we in units of 2N."""

_TREE = re.compile(r"^(?:\[[^\]\n]*\])? *\(.*", re.MULTILINE)
_SITES = re.compile(r"^(?:transposed )?segsites:", re.MULTILINE)
_COMMENT = re.compile(r"//[ \t]*[^\W\d]")
_STATED_LENGTH = re.compile(r" -r +\S+ +(\d[\d.e+]*)(?!\S)")
_EMPTY_DIGEST = hashlib.blake2b(digest_size=16)
_DISTINCTIVE = 5
"""With so many distinct times or positions, two independent replicates are never the same."""

Mutate = Callable[[tskit.TreeSequence], tskit.TreeSequence]
Vouch = Callable[[int, list[bytes | None]], bool]
"""Says whether printed replicates that have only sites need no more checks, once the first has
passed. It gets their number of samples, and the fingerprints of their sites."""


class Given:
    """The base of `Returned` and `Printed`. The genealogy is made only if something reads it."""

    has_trees: bool
    has_sites: bool
    samples: int | None
    """The number of samples; None if it has neither a tree nor a site to tell by."""
    is_only_trees = False
    """Whether it shows that no mutations were drawn, as against that none happened."""
    followers: Sequence[Replicate] = ()
    """The replicates that come next, if they have been vouched for, and so need no `Given`."""
    _segregate = False
    """Whether all its sites are known to segregate."""

    def __init__(self, who: str, time_scale: float) -> None:
        self.who = who
        """What drew it, for messages."""
        self.time_scale = time_scale

    def replicate(self, mutate: Mutate | None = None) -> Replicate:
        """Give it as the measures take it. `mutate` adds our mutations, if they are ours to add."""
        if mutate is None:
            drawn = (lambda: self.genealogy) if self.has_trees else None
            return Replicate(drawn, calls=self._calls(), is_ours=False, segregate=self._segregate)
        return Replicate(lambda: mutate(self.genealogy), is_ours=False)

    @cached_property
    def genealogy(self) -> tskit.TreeSequence:
        """Its tree sequence, on the genome [0, 1) and in coalescent units."""
        try:
            return self._genealogy()
        except (ValueError, tskit.LibraryError) as error:
            cause = " ".join(str(error).split())[:300]
            raise CodeError(f"{self.who} gave a genealogy that cannot be used: {cause}") from None

    def _genealogy(self) -> tskit.TreeSequence:
        raise NotImplementedError

    def _calls(self) -> Calls | None:
        """Its sites, if they can be had without the genealogy."""
        return None

    def faults(self) -> list[Fault]:
        """What is wrong with its trees."""
        raise NotImplementedError

    def fingerprints(self, distinctive: bool) -> tuple[bytes | None, bytes | None]:
        """Give a digest of its trees and one of its sites, by which a repeat can be noticed.

        Either is None if there is nothing to digest. With `distinctive`, it is None too if there
        are so few times or sites that two independent replicates might be the same.
        """
        raise NotImplementedError

    def why_no_full_arg(self) -> str | None:
        return "output of ms has only the local trees"


class Returned(Given):
    """A tree sequence, as a function returns it or a file holds it."""

    has_trees = True

    def __init__(self, given: tskit.TreeSequence, who: str, time_scale: float | None) -> None:
        super().__init__(who, time_scale or 1.0)
        self._given = given
        self.has_sites, self.samples = given.num_sites > 0, given.num_samples

    def _genealogy(self) -> tskit.TreeSequence:
        return in_our_units(self._given, self.time_scale)

    def faults(self) -> list[Fault]:
        """A stretch with no edge at all is left out of the genome, as msprime does with a map."""
        trees = self._given.trees()
        return ["roots"] if any(x.has_multiple_roots and x.num_edges for x in trees) else []

    def fingerprints(self, distinctive: bool) -> tuple[bytes | None, bytes | None]:
        ts, fewest = self._given, _DISTINCTIVE if distinctive else 1
        trees = _digest(ts.nodes_time, ts.edges_child, ts.edges_left)
        sites = _digest(ts.sites_position, ts.mutations_node)
        times = len(set(ts.nodes_time[ts.edges_parent].tolist()))
        return trees if times >= fewest else None, sites if ts.num_sites >= fewest else None

    def why_no_full_arg(self) -> str | None:
        from simcheck.data import provenance
        from simcheck.data.structure import NotFullArg, prove_full_arg

        ts = self._given
        is_one_tree = ts.num_trees == 1 and ts.num_edges == 2 * ts.num_samples - 2
        if is_one_tree and not provenance.leaves_events_out(ts):
            return None  # which is a full ARG with no event, if its other replicates are full
        try:
            is_in_our_form = not prove_full_arg(ts).one_node_form
        except NotFullArg as reason:
            return str(reason)
        return None if is_in_our_form else "it needs two nodes an event, as msprime writes them"


class Printed(Given):
    """The text of one replicate in the output of `ms`, from its `//` on.

    `length` is what the spans of its trees should add up to, if that is known. `sites` are its
    sites, if those have been read already.
    """

    _positions: np.ndarray
    _matrix: np.ndarray

    has_ancient_samples = False
    """Whether the tips of its trees may be of different times."""

    def __init__(
        self,
        text: str,
        who: str,
        time_scale: float | None,
        length: float | None = None,
        sites: plain_sites.Sites | None = None,
    ) -> None:
        super().__init__(who, time_scale or MS_TIME_SCALE)
        self._length, self._misfits, self._segregate = length, 0, sites is not None
        start, self._positions, self._matrix = sites or self._read_sites(text)
        before = text[:start]
        self._trees = _TREE.findall(before) if "(" in before else []
        self.has_trees, self.has_sites = bool(self._trees), start is not None
        self.is_only_trees = not self.has_sites
        if self._trees and not self._trees[-1].rstrip().endswith(";"):
            raise self._unreadable("a tree does not end in ;")
        if sites is None and np.any(self._positions > 1):
            raise self._unreadable("a position is above 1, but they must run from 0 to 1")
        tips = newick.count_tips(self._trees[0]) if self._trees else None
        self.samples = self._matrix.shape[1] or tips
        if tips not in (None, self.samples):
            raise self._unreadable(
                f"a tree has {tips} tips, but there are {self.samples} sequences"
            )

    def _read_sites(self, text: str) -> tuple[int | None, np.ndarray, np.ndarray]:
        """Give where `segsites` is in the text, the positions, and a row of calls for each site."""
        if (start := _SITES.search(text)) is None:
            return None, *plain_sites.NO_SITES
        try:
            positions, matrix = ms.read_replicate(matrices.numbered_lines(text[start.start() :]))
        except InputError as error:
            raise self._unreadable(f"from segsites on, {error}") from None
        return start.start(), np.array(positions), matrix.T

    def _unreadable(self, cause: str) -> CodeError:
        return CodeError(
            f"{self.who} gave output that is cut short or not as ms prints it: {cause}"
        )

    def expect(self, samples: int) -> None:
        """Set the number of samples, which the genotypes cannot show if there is no site."""
        if not len(self._matrix):
            self._matrix = self._matrix.reshape(0, samples)

    def _genealogy(self) -> tskit.TreeSequence:
        ts, self._misfits = newick.tree_sequence(
            self._trees, self._positions, self._matrix, self.time_scale, self.has_ancient_samples
        )
        return ts

    def _calls(self) -> Calls:
        return Calls(self._positions, self._matrix.astype(np.int32, order="C"))

    @cached_property
    def length(self) -> float | None:
        """The sum of its trees' spans, if it states them."""
        spans = newick.spans(self._trees)
        return sum(spans) if spans else None

    def faults(self) -> list[Fault]:
        found: list[Fault] = []
        if self._length and self.length:  # a program may round each span to a whole number
            rounding = len(self._trees) / 2 if self._length > 1 else 0
            if abs(self.length - self._length) > max(rounding, 1e-3 * min(self._length, 1)):
                found.append("spans")
        with suppress(CodeError):  # unusable trees are refused only if something reads them
            if self.has_trees and self.genealogy.num_sites and self._misfits:
                found.append("misfit")
        return found

    def fingerprints(self, distinctive: bool) -> tuple[bytes | None, bytes | None]:
        fewest = _DISTINCTIVE if distinctive else 1
        trees = sites = None
        if self._trees and sum(tree.count("(") for tree in self._trees[:fewest]) >= fewest:
            trees = _digest(np.frombuffer("".join(self._trees).encode(), np.uint8))
        if len(self._matrix) >= fewest:
            sites = _digest(self._positions, self._matrix)
        return trees, sites


class Output:
    """Reads the replicates that one run of an `ms`-like program printed.

    `header` is what came before the first. If that does not repeat the command, with its length of
    sequence, the first replicate sets the length that the others must have.
    """

    def __init__(self, header: str, time_scale: float | None) -> None:
        stated = _STATED_LENGTH.search(header)
        self._length = newick.number(stated[1]) if stated else None
        self._time_scale = time_scale

    def read(self, text: str, who: str, sites: plain_sites.Sites | None = None) -> Printed:
        replicate = Printed(text, who, self._time_scale, self._length, sites)
        if not self._length and replicate.has_trees:
            self._length = replicate.length
        return replicate

    def read_all(
        self, texts: Sequence[str], who: str, vouch: Vouch | None = None
    ) -> Iterable[Printed]:
        """Read the replicates among `texts`, each of which starts with `//`."""
        if (batch := plain_sites.read(texts)) is None:
            return (self.read(text, who) for text in texts if is_replicate(text))
        _, rows, positions, matrix = batch
        if vouch and not batch.has_trees:
            marks = [
                _digest(positions[x], matrix[x]) if x.stop - x.start >= _DISTINCTIVE else None
                for x in rows
            ]
            if vouch(matrix.shape[1], marks):
                first, calls = self.read(texts[0], who, next(batch.each())), matrix.astype(np.int32)
                first.followers = [SitesAlone(positions[x], calls[x]) for x in rows[1:]]
                return [first]
        return map(self.read, texts, itertools.repeat(who), batch.each())


def is_replicate(text: str) -> bool:
    """Whether text that starts with `//` is a replicate, and not a comment such as SLiM prints."""
    return not _COMMENT.match(text) or bool(_SITES.search(text) or _TREE.search(text))


def _digest(*arrays: np.ndarray) -> bytes:
    digest = _EMPTY_DIGEST.copy()
    for each in arrays:
        digest.update(each.tobytes())
    return digest.digest()
