"""The simulated tree sequences themselves, for users to keep."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simcheck import files, seeds, values
from simcheck.checks.graph import Graph
from simcheck.errors import InputError
from simcheck.parameters import combinations
from simcheck.run import cost, jobs
from simcheck.run.progress import progress_bar
from simcheck.scenario import Scenario
from simcheck.versions import versions

if TYPE_CHECKING:
    import tskit


def tree_sequences(
    *,
    replicates: int = 1,
    seed: int | None = None,
    max_hours: float = cost.MAX_HOURS,
    **parameters: Any,
) -> Iterator["tskit.TreeSequence"]:
    """Draw mutated ARGs, each with its parameters and seed in its provenance.

    `n` is required. `theta` and `rho` default to 0. Events are crossovers at `breakpoint`, or gene
    conversions if `tract` is given. `recombinations` and `given_galled` are conditions. With the
    same seed, these are the ARGs that `estimate` judges.
    """
    scenario = _one_scenario(parameters)
    replicates = values.Whole(1)("replicates", replicates)
    seconds = cost.msprime_seconds(scenario)
    cost.refuse_if_too_long(
        [(scenario, replicates, seconds)], values.POSITIVE("max-hours", max_hours)
    )
    return _stream(scenario, replicates, jobs.chunk_size(seconds), seeds.given_or_drawn(seed))


def write_tree_sequences(
    folder: Path, force: bool, seed: int, replicates: object = 1, **given: Any
) -> list[dict[str, Any]]:
    """Write `tree_sequences` as arg-000000.trees and so on, and give a row about each file."""
    count = values.Whole(1, 10**6)("replicates", replicates)
    drawn = tree_sequences(replicates=count, seed=seed, **given)
    files.prepare_folder(folder)
    paths = [folder / f"arg-{replicate:06}.trees" for replicate in range(count)]
    if not force and (taken := next(filter(Path.exists, paths), None)):
        raise InputError(f"{taken} exists: choose another folder, or replace it with --force")
    rows = []
    with progress_bar(count, shown=True) as advance:
        for path, ts in zip(paths, drawn, strict=True):
            with files.replacing(path) as scratch:
                ts.dump(scratch)
            events = len(Graph(ts).events)
            rows.append({"file": str(path), "events": events, "sites": ts.num_sites, "seed": seed})
            advance(path.name, 1)
    return rows


def _one_scenario(given: dict[str, Any]) -> Scenario:
    parameters, *others = combinations(given)
    if others:
        raise InputError("simulate takes one value for each parameter, not a list or a range")
    if "n" not in parameters:
        raise InputError("simulate needs n")
    for name in parameters:
        if name not in Scenario.names():
            raise InputError(
                f"simulate does not take {name}; it takes {', '.join(Scenario.names())}"
            )
    if "tract" in parameters and "breakpoint" in parameters:
        raise InputError("give breakpoint (crossover) or tract (gene conversion), not both")
    return Scenario.of(parameters)


def _stream(
    scenario: Scenario, replicates: int, chunk_size: int, seed: int
) -> Iterator["tskit.TreeSequence"]:
    from simcheck.simulate.draws import draws

    used = versions()
    software = {"name": "arg-simcheck", "version": used.pop("arg-simcheck")}
    environment = {"libraries": {name: {"version": version} for name, version in used.items()}}
    drawn = itertools.chain.from_iterable(
        itertools.islice(draws(scenario, scenario.seeds(seed, index)), size)
        for index, size in jobs.chunks(replicates, chunk_size)
    )
    for replicate, ts in enumerate(drawn):
        record = {
            "schema_version": "1.0.0",
            "software": software,
            "parameters": {
                "command": "simulate",
                **scenario.stated(),
                "seed": seed,
                "replicate": replicate,
            },
            "environment": environment,
        }
        tables = ts.dump_tables()
        tables.provenances.add_row(json.dumps(record))
        yield tables.tree_sequence()
