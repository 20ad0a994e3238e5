"""The list of commands."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from simcheck.cli import audit, paper, parsimony, simulate, suites, survey, sweeps
from simcheck.cli.output import emit
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.quantity import Quantity
from simcheck.support.versions import package_version

app = typer.Typer(
    add_completion=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)

_LISTS = "Numbers take lists (5,10,20) and inclusive ranges (2:50, or 0:1:0.1 with a step)."
_EXACT = (
    "Exact values need one population, of any changing size, and two loci. They exist for each "
    "quantity below, or only in the cases that it names; `estimate` simulates any case."
)
_EXAMPLES = {
    "survey": "--species HomSap -n 100 --length 100kb",
    "exact": "tree-recoverable -n 5,10,20 --Ne 1e4 --mu 1.25e-8 --length 100kb",
    "estimate": "galled -n 10 --rho 1 --replicates 1000 --confidence 95%",
    "plan": "tree-recoverable -n 10 --target 95% --solve-for theta",
    "validate": "ci --baseline old/report.json",
    "diff": "old/report.json validation_reports/report.json",
    "simulate": "-n 10 --theta 5 --rho 1 --replicates 3 --out args",
    "paper": "--effort 0.1 --out paper_figures",
    "presets": "--format csv",
}


def _version(wanted: bool) -> None:
    if wanted:
        emit(f"arg-simcheck {package_version('arg-simcheck')}\n")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """When can a genealogy be recovered from its mutations? Exact answers, checked by simulation.

    Example: `simcheck survey --species HomSap -n 100 --length 100kb`

    Exit status: 0 fine, 1 disagreement or regression, 2 bad input, 3 inconclusive.
    """


def _listed(quantity: Quantity) -> str:
    line = f"* **{quantity.name}**: {quantity.meaning}"
    return line if quantity.exact_when == "yes" else f"{line} Exact: {quantity.exact_when}."


def _add(command: Callable[..., Any], *more: str) -> None:
    """A command whose help is its docstring, an example and any `more` paragraphs."""
    name = command.__name__
    example = f"Example: `simcheck {name} {_EXAMPLES[name]}`"
    app.command(help="\n\n".join([inspect.getdoc(command) or "", example, *more]))(command)


_add(survey.survey)
for sweep in (sweeps.exact, sweeps.estimate, sweeps.plan):
    _add(sweep, _LISTS, _EXACT, "\n".join(map(_listed, QUANTITIES.values())))
_add(suites.validate, "`simcheck exact --help` says which quantities have exact values.")
_add(suites.diff)
app.command()(audit.audit)
app.command()(parsimony.parsimony)
_add(simulate.simulate)
_add(paper.paper)
_add(sweeps.presets)
