"""Run walks from Python: set up their arrays, give them more room, and collect what they find."""

import math

import numpy as np

from simcheck.engines import limits
from simcheck.engines.native.arg import Array
from simcheck.engines.native.clock import epoch_table
from simcheck.engines.native.rows import ROW
from simcheck.engines.native.walk import layout, notes, spans
from simcheck.engines.native.walk.answers import Found, Wanted
from simcheck.engines.native.walk.layout import COUNTS, Marks, Notes, Pause, Plan, Spans, Tree
from simcheck.engines.native.walk.loop import advance, advance_many
from simcheck.errors import InputError
from simcheck.model.scenario import Scenario
from simcheck.model.sizes import CONSTANT, Epochs, size_history
from simcheck.support.progress import remark

_STEPS = 1 << 18
"""The steps between two returns to Python, which alone can be interrupted: about 0.05 s."""
_SLAB_RATIO = 1.6
_OLDEST = 800
"""The merger time that the slabs must reach.

No wait is so long, as its chance is below the least positive float.
"""


class Walker:
    """Walks the replicates of one stream. Each depends only on its number, so any order will do."""

    def __init__(self, scenario: Scenario, key: np.uint64, wanted: Wanted) -> None:
        n, nodes = scenario.n, 2 * scenario.n
        self._plan, self._state = _plan(scenario, key, wanted), np.zeros(1, layout.STATE)
        slabs, ages = len(self._plan.slabs), len(wanted.ages) + 1
        self._tree = Tree(
            nodes=np.zeros(nodes, layout.NODE),
            lines=np.zeros(n, np.uint32),
            alive=np.zeros(slabs, np.int64),
            areas=np.zeros(slabs),
            paths=np.zeros((2, n + 1), np.uint32),
        )
        self._spans = Spans(
            lengths=np.zeros((len(wanted.sizes) + 2, ages, 2)),
            earlier=np.zeros((nodes, ages)),
            changes=np.zeros(n, layout.CHANGE),
            free=np.zeros(n + 1, np.int32),
            shown=np.zeros(len(wanted.windows) + 1),
            waiting=np.zeros(spans.BATCH + nodes, np.uint64),
            clades=np.zeros(1024 * wanted.clades, np.uint64),
        )
        self._marks = Marks(np.zeros((1, nodes, 3), np.uint64), np.zeros(nodes + 64, np.uint32))
        self._steps = _STEPS >> 4 if wanted.rows or wanted.pairs else _STEPS
        self._notes = Notes(
            rows=np.empty(wanted.rows * (nodes + notes.ROWS_A_STEP * self._steps), ROW),
            labels=np.zeros(wanted.rows * nodes, np.int32),
            carriers=np.zeros((64 * wanted.pairs, math.ceil(n / 64)), np.uint64),
        )

    def walk(self, replicate: int) -> Found:
        state, pause = self._state[0], Pause.NONE.value
        state["replicate"], state["step"] = replicate, 0
        for sums in (self._spans.lengths, self._spans.shown, self._spans.clades):
            sums.fill(0)
        while pause != Pause.REPLICATE_DONE:
            arrays = (self._plan, self._tree, self._spans, self._marks, self._notes, self._state)
            pause = advance(*arrays, self._steps)
            self._make_room(pause)
        counts = (*state.item()[-len(COUNTS) :], self._count_pairs())
        return Found(self._spans.lengths[:-1].copy(), self._spans.shown.copy(), *map(float, counts))

    def walk_many(self, numbers: range, enough: int) -> tuple[Array, Array, list[int]]:
        """Walk the first of these replicates, and more until there are `enough` rows.

        Give the rows, where each replicate's start and the last one's end, and the recombinations.
        """
        state, pause = self._state[0], Pause.NONE.value
        state["replicate"], state["step"] = numbers.start, 0
        found, pieces = np.zeros((len(numbers) + 1, 2), np.int64), []
        done = taken = 0
        while pause != Pause.REPLICATE_DONE:
            state["rows"] = 0
            arrays = (self._plan, self._tree, self._spans, self._marks, self._notes, self._state)
            pause, more = advance_many(*arrays, enough - taken, found[done + 1 :])
            self._make_room(pause)
            found[done + 1 : done + 1 + more, 0] += taken
            pieces.append(self._notes.rows[: state["rows"]].view(np.uint8).copy())  # fast as bytes
            done, taken = done + more, taken + int(state["rows"])
        starts, events = found[: done + 1].T.copy()
        return np.concatenate(pieces).view(ROW), starts, events[1:].tolist()

    def _make_room(self, pause: int) -> None:
        if pause == Pause.NONE:
            remark(f"{self._state[0]['position']:.0%} of the way along a genome")
        elif pause == Pause.NEEDS_CLADES:
            if 3 * self._spans.clades.nbytes > limits.MAX_BYTES:
                raise InputError(
                    f"a genome has too many distinct clades to count in {limits.MAX_BYTES / 1e9:g} "
                    "GB: shorten it, or ask for span-support"
                )
            larger = np.zeros(2 * len(self._spans.clades), np.uint64)
            spans.rehash(self._spans.clades, larger)
            self._spans = self._spans._replace(clades=larger)
        elif pause == Pause.NEEDS_MARKS:
            self._marks = self._marks._replace(bits=_doubled(self._marks.bits))
        elif pause == Pause.NEEDS_CARRIERS:
            self._notes = self._notes._replace(carriers=_doubled(self._notes.carriers))

    def _count_pairs(self) -> int:
        carriers = self._notes.carriers[: self._state[0]["sites"]]
        if len(carriers) == 0:
            return 0
        samples = np.arange(64 * carriers.shape[1]) < self._plan.n
        everyone = np.packbits(samples, bitorder="little").view(np.uint64)
        return sum(
            notes.count_pairs(carriers, everyone, self._plan.unrooted, start, start + 256)
            for start in range(0, len(carriers), 256)
        )


def _doubled(array: Array) -> Array:
    return np.concatenate((array, np.zeros_like(array)))


def _plan(scenario: Scenario, key: np.uint64, wanted: Wanted) -> Plan:
    epochs = size_history(scenario)
    assert epochs is not None
    ends, rates = scenario.relative_rates()
    size_bins = np.searchsorted(wanted.sizes, np.arange(scenario.n + 1), "right").astype(np.uint8)
    size_bins[-1] = len(wanted.sizes) + 1
    return Plan(
        n=scenario.n,
        key=key,
        mutation_rate=scenario.theta / 2,
        ends=ends,
        rates=rates * scenario.rho / 2,
        is_prime=scenario.model == "smc-prime",
        constant_size=epochs == CONSTANT,
        epochs=epoch_table(epochs),
        slabs=slabs_of(scenario.n, epochs),
        unrooted=wanted.unrooted,
        size_bins=size_bins,
        ages=np.array(wanted.ages, float),
        windows=np.array([*wanted.windows, math.inf]),
    )


def slabs_of(n: int, epochs: Epochs) -> Array:
    """Cut time into the slabs that `tree` uses, as `SLAB` records.

    They widen by one ratio in merger time, so each loses about the same share of its lines.
    """
    table, count = epoch_table(epochs), math.ceil(math.log(_OLDEST * n, _SLAB_RATIO)) + 1
    slabs = np.zeros(count + 1, layout.SLAB)
    # numpy's powers differ in the last bit between processors, which a long walk would magnify.
    powers = np.array([_SLAB_RATIO**i for i in range(count)])
    slabs["merger_time"][:-1] = merger_times = 2 / n * (powers - 1)
    slabs["epoch"][:-1] = which = np.searchsorted(table["merger_time"], merger_times, "right") - 1
    for slab, epoch in zip(slabs, table[which], strict=False):
        elapsed = (slab["merger_time"] - epoch["merger_time"]) * epoch["size"]
        growth = epoch["growth"]
        slab["time"] = epoch["time"] + (
            math.log1p(growth * elapsed) / growth if growth else elapsed
        )
    slabs[-1] = (math.inf, math.inf, 0)
    return slabs
