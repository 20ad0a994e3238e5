"""The simulated tree sequences themselves, for users to keep."""

import itertools
import json
import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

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

    from simcheck.engines.real_units import Scale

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
    real_units: bool = False,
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
        real_units: Give the same ARGs in bases and generations, with individuals, nucleotides and
            only the segregating sites. It needs `Ne` and a length, or what implies them. Their
            metadata counts what was moved to put each site on a base of its own.
    """
    from simcheck.engines.real_units import Scale

    task = _one_task(parameters)
    scale = Scale.of(task.scenario, task.units) if values.flag("real_units", real_units) else None
    advice.note_scenario(task.scenario, task.units, parameters)
    if local_trees:
        task = replace(task, measure=replace(EXPORT, reads="trees"))
    chosen = matching.choose(None if engine is None else jobs.read_engine("engine", engine), task)
    replicates, start = values.Whole(1)("replicates", replicates), values.Whole(0)("start", start)
    each = cost.cost_of(chosen, task)
    cost.refuse_if_too_long([cost.Work(chosen, task, each, replicates)], max_hours)
    seed = seeds.given_or_drawn(seed)
    drawn: Iterator[tskit.TreeSequence]
    drawn = itertools.islice(_draw(task, chosen, seed, start, scale), replicates)
    stated = task.scenario.stated() | task.question.flaws
    if scale:  # which the scaled rates would not give again
        drawn, stated = _noting_rounding(drawn), combinations(parameters)[0] | {"real_units": True}
    if task.scenario.rate_map:  # the whole file's, which `region` cuts again
        stated["rate_map"] = str(task.scenario.rate_map)
        stated |= task.scenario.rate_map.options
    settings = {**storable(stated), "engine": chosen.name, "seed": seed}
    settings |= {"local_trees": True} if local_trees else {}
    return (
        _with_provenance(ts, settings | {"start": replicate})
        for replicate, ts in enumerate(drawn, start)
    )


def write_tree_sequences(
    folder: Path, force: bool, seed: int, replicates: object = 1, start: object = 0, **given: Any
) -> list[dict[str, Any]]:
    """Write `tree_sequences` as arg-000000.trees and so on, and give a row about each file.

    In real units, each has a VCF beside it.
    """
    from simcheck.engines.real_units import write_vcf

    count = values.Whole(1, 10**6)("replicates", replicates)
    first = values.Whole(0)("start", start)
    drawn = tree_sequences(replicates=count, start=first, seed=seed, **given)
    files.prepare_folder(folder)
    paths = [folder / f"arg-{replicate:06}.trees" for replicate in range(first, first + count)]
    vcfs = {path: path.with_suffix(".vcf") for path in paths if given.get("real_units")}
    if not force and (taken := next(filter(Path.exists, [*paths, *vcfs.values()]), None)):
        raise InputError(f"{taken} exists: choose another folder, or replace it with --force")
    rows = []
    model = read_lists({"model": given.get("model")}).get("model", [""])[0]
    has_events = model not in SEQUENTIAL and not given.get("local_trees")
    with progress_bar(count, shown=True) as advance:
        for path, ts in zip(paths, drawn, strict=True):
            row: dict[str, Any] = {"file": str(path)}
            with files.replacing(path) as scratch:
                ts.dump(scratch)
                if vcfs:
                    with files.replacing(vcfs[path]) as text:
                        write_vcf(ts, text)
                    row["vcf"] = str(vcfs[path])
            is_whole = not (vcfs and ts.metadata["rounding"]["lost_trees"])
            events = len(Graph(ts).events) if has_events and is_whole else None
            rows.append(row | {"events": events, "sites": ts.num_sites, "seed": seed})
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
    return Task(scenario, question=question, units=own_units)


def _draw(
    task: Task, sampler: Sampler, seed: int, start: int, scale: "Scale | None"
) -> Iterator["tskit.TreeSequence"]:
    """Every replicate from number `start` on."""
    from simcheck.engines.observing import Observer

    length = sampler.streams(task, BigArgOutlook(task.scenario)).length
    first_stream, skipped = divmod(start, length)
    for stream in itertools.count(first_stream):
        chunk = Chunk(task.scenario.seeds(seed, stream), range(skipped, length), length)
        for number, true in enumerate(sampler.replicates(task, chunk), skipped):
            yield Observer(true, chunk.seeds, number).exported(task, scale)
        skipped = 0


def _noting_rounding(drawn: Iterator["tskit.TreeSequence"]) -> Iterator["tskit.TreeSequence"]:
    """Pass on ARGs in real units, and at the end say what was moved or left out in them all."""
    from simcheck.engines.real_units import rounding_note

    total: Counter[str] = Counter()
    try:
        for ts in drawn:
            counts = ts.metadata["rounding"]
            farthest = max(total["farthest_move"], counts["farthest_move"])
            total.update(counts)
            total["farthest_move"] = farthest
            yield ts
    finally:
        if note := rounding_note(total):
            logging.getLogger("simcheck").warning("%s", note)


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
    if not settings.keys() & {"demography", "real_units"}:  # whose times are in generations
        tables.time_units = "coalescent units"
    tables.provenances.add_row(json.dumps(record))
    return tables.tree_sequence()
