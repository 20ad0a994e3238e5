"""Statistics of pairs of genomes and their exact means, for the suite `models`.

A pair has the same genealogy whatever else is sampled, so a mean over all the pairs of a sample has
the exact value of one pair, and less noise. With samples from two demes there are three such means:
within the first, between the two, and within the second.
"""

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np
import tskit
from numpy.typing import NDArray

from simcheck.validation.suites.theory import same_time_in_coalescent

if TYPE_CHECKING:
    import demes

Means = float | list[float]

DISTANCES = (0.05, 0.5, 0.98)
"""Shares of the genome: about one tract, many tracts, and the ends, which tracts enter."""


def pair_times(ts: tskit.TreeSequence, samples: str | None = None) -> Means:
    """Half the length of the branches between two genomes.

    That is their time to coalescence, less the mean of their ages if they are ancient.
    """
    groups = [ts.samples()[each] for each in _groups(samples)]
    pairs = list(itertools.combinations_with_replacement(range(len(groups)), 2))
    return _one_or_all((ts.divergence(groups, pairs, mode="branch") / 2).tolist())


def pair_differences(genotypes: NDArray[np.int32], samples: str | None = None) -> Means:
    """The number of sites at which two genomes differ."""
    found = []
    for first, second in itertools.combinations_with_replacement(_groups(samples), 2):
        differ = genotypes[:, first, None] != genotypes[:, None, second]
        _, rows, columns = differ.shape
        found.append(np.count_nonzero(differ) / (rows * (columns - (first == second))))
    return _one_or_all(found)


def mean_pair_times(
    growth: float = 0,
    demography: "demes.Graph | None" = None,
    samples: str | None = None,
    ploidy: int = 2,
) -> Means:
    """The exact mean of `pair_times`, in coalescent units."""
    from scipy import special

    if demography is None:
        # A pair is still apart at t with chance exp(-(exp(growth t) - 1) / growth). Its integral is
        # exp(x) E1(x) x at x = 1 / growth.
        return float(special.hyperu(1, 1, 1 / growth)) / growth if growth else 1.0
    unit = ploidy * demography.demes[0].epochs[0].start_size
    pairs = itertools.combinations_with_replacement(_counts(samples), 2)
    return _one_or_all([_generations_apart(demography, ploidy, *pair) / unit for pair in pairs])


def mean_pair_differences(
    theta: float,
    growth: float = 0,
    demography: "demes.Graph | None" = None,
    samples: str | None = None,
    ploidy: int = 2,
) -> Means:
    return np.multiply(theta, mean_pair_times(growth, demography, samples, ploidy)).tolist()


def changes_of_time(ts: tskit.TreeSequence) -> int:
    """How often the time at which two genomes coalesce changes along the genome."""
    _, times = _times_along(ts)
    return int(np.count_nonzero(~_are_same(times[1:], times[:-1])))


def mean_changes_of_time(rho: float, gamma: float) -> float:
    """Two points that recombine at a small rate r differ in their times with chance 2r/3.

    A crossover cuts the genome once, and a conversion twice, whatever the length of its tract.
    """
    return 2 / 3 * (rho + 2 * gamma)


def same_time_at_distances(ts: tskit.TreeSequence) -> list[float]:
    """How often two genomes coalesce at one time at two points, at each of `DISTANCES`."""
    lefts, times = _times_along(ts)
    distances = np.array(DISTANCES)[:, None]
    starts = (1 - distances) * (np.arange(50) + 0.5) / 50
    here, there = (times[lefts.searchsorted(x, "right") - 1] for x in (starts, starts + distances))
    return _are_same(here, there).mean(axis=1).tolist()


def same_time_with_conversion(rho: float, gamma: float, mean_tract: float) -> list[float]:
    """Two points are two loci, which recombine at a crossover or if a tract covers only one.

    Tracts cover a point at rate gamma T, and end within a further d with chance 1 - exp(-d / T).
    """
    return [
        same_time_in_coalescent(rho * d - 2 * gamma * mean_tract * math.expm1(-d / mean_tract))
        for d in DISTANCES
    ]


def _generations_apart(graph: "demes.Graph", ploidy: int, first: str, second: str) -> float:
    """The mean of half the branch length between genomes from these two demes.

    We follow back the chance that they are still apart, with one in deme i and the other in deme j.
    Its sum, integrated over time, is the mean time to coalescence. An ancient genome waits in its
    deme, where nothing happens until the time at which that ended.
    """
    if graph.pulses:
        raise ValueError("this formula does not take pulses of admixture")
    names = [deme.name for deme in graph.demes]
    apart = np.zeros((len(names), len(names)))
    apart[names.index(first), names.index(second)] = 1
    changes = [x for deme in graph.demes for x in deme.epochs] + graph.migrations
    times = sorted({0, *(time for x in changes for time in (x.end_time, x.start_time))})
    total = 0.0
    for start, end in itertools.pairwise(times):
        moves = np.eye(len(names))
        for i, deme in enumerate(graph.demes):
            if deme.start_time == start:
                moves[i] = 0
                moves[i, [names.index(x) for x in deme.ancestors]] = deme.proportions
        apart, spent = _through_period(graph, ploidy, moves.T @ apart @ moves, start, end)
        total += spent
    return total - (graph[first].end_time + graph[second].end_time) / 2


def _through_period(
    graph: "demes.Graph", ploidy: int, apart: NDArray[np.float64], start: float, end: float
) -> tuple[NDArray[np.float64], float]:
    """Take the chances through a period with no event. Also give the mean time spent apart."""
    from scipy import integrate

    matrices, ends = graph.migration_matrices()
    migration = np.array(next(x for x, time in zip(matrices, ends, strict=True) if time <= start))
    migration = migration - np.diag(migration.sum(axis=1))
    alive = [deme.end_time <= start < deme.start_time for deme in graph.demes]

    def slopes(time: float, state: NDArray[np.float64]) -> NDArray[np.float64]:
        chances, within = state[1:].reshape(apart.shape), min(time, math.nextafter(end, 0))
        rates = [
            1 / (ploidy * deme.size_at(within)) if is_alive else 0
            for deme, is_alive in zip(graph.demes, alive, strict=True)
        ]
        change = migration.T @ chances + chances @ migration - np.diag(rates) * chances
        return np.append(chances.sum(), change)

    # The oldest period has no end, so we stop when no pair can be left.
    last = min(end, start + 1e6 * ploidy * graph.demes[0].epochs[0].start_size)
    path = integrate.solve_ivp(
        slopes, (start, last), np.append(0, apart), "LSODA", rtol=1e-10, atol=1e-14
    )
    return path.y[1:, -1].reshape(apart.shape), float(path.y[0, -1])


def _counts(samples: str | None) -> dict[str, int]:
    """Read text such as `A=4,B=4`."""
    parts = (part.split("=") for part in samples.split(",")) if samples else ()
    return {name: int(count) for name, count in parts}


def _groups(samples: str | None) -> list[slice]:
    """Which genomes come from each deme."""
    ends = itertools.accumulate(_counts(samples).values(), initial=0)
    return [slice(*pair) for pair in itertools.pairwise(ends)] or [slice(None)]


def _one_or_all(values: list[float]) -> Means:
    return values[0] if len(values) == 1 else values


def _times_along(ts: tskit.TreeSequence) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Where each tree of a sample of two genomes starts, and the time of its root."""
    if ts.num_samples != 2:
        raise ValueError("this statistic needs n = 2")
    own = np.flatnonzero(ts.edges_child == ts.samples()[0])
    own = own[np.argsort(ts.edges_left[own])]
    return ts.edges_left[own], ts.nodes_time[ts.edges_parent[own]]


def _are_same(a: NDArray[np.float64], b: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.abs(a - b) <= 1e-9 * b
