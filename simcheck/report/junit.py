"""The report as JUnit XML, for CI systems: `disagree` fails, and what was not shown is skipped."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from simcheck.report import summary
from simcheck.results import Check, Report
from simcheck.support import text


def to_junit(report: Report) -> str:
    counts = summary.counts(report.checks)
    totals = {
        "name": "simcheck",
        "tests": str(len(report.checks) + len(report.left_out)),
        "failures": str(counts["disagree"]),
        "errors": "0",
        "skipped": str(counts["inconclusive"] + len(report.left_out)),
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals)
    properties = SubElement(suite, "properties")
    for name, value in {"seed": report.seed, "alpha": report.alpha, **report.versions}.items():
        SubElement(properties, "property", name=text.visible(name), value=text.visible(value))
    suite.extend([_case(check) for check in report.checks])
    for number, each in enumerate(report.left_out, 1):
        quantity, cause = (text.visible(each.get(key)) for key in ("quantity", "cause"))
        case = SubElement(suite, "testcase", classname=quantity, name=f"left out #{number}")
        SubElement(case, "skipped", message=f"left out: {cause}")
    if caveat := text.visible(summary.caveat(report)):
        SubElement(properties, "property", name="other_code", value=caveat)
        SubElement(suite, "system-err").text = caveat
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _case(check: Check) -> Element:
    name = f"{check.name}: {check.id}" if check.name else check.id
    case = Element("testcase", classname=text.visible(check.quantity), name=text.visible(name))
    margin = "" if check.margin is None else f" with margin {text.number(check.margin, 2)}"
    outcome = text.visible(": ".join(filter(None, (check.verdict, summary.outcome(check)))))
    evidence = text.visible(
        f"expected {summary.claim(check)} ({check.expected_from}){margin}; "
        f"estimate {text.number(check.estimate)}, "
        f"{text.percent(check.confidence)} interval {summary.interval(check)}, "
        f"replicates {text.count(check.replicates)}; would catch {summary.detectable(check)}"
    )
    if check.verdict == "agree":
        SubElement(case, "system-out").text = f"{evidence}; {outcome}"
    else:
        tag = "failure" if check.verdict == "disagree" else "skipped"
        SubElement(case, tag, message=outcome).text = "\n".join(
            [*summary.wrong_moves(check), evidence]
        )
    return case
