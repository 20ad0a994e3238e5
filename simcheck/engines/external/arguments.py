"""What a user's simulator is told of a point, and what is assumed where it cannot be told."""

import dataclasses
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from simcheck.engines.external import ms_demography
from simcheck.engines.external.files import Files
from simcheck.engines.external.sources import Command, Function, Source
from simcheck.engines.sampler import ANY_QUESTION
from simcheck.engines.task import SEVERAL_DEMES, Task
from simcheck.errors import InputError
from simcheck.model.parameters import PARAMETERS
from simcheck.model.scenario import Scenario
from simcheck.model.units import STANDS_FOR

_UNSTATED = {"theta": 0.0, "rho": 0.0, "gamma": 0.0, "growth": 0.0}
USUAL = {"model": "little", "loci": "continuous"}
"""What msprime and ms draw, and so what a simulator that is not told otherwise is taken to."""


@dataclasses.dataclass(frozen=True)
class Arguments:
    """The parameters that a source takes."""

    source: Source
    given: frozenset[str]
    """Has `model` or `loci` if the user gave it, as against its being implied."""

    def defaults(self, taken: Sequence[str]) -> dict[str, Any]:
        """Give the `model` and `loci` to assume for a simulator that cannot be told them.

        It is taken to draw what msprime and ms do: the little ARG, on a continuous genome.
        """
        return {
            name: self._untold(name)
            for name in USUAL
            if (name == "model" or name in taken) and not self.must_be_told(name)
        }

    def must_be_told(self, name: str) -> bool:
        """Whether it has an argument of this name with no default, or such a placeholder."""
        if isinstance(self.source, Function):
            return name in self.source.function.required
        return isinstance(self.source, Command) and name in self.source.needs

    def _untold(self, name: str) -> object:
        """The `model` or `loci` that it draws by itself. A default that we can read says which."""
        if isinstance(self.source, Function) and name in self.source.function.defaults:
            with suppress(InputError):
                return PARAMETERS[name].read(name, self.source.function.defaults[name])
        return USUAL[name]

    def takes(self, task: Task, name: str) -> bool:
        """Whether the simulator takes parameter `name`, or a rate in the user's units for it."""
        own = [each for each, scaled in STANDS_FOR.items() if scaled == name]
        is_told = not isinstance(self.source, Files)
        stand_ins = [each for each in own if each in task.units.names and is_told]
        return any(map(self.source.takes, [name, *stand_ins]))

    def follows(self, task: Task, name: str, value: object) -> bool:
        """Whether the simulator can be told this part of a task, or need not be."""
        is_unset = name in _UNSTATED and value == 0
        if is_unset or name in ("n", "theta", SEVERAL_DEMES, *ANY_QUESTION):
            return True
        if name in USUAL and (value == USUAL[name] or task.scenario.has_no_events):
            return True
        if name == "ploidy" and value == task.scenario.time_unit == 1:
            return True  # the model is in coalescent units, as if there were no demography
        return self.takes(task, name)

    def refuse_if_incomplete(self, task: Task) -> None:
        arguments = self.of(task)
        for name in PARAMETERS:
            if self.must_be_told(name) and name not in arguments:
                raise InputError(f"{self.source.label} needs a value for {name}")

    def of(self, task: Task) -> dict[str, Any]:
        """The values to call it with, by name."""
        scenario = task.scenario
        drawn = {
            field.name: getattr(scenario, field.name) for field in dataclasses.fields(Scenario)
        }
        known = _UNSTATED | {name: value for name, value in drawn.items() if value is not None}
        known |= (
            dict(task.question.extra)
            | task.units.shown
            | (
                {"rate_map": str(scenario.rate_map), **scenario.rate_map.options}
                if scenario.rate_map
                else {}
            )
        )
        if isinstance(self.source, Function) and scenario.demography and scenario.samples:
            known["demography"] = scenario.demography.graph
            known["samples"] = dict(scenario.samples.counts)
        if isinstance(self.source, Command):
            known |= ms_demography.filled(scenario, self.source.words)
        return {
            name: value
            for name, value in known.items()
            if self.source.takes(name) and not self._keeps_default(name, task)
        }

    @contextmanager
    def for_calls(self, task: Task) -> Iterator[dict[str, Any]]:
        """The same values, with a temporary file for a command's `{demography}` if it has none."""
        found, model = self.of(task), task.scenario.demography
        is_wanted = isinstance(self.source, Command) and "demography" in self.source.needs
        if not (model and is_wanted) or model.can_be_found:
            yield found
            return
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "model.yaml")).write_text(model.text, encoding="utf-8")
            yield found | {"demography": str(path)}

    def _keeps_default(self, name: str, task: Task) -> bool:
        """Whether an argument has a default, and nobody has asked for another value."""
        if not isinstance(self.source, Function) or self.must_be_told(name) or name in self.given:
            return False
        scenario = task.scenario
        if name in USUAL:
            has_events = bool(scenario.rho or scenario.gamma)
            return not has_events or getattr(scenario, name) == self._untold(name)
        of_map = scenario.rate_map.options if scenario.rate_map else {}
        stated = (*scenario.stated(), *task.units.names, *of_map, *dict(task.question.extra))
        return name not in (*_UNSTATED, *stated)
