"""The model written out lineage by lineage, in 50-digit decimals whose exponents cannot underflow.

Nothing here is shared with the package: every pair of lineages is tried in turn, the two sides of
a loop carry its number, and no states are lumped together.
"""

from decimal import Decimal, localcontext
from functools import cache
from itertools import combinations
from typing import NamedTuple


class Lineage(NamedTuple):
    marked: bool = True
    focal: bool = False
    loop: int = 0  # 0 outside every loop
    side: int = 0
    stages: tuple = ()  # one for each stretch that is compared with stretch 0


def chance(
    n,
    theta=0,
    rho=0,
    events=0,
    *,
    galled=False,
    lengths=(1,),
    missing=None,
    focal=False,
    pooled=False,
    little=False,
):
    """P(exactly `events` splits, and all else that is asked for).

    Side 0 of a loop carries stretch 0 of `lengths` and side 1 the rest. A loop may close only if
    stretch 0 is incompatible with each other one. With `focal`, only one sample's path counts.
    With `pooled`, all loops have one number, and any left side closes with any right side.
    With `little`, a side splits only if a lineage has joined it and neither locus is at its root.
    """

    def detectable(a, b):
        return all(4 in pair or min(pair) >= 2 for pair in zip(a.stages, b.stages, strict=True))

    def merged(a, b):
        if a.loop and b.loop:
            closes = a.loop == b.loop and a.side != b.side and detectable(a, b)
            return Lineage(marked=missing is None) if closes else None
        kept = a if a.loop else b
        on_path = a.focal or b.focal
        marked = missing is None or (focal and not on_path)
        stages = tuple(stage + (stage in (0, 2)) for stage in kept.stages)
        return kept._replace(marked=marked, focal=on_path, stages=stages)

    def mutated(a, stretch):
        stages = []
        for compared, stage in enumerate(a.stages, start=1):
            own, other = (0, compared) if a.side == 0 else (compared, 0)
            stages.append(stage + ((stage, stretch) in [(1, own), (3, other)]))
        return a._replace(marked=True, stages=tuple(stages))

    def sides(number):
        stages, number = (0,) * (len(lengths) - 1), 1 if pooled else number
        return [
            Lineage(loop=number, side=s, stages=stages) if galled else Lineage() for s in (0, 1)
        ]

    def steps(state, events, allowed):
        for i, j in combinations(range(len(state)), 2):
            a, b, rest = state[i], state[j], [*state[:i], *state[i + 1 : j], *state[j + 1 :]]
            parent, left = merged(a, b), allowed - (not a.marked) - (not b.marked)
            after = value([*rest, parent], events, left) if parent and left >= 0 else 0
            if pooled and a.loop and b.loop:
                after /= Decimal(sum(each.side for each in state))
            yield Decimal(1), after
        for i, a in enumerate(state):
            rest = [*state[:i], *state[i + 1 :]]
            may_split = events > 0 and not a.loop
            after = value(rest + sides(events), events - 1, allowed) if may_split else 0
            one_locus = [each for each in state if each.loop and not any(each.stages)]
            if not (little and (a in one_locus or (one_locus and len(state) == 2))):
                yield Decimal(rho) / 2, after
            for stretch, length in enumerate(lengths):
                if mutated(a, stretch) != a:
                    after = value([*rest, mutated(a, stretch)], events, allowed)
                    yield Decimal(theta) * Decimal(length) / 2, after

    def value(state, events, allowed):
        return remembered(tuple(sorted(state)), events, allowed)

    @cache
    def remembered(state, events, allowed):
        if len(state) == 1:
            return Decimal(events == 0)
        options = list(steps(state, events, allowed))
        return sum(rate * after for rate, after in options) / sum(rate for rate, _ in options)

    with localcontext(prec=50):
        return value([Lineage(focal=focal)] + [Lineage()] * (n - 1), events, missing or 0)
