"""The simulated tree sequences themselves, for users to keep."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from simcheck.data.genotypes import with_genotypes
from simcheck.engines.protocol import Engine, Task
from simcheck.errors import InputError
from simcheck.measures.reference.graph import Graph
from simcheck.model import rules, units
from simcheck.model.parameters import (
    PARAMETERS,
    SCENARIO_NAMES,
    Parameters,
    combinations,
    read_lists,
)
from simcheck.model.question import FLAWS, Question
from simcheck.model.rate_map import MAP_OPTIONS
from simcheck.model.scenario import SEQUENTIAL, Scenario
from simcheck.model.signatures import lists_parameters
from simcheck.model.spelling import storable
from simcheck.run import advice, cost, jobs
from simcheck.support import files, seeds, values
from simcheck.support.progress import progress_bar
from simcheck.support.versions import versions

if TYPE_CHECKING:
    import tskit

_TAKEN = (*SCENARIO_NAMES, *FLAWS, *MAP_OPTIONS, *units.NAMES)
PARAMETER_NAMES = [name for name in PARAMETERS if name in _TAKEN]


@lists_parameters(PARAMETER_NAMES)
def tree_sequences(
    *,
    replicates: int = 1,
    start: int = 0,
    seed: int | None = None,
    engine: str = "msprime",
    max_hours: float = cost.MAX_HOURS,
    **parameters: Unpack[Parameters],
) -> Iterator["tskit.TreeSequence"]:
    """Draw mutated ARGs, and give them one at a time as tskit tree sequences.

    Each has its parameters and seed in its provenance. A parameter takes one value, not a list. `n`
    is required, and `theta` and `rho` default to 0. Events are crossovers at `breakpoint`, or gene
    conversions if `tract` is given. `recombinations` and `given_galled` are conditions.

    With the same seed and engine, these are the ARGs that `estimate` counts. The exception is along
    a genome with rho + gamma of 20 or more, where `estimate` draws others if the local trees are
    enough for its quantity.

    With imperfect data, the sites are those observed, with the fewest mutations that give their
    calls. A missing call is the allele N.

    Args:
        replicates: The number of ARGs to give.
        start: The number of the first, from 0, among the ARGs that the seed gives.
        seed: The random seed, which is drawn if not given.
        engine: `msprime` or `native`.
        max_hours: As in `estimate`.
    """
    task = _one_task(parameters)
    chosen = jobs.choose_engine(engine, task)
    replicates, start = values.Whole(1)("replicates", replicates), values.Whole(0)("start", start)
    each = cost.cost_of(chosen, task)
    cost.refuse_if_too_long([cost.Work(chosen, task, each, replicates)], max_hours)
    seed = seeds.given_or_drawn(seed)
    drawn = _draw(task, chosen, seed, each.chunk_size, start)
    stated = task.scenario.stated() | task.question.flaws
    if task.scenario.rate_map:  # the whole file's, which `region` cuts again
        stated["rate_map"] = str(task.scenario.rate_map)
        stated |= task.scenario.rate_map.options
    settings = {**storable(stated), "engine": chosen.name, "seed": seed}
    return (
        _with_provenance(ts, settings | {"start": replicate})
        for replicate, ts in enumerate(itertools.islice(drawn, replicates), start)
    )


def write_tree_sequences(
    folder: Path, force: bool, seed: int, replicates: object = 1, start: object = 0, **given: Any
) -> list[dict[str, Any]]:
    """Write `tree_sequences` as arg-000000.trees and so on, and give a row about each file."""
    count = values.Whole(1, 10**6)("replicates", replicates)
    first = values.Whole(0)("start", start)
    drawn = tree_sequences(replicates=count, start=first, seed=seed, **given)
    files.prepare_folder(folder)
    paths = [folder / f"arg-{replicate:06}.trees" for replicate in range(first, first + count)]
    if not force and (taken := next(filter(Path.exists, paths), None)):
        raise InputError(f"{taken} exists: choose another folder, or replace it with --force")
    rows = []
    is_sequential = read_lists({"model": given.get("model")}).get("model", [""])[0] in SEQUENTIAL
    with progress_bar(count, shown=True) as advance:
        for path, ts in zip(paths, drawn, strict=True):
            with files.replacing(path) as scratch:
                ts.dump(scratch)
            events = None if is_sequential else len(Graph(ts).events)
            rows.append({"file": str(path), "events": events, "sites": ts.num_sites, "seed": seed})
            advance(path.name, 1)
    return rows


def _one_task(given: Parameters) -> Task:
    parameters, *others = combinations(given)
    if others:
        raise InputError("simulate takes one value for each parameter, not a list or a range")
    for name in parameters:
        if name not in PARAMETER_NAMES:
            raise InputError(f"simulate does not take {name}; it takes {', '.join(SCENARIO_NAMES)}")
    if "tract" in parameters and "breakpoint" in parameters:
        raise InputError("give breakpoint (crossover) or tract (gene conversion), not both")
    question = Question(**{name: parameters.pop(name) for name in FLAWS if name in parameters})
    scaled, own_units = units.convert(parameters, SCENARIO_NAMES)
    found = rules.resolve(scaled)
    if "n" not in found:
        raise InputError("simulate needs n")
    scenario = Scenario(**found)
    rules.refuse_undrawable(scenario, own_units)
    advice.note_scenario(scenario, own_units, given)
    return Task(scenario, question=question)


def _draw(
    task: Task, engine: Engine, seed: int, chunk_size: int, start: int
) -> Iterator["tskit.TreeSequence"]:
    """Every replicate from number `start` on."""
    first_chunk, skipped = divmod(start, chunk_size)
    for chunk in itertools.count(first_chunk):
        seeds = task.scenario.seeds(seed, chunk)
        drawn = engine.export(task.scenario, seeds, range(skipped, chunk_size))
        for number, ts in enumerate(drawn, skipped):
            yield _as_observed(ts, task, seeds, number) if task.question.flaws else ts
        skipped = 0


def _as_observed(
    ts: "tskit.TreeSequence", task: Task, seeds: np.random.SeedSequence, number: int
) -> "tskit.TreeSequence":
    from simcheck.engines.observing import Observer
    from simcheck.engines.replicate import Replicate

    is_simplified = task.scenario.has_no_events or task.scenario.is_sequential
    true = Replicate(ts, task.scenario.time_unit, is_simplified=is_simplified)
    seen = Observer(true, seeds, number).view(task)
    return with_genotypes(ts, seen.positions, seen.genotypes)


def _with_provenance(ts: "tskit.TreeSequence", settings: dict[str, Any]) -> "tskit.TreeSequence":
    """Record the arguments with which `tree_sequences` gives `ts` first."""
    used = versions()
    record = {
        "schema_version": "1.0.0",
        "software": {"name": "arg-simcheck", "version": used.pop("arg-simcheck")},
        "parameters": {"command": "simulate", **settings},
        "environment": {"libraries": {name: {"version": v} for name, v in used.items()}},
    }
    tables = ts.dump_tables()
    tables.provenances.add_row(json.dumps(record))
    return tables.tree_sequence()
