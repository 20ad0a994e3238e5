"""What is written reads back, and anything else gets a one-line InputError."""

import copy
import csv
import functools
import io
import json
import math
from decimal import Decimal
from pathlib import Path

import demes
import pytest
from hypothesis import HealthCheck, assume, example, given, settings
from hypothesis import strategies as st

import simcheck
from simcheck import InputError
from simcheck.cli.options import stated
from simcheck.engines.msprime.populations import to_msprime
from simcheck.model.demography import read_demography
from simcheck.model.parameters import PARAMETERS, combinations
from simcheck.model.spelling import show
from simcheck.quantities import grid
from simcheck.quantities.catalogue import QUANTITIES
from simcheck.report.stored import to_json
from simcheck.support import values
from simcheck.support.textfiles import read_text
from simcheck.validation import suite
from tests.demes_models import random_model

pytestmark = pytest.mark.filterwarnings("ignore:Multiple pulses")

DATA = Path(__file__).parent / "data"


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


PIECES = [*'0123456789.,:;/-+=% \t\n"#e²٣', "000", "kb", "Mb", "inf", "nan", "e308", "A", "\0"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text(max_size=8)
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | TEXTS
ANYTHING = SCALARS | st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=2)
)
RATES = st.floats(0, 1e300)


def result_or_one_line(read, *arguments):
    try:
        return read(*arguments)
    except InputError as error:
        message = str(error)
    assert len(message.splitlines()) == 1, message
    return None


@st.composite
def altered(draw, document):
    """`document`, with one value anywhere in it replaced or removed."""
    document = holder = copy.deepcopy(document)
    while True:
        key = draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        inner = holder[key]
        if not (isinstance(inner, dict | list) and inner and draw(st.integers(0, 5))):
            break
        holder = inner
    if draw(st.integers(0, 5)):
        holder[key] = draw(ANYTHING)
    else:
        del holder[key]
    return document


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("readers") / "file"

    def save(data):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@seeded(100)
@given(RATES, st.integers(0, 10**15))
def test_a_number_reads_back_as_it_is_shown(real, whole):
    assert values.RATE("x", show(real)) == real
    assert values.Whole(0)("x", show(whole)) == whole


@seeded(100)
@given(st.integers(1, 10**12), st.sampled_from([("bp", 0), ("kb", 3), ("Mb", 6), (" Gb", 9)]))
def test_units_and_percentages_lose_no_digit(bases, unit):
    assert values.LENGTH("x", f"{Decimal(bases).scaleb(-unit[1])}{unit[0]}") == bases
    assert values.PROBABILITY("x", f"{Decimal(bases).scaleb(-10)}%") == bases / 10**12


@seeded(300)
@given(st.sampled_from(list(PARAMETERS)), ANYTHING)
@example("demography", "a\rb")
def test_any_value_of_any_parameter(name, value):
    for found in result_or_one_line(combinations, {name: value}) or []:
        assert combinations({key: show(each) for key, each in found.items()}) == [found]


@seeded(200)
@given(st.sampled_from(["n", "theta", "length", "breakpoint", "loci", "criterion"]), TEXTS)
def test_any_option(name, text):
    result_or_one_line(lambda: combinations(stated(**{name: [text]})))


@seeded(100)
@given(
    st.text(st.characters(codec="utf-8", exclude_characters="\0\r\x1a\ufeff")),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_text_reads_back(saved, text, encoding, newline):
    text = "n" + text  # UTF-16 with no mark is told by its first character
    assert read_text(saved(text.replace("\n", newline).encode(encoding))) == text


@seeded(100)
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"{", b"n,", b"a: "]), st.binary())
def test_any_bytes_as_any_file(saved, start, data):
    path = saved(start + data)
    for read in (read_text, grid.read_rows, suite.load, simcheck.load_report):
        result_or_one_line(read, path)
    result_or_one_line(read_demography, "demography", path)


@seeded(100)
@given(
    st.lists(st.tuples(st.integers(2, 10**7), RATES | st.integers(1, 9999).map(lambda x: x / 8))),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,"]),
    st.booleans(),
)
def test_a_table_reads_back_or_is_called_ambiguous(saved, rows, marks, row_names):
    assume(rows)
    lines = [["", "n", "theta"]]
    lines += [[i, n, show(theta).replace(".", marks[1])] for i, (n, theta) in enumerate(rows)]
    text = io.StringIO()
    csv.writer(text, delimiter=marks[0]).writerows(x if row_names else x[1:] for x in lines)
    try:
        found = grid.wanted_points("tree-recoverable", saved(text.getvalue()), {})
    except InputError as error:
        found = str(error)
    if isinstance(found, str):
        assert "is ambiguous as" in found
        assert marks[0] != ","
    else:
        assert [(p.parameters["n"], p.parameters["theta"]) for p in found] == rows


@seeded(200)
@given(
    st.lists(st.sampled_from([*PARAMETERS, "tract_end", "", "notes"]), max_size=2),
    st.lists(st.lists(TEXTS, max_size=3), max_size=3),
    st.sampled_from(",;\t"),
)
def test_any_table(saved, header, rows, delimiter):
    lines = [["n", *header], *(["3", *row] for row in rows)]
    path = saved("\n".join(delimiter.join(line) for line in lines))
    result_or_one_line(grid.wanted_points, "tree-recoverable", path, {"theta": 1})


CHECK = {
    "quantity": "clades-recoverable",
    "name": "a",
    "n": [3, 4],
    "Ne": 100,
    "length": "1kb",
    "mutation_rate": 1e-8,
    "recombination_rate": 1e-8,
    "expected": 0.5,
}
KEYS = st.sampled_from([*PARAMETERS, "grid", "margin", "engine"])


@seeded(200)
@given(
    altered({"schema_version": 1, "seed": 1, "replicates": 10, "check": [CHECK]})
    | st.builds(
        lambda name, key, value: {"check": [CHECK | {"quantity": name, key: value}]},
        st.sampled_from(list(QUANTITIES)),
        KEYS,
        ANYTHING,
    )
)
def test_any_suite_is_refused_or_can_be_stored(document):
    if found := result_or_one_line(suite.load, document):
        again = suite.load(found.document)
        assert [block.points for block in again.blocks] == [block.points for block in found.blocks]


@seeded(25)
@given(st.integers(0, 10**6))
def test_a_demes_model_reads_back(seed):
    graph = random_model(seed)
    model = read_demography("demography", graph)
    again = read_demography("demography", model.text)
    assert again == model
    assert again.graph.isclose(graph)
    assert read_demography("demography", demes.dumps(graph)).history == model.history


MODEL = {
    "time_units": "years",
    "generation_time": 2,
    "metadata": {"file": "m.yaml", "known_as": {}},
    "demes": [
        {"name": "A", "epochs": [{"start_size": 9, "end_time": 50}, {"end_size": 20}]},
        {"name": "B", "ancestors": ["A"], "start_time": 70, "epochs": [{"start_size": 5}]},
    ],
    "migrations": [{"demes": ["A", "B"], "rate": 0.01}],
    "pulses": [{"sources": ["A"], "dest": "B", "proportions": [0.5], "time": 10}],
}


@seeded(150)
@given(altered(MODEL))
@example(MODEL | {"generation_time": math.ulp(0)})
@example(MODEL | {"generation_time": 1e-306, "pulses": []})
def test_any_demes_text_is_refused_or_can_be_stored_and_converted(document):
    text = json.dumps(document, indent=1)
    if model := result_or_one_line(read_demography, "demography", text):
        assert read_demography("demography", model.text) == model
        to_msprime(model.graph).validate()


REPORTS = [DATA / "report-v1.json", DATA / "cases/migrations-report-v1.json"]
loaded = functools.cache(simcheck.load_report)


def report_with(**fields):
    document = json.loads(REPORTS[1].read_text())
    document["checks"][0] |= fields
    return document


@pytest.mark.slow
@seeded(150)
@given(st.one_of([altered(json.loads(path.read_text())) for path in REPORTS]))
@example(report_with(estimate=None))
@example(report_with(estimate="inf"))
@example(report_with(replicates=10**30))
def test_any_report_is_refused_or_reads_back_and_can_be_compared(saved, document):
    path = saved(json.dumps(document))
    result_or_one_line(suite.load, path)
    if report := result_or_one_line(simcheck.load_report, path):
        assert to_json(simcheck.load_report(saved(to_json(report)))) == to_json(report)
        for other in REPORTS:
            result_or_one_line(simcheck.diff, loaded(other), report)
