"""Test each check's "would catch" figure: how often is an error of that size really caught?"""

from scipy import optimize

from simcheck.stats.verdicts import POWER


def wrong_values(evidence, truth, alpha, ceiling):
    """The expected values, below and above `truth`, that are wrong by just their own figure."""

    def beyond_figure(wrong):
        return abs(truth - wrong) / wrong - evidence.detectable_error(wrong, alpha, POWER)

    for far in (truth * 1e-3, min(truth * 1e3, ceiling * (1 - 1e-9))):
        if beyond_figure(far) > 0:
            yield optimize.brentq(beyond_figure, truth, far, xtol=truth * 1e-9)


def catches(runs, truth, alpha, ceiling):
    """For each direction, the runs that reject and those tried: all that state a figure."""
    stating = [run for run in runs if run.detectable_error(truth, alpha, POWER) is not None]
    if not stating:
        return []
    typical = sorted(stating, key=lambda run: run.se)[len(stating) // 2]
    return [
        (sum(run.p_value(wrong) <= alpha for run in stating), len(stating))
        for wrong in wrong_values(typical, truth, alpha, ceiling)
    ]
