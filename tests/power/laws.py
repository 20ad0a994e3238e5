"""Evidence of every kind, drawn from laws whose means are known. No genealogy is needed."""

import functools
import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy import stats

from simcheck.engines.methods import FEWEST_BATCHES
from simcheck.run.state import JobState
from simcheck.stats.binomial import Count
from simcheck.stats.brackets import Bracket
from simcheck.stats.free_means import FreeMean
from simcheck.stats.gaps import Law as Distribution
from simcheck.stats.means import Mean
from simcheck.stats.ratios import Ratio
from simcheck.stats.tally import Tally

TINY = 1e-70
LARGEST_BATCH = 2000


class Law(NamedTuple):
    truth: float
    spread: float
    """The standard deviation of one replicate's part in the estimate."""
    draw: Callable
    """Takes a generator, the replicates and the mean to have. Gives evidence, and any values."""
    most: float = math.inf
    """The largest mean that it can be given."""


def count(p):
    def draw(rng, n, mean):
        return Count(int(rng.binomial(n, mean)), n), None

    return Law(p, math.sqrt(p * (1 - p)), draw, 1)


def _mean(evidence_of, truth, spread, sample, most=math.inf):
    """Another mean is had by scaling the values, or by shifting them if their own mean is 0."""

    def draw(rng, n, mean):
        values = sample(rng, n)
        values = values * (mean / truth) if truth else values + mean
        return evidence_of(Tally.of(values)), values

    return Law(truth, spread, draw, most)


fraction = functools.partial(_mean, functools.partial(Mean.of, limited=True))
statistic = functools.partial(_mean, FreeMean.of_statistic)


def beta(a, b, scale):
    mean = scale * a / (a + b)
    spread = mean * math.sqrt(b / a / (a + b + 1))
    return fraction(mean, spread, lambda rng, n: scale * rng.beta(a, b, n), mean / scale)


def lognormal(sigma):
    mean = math.exp(sigma**2 / 2)
    spread = mean * math.sqrt(math.expm1(sigma**2))
    return statistic(mean, spread, lambda rng, n: rng.lognormal(0, sigma, n))


def pareto(index):
    return statistic(index / (index - 1), math.inf, lambda rng, n: 1 + rng.pareto(index, n))


def events(truth, shape=1e6, unresolved=0.0):
    """Whole numbers, which are Poisson but for a gamma factor. Some may be known only to ±1."""

    def draw(rng, n, mean):
        values = rng.poisson(rng.gamma(shape, mean / shape, n) if shape < 1e6 else mean, n) * 1.0
        if not unresolved:
            return Mean.of(Tally.of(values), limited=False), values
        doubt = rng.random(n) < unresolved
        ends = np.maximum(values - doubt, 0), values + doubt
        return Bracket(*(Mean.of(Tally.of(each), limited=False) for each in ends)), None

    return Law(truth, math.sqrt(truth + truth**2 / shape), draw)


def ratio(p, rate, shape=1e6):
    """The share p of each ARG's events, whose number is as in `events`."""

    def draw(rng, n, mean):
        wholes = rng.poisson(rng.gamma(shape, rate / shape, n) if shape < 1e6 else rate, n)
        return Mean.per_event(Tally.of(rng.binomial(wholes, mean) * 1.0, wholes * 1.0)), None

    return Law(p, math.sqrt(p * (1 - p) / rate), draw, 1)


def particles(truth, shape):
    """Each particle has a gamma weight, and a value is the mean of a batch of them."""

    def draw(rng, n, mean):
        batch = max(1, min(n // FEWEST_BATCHES, LARGEST_BATCH))
        values = rng.gamma(shape * batch, mean / shape / batch, n // batch)
        return Mean.of_batches(Tally.of(values), n, LARGEST_BATCH), None

    return Law(truth, truth / math.sqrt(shape), draw, 1)


def quotient(truth, spread, sample):
    """A user's `divided_by`. `sample` gives the values over their ratio, and the divisors."""

    def draw(rng, n, mean):
        values, divisors = sample(rng, n)
        return Ratio.of_statistic(Tally.of(mean * values, divisors)), None

    return Law(truth, spread, draw)


def _multiples(divisors, shape):
    """Values that are their divisors times a gamma factor, as D² nearly is of its divisor."""

    def sample(rng, n):
        found = divisors(rng, n) * 1.0
        return found * rng.gamma(shape, 1 / shape, n), found

    return sample


def conditional(theta):
    """Two genomes' time given no site, sifted a chunk at a time as a run does it."""

    def draw(rng, n, mean):
        task = SimpleNamespace(tally=Tally.of)
        state = JobState(SimpleNamespace(replicates=n, keeps=None, precision=None, task=task))
        while state.tally.count < n:
            times = rng.exponential(1, math.ceil(n * theta / 2))
            values = np.where(rng.poisson(theta * times), np.nan, times * (1 + theta) * mean)
            state.add(Tally(unsifted=(values, None)))
        return FreeMean.of_statistic(state.tally), None

    return Law(1 / (1 + theta), 1 / (1 + theta), draw)


def _rarely(rng, n):
    return (rng.random(n) < 0.002) * 1.0


LAWS = {
    ("count", "plain"): count(0.3),
    ("count", "rare"): count(0.002),
    ("count", "all alike"): count(1.0),
    ("count", "skewed"): count(0.95),
    ("count", "tiny"): count(TINY),
    ("fraction", "plain"): beta(2, 3, 0.5),
    ("fraction", "rare"): fraction(0.001, 0.0223, lambda rng, n: _rarely(rng, n) / 2, 0.002),
    ("fraction", "all alike"): fraction(0.25, 0, lambda rng, n: np.full(n, 0.25), 1),
    ("fraction", "skewed"): beta(0.2, 9, 0.5),
    ("fraction", "tiny"): beta(2, 3, TINY),
    ("mean", "plain"): events(5),
    ("mean", "rare"): events(0.002),
    ("mean", "all alike"): _mean(
        functools.partial(Mean.of, limited=False), 1, 0, lambda rng, n: np.ones(n)
    ),
    ("mean", "skewed"): events(3, shape=0.2),
    ("bracket", "plain"): events(5, unresolved=0.01),
    ("ratio", "plain"): ratio(0.3, 3),
    ("ratio", "rare"): ratio(0.3, 0.01),
    ("ratio", "all alike"): ratio(1.0, 3),
    ("ratio", "skewed"): ratio(0.1, 3, shape=0.2),
    ("ratio", "tiny"): ratio(TINY, 3),
    ("particles", "plain"): particles(0.1, 4),
    ("particles", "rare"): particles(0.002, 0.01),
    ("particles", "all alike"): particles(0.25, 1e30)._replace(spread=0),
    ("particles", "skewed"): particles(0.01, 0.2),
    ("particles", "tiny"): particles(TINY, 1),
    ("statistic", "plain"): statistic(10, 2, lambda rng, n: rng.normal(10, 2, n)),
    ("statistic", "rare"): statistic(0.002, 0.0447, _rarely),
    ("statistic", "all alike"): statistic(3, 0, lambda rng, n: np.full(n, 3.0)),
    ("statistic", "skewed"): statistic(1, 1, lambda rng, n: rng.exponential(1, n)),
    ("statistic", "signed"): statistic(0, 1, lambda rng, n: rng.normal(0, 1, n)),
    ("statistic", "signed, skewed"): statistic(-1, 2, lambda rng, n: 1 - rng.exponential(2, n)),
    ("statistic", "tiny"): statistic(TINY, TINY / 3, lambda rng, n: rng.gamma(9, TINY / 9, n)),
    ("statistic", "lognormal, σ = 1.5"): lognormal(1.5),
    ("statistic", "lognormal, σ = 3"): lognormal(3),
    ("statistic", "Pareto, 2"): pareto(2),
    ("statistic", "Pareto, 1.2"): pareto(1.2),
    ("statistic", "Student, 1.5"): statistic(0, math.inf, lambda rng, n: rng.standard_t(1.5, n)),
    ("given", "skewed"): conditional(3),
    ("divided_by", "plain"): quotient(2, 0.73, _multiples(lambda rng, n: rng.poisson(5, n), 9)),
    ("divided_by", "rare"): quotient(2, 6.7, _multiples(lambda rng, n: rng.poisson(0.01, n), 9)),
    ("divided_by", "all alike"): quotient(2, 0, lambda rng, n: (rng.exponential(1, n),) * 2),
    ("divided_by", "skewed"): quotient(
        0.3, 0.735, _multiples(lambda rng, n: rng.gamma(0.5, 1, n), 0.5)
    ),
    ("divided_by", "signed"): quotient(
        -2, 2 * 17**0.5, lambda rng, n: (rng.normal(-1, 1, n), rng.normal(-1, 4, n))
    ),
    ("divided_by", "tiny"): quotient(
        TINY, 0.365 * TINY, _multiples(lambda rng, n: rng.poisson(5, n), 9)
    ),
}


class Shape(NamedTuple):
    """A whole distribution, for claims about more than its mean."""

    law: Distribution
    quantile: Callable
    """Turns uniform numbers into its values."""


def _listed(chances):
    """Whole numbers from 0. What their chances leave short of 1 is that of the next."""
    sums = np.cumsum([0, *chances])
    points = np.arange(len(chances))

    def cdf(x):
        return np.where(x == math.inf, 1, sums[np.searchsorted(points, x, side="right")])

    return Shape(Distribution(cdf, points[-1]), lambda u: np.searchsorted(sums[1:], u) * 1.0)


def _ewens(n, theta):
    chances = [[j / (theta + j), theta / (theta + j)] for j in range(n)]
    return functools.reduce(np.convolve, chances)


def _exponential(x):
    return -np.expm1(-np.maximum(x, 0))


SHAPES = {
    "Ewens": _listed(_ewens(10, 2)),
    "a rare value": _listed([0.3, 0.295, 0.005, 0.2, 0.2]),
    "geometric, with a tail unlisted": _listed(0.05 * 0.95 ** np.arange(60)),
    "a point": _listed([0, 0, 1]),
    "exponential": Shape(Distribution(_exponential), lambda u: -np.log1p(-u)),
    "Cauchy": Shape(Distribution(stats.cauchy().cdf), lambda u: np.tan(np.pi * (u - 0.5))),
    "exponential, cut off at an atom": Shape(
        Distribution(lambda x: np.where(x < 0.7, _exponential(x), 1)),
        lambda u: np.minimum(-np.log1p(-u), 0.7),
    ),
}
HEAVY = ("lognormal, σ = 3", "Pareto, 2", "Pareto, 1.2")
"""Laws whose means rest on values that most runs never meet."""
ONLY = {
    "against a count": ("fraction", "particles"),
    "files": ("count", "fraction", "mean", "bracket", "ratio", "statistic", "given", "divided_by"),
}
"""The kinds that some sources are limited to. A reference counts where the run integrates."""
