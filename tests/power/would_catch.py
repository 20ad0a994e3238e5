"""Test each check's "would catch" figure: how often is an error of that size really caught?"""

from itertools import pairwise

from scipy import optimize

from simcheck.stats.verdicts import POWER


def wrong_values(evidence, truth, alpha, ceiling):
    """The expected values, below and above `truth`, that are wrong by just their own figure."""

    def beyond_figure(wrong):
        return abs(truth - wrong) / wrong - evidence.detectable_error(wrong, alpha, POWER)

    return [
        optimize.brentq(beyond_figure, truth, far, xtol=truth * 1e-9)
        if beyond_figure(far) > 0
        else None
        for far in (truth * 1e-3, min(truth * 1e3, ceiling * (1 - 1e-9)))
    ]


def catches(runs, truth, alpha, ceiling):
    """For each direction, the errors caught and those tried. Each run meets the next one's figure.

    Only the runs that state a figure take part.
    """
    stating, by_figure = [], {}
    for run in runs:
        figure = run.detectable_error(truth, alpha, POWER)
        if figure is not None:
            if figure not in by_figure:
                by_figure[figure] = wrong_values(run, truth, alpha, ceiling)
            stating.append((run, by_figure[figure]))
    found = []
    for side in (0, 1):
        pairs = [(run, wrong[side]) for (run, _), (_, wrong) in pairwise(stating)]
        caught = [run.p_value(wrong) <= alpha for run, wrong in pairs if wrong is not None]
        if caught:
            found.append((sum(caught), len(caught)))
    return found
