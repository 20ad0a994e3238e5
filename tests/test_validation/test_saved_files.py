"""Files as people save them give the same result as clean ones, or one clear message."""

import contextlib
import random
from pathlib import Path

import pytest

import simcheck
from simcheck import InputError
from simcheck.model.demography import read_demography
from simcheck.model.parameters import PARAMETERS, combinations
from simcheck.quantities import grid
from simcheck.validation import suite
from tests.reference import reference_rows

DATA = Path(__file__).parents[1] / "data"
SUITE = """seed = 1
[[check]]
name = "Müller’s café"
quantity = "arg-recoverable"
n = [4, 6]
theta = 10
rho = 0.5
recombinations = 1
given_galled = true
replicates = 100000
"""
DEMES = """description: Müller
time_units: generations
demes:
- name: A
  epochs: [{start_size: 500}]
"""
GRID = "n,theta,missing\n3,2.5,\n12,10,2\n"

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}
READERS = {
    "suite": (SUITE, lambda path: suite.load(path).document),
    "demes": (DEMES, lambda path: read_demography("demography", path)),
    "grid": (GRID, lambda path: grid.wanted_points("tree-recoverable", path, {})),
    "report": ((DATA / "report-v1.json").read_text(), simcheck.load_report),
}


@pytest.fixture
def read(tmp_path):
    def save_and_read(kind, data):
        path = tmp_path / "données é/fichier ü"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return READERS[kind][1](path)

    return save_and_read


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("form", SAVED)
def test_any_encoding(read, kind, form):
    text = READERS[kind][0]
    assert read(kind, SAVED[form](text)) == read(kind, text)


def test_a_guessed_code_page_is_said_aloud(read, caplog):
    read("suite", SUITE.encode("cp1252"))
    assert "Windows-1252" in caplog.text


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("suite", '"arg-recoverable"', '" ARG_Recoverable"'),
        ("suite", "100000", "1e5"),
        ("suite", "100000", '"1E+05"'),
        ("suite", "0.5", '"0.5"'),
        ("suite", "[4, 6]", '["4", 6.0]'),
        ("suite", "[4, 6]", '"4:6:2"'),
        ("suite", "given_galled = true", 'Given-Galled = "TRUE"'),
        ("demes", "500", "5e2"),
        ("demes", "500", '"500"'),
        ("grid", ",", ";"),
        ("grid", ",", "\t"),
        ("grid", ",", " , "),
        ("grid", "\n", ",,\n,,,,\n\n"),
        ("grid", "n,theta,missing", 'Runs, for n and θ,,\n\n"N",θ,Missing'),
        ("grid", "n,theta,missing", "sep=,\n# made by hand\nn,theta,missing"),
        ("grid", "2.5,", '"2.50",NA'),
        ("grid", "12,", "1.2E+01,"),
    ],
)
def test_other_spellings(read, kind, old, new):
    text = READERS[kind][0]
    assert read(kind, text.replace(old, new)) == read(kind, text)


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("suite", "0.5", "0,5", "line 7.*decimals with a point"),
        ("suite", "0.5", '"0,5"', "check 1: rho.*comma is ambiguous"),
        ("suite", "100000", '"1.000"', "replicates is ambiguous"),
        ("suite", '"arg-recoverable"', "“arg-recoverable”", "line 4.*straight quotes"),
        ("suite", '"arg-recoverable"', "arg-recoverable", "line 4.*need quotes"),
        ("suite", "theta = 10", "theta = 10\nTheta = 5", "theta is given twice"),
        ("suite", "[4, 6]", "[" * 40 + "]" * 40, "32 levels"),
        ("suite", "[4, 6]", "[" * 9000 + "]" * 9000, "32 levels"),
        ("suite", "[4, 6]", '"2:20000"', "more than 10,000 checks"),
        ("suite", "theta = 10", "theta = 1" + "0" * 5000, "not valid TOML"),
        ("grid", "2.5,", "2,5,0", "line 2: '0' is in column 4.*decimal comma"),
        ("grid", GRID, "n;theta\n3;2,500", "line 2: theta is ambiguous"),
        ("grid", "2.5,", "2.5", "line 2: the row has 2 cells"),
        ("grid", "missing", "mising", "line 1: unknown column.*did you mean 'missing'"),
        ("grid", "12,", "#REF!,", "line 3: n must be"),
        ("grid", "n,", "n\n5\nn,", "line 2: a row of numbers stands above the header"),
        ("grid", "missing", "N", "column n is there twice"),
        ("grid", "12,10", "12,", "line 3: tree-recoverable needs theta"),
        ("grid", "n,theta,missing", "a,b,c", "no header"),
        ("grid", GRID, "n,theta\n", "no rows"),
        ("grid", "n,", "PK\x03\x04\0\0", "not text"),
    ],
    ids=lambda value: value[:25],
)
def test_what_is_unclear_gets_the_file_the_place_and_the_cause(read, kind, old, new, message):
    with pytest.raises(InputError, match="fichier ü.*" + message):
        read(kind, READERS[kind][0].replace(old, new))


def test_a_file_over_the_limit(read, monkeypatch):
    monkeypatch.setattr(grid, "_MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than"):
        read("grid", GRID)


def test_a_grid_of_several_quantities_and_our_own_output_as_a_grid(command):
    rows = command("exact --format json --grid", DATA / "exact.csv").rows
    expected = [float(row["probability"]) for row in reference_rows("exact")]
    assert [row["probability"] for row in rows] == pytest.approx(expected, rel=1e-9, abs=0)
    Path("ours.csv").write_text(command("exact --format csv --grid", DATA / "exact.csv").out)
    assert command("exact --format json --grid ours.csv").rows == rows


def test_a_grid_with_options(command):
    Path("g.csv").write_text("n\n3\n4\n")
    line = "estimate tree-recoverable --theta 2 --seed 1 --replicates 20"
    assert command(line + " --grid g.csv") == command(line + " --n 3,4")
    command(line + " --grid g.csv --n 3").assert_refused("g.csv, line 2", "n is given both")


def test_a_name_stays_text(command):
    Path("s.toml").write_text(
        SUITE.replace("Müller’s café", r"=1+1 [red]\u001b[2J").replace("100000", "1")
    )
    assert "'=1+1" in command("validate s.toml --format csv").out
    assert r"=1+1 [red]\x1b[2J" in command("validate s.toml").out


PIECES = [
    *"\n\t ,;:=[]{}\"'#-.\\0&*!/",
    "e999",
    "nan",
    "inf",
    "true",
    "n",
    "é",
    "\0",
    "9" * 30,
    "1e-400",
]


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice([*PIECES, ""]) + text[at + rng.choice([0, 1, 4]) :]
    return text


@pytest.mark.parametrize("kind", READERS)
def test_any_damage_gives_a_result_or_a_one_line_error(read, kind):
    rng, errors = random.Random(1), []
    for _ in range(600):
        try:
            read(kind, damaged(READERS[kind][0], rng) if rng.random() < 0.95 else rng.randbytes(30))
        except InputError as error:
            errors.append(str(error))
    assert 0 < len(errors) < 600
    assert not [error for error in errors if "\n" in error]


def test_any_value_for_any_parameter_gives_a_result_or_an_error():
    rng = random.Random(1)
    odd = [
        None,
        True,
        1.5,
        -0.0,
        10**400,
        float("nan"),
        b"1",
        {},
        {"A": []},
        {1: 2},
        [],
        [[]],
        object(),
    ]
    accepted = 0
    for name in PARAMETERS:
        texts = [damaged(rng.choice(["2:9:3", "0.2,0.5", "A=2,B=3"]), rng) for _ in range(60)]
        for value in [*odd, *texts, *([a, b] for a, b in zip(odd, texts, strict=False))]:
            with contextlib.suppress(InputError):
                accepted += len(combinations({name: value}))
    assert accepted > len(PARAMETERS)
