"""How far a loop has come towards an incompatible pair of sites, under the rooted test.

Two stretches of genome are compared: the loop's left side carries one and its right side the
other. Sides and stretches are both numbered 0 (left) and 1 (right). Each side has a stage:

    0  no lineage has joined it
    1  a lineage has joined it
    2  then it mutated in its own stretch
    3  then another lineage joined it
    4  then it mutated in the other stretch

Gametes 01, 10 and 11 all occur once a side is at stage 4, or both are at stage 2 or more.
"""

Stages = tuple[int, int]

SIDES = (0, 1)
OPENED: Stages = (0, 0)
DETECTABLE: Stages = (4, 4)  # stands for every detectable pair, since none can be undone


def after_merger(stages: Stages, side: int) -> Stages:
    """A free lineage joins one side."""
    return _advanced(stages, side) if stages[side] in (0, 2) else stages


def after_mutation(stages: Stages, side: int, stretch: int) -> Stages:
    """One side mutates in one of the two stretches."""
    waiting = 1 if stretch == side else 3
    return _advanced(stages, side) if stages[side] == waiting else stages


def _advanced(stages: Stages, side: int) -> Stages:
    left, right = stages[0] + (side == 0), stages[1] + (side == 1)
    return DETECTABLE if max(left, right) == 4 or min(left, right) >= 2 else (left, right)
