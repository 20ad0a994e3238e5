"""Say which feature looks wrong in a simulator that fails the suite `models`.

Each check of that suite is named for its feature. A check that disagrees is not held against its
feature if it rests on another feature that disagrees too.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from simcheck.model.demography import read_demography
from simcheck.results import Check
from simcheck.validation.ratios import FITS, is_off, is_right, ratio_of, relative, too
from simcheck.validation.suites import pairs

_CONTROL = "constant size"
_RESTS_ON = {
    _CONTROL: (),
    "growth": (_CONTROL,),
    "bottleneck": (_CONTROL,),
    "split": (_CONTROL,),
    "one-way migration": (_CONTROL,),
    "split with migration": (_CONTROL, "split", "one-way migration"),
    "ancient samples": (_CONTROL, "split"),
    "recombination in two demes": (_CONTROL, "split", "one-way migration", "split with migration"),
    "gene conversion": (_CONTROL,),
    "conversion with crossovers": (_CONTROL, "gene conversion", "recombination in two demes"),
}
_STATISTICS = ("pair_times", "pair_differences", "changes_of_time", "same_time_at_distances")


def is_of_features(checks: Sequence[Check]) -> bool:
    return any(check.quantity in _STATISTICS for check in checks)


def causes(checks: Sequence[Check]) -> Iterator[str]:
    """Name each feature that looks wrong, with whatever more its checks can tell."""
    found = {name: [x for x in checks if x.name == name] for name in _RESTS_ON}
    for name, own in found.items():
        if not is_off(own) or any(is_off(found[other]) for other in _RESTS_ON[name]):
            continue
        if unsure := [other for other in _RESTS_ON[name] if not is_right(found[other])]:
            yield f"{name}, or else what it rests on that did not pass: {', '.join(unsure)}"
        elif name != _CONTROL and _could_be_of_scale(own, found[_CONTROL]):
            yield f"{name}, or else the unit of time or θ: {_in_general(own)}"
        else:
            detail = _DETAILS[name](own) if name in _DETAILS else None
            yield f"{name}: {detail or _in_general(own)}"


def _of(checks: list[Check], quantity: str) -> list[Check]:
    return [check for check in checks if check.quantity == quantity]


def _could_be_of_scale(checks: list[Check], control: list[Check]) -> bool:
    """Whether the errors in these means are so small that the control could have missed them."""
    off = [check for check in checks if check.verdict == "disagree"]
    shared = [(x, _of(control, x.quantity)) for x in off]
    return all(
        others and all(_is_alike(check, other) for other in others) for check, others in shared
    )


def _is_alike(*checks: Check) -> bool:
    (first, second), errors = zip(*map(relative, checks), strict=True)
    return abs(first - second) < (FITS + 1) * math.hypot(*errors)


def _in_general(checks: list[Check]) -> str:
    off = [check for check in checks if check.verdict == "disagree"]
    if all(abs(x.estimate - (x.expected or 0)) < FITS * x.se for x in off):
        return f"{off[0].quantity} has about the right mean, but not the right distribution"
    return f"{off[0].quantity} is {too(ratio_of(_of(off, off[0].quantity)))}"


def _constant_size(checks: list[Check]) -> str:
    plain = [check for check in checks if "demography" not in check.parameters]
    times, rest = _of(checks, "pair_times"), "; until that is right, no other feature can be judged"
    if is_right(plain) and not is_off(plain) and (is_off(times) or not is_right(times)):
        return (
            f"with a Demes model, {_in_general(checks)}: the suite's models are of haploids, and "
            f"their generations are coalescent units{rest}"
        )
    if is_off(times):
        return f"times are {too(ratio_of(times))}: see --time-scale{rest}"
    if is_right(times):
        return f"the mutation rate θ is {too(ratio_of(checks))}{rest}"
    return f"{_in_general(checks)}, from θ or from the size of the trees{rest}"


def _growth(checks: list[Check]) -> str | None:
    by_rate = [check for check in checks if "growth" in check.parameters]
    if not is_off(by_rate):
        return None
    rate = by_rate[0].parameters["growth"]
    seen = ratio_of(by_rate) * _number(pairs.mean_pair_times(rate))
    factor = _factor(lambda x: _number(pairs.mean_pair_times(x * rate)) - seen)
    return f"its rate is {too(factor)}" if factor else None


def _one_way_migration(checks: list[Check]) -> str | None:
    import demes

    file = Path(pairs.__file__).parent / "models/one-way.yaml"
    model = read_demography("demography", file).graph.asdict()
    for each in model["migrations"]:
        each["source"], each["dest"] = each["dest"], each["source"]
    rows = _of(checks, "pair_times") or checks
    samples, graph = rows[0].parameters.get("samples"), demes.Graph.fromdict(model)
    if rows[0].parameters.get("demography") != "models/one-way":
        return None
    times = pairs.mean_pair_times(demography=graph, samples=samples, ploidy=1)
    assert isinstance(times, list)
    scale = 1 if rows[0].quantity == "pair_times" else rows[0].parameters["theta"]
    if all(abs(x.estimate - scale * times[x.index or 0]) < 2 * FITS * x.se for x in rows):
        return "it runs the wrong way: migrants go from source to dest, and lineages go back"
    return None


def _split_with_migration(checks: list[Check]) -> str | None:
    """Lineages that can still leave for the deme that has gone take longer to coalesce."""
    if all(x.estimate > (x.expected or 0) for x in checks):
        return f"does migration go on after the demes have joined? {_in_general(checks)}"
    return None


def _gene_conversion(checks: list[Check]) -> str | None:
    changes, same = _of(checks, "changes_of_time"), _of(checks, "same_time_at_distances")
    if is_off(changes):
        return f"its rate is {too(ratio_of(changes))}"
    if not (is_right(changes) and is_off(same)):
        return None
    gamma, tract = (same[0].parameters[name] for name in ("gamma", "mean_tract"))
    far = next((check for check in same if check.index == 1), same[0])

    def gap(check: Check, factor: float) -> float:
        chances = pairs.same_time_with_conversion(0, gamma, factor * tract)
        return check.estimate - chances[check.index or 0]

    factor = _factor(lambda x: gap(far, x))
    if factor and is_off([far]) and all(abs(gap(x, factor)) < 2 * FITS * x.se for x in same):
        return f"the mean length of its tracts is {too(factor)}"
    return "its rate looks right, but not the lengths or the places of its tracts"


def _number(value: pairs.Means) -> float:
    assert not isinstance(value, list)
    return value


def _factor(gap: Callable[[float], float]) -> float | None:
    """The factor from 0.01 to 100 that closes a gap, if there is one."""
    from scipy import optimize

    return float(optimize.brentq(gap, 0.01, 100)) if gap(0.01) * gap(100) < 0 else None


_DETAILS: dict[str, Callable[[list[Check]], str | None]] = {
    _CONTROL: _constant_size,
    "growth": _growth,
    "one-way migration": _one_way_migration,
    "split with migration": _split_with_migration,
    "gene conversion": _gene_conversion,
}
