"""The command that writes simulated tree sequences."""

from pathlib import Path
from typing import Annotated, Any

import typer

from simcheck.cli import options
from simcheck.cli.options import stated, with_parameters
from simcheck.cli.output import print_rows, read_format
from simcheck.run.sampling import PARAMETER_NAMES, write_tree_sequences
from simcheck.support import seeds


@with_parameters(PARAMETER_NAMES)
def simulate(
    out: Annotated[Path, typer.Option(help="Folder for the .trees files.", metavar="DIR")],
    force: Annotated[bool, typer.Option("--force", help="Replace files of the same name.")] = False,
    format: options.Format = "table",
    replicates: options.Replicates = None,
    start: options.Start = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    max_hours: options.MaxHours = None,
    local_trees: Annotated[
        bool,
        typer.Option(
            "--local-trees",
            help="Write the ARGs that estimate draws for a quantity of local trees or sites. With "
            "msprime they are others, along a genome with rho + gamma of 20 or more.",
        ),
    ] = False,
    real_units: Annotated[
        bool,
        typer.Option(
            "--real-units",
            help="Write the same ARGs in bases and generations, with individuals, and a VCF "
            "beside each. It needs Ne and a length, or a species, map or demography with them.",
        ),
    ] = False,
    **parameters: Any,
) -> None:
    """Draw mutated ARGs, and write each as a tskit file.

    Events are crossovers, or gene conversions if --tract is given.
    """
    format = read_format("format", format)
    given = stated(
        replicates=replicates, start=start, engine=engine, max_hours=max_hours, **parameters
    )
    given |= {"local_trees": local_trees, "real_units": real_units}
    print_rows(write_tree_sequences(out, force, seeds.given_or_drawn(seed), **given), format)
