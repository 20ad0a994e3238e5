"""What the commands and their Python functions give back."""

from simcheck.results.checks import Change, Check, Curve, Diff, Report, Verdict, WrongMove
from simcheck.results.values import Estimate, Exact, Plan, Result, SurveyRow, with_index

__all__ = [
    "Change",
    "Check",
    "Curve",
    "Diff",
    "Estimate",
    "Exact",
    "Plan",
    "Report",
    "Result",
    "SurveyRow",
    "Verdict",
    "WrongMove",
    "with_index",
]
