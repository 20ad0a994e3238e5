"""Cross every kind of evidence with every kind of claim, and count the verdicts that are wrong.

A *cell* is a law of `laws.py`, a source of the expected value, a size and a kind of claim. Right
claims include the hardest: those with the truth at the very end of their range. Wrong claims miss
that end, or the end of the margin, by a thousandth.
"""

import functools
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import loky
import numpy as np
from scipy import stats

from simcheck.stats import two_samples
from simcheck.stats.gaps import GAP_MARGIN, Gap
from simcheck.stats.histogram import Histogram
from simcheck.stats.looks import Claim, Look, Looks, adjusted_p_values
from simcheck.stats.two_samples import Difference
from simcheck.stats.verdicts import ALPHA, MARGIN, POWER, SECOND_LOOK
from tests.power import laws, would_catch
from tests.power.laws import LAWS, SHAPES

SIZES = (30, 100, 1000, 10_000)
RUNS = {"stated": 1000, "files": 400, "against": 300, "against a count": 100}
TOLERANCE = 0.1
JUST = 1e-3
SUITE = 100
ERROR, CAUGHT = 3.5, 0.8
WRONGLY_AGREE = 0.01
"""A wrong claim agrees only if, at one of two looks, the 99% interval misses on a given side."""
WRONGLY_AGREE_IF_HEAVY = 0.05
"""No interval can hold its level for a mean that rests on values which it has not met."""
_MOST_FOR_SHAPES = 400
"""The test of shapes is exact, and slow. So it is left out of larger runs."""

CLAIMS = {
    "value": Claim,
    "tolerance": lambda value: Claim(value, TOLERANCE),
    "at_least": lambda value: Claim(at_least=value),
    "at_most": lambda value: Claim(at_most=value),
}


class Cells:
    """The cells of one law, source and size, which share their draws."""

    def __init__(self, name, source, size, runs):
        self.law, self.source, self.size, self.runs = LAWS[name], source, size, runs
        self.is_against = source.startswith("against")
        self.other = laws.count(self.law.truth) if source == "against a count" else self.law
        seed = [list(LAWS).index(name), list(RUNS).index(source), size]
        self._rng = np.random.default_rng(seed)
        self._drawn = functools.cache(self._draw)

    def _draw(self, is_reference, mean, run, factor):
        law = self.other if is_reference else self.law
        evidence, values = law.draw(self._rng, factor * self.size, mean)
        return evidence, values if factor * self.size <= _MOST_FOR_SHAPES else None

    def look(self, claim, run, factor, truth):
        evidence, values = self._drawn(False, truth, run, factor)
        if not self.is_against:
            return Look(claim, evidence, self.source != "files")
        reference, its_values = self._drawn(True, claim.expected, run, factor)
        has_shapes = not (values is None or its_values is None or claim.tolerance)
        shapes = two_samples.shape_p_value(values, its_values) if has_shapes else None
        both = Difference(evidence, reference, self.other is self.law, claim.tolerance or 0, shapes)
        return Look(replace(claim, expected=reference.estimate), both)

    def looks(self, claim, run, truth=None):
        truth = self.law.truth if truth is None else truth
        first = self.look(claim, run, 1, truth)
        if not first.wants_another:
            return Looks(first)
        return Looks(first, self.look(claim, run, SECOND_LOOK, truth))

    def is_possible(self, value):
        most = self.other.most if self.is_against else 1 if self.law.most <= 1 else math.inf
        return value <= most and (value >= 0 or self.is_signed)

    @functools.cached_property
    def is_signed(self):
        return self._drawn(False, self.law.truth, 0, 1)[0].limits[0] < 0

    @functools.cached_property
    def is_regular(self):
        """Whether nine runs in ten get an interval that is neither `bound` nor `rough`."""
        methods = [self._drawn(False, self.law.truth, x, 1)[0].ci_method for x in range(SUITE)]
        return sum(each in ("t", "binomial") for each in methods) >= 0.9 * SUITE

    def every(self, kind, values, runs=None):
        """The looks at each possible claim of one kind, in every run."""
        return [
            [self.looks(CLAIMS[kind](value), run) for run in range(runs or self.runs)]
            for value in values
            if self.is_possible(value)
        ]

    def right_and_wrong(self, kind):
        truth, spread = self.law.truth, min(self.law.spread, 1)
        if kind == "tolerance":
            ends = [truth / (1 + sign * TOLERANCE) for sign in (1, -1)] if truth else []
            return ends, [truth + (end - truth) * (1 + JUST) for end in ends]
        step = JUST * (abs(truth) or spread)
        if kind != "value":
            return [truth], [truth + step if kind == "at_least" else truth - step]
        if truth == 0:  # a reference's margin is then a share of the spread
            return [truth], [MARGIN * spread * 1.05] if self.law.spread < math.inf else []
        origin = 1 if self.law.most == 1 and truth > 0.5 else 0
        ends = [origin + (truth - origin) / (1 + x * MARGIN * (1 + JUST)) for x in (1, -1)]
        if self.is_against and truth < 0:
            ends = [truth + x * MARGIN * self.law.spread * 1.3 for x in (1, -1)]
        return [truth], [x for x in (*ends, truth / 36) if x != truth]

    def off_by_errors(self):
        """The values that are `ERROR` standard errors from the truth, on each side.

        A larger mean has a larger error, so this is the larger of those at the two values.
        """
        truth, se = self.law.truth, self.law.spread / math.sqrt(self.size)
        if not 0 < se < math.inf:
            return
        typical = self._drawn(False, truth, 0, 1)[0]
        for sign in (1, -1):
            value = truth
            for _ in range(50):
                grown = max(1, abs(value / truth)) if truth else 1
                counted = laws.Count(0, self.size)
                own = se * grown
                if typical.ci_method == "binomial":
                    own = max(se, counted.se_at(value))
                if self.is_against:
                    its = own if self.other is self.law else counted.se_at(max(truth, value))
                    own = math.hypot(se, its)
                value, before = truth + sign * ERROR * own, value
            if math.isclose(value, before, rel_tol=1e-3) and self.is_possible(value):
                yield value

    def of_stated_size(self, kind, alpha):
        """For each direction, the looks at errors of the size that another run would catch.

        With them comes whether most runs state such a size.
        """
        truth, ceiling = self.law.truth, 1 if self.law.most <= 1 else math.inf
        for side, far in zip((-1, 1), would_catch.far_values(truth, ceiling), strict=True):
            if kind == ("at_most" if far > truth else "at_least"):
                continue
            found, runs = [], range(1, min(self.runs, 200))
            for run in runs:
                if self.is_against:
                    right = self.looks(CLAIMS[kind](truth), run - 1)
                    mean = truth * (1 + side * (right.first.detectable_error(alpha) or math.nan))
                    if truth and mean <= self.law.most and (mean >= 0 or self.is_signed):
                        found.append(self.looks(CLAIMS[kind](truth), run, mean))
                    continue
                evidence, twice = self._drawn(False, truth, run - 1, 1)[0], self.source != "files"
                if claim := would_catch.wrong_claim(
                    evidence, truth, alpha, far, CLAIMS[kind], twice
                ):
                    found.append(self.looks(claim, run))
            if found:
                yield found, len(found) >= len(runs) / 2


def verdicts(suite):
    return [x.verdict(p) for x, p in zip(suite, adjusted_p_values(suite), strict=True)]


class Row(NamedTuple):
    """In how many of a cell's suites something happened."""

    what: str
    law: tuple[str, str]
    source: str
    size: int
    claim: str
    count: int
    suites: int


ALONE, AMONG = "alone", f"among {SUITE}"
# For each count: 1 if the rate is the most allowed and -1 if the least, and that rate. A count with
# no entry is only shown.
PROMISES = {
    f"right claims that disagree, {ALONE}": (1, ALPHA),
    f"suites of {SUITE} right claims that disagree": (1, ALPHA),
    "wrong claims that agree": (1, WRONGLY_AGREE),
    "wrong claims that agree, heavy tails": (1, WRONGLY_AGREE_IF_HEAVY),
    f"errors of {ERROR} SE caught, {ALONE}": (-1, CAUGHT),
    f"errors of {ERROR} SE caught, {AMONG}": (-1, CAUGHT),
    "errors of the stated size caught": (-1, POWER),
}


def measure(name, source, size, runs):
    """Give the rows of all the cells of one law, source and size."""
    cells, rows = Cells(name, source, size, runs), []
    [others] = cells.every("value", [cells.law.truth], SUITE - 1)
    tests = sum(len(each.last.p_values) for each in [others[0], *others])

    def add(what, kind, happened):
        rows.append(Row(what, name, source, size, kind, sum(happened), len(happened)))

    def have(verdict, checks, beside=()):
        return [x.verdict(adjusted_p_values([x, *beside])[0]) == verdict for x in checks]

    for kind in CLAIMS:
        if cells.is_against and kind.startswith("at_"):
            continue
        right, wrong = (cells.every(kind, values) for values in cells.right_and_wrong(kind))
        for each in right:
            add(f"right claims that disagree, {ALONE}", kind, have("disagree", each))
            suites = [verdicts(each[i : i + SUITE]) for i in range(0, runs, SUITE)]
            alarms = ["disagree" in suite for suite in suites]
            add(f"suites of {SUITE} right claims that disagree", kind, alarms)
            if kind == "value" and source != "files":
                add("right values that get a second look", kind, [bool(x.second) for x in each])
        for each in wrong:
            what = "wrong claims that agree" + ", heavy tails" * (name[1] in laws.HEAVY)
            add(what, kind, have("agree", each))
        for each, is_usual in cells.of_stated_size(kind, ALPHA / tests):
            what = "errors of the stated size caught" + ", where few state one" * (not is_usual)
            add(what, kind, have("disagree", each, others))
    if source != "files":  # which have no second look to help them
        short = "" if cells.is_regular and size > 30 else ", values few or skewed"
        for each in cells.every("value", cells.off_by_errors(), min(runs, 500)):
            for where, beside in ((ALONE, ()), (AMONG, others)):
                what = f"errors of {ERROR} SE caught, {where}{short}"
                add(what, "value", have("disagree", each, beside))
    return rows


class Shapes:
    """The looks at claims about one whole distribution, from one source and at one size."""

    def __init__(self, name, source, size):
        self.shape, self.source, self.size = SHAPES[name], source, size
        self._rng = np.random.default_rng([list(SHAPES).index(name), len(source), size, 1])

    def values(self, count, gap=0.0):
        """Draw from the law, but with a share `gap` of its values moved from the bottom to the top.

        That is the one fault whose gap is known for any law. The moved values are possible ones.
        """
        uniform = self._rng.random(count)
        return self.shape.quantile(np.where(uniform < gap, 1 - uniform, uniform))

    def looks(self, claim, draw):
        def look(count):
            seen = Histogram.of(draw(count))
            if self.source == "against":
                return Look(claim, Gap.between(seen, Histogram.of(self.values(count))))
            return Look(claim, Gap.from_law(seen, self.shape.law), self.source != "files")

        first = look(self.size)
        return Looks(first, look(SECOND_LOOK * self.size) if first.wants_another else None)

    def with_gap(self, claim, gap, runs):
        return [self.looks(claim, functools.partial(self.values, gap=gap)) for _ in range(runs)]


def measure_shape(name, source, size, runs):
    """Give the rows for claims that a whole distribution is a law, or is within a gap of it."""
    shapes, rows, few = Shapes(name, source, size), [], runs // 5
    exact, near = Claim(0.0, margin=GAP_MARGIN), Claim(at_most=TOLERANCE)

    def add(what, kind, happened):
        rows.append(
            Row(what, ("distribution", name), source, size, kind, sum(happened), len(happened))
        )

    def have(verdict, checks, beside=()):
        return [x.verdict(adjusted_p_values([x, *beside])[0]) == verdict for x in checks]

    right = shapes.with_gap(exact, 0, runs)
    add(f"right claims that disagree, {ALONE}", "law", have("disagree", right))
    alarms = ["disagree" in verdicts(right[i : i + SUITE]) for i in range(0, runs, SUITE)]
    add(f"suites of {SUITE} right claims that disagree", "law", alarms)
    if source != "files":
        add("right values that get a second look", "law", [bool(x.second) for x in right])
    if size == max(SIZES):
        add("right laws that agree at the default replicates", "law", have("agree", right))
    if name == "a point":  # which has no other value to move any to
        return rows
    at_the_end = shapes.with_gap(near, TOLERANCE, few)
    add(f"right claims that disagree, {ALONE}", "near a law", have("disagree", at_the_end))
    for claim, kind, end in ((exact, "law", GAP_MARGIN), (near, "near a law", TOLERANCE)):
        wrong = shapes.with_gap(claim, end * (1 + JUST), few)
        add("wrong claims that agree", kind, have("agree", wrong))
    if (gap := right[0].first.detectable_error(ALPHA / SUITE)) and gap < 0.4:
        caught = have("disagree", shapes.with_gap(exact, gap, few), right[: SUITE - 1])
        add("errors of the stated size caught", "law", caught)
    return rows


def every_shape():
    runs = {"stated": 600, "files": 200, "against": 300}
    return [(name, x, size, runs[x]) for name, x, size in itertools.product(SHAPES, runs, SIZES)]


def every_cell():
    return [
        (name, source, size, runs)
        for name, (source, runs), size in itertools.product(LAWS, RUNS.items(), SIZES)
        if name[0] in laws.ONLY.get(source, name)
    ]


def broken(rows):
    """The rows that break a promise by more than chance allows, in one cell or over all."""
    promised = [row for row in rows if row.what in PROMISES]
    promised += [
        _total([x for x in promised if x.what == what]) for what in {x.what for x in promised}
    ]
    return [row for row in promised if _chance(row) < 0.01 / len(promised)]


def _chance(row):
    sign, rate = PROMISES[row.what]
    law = stats.binom(row.suites, rate)
    return law.sf(row.count - 1) if sign > 0 else law.cdf(row.count)


def _total(rows):
    counts = sum(row.count for row in rows), sum(row.suites for row in rows)
    return Row(rows[0].what, ("all", "all"), "all", 0, "all", *counts)


def run(table, line):
    each_of = loky.get_reusable_executor().map
    found = [*each_of(measure, *zip(*every_cell(), strict=True))]
    found += each_of(measure_shape, *zip(*every_shape(), strict=True))
    rows = [row for each in found for row in each]
    table("Calibration", "count", "source", "cells", "in all", "share", "worst cell", "for")
    for what, source in itertools.product(sorted({row.what for row in rows}), RUNS):
        if cells := [row for row in rows if (row.what, row.source) == (what, source)]:
            sign, total = (-1 if "caught" in what else 1), _total(cells)
            worst = max(cells, key=lambda row: sign * (row.count + 1) / (row.suites + 2))
            counts = [f"{row.count:,} of {row.suites:,}" for row in (total, worst)]
            share, where = f"{total.count / total.suites:.3%}", _place(worst)
            line(what, source, len(cells), counts[0], share, counts[1], where)
    if failures := broken(rows):
        table("Promises broken", "count", "source", "found", "for")
    for row in failures:
        line(row.what, row.source, f"{row.count:,} of {row.suites:,}", _place(row))
    return not failures


def _place(row):
    return f"{', '.join(row.law)}; {row.size:,} replicates; {row.claim}"
