"""Recursions that are checked move by move: right ones for false alarms, and planted faults."""

from collections import Counter
from math import comb

import loky
from scipy import stats

import simcheck
from analytic import Move
from simcheck.stats.looks import SUSPECT
from simcheck.stats.verdicts import ALPHA
from simcheck.validation.suites import levels

SEEDS, FAULT_SEEDS = 150, 10
LOOP, TANGLE = (1, ((2, 1),)), (1, ((3, 2),))


def two_loci(state, n, rho, model):
    """Lineages that are ancestral at the left locus only, the right only, both and neither.

    The chain ends with the first MRCA of a locus.
    """
    a, b, c, d = state
    if 1 in (a + c, b + c):
        return 1
    splits = [Move(c * rho / 2, (a + 1, b + 1, c - 1, d))]
    if model == "big":
        splits.append(Move((a + b + d) * rho / 2, (a, b, c, d + 1)))
    return [
        *splits,
        Move(a * b, (a - 1, b - 1, c + 1, d), True),
        Move(comb(a, 2) + a * c, (a - 1, b, c, d), True),
        Move(comb(b, 2) + b * c, (a, b - 1, c, d), True),
        Move(comb(c, 2), (a, b, c - 1, d), True),
        Move(comb(d, 2) + d * (a + b + c), (a, b, c, d - 1), True),
    ]


def ancestors(lineages):
    kinds = Counter((bool(x.samples(0)), bool(x.samples(1))) for x in lineages)
    return kinds[True, False], kinds[False, True], kinds[True, True], kinds[False, False]


def _edited(change):
    """The level's table, with a change to the move from `LOOP` to `TANGLE`."""

    def step(state, rho, level):
        moves = levels.step(state, rho, level)
        if state != LOOP:
            return moves
        return [move._replace(**change(move)) if move.after == TANGLE else move for move in moves]

    return step


FAULTS = {
    "a halved rate": (_edited(lambda move: {"rate": move.rate / 2}), {(LOOP, TANGLE)}),
    "a missing move": (_edited(lambda move: {"rate": 0}), {(LOOP, TANGLE)}),
    "a wrong target": (
        _edited(lambda move: {"after": (1, ((2, 2),))}),
        {(LOOP, TANGLE), (LOOP, (1, ((2, 2),)))},
    ),
}
"""Each fault, with the moves that must be named."""
_LEVEL = {"step": levels.step, "state": levels.state, "level": 3, "n": 6, "rho": 1}
_TWO_LOCI = {"step": two_loci, "state": ancestors, "n": 4, "rho": 3, "model": "little"}
RIGHT = {
    "level 3, 20 ARGs": _LEVEL | {"replicates": 20},
    "level 3, 300 ARGs": _LEVEL | {"replicates": 300},
    "two loci with growth, 300 ARGs": _TWO_LOCI | {"growth": 4, "replicates": 300},
}


def _checked(given, seed):
    found = simcheck.check_moves(**given, seed=seed, engine=("native", "msprime")[seed % 4 == 0])
    return found.verdict, found.first_p_value, {(x.state, x.after) for x in found.wrong}


def run(table, line):
    pool, sound = loky.get_reusable_executor(), []
    table("Right recursions, move by move", "recursion", "runs", "second looks", "false alarms")
    for name, given in RIGHT.items():
        runs = list(pool.map(_checked, [given] * SEEDS, range(SEEDS)))
        again = sum(first is not None for _, first, _ in runs)
        alarms = sum(verdict == "disagree" for verdict, _, _ in runs)
        line(name, SEEDS, again, alarms)
        for count, rate in ((again, SUSPECT), (alarms, ALPHA)):
            sound.append(stats.binomtest(count, SEEDS, rate, "greater").pvalue > 1e-3)
    table("Wrong moves, in 3,000 ARGs", "fault", "runs", "just that is named")
    for name, (step, named) in FAULTS.items():
        given = _LEVEL | {"step": step, "level": 2, "replicates": 3000}
        runs = pool.map(_checked, [given] * FAULT_SEEDS, range(FAULT_SEEDS))
        line(name, FAULT_SEEDS, caught := sum(wrong == named for _, _, wrong in runs))
        sound.append(caught >= 0.8 * FAULT_SEEDS)
    return all(sound)
