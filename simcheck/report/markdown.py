"""The report as Markdown."""

from simcheck.report import summary
from simcheck.results import Check, Report
from simcheck.support import text
from simcheck.support.text import escape_markdown


def to_markdown(report: Report) -> str:
    opening = f"{summary.headline(report)} In all: {summary.tally(report)}."
    blocks = [f"# Validation: {report.verdict}", opening]
    if caveat := summary.caveat(report):
        blocks.append(f"**Note:** {escape_markdown(caveat)}")
    blocks.append("\n".join(f"- {escape_markdown(each)}" for each in summary.remarks(report)))
    for check in (check for check in report.checks if check.wrong):
        blocks.append(
            f"## Wrong moves of {escape_markdown(f'{check.quantity} {summary.label(check)}')}"
        )
        blocks.append("\n".join(f"- {escape_markdown(x)}" for x in summary.wrong_moves(check, 50)))
    if problems := summary.problems(report):
        blocks += ["## Checks that need attention", _table(report, problems, with_quantity=True)]
    for quantity, checks in summary.by_quantity(report).items():
        heading = f"## {escape_markdown(quantity)}"
        blocks += [heading, summary.meaning(quantity, checks), _table(report, checks)]
    rules = [f"- **{verdict}**: {rule}" for verdict, rule in summary.rules(report).items()]
    blocks += ["## How verdicts are reached", "\n".join(rules), summary.POWER_RULE]
    versions = ", ".join(f"{name} {version}" for name, version in report.versions.items())
    blocks += [
        "## Repeat this run",
        f"`{summary.repeat_command(report)}` runs the same suite with the same seed.",
        f"- Seed: {report.seed}\n- Versions: {escape_markdown(versions)}",
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _table(report: Report, checks: list[Check], *, with_quantity: bool = False) -> str:
    header = ["check", "verdict", "expected", "margin", "estimate", summary.interval_name(report)]
    header += ["replicates", "p-value", "would catch", "engine, method"]
    rows = [header, ["---"] * len(header), *(_row(check, with_quantity) for check in checks)]
    return "\n".join(f"| {' | '.join(map(escape_markdown, row))} |" for row in rows)


def _row(check: Check, with_quantity: bool) -> list[str]:
    label = summary.full_label(check)
    if with_quantity:
        label = f"{check.quantity} {label}"
    source = f" ({summary.source(check)})" if summary.source(check) else ""
    return [
        f"{check.name}: {label}" if check.name else label,
        ": ".join(filter(None, (check.verdict, summary.outcome(check)))),
        summary.claim(check) + source,
        "–" if check.margin is None else text.number(check.margin, 2),
        text.number(check.estimate),
        summary.interval(check),
        text.count(check.replicates),
        text.number(check.p_value, 2),
        summary.detectable(check),
        f"{check.engine}, {check.method}",
    ]
