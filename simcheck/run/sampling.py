"""The simulated tree sequences themselves, for users to keep."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from simcheck.data.genotypes import with_genotypes
from simcheck.engines import matching
from simcheck.engines.sampler import Sampler
from simcheck.engines.streams import Chunk
from simcheck.engines.task import EXPORT, Task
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
from simcheck.run.outlook import BigArgOutlook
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
    local_trees: bool = False,
    **parameters: Unpack[Parameters],
) -> Iterator["tskit.TreeSequence"]:
    """Draw mutated ARGs, and give them one at a time as tskit tree sequences.

    Each has its parameters and seed in its provenance. A parameter takes one value, not a list. `n`
    is required, and `theta` and `rho` default to 0. Events are crossovers at `breakpoint`, or gene
    conversions if `tract` is given. `recombinations` and `given_galled` are conditions.

    With the same parameters, seed and engine, these are the ARGs that `estimate` counts, in order.
    So `start` replays a replicate that an error names.

    With imperfect data, the sites are those observed, with the fewest mutations that give their
    calls. A missing call is the allele N.

    Args:
        replicates: The number of ARGs to give.
        start: The number of the first, from 0, among the ARGs that the seed gives.
        seed: The random seed, which is drawn if not given.
        engine: `msprime` or `native`.
        max_hours: As in `estimate`.
        local_trees: Give the ARGs on which `estimate` measures what needs only local trees or
            sites. From msprime they are others, with no node for an event, along a genome with
            rho + gamma of 20 or more.
    """
    task = _one_task(parameters)
    if local_trees:
        task = replace(task, measure=replace(EXPORT, reads="trees"))
    chosen = matching.choose(None if engine is None else jobs.read_engine("engine", engine), task)
    replicates, start = values.Whole(1)("replicates", replicates), values.Whole(0)("start", start)
    each = cost.cost_of(chosen, task)
    cost.refuse_if_too_long([cost.Work(chosen, task, each, replicates)], max_hours)
    seed = seeds.given_or_drawn(seed)
    drawn = _draw(task, chosen, seed, start)
    stated = task.scenario.stated() | task.question.flaws
    if task.scenario.rate_map:  # the whole file's, which `region` cuts again
        stated["rate_map"] = str(task.scenario.rate_map)
        stated |= task.scenario.rate_map.options
    settings = {**storable(stated), "engine": chosen.name, "seed": seed}
    settings |= {"local_trees": True} if local_trees else {}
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
    model = read_lists({"model": given.get("model")}).get("model", [""])[0]
    has_events = model not in SEQUENTIAL and not given.get("local_trees")
    with progress_bar(count, shown=True) as advance:
        for path, ts in zip(paths, drawn, strict=True):
            with files.replacing(path) as scratch:
                ts.dump(scratch)
            events = len(Graph(ts).events) if has_events else None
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


def _draw(task: Task, sampler: Sampler, seed: int, start: int) -> Iterator["tskit.TreeSequence"]:
    """Every replicate from number `start` on."""
    from simcheck.engines.observing import Observer

    length = sampler.streams(task, BigArgOutlook(task.scenario)).length
    first_stream, skipped = divmod(start, length)
    for stream in itertools.count(first_stream):
        chunk = Chunk(task.scenario.seeds(seed, stream), range(skipped, length), length)
        for number, true in enumerate(sampler.replicates(task, chunk), skipped):
            seen = Observer(true, chunk.seeds, number).view(task)
            yield true.drawn if seen is true else with_genotypes(true.drawn, *seen.calls)
        skipped = 0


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
    if "demography" not in settings:  # under one, times are in generations, and say so
        tables.time_units = "coalescent units"
    tables.provenances.add_row(json.dumps(record))
    return tables.tree_sequence()
