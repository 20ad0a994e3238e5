"""The compiled loop along the genome.

Recombinations and mutations are proposed at rates in proportion to the area of the tree's slabs,
and those that miss the tree are passed over. A step changes the state only once it is sure to
finish, so the loop can pause anywhere.

The arguments are described in `layout`. `held` is its `Spans`, and `written` its `Notes`.
"""

from _simcheck_jit.kernels import entry, kernel, unsigned
from simcheck.engines.native import randomness, ziggurat
from simcheck.engines.native.arg import Array
from simcheck.engines.native.walk import bound, moves, notes, spans
from simcheck.engines.native.walk import tree as trees
from simcheck.engines.native.walk.layout import Marks, Notes, Pause, Plan, Record, Spans, Tree
from simcheck.engines.native.walk.tree import JOIN, KIND, PLACE, WAIT
from simcheck.support.bits import int64


@entry
def advance(
    plan: Plan, tree: Tree, held: Spans, marks: Marks, written: Notes, states: Array, steps: int
) -> int:
    """Take up to `steps` steps of the current replicate, and give the `Pause` that ended them."""
    state, nodes = states[0], tree.nodes
    if state.step == 0:
        _begin(plan, tree, held, marks, state)
        if len(written.rows):
            notes.note_tree(written, state, nodes)
    for _ in range(steps):
        if state.segment == len(plan.ends):
            break
        if state.waiting >= spans.BATCH and not spans.store_waiting(held, state):
            return Pause.NEEDS_CLADES.value
        key, step, segment = state.key, state.step, unsigned(state.segment)
        total = plan.rates[segment] + plan.mutation_rate
        position = state.position + ziggurat.exponential(key, step, WAIT) / (total * state.area)
        if position < plan.ends[segment]:
            slab, line, time = trees.propose(
                plan, tree, state, randomness.uniform(key, step, PLACE)
            )
            if time < nodes[unsigned(line)].time:
                u = trees.branch_at(nodes, line, time)
                if randomness.uniform(key, step, KIND) * total < plan.rates[segment]:
                    if not _recombine(
                        plan, tree, held, marks, written, state, u, slab, time, position
                    ):
                        return Pause.NEEDS_MARKS.value
                elif not _mutate(plan, tree, held, marks, written, state, u, position):
                    return Pause.NEEDS_CARRIERS.value
        else:  # the wait starts afresh at the next rate
            position = plan.ends[segment]
            state.segment += 1
            if state.segment == len(plan.ends):
                _end_all(plan, tree, held, state)
        state.position, state.step = position, step + 1
    if state.segment < len(plan.ends):
        return Pause.NONE.value
    return (
        Pause.REPLICATE_DONE.value if spans.store_waiting(held, state) else Pause.NEEDS_CLADES.value
    )


@entry
def advance_many(
    plan: Plan,
    tree: Tree,
    held: Spans,
    marks: Marks,
    written: Notes,
    states: Array,
    enough: int,
    found: Array,
) -> tuple[int, int]:
    """Walk one replicate after another, until `found` is full or there are `enough` rows.

    `found` gets where each one's rows end, and its recombinations. Give the last `Pause`, and the
    number of replicates that were finished.
    """
    state = states[0]
    for done in range(len(found)):
        steps = (len(written.rows) - state.rows - len(tree.nodes)) // notes.ROWS_A_STEP
        if steps <= 0:
            return Pause.NONE.value, done
        pause = advance(plan, tree, held, marks, written, states, steps)
        if pause != Pause.REPLICATE_DONE.value:
            return pause, done
        found[done, 0], found[done, 1] = state.rows, state.events
        state.replicate, state.step = state.replicate + 1, 0
        if state.rows >= enough:
            return pause, done + 1
    return Pause.REPLICATE_DONE.value, len(found)


@kernel
def _begin(plan: Plan, tree: Tree, held: Spans, marks: Marks, state: Record) -> None:
    """Start a replicate: clear the counts, draw the first tree, and open a span for each clade."""
    bound.forget(marks, state)
    state.key = randomness.subkey(plan.key, state.replicate)
    state.step, state.position, state.segment, state.window, state.sites = 1, 0.0, 0, 0, 0
    state.events = state.changes = state.detectable = state.bound = 0
    state.clades = state.supported = 0
    trees.plant(plan, tree, state)
    for u in range(plan.n, len(tree.nodes) - 1):
        spans.start(tree.nodes[u], 0.0, -1)
        tree.nodes[u].age = spans.age_bin(plan, tree.nodes[u].time)
    state.free = plan.n
    for place in range(plan.n):
        held.free[place] = place


@kernel
def _end_all(plan: Plan, tree: Tree, held: Spans, state: Record) -> None:
    """End every span, at the right end of the genome.

    The root is not a clade, so its lengths go to a bin of their own, and its key is dropped.
    """
    for u in range(plan.n, len(tree.nodes) - 1):
        spans.end(plan, held, state, tree.nodes[u], u, 1.0)
        state.waiting -= tree.nodes[u].size == plan.n


@kernel
def _recombine(
    plan: Plan,
    tree: Tree,
    held: Spans,
    marks: Marks,
    written: Notes,
    state: Record,
    cut: int,
    slab: int,
    time: float,
    position: float,
) -> bool:
    """Cut branch `cut` at `time`, and let the freed lineage coalesce with the tree again.

    Give False, with nothing changed, if `marks` need more room.
    """
    key = randomness.bits(state.key, state.step, JOIN)
    target, slab, time = trees.float_up(plan, tree, key, cut, slab, time)
    if target != cut:
        parent = tree.nodes[unsigned(cut)].parent
        children = tree.nodes[parent].child
        sibling, age = int64(children[0] ^ children[1]) ^ cut, spans.age_bin(plan, time)
        if (target == sibling) | (target == parent):
            spans.set_age(held, tree.nodes[parent], parent, age, position)
        else:
            while position >= plan.windows[unsigned(state.window)]:
                state.window += 1
            if not moves.change_topology(
                plan, tree, held, marks, state, cut, sibling, target, age, position
            ):
                return False
        trees.set_time(tree, parent, slab, time)
        trees.measure(plan, tree, state)
        if len(written.rows):
            notes.note_move(written, state, tree.nodes, parent, sibling, position)
    state.events += 1
    return True


@kernel
def _mutate(
    plan: Plan,
    tree: Tree,
    held: Spans,
    marks: Marks,
    written: Notes,
    state: Record,
    u: int,
    position: float,
) -> bool:
    """Put a site on branch `u`. Give False, with nothing changed, if `carriers` is full."""
    if u >= plan.n:
        if len(written.carriers):
            if state.sites == len(written.carriers):
                return False
            notes.note_carriers(written, state, tree.nodes, u)
        moves.mutate(plan, tree, held, marks, state, u)
    if len(written.rows):
        notes.note_site(written, state, u, position)
    return True
