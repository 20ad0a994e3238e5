"""What a report says in words, whatever its format. Nothing here is escaped."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from simcheck.model import parameters
from simcheck.model.spelling import show
from simcheck.report.stored_paths import CODE_KEYS
from simcheck.results import Check, Report, Verdict, with_index
from simcheck.stats.evidence import CERTAIN_MARGIN
from simcheck.stats.verdicts import BEST_TO_WORST, MARGIN, POWER, SECOND_LOOK
from simcheck.support import text
from simcheck.support.versions import differences

POWER_RULE = (
    "“Would catch” is the smallest relative error in the expected value, in either direction, that "
    f"would make the check disagree with {POWER:.0%} power. For a bound, it is how far the truth "
    "must pass it."
)
_OF_MOVES = (
    "Simulated ARGs were followed through the states of this recursion, and each move was tested "
    "against its rate. The estimate is the relative error of the rates, averaged over the moves by "
    "how often each is used. Noise alone keeps it above 0. Only the states reached are tested."
)
_PARAMETER = re.compile(r"`(\w+)`")


def counts(checks: Iterable[Check]) -> dict[Verdict, int]:
    """How many checks have each verdict."""
    found = Counter(check.verdict for check in checks)
    return {verdict: found[verdict] for verdict in BEST_TO_WORST}


def tally(report: Report) -> str:
    """Count a report's checks, such as `12 agree, 1 inconclusive, 0 disagree, 2 left out`."""
    parts = [f"{count:,} {verdict}" for verdict, count in counts(report.checks).items()]
    return ", ".join(parts + [f"{len(report.left_out):,} left out"] * bool(report.left_out))


def within(result: Report | Check) -> str:
    """The words to follow "agree", such as `, to within 7.1%`; empty if there are none."""
    return "" if result.agrees_within is None else f", to within {closeness(result)}"


def closeness(result: Report | Check) -> str | None:
    """`agrees_within` as a percentage. It is rounded up, so as never to claim too much."""
    if not (percent := 100 * (result.agrees_within or 0)) or math.isinf(percent):
        return None if result.agrees_within is None else f"{percent:g}%"
    step = 10.0 ** (math.floor(math.log10(percent)) - 1)
    return f"{text.number(math.ceil(percent / step - 1e-9) * step, 2)}%"


def headline(report: Report) -> str:
    """Sum up a report in a sentence, such as `2 of 60 checks disagree with the expected value.`"""
    total, found = len(report.checks), counts(report.checks)[report.verdict]
    is_bounded = any(check.expected is None for check in report.checks)
    is_bounded = is_bounded or any(check.distribution for check in report.checks)
    what = "what is claimed" if is_bounded else "the expected value"
    singular, plural = {
        "agree": (f"agrees with {what}", f"agree with {what}"),
        "disagree": (f"disagrees with {what}", f"disagree with {what}"),
        "inconclusive": ("needs more replicates", "need more replicates"),
    }[report.verdict]
    noun = "check" if total == 1 else "checks"
    said = f"{found:,} of {total:,} {noun} {singular if found == 1 else plural}{within(report)}."
    return said + f" {len(report.left_out):,} more could not be tested." * bool(report.left_out)


def footnotes(report: Report) -> list[str]:
    """A sentence on each kind of marked row that the report has."""
    checks = report.checks
    marks = {
        f"got a second look, on {SECOND_LOOK} times as many fresh replicates, since the first was "
        "suspect; the second alone gives the estimate and the verdict": [
            check.first_p_value is not None for check in checks
        ],
        "tested a whole distribution: the estimate is the largest gap between the simulated and "
        "the expected cumulative distributions, and the margin bounds that gap": [
            bool(check.distribution) for check in checks
        ],
        "ended as suspect: the claim lies outside the confidence interval, but is not rejected; "
        "more replicates would tell chance from a fault": [check.suspect for check in checks],
        "had a rough interval: the values were so few or so skewed that it may be too narrow on "
        "the side of their tail": [check.ci_method == "rough" for check in checks],
    }
    return [f"{text.counted(sum(x), 'check')} {words}" for words, x in marks.items() if any(x)]


def caveat(report: Report) -> str:
    """A warning if the report's versions did not draw all its replicates; otherwise empty."""
    if not report.other_code:
        return ""
    others = "; ".join(differences(code, report.versions) for code in report.other_code)
    return (
        f"Replicates from a checkpoint were drawn by other code ({others}). The verdicts that rest "
        "on them do not vouch for the code that wrote this report."
    )


def remarks(report: Report) -> list[str]:
    """Lines that name any of the user's simulators in the suite, and then the notes."""
    tables = [each for each in report.suite.get("check", ()) if isinstance(each, dict)]
    named = [
        f"{key}: {x[key]}" for x in tables for key in ("simulator", "command", "files") if key in x
    ]
    return [*dict.fromkeys(named), *report.notes, *footnotes(report)]


def label(check: Check) -> str:
    return parameters.label(with_index(check))


def full_label(check: Check) -> str:
    """The label, with any default value that the quantity's definition speaks of."""
    stated = parameters.without_defaults(check.parameters)
    unsaid = [
        f"{name}={show(value)}"
        for name in _PARAMETER.findall(meaning(check.quantity))
        if name not in stated and (value := check.parameters.get(name)) is not None
    ]
    return " ".join([label(check), *unsaid])


def claim(check: Check) -> str:
    """What the check says of the true value, such as `0.5`, `0.5 ± 8%` or `at least 0.3`."""
    if check.distribution:
        return "a gap of " + (f"at most {text.number(check.at_most)}" if check.at_most else "0")
    if check.expected is not None:
        near = f" ± {text.percent(check.tolerance)}" if check.tolerance else ""
        return text.number(check.expected) + near
    ends = {"at least": check.at_least, "at most": check.at_most}
    return " and ".join(f"{words} {text.number(x)}" for words, x in ends.items() if x is not None)


def interval(check: Check) -> str:
    """The check's confidence interval, marked if it is rough."""
    return text.interval(check.ci_low, check.ci_high) + " (rough)" * (check.ci_method == "rough")


def source(check: Check) -> str:
    """Say where a check's expected value came from; empty if from one of our recursions."""
    if check.expected_se is not None:
        return f"from {check.expected_from}, ± {text.number(check.expected_se, 2)} (SE)"
    if check.histogram and "reference_at" in check.histogram:
        return f"from {check.expected_from}"
    return "" if check.expected_from == "recursion" else f"from the {check.expected_from}"


def repeat_command(report: Report) -> str:
    tables = [each for each in report.suite.get("check", ()) if isinstance(each, dict)]
    has_code = any(
        "command" in x or any(":" in str(x.get(key)) for key in CODE_KEYS) for x in tables
    )
    return "simcheck validate report.json" + " --allow-code" * has_code


def problems(report: Report) -> list[Check]:
    """The checks that disagree, then those that are inconclusive."""
    found = [check for check in report.checks if check.verdict != "agree"]
    return sorted(found, key=lambda check: -BEST_TO_WORST.index(check.verdict))


def by_quantity(report: Report) -> dict[str, list[Check]]:
    """The checks of each quantity, in the suite's order."""
    groups: dict[str, list[Check]] = {}
    for check in report.checks:
        groups.setdefault(check.quantity, []).append(check)
    return groups


def meaning(quantity: str, checks: Sequence[Check] = ()) -> str:
    """A quantity's definition, with parameters in backticks; empty if this release has none.

    A parameter is followed by its values in `checks`, if those are only a few.
    """
    from simcheck.quantities.catalogue import QUANTITIES

    def with_values(named: re.Match[str]) -> str:
        found = [check.parameters.get(named[1]) for check in checks]
        values = list(dict.fromkeys(map(show, found)))
        if not (0 < len(values) <= 4 and all(isinstance(each, int | float) for each in found)):
            return named[0]
        listed = " or ".join(filter(None, (", ".join(values[:-1]), values[-1])))
        return f"{named[0]} (here {listed})"

    written = QUANTITIES[quantity].meaning if quantity in QUANTITIES else ""
    if any(check.wrong is not None for check in checks):
        return _OF_MOVES
    return _PARAMETER.sub(with_values, written)


def interval_name(report: Report) -> str:
    """What to call the report's confidence intervals, such as `99% interval`."""
    levels = {check.confidence for check in report.checks}
    return f"{text.percent(levels.pop())} interval" if len(levels) == 1 else "confidence interval"


def rules(report: Report) -> dict[Verdict, str]:
    """How each verdict is reached."""
    return {
        "disagree": "A two-sided test rejects the expected value, or the whole range that a "
        "tolerance or bounds allow, after Holm's correction at "
        f"{text.number(report.alpha)} over the whole suite. For counts it is the exact binomial "
        "test, so one contrary replicate rejects a probability of 0 or 1. For means it is a "
        "t test that allows for skewness, or Hoeffding's bound where the skew is too great."
        + (
            " Against an engine, the means are compared by Fisher's or Welch's test, and the "
            "distributions by Kolmogorov and Smirnov's."
        )
        * any(check.expected_se is not None for check in report.checks)
        + " A distribution is tested by its largest gap, its tails and the counts in its cells."
        * any(bool(check.distribution) for check in report.checks),
        "agree": f"The test does not reject, and the {interval_name(report)} lies within the "
        "margin of the expected value, or within the tolerance or the bounds. “Within” is the far "
        "end of that interval from the expected value, as a share of it. Unless the suite sets "
        "its own, the margin for a "
        f"probability p is {text.percent(MARGIN)} of min(p, 1 − p), and for a mean number of "
        "events that share of the mean. An expected 0 or 1 has a margin of "
        f"{text.number(CERTAIN_MARGIN)}, so it agrees only once the interval lies that close.",
        "inconclusive": "Anything else: there are too few replicates to tell. The check says how "
        "many would settle it.",
    }


def detectable(check: Check) -> str:
    """The smallest relative error that the check would catch, such as `0.52%`."""
    if check.detectable_error is None:
        return "–"
    return f"{text.number(100 * check.detectable_error, 2)}%"


def wrong_moves(check: Check, most: int = 10) -> list[str]:
    """A line for each of a check's worst moves, and one that counts the rest."""
    wrong = check.wrong or []
    rest = [f"and {len(wrong) - most:,} more"] if len(wrong) > most else []
    return [text.visible(each) for each in wrong[:most]] + rest


def outcome(check: Check) -> str:
    """How closely a check agrees, or why it does not, and what else its verdict rests on."""
    remarks = [reason(check), "suspect" * check.suspect]
    if check.moves_too_rare:
        remarks.append(f"{check.moves_too_rare:,} of {check.moves:,} moves were too rare to judge")
    if check.moves == 0:
        remarks = ["the chain ends where it starts, so there was no move to test"]
    if check.first_p_value is not None:
        remarks.append(f"second look, after p-value {text.number(check.first_p_value, 2)}")
    return "; ".join(filter(None, remarks))


def reason(check: Check) -> str:
    """How closely a check agrees, or why it does not."""
    if check.wrong:
        return f"{text.counted(len(check.wrong), 'wrong move')}, of {check.moves:,}"
    if check.verdict == "agree" and check.wrong is not None:
        return f"rates within {closeness(check)}, weighted by use"
    if check.verdict == "agree":
        return "" if check.agrees_within is None else f"within {closeness(check)}"
    if check.fault:
        return check.fault
    if check.verdict == "disagree":
        is_of_shape = check.shape_p_value is not None and check.shape_p_value < check.p_value
        what = ", for the shape of the distribution" if is_of_shape else ""
        return f"adjusted p-value {text.number(check.adjusted_p_value, 2)}{what}"
    if check.replicates_needed is not None:
        return f"needs {text.count(check.replicates_needed)} replicates"
    if check.expected_se is not None and check.margin == 0:
        return f"every value from {check.expected_from} was alike, which gives no margin"
    return "needs more replicates"
