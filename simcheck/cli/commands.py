"""The list of commands."""

from typing import Annotated

import typer

from simcheck.cli import audit, paper, simulate, suites, sweeps
from simcheck.cli.output import emit
from simcheck.quantities import QUANTITIES
from simcheck.versions import package_version

app = typer.Typer(add_completion=False, rich_markup_mode="markdown")
_LISTS = "Numbers take lists (5,10,20) and inclusive ranges (2:50, or 0:1:0.1 with a step)."
_QUANTITIES = f"\n\n{_LISTS}\n\n" + "\n".join(
    f"* **{q.name}**: {q.meaning}" for q in QUANTITIES.values()
)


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

    Exit status: 0 fine, 1 disagreement or regression, 2 bad input, 3 inconclusive.
    """


for command in (sweeps.exact, sweeps.estimate, sweeps.plan):
    app.command(help=f"{command.__doc__}{_QUANTITIES}")(command)
app.command()(suites.validate)
app.command()(suites.diff)
app.command()(audit.audit)
app.command()(simulate.simulate)
app.command()(paper.paper)
app.command()(sweeps.presets)
