"""Everything that programs may rely on. A name may be added here, but never removed or changed."""

import dataclasses
import inspect
import json
import pkgutil
import pydoc
from pathlib import Path

import pytest
import typer

import analytic
import simcheck
from simcheck.cli.commands import app
from simcheck.model.parameters import PARAMETERS
from simcheck.quantities.catalogue import QUANTITIES

PROMISED = json.loads((Path(__file__).parent / "data/public-surface.json").read_text())


def shape(thing):
    if dataclasses.is_dataclass(thing):
        return [field.name for field in dataclasses.fields(thing)]
    if inspect.isclass(thing):
        return [base.__name__ for base in thing.__bases__]
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + str(each.replace(annotation=each.empty))
        for each in inspect.signature(thing).parameters.values()
    ]


def surface():
    found = {
        f"{package.__name__}.{name}": shape(getattr(package, name))
        for package in (analytic, simcheck)
        for name in package.__all__
    }
    for name, each in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [option for p in each.params for option in p.opts]
    found |= {f"quantity {name}": each.taken for name, each in QUANTITIES.items()}
    found["defaults"] = [f"{name}={each.default}" for name, each in PARAMETERS.items()]
    return {name: " ".join(words) for name, words in found.items()}


def test_the_surface_is_the_one_promised():
    assert surface() == PROMISED


def test_rows_have_their_parameters_and_every_field_of_their_type(command):
    given = "--n 3 --theta 2 --format json"
    Path("s.toml").write_text('[[check]]\nquantity = "galled"\nn = 2\nrho = 0\nreplicates = 1')
    for line, kind in [
        (f"exact tree-recoverable {given}", simcheck.Exact),
        (f"estimate tree-recoverable --replicates 1 {given}", simcheck.Estimate),
        ("plan tree-recoverable --theta 2 --target .4 --solve-for n --format json", simcheck.Plan),
        ("validate s.toml --format json", simcheck.Check),
    ]:
        [row] = command(line).rows
        assert set(row) - set(PARAMETERS) == set(shape(kind)) - {"parameters"}
        assert {"n", "model"} <= set(row)
    [row] = command(f"simulate --out . {given}").rows
    assert list(row) == ["file", "events", "sites", "seed"]
    report = json.loads(Path("validation_reports/report.json").read_text())
    assert set(report) == {"schema_version", *shape(simcheck.Report)} - {"curves"}
    assert set(report["checks"][0]) == set(shape(simcheck.Check))


@pytest.mark.parametrize("name", ["exact", "estimate", "plan", "assert_agrees", "tree_sequences"])
def test_help_shows_and_explains_the_parameters(name):
    text = pydoc.render_doc(getattr(simcheck, name), renderer=pydoc.plaintext)
    assert "theta=None" in text
    assert "theta: Mutation rate" in text


@pytest.mark.parametrize("package", [analytic, simcheck])
def test_no_module_has_a_public_name_which_importing_it_would_replace(package):
    modules = {module.name for module in pkgutil.iter_modules(package.__path__)}
    assert modules
    assert not modules & set(package.__all__)
