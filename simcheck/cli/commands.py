"""The list of commands."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from simcheck.cli import audit, paper, parsimony, simulate, suites, survey, sweeps
from simcheck.cli.help import Commands, leading_with
from simcheck.cli.output import emit
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.quantities.quantity import Quantity
from simcheck.support.versions import package_version

app = typer.Typer(
    cls=Commands,
    add_completion=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)

_LISTS = "Numbers take lists (5,10,20) and inclusive ranges (2:50, or 0:1:0.1 with a step)."
_EXACT = (
    "Exact values need one population, of any changing size, and nearly all need two loci. They "
    "exist for each quantity below, or only in the cases that it names; `estimate` simulates any."
)
_EXAMPLES = {
    "survey": "--species HomSap -n 100 --length 100kb",
    "exact": "tree-recoverable -n 5,10,20 --Ne 1e4 --mu 1.25e-8 --length 100kb",
    "estimate": "galled -n 10 --rho 1 --replicates 1000",
    "plan": "tree-recoverable -n 10 --target 95% --solve-for theta",
    "validate": "quick",
    "diff": "old/report.json validation_reports/report.json",
    "simulate": "-n 10 --theta 5 --rho 1 --replicates 3 --out args",
    "paper": "--effort 0.1 --out paper_figures",
    "presets": "--format csv",
}
_USUAL = {
    "survey": (
        "n",
        "species",
        "length",
        "Ne",
        "mutation_rate",
        "recombination_rate",
        "data",
        "out",
    ),
    "exact": ("n", "theta", "rho", "recombinations"),
    "estimate": ("n", "theta", "rho", "replicates", "seed", "engine"),
    "plan": ("target", "solve_for", "n", "theta", "rho"),
    "simulate": ("out", "n", "theta", "rho", "replicates", "seed"),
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


def _quantities(with_exact_cases: bool) -> str:
    """A Markdown list of what can be asked for."""

    def listed(quantity: Quantity) -> str:
        line = f"* **{quantity.name}**: {quantity.meaning}"
        is_limited = with_exact_cases and quantity.exact_when != "yes"
        return f"{line} Exact: {quantity.exact_when}." if is_limited else line

    heading = "**Quantities.** One that reads as a statement is the probability that it holds."
    return "\n\n".join([heading, "\n".join(map(listed, QUANTITIES.values()))])


def _add(job: str, command: Callable[..., Any], *more: str, last: str | None = None) -> None:
    """List a command under a `job`. Its help is its docstring, an example and any `more`."""
    name = command.__name__
    example = [f"Example: `simcheck {name} {_EXAMPLES[name]}`"] if name in _EXAMPLES else []
    app.command(
        help="\n\n".join([inspect.getdoc(command) or "", *example, *more]),
        epilog=last,
        rich_help_panel=job,
        cls=leading_with(_USUAL.get(name, ())),
    )(command)


_PLAN, _DATA = "Plan a study", "Look at your own data"
_COMPUTE, _TEST = "Compute and simulate", "Test formulas and simulators"

_add(_PLAN, survey.survey)
_add(_PLAN, sweeps.plan, _LISTS, last=_quantities(with_exact_cases=False))
_add(_PLAN, sweeps.presets)
_add(_DATA, audit.audit)
_add(_DATA, parsimony.parsimony)
_add(_COMPUTE, sweeps.exact, _LISTS, _EXACT, last=_quantities(with_exact_cases=True))
_add(_COMPUTE, sweeps.estimate, _LISTS, last=_quantities(with_exact_cases=False))
_add(_COMPUTE, simulate.simulate)
_add(_TEST, suites.validate, "`simcheck exact --help` says which quantities have exact values.")
_add(_TEST, suites.diff)
_add(_TEST, paper.paper)
