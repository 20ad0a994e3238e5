"""Simulate ancestral recombination graphs, and check the recursions of `analytic` against them.

The names in `__all__` are the public interface. Each loads on first use, to keep start-up short.
"""

import importlib
from typing import TYPE_CHECKING, Any

from _simcheck_jit import sources as _sources

_sources.watch(__file__)

if TYPE_CHECKING:
    from simcheck.auditing.api import audit
    from simcheck.auditing.results import Audit, AuditEvent, AuditWindow
    from simcheck.engines.moves.lineages import Lineage
    from simcheck.errors import InputError
    from simcheck.explaining.api import parsimony
    from simcheck.explaining.results import Parsimony
    from simcheck.report.plotting import plot
    from simcheck.results import (
        Change,
        Check,
        Diff,
        Estimate,
        Exact,
        Plan,
        Report,
        SurveyRow,
        WrongMove,
    )
    from simcheck.run.estimation import estimate
    from simcheck.run.exact import exact
    from simcheck.run.planning import plan
    from simcheck.run.sampling import tree_sequences
    from simcheck.surveying.api import survey
    from simcheck.validation.api import validate
    from simcheck.validation.assertions import assert_agrees
    from simcheck.validation.moves import check_moves
    from simcheck.validation.regression import diff, load_report

__all__ = [
    "Audit",
    "AuditEvent",
    "AuditWindow",
    "Change",
    "Check",
    "Diff",
    "Estimate",
    "Exact",
    "InputError",
    "Lineage",
    "Parsimony",
    "Plan",
    "Report",
    "SurveyRow",
    "WrongMove",
    "assert_agrees",
    "audit",
    "check_moves",
    "diff",
    "estimate",
    "exact",
    "load_report",
    "parsimony",
    "plan",
    "plot",
    "survey",
    "tree_sequences",
    "validate",
]

_HOMES = {
    "Audit": "auditing.results",
    "AuditEvent": "auditing.results",
    "AuditWindow": "auditing.results",
    "InputError": "errors",
    "Lineage": "engines.moves.lineages",
    "Parsimony": "explaining.results",
    "audit": "auditing.api",
    "assert_agrees": "validation.assertions",
    "check_moves": "validation.moves",
    "diff": "validation.regression",
    "load_report": "validation.regression",
    "estimate": "run.estimation",
    "exact": "run.exact",
    "parsimony": "explaining.api",
    "plan": "run.planning",
    "plot": "report.plotting",
    "survey": "surveying.api",
    "tree_sequences": "run.sampling",
    "validate": "validation.api",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"simcheck.{_HOMES.get(name, 'results')}"), name)


def __dir__() -> list[str]:
    return __all__
