"""Wrong recursions. Each takes a point and its right value, and gives the value to test."""

import functools
import inspect
import math

import analytic


def scaled(quantity, factor):
    """Values that scaling would push past 1 stay right, so that no catch is for free."""

    def wrong(point, value):
        fits = value * factor < 1 or point.quantity.kind == "mean"
        return value * factor if point.name == quantity and fits else value

    return wrong


def sides_paired_at_random(model, **parameters):
    if parameters["criterion"] != "edge" or parameters["gametes"] != "rooted":
        return analytic.arg_recoverable(**parameters)
    return analytic.arg_recoverable(**parameters, pairing="published")


def one_leaf_unmarked(n, theta, missing):
    @functools.cache
    def chance(lineages, unmarked, allowed):
        if allowed < 0 or lineages == 1:
            return float(allowed >= 0)
        marked = lineages - unmarked
        moves = [
            (math.comb(marked, 2), (lineages - 1, unmarked + 1, allowed)),
            (marked * unmarked, (lineages - 1, unmarked, allowed - 1)),
            (math.comb(unmarked, 2), (lineages - 1, unmarked - 1, allowed - 2)),
            (unmarked * theta / 2, (lineages, unmarked - 1, allowed)),
        ]
        total = sum(rate for rate, _ in moves)
        return sum(rate * chance(*state) for rate, state in moves if rate) / total

    return chance(n, 1, missing)


def cut_at_75_events(n, rho, recombinations):
    if recombinations is not None:
        return analytic.galled(n, rho, recombinations)
    counts = [analytic.recombination_count(n, rho, events) for events in range(76)]
    return sum(p * analytic.galled(n, rho, events) for events, p in enumerate(counts)) / sum(counts)


def conversion_sum_from_2_to_n(n, theta, rho, tract):
    """The sum leaves out a conversion among all n lineages, and lets one lineage convert."""
    merge_first = (n - 1) / (n - 1 + rho)
    later = merge_first * analytic.recombination_count(n - 1, rho, 1)
    above_the_root = analytic.recombination_count(n, rho, 0) / (1 + rho)
    return (
        later * analytic.conversion_detectable(n - 1, theta, rho, tract) / (later + above_the_root)
    )


def in_the_papers_model(quantity, wrong):
    """The paper has no recursion for other models, so there the value stays right."""

    def value(point, right):
        parameters = point.parameters
        if point.name != quantity or parameters["model"] != "big" or parameters.get("growth"):
            return right
        own = inspect.signature(wrong).parameters
        return wrong(**{k: v for k, v in parameters.items() if k in own or "parameters" in own})

    return value


PUBLISHED = {
    "sides paired at random": in_the_papers_model("arg-recoverable", sides_paired_at_random),
    "one leaf starts unmarked": in_the_papers_model("tree-recoverable", one_leaf_unmarked),
    "galled cut off at 75 events": in_the_papers_model("galled", cut_at_75_events),
    "conversion summed from 2 to n": in_the_papers_model(
        "conversion-detectable", conversion_sum_from_2_to_n
    ),
}
