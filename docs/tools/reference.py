"""Write docs/commands.md and docs/api.md from the code: `python -m docs.tools.reference`.

The pages are kept in the repository as plain Markdown, so that they can be read without the site.
"""

import ast
import dataclasses
import inspect
import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import typer

import analytic
import simcheck
from docs.tools import offers
from simcheck.cli.commands import app
from simcheck.model.parameters import PARAMETERS
from simcheck.model.signatures import explain

DOCS = Path(__file__).parents[1]
_NOTICE = "<!-- `make docs` writes this page from the code. Edit the code, not the page. -->"
_OFFERS = "<!-- `make docs` writes this table from the code. -->"


def commands() -> Iterator[str]:
    group: Any = typer.main.get_command(app)
    yield "# Commands"
    yield (
        "`simcheck COMMAND --help` shows the same. A QUANTITY is one of "
        "[those of the model](model.md#quantities), and the options that describe the model are "
        "[listed once](#parameters), at the end. [Formats and limits](formats.md) has the forms of "
        "numbers, the output and the exit statuses."
    )
    for job, listed in itertools.groupby(group.commands.values(), lambda x: x.rich_help_panel):
        yield f"## {job}"
        for command in listed:
            yield from _command(command)
    yield "## Parameters"
    yield "In Python and in a suite, write these names with `_` for `-`."
    for title in dict.fromkeys(each.group for each in PARAMETERS.values()):
        yield f"### {title}"
        own = {name: each for name, each in PARAMETERS.items() if each.group == title}
        yield _table("option", ((_flag(name), explain(each)) for name, each in own.items()))


def _command(command: Any) -> Iterator[str]:
    own = [each for each in command.params if each.name not in PARAMETERS or not _is_shared(each)]
    arguments = [each for each in own if each.param_type_name == "argument"]
    yield f"### {command.name}"
    usage = " ".join(["simcheck", command.name, *(each.metavar for each in arguments), "[OPTIONS]"])
    yield f"```sh\n{usage}\n```"
    yield command.help.replace("quantity below", "quantity")
    yield _table("argument or option", ((_usage(each), _help(each)) for each in own))
    taken = [each.name for each in command.params if each not in own]
    if left_out := ", ".join(_flag(name) for name in PARAMETERS if name not in taken):
        if taken:
            yield f"It takes all the [parameters](#parameters) but {left_out}."
    else:
        yield "It takes all the [parameters](#parameters)."


def _is_shared(option: Any) -> bool:
    """`audit` and `parsimony` have options of their own that are named as a parameter is."""
    return option.help == explain(PARAMETERS[option.name])


def _usage(parameter: Any) -> str:
    names = parameter.opts[:1] if parameter.param_type_name == "option" else []
    return f"`{' '.join(filter(None, [*names, parameter.metavar]))}`"


def _help(parameter: Any) -> str:
    return parameter.help.replace("those listed below", "[ours](model.md#quantities)")


def _flag(name: str) -> str:
    return f"`--{name.replace('_', '-')}`"


def api() -> Iterator[str]:
    yield "# Python API"
    yield (
        "These names are the whole public interface of the two packages. "
        "[From Python](python.md) has examples. `**parameters` stands for "
        "[the parameters of the model](commands.md#parameters), as keywords."
    )
    for package in (simcheck, analytic):
        yield f"## {package.__name__}"
        things = {name: getattr(package, name) for name in package.__all__}
        for name, thing in sorted(things.items(), key=lambda item: inspect.isclass(item[1])):
            yield f"### {package.__name__}.{name}"
            yield from _class(thing) if inspect.isclass(thing) else _function(name, thing)


def _function(name: str, function: Any) -> Iterator[str]:
    text, has_parameters, _ = (inspect.getdoc(function) or "").partition("\n\nParameters:\n")
    signature = inspect.signature(function)
    shown = [
        each.replace(
            annotation=each.empty, name="parameters" if each.kind == each.VAR_KEYWORD else each.name
        )
        for each in signature.parameters.values()
        if not (has_parameters and each.name in PARAMETERS)
    ]
    call = f"{name}{inspect.Signature(shown)}"
    yield f"```text\n{textwrap.fill(call, 88, subsequent_indent='    ')}\n```"
    yield from _paragraphs(text)


def _paragraphs(text: str) -> Iterator[str]:
    """A section such as `Args:` becomes a table."""
    for paragraph in text.split("\n\n"):
        heading, _, rest = paragraph.partition("\n")
        if re.fullmatch(r"[A-Z]\w+:", heading):
            entries = re.findall(r"^    (\S[^:\n]*): (.*(?:\n {8}.*)*)", rest, re.MULTILINE)
            if kind := {"Args:": "argument", "Attributes:": "field"}.get(heading):
                yield _table(kind, ((f"`{name}`", words) for name, words in entries))
            else:
                yield f"{heading} {' '.join(rest.split())}"
        else:
            yield paragraph


def _class(kind: type) -> Iterator[str]:
    yield from _paragraphs(inspect.getdoc(kind) or "")
    if (base := kind.__bases__[0]).__name__ in simcheck.__all__:
        yield f"It has the fields of `{base.__name__}`, and these:"
    lists_its_fields = re.search("Args:|Attributes:", kind.__doc__ or "")
    if dataclasses.is_dataclass(kind) and not lists_its_fields:
        yield _table("field", ((f"`{name}`", words) for name, words in _fields(kind).items()))
    for name, member in vars(kind).items():
        if isinstance(member, classmethod) and not name.startswith("_"):
            yield from _function(f"{kind.__name__}.{name}", getattr(kind, name))


def _fields(kind: type) -> dict[str, str]:
    """Python keeps no docstring of a field, so they are read from the source."""
    [definition] = ast.parse(inspect.getsource(kind)).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for statement, following in itertools.pairwise([*definition.body, None]):
        if isinstance(statement, ast.AnnAssign):
            words = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else ""
            found[ast.unparse(statement.target)] = words
    for name, member in vars(kind).items():
        if isinstance(member, property):
            found[name] = inspect.getdoc(member) or ""
    return {name: words for name, words in found.items() if not name.startswith("_")}


def _table(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    cells = [(heading, "meaning"), ("---", "---"), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in row) + " |"
        for row in cells
    )


def pages() -> dict[Path, str]:
    found = {
        DOCS / f"{blocks.__name__}.md": "\n\n".join([*blocks(), _NOTICE]) + "\n"
        for blocks in (commands, api)
    }
    page = DOCS / "estimate.md"
    before, _, after = page.read_text(encoding="utf-8").split(_OFFERS)
    return found | {page: _OFFERS.join([before, f"\n\n{offers.table()}\n\n", after])}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
