"""Show the parameters in `help()` of a function that takes them as `**keywords`."""

import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from simcheck.model.parameters import PARAMETERS, Parameter
from simcheck.model.spelling import show
from simcheck.support import values

Function = TypeVar("Function", bound=Callable[..., Any])


def explain(parameter: Parameter) -> str:
    """What a parameter means, with its choices and its default."""
    if parameter.read is values.flag:
        return parameter.help
    if parameter.read is values.interval:
        return f"{parameter.help} Default 1/3,2/3."
    sentences = [parameter.help]
    if isinstance(parameter.read, values.Word):
        sentences.append(f"One of {', '.join(parameter.read.choices)}.")
    if parameter.default is not None:
        sentences.append(f"Default {show(parameter.default)}.")
    return " ".join(sentences)


def lists_parameters(names: Iterable[str] = PARAMETERS) -> Callable[[Function], Function]:
    """Add the named parameters to a function's signature and to its docstring."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, keywords = signature.parameters.values()
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names
        ]
        rest = keywords.replace(annotation=keywords.empty)
        function.__signature__ = signature.replace(parameters=[*own, *added, rest])  # type: ignore[attr-defined]
        entries = [
            textwrap.fill(
                f"{name}: {explain(PARAMETERS[name])}",
                width=92,
                initial_indent=" " * 4,
                subsequent_indent=" " * 8,
            )
            for name in names
        ]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Parameters:", *entries])
        return function

    return decorate
