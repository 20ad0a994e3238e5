import csv
import io
import math
import subprocess
import sys
from pathlib import Path

import pytest
import tskit

from tests.reference import options, reference_rows


@pytest.mark.parametrize(
    "row", reference_rows("exact"), ids=lambda row: f"{row['quantity']} {options(row)}"
)
def test_exact_gives_the_reference_values(command, row):
    [found] = command(f"exact {row['quantity']} {options(row)} --format json").rows
    assert found["probability"] == pytest.approx(float(row["probability"]), rel=1e-9, abs=0)


def test_lists_and_ranges_give_a_row_each(command):
    rows = command("exact tree-recoverable --n 2:3,3 --theta 2,inf --format json").rows
    assert [(row["n"], row["theta"]) for row in rows] == [
        (n, theta) for theta in (2, "inf") for n in (2, 3, 3)
    ]
    assert [row["probability"] for row in rows] == pytest.approx([1, 0.5, 0.5, 1, 1, 1])


def test_csv(command):
    out = command("exact conversion-detectable --n 6 --theta 30 --rho 1 --tract .1,.3 --format csv")
    [row] = csv.DictReader(io.StringIO(out.out))
    assert (row["tract_start"], row["tract_end"]) == ("0.1", "0.3")
    assert float(row["probability"]) == pytest.approx(0.13611731441642952)


def test_the_table_names_the_criterion(command):
    out = command("exact arg-recoverable --n 6,15 --theta 100 --rho 0.1 --recombinations 1").out
    assert "criterion=edge" in out
    assert [line.split() for line in out.splitlines()[-3:]] == [
        ["n", "probability"],
        ["6", "0.262423"],
        ["15", "0.0977954"],
    ]


def test_a_probability_below_the_range_of_floats_is_still_shown(command):
    line = "exact tree-recoverable --n 400 --theta 1"
    [row] = command(line + " --format json").rows
    assert row["probability"] == 0
    assert command(line).out.endswith(f"e{math.floor(row['log_probability'] / math.log(10))}\n")


def test_a_drawn_seed_is_reported_and_repeats_the_run(command):
    line = "estimate tree-recoverable --n 5 --theta 10 --replicates 200 --format json"
    first = command(line).rows
    assert command(f"{line} --seed {first[0]['seed']}").rows == first
    assert command(line).rows[0]["seed"] != first[0]["seed"]


def test_a_row_of_a_sweep_can_be_repeated_alone(command):
    line = "estimate galled --rho 1 --replicates 100 --seed 3 --format json"
    assert command(line + " --n 4,5").rows[1:] == command(line + " --n 5").rows


def test_intervals_at_no_and_at_all_successes(command):
    line = "estimate tree-recoverable --n 2,3 --theta 0 --replicates 10 --format json"
    certain, impossible = command(line).rows
    edge = 0.005**0.1
    assert [certain[k] for k in ("estimate", "ci_low", "ci_high")] == pytest.approx([1, edge, 1])
    assert [impossible[k] for k in ("estimate", "ci_low", "ci_high")] == pytest.approx(
        [0, 0, 1 - edge]
    )


def test_simulate_writes_files_and_keeps_those_it_finds(command):
    line = "simulate --n 5 --theta 3 --rho 1 --recombinations 2 --replicates 3 --out args"
    rows = command(line + " --format json").rows
    assert sorted(Path("args").iterdir()) == [Path(row["file"]) for row in rows]
    for row in rows:
        ts = tskit.load(row["file"])
        assert (ts.num_samples, ts.num_provenances, row["events"]) == (5, 1, 2)
    before = Path(rows[0]["file"]).read_bytes()
    command(line).assert_refused("exists", "--force")
    assert Path(rows[0]["file"]).read_bytes() == before
    assert command(line + " --force").status == 0


TREE = "tree-recoverable --n 5 --theta 1"
ARG = "arg-recoverable --n 10 --theta 1"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("exact tree-recoverable --n 1 --theta 1", ["n must", "at least 2"]),
        ("exact tree-recoverable --n 2.5 --theta 1", ["n must", "whole"]),
        ("exact tree-recoverable --n 9:3 --theta 1", ["n must", "rising"]),
        ("exact tree-recoverable --n 2:1000000000 --theta 1", ["n range", "limit"]),
        ("exact tree-recoverable --n 5 --theta -1", ["theta must", "at least 0"]),
        ("exact tree-recoverable --n 5 --theta nan", ["theta must"]),
        ("exact tree-recoverable --n 5", ["needs theta"]),
        ("exact galled --n 5 --rho inf", ["rho must", "finite"]),
        ("exact crossover-detectable --n 5 --theta 1 --rho 1 --breakpoint 1", ["between 0 and 1"]),
        ("exact conversion-detectable --n 5 --theta 1 --rho 1 --tract .6,.4", ["tract", "Z1 < Z2"]),
        (f"exact {TREE} --breakpoint 0.5", ["does not take breakpoint"]),
        (f"exact {TREE} --given-galled", ["does not take given_galled"]),
        (f"exact {TREE} --rho 1", ["does not take rho"]),
        (f"exact {TREE} --format xml", ["format", "json"]),
        (f"exact {TREE} --thetta 1", ["--thetta", "--theta"]),
        ("exact gald --n 5", ["did you mean 'galled'"]),
        ("exact", ["QUANTITY"]),
        ("estimat", ["estimate"]),
        (f"estimate {TREE} --replicates 0", ["replicates must", "at least 1"]),
        (f"estimate {TREE} --workers 0", ["workers must"]),
        (f"estimate {TREE} --seed -1", ["seed must"]),
        (f"estimate {TREE} --engine ms", ["engine", "msprime"]),
        (f"estimate {TREE} --confidence 95", ["confidence must"]),
        (f"estimate {TREE} --replicates 1e12", ["replicates=1000000000000", "core-hours"]),
        ("estimate tree-recoverable --n 5 --theta inf", ["theta=inf", "mutations"]),
        ("estimate galled --n 10 --rho 21", ["rho=21", "1.4e+09 events"]),
        ("estimate galled --n 10 --rho 1e300", ["events"]),
        (f"estimate {ARG} --rho 0.001 --recombinations 3", ["too rare", "draws"]),
        (f"estimate {ARG} --rho 0 --recombinations 1", ["too rare"]),
        ("simulate --n 10 --rho 21 --out x", ["1.4e+09 events"]),
        ("simulate --n 4,5 --out x", ["one value"]),
        ("simulate --out x", ["needs n"]),
        ("simulate --n 4 --breakpoint .5 --tract .1,.2 --out x", ["not both"]),
    ],
)
def test_bad_input_gets_one_line(command, line, words):
    command(line).assert_refused(*words)
    assert not list(Path().iterdir())


def test_a_fault_of_ours_is_not_mistaken_for_a_verdict(command, monkeypatch):
    monkeypatch.setattr("simcheck.run.exact.solve", lambda *points: 1 / 0)
    assert command(f"exact {TREE}").status == 70


def test_help_loads_nothing_heavy():
    code = (
        "import sys; from simcheck.cli import run; run(['--help']); run(['estimate', '--help']);"
        "sys.exit(str({'numba', 'msprime', 'scipy', 'matplotlib'} & set(sys.modules) or '') or 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "arg-recoverable" in done.stdout
