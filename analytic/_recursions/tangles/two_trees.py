"""Build the chain of two local trees with any number of crossovers, for a question about sites.

A state is a standard form of `Trees` and a matching of its lineages, up to the form's symmetries.
Recombinations, and coalescences that only make a pair, keep the form, so each form is one block of
the chain. Material that is ancestral to no sample leaves no trace in the data, and is left out.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple, Protocol

import numpy as np

from analytic._moves import Event
from analytic._recursions.tangles.matchings import ALONE, Numbers, Renaming, matchings
from analytic._recursions.tangles.sample_sets import Trees, standard_form, symmetries
from analytic._solver.chains import CHAIN_MOVE, KINDS, Chain, End

_LOCI = (0, 1)
_MERGER, _SPLIT, *_MUTATIONS = range(4)  # the kinds of move; a mutation's is by locus

Pair = tuple[int, int] | None  # the two lineages of a locus that coalesce, if any do


class Question(Protocol):
    """What to remember about the sites, and when the answer is known."""

    def __hash__(self) -> int: ...

    def start(self, trees: Trees) -> Trees | End:
        """Fill in the families and the allowance of a fresh sample."""

    def after_mutation(self, trees: Trees, locus: int, carriers: int) -> Trees | End:
        """Give the state after a mutation at `locus`, on the lineage above the set `carriers`."""

    def after_merger(self, after: Trees) -> Trees | End:
        """Bring the families of `after`, which has the new lineages, up to date."""


class Rows(NamedTuple):
    """Moves of one kind within a chain: state `sources[i]` of a block leads to `afters[i]`."""

    sources: Numbers
    kind: int
    afters: Numbers


def two_tree_chain(ns: Sequence[int], question: Question, breakpoint: float) -> Chain:
    mutations = [(Event.MUTATION, breakpoint), (Event.MUTATION, 1 - breakpoint)]
    chain = _without_mutation_kinds(tuple(ns), question)
    return chain._replace(kinds=[*chain.kinds, *mutations])


@lru_cache(maxsize=2)  # listing takes far longer than solving, and depends on no rate
def _without_mutation_kinds(ns: tuple[int, ...], question: Question) -> Chain:
    lister = _Lister(question)
    starts = [lister.start(n) for n in ns]
    return Chain(
        moves=np.concatenate(lister.moves),
        first_move=np.cumsum(np.concatenate(lister.move_counts)),
        block_bounds=np.array(lister.block_bounds),
        kinds=KINDS,
        starts=np.array(starts, np.intp),
        end_values=np.array([end.value for end in End], float),
    )


class _Lister:
    """Lists each block after all those that it leads to."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._states: dict[Trees, Numbers] = {}  # by standard form and matching
        self.moves = [np.empty(0, CHAIN_MOVE)]
        self.move_counts = [np.zeros(len(End) + 1, np.intp)]
        self.block_bounds = [len(End)]

    def start(self, n: int) -> int:
        singles = tuple(1 << sample for sample in range(n))
        trees = self._question.start(Trees(n, (singles, singles), families=(0, 0)))
        all_paired = np.arange(n)[np.newaxis]
        return int(self._states_of(trees, all_paired, (range(n), range(n)))[0])

    def _states_of(self, trees: Trees | End, partners: Numbers, renaming: Renaming) -> Numbers:
        """Number the states with these matchings, once renamed to the lineages of `trees`."""
        if isinstance(trees, End):
            return np.full(len(partners), trees.value)
        form, indices = standard_form(trees)
        if form not in self._states:
            self._list_block(form)
        left, right = (
            [ALONE if each == ALONE else index[each] for each in names]
            for names, index in zip(renaming, indices, strict=True)
        )
        return self._states[form][
            matchings(*map(len, form.lineages)).number(partners, (left, right))
        ]

    def _list_block(self, form: Trees) -> None:
        every = matchings(*map(len, form.lineages))
        least_alike = every.least_alike(symmetries(form))
        chosen, place = np.unique(least_alike, return_inverse=True)
        partners, paired_right = every.partners[chosen], every.paired_right[chosen]

        rows = [*self._mutations(form, partners), *self._mergers(form, partners, paired_right)]
        states = self._states[form] = (self.block_bounds[-1] + place).astype(np.int32)
        for sources, kind, after in _pairings(partners, paired_right):
            rows.append(Rows(sources, kind, states[every.number(after)]))
        self._add_block(rows, len(chosen))

    def _mutations(self, form: Trees, partners: Numbers) -> Iterator[Rows]:
        same = (range(len(form.lineages[0])), range(len(form.lineages[1])))
        for locus in _LOCI:
            for carriers in form.lineages[locus]:
                after = self._question.after_mutation(form, locus, carriers)
                if after != form:
                    afters = self._states_of(after, partners, same)
                    yield Rows(np.arange(len(partners)), _MUTATIONS[locus], afters)

    def _mergers(self, form: Trees, partners: Numbers, paired_right: np.ndarray) -> Iterator[Rows]:
        """Give the coalescences that change one local tree, or both."""
        lefts, rights = ([None, *combinations(range(len(each)), 2)] for each in form.lineages)
        for left, right in product(lefts, rights):
            sources = _able_to_merge(left, right, partners, paired_right).nonzero()[0]
            if len(sources):
                left_lineages, left_names = _merged(form.lineages[0], left)
                right_lineages, right_names = _merged(form.lineages[1], right)
                merged = form._replace(lineages=(left_lineages, right_lineages))
                after = self._question.after_merger(merged)
                afters = self._states_of(after, partners[sources], (left_names, right_names))
                yield Rows(sources, _MERGER, afters)

    def _add_block(self, rows: Sequence[Rows], states: int) -> None:
        """Append a block's moves. Those of one kind between the same two states become one."""
        shape = (states, _MUTATIONS[-1] + 1, self.block_bounds[-1] + states)
        sources = np.concatenate([row.sources for row in rows])
        kinds = np.repeat([row.kind for row in rows], [len(row.sources) for row in rows])
        afters = np.concatenate([row.afters for row in rows])
        keys, ways = np.unique(
            np.ravel_multi_index((sources, kinds, afters), shape), return_counts=True
        )
        moves = np.empty(len(keys), CHAIN_MOVE)
        sources, moves["kind"], moves["after"] = np.unravel_index(keys, shape)
        moves["ways"] = ways
        self.moves.append(moves)
        self.move_counts.append(np.bincount(sources, minlength=states))
        self.block_bounds.append(self.block_bounds[-1] + states)


def _able_to_merge(
    left: Pair, right: Pair, partners: Numbers, paired_right: np.ndarray
) -> np.ndarray:
    """Say under which matchings one coalescence in the ARG joins just these pairs of lineages."""
    if left and right:
        first, second = partners[:, left[0]], partners[:, left[1]]
        return (first == right[0]) & (second == right[1]) | (first == right[1]) & (
            second == right[0]
        )
    if left:
        return (partners[:, left[0]] == ALONE) | (partners[:, left[1]] == ALONE)
    if right:
        return ~(paired_right[:, right[0]] & paired_right[:, right[1]])
    return np.zeros(len(partners), bool)


def _merged(lineages: tuple[int, ...], pair: Pair) -> tuple[tuple[int, ...], Sequence[int]]:
    """Return a locus's lineages after a coalescence, and the new index of each old one."""
    if pair is None:
        return lineages, range(len(lineages))
    if len(lineages) == 2:  # the MRCA, where the locus is dropped
        return (), (ALONE, ALONE)
    parent = lineages[pair[0]] | lineages[pair[1]]
    parents = [parent if index in pair else each for index, each in enumerate(lineages)]
    after = tuple(sorted(set(parents)))
    return after, [after.index(each) for each in parents]


def _pairings(partners: Numbers, paired_right: np.ndarray) -> Iterator[Rows]:
    """Give the recombinations, and the coalescences that only make a pair.

    In these rows, `afters` holds the matchings that they lead to, which are not yet numbered.
    """
    sources, lefts = (partners != ALONE).nonzero()
    parted = partners[sources]
    parted[np.arange(len(sources)), lefts] = ALONE
    yield Rows(sources, _SPLIT, parted)
    both_alone = (partners == ALONE)[:, :, np.newaxis] & ~paired_right[:, np.newaxis, :]
    sources, lefts, rights = both_alone.nonzero()
    paired = partners[sources]
    paired[np.arange(len(sources)), lefts] = rights
    yield Rows(sources, _MERGER, paired)
