"""The claims with their verdicts, as rows and as Markdown."""

from collections.abc import Mapping, Sequence
from typing import Any

from simcheck.paper import CITATION
from simcheck.paper.claims import Claim
from simcheck.paper.findings import Findings
from simcheck.paper.rules import ROUNDING
from simcheck.stats.verdicts import ALPHA, CONFIDENCE
from simcheck.support import text

Row = Mapping[str, Any]

_LEVEL = text.percent(CONFIDENCE)
_HOW = (
    "A claim **holds** if the computed value meets its rule, and **fails** if not. A stated number "
    "allows half a unit of its last digit, and a bound is taken as it stands. The rules for "
    "statements in words are ours, as are the parameters that the paper leaves open."
)


def claim_row(claim: Claim, findings: Findings) -> dict[str, Any]:
    computed, simulated = claim.subject.computed(findings), claim.subject.simulated(findings)
    estimate, low, high = simulated or (None, None, None)
    tested = findings.adjusted_p_values
    p_values = [tested[target] for target in claim.subject.terms]
    return {
        "place": claim.place,
        "claim": claim.text,
        "stated": claim.rule.stated,
        "rule": str(claim.rule),
        "computed": computed,
        "simulated": estimate,
        "ci_low": low,
        "ci_high": high,
        "verdict": claim.rule.verdict(computed),
        "adjusted_p_value": min(p_values, default=None),
        "seed": findings.seed,
        "subject": claim.subject.description,
    }


def brief(row: Row) -> dict[str, str]:
    """The columns that people read, with few digits."""
    computed = text.number(row["computed"] if abs(row["computed"]) > ROUNDING else 0)
    simulated = "-"
    if row["simulated"] is not None:
        interval = text.interval(row["ci_low"], row["ci_high"])
        simulated = f"{text.number(row['simulated'])} ({interval})"
    return {name: row[name] for name in ("place", "verdict", "claim", "stated", "rule")} | {
        "computed": computed,
        f"simulated ({_LEVEL} interval)": simulated,
    }


def agreement(findings: Findings) -> str:
    return (
        f"{len(findings.disagreements)} of {len(findings.adjusted_p_values)} simulated points "
        f"disagree with our recursions (Holm's test at {ALPHA}, seed {findings.seed})"
    )


def to_markdown(rows: Sequence[Row], findings: Findings) -> str:
    cells = [brief(row) | {"what was computed": row["subject"]} for row in rows]
    lines = [list(cells[0]), ["---"] * len(cells[0]), *(list(each.values()) for each in cells)]
    table = "\n".join(f"| {' | '.join(map(text.escape_markdown, line))} |" for line in lines)
    blocks = ["# The paper's numerical claims", f"The paper is {CITATION}.", _HOW, table]
    return "\n\n".join([*blocks, f"Over the figures and this table, {agreement(findings)}."]) + "\n"
