"""Test each check's "would catch" figure: how often is an error of that size really caught?"""

from itertools import pairwise

from scipy import optimize

from simcheck.stats.looks import Claim, Look, Looks


def looked(claim, first, draw_second):
    """A claim's looks. `draw_second` is called only if the first evidence calls for it."""
    look = Look(claim, first)
    return Looks(look, Look(claim, draw_second()) if look.wants_another else None)


def wrong_claim(evidence, truth, alpha, far, claim_at=Claim, can_redraw=True):
    """The claim, between `truth` and `far`, that is wrong by just its own figure; or None."""

    def beyond_figure(wrong):
        figure = Look(claim_at(wrong), evidence, can_redraw).detectable_error(alpha)
        return -1 if figure is None else abs(truth / wrong - 1) - figure

    if truth == 0 or beyond_figure(far) <= 0:
        return None
    return claim_at(optimize.brentq(beyond_figure, truth, far, xtol=abs(truth) * 1e-5))


def far_values(truth, ceiling):
    """A value far below `truth` in size, and one far above it."""
    return truth * 1e-3, min(truth * 1e3, ceiling * (1 - 1e-9))


def catches(runs, truth, alpha, ceiling):
    """For each direction, the errors caught and those tried. Each run meets the last one's figure.

    A run is its evidence, and a function that gives that of its second look.
    """
    found = []
    for far in far_values(truth, ceiling):
        caught = []
        for (stating, _), run in pairwise(runs):
            if claim := wrong_claim(stating, truth, alpha, far):
                caught.append(looked(claim, *run).last.p_values[0] <= alpha)
        if caught:
            found.append((sum(caught), len(caught)))
    return found
