"""Options that several commands share.

Values are taken as text and read by the library, so that the command line, suites and Python calls
accept the same things and refuse the rest in the same words.
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from simcheck.engines import ENGINES
from simcheck.engines.methods import METHODS
from simcheck.errors import InputError
from simcheck.model import decimals
from simcheck.model.parameters import PARAMETERS
from simcheck.model.signatures import explain
from simcheck.support import values
from simcheck.support.textfiles import read_text

Command = TypeVar("Command", bound=Callable[..., Any])

_OTHER_NAMES = {"n": ("-n",), "mutation_rate": ("--mu",)}


def text_option(help: str, metavar: str, panel: str | None = None) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel=panel, show_default=False)


def _simulation(help: str, metavar: str) -> Any:
    return text_option(help, metavar, "Simulation")


def _running(help: str, metavar: str) -> Any:
    return text_option(help, metavar, "Long runs")


def _one_of(names: Iterable[str]) -> str:
    default, *others = names
    return f"{', '.join([f'{default} (default)', *others[:-1]])} or {others[-1]}."


Quantity = Annotated[
    str,
    typer.Argument(
        help="One of those listed below, or your own statistic as FILE.py:NAME.", metavar="QUANTITY"
    ),
]
QuantityOrGrid = Annotated[
    str | None,
    typer.Argument(
        help="One of those listed below, or your own as FILE.py:NAME, unless a grid names it.",
        metavar="QUANTITY",
    ),
]
Grid = Annotated[Path | None, text_option("A CSV table with a row for each point.", "FILE")]
Format = Annotated[str, text_option("table (default), json or csv.", "FORMAT")]
Plot = Annotated[Path | None, text_option("Draw the rows too: .png, .svg or .pdf.", "FILE")]
Replicates = Annotated[
    str | None, _simulation("How many ARGs to simulate, after any conditioning.", "N")
]
Seed = Annotated[
    str | None, _simulation("Repeats a run. One is drawn and reported if you give none.", "N")
]
Engine = Annotated[
    str | None,
    _simulation(f"{_one_of(ENGINES)} native is faster, but has fewer models.", "NAME"),
]
Method = Annotated[str | None, _simulation(_one_of(METHODS), "NAME")]
Confidence = Annotated[
    str | None, _simulation("Level of the confidence interval (default 0.99, or 99%).", "P")
]
Workers = Annotated[str | None, _running("Processes (default: one for each core).", "N")]
Scheduler = Annotated[str | None, _running("Run on the Dask scheduler there.", "ADDRESS")]
Checkpoint = Annotated[str | None, _running("Keep progress there, and go on from it.", "PATH")]
Precision = Annotated[
    str | None,
    _simulation("Run until this relative standard error, with --replicates as the budget.", "E"),
]
Effort = Annotated[
    str | None, _simulation("Multiply all replicates by this (default 1).", "FACTOR")
]
Start = Annotated[str | None, _simulation("Number of the first replicate (default 0).", "N")]
MaxHours = Annotated[
    str | None, _running("Refuse a run of more core-hours than this (default 10).", "HOURS")
]


def _own(help: str, metavar: str) -> Any:
    return text_option(help, metavar, "Your own simulator and code")


Simulator = Annotated[
    str | None,
    _own("A function that returns a tree sequence for the parameters and a seed.", "FILE.py:NAME"),
]
Program = Annotated[
    str | None,
    _own(
        "A program that prints ms output, with {n}, {replicates}, {theta}, {seed} and so on.",
        "TEXT",
    ),
]
Files = Annotated[
    list[str] | None,
    _own(
        "Replicates drawn already: tskit files or ms output. A folder or a quoted pattern too.",
        "PATH",
    ),
]
TimeScale = Annotated[
    str | None, _own("Its units of time in one coalescent unit (default 1, or 0.5 for ms).", "T")
]
Timeout = Annotated[
    str | None, _own("Stop if your code takes longer over one replicate (default 60).", "SECONDS")
]
Given = Annotated[
    str | None,
    _own("Count only the replicates for which this function is true.", "FILE.py:NAME"),
]
DividedBy = Annotated[
    str | None, _own("Divide your statistic's mean by the mean of this one.", "FILE.py:NAME")
]
Distribution = Annotated[
    bool | None,
    typer.Option(
        "--distribution",
        help="Ask about your statistic's whole distribution, and not its mean.",
        rich_help_panel="Your own simulator and code",
        show_default=False,
    ),
]
Extra = Annotated[
    list[str] | None,
    _own("A parameter of your own, as alpha=1.2,1.5, for your code that names it.", "NAME=VALUES"),
]
AllowCode = Annotated[
    bool,
    typer.Option(
        "--allow-code",
        help="Run the code and commands that a suite, report or table names.",
        rich_help_panel="Your own simulator and code",
    ),
]
SamplesFile = Annotated[
    Path | None,
    text_option("As --samples, from a file with one name on each line.", "FILE", "Data"),
]
PassOnly = Annotated[
    bool,
    typer.Option(
        "--pass-only", help="Leave out a VCF's records that failed FILTER.", rich_help_panel="Data"
    ),
]


def sample_names(samples: str | None, samples_file: Path | None) -> str | list[str] | None:
    if samples is not None and samples_file is not None:
        raise InputError("give --samples or --samples-file, not both")
    return samples if samples_file is None else read_text(samples_file).splitlines()


def with_parameters(names: Iterable[str] = PARAMETERS) -> Callable[[Command], Command]:
    """Turn a command's `**parameters` into an option for each of the named parameters."""

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        added = [_option(name) for name in names]
        command.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        command.__annotations__.update({p.name: p.annotation for p in added})
        return command

    return decorate


_SETTINGS = {
    "workers": Workers,
    "scheduler": Scheduler,
    "checkpoint": Checkpoint,
    "max_hours": MaxHours,
}
Settings = dict[str, Any]
"""The keywords for where and how to run, ready for `estimate`, `survey` or `validate`."""


def with_settings(command: Callable[..., Any]) -> Callable[..., Any]:
    """Turn a command's parameter `settings` into the options that it stands for."""

    @functools.wraps(command)
    def run(**given: Any) -> Any:
        settings = stated(**{name: given.pop(name) for name in _SETTINGS})
        settings |= {"workers": worker_count(settings.get("workers")), "progress": True}
        return command(settings=settings, **given)

    signature = inspect.signature(command)
    parameters = list(signature.parameters.values())
    place = list(signature.parameters).index("settings")
    parameters[place : place + 1] = [
        parameters[place].replace(name=name, annotation=option, default=None)
        for name, option in _SETTINGS.items()
    ]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = command.__annotations__ | _SETTINGS
    return run


def _option(name: str) -> inspect.Parameter:
    parameter = PARAMETERS[name]
    is_flag = parameter.read is values.flag
    kind: Any = bool | None if is_flag else list[str] | None
    option = typer.Option(
        f"--{name.replace('_', '-')}",
        *_OTHER_NAMES.get(name, ()),
        help=explain(parameter),
        metavar=None if is_flag else parameter.form or "VALUES",
        rich_help_panel=parameter.group,
        show_default=False,
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )


def stated(**options: Any) -> dict[str, Any]:
    """The options that were given, with comma lists split. The library's defaults fill the rest."""
    given = {}
    for name, value in options.items():
        if isinstance(value, list) and name in PARAMETERS and PARAMETERS[name].form is None:
            value = [item for text in value for item in decimals.split_list(name, text)]
        if value is not None and value != []:
            given[name] = value
    return given


def worker_count(workers: str | None) -> Any:
    from simcheck.run.workers import available_cores

    return available_cores() if workers is None else workers
