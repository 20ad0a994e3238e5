"""Population histories in the Demes format."""

import contextlib
import hashlib
import json
import os
import re
import warnings
from dataclasses import dataclass, field
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcheck.errors import InputError, located, quoted
from simcheck.model import species
from simcheck.support import values
from simcheck.support.textfiles import read_text

if TYPE_CHECKING:
    import demes

FINGERPRINT = re.compile(r"demes:[0-9a-f]{12}")

_MAX_BYTES = 10**6
_MAX_DEMES = 200


@dataclass(frozen=True)
class Demography:
    """A Demes model that msprime can simulate.

    It holds the model itself and not a path, so that it can be sent to workers.
    """

    fingerprint: str
    """A digest that identifies the model in the ids of checks and in random streams.

    It covers the resolved demes, migrations and pulses, in their order.
    """
    name: str = field(compare=False)
    graph: "demes.Graph" = field(compare=False, repr=False)
    """The model itself, with its times in generations."""

    def __str__(self) -> str:
        return self.name

    @property
    def can_be_found(self) -> bool:
        """Whether another program could find it by its name, as a file or in stdpopsim."""
        is_one_word = self.name != "inline" and species.MODEL_NAME.fullmatch(self.name)
        return bool(is_one_word) or os.path.lexists(self.name)

    @property
    def reference_size(self) -> float:
        """The Ne by which theta and rho are scaled: the oldest size of the first deme."""
        return float(self.graph.demes[0].epochs[0].start_size)

    @property
    def history(self) -> str:
        """A digest like the fingerprint, but the same for any order of the migrations."""
        model = _content(self.graph)
        model["migrations"].sort(key=itemgetter("source", "dest", "end_time"))
        for deme in model["demes"]:
            for epoch in deme["epochs"]:
                del epoch["size_function"]  # the sizes tell constant from exponential
        return _digest(model)

    @property
    def text(self) -> str:
        """YAML that reads back as this model, with this name and this fingerprint."""
        import demes

        metadata: dict[str, Any] = {"file": self.name}
        if (own := _digest(_content(self.graph))) != self.fingerprint:
            metadata["known_as"] = {own: self.fingerprint}  # void once the model is edited
        with warnings.catch_warnings(action="ignore"):
            named = demes.Graph.fromdict(_plain(self.graph.asdict() | {"metadata": metadata}))
        return demes.dumps(named, simplified=False)  # simplifying reorders the migrations


def read_demography(parameter: str, value: object) -> Demography:
    """Read a model from a file, YAML text of several lines, a `demes.Graph` or a stdpopsim name."""
    import demes

    if isinstance(value, Demography):
        return value
    if isinstance(value, demes.Graph):
        if (named := getattr(value, "demography", None)) and value == named.graph:
            return named  # a formula has passed on the `NamedGraph` that it was given
        with located(parameter):
            return _named(value.in_generations(), None)
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{parameter} must be the path of a Demes file, not {quoted(value)}")
    inline = "\n" in str(value)
    if not inline and species.MODEL_NAME.fullmatch(str(value)) and not os.path.lexists(value):
        name, graph = species.history(str(value))
        return _named(graph, name)
    text = str(value) if inline else read_text(Path(value), _MAX_BYTES)
    with located(parameter if inline else str(value)):
        return _named(_parse(text), None if inline else str(value))


def _named(graph: "demes.Graph", file: str | None) -> Demography:
    _refuse_unsupported(graph)
    fingerprint = _digest(_content(graph))
    known_as = graph.metadata.get("known_as")
    if isinstance(known_as, dict) and FINGERPRINT.fullmatch(str(known_as.get(fingerprint))):
        fingerprint = known_as[fingerprint]
    return Demography(fingerprint, file or str(graph.metadata.get("file", "inline")), graph)


def _content(graph: "demes.Graph") -> dict[str, Any]:
    whole = graph.asdict()
    for deme in whole["demes"]:
        deme.pop("description", None)
    return {key: whole[key] for key in ("demes", "migrations", "pulses")}


def _plain(model: dict[str, Any]) -> dict[str, Any]:
    """Copy `model` with every number as a Python float, even an integer or one of numpy's."""
    return json.loads(json.dumps(model, default=float), parse_int=float)


def _digest(model: dict[str, Any]) -> str:
    spelled = json.dumps(_plain(model), sort_keys=True)
    return "demes:" + hashlib.sha256(spelled.encode()).hexdigest()[:12]


def _parse(text: str) -> "demes.Graph":
    import demes
    from ruamel import yaml

    if ":" not in text:
        raise InputError("not a valid Demes model: it has no time_units and no demes")
    try:
        _refuse_oversized(text)
        with warnings.catch_warnings(action="ignore"):
            model = _unquote_numbers(demes.loads_asdict(text))
            graph = demes.Graph.fromdict(model).in_generations()
            demes.Graph.fromdict(graph.asdict())  # in generations, times may overflow or coincide
            return graph
    except InputError:
        raise
    except yaml.error.MarkedYAMLError as error:
        place = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"not valid YAML{place}: {error.problem}") from None
    except Exception as error:  # demes raises whatever its first use of a bad value raises
        cause = " ".join(str(error.__cause__ or error).split())[:300]
        place = f" ({str(error)[:100]})" if error.__cause__ else ""
        comma = re.search(r"^[^#\n]*:\s*[\"']?(\d+,\d+)", text, re.MULTILINE)
        if comma:
            line = text.count("\n", 0, comma.start(1)) + 1
            place += f"; line {line} has {comma[1]}: write decimals with a point, and no separators"
        raise InputError(f"not a valid Demes model: {cause}{place}") from None


def _unquote_numbers(value: Any, key: object = None) -> Any:
    if isinstance(value, dict):
        return {name: _unquote_numbers(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_unquote_numbers(item, key) for item in value]
    if isinstance(value, str) and str(key).endswith(("size", "time", "rate", "proportions")):
        with contextlib.suppress(ValueError):
            return float(value)
    return value


def _refuse_oversized(text: str) -> None:
    """Refuse YAML that is too large or too deep, or that holds several models.

    Values are counted before they are built, since aliases can make a small file a vast one.
    """
    from ruamel import yaml

    sizes: dict[str | None, int] = {}
    open_lists: list[tuple[str | None, int]] = []
    count = models = 0
    for event in yaml.YAML(typ="safe").parse(text):
        count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if isinstance(event, yaml.CollectionStartEvent):
            if not open_lists:
                models += 1
            open_lists.append((event.anchor, count))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = open_lists.pop()
            sizes[anchor] = count - before
        if count > _MAX_BYTES or len(open_lists) > values.MAX_NESTING:
            raise InputError(
                f"the limits are {_MAX_BYTES:,} values and {values.MAX_NESTING} levels of nesting"
            )
    if models > 1:
        raise InputError(f"it holds {models} models: give one, in a file of its own")


def _refuse_unsupported(graph: "demes.Graph") -> None:
    if len(graph.demes) > _MAX_DEMES:
        raise InputError(f"it has {len(graph.demes)} demes, and the limit is {_MAX_DEMES}")
    for deme in graph.demes:
        for epoch in deme.epochs:
            features = {
                f"a {epoch.size_function} size function": epoch.size_function
                not in ("constant", "exponential"),
                "selfing (selfing_rate)": epoch.selfing_rate > 0,
                "cloning (cloning_rate)": epoch.cloning_rate > 0,
            }
            for feature in filter(features.get, features):
                raise InputError(f"deme {deme.name} has {feature}, which msprime cannot simulate")
